#include "core/envelope/envelope.hpp"

#include "core/body/recognition.hpp"
#include "core/build/primitives.hpp"
#include "core/build/restructure.hpp"
#include "core/envelope/curved_triangles.hpp"
#include "core/envelope/decimation.hpp"
#include "core/envelope/trimmed_parallel.hpp"
#include "core/solid/boolean.hpp"
#include "core/solid/operand.hpp"
#include "core/solid/overlay.hpp"
#include "core/solid/unite.hpp"
#include "core/surface/differential.hpp"
#include "core/surface/faces.hpp"
#include "core/surface/patch_list.hpp"
#include "core/surface/topology.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

/// The tolerance is this share of the diagonal, but within those of the distance.
constexpr double relativeEnvelopeTolerance = 1e-3;
constexpr Vec2 envelopeToleranceShares(0.01, 0.028);
/// Of the diagonal. A mesh that follows the part more closely takes minutes, and gigabytes.
constexpr double leastRelativeTolerance = 8e-6;
/// Each attempt has another mesh of the part, and so other slivers and other rounding. It also goes farther
/// by this many tolerances, since a gap that only just closes leaves slivers with any mesh.
constexpr std::array attemptExcesses{0.0, 0.3, -0.15, 0.55};

constexpr int mostUntanglingRounds = 5;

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

/// The triangles that have a corner well short of the distance.
TriangleMesh endsOf(TriangleMesh mesh, const DistanceField& field, double tolerance) {
    std::vector<bool> isShort(mesh.points.size());
    FieldSample last;
    for (std::size_t v = 0; v < isShort.size(); ++v) {
        last = field.at(mesh.points[v], last);
        isShort[v] = last.height < 0 || last.value < -tolerance;
    }
    std::erase_if(mesh.triangles,
                  [&](const Triple& t) { return !isShort[t[0]] && !isShort[t[1]] && !isShort[t[2]]; });
    return mesh;
}

/// That of an open surface lies on both sides of it. With openings it is a wall on the other faces, which has
/// a square rim and reaches a little into the part.
std::optional<Envelope> meshedEnvelope(const Model& part, std::span<const PatchId> openings, double distance,
                                       unsigned attempt, Stage stage) {
    const double size = std::abs(distance);
    const double diagonal = controlBox(part).diagonal();
    const double tolerance = (1 - 0.05 * attempt) * std::max(leastRelativeTolerance * diagonal,
                                                             std::clamp(relativeEnvelopeTolerance * diagonal,
                                                                        envelopeToleranceShares.x * size,
                                                                        envelopeToleranceShares.y * size));
    const double slack = tolerance / 3;
    DistanceField field(part, openings, distance, slack, stage.part(0, 0.05));
    // Else the rounded rim of a wall would begin just in its opening, and a cut by that would graze its
    // edges. They must be well outside the tolerance of that cut too.
    if (!field.isClosed())
        field.extendBorder(std::clamp(5 * relativeConversionTolerance * diagonal, 2 * tolerance,
                                      std::max(size / 2, 2 * tolerance)));
    using enum RawParallel::Rim;
    const RawParallel::Rim rim =
        openings.empty() ? Round : (attempt < attemptExcesses.size() / 2 ? Square : Lipped);
    std::optional<LevelMesh> level = trimmedParallel(
        {field.wall(), std::copysign(size + attemptExcesses[attempt] * tolerance, distance), tolerance, rim},
        field, tolerance, attempt, stage.part(0.05, 0.4));
    if (!level)
        return std::nullopt;
    if (!openings.empty())
        field.addEnds(endsOf(level->mesh, field, tolerance));
    decimate(*level, field, tolerance, stage.part(0.4, 0.8));
    if (level->mesh.triangles.empty())
        return Envelope();
    CurvedTriangles curved = curveTriangles(*level, field, 1.4 * tolerance, stage.part(0.8, 1));

    for (int round = 0; round < mostUntanglingRounds && !curved.tangled.empty(); ++round) {
        dropTriangles(*level, curved.tangled, field, tolerance);
        curved = curveTriangles(*level, field, 1.4 * tolerance, stage.part(1, 1));
    }
    // Those that still meet may only touch.
    if (curved.degenerate ||
        (!curved.tangled.empty() && crossingOf(curved.model, std::vector(curved.model.size(), true))))
        return std::nullopt;
    Envelope made{std::move(curved.model), size + curved.values + Vec2(-slack, slack)};
    made.model.names = part.names;
    for (Face& face : made.model.faces) {
        face.name = part.faces[0].name;
        face.paintLike(part.faces[0]);
        if (distance < 0)
            flip(face);
    }
    return made;
}

/// An envelope has been searched for crossings already, which is most of what a boolean does to prepare it.
Model cutBy(Model envelope, const Model& other, Boolean kind, bool envelopeFirst, Stage stage) {
    const Operand own(std::move(envelope));
    const Operand tool(unitedParts(other, "the part", Uniting::AlsoTouching, stage.part(0, 0.1)));
    return combineOperands(envelopeFirst ? own : tool, envelopeFirst ? tool : own, kind, 0,
                           stage.part(0.1, 1), CutFrom::TrueFaces)
        .model;
}

/// The envelope is cut off in the planes of the openings if it can be, and then the part is taken out of it.
std::optional<Envelope> openWallOutside(Model part, std::span<const PatchId> openings, double thickness,
                                        unsigned attempt, Stage stage) {
    faceOutward(part);
    const std::optional<std::vector<Axes>> lids = lidsOf(part, openings);
    std::optional<Envelope> made = meshedEnvelope(part, lids ? std::span<const PatchId>() : openings,
                                                  thickness, attempt, stage.part(0, 0.6));
    if (!made)
        return made;
    made->hasSquareRim = !lids;
    const double size = 1.1 * controlBox(made->model).diagonal();
    for (const Axes& lid : lids.value_or(std::vector<Axes>())) {
        Model block = box();
        block.names = part.names;
        for (Vec3& point : block.points)
            point = lid.origin + size * (point.x * lid.x + point.y * lid.y() + (point.z + 1) * lid.z);
        for (Face& face : block.faces) {
            face.name = part.faces[0].name;
            face.paintLike(part.faces[0]);
        }
        recogniseFaces(block, allPatchesOf(block));
        made->model = cutBy(std::move(made->model), block, Boolean::Difference, true, stage.part(0.6, 0.8));
    }
    made->model = cutBy(std::move(made->model), part, Boolean::Difference, true, stage.part(0.8, 1));
    return made;
}

/// All of the part that is within the thickness of what is left of its surface.
std::optional<Envelope> openWallInside(Model part, std::span<const PatchId> openings, double thickness,
                                       unsigned attempt, Stage stage) {
    constexpr double leastCavityShare = 1e-6; // of the volume
    faceOutward(part);
    std::vector<PatchId> others;
    std::ranges::set_difference(allPatchesOf(part), openings, std::back_inserter(others));
    std::optional<Envelope> made =
        meshedEnvelope(extracted(part, others), {}, thickness, attempt, stage.part(0, 0.7));
    if (!made)
        return made;
    made->model = cutBy(std::move(made->model), part, Boolean::Intersection, false, stage.part(0.7, 1));
    return volumeOf(made->model) < (1 - leastCavityShare) * volumeOf(part) ? made : Envelope();
}

std::optional<Envelope> meshedWall(const Model& part, std::span<const PatchId> openings, double thickness,
                                   unsigned attempt, Stage stage) {
    if (!openings.empty())
        return thickness < 0 ? openWallOutside(part, openings, -thickness, attempt, stage)
                             : openWallInside(part, openings, thickness, attempt, stage);
    std::optional<Envelope> made = meshedEnvelope(part, {}, -thickness, attempt, stage);
    if (!made || made->model.size() == 0)
        return made;
    Model wall = part;
    faceOutward(wall);
    for (Face& face : thickness > 0 ? made->model.faces : wall.faces)
        flip(face);
    append(wall, made->model);
    made->model = std::move(wall);
    return made;
}

/// Of the approximated patches. A part that crosses itself is taken as it comes.
bool hasNewCrossing(const Model& made, const Model& part, Stage stage) {
    std::vector<bool> approximate(made.size());
    for (PatchId id = 0; id < approximate.size(); ++id)
        approximate[id] = made.supportOf(id) == nullptr || !made.supportOf(id)->surface;
    return !approximate.empty() && crossingOf(made, approximate, stage) &&
           !crossingOf(part, std::vector(part.size(), true));
}

/// The first attempt that gives a shape, and that a boolean can cut if it must.
Envelope firstMade(const Model& part, double distance,
                   const std::function<std::optional<Envelope>(unsigned)>& make) {
    if (const double least = relativeConversionTolerance * controlBox(part).diagonal();
        std::abs(distance) < least)
        throw NoEnvelope(fmt::format("the part's patches are only within {:.2g} of its faces", least));
    if (Topology(part).count(EdgeKind::Open) > 0)
        throw NoEnvelope("the part is open");
    std::string cause = "rounding leaves a gap or a crossing in it";
    for (unsigned attempt = 0; attempt < attemptExcesses.size(); ++attempt) {
        try {
            if (std::optional<Envelope> made = make(attempt))
                return std::move(*made);
        } catch (const Tangle& tangle) {
            // An edge of this mesh grazes an opening, or else no mesh would do.
            if (const std::optional<Vec3> place = crossingOf(part, std::vector(part.size(), true)))
                throw NoEnvelope("the part crosses itself at " + placeText(*place));
            cause = tangle.what();
        }
    }
    throw NoEnvelope(cause);
}

} // namespace

Envelope envelopeOf(const Model& part, double distance, Stage stage) {
    return firstMade(part, distance, [&](unsigned attempt) {
        std::optional<Envelope> made = meshedEnvelope(part, {}, distance, attempt, stage.part(0, 0.9));
        // One inside the part has been turned over since it was searched.
        return made && distance < 0 && hasNewCrossing(made->model, part, stage.part(0.9, 1))
                   ? std::nullopt
                   : std::move(made);
    });
}

Envelope envelopeWall(const Model& part, std::span<const PatchId> openings, double thickness, Stage stage) {
    return firstMade(part, thickness, [&](unsigned attempt) {
        std::optional<Envelope> made = meshedWall(part, openings, thickness, attempt, stage.part(0, 0.9));
        return made && !hasNewCrossing(made->model, part, stage.part(0.9, 1)) ? std::move(made)
                                                                              : std::nullopt;
    });
}

} // namespace loftsman
