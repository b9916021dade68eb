#pragma once

#include "core/region/sheet_work.hpp"

namespace loftsman {

/// Gives every node, piece of an edge and inner side its control points once, and the cells their patches.
Model assembleSheets(const Region& region, const std::vector<EdgeChain>& chains,
                     std::span<const std::unique_ptr<SheetWork>> sheets);

/// Marks as creases the seams at which the true faces meet at more than `degrees`, and lets the others count
/// as smooth.
void markSeams(Model& model, std::span<const std::unique_ptr<SheetWork>> sheets, double degrees);

} // namespace loftsman
