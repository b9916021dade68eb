// The ground of a photograph is only its shadow, so that it suits any background.
#include "camera.glsl"
#include "studio.glsl"

uniform bool orthographic;
uniform vec3 sceneHalves; // of the box around it

in vec2 place;
out vec4 colour;

// A shadow is the softer the farther it falls, by as much as the directions of the passes lie apart.
float shadeFrom(int light, vec3 point, float spread) {
    vec3 seen = seenByLight(light, point);
    float turn = noiseAngle();
    vec3 aside = vec3(cos(turn), sin(turn), 0.0);
    float reach = spread * max(1.0 - seen.z, 0.0) * 0.3;
    float fall = max(blockedAt(light, seen), max(blockedAt(light, seen + reach * aside), blockedAt(light, seen - reach * aside)));
    if (fall < 0.0) return 0.0;
    aside *= spread * fall;
    vec3 across = 0.55 * vec3(-aside.y, aside.x, 0.0);
    return dot(vec4(0.25), step(0.0, vec4(blockedAt(light, seen + aside), blockedAt(light, seen - aside), blockedAt(light, seen + across), blockedAt(light, seen - across))));
}

void main() {
    vec3 up = vec3(toStudio[0].z, toStudio[1].z, toStudio[2].z);
    vec3 across = viewAxes * vec3((2.0 * place - 1.0) / vec2(projection[0][0], projection[1][1]), 0.0);
    vec3 eye = target + targetDepth * viewAxes[2] + (orthographic ? across : vec3(0.0));
    vec3 ray = (orthographic ? vec3(0.0) : across) - viewAxes[2];
    float height = dot(eye - sceneCentre + sceneHalves, up);
    colour = vec4(0.0);
    if (dot(ray, up) > -1e-4 || (height < 0.0 && !orthographic)) return;
    vec3 point = eye - height / dot(ray, up) * ray;
    // In heights of the scene, from what it covers.
    float away = length(max(abs(point - sceneCentre) - sceneHalves, 0.0)) / max(2.0 * dot(sceneHalves, up), 0.2 * sceneRadius);
    if (away > 1.2) return;
    colour.a = 0.32 * (1.0 - smoothstep(0.5, 1.2, away)) * shadeFrom(skyLights, point, 0.06);
    float nearby = 1.0 - smoothstep(0.0, 0.55, away);
    for (int k = 0; k + 1 < skyLights && nearby > 0.0; ++k)
        colour.a += 0.6 * nearby * 2.0 / float(skyLights - 1) * dot(lights[k], up) * shadeFrom(k, point, 0.17);
    // A shadow that the frame cut off would show the frame on a slide.
    vec2 inside = smoothstep(0.0, 0.09, min(place, 1.0 - place));
    colour.a *= inside.x * inside.y;
}
