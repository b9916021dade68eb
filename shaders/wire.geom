// Tells each pixel where it is in a triangle of the CPU's mesh, so that the wireframe is drawn with the surface.
// The GPU's triangles go through captured.vert instead.
#include "camera.glsl"
#include "varyings.glsl"

layout(triangles) in;
layout(triangle_strip, max_vertices = 3) out;

in SURFACE corners[];
out SURFACE;
out vec3 barycentric;

void main() {
    for (int k = 0; k < 3; ++k) {
        position = corners[k].position;
        normal = corners[k].normal;
        uv = corners[k].uv;
        patchNumber = corners[k].patchNumber;
        barycentric = vec3(k == 0, k == 1, k == 2);
        gl_Position = gl_in[k].gl_Position;
        gl_ClipDistance[0] = withinCut(corners[k].position);
        EmitVertex();
    }
}
