// The studio of the photo shading. Its x is to the right of the camera, its y away from it, and its z up.
// app/gl/photo.cpp chooses the directions of each pass.
const int skyLights = 4; // the last comes from below
const vec3 keyLight = normalize(vec3(-0.5, -0.42, 0.95));
const float pi = 3.14159265;

uniform mat3 toStudio;
uniform vec3 sceneCentre;
uniform float sceneRadius;
uniform bool shadowed;
uniform vec3 lights[skyLights + 1]; // towards each, in the model's axes; the last is within the key light
uniform sampler2DArray shadowMaps;
uniform float pass;

#include "light_axes.glsl"

// A turn that differs from pixel to pixel and from pass to pass.
float noiseAngle() { return 2.0 * pi * fract(52.9829189 * fract(dot(gl_FragCoord.xy, vec2(0.06711056, 0.00583715))) + 0.618034 * pass); }

// In radii of the scene, with z towards the light.
vec3 seenByLight(int light, vec3 point) { return (point - sceneCentre) / sceneRadius * lightAxes(lights[light]); }

// How far towards the light the first thing in its way is; below 0 if nothing is.
float blockedAt(int light, vec3 place) {
    float depth = textureLod(shadowMaps, vec3(0.5 + 0.5 * place.xy, float(light)), 0.0).r;
    return depth == 1.0 || max(abs(place.x), abs(place.y)) >= 1.0 ? -1.0 : 1.0 - 2.0 * depth - place.z;
}

// The share of a light that reaches a point with that normal.
float reaching(int light, vec3 point, vec3 n) {
    if (!shadowed) return 1.0;
    float texel = 2.0 / float(textureSize(shadowMaps, 0).x);
    float turn = noiseAngle();
    return float(blockedAt(light, seenByLight(light, point + 2.4 * texel * sceneRadius * n) + 0.8 * texel * vec3(cos(turn), sin(turn), 0.0)) < texel);
}

// A rectangle of light, whose brightness is spread as its edges blur.
float softBox(vec3 ray, vec3 towards, vec2 size, float blur) {
    float ahead = dot(ray, towards);
    vec2 place = abs((ray * lightAxes(towards)).xy) / max(ahead, 1e-3);
    vec2 inside = smoothstep(-blur, blur, size - place) + smoothstep(-blur, blur, size + place) - 1.0;
    return ahead > 0.0 ? inside.x * inside.y : 0.0;
}

// The walls and the floor, and all the lights but the key.
vec3 room(vec3 ray, float blur) {
    vec3 walls = mix(vec3(0.1, 0.105, 0.12), vec3(0.62, 0.64, 0.68), smoothstep(-0.1 - blur, 0.95 + blur, ray.z + 0.35 * ray.y));
    vec3 ground = mix(vec3(0.62, 0.61, 0.6), vec3(0.3, 0.295, 0.29), smoothstep(0.0, 0.9, -ray.z));
    vec3 light = mix(ground, walls, smoothstep(-blur - 0.02, blur + 0.02, ray.z));
    light += vec3(3.2, 3.5, 4.0) * softBox(ray, normalize(vec3(0.9, -0.1, 0.42)), vec2(0.11, 0.45), blur);
    return light + vec3(2.2) * softBox(ray, normalize(vec3(-0.75, 0.6, 0.35)), vec2(0.09, 0.4), blur);
}

vec3 keyBox(vec3 ray, float blur) { return vec3(8.4, 8.1, 7.6) * softBox(ray, keyLight, vec2(0.36, 0.28), blur); }
