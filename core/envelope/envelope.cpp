#include "core/envelope/envelope.hpp"

#include "core/build/restructure.hpp"
#include "core/envelope/curved_triangles.hpp"
#include "core/envelope/decimation.hpp"
#include "core/solid/boolean.hpp"
#include "core/surface/measure.hpp"
#include "core/surface/topology.hpp"

namespace loftsman {
namespace {

/// The tolerance is this share of the diagonal, but within those of the distance.
constexpr double relativeEnvelopeTolerance = 1e-3;
constexpr Vec2 envelopeToleranceShares(0.004, 0.028);
/// The part's area, in squares of the distance. More would take minutes, and gigabytes.
constexpr double largestEnvelopeArea = 2e5;

} // namespace

std::optional<Envelope> envelopeOf(const Model& part, std::span<const PatchId> openings, double distance,
                                   Stage stage) {
    const double size = std::abs(distance);
    double total = 0;
    for (PatchId id = 0; id < part.size(); ++id)
        total += area(part.patch(id));
    if (total > largestEnvelopeArea * size * size || Topology(part).count(EdgeKind::Open) > 0)
        return std::nullopt;
    const double tolerance = std::clamp(relativeEnvelopeTolerance * controlBox(part).diagonal(),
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

std::optional<Envelope> envelopeWall(const Model& part, std::span<const PatchId> openings, double thickness,
                                     Stage stage) {
    std::optional<Envelope> made =
        thickness > 0 || openings.empty()
            ? envelopeOf(part, openings, -thickness, stage.part(0, openings.empty() ? 1 : 0.7))
            : std::nullopt;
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

} // namespace loftsman
