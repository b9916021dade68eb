// One pass of the photo shading, in linear light and multiplied by its opacity. The mean of all passes has soft shadows,
// ambient occlusion and smooth edges.
#include "camera.glsl"
#include "record.glsl"
#include "paint.glsl"
#include "studio.glsl"
#include "varyings.glsl"

in SURFACE;
out vec4 colour;

// As in core/surface/material.hpp.
const uint Matte = 2u, Metal = 3u, Ceramic = 4u, Glass = 5u;

uniform usamplerBuffer patchMaterials;
uniform float roughnesses[6];
uniform bool drawsGlass; // and nothing else
uniform bool orthographic;
uniform float pixelScale;
uniform float borderWidth;

void main() {
    uint state = texelFetch(patchStates, int(patchNumber)).r;
    uint material = texelFetch(patchMaterials, int(patchNumber)).r;
    vec3 toEye = orthographic ? viewAxes[2] : normalize(viewAxes * -toView(position));
    vec3 n = dot(normal, normal) > 1e-12 ? normalize(gl_FrontFacing ? normal : -normal) : toEye;
    float facing = clamp(dot(n, toEye), 0.0, 1.0);
    vec2 steps;
    vec4 pixels = pixelsToSides(uv, steps);
    float outline = selectionCover(state, pixels, dot(n, toEye), 1.5 * pixelScale);
    if ((material == Glass) != drawsGlass || (state & ghostBit) != 0u) discard;
    vec3 paint = tintedPaint(state, paintOf(state, material >= Metal ? vec3(0.8, 0.79, 0.77) : vec3(0.42, 0.47, 0.55)));
    float roughness = roughnesses[material];
    vec3 mirrored = reflect(-toEye, n);

    // Each pass takes away what its few directions find hidden, so that what nothing hides has no noise.
    float sky = 0.5 + 0.5 * (toStudio * n).z;
    float ambient = 0.5 * sky + 0.3 * (1.0 - sky);
    float unhidden = ambient;
    float open = 1.0;
    for (int k = 0; k < skyLights; ++k) {
        float cosine = dot(n, lights[k]);
        float share = k + 1 < skyLights ? 1.0 / float(skyLights - 1) : 1.0;
        float hidden = share * smoothstep(0.02, 0.2, cosine) * (1.0 - reaching(k, position, n));
        ambient -= 1.85 * (k + 1 < skyLights ? 0.5 : 0.3) * hidden * cosine;
        open -= 3.4 * hidden * pow(max(dot(mirrored, lights[k]), 0.0), 3.0);
    }
    float keyed = reaching(skyLights, position, n);
    vec3 irradiance = vec3(0.95, 0.99, 1.08) * ambient + vec3(0.9, 0.87, 0.82) * keyed * max(dot(n, lights[skyLights]), 0.0);
    irradiance += vec3(0.11, 0.12, 0.14) * max(dot(toStudio * n, vec3(0.9, -0.1, 0.42)), 0.0) * ambient * 2.5;

    float blur = 0.025 + 2.2 * roughness * roughness;
    vec3 reflection = mix(open, ambient / unhidden, 0.3) * room(toStudio * mirrored, blur) + mix(keyed, 1.0, 0.1) * keyBox(toStudio * mirrored, blur);
    float grazing = 0.7 * pow(1.0 - facing, 5.0) * (1.0 - roughness);
    float fresnel = mix(material == Matte ? 0.015 : (material >= Ceramic ? 0.06 : 0.04), 1.0, grazing);
    colour = vec4((1.0 - fresnel) * paint * irradiance + fresnel * reflection, 1.0);
    // A highlight far above white would make a jagged edge.
    if (material == Metal) colour.rgb = mix(paint, vec3(1.0), grazing) * (0.9 * min(reflection, 2.5) + 0.12 * irradiance);
    if (material == Glass) {
        // Towards its outline, glass is thicker and bends the view away from the background.
        float absorbed = 1.0 - exp(-(state > 511u ? 0.25 : 0.035) / max(facing * facing, 0.06));
        vec3 glint = 1.5 * fresnel *  reflection;
        colour = vec4((state > 511u ? 0.6 : 0.08) * absorbed * paint * paint + glint, min(absorbed + glint.g, 1.0));
    }
    vec4 borders = clamp(borderWidth + 0.5 - pixels, 0.0, 1.0) * min(2.0 * borderWidth, 0.7) * (1.0 - sidesWithinFace(state));
    colour = mix(colour, vec4(0.01, 0.01, 0.015, 1.0), max(max(borders.x, borders.y), max(borders.z, borders.w)));
    colour = mix(colour, vec4(pow(selectionInk, vec3(2.2)), 1.0), outline);
}
