#pragma once

#include "core/script/call.hpp"

/// Curves that follow something: the face that they were drawn on, or the curves and parts that they were
/// made from.
namespace loftsman {

/// Notes which of the curves from this number on lie in a flat face of a recipe's result.
void seatCurves(Editor& editor, std::size_t first);

/// It is made before a command, and told when that has run.
class CurveFollowers {
public:
    explicit CurveFollowers(const Document& document);
    /// Brings the curves up to date, with the recipes that they need, and makes stale those that use them.
    void follow(Call& call, const std::vector<Curve>& curvesBefore);

private:
    /// Whether a recipe has another shape than before the command, once it has followed its inputs.
    bool hasChanged(Call& call, std::uint32_t id) const;
    void moveWithFaces(Call& call, std::uint32_t id) const;

    std::map<std::uint32_t, Snapshot> shapes_; ///< of the recipes that are followed
};

} // namespace loftsman
