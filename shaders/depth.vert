// Triangles as one light of the studio sees them.
#include "light_axes.glsl"

layout(location = 0) in vec3 point;

uniform vec3 sceneCentre;
uniform float sceneRadius;
uniform vec3 light;
uniform vec4 cutInModel;

void main() {
    gl_Position = vec4((point - sceneCentre) / sceneRadius * lightAxes(light) * vec3(1.0, 1.0, -1.0), 1.0);
    gl_ClipDistance[0] = dot(cutInModel, vec4(point, 1.0));
}
