#pragma once

#include "core/region/sheet_work.hpp"

namespace loftsman {

/// Where the border of a sheet that has folded cells crosses itself, as the outlines of letters and the tips
/// of fillets do in real files, cuts the edges and parts the sheet there. A lobe that runs the wrong way
/// round becomes a sheet that is turned over, so the model stays closed and no patch folds. Returns whether
/// anything changed; the works and the chains are then stale.
bool untangle(Region& region, std::vector<Sheet>& sheets, std::span<const std::unique_ptr<SheetWork>> works,
              double shortest);

} // namespace loftsman
