#pragma once

#include "core/base/progress.hpp"
#include "core/surface/model.hpp"
#include "core/surface/topology.hpp"

#include <functional>
#include <optional>

/// What all work on solids does before and after.
namespace loftsman {

struct Operand {
    /// Its patches all face one way, outward where it is closed, and none is joined to itself.
    Model model;
    std::optional<Vec3> opening; ///< a place on an open edge
    double size = 0;             ///< its diagonal

    /// Set where the model is only the vicinity of some tools: how much the rest of the solid winds round a
    /// point.
    std::function<double(const Vec3&)> beyond;

    /// Throws for a surface that has no two sides, or whose parts run into each other.
    explicit Operand(Model surface);
    /// A vicinity, which is taken as it is.
    Operand(Model vicinity, double diagonal, std::function<double(const Vec3&)> rest)
        : model(std::move(vicinity)), size(diagonal), beyond(std::move(rest)) {}
    /// What a boolean has made of this one, as the operand of the next.
    [[nodiscard]] Operand followedBy(Model made) const {
        return beyond ? Operand(std::move(made), size, beyond) : Operand(std::move(made));
    }
    /// `role` begins the message.
    void requireClosed(std::string_view role) const;
};

/// Whether a patch has one point at two corners, other than along a pole.
bool hasRings(const Model& model, const Topology& topology);

/// Of a closed model whose patches face outward.
double volumeOf(const Model& model);
/// That of the cones from a point to the patches.
double volumeOf(const Model& model, const Vec3& apex);

/// Gives the work the number of each attempt in turn, until it throws no Tangle. If all do, the first is the
/// error.
void untilUntangled(std::size_t attempts, const std::function<void(std::size_t)>& work);

/// A place at which a patch that is marked crosses any other.
std::optional<Vec3> crossingOf(const Model& model, const std::vector<bool>& marked, Stage stage = {});

} // namespace loftsman
