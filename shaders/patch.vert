layout(location = 0) in vec4 point;
layout(location = 1) in vec4 residual;

uniform ivec3 block; // the first tile and the width of a square of tiles, one for each instance

out vec4 vertexPoint;
out vec4 vertexResidual;
out vec2 vertexTile;

void main() {
    vertexPoint = point;
    vertexResidual = residual;
    vertexTile = vec2(block.xy + ivec2(gl_InstanceID % block.z, gl_InstanceID / block.z));
}
