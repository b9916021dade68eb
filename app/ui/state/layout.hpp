#pragma once

#include <optional>
#include <string>

namespace loftsman {

struct Declaration;

/// Which panels show. Tabs go by their titles.
struct PanelLayout {
    bool outliner = true;
    bool inspector = true;
    bool bottom = false;
    bool compare = false;
    bool fourViews = false;
    bool measuring = true; ///< the Compare view draws without pause
    bool waiting = false;  ///< something in this frame shows work on another thread, so frames must go on
    bool palette = false;
    bool shortcuts = false;
    bool dialog = false; ///< a question or the file browser has the keyboard
    bool focusConsole = false;
    std::optional<std::string> consoleLine;  ///< to be put in the console
    const Declaration* wantedForm = nullptr; ///< for the panel that has its button to open
    std::string raiseSide;
    std::string raiseBottom;
    std::string side = "Edit"; ///< the inspector's open tab

    void showSide(std::string_view title) {
        inspector = true;
        raiseSide = title;
    }
    void showBottom(std::string_view title) {
        bottom = true;
        raiseBottom = title;
    }
};

} // namespace loftsman
