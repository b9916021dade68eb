// A rectangle of the screen, as a strip of four vertices.
uniform vec2 topLeft;
uniform vec2 bottomRight;

out vec2 place;

void main() {
    place = vec2(gl_VertexID % 2, gl_VertexID / 2);
    gl_Position = vec4(mix(topLeft, bottomRight, place), 0.0, 1.0);
}
