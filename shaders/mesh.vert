// Triangles that the CPU made.
#include "camera.glsl"
#include "record.glsl"
#include "varyings.glsl"

layout(location = 0) in vec3 meshPosition;
layout(location = 1) in vec3 meshNormal;
layout(location = 2) in vec3 meshPlace; // u, v and the number of the patch

uniform int gridSide; // above 0, each patch is a square grid of vertices, and the place follows from the index
uniform int firstPatch; // of those in this draw

out SURFACE;

void main() {
    position = meshPosition;
    normal = meshNormal;
    uv = meshPlace.xy;
    patchNumber = meshPlace.z;
    if (gridSide > 0) {
        int row = gl_VertexID / gridSide;
        uv = vec2(gl_VertexID % gridSide, row % gridSide) / float(gridSide - 1);
        patchNumber = float(firstPatch + row / gridSide);
    }
    bool hidden = (texelFetch(patchStates, int(patchNumber)).r & hiddenBit) != 0u;
    gl_Position = hidden ? vec4(2.0, 2.0, 2.0, 1.0) : toClip(position);
    gl_ClipDistance[0] = withinCut(position);
}
