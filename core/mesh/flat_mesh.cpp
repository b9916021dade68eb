// Triangles that all face one way cover just what their border winds around. So on a flat patch only the
// sides can stray, and any triangles will do that are not turned over.
#include "core/mesh/front_mesh.hpp"

#include "core/mesh/square_tiling.hpp"
#include "core/surface/differential.hpp"

namespace loftsman {
namespace {

Vec3 meanNormal(const Patch& patch) {
    return unitOrZero(cross(patch[15] - patch[0], patch[12] - patch[3]));
}

class FlatTiler {
public:
    FlatTiler(const Patch& patch, const SideKnots& sides) : patch_(patch), up_(meanNormal(patch)) {
        tiling_.reset(sides);
        for (unsigned side = 0; side < 4; ++side) {
            const Cubic curve = sideRow(patch, side);
            for (const double t : sides[side])
                positions_.push_back(isPoint(curve) ? curve[0] : pointAt(curve, t));
        }
        tiling_.addSides([this](SquareTiling::Edge edge) { return gainsByFlip(edge); });
    }

    /// Flips, and halves the longest inner edge of the worst triangle, until none is turned over.
    bool untangle() {
        for (std::size_t tries = 8 + positions_.size(); tries > 0; --tries) {
            tiling_.settle([this](SquareTiling::Edge edge) { return gainsByFlip(edge); });
            tiling_.touched.clear();
            std::pair worst(1e-6, none);
            for (std::uint32_t t = 0; t < tiling_.size(); ++t)
                worst = std::min(worst, {quality(tiling_.triangle(t)), t});
            if (worst.second == none)
                return true;
            std::pair longest(0.0, none);
            for (SquareTiling::Edge edge = 3 * worst.second; edge < 3 * worst.second + 3; ++edge) {
                if (tiling_.twin(edge) != none)
                    longest = std::max(
                        longest,
                        {lengthSquared(positions_[tiling_.from(edge)] - positions_[tiling_.to(edge)]), edge});
            }
            tiling_.points.push_back(
                (tiling_.points[tiling_.from(longest.second)] + tiling_.points[tiling_.to(longest.second)]) /
                2.0);
            positions_.push_back(position(patch_, tiling_.points.back()));
            tiling_.splitEdge(longest.second, static_cast<std::uint32_t>(positions_.size() - 1),
                              [](SquareTiling::Edge) { return false; });
        }
        return false;
    }

    [[nodiscard]] PatchMesh result() const {
        PatchMesh mesh{{}, {}, tiling_.starts, thicknessOf(patch_)};
        const bool plane = mesh.bound < 1e-7 * length(cross(patch_[15] - patch_[0], patch_[12] - patch_[3])) /
                                            boxAround(patch_).diagonal();
        mesh.points.reserve(positions_.size());
        for (std::size_t k = 0; k < positions_.size(); ++k)
            mesh.points.push_back(
                {positions_[k], plane ? up_ : normal(patch_, tiling_.points[k]), tiling_.points[k]});
        mesh.triangles.reserve(tiling_.size());
        for (std::uint32_t t = 0; t < tiling_.size(); ++t)
            mesh.triangles.push_back(tiling_.triangle(t));
        return mesh;
    }

private:
    /// The signed area against the squares of the sides. It does not depend on which corner is first.
    [[nodiscard]] double quality(Triangle p) const {
        std::rotate(p.begin(), std::min_element(p.begin(), p.end()), p.end());
        const Vec3 a = positions_[p[1]] - positions_[p[0]];
        const Vec3 b = positions_[p[2]] - positions_[p[0]];
        // The triangle on a collapsed side is no part of the mesh.
        if (a == Vec3(0) || b == Vec3(0) || a == b)
            return 1;
        return dot(up_, cross(a, b)) / (dot(a, a) + dot(b, b) - dot(a, b) + 1e-300);
    }

    [[nodiscard]] bool gainsByFlip(SquareTiling::Edge edge) const {
        const std::uint32_t a = tiling_.from(edge);
        const std::uint32_t b = tiling_.to(edge);
        const std::uint32_t near = tiling_.apex(edge);
        const std::uint32_t far = tiling_.apex(tiling_.twin(edge));
        return std::min(quality({a, far, near}), quality({far, b, near})) >
               std::min(quality({a, b, near}), quality({b, a, far})) + 1e-9;
    }

    const Patch& patch_;
    Vec3 up_;
    SquareTiling tiling_;
    std::vector<Vec3> positions_;
};

} // namespace

double thicknessOf(const Patch& patch) {
    const Vec3 up = meanNormal(patch);
    Vec2 range(0);
    for (const Vec3& point : patch) {
        const double height = dot(up, point - patch[0]);
        range = {std::min(range.x, height), std::max(range.y, height)};
    }
    return up == Vec3(0) ? infinity : range.y - range.x;
}

PatchMesh meshFlat(const Patch& patch, const SideKnots& sides) {
    FlatTiler tiler(patch, sides);
    return tiler.untangle() ? tiler.result() : PatchMesh();
}

} // namespace loftsman
