// Each instance is a line with round ends, drawn as a quad: core OpenGL has no wide lines.
#include "camera.glsl"

layout(location = 0) in vec3 from;
layout(location = 1) in vec3 to;
layout(location = 2) in vec4 strokeColour;
layout(location = 3) in float strokeWidth;

uniform vec2 viewport;
uniform float pixelScale;
uniform float lift; // towards the eye, in pixels, so that a line on the surface is not buried in it

flat out vec4 tint;
flat out vec4 ends; // in pixels
flat out float radius;

vec4 lifted(vec3 point) {
    vec3 view = toView(point);
    vec4 clip = projection * vec4(view, 1.0);
    float pixel = 2.0 * clip.w / (viewport.y * projection[1][1]);
    // All dots rise alike, or a rim would come out where its smaller fill is buried.
    float height = lift * (from == to ? 5.5 * pixelScale : radius + 2.0);
    vec4 nearer = projection * vec4(view + vec3(0.0, 0.0, min(height, 0.1 * viewport.y) * pixel), 1.0);
    return vec4(clip.xy, clip.w > 0.0 ? nearer.z / nearer.w * clip.w : clip.z, clip.w);
}

void main() {
    radius = 0.5 * strokeWidth * pixelScale;
    tint = strokeColour;
    vec3 a = from, b = to;
    float least = projection[3][3] == 0.0 ? 0.01 * targetDepth : 0.0;
    float wa = toClip(a).w, wb = toClip(b).w;
    if (wa < least) a = mix(from, to, (least - wa) / (wb - wa));
    if (wb < least) b = mix(to, from, (least - wb) / (wa - wb));
    vec4 start = lifted(a), end = lifted(b);
    ends = (0.5 + 0.5 * vec4(start.xy / start.w, end.xy / end.w)) * viewport.xyxy;
    vec2 along = ends.xy == ends.zw ? vec2(1.0, 0.0) : normalize(ends.zw - ends.xy);
    bool atEnd = gl_VertexID >= 2;
    vec2 offset = (radius + 1.0) * ((atEnd ? along : -along) + (gl_VertexID % 2 == 0 ? 1.0 : -1.0) * vec2(-along.y, along.x));
    vec4 clip = atEnd ? end : start;
    gl_ClipDistance[0] = withinCut(atEnd ? b : a);
    gl_Position = max(wa, wb) < least ? vec4(2.0, 2.0, 2.0, 1.0) : vec4(clip.xyz / clip.w + vec3(2.0 * offset / viewport, 0.0), 1.0);
}
