#pragma once

#include "app/ui/state/shot.hpp"
#include "core/document/camera.hpp"
#include "core/view/curve_study.hpp"
#include "core/view/dimension_marks.hpp"

#include <optional>

namespace loftsman {

/// What the Study panel is about.
struct StudyPoint {
    PatchId patch = 0;
    Vec2 uv{0.4, 0.6};
    bool follows = true; ///< the cursor
    unsigned slot = 5;   ///< of the control point whose influence is painted
    int axis = 0;        ///< of the matrix form
    int step = 1;        ///< of de Casteljau's construction
};

/// What it has the view show.
struct Lesson {
    Drawing drawing;
    std::vector<std::pair<Vec3, std::string>> labels;
    std::optional<Shading> shading;
    std::vector<std::pair<PatchId, unsigned>> influence;
    PatchId trianglesOf = none; ///< to be put in the figures
};

/// How the viewport sees the document, and what it explains on top of it.
struct Sight {
    Projection projection; ///< in window units
    CurveStudy study;
    StudyPoint studied;
    std::optional<Lesson> lesson; ///< while the Study panel shows
    std::vector<DimensionMark> dimensions;
    std::weak_ptr<Shot> shot;
    Drawing faults; ///< what the Check tab has found, while it shows
};

/// In a large model, a patch shows its control points once it is this many pixels across.
double legibleSize();

} // namespace loftsman
