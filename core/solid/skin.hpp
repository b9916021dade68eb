#pragma once

#include "core/base/progress.hpp"
#include "core/solid/wires.hpp"

namespace loftsman {

/// Surfaces parallel to the smooth sheets of a model, each a part by itself. One that has a sharp edge reaches
/// on beyond its border, so that it can be cut where it meets its neighbours.
class Skins {
public:
    Skins(const Model& source, const Topology& topology, const Ground& sheets, double offset, double tolerance,
          Stage stage = {});

    /// The point of the exact offset at t along a side.
    [[nodiscard]] Vec3 offsetAt(SideId side, double t) const;
    /// The same for the corners of patches that hang together by smooth seams round a point: a number for each
    /// such fan.
    [[nodiscard]] std::uint32_t fanAt(SideId side, bool last) const { return fans_[cornerOf(side, last)]; }
    /// The place on `model` that is nearest to a point, among the patches that stand for one of the source's.
    [[nodiscard]] Landing landNear(PatchId source, const Vec3& point) const;

    Model model;

private:
    static std::uint32_t cornerOf(SideId side, bool last);
    void findFans();
    void addCurved(const std::vector<PatchId>& patches, bool collared, double tolerance, Stage stage);
    void addPlane(const std::vector<PatchId>& patches, const Vec3& normal);

    const Model& source_;
    const Topology& topology_;
    const Ground& sheets_;
    double offset_;
    double margin_ = 0; ///< how far skins reach beyond their borders
    std::vector<std::uint32_t> fans_;
    std::vector<Vec3> fanNormals_;
    std::vector<std::vector<PatchId>> cells_;
};

/// Where a model bends most tightly towards one side, and the offset at which a parallel surface folds there.
struct TightestBend {
    double radius = infinity;
    Vec3 place{0};
};
TightestBend tightestBend(const Model& model, double side);

} // namespace loftsman
