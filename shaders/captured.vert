// Triangles that the tessellation shaders made, fed back for the wireframe. They come three vertices each, so
// no geometry shader is needed, which after tessellation some systems run in software.
#include "camera.glsl"
#include "varyings.glsl"

layout(location = 0) in vec3 capturedPosition;
layout(location = 1) in vec3 capturedNormal;
layout(location = 2) in vec3 capturedPlace; // u, v and the number of the patch

out SURFACE;
out vec3 barycentric;

void main() {
    position = capturedPosition;
    normal = capturedNormal;
    uv = capturedPlace.xy;
    patchNumber = capturedPlace.z;
    barycentric = vec3(equal(ivec3(gl_VertexID % 3), ivec3(0, 1, 2)));
    gl_Position = toClip(position);
    gl_ClipDistance[0] = withinCut(position);
}
