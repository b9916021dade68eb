#pragma once

#include "core/solid/wires.hpp"

namespace loftsman {

/// The surface parallel to the smooth sheets of a model, before it is made of patches.
class Offset {
public:
    /// The arguments must outlive this. Throws where a sheet comes to a point.
    Offset(const Model& source, const Topology& topology, const Ground& sheets, double offset);

    /// At t along a side.
    [[nodiscard]] Vec3 pointAt(SideId side, double t) const;
    [[nodiscard]] std::shared_ptr<const Path> pathOf(SideId side) const;
    [[nodiscard]] std::shared_ptr<const Surface> surfaceOf(PatchId patch) const;
    /// The corners of patches that hang together by smooth seams round a point have one number.
    [[nodiscard]] std::uint32_t fanAt(SideId side, bool last) const { return fans_[cornerOf(side, last)]; }

private:
    static std::uint32_t cornerOf(SideId side, bool last);
    void findFans();
    [[nodiscard]] Vec3 sharedNormal(SideId side, double t) const;
    [[nodiscard]] Cubic calmNormals(SideId side) const;
    [[nodiscard]] std::optional<Patch> calmField(PatchId id) const;

    const Model& source_;
    const Topology& topology_;
    const Ground& sheets_;
    double offset_;
    std::vector<std::uint32_t> fans_;
    std::vector<Vec3> fanNormals_;
    std::vector<std::optional<Patch>> fields_; ///< the directions in which converted patches are offset
};

/// Where a model bends most tightly towards one side, and the offset at which a parallel surface folds there.
struct TightestBend {
    double radius = infinity;
    Vec3 place{0};
};
TightestBend tightestBend(const Model& model, double side);

} // namespace loftsman
