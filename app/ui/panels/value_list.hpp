#pragma once

#include "app/ui/state/session.hpp"

namespace loftsman {

/// The part of the outliner that lists the numbers that have names, and takes new ones.
class ValueList {
public:
    explicit ValueList(Session& session) : session_(session) {}

    void draw();

private:
    void drawValue(const NamedValue& value);

    Session& session_;
    std::string typed_;
    /// The one that is being dragged, which on a large model changes only when it is let go.
    std::optional<NamedValue> dragged_;
    double speed_ = 1;
};

} // namespace loftsman
