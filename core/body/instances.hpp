#pragma once

#include "core/body/true_face.hpp"

/// A part that an assembly places many times is converted once, and files hold it once. In a model each
/// instance has patches of its own, so that it can be edited like any other part.
namespace loftsman {

/// What the faces of one instance remember. It is a claim that findInstances() tests, so edits need no care.
struct Instance {
    /// Its points are in the order of their first use, and each face has the support and the source of its
    /// own number.
    std::shared_ptr<const Model> part;
    Affine placement;
};

/// All that sets one instance apart. A list without a plural holds one number or none.
struct StoredInstance {
    std::uint32_t part = 0;
    std::vector<Vec3> axes;
    Vec3 origin{0};
    std::uint32_t firstPatch = 0;
    std::uint32_t firstPoint = 0; ///< among the points in use
    std::uint32_t firstSource = 0;
    std::vector<std::uint32_t> name;
    /// A step and a role for each face, or only for the first, from which the roles count up.
    std::vector<std::uint32_t> faceNames;
    std::vector<Occurrence> assemblies;
    std::vector<std::uint32_t>
        colour; ///< of the faces that have none of their own, or with `repainted` of all
    bool repainted = false;
    Material material = Material::None;
    bool hidden = false;
};

struct Instances {
    std::vector<std::shared_ptr<const Model>> parts;
    std::vector<StoredInstance> instances; ///< their patches and their points both rise
};

/// The patches of one instance, with its own points and supports from 0. Throws if it does not fit the part.
Model placedInstance(const std::shared_ptr<const Model>& part, const StoredInstance& stored);

/// Those that placedInstance() gives back to the bit. `numbers` has each point's among those in use.
Instances findInstances(const Model& model, std::span<const PointId> numbers);
/// The model without their patches. Of `points`, which lists those in use, theirs are taken out.
Model withoutInstances(const Model& model, const Instances& found, std::vector<PointId>& points);
/// Puts their patches and points back among the others, whose patches already count those points. Throws if
/// they do not fit.
void restoreInstances(Model& model, const Instances& stored);

} // namespace loftsman
