#pragma once

#include "core/solid/pieces.hpp"

namespace loftsman {

/// Where a piece of one operand lies, as seen from the other.
enum class Whereabouts : std::uint8_t { Outside, Inside, OnAlike, OnOpposed };

/// For each link that is its own `same`, whether pieces of both operands have it. The second operand's
/// patches are those from `second` on.
std::vector<bool> contactsOf(const Overlay& overlay, std::span<const Piece> pieces, PatchId second);

/// For each piece; those of an operand whose other is not `closed` are left as outside. Throws a Tangle where
/// the curves do not part inside from outside.
std::vector<Whereabouts> whereaboutsOf(const Overlay& overlay, std::span<const Piece> pieces, PatchId second,
                                       std::array<bool, 2> closed);

} // namespace loftsman
