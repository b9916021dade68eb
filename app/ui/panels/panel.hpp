#pragma once

#include "core/base/units.hpp"
#include "core/curve/curve.hpp"

namespace loftsman {

class Session;
struct Figures;
struct PanelLayout;
struct Sight;

/// One panel, or one tab. Each is a class in a file of its own, listed in app/ui/shell/contents.cpp.
class Panel {
public:
    virtual ~Panel() = default;

    /// Into the current ImGui window.
    virtual void draw() = 0;
    /// Called in every frame in which no job runs, whether or not the panel shows.
    virtual void advance(double /*seconds*/) {}
};

/// The part of the Curve panel that shows how the curve works.
void drawCurveLessons(Sight& sight, PanelLayout& layout, const Curve& curve, std::optional<Unit> unit);

/// The detail of the tessellation, for the back end that draws or for both.
void drawDetailControls(Session& session, const Figures& figures, bool both);

/// The choice of the usual background, a colour or none.
void drawBackgroundControls(std::string& background);

/// The centre of the selection as numbers to edit. `size` sets how fast they move.
void drawPosition(Session& session, double size);

} // namespace loftsman
