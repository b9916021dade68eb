#pragma once

#include "core/surface/model.hpp"

#include <functional>
#include <memory>
#include <optional>

/// Trimmed faces with shared edges: what core/region/convert.hpp turns into patches.
namespace loftsman {

/// A rectangle in (u, v).
struct Domain {
    Vec2 min{-infinity};
    Vec2 max{infinity};

    static Domain empty() { return {Vec2(infinity), Vec2(-infinity)}; }
    void add(Vec2 uv) { *this = {glm::min(min, uv), glm::max(max, uv)}; }
    [[nodiscard]] Vec2 size() const { return max - min; }
    [[nodiscard]] Vec2 clamp(Vec2 uv) const {
        return {std::min(std::max(uv.x, min.x), max.x), std::min(std::max(uv.y, min.y), max.y)};
    }
};

struct SurfacePoint {
    Vec3 point, du, dv;
};

/// Surfaces and paths are evaluated from several threads at once.
class Surface {
public:
    virtual ~Surface() = default;

    [[nodiscard]] virtual SurfacePoint at(Vec2 uv) const = 0;
    [[nodiscard]] virtual Domain domain() const { return {}; }
    /// Where its pieces meet, strictly between two values of u (axis 0) or v, in rising order.
    [[nodiscard]] virtual std::vector<double> knots(int /*axis*/, double /*from*/, double /*to*/) const {
        return {};
    }
    /// Whether it is a bicubic between any neighbouring knots.
    [[nodiscard]] virtual bool isPiecewiseBicubic() const { return false; }
    /// The patch that it is over its whole domain, if it is one.
    [[nodiscard]] virtual std::optional<Patch> asPatch() const { return std::nullopt; }
};

struct PathPoint {
    Vec3 point, tangent;
};

class Path {
public:
    virtual ~Path() = default;

    [[nodiscard]] virtual PathPoint at(double t) const = 0;
    [[nodiscard]] virtual std::vector<double> knots(double /*from*/, double /*to*/) const { return {}; }
};

struct RegionEdge {
    std::shared_ptr<const Path> path;
    double from = 0;
    double to = 1; ///< above `from`
    /// They need not be exactly on the path.
    std::array<std::uint32_t, 2> vertices{};
    bool firm = false; ///< grids pass no cuts across it, so that what lies beyond can stay as it is
    /// Faces that meet here at no more than this are smooth. If it is negative, the edge is a crease.
    double smoothDegrees = 0;
};

/// One use of an edge by a face. The seam of a cylinder has two.
struct Trim {
    std::uint32_t edge = none;
    bool reversed = false;
    std::function<Vec2(double)> place; ///< the (u, v) at the edge's parameter; a close guess is enough

    /// The number of the edge's end at which the trim starts, or with `last` ends.
    [[nodiscard]] std::size_t end(bool last) const { return last != reversed ? 1 : 0; }
};

struct RegionFace {
    std::shared_ptr<const Surface> surface;
    /// In any order. Those of one loop run the same way round it, whichever way that is: a loop inside
    /// another is a hole. An edge that is only a point, as at a pole, may be left out.
    std::vector<Trim> trims;
    bool reversed = false; ///< it faces against Su × Sv
    /// It is a whole patch with anticlockwise trims, which is here only in case an edge of it is cut. Until
    /// then its surface is asked for nothing but that patch. If it comes back as it was, its seams are not
    /// marked.
    bool bystander = false;
};

struct Region {
    std::vector<Vec3> vertices;
    std::vector<RegionEdge> edges;
    std::vector<RegionFace> faces;

    std::uint32_t addVertex(const Vec3& point);
    /// With new vertices at its ends.
    std::uint32_t addEdge(std::shared_ptr<const Path> path, double from, double to);
    /// The edge keeps the part before t. Returns the number of the rest, which no trim uses yet.
    std::uint32_t cutEdge(std::uint32_t edge, double t);
};

/// Cuts edges at parameters, each list in rising order, and their trims with them. Trims keep their order.
void cutEdges(Region& region, const std::vector<std::vector<double>>& cuts);

/// Makes each trim end at the vertex where the next starts, and the last where the first does.
void joinInOrder(Region& region, std::span<const Trim> loop);
void dropUnusedEdges(Region& region);

/// The box around samples of the edges.
Box edgeBounds(const Region& region);

} // namespace loftsman
