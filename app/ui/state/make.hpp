#pragma once

#include <memory>

namespace loftsman {

/// Lets a list name a class that only its own file defines. That file includes this one, and ends by
/// instantiating the function for the arguments of its constructor. See app/ui/shell/contents.cpp.
template <class Base, class Kind, class... Needs>
std::unique_ptr<Base> make(Needs&... needs) {
    return std::make_unique<Kind>(needs...);
}

} // namespace loftsman
