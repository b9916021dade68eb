#pragma once

#include "core/surface/material.hpp"
#include "core/surface/patch.hpp"

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace loftsman {

using PointId = std::uint32_t;
using PatchId = std::uint32_t;

/// Stands for "no such thing" among numbers of any kind.
inline constexpr std::uint32_t none = ~std::uint32_t{0};

/// A patch as a model holds it.
struct Face {
    std::array<PointId, 16> points{};
    std::uint32_t name = none; ///< an index into Model::names
    std::uint8_t creases = 0;  ///< bit s is set where the user has marked side s as a crease
    bool hidden = false;
    bool faulty = false; ///< its face was not converted as well as was asked, or the one beside it not at all
    /// Patches with the same number are one face to the user. With `none`, the patch is a face by itself.
    std::uint32_t source = none;
    std::uint32_t colour = none; ///< 0xRRGGBB in sRGB
    /// Converting bends smooth seams a little: between two patches that both allow it, a seam counts as
    /// smooth up to this angle, whatever the G1 tolerance.
    float smoothDegrees = 0;
    std::uint32_t support = none; ///< an index into Model::supports
    Material material = Material::None;

    /// Colour and material.
    void paintLike(const Face& other) {
        colour = other.colour;
        material = other.material;
    }
    [[nodiscard]] bool isPaintedLike(const Face& other) const {
        return colour == other.colour && material == other.material;
    }
    /// A patch with only its name and its paint.
    [[nodiscard]] Face appearance() const { return {.name = name, .colour = colour, .material = material}; }

    bool operator==(const Face&) const = default;
};

struct TrueFace;
class TrueSurface;

/// What some patches stand for. It is a claim that surfaceUnder() tests, so moving their points
/// needs no care.
struct Support {
    /// Patches that have the same one and hang together are one face to the user, whatever their `source`.
    std::shared_ptr<const TrueFace> face;
    std::shared_ptr<const TrueSurface> surface; ///< null where the patches are themselves the true surface
    /// The patch that they were cut from. They are laid out afresh on it when they are cut again.
    std::shared_ptr<const TrueSurface> parent;
    double tolerance = 0; ///< they are no farther than this from the surface

    bool operator==(const Support&) const = default;
};

/// Patches over shared control points. Two sides that list the same four points are a seam.
/// Points that no face uses may remain after an edit; they mean nothing and are not saved.
struct Model {
    std::vector<Vec3> points;
    std::vector<Face> faces;
    std::vector<std::string> names;
    std::vector<Support> supports;

    [[nodiscard]] std::size_t size() const { return faces.size(); }

    [[nodiscard]] Patch patch(std::size_t id) const {
        Patch result;
        for (unsigned k = 0; k < 16; ++k)
            result[k] = points[faces[id].points[k]];
        return result;
    }

    /// Empty for a patch that has no name.
    [[nodiscard]] std::string_view nameOf(std::size_t id) const {
        return faces[id].name == none ? std::string_view() : names[faces[id].name];
    }

    /// Null for a patch that has none.
    [[nodiscard]] const Support* supportOf(std::size_t id) const {
        return faces[id].support < supports.size() ? &supports[faces[id].support] : nullptr;
    }
    [[nodiscard]] const TrueFace* trueFaceOf(std::size_t id) const {
        return faces[id].support < supports.size() ? supports[faces[id].support].face.get() : nullptr;
    }
    std::uint32_t addSupport(Support support) {
        supports.push_back(std::move(support));
        return static_cast<std::uint32_t>(supports.size() - 1);
    }
    /// The index of this name, which is added if it is new.
    std::uint32_t nameIndex(std::string_view name);

    PointId addPoint(const Vec3& point) {
        points.push_back(point);
        return static_cast<PointId>(points.size() - 1);
    }

    /// Supports count by what they hold, and not by their numbers.
    bool operator==(const Model& other) const;
};

/// The box around the control points in use, which holds the surface.
Box controlBox(const Model& model);

/// Adds the patches of `other`, unjoined, after those of `model`.
void append(Model& model, const Model& other);

/// Takes out the supports that no patch has.
void dropUnusedSupports(Model& model);

/// One more than the highest `source`, and so free for a new face.
std::uint32_t nextSource(const Model& model);
/// As users count them.
std::size_t faceCount(const Model& model);
std::size_t faceCount(const Model& model, std::span<const PatchId> patches);
/// All the patches that have a `source` in common with these, in rising order.
std::vector<PatchId> wholeFaces(const Model& model, const std::vector<PatchId>& patches);

/// For each point its number among the points in use, in order of first use, or `none`.
std::vector<PointId> compactNumbers(const Model& model);

/// "(1, 2.5, 0)", for a message.
std::string placeText(const Vec3& point);

/// Throws unless a size is above 0 and within limits::coordinate.
void requirePositive(std::string_view what, double size);
/// Throws unless all coordinates are finite and within limits::coordinate.
void requireUsable(const Vec3& point);

} // namespace loftsman
