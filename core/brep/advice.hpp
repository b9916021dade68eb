#pragma once

#include "core/base/progress.hpp"

#include <functional>
#include <optional>

namespace loftsman {

/// A round size that is nearer to 0 than one that has failed, and for which `attempt` has thrown no Misfit.
/// It gives up after `seconds`, so that a refusal comes soon.
std::optional<double> sizeThatWorks(double failed, double seconds, Stage stage,
                                    const std::function<void(double, Stage)>& attempt);

} // namespace loftsman
