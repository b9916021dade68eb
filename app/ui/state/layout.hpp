#pragma once

#include "core/base/names.hpp"

#include <cstdint>
#include <optional>
#include <string>

namespace loftsman {

struct Declaration;

/// What the Compare view shows of each back end.
enum class Compared : std::uint8_t { Triangles, Distance, PixelsOff };
inline constexpr Names<Compared, 3> comparedNames{"picture", {"triangles", "distance", "pixels-off"}};
/// The Compare view copies the model for each exact picture.
inline constexpr std::size_t mostCastPatches = 100'000;

enum class Topic : std::uint8_t { Weights, Influence, Matrix, DeCasteljau, Triangles, Code };
inline constexpr Names<Topic, 6> topicNames{
    "topic", {"weights", "influence", "matrix", "de-casteljau", "triangles", "code"}};

/// Which panels show. Tabs go by their titles.
struct PanelLayout {
    bool outliner = true;
    bool inspector = true;
    bool bottom = false;
    bool compare = false;
    bool exact = true; ///< the Compare view has the exact picture too
    Compared compared = Compared::Triangles;
    Topic topic = Topic::Weights;
    bool netNumbers = false; ///< these two headers are open
    bool blendingPlots = false;
    bool contextMenu = false; ///< it is to open
    bool offersYUp = false;
    std::string search; ///< in the outliner
    bool fourViews = false;
    bool measuring = true; ///< the Compare view draws without pause
    bool waiting = false;  ///< something in this frame shows work on another thread, so frames must go on
    bool stirred = false;  ///< this frame answers the user, and is not to be held up by refining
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
