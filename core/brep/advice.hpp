#pragma once

#include <functional>
#include <optional>

namespace loftsman {

/// A round size that is nearer to 0 than one that has failed, and for which `attempt` has thrown no Misfit.
/// It gives up after about `seconds`, so that a refusal comes soon.
std::optional<double> sizeThatWorks(double failed, double seconds,
                                    const std::function<void(double)>& attempt);

} // namespace loftsman
