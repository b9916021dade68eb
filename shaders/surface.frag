// With ANALYSIS, each pixel is evaluated from the control points, so the mesh cannot show in the picture.
#include "camera.glsl"
#include "lighting.glsl"
#include "record.glsl"
#include "paint.glsl"
#include "varyings.glsl"

in SURFACE;
#ifdef WIRE
in vec3 barycentric;
#endif
out vec4 colour;

// As in core/document/display.hpp.
const int Normals = 2, Zebra = 3, Isophotes = 4, Reflection = 5, Gaussian = 6, Mean = 7, Largest = 8, Smallest = 9, Draft = 10, Deviation = 11, Sides = 12, Thickness = 13; // and the distance to a mesh, which is given alike

uniform int shading;
uniform float pixelScale;
uniform bool orthographic;
uniform float borderWidth; // in pixels
uniform float innerWidth;  // of the borders within a face

uniform float hatching;    // on a cap: 1 or -1, for the slope of its lines
uniform sampler2D colourMaps; // the plain map, and above it the diverging one

uniform bool marksEdges;
uniform usamplerBuffer edgeMarks; // as in core/view/edge_marks.hpp
uniform vec3 markColours[6];

uniform float range; // the value at the end of a colour map

vec3 paint;

#ifdef ANALYSIS
#include "glide.glsl"
#include "patch.glsl"

uniform samplerBuffer patchRecords;
uniform usamplerBuffer thicknesses; // as app/gl/thickness_buffer.cpp lays them out
uniform float stripeCount;
uniform vec3 stripeAxis;
uniform vec3 draftDirection;

#include "true_grid.glsl"

void loadPatch() {
    int first = 32 * int(patchNumber);
    float slot = texelFetch(patchRecords, first + 2 * polesAt + 1).w;
    for (int k = 0; k < 16; ++k) {
        points[k] = texelFetch(patchRecords, first + 2 * k).xyz;
        residuals[k] = texelFetch(patchRecords, first + 2 * k + 1).xyz;
        glide(slot, k, points[k], residuals[k]);
    }
    inverseSize = texelFetch(patchRecords, first + 2 * identityAt + 1).w;
}

// Below 0 where the surface has no inside.
float thicknessAt(vec2 at) {
    int first = int(texelFetch(thicknesses, int(patchNumber)).r);
    ivec2 counts = ivec2(texelFetch(thicknesses, first).r, texelFetch(thicknesses, first + 1).r);
    if (counts.x == 0) return -1.0;
    vec2 place = at * vec2(counts - 1);
    ivec2 cell = min(ivec2(place), counts - 2);
    vec4 corners;
    for (int k = 0; k < 4; ++k)
        corners[k] = min(uintBitsToFloat(texelFetch(thicknesses, first + 2 + (cell.y + k / 2) * counts.x + cell.x + k % 2).r), range);
    vec2 across = mix(corners.xz, corners.yw, place.x - float(cell.x));
    return mix(across.x, across.y, place.y - float(cell.y));
}

// k is the true surface's curvature, if it has one.
float measured(vec2 u, vec2 v, vec3 n, bool derived, vec2 k) {
    if (shading == Draft) return degrees(asin(clamp(dot(n, draftDirection), -1.0, 1.0)));
    if (shading == Deviation) return abs(dot(position - surfacePoint(u, v), n));
    if (!derived) k = surfaceCurvature(u, v);
    if (shading == Gaussian) return k.x * inverseSize * inverseSize;
    float spread = shading == Mean ? 0.0 : sqrt(max(k.y * k.y - k.x, 0.0));
    return (shading == Smallest ? k.y - spread : k.y + spread) * inverseSize;
}

vec3 shade(vec3 ignored, vec3 tint) {
    loadPatch();
    vec2 at = clamp(uv, 0.0, 1.0);
    vec2 u = vec2(at.x, 1.0 - at.x), v = vec2(at.y, 1.0 - at.y);
    vec3 exact;
    vec2 bend;
    bool derived = trueSurface(int(patchNumber), at, shading >= Gaussian && shading != Mean, exact, bend);
    if (!derived) exact = surfaceNormal(u, v);
    vec3 toEye = orthographic ? vec3(0.0, 0.0, 1.0) : normalize(-toView(surfacePoint(u, v)));
    vec3 n = (gl_FrontFacing ? exact : -exact) * viewAxes;
    vec3 reflected = reflect(-toEye, n);
    if (shading == Reflection) return tint * environment(reflected);
    if (shading == Zebra || shading == Isophotes) {
        float cosine = shading == Zebra ? dot(reflected, stripeAxis) : dot(n, normalize(stripeAxis + vec3(0.0, 0.0, 0.6)));
        float wave = stripes(stripeCount * acos(clamp(cosine, -1.0, 1.0)) / radians(180.0));
        return tint * (shading == Zebra ? vec3(mix(0.01, 0.9, wave)) : studio(mix(vec3(0.03, 0.12, 0.3), vec3(0.9), wave), n, toEye));
    }
    float share = (shading >= Thickness ? thicknessAt(at) : measured(u, v, exact, derived, bend)) / range;
    if (shading >= Thickness && share < 0.0) return studio(tint * vec3(0.4), n, toEye);
    vec2 place = shading == Deviation || shading >= Thickness ? vec2(share, 0.25) : vec2(0.5 + 0.5 * share, 0.75);
    // Seen head-on, the colour is the legend's.
    return pow(textureLod(colourMaps, place, 0.0).rgb, vec3(2.2)) * (0.55 + 0.45 * abs(n.z));
}
#else
#include "basis.glsl"

uniform int influenceCount;
uniform ivec2 influences[16]; // patches, and the bits of the places that one control point has in them

// Where that point has any weight, the colour shows it.
void paintInfluence() {
    vec4 inU = bernstein(vec2(uv.x, 1.0 - uv.x)), inV = bernstein(vec2(uv.y, 1.0 - uv.y));
    int bits = 0;
    for (int k = 0; k < influenceCount; ++k) bits |= influences[k].x == int(patchNumber) ? influences[k].y : 0;
    float weight = 0.0;
    for (int k = 0; k < 16; ++k) weight += float(bits >> k & 1) * inU[k % 4] * inV[k / 4];
    if (bits != 0) paint = pow(textureLod(colourMaps, vec2(weight / range, 0.25), 0.0).rgb, vec3(2.2));
}

vec3 shade(vec3 toEye, vec3 tint) {
    if (influenceCount > 0) paintInfluence();
    vec3 unit = dot(normal, normal) > 1e-12 ? normalize(normal) : viewAxes[2];
    if (shading == Normals) return pow(0.5 + 0.5 * unit, vec3(2.2));
    if (shading == Sides && !gl_FrontFacing) return vec3(1.0, 0.0, 1.0);
    return studio(paint, (gl_FrontFacing ? unit : -unit) * viewAxes, toEye);
}
#endif

void main() {
    uint state = texelFetch(patchStates, int(patchNumber)).r;
    bool selected = (state & selectedBit) != 0u;
    paint = tintedPaint(state, paintOf(state, vec3(0.5, 0.56, 0.64)));
    vec3 toEye = orthographic ? vec3(0.0, 0.0, 1.0) : normalize(-toView(position));
    vec3 lit = shade(toEye, tintedPaint(state, vec3(1.0)));
    if (hatching != 0.0) lit *= 0.6 + 0.4 * min(abs(mod((gl_FragCoord.x + hatching * gl_FragCoord.y) / pixelScale, 9.0) - 4.5), 1.0);

    vec2 steps;
    vec4 pixels = pixelsToSides(uv, steps);
    vec4 within = sidesWithinFace(state);
    vec4 widths = mix(vec4(borderWidth), vec4(innerWidth), within);
    vec4 borders = clamp(widths + 0.5 - pixels, 0.0, 1.0) * min(2.0 * widths, 0.85 - 0.45 * within);
    // Patches of a few pixels would be all border.
    float room = clamp(0.125 / (min(steps.x, steps.y) * pixelScale), 0.15, 1.0);
    float border = room * max(max(borders.x, borders.y), max(borders.z, borders.w));
    vec3 ink = selected ? selectionInk : (max(paint.r, paint.g) < 0.08 ? vec3(0.5, 0.53, 0.58) : vec3(0.1, 0.12, 0.16));
    colour = vec4(mix(pow(lit, vec3(1.0 / 2.2)), ink, border), 1.0);
    colour.rgb = mix(colour.rgb, selectionInk, room * selectionCover(state, pixels, dot(normal * viewAxes, toEye), 1.5 * pixelScale));
    if (marksEdges) {
        uvec4 marks = uvec4(texelFetch(edgeMarks, int(patchNumber)).r) >> uvec4(0u, 4u, 8u, 12u) & 15u;
        // Each patch at an edge paints half of the line.
        vec4 covers = clamp(pixelScale * (1.0 + vec4(equal(marks, uvec4(3u)))) + 0.5 - pixels, 0.0, 1.0);
        marks *= uvec4(greaterThan(covers, vec4(0.0)));
        uint mark = max(max(marks.x, marks.y), max(marks.z, marks.w));
        covers *= vec4(equal(marks, uvec4(mark)));
        if (mark > 0u) colour.rgb = mix(colour.rgb, markColours[mark], max(max(covers.x, covers.y), max(covers.z, covers.w)));
    }
#ifdef GHOSTS
    // Every other pixel of a ghost lets through what is behind it, and the rest win over what it lies on.
    bool ghost = (state & ghostBit) != 0u;
    gl_FragDepth = gl_FragCoord.z + (ghost ? 0.0 : 1.5) * (fwidth(gl_FragCoord.z) + 1e-5);
#elif defined(SIDES)
    // At a silhouette the two sides have the same depth, and rounding must not decide. A crack still shows.
    gl_FragDepth = gl_FrontFacing ? gl_FragCoord.z : mix(gl_FragCoord.z, 1.0, 0.1);
#endif
#ifdef WIRE
    vec3 inside = abs(barycentric) * inversesqrt(dFdx(barycentric) * dFdx(barycentric) + dFdy(barycentric) * dFdy(barycentric) + 1e-20);
    float wire = clamp(0.4 * pixelScale + 0.5 - min(inside.x, min(inside.y, inside.z)), 0.0, 1.0);
    colour.rgb = mix(colour.rgb, vec3(0.05, 0.07, 0.11), (shading == Deviation ? 0.25 : 0.65) * wire);
#endif
#ifdef GHOSTS
    // Last, since derivatives are undefined once a pixel beside this one is discarded.
    if (ghost && (int(gl_FragCoord.x) + int(gl_FragCoord.y)) % 2 == 0) discard;
#endif
}
