// Each triangle is lit as the flat thing that it is, which tells a mesh from a surface.
#include "lighting.glsl"

uniform bool orthographic;
uniform bool selected;

in vec3 view;
in vec3 paint;
out vec4 colour;

void main() {
    vec3 n = normalize(cross(normalize(dFdx(view)), normalize(dFdy(view))));
    vec3 albedo = (0.025 + 0.8 * pow(paint, vec3(2.2))) * (gl_FrontFacing ? 1.0 : 0.6);
    if (selected) albedo = mix(albedo, vec3(0.75, 0.48, 0.19), 0.6);
    colour = vec4(pow(studio(albedo, n, orthographic ? vec3(0.0, 0.0, 1.0) : normalize(-view)), vec3(1.0 / 2.2)), 1.0);
}
