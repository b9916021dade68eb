#pragma once

#include "core/document/document.hpp"
#include "core/surface/shape.hpp"
#include "core/view/drawing.hpp"

/// The lines and dots that are drawn over the surface.
namespace loftsman {

/// Beyond this many patches, guides depend on the view, and the surface's shader colours the edges.
inline constexpr std::size_t mostGuidedPatches = 600;

/// The visible patches of a small model; otherwise the first of those in `focus`.
std::vector<PatchId> guidedPatches(const Model& model, const std::vector<PatchId>& focus,
                                   std::size_t most = mostGuidedPatches);

/// Whether any guide is on that is drawn patch by patch.
bool guidesPatches(const Display& display);

/// What the display settings ask for: the net, needles, coloured edges, isolines, sections, combs and curves.
/// Isolines go on the patches in `focus`, if there are any.
Drawing guides(const Shape& shape, const Document& document, const std::vector<PatchId>& focus,
               std::size_t most = mostGuidedPatches);

/// In rising order, the visible patches of a small model, and of a large one those in view that are at least
/// that many pixels across, so that their control points can be told apart.
std::vector<PatchId> legiblePatches(const Shape& shape, const Projection& projection, double pixels);

/// The same guides for a model of any size: the net, needles and isolines on the legible patches, and the
/// rest on all. In a large model, edges are left to EdgeMarks.
Drawing guidesInView(const Shape& shape, const Document& document, const std::vector<PatchId>& legible,
                     const std::vector<PatchId>& selected);

/// With other settings than the document's.
Drawing guidesInView(const Shape& shape, const Document& document, const Display& display,
                     const std::vector<PatchId>& legible, const std::vector<PatchId>& selected);

/// A tooth of a curvature comb, `scale` long for each unit of curvature, but at most `longest`. Returns its
/// tip.
Vec3 drawTooth(Drawing& drawing, const Vec3& point, const Vec3& curvature, double scale, double longest);

/// The ground grid around the camera's target.
struct Ground {
    double spacing = 1;
    Vec3 centre{0};
    int up = 2; ///< the axis that it is at right angles to

    explicit Ground(const Camera& camera);
    [[nodiscard]] Drawing drawing() const;
    bool operator==(const Ground&) const = default;
};

} // namespace loftsman
