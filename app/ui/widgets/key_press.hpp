#pragma once

namespace loftsman {

struct KeyPress {
    int key = 0; ///< GLFW's code; a letter is the one on the user's keyboard
    int modifiers = 0;

    bool operator==(const KeyPress&) const = default;
};

} // namespace loftsman
