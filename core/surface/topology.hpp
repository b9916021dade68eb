#pragma once

#include "core/base/buckets.hpp"
#include "core/surface/model.hpp"

namespace loftsman {

using SideId = std::uint32_t; ///< 4 × patch + side
using SlotId = std::uint32_t; ///< 16 × patch + control point index
using EdgeId = std::uint32_t;

constexpr PatchId patchOfSide(SideId side) {
    return side / 4;
}

inline std::array<PointId, 4> sidePoints(const Model& model, SideId side, unsigned depth = 0) {
    return sideRow(model.faces[patchOfSide(side)].points, side % 4, depth);
}

inline Cubic sideCurve(const Model& model, SideId side, unsigned depth = 0) {
    const std::array<PointId, 4> ids = sidePoints(model, side, depth);
    return {model.points[ids[0]], model.points[ids[1]], model.points[ids[2]], model.points[ids[3]]};
}

enum class EdgeKind : std::uint8_t {
    Open,      ///< the side of one patch
    Seam,      ///< shared by two sides
    Branching, ///< shared by more than two
    Collapsed, ///< a side whose four points are one
};

/// How the patches of a model hang together. It depends on indices alone, so moving points leaves it true.
class Topology {
public:
    Topology() = default;
    explicit Topology(const Model& model);

    [[nodiscard]] std::size_t edgeCount() const { return kinds_.size(); }
    [[nodiscard]] EdgeId edgeOf(SideId side) const { return edgeOfSide_[side]; }
    [[nodiscard]] EdgeKind kind(EdgeId edge) const { return kinds_[edge]; }
    [[nodiscard]] std::size_t count(EdgeKind kind) const;

    /// An edge runs the way its first side does.
    [[nodiscard]] std::span<const SideId> sidesOf(EdgeId edge) const { return sidesOfEdge_[edge]; }
    [[nodiscard]] bool runsAgainstEdge(SideId side) const { return against_[side]; }

    /// The other side of a seam, or `none` for any other kind of edge.
    [[nodiscard]] SideId across(SideId side) const;

    /// Whether the normals of the two patches at a seam point to the same side of the surface.
    [[nodiscard]] bool orientedAlike(EdgeId seam) const;

    [[nodiscard]] std::span<const SlotId> slotsOf(PointId point) const { return slotsOfPoint_[point]; }
    [[nodiscard]] std::size_t pointCount() const { return slotsOfPoint_.size(); }

    /// The patches that use any of the points, in rising order.
    [[nodiscard]] std::vector<PatchId> patchesAt(std::span<const PointId> points) const;

    /// A part is a set of patches joined by edges. Parts are numbered by their first patches.
    [[nodiscard]] std::size_t partCount() const { return patchesOfPart_.size(); }
    [[nodiscard]] std::uint32_t partOf(PatchId patch) const { return partOfPatch_[patch]; }
    [[nodiscard]] std::span<const PatchId> patchesOf(std::size_t part) const { return patchesOfPart_[part]; }
    [[nodiscard]] bool isClosed(std::size_t part) const { return closed_[part]; }

private:
    void findEdges(const Model& model);
    void findParts(const Model& model);

    std::vector<EdgeId> edgeOfSide_;
    std::vector<bool> against_;
    std::vector<EdgeKind> kinds_;
    Buckets sidesOfEdge_;
    Buckets slotsOfPoint_;
    std::vector<std::uint32_t> partOfPatch_;
    Buckets patchesOfPart_;
    std::vector<bool> closed_;
};

/// Whether a side lies between two patches of one face, or is a corner of such a patch.
bool isWithinFace(const Model& model, const Topology& topology, SideId side);

/// The names that the part's patches carry, or "Part N" where they carry none.
std::string partName(const Model& model, const Topology& topology, std::size_t part);

} // namespace loftsman
