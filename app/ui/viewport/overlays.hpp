#pragma once

#include "app/ui/state/figures.hpp"
#include "app/ui/state/layout.hpp"
#include "app/ui/state/session.hpp"
#include "app/ui/state/sight.hpp"
#include "app/ui/state/tool_settings.hpp"
#include "app/ui/widgets/widgets.hpp"

/// What is written over the viewport.
namespace loftsman {

struct Canvas {
    ImDrawList& list;
    Vec2 corner;
    Vec2 size;

    /// Text on a dark ground. `anchor` is the point of the label, from (0, 0) to (1, 1), that lies at `at`.
    Vec2 label(const std::string& words, Vec2 at, Vec2 anchor,
               ImU32 colour = IM_COL32(225, 230, 238, 255)) const;
};

/// Between the pictures of the Compare view.
inline constexpr double columnGap = 2;

/// What shows through a transparent background.
void drawChequers(const Canvas& canvas);
/// The dimensions, and the labels of a lesson.
void drawAnnotations(const Canvas& canvas, const Projection& projection, const Sight& sight);
void drawAxisMarker(const Canvas& canvas, const Camera& camera);
void drawLegend(const Canvas& canvas, const Legend& legend);
void drawSeamLegend(const Canvas& canvas);
void drawJointLabels(const Canvas& canvas, const Projection& projection, const Curve& curve);
/// The last warning or error, and whatever limits the picture.
void drawNotices(const Canvas& canvas, const Session& session, const ToolSettings& tools,
                 const PanelLayout& layout, const Figures& figures);

} // namespace loftsman
