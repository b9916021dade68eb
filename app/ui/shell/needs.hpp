#pragma once

#include "app/ui/state/session.hpp"

namespace loftsman {

/// What an action cannot do without.
enum class Need : std::uint8_t {
    Nothing,
    Done,
    Undone,
    Model,
    Cage,
    Hidden,
    Focus,
    // These are of the selection.
    Anything,
    Objects,
    Removable,
    Patches,
    EdgesOrPatches,
    Points,
    OpenEdges,
    TwoOpenEdges,
    OnCage,
};

/// A sentence that says what is missing; empty if nothing is.
std::string whyUnmet(Need need, const Session& session);

} // namespace loftsman
