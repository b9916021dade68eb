#pragma once

#include "core/blend/blend.hpp"
#include "core/blend/chain.hpp"

/// Cross-sections of a blend.
namespace loftsman {

/// A sharp edge that a blend rests on, since its face ends there.
struct Cliff {
    std::uint32_t edge;
    std::uint32_t face; ///< that has ended
    EdgePath path;      ///< extended
};

struct BlendSection {
    FacePair faces{};           ///< that it touches: to the left of its way, and to the right
    std::array<Foot, 2> feet{}; ///< its contacts
    ChainFoot guide;
    /// Where there is one, the face is that beyond it, and the foot's normal is the blend's own.
    std::array<std::shared_ptr<const Cliff>, 2> cliffs{};

    [[nodiscard]] bool touchesSame(const BlendSection& other) const {
        return faces == other.faces && cliffs == other.cliffs;
    }
    /// Moves a contact to the nearest point of what it touches.
    void moveContact(const Brep& brep, std::size_t side, const Vec3& point);

    [[nodiscard]] const Vec3& contact(std::size_t side) const { return feet[side].on.point; }
    [[nodiscard]] Vec3 middle() const { return (contact(0) + contact(1)) / 2.0; }
    [[nodiscard]] double width() const { return distance(contact(0), contact(1)); }
    /// How far it reaches from its edge.
    [[nodiscard]] double setback() const {
        return std::max(distance(contact(0), guide.point), distance(contact(1), guide.point));
    }
};

/// Where a section is asked for: a point between its contacts is in a plane.
struct SectionPlane {
    Vec3 point;
    Vec3 normal;
    double share = 0.5; ///< of the way from the left-hand contact to the right
};

/// The ball that touches both faces, with its centre at `height` over them. Nothing if a face is too tightly
/// curved for it.
std::optional<BlendSection> ballSection(const Brep& brep, BlendSection guess, const SectionPlane& plane,
                                        double height);

/// The control points of the curve across a section, from its right-hand contact to its left.
std::vector<Vec4> profileOf(const Brep& brep, const BlendSection& section, BlendShape::Kind kind,
                            double sense);

/// Finds the sections along one chain.
class SectionFinder {
public:
    /// All must outlive this.
    SectionFinder(const Brep& brep, const BlendChain& chain, const BlendShape& shape);

    /// As if the faces were flat. It is only a guess for near().
    [[nodiscard]] BlendSection guessAt(const ChainFoot& guide) const;
    /// On the guess's faces. With `alone`, the chain is taken to be only the guess's link.
    [[nodiscard]] std::optional<BlendSection> near(const BlendSection& guess, const Vec3& target,
                                                   const Vec3& way, bool alone) const;
    [[nodiscard]] std::optional<BlendSection> between(const BlendSection& a, const BlendSection& b,
                                                      double share, bool alone) const;
    /// How far beyond its cliff a contact would be, if the face went on.
    [[nodiscard]] double overhangOf(const BlendSection& section, std::size_t side) const;

private:
    [[nodiscard]] double radiusAt(double along) const;
    [[nodiscard]] Vec2 distancesAt(double along) const;
    [[nodiscard]] std::optional<BlendSection> flatSection(BlendSection guess, const ChainFoot& guide) const;

    const Brep& brep_;
    const BlendChain& chain_;
    BlendShape shape_; ///< of a chamfer, the left-hand distance is first
};

} // namespace loftsman
