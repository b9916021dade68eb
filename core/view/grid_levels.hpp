#pragma once

#include "core/view/rates.hpp"

namespace loftsman {

struct GridLevel {
    double level = 1;
    bool suffices = true; ///< false if the highest level does not keep the error
};

/// The segments that one tile of a patch needs in one direction, for an error of at most `allowed`. More
/// segments on any of its sides do no harm, and a smaller error never gets fewer. shaders/patch.tesc has the
/// same steps.
GridLevel gridLevel(const GridRate& rate, double allowed, unsigned tiles);

} // namespace loftsman
