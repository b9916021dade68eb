#include "core/surface/patch.hpp"

namespace loftsman {

[[gnu::flatten]] Vec3 position(const Patch& patch, Vec2 uv) {
    const std::array<double, 4> b = bernstein(uv.x);
    const auto row = [&](unsigned j) { return blendPoints<1>(&patch[4 * j], b); };
    return pointAt(Cubic{row(0), row(1), row(2), row(3)}, uv.y);
}

[[gnu::flatten]] Partials partials(const Patch& patch, Vec2 uv) {
    const std::array<double, 3> u = legWeights(uv.x);
    const std::array<double, 3> v = legWeights(uv.y);
    const auto row = [&](unsigned j) { return blendLegs<1>(&patch[4 * j], u); };
    const auto column = [&](unsigned i) { return blendLegs<4>(&patch[i], v); };
    return {pointAt(Cubic{row(0), row(1), row(2), row(3)}, uv.y),
            pointAt(Cubic{column(0), column(1), column(2), column(3)}, uv.x)};
}

std::array<Vec3, 16> taylorAt(const Patch& patch, Vec2 uv) {
    // Measured from the nearest corner, the points of a collapsed edge there are exact zeros.
    const Vec3 anchor = patch[(uv.x > 0.5 ? 3 : 0) + (uv.y > 0.5 ? 12 : 0)];
    const Patch alongU =
        mapRows(translated(patch, -anchor), 0, [&](const Cubic& row) { return taylorAt(row, uv.x); });
    Patch terms = mapRows(alongU, 1, [&](const Cubic& row) { return taylorAt(row, uv.y); });
    terms[0] += anchor;
    return terms;
}

Patch translated(Patch patch, const Vec3& offset) {
    for (Vec3& point : patch)
        point += offset;
    return patch;
}

DerivativeBounds derivativeBounds(const Patch& patch) {
    DerivativeBounds squares;
    const auto raise = [](double& bound, const Vec3& v) { bound = std::max(bound, lengthSquared(v)); };
    const auto legU = [&](unsigned k) { return patch[k + 1] - patch[k]; };
    const auto legV = [&](unsigned k) { return patch[k + 4] - patch[k]; };
    for (unsigned k = 0; k < 16; ++k) {
        const unsigned i = k % 4;
        const unsigned j = k / 4;
        if (i < 3)
            raise(squares.u, legU(k));
        if (j < 3)
            raise(squares.v, legV(k));
        if (i < 2)
            raise(squares.uu, legU(k + 1) - legU(k));
        if (j < 2)
            raise(squares.vv, legV(k + 4) - legV(k));
        if (i < 3 && j < 3)
            raise(squares.uv, legU(k + 4) - legU(k));
    }
    return {3 * std::sqrt(squares.u), 3 * std::sqrt(squares.v), 6 * std::sqrt(squares.uu),
            9 * std::sqrt(squares.uv), 6 * std::sqrt(squares.vv)};
}

} // namespace loftsman
