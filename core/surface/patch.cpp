#include "core/surface/patch.hpp"

namespace loftsman {

Vec3 position(const Patch& patch, Vec2 uv) {
    Cubic column{};
    for (unsigned j = 0; j < 4; ++j)
        column[j] = pointAt(sideRow(patch, 0, j), uv.x);
    return pointAt(column, uv.y);
}

Partials partials(const Patch& patch, Vec2 uv) {
    Cubic alongU{};
    Cubic alongV{};
    for (unsigned k = 0; k < 4; ++k) {
        alongU[k] = tangentAt(sideRow(patch, 0, k), uv.x);
        alongV[k] = tangentAt(sideRow(patch, 3, k), uv.y);
    }
    return {pointAt(alongU, uv.y), pointAt(alongV, uv.x)};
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
