#include "core/envelope/envelope.hpp"

#include "core/body/recognition.hpp"
#include "core/build/primitives.hpp"
#include "core/build/restructure.hpp"
#include "core/envelope/curved_triangles.hpp"
#include "core/envelope/decimation.hpp"
#include "core/solid/boolean.hpp"
#include "core/solid/operand.hpp"
#include "core/surface/differential.hpp"
#include "core/surface/faces.hpp"
#include "core/surface/measure.hpp"
#include "core/surface/patch_list.hpp"
#include "core/surface/topology.hpp"

namespace loftsman {
namespace {

/// The tolerance is this share of the diagonal, but within those of the distance.
constexpr double relativeEnvelopeTolerance = 1e-3;
constexpr Vec2 envelopeToleranceShares(0.004, 0.028);
/// The part's area, in squares of the distance. More would take minutes, and gigabytes.
constexpr double largestEnvelopeArea = 2e5;

/// The planes of the openings, if they are all that the part has in those, and it lies behind them.
std::optional<std::vector<Axes>> lidsOf(const Model& part, std::span<const PatchId> openings) {
    const double reach = relativeConversionTolerance * controlBox(part).diagonal();
    const auto isIn = [&](const Axes& lid, PatchId id) {
        return std::ranges::all_of(
            part.patch(id), [&](const Vec3& point) { return std::abs(lid.toLocal(point).z) <= reach; });
    };
    std::vector<Axes> lids;
    for (const PatchId id : openings) {
        if (std::ranges::any_of(lids, [&](const Axes& lid) { return isIn(lid, id); }))
            continue;
        const Axes& lid = lids.emplace_back(
            Axes::along(position(part.patch(id), Vec2(0.5)), normal(part.patch(id), Vec2(0.5))));
        for (PatchId other = 0; other < part.size(); ++other) {
            const bool beyond = std::ranges::any_of(
                part.patch(other), [&](const Vec3& point) { return lid.toLocal(point).z > reach; });
            if (beyond || (isIn(lid, other) ? !std::ranges::binary_search(openings, other) : other == id))
                return std::nullopt;
        }
    }
    return lids;
}

/// `fineness` scales the tolerance.
std::optional<Envelope> meshedEnvelope(const Model& part, std::span<const PatchId> openings, double distance,
                                       double fineness, Stage stage) {
    const double size = std::abs(distance);
    if (area(part) > largestEnvelopeArea * size * size || Topology(part).count(EdgeKind::Open) > 0)
        return std::nullopt;
    const double tolerance =
        fineness * std::clamp(relativeEnvelopeTolerance * controlBox(part).diagonal(),
                              envelopeToleranceShares.x * size, envelopeToleranceShares.y * size);
    const double slack = tolerance / 7;
    const DistanceField field(part, openings, distance, slack, stage.part(0, 0.05));
    LevelMesh level = levelMeshOf(field, tolerance, stage.part(0.05, 0.4));
    if (level.mesh.triangles.empty())
        return Envelope();
    decimate(level, field, tolerance, stage.part(0.4, 0.85));
    std::optional<CurvedTriangles> curved =
        curveTriangles(level, field, 1.4 * tolerance, stage.part(0.85, 1));
    if (!curved)
        return std::nullopt;
    Envelope made{std::move(curved->model), size + curved->values + Vec2(-slack, slack)};
    made.model.names = part.names;
    for (Face& face : made.model.faces) {
        face.name = part.faces[0].name;
        face.paintLike(part.faces[0]);
        if (distance < 0)
            flip(face);
    }
    return made;
}

/// The envelope is cut off at the openings, and then the part is taken out of it.
std::optional<Envelope> openWallOutside(Model part, std::span<const PatchId> openings, double thickness,
                                        double fineness, Stage stage) {
    faceOutward(part);
    const std::optional<std::vector<Axes>> lids = lidsOf(part, openings);
    std::optional<Envelope> made =
        lids ? meshedEnvelope(part, {}, thickness, fineness, stage.part(0, 0.6)) : std::nullopt;
    if (!made)
        return made;
    const double size = 1.1 * controlBox(made->model).diagonal();
    for (const Axes& lid : *lids) {
        Model block = box();
        block.names = part.names;
        for (Vec3& point : block.points)
            point = lid.origin + size * (point.x * lid.x + point.y * lid.y() + (point.z + 1) * lid.z);
        for (Face& face : block.faces) {
            face.name = part.faces[0].name;
            face.paintLike(part.faces[0]);
        }
        recogniseFaces(block, allPatchesOf(block));
        made->model =
            combine(made->model, block, Boolean::Difference, 0, stage.part(0.6, 0.8), CutFrom::TrueFaces);
    }
    made->model = combine(made->model, part, Boolean::Difference, 0, stage.part(0.8, 1), CutFrom::TrueFaces);
    return made;
}

std::optional<Envelope> meshedWall(const Model& part, std::span<const PatchId> openings, double thickness,
                                   double fineness, Stage stage) {
    if (thickness < 0 && !openings.empty())
        return openWallOutside(part, openings, -thickness, fineness, stage);
    std::optional<Envelope> made =
        meshedEnvelope(part, openings, -thickness, fineness, stage.part(0, openings.empty() ? 1 : 0.7));
    if (!made || made->model.size() == 0)
        return made;
    if (!openings.empty()) {
        made->model =
            combine(part, made->model, Boolean::Difference, 0, stage.part(0.7, 1), CutFrom::TrueFaces);
        return made;
    }
    Model wall = part;
    faceOutward(wall);
    for (Face& face : thickness > 0 ? made->model.faces : wall.faces)
        flip(face);
    append(wall, made->model);
    made->model = std::move(wall);
    return made;
}

/// Slivers of an envelope may lie so near to each other that they cross once they have been turned over or
/// cut. A finer mesh has other slivers. A part that crosses itself is taken as it comes.
std::optional<Envelope> withoutCrossing(const Model& part,
                                        const std::function<std::optional<Envelope>(double, Stage)>& make,
                                        Stage stage) {
    for (const double fineness : {1.0, 0.85}) {
        std::optional<Envelope> made = make(fineness, stage.part(0, 0.9));
        std::vector<bool> approximate(made ? made->model.size() : 0);
        for (PatchId id = 0; id < approximate.size(); ++id)
            approximate[id] = made->model.supportOf(id) == nullptr || !made->model.supportOf(id)->surface;
        if (approximate.empty() || !crossingOf(made->model, approximate, stage.part(0.9, 1)) ||
            crossingOf(part, std::vector(part.size(), true)))
            return made;
    }
    return std::nullopt;
}

} // namespace

std::optional<Envelope> envelopeOf(const Model& part, std::span<const PatchId> openings, double distance,
                                   Stage stage) {
    const auto make = [&](double fineness, Stage own) {
        return meshedEnvelope(part, openings, distance, fineness, own);
    };
    return distance > 0 ? make(1, stage) : withoutCrossing(part, make, stage);
}

std::optional<Envelope> envelopeWall(const Model& part, std::span<const PatchId> openings, double thickness,
                                     Stage stage) {
    return withoutCrossing(
        part,
        [&](double fineness, Stage own) { return meshedWall(part, openings, thickness, fineness, own); },
        stage);
}

} // namespace loftsman
