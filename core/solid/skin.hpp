#pragma once

#include "core/base/progress.hpp"
#include "core/solid/offset.hpp"

namespace loftsman {

/// Surfaces parallel to the smooth sheets of a model, each a part by itself. One that has a sharp edge
/// reaches on beyond its border, so that it can be cut where it meets its neighbours.
class Skins {
public:
    Skins(const Model& source, const Topology& topology, const Terrain& sheets, double offset,
          double tolerance, Stage stage = {});

    [[nodiscard]] const Offset& exact() const { return exact_; }
    /// The place on `model` that is nearest to a point, among the patches that stand for one of the source's.
    [[nodiscard]] Landing landNear(PatchId source, const Vec3& point) const;

    Model model;

private:
    void addCurved(const std::vector<PatchId>& patches, bool collared, double tolerance, Stage stage);
    void addPlane(const std::vector<PatchId>& patches, const Vec3& normal);

    const Model& source_;
    const Topology& topology_;
    const Terrain& sheets_;
    double offset_;
    Offset exact_;
    double margin_ = 0; ///< how far skins reach beyond their borders
    std::vector<std::vector<PatchId>> cells_;
};

} // namespace loftsman
