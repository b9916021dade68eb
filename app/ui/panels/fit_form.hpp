#pragma once

#include "app/ui/state/session.hpp"
#include "core/fit/fit.hpp"

namespace loftsman {

/// What is done with meshes: fitting them, sticking to them, and seeing how far off they are.
class FitForm {
public:
    /// Nothing, in a document without any.
    void draw(Session& session);

private:
    void drawFit(Session& session);

    double share_ = relativeFitTolerance;
    double faces_ = static_cast<double>(FitOptions().faces);
    double degrees_ = FitOptions().degrees;
    bool closes_ = false;
    double holeShare_ = 0.25;
};

} // namespace loftsman
