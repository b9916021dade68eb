#pragma once

#include "core/solid/wires.hpp"

#include <map>

namespace loftsman {

/// The surface parallel to the smooth sheets of a model, before it is made of patches.
class Offset {
public:
    /// The arguments must outlive this. Throws where a sheet has a point that cannot be followed.
    Offset(const Model& source, const Topology& topology, const Terrain& sheets, double offset);

    /// At t along a side.
    [[nodiscard]] Vec3 pointAt(SideId side, double t) const;
    [[nodiscard]] std::shared_ptr<const Path> pathOf(SideId side) const;
    [[nodiscard]] std::shared_ptr<const Surface> surfaceOf(PatchId patch) const;
    /// The corners of patches that hang together by smooth seams round a point have one number.
    [[nodiscard]] std::uint32_t fanAt(SideId side, bool last) const { return fans_[cornerOf(side, last)]; }

private:
    /// The directions in which the points of a patch are offset, where those are not its normals.
    struct Field {
        Patch ways;
        bool unit; ///< they are still to be made of unit length
    };

    static std::uint32_t cornerOf(SideId side, bool last);
    void findFans();
    void followTip(std::uint32_t fan, const std::vector<SideId>& sides);
    [[nodiscard]] Vec3 sharedNormal(SideId side, double t) const;
    [[nodiscard]] Cubic calmNormals(SideId side) const;
    [[nodiscard]] std::optional<Field> calmField(PatchId id) const;

    const Model& source_;
    const Topology& topology_;
    const Terrain& sheets_;
    double offset_;
    std::vector<std::uint32_t> fans_;
    std::vector<Vec3> fanNormals_;
    std::map<std::uint32_t, std::vector<SideId>> tips_; ///< the collapsed sides at each fan that is a tip
    std::vector<std::optional<Field>> fields_;
};

/// Where a model bends most tightly towards one side, and the offset at which a parallel surface folds there.
struct TightestBend {
    double radius = infinity;
    Vec3 place{0};
};
TightestBend tightestBend(const Model& model, double side);

} // namespace loftsman
