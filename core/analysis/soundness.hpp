#pragma once

#include "core/base/progress.hpp"
#include "core/surface/topology.hpp"

namespace loftsman {

/// Judges the patches from `first` on, which a command has just made. Gives a sentence with a place for each
/// kind of fault: they fold, or cross each other or the part that they are joined to. Throws if their part is
/// closed and encloses nothing.
std::vector<std::string> faultsOfNew(const Model& model, const Topology& topology, PatchId first,
                                     Stage stage = {});

} // namespace loftsman
