#include "core/view/patch_study.hpp"

#include "core/surface/differential.hpp"
#include "core/view/curve_study.hpp"

namespace loftsman {

PatchWeights patchWeights(Vec2 uv) {
    PatchWeights weights;
    for (unsigned k = 0; k < 16; ++k) {
        weights.point[k] = bernstein(uv.x)[k % 4] * bernstein(uv.y)[k / 4];
        weights.du[k] = dBernstein(uv.x)[k % 4] * bernstein(uv.y)[k / 4];
        weights.dv[k] = bernstein(uv.x)[k % 4] * dBernstein(uv.y)[k / 4];
    }
    return weights;
}

Vec3 weightedSum(const Patch& patch, const std::array<double, 16>& weights) {
    Vec3 sum(0);
    for (unsigned k = 0; k < 16; ++k)
        sum += weights[k] * patch[k];
    return sum;
}

std::vector<std::pair<PatchId, unsigned>> usesOfPoint(const Model& model, const Topology& topology,
                                                      PointId point) {
    std::vector<std::pair<PatchId, unsigned>> uses;
    for (const PatchId id : topology.patchesAt(std::vector{point})) {
        unsigned bits = 0;
        for (unsigned k = 0; k < 16; ++k)
            bits |= model.faces[id].points[k] == point ? 1U << k : 0;
        uses.emplace_back(id, bits);
    }
    return uses;
}

double peakWeightOf(std::span<const std::pair<PatchId, unsigned>> uses) {
    double peak = 0;
    // A Bernstein polynomial has its peak at a third.
    for (unsigned place = 0; place < 16 * uses.size(); ++place) {
        const PatchWeights weights = patchWeights(Vec2(place % 4, place % 16 / 4) / 3.0);
        double sum = 0;
        for (unsigned k = 0; k < 16; ++k)
            sum += (uses[place / 16].second >> k & 1U) * weights.point[k];
        peak = std::max(peak, sum);
    }
    return peak;
}

ConstructionStep constructionStep(const Patch& patch, Vec2 uv, int step) {
    ConstructionStep now{4, {patch.begin(), patch.end()}};
    for (; step > 0 && now.points.size() > 1; --step) {
        const bool alongU = now.columns > 1;
        ConstructionStep next{alongU ? now.columns - 1 : 1, {}};
        for (std::size_t k = 0; k + 1 < now.points.size(); ++k) {
            if (!alongU || (k + 1) % now.columns != 0)
                next.points.push_back(between(now.points[k], now.points[k + 1], alongU ? uv.x : uv.y));
        }
        now = std::move(next);
    }
    return now;
}

void drawConstructionStep(Drawing& drawing, const Patch& patch, Vec2 uv, int step) {
    for (int earlier = 0; earlier <= std::max(step - 1, 0); ++earlier) {
        const ConstructionStep lines = constructionStep(patch, uv, earlier);
        const bool last = earlier >= step - 1;
        Colour colour = earlier == 0 ? colours::point : seriesColours[earlier - 1];
        colour[3] = last ? 255 : 110;
        const std::size_t count = lines.columns > 1 ? lines.columns : lines.points.size();
        for (std::size_t first = 0; first < lines.points.size(); first += count)
            drawing.polyline(std::span(lines.points).subspan(first, count), colour, last ? 2.5F : 1.5F);
    }
    if (step >= 3)
        drawing.cubic(isoCurve(patch, 1, uv.x), colours::hover, 2);
    for (const Vec3& point : constructionStep(patch, uv, step).points)
        drawing.dot(point, step == 0 ? colours::point : seriesColours[step - 1], 8);
}

std::array<Vec3, 3> tangentArrows(const Patch& patch, Vec2 uv) {
    const Partials tangents = partials(patch, uv);
    return {tangents.du / 3.0, tangents.dv / 3.0, 0.25 * boxAround(patch).diagonal() * normal(patch, uv)};
}

} // namespace loftsman
