// The triangles of a mesh, relative to its own centre.
#include "camera.glsl"

layout(location = 0) in vec3 point;
layout(location = 1) in vec4 pointColour; // blue first

uniform mat3 placement;
uniform bool coloured;
uniform vec3 plainColour;

out vec3 view;
out vec3 paint;

void main() {
    view = toView(placement * point);
    paint = coloured ? pointColour.bgr : plainColour;
    gl_Position = projection * vec4(view, 1.0);
    gl_ClipDistance[0] = withinCut(placement * point);
}
