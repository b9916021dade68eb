// While a drag lasts, the records hold its patches as they began; see core/surface/glide.hpp.
uniform samplerBuffer glideSteps;
uniform vec3 glideScale;

// Point k of the patch that has this slot. What the sum loses to rounding goes into the residual.
void glide(float slot, int k, inout vec3 point, inout vec3 residual) {
    if (slot == 0.0) return;
    precise vec3 way = glideScale * texelFetch(glideSteps, 16 * (int(slot) - 1) + k).xyz;
    precise vec3 sum = point + way;
    precise vec3 taken = sum - point;
    precise vec3 left = residual + ((point - (sum - taken)) + (way - taken));
    point = sum;
    residual = left;
}
