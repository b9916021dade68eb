#pragma once

#include "core/region/region.hpp"

namespace loftsman {

using Loop = std::vector<Trim>;

/// A connected piece of a face, on which the surface has no crease.
struct Sheet {
    std::uint32_t face = none;
    Domain domain; ///< the surface may be evaluated here
    /// The outer one first. Each is in order, with the sheet on its left in (u, v).
    std::vector<Loop> loops;
    bool turned = false; ///< it is a lobe of a border that crosses itself, and faces against its face
};

/// The (u, v) at a share of the way along a trim.
Vec2 placeAlong(const Region& region, const Trim& trim, double share);
inline std::uint32_t vertexOf(const Region& region, const Trim& trim, bool last) {
    return region.edges[trim.edge].vertices[trim.end(last)];
}

std::vector<Vec2> polygonOf(const Region& region, const Loop& loop);
void turnRound(Loop& loop);

/// Whether a point is inside a polygon, by the even-odd rule.
bool encloses(std::span<const Vec2> polygon, Vec2 point);
bool surrounds(std::span<const Vec2> outer, std::span<const Vec2> inner);
/// Positive if it runs anticlockwise.
double signedArea(std::span<const Vec2> polygon);

/// Makes one vertex of those at which a face's trims fail to meet, and of the ends of edges that are shorter
/// than `shortest` or than their own gaps. Takes those edges out of the faces.
void closeLoops(Region& region, double shortest);

/// Orders trims into loops, and those into sheets. Loops that enclose nothing are dropped.
std::vector<Sheet> sheetsOf(const Region& region, std::uint32_t face, const Domain& domain,
                            const std::vector<Trim>& trims);

/// A place at which the border of the second sheet runs well inside the first.
std::optional<Vec2> overlapOf(const Region& region, const Sheet& first, const Sheet& second);

/// Cuts edges at parameters in any order, and gives the sheets the pieces.
void cutSheets(Region& region, std::vector<Sheet>& sheets, std::vector<std::vector<double>> cuts);

} // namespace loftsman
