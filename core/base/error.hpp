#pragma once

#include <stdexcept>

namespace loftsman {

/// Bad input or an operation that cannot be done. The message is for the user and names the cause.
class Error : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

} // namespace loftsman
