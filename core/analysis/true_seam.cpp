#include "core/analysis/true_seam.hpp"

#include "core/analysis/true_point.hpp"

namespace loftsman {

SeamReport judgeSeam(const Model& model, const Topology& topology, EdgeId seam,
                     const SeamTolerances& tolerances) {
    // A side may lie on a knot line of its patch's surface, and the patch must see its own side of that.
    constexpr double inset = 1e-3;
    const SeamReport own = measureSeam(model, topology, seam, tolerances);
    if (own.geometric != Continuity::Tangent || tolerances.strict)
        return own;
    std::array<const TrueSurface*, 2> surfaces{};
    for (const unsigned k : {0U, 1U})
        surfaces[k] =
            model.faces[own.patches[k]].smoothDegrees > 0 ? surfaceUnder(model, own.patches[k]) : nullptr;
    if (surfaces[0] == nullptr && surfaces[1] == nullptr)
        return own;
    std::array<std::optional<Vec2>, 2> guesses;
    return measureSeam(model, topology, seam, tolerances, [&](PatchId id, Vec2 uv) {
        const unsigned k = id == own.patches[0] ? 0 : 1;
        Vec2 inside = between(uv, Vec2(0.5), inset);
        const auto across = static_cast<int>(1 - sideAxis(topology.sidesOf(seam)[k] % 4));
        inside[across] = surfaces[0] == surfaces[1] ? inside[across] : uv[across];
        return truePointAt(model.patch(id), inside, surfaces[k], reachOf(model, id), guesses[k]).curvature;
    });
}

} // namespace loftsman
