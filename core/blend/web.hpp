#pragma once

#include "core/blend/rolling.hpp"
#include "core/blend/strip_fit.hpp"

/// The faces of blends, laid over a part before anything is trimmed.
namespace loftsman {

/// A curve at which one face ends and another begins.
struct BlendWire {
    enum Kind : std::uint8_t {
        Edge,   ///< of the part; it has the same number
        Latent, ///< one of no length, between two faces that have only a vertex in common
        Loose,  ///< where two faces cross that have no edge there; any piece of it may become one
        Track,  ///< with the blend on its left, and the face that it touches on its right
        Joint,  ///< between two faces of blends
    };
    Kind kind = Edge;
    EdgePath path; ///< with its extensions
    Vec2 own{0};   ///< its parameters without them
    FacePair faces{};
    double gap = 0;            ///< how far it may be from its faces and from its neighbours
    std::uint32_t next = none; ///< the track that goes on where this one ends
    bool dropped = false;      ///< an edge that is blended, or a wire that has been cut off at a corner
    std::array<std::uint32_t, 2> vertices{none, none}; ///< of an edge

    [[nodiscard]] std::uint32_t across(std::uint32_t face) const { return faces[faces[0] == face ? 1 : 0]; }
};

/// One face of a blend.
struct BlendStrip {
    StripFit fit; ///< a corner may have none, and is then bounded by its wires
    std::uint32_t chain = none;
    double sense = 1;
    Vec2 range{0}; ///< of u
    Vec2 own{0};   ///< the same without the extensions
    std::array<std::uint32_t, 2> tracks{none, none};
    std::array<std::uint32_t, 2> joints{none, none}; ///< with the strips before and after it in its run
    double width = 0;                                ///< the largest
    double setback = 0;
    Box box;
    bool dropped = false;

    [[nodiscard]] FacePair supports() const {
        return fit.sections.empty() ? FacePair{none, none} : fit.sections[0].faces;
    }
};

/// An end of a run of strips, at the end of its chain.
struct BlendEnd {
    std::vector<std::uint32_t> faces; ///< of the strips, from that end inward
    std::size_t end; ///< 0 or 1. The track of that side comes to it, and the other leaves it.
    std::uint32_t vertex;
};

class BlendWeb {
public:
    /// Adds the faces of the blends to the brep, which must outlive this.
    BlendWeb(Brep& part, std::span<const BlendChain> all, const BlendShape& wanted, bool restsOnCliffs,
             Stage stage);

    Brep& brep;
    std::span<const BlendChain> chains;
    BlendShape shape;
    std::vector<std::vector<std::uint32_t>> edgesOf; ///< by face
    std::vector<std::vector<std::uint32_t>> edgesAt; ///< by vertex
    std::vector<BlendWire> wires;
    std::vector<BlendStrip> strips;                  ///< faces of the brep, after those of the part
    std::vector<std::vector<std::uint32_t>> wiresOf; ///< by face; only those that are near a blend
    std::optional<Vec3> stuck;                       ///< as in BlendRun

    [[nodiscard]] bool isStrip(std::uint32_t face) const {
        return face >= firstStrip_ && face - firstStrip_ < strips.size();
    }
    [[nodiscard]] std::uint32_t faceOf(const BlendStrip& strip) const {
        return static_cast<std::uint32_t>(firstStrip_ + static_cast<std::size_t>(&strip - strips.data()));
    }
    [[nodiscard]] BlendStrip& strip(std::uint32_t face) { return strips[face - firstStrip_]; }
    [[nodiscard]] const BlendStrip& strip(std::uint32_t face) const { return strips[face - firstStrip_]; }

    /// Lets two faces of the part get an edge through a point that is on both.
    void addLooseWire(FacePair faces, const Vec3& point);
    /// Lets the blend that has an open end nearest to a point end on the plane across its edge there, as a
    /// last resort. Returns the place; nothing if all have such a plane.
    std::optional<Vec3> addEndPlane(const Vec3& point);

    /// These return the number of the face, or of the wire.
    std::uint32_t addStrip(StripFit fit, std::uint32_t chain, double sense, double gap);
    std::uint32_t addWire(BlendWire::Kind kind, EdgePath path, FacePair faces, double gap);
    /// Across a section, between the strip that comes to it and the one that leaves it. One of no width is
    /// `none`.
    std::uint32_t addJoint(const BlendSection& section, FacePair faces, double gap);
    [[nodiscard]] BlendSection sectionOf(const BlendStrip& strip, double u) const;

    /// If a point of a strip's surface is within `margin` of the strip, how far it is beyond the part that is
    /// not an extension.
    [[nodiscard]] std::optional<double> placeOn(const BlendStrip& strip, const Vec3& point,
                                                double margin) const;
    /// The strip that takes a point away, or covers it; `none` if there is none. It may be up to so many
    /// setbacks beyond the end of its edge.
    [[nodiscard]] std::uint32_t buryingFace(const Vec3& point, double setbacks, FacePair apartFrom) const;
    /// Whether the chains of two strips end at one vertex.
    [[nodiscard]] bool shareVertex(const BlendStrip& a, const BlendStrip& b) const;

private:
    void addRun(BlendRun run, std::uint32_t chain, const SectionFinder& finder, std::vector<BlendEnd>& ends);
    void gatherWires();
    void addLatentEdges(const BlendEnd& end, std::span<const std::uint32_t> faces);
    void addEitherWay(BlendWire wire);
    [[nodiscard]] bool buries(const BlendStrip& strip, const Vec3& point, double setbacks) const;

    std::size_t firstStrip_;
    std::vector<BlendEnd> openEnds_; ///< those that have no corner, and no plane
};

} // namespace loftsman
