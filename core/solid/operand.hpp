#pragma once

#include "core/base/progress.hpp"
#include "core/surface/model.hpp"

#include <functional>
#include <optional>

/// What all work on solids does before and after.
namespace loftsman {

struct Operand {
    /// Its patches all face one way, outward where it is closed, and none is joined to itself.
    Model model;
    std::optional<Vec3> opening; ///< a place on an open edge
    double size = 0;             ///< its diagonal

    /// Throws for a surface that has no two sides, or whose parts run into each other.
    explicit Operand(Model surface);
    /// `role` begins the message.
    void requireClosed(std::string_view role) const;
};

/// Of a closed model whose patches face outward.
double volumeOf(const Model& model);

/// Gives the work the number of each attempt in turn, until it throws no Tangle. If all do, the first is the
/// error.
void untilUntangled(std::size_t attempts, const std::function<void(std::size_t)>& work);

/// A place at which a patch that is marked crosses any other.
std::optional<Vec3> crossingOf(const Model& model, const std::vector<bool>& marked, Stage stage = {});

} // namespace loftsman
