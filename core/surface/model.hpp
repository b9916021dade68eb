#pragma once

#include "core/surface/patch.hpp"

#include <cstdint>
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

    bool operator==(const Face&) const = default;
};

/// Patches over shared control points. Two sides that list the same four points are a seam.
/// Points that no face uses may remain after an edit; they mean nothing and are not saved.
struct Model {
    std::vector<Vec3> points;
    std::vector<Face> faces;
    std::vector<std::string> names;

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

    /// The index of this name, which is added if it is new.
    std::uint32_t nameIndex(std::string_view name);

    PointId addPoint(const Vec3& point) {
        points.push_back(point);
        return static_cast<PointId>(points.size() - 1);
    }

    bool operator==(const Model&) const = default;
};

/// The box around the control points in use, which holds the surface.
Box controlBox(const Model& model);

/// Adds the patches of `other`, unjoined, after those of `model`.
void append(Model& model, const Model& other);

/// One more than the highest `source`, and so free for a new face.
std::uint32_t nextSource(const Model& model);
/// As users count them.
std::size_t faceCount(const Model& model);
std::size_t faceCount(const Model& model, std::span<const PatchId> patches);
/// All the patches of these patches' faces, in rising order.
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
