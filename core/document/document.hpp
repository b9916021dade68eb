#pragma once

#include "core/analysis/seam.hpp"
#include "core/base/units.hpp"
#include "core/cage/cage.hpp"
#include "core/curve/curve.hpp"
#include "core/document/camera.hpp"
#include "core/document/display.hpp"
#include "core/document/recipe.hpp"
#include "core/surface/model.hpp"
#include <memory>

namespace loftsman {

/// What smooth seams keep during an edit.
enum class Keep : std::uint8_t { None, G1, C1, G2 };
inline constexpr Names<Keep, 4> keepNames{"continuity", {"none", "g1", "c1", "g2"}};

/// The plane of live symmetry, by the axis at right angles to it.
enum class Symmetry : std::uint8_t { X, Y, Z, Off };
inline constexpr Names<Symmetry, 4> symmetryNames{"symmetry", {"x", "y", "z", "off"}};

struct EditSettings {
    Keep keep = Keep::G1;
    Symmetry symmetry = Symmetry::Off;
    double softRadius = 0; ///< of soft selection; 0 for none
    SeamTolerances smooth;
    bool stick = false; ///< the vertices of cages keep to the meshes

    bool operator==(const EditSettings&) const = default;
};

struct CameraKey {
    double time = 0; ///< in seconds
    Camera camera;

    bool operator==(const CameraKey&) const = default;
};

struct Animation {
    std::vector<CameraKey> keys; ///< at rising times
    CurveKind kind = CurveKind::CatmullRom;
    bool loop = false;
    double duration = 6; ///< in seconds; a loop is back at its first key this long after it

    bool operator==(const Animation&) const = default;
};

/// A PNG or JPEG behind one of the views, to model over.
struct Picture {
    std::string file;
    ViewPreset view = ViewPreset::Front;
    double x = 0; ///< its centre, to the right of the origin and above it
    double y = 0;
    double width = 2;
    double opacity = 0.5;

    bool operator==(const Picture&) const = default;
};

class SharedTriangles;

/// A scan, or other triangles to model over. It is no part of the patch model.
struct ReferenceMesh {
    std::string name;
    std::shared_ptr<const SharedTriangles> triangles;
    std::array<Vec3, 3> axes{Vec3(1, 0, 0), Vec3(0, 1, 0),
                             Vec3(0, 0, 1)}; ///< alike in length, and right-handed
    Vec3 origin{0};
    std::uint32_t colour = none;
    bool hidden = false;
    std::string file; ///< that it came from, without the folder

    bool operator==(const ReferenceMesh&) const = default;
};

/// A measurement that is left on the model, and goes along with it.
struct Dimension {
    enum Kind : std::uint8_t { Diameter = 1, Distance, Angle };

    /// One on a round face or edge; the two ends of a distance; or three, with the angle at the second.
    std::vector<Vec3> points;
    bool loose = false; ///< an edit has taken away what a point was on

    [[nodiscard]] Kind kind() const { return static_cast<Kind>(points.size()); }
    bool operator==(const Dimension&) const = default;
};

/// Everything that a .loft file holds.
struct Document {
    Model model;
    std::vector<Curve> curves;
    std::vector<PointId> pinned; ///< in rising order
    EditSettings settings;
    Animation animation;
    Camera camera;
    Display display;
    std::optional<Unit> unit; ///< what its numbers mean, if that is known
    std::vector<Cage> cages;
    std::vector<Picture> pictures;
    std::vector<Recipe> recipes;
    std::vector<NamedValue> values; ///< in the order in which they were first named
    std::vector<Sketch> sketches;
    std::vector<ReferenceMesh> meshes;
    std::vector<Dimension> dimensions;

    bool operator==(const Document&) const = default;
};

/// The box around the control points of the patches, the curves and the cages, and around the meshes.
Box controlBox(const Document& document);

/// Adds curves under names that are not yet taken.
void addCurves(std::vector<Curve>& to, std::vector<Curve> curves);

/// Multiplies every length by a factor, about the origin, in its patches, curves, cages, meshes and pictures.
void rescale(Document& document, double factor);

/// These throw, naming the cause, for values out of range.
void requireValid(const EditSettings& settings);
void requireValid(const Animation& animation);
void requireValid(const Camera& camera);
void requireValid(const Picture& picture);
void requireValid(const Dimension& dimension);

} // namespace loftsman
