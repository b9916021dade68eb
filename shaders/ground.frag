// The ground of a photograph is only its shadow, so that it suits any background.
#include "camera.glsl"
#include "studio.glsl"

uniform bool orthographic;
uniform float groundLevel;

in vec2 place;
out vec4 colour;

void main() {
    vec3 up = vec3(toStudio[0].z, toStudio[1].z, toStudio[2].z);
    vec3 across = viewAxes * vec3((2.0 * place - 1.0) / vec2(projection[0][0], projection[1][1]), 0.0);
    vec3 eye = target + targetDepth * viewAxes[2] + (orthographic ? across : vec3(0.0));
    vec3 ray = (orthographic ? vec3(0.0) : across) - viewAxes[2];
    float height = dot(eye, up) - groundLevel;
    colour = vec4(0.0);
    if (dot(ray, up) > -1e-4 || (height < 0.0 && !orthographic)) return;
    vec3 point = eye - height / dot(ray, up) * ray;
    float away = length(point - sceneCentre - dot(point - sceneCentre, up) * up) / sceneRadius;
    if (away > 2.0) return;
    float shade = 0.3 * (1.0 - reaching(skyLights, point + 1e-3 * sceneRadius * up, vec3(0.0), 3.0));
    float nearby = 1.0 - smoothstep(0.55, 1.25, away);
    for (int k = 0; k + 1 < skyLights; ++k)
        shade += 0.62 * nearby * 2.0 / float(skyLights - 1) * dot(lights[k], up) * (1.0 - reaching(k, point, vec3(0.0), 3.0));
    colour.a = shade * (1.0 - smoothstep(1.1, 2.0, away));
}
