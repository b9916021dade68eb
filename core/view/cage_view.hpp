#pragma once

#include "core/cage/cage_edits.hpp"
#include "core/edit/cage_selection.hpp"
#include "core/view/drawing.hpp"

/// Cages on the screen.
namespace loftsman {

/// The edges and vertices of the faces that are not hidden.
void drawCages(Drawing& drawing, const Document& document);
void drawCageParts(Drawing& drawing, const Editor& editor, const CagePick& pick, Colour colour);

/// The edges that the cage would gain, or that would move.
void drawLift(Drawing& drawing, const Cage& cage, const HalfEdges& mesh, const Lift& lift, Colour colour);

struct CageHit {
    std::uint32_t cage;
    std::uint32_t item;
    Vec3 point;
    double share = 0; ///< along an edge
};

/// The vertex or the edge within `radius` pixels that is nearest to `pixel`, among those that can be seen.
std::optional<CageHit> pickCageVertex(const Editor& editor, const Projection& projection, Vec2 pixel,
                                      double radius);
std::optional<CageHit> pickCageEdge(const Editor& editor, const Projection& projection, Vec2 pixel,
                                    double radius);
/// The first face that a ray meets, as it is shown: smooth, or as a polygon.
std::optional<CageHit> pickCageFace(const Editor& editor, const Ray& ray);

/// A copy of a model in which the patches of cages are flat, for the box view.
class BoxedModel {
public:
    /// The first call must report a change of structure.
    void update(const Editor& editor, const Changes& changes);
    [[nodiscard]] Shape shape(const Editor& editor) const { return {model_, editor.topology(), tree_}; }

private:
    Model model_;
    PatchTree tree_;
};

} // namespace loftsman
