#include "core/offset/changes.hpp"

#include "core/base/limits.hpp"
#include "core/base/sorted.hpp"
#include "core/brep/advice.hpp"
#include "core/brep/patching.hpp"
#include "core/brep/zipping.hpp"
#include "core/envelope/envelope.hpp"
#include "core/solid/operand.hpp"

#include <fmt/core.h>

namespace loftsman {

namespace {

/// Whether a face is everywhere curved more tightly than the distance. Throws if it is so only in places.
bool foldsAway(const Brep& brep, std::uint32_t face, double distance) {
    std::vector<Vec3> tight;
    const std::vector<PatchId>& patches = brep.faces[face].patches;
    std::optional<Vec2> guess;
    for (std::size_t k = 0; k < 9 * patches.size(); ++k) {
        const Vec3 point = position(brep.model->patch(patches[k / 9]), 0.1 + 0.4 * Vec2(k % 3, k / 3 % 3));
        const Foot foot = brep.footOn(face, point, k % 9 > 0 ? guess : std::nullopt);
        const Curvature bend = brep.curvatureOf(face, foot);
        guess = foot.uv;
        if (std::min(distance * bend.largest, distance * bend.smallest) <= -1)
            tight.push_back(point);
    }
    if (!tight.empty() && tight.size() < 9 * patches.size())
        throw Misfit("the surface is curved more tightly than that", tight[0]);
    return !tight.empty();
}

} // namespace

std::vector<std::uint32_t> facesWith(const Brep& brep, std::span<const PatchId> patches) {
    const std::vector<PatchId> chosen = sortedUnique(std::vector(patches.begin(), patches.end()));
    std::vector<std::uint32_t> faces;
    for (std::uint32_t id = 0; id < brep.faces.size(); ++id) {
        if (std::ranges::any_of(brep.faces[id].patches,
                                [&](PatchId each) { return containsSorted(chosen, each); }))
            faces.push_back(id);
    }
    return faces;
}

Vec3 pointOfFace(const Brep& brep, std::uint32_t face) {
    return position(brep.model->patch(brep.faces[face].patches[0]), Vec2(0.5));
}

FaceChange changeTo(const Brep& brep, std::uint32_t face, std::shared_ptr<const TrueSurface> surface,
                    std::function<Vec3(const Vec3&)> map, const glm::dmat3& turn) {
    const Foot before = brep.footOn(face, pointOfFace(brep, face));
    if (!surface)
        throw Misfit("a face cannot be moved so", before.on.point);
    const bool reversed =
        dot(surface->nearest(map(before.on.point), brep.reach()).normal, turn * before.normal) < 0;
    return {std::move(surface), reversed, std::move(map)};
}

FaceChange offsetChange(const Brep& brep, std::uint32_t face, double distance) {
    const BrepFace& own = brep.faces[face];
    const double height = own.reversed ? -distance : distance;
    const std::shared_ptr<const TrueSurface>& wide = brep.surfaceOf(face);
    FaceChange change{
        nullptr, own.reversed, [wide, narrow = own.surface, height, reach = brep.reach()](const Vec3& point) {
            return point + height * wide->nearestFrom(narrow->nearest(point, reach).uv, point).normal;
        }};
    if (const auto* analytic = own.surface->as<Analytic>()) {
        const std::optional<Analytic> parallel = analytic->offsetBy(height);
        const bool round = analytic->kind != SurfaceKind::Plane && analytic->kind != SurfaceKind::Cone;
        if (parallel && (!round || (parallel->kind == SurfaceKind::Torus ? parallel->second
                                                                         : parallel->radius) > brep.reach()))
            change.surface = trueSurface(*parallel);
    } else if (foldsAway(brep, face, distance)) {
        return change;
    } else if (const auto* offset = wide->as<OffsetOf>()) {
        change.surface = trueSurface(OffsetOf{offset->basis, offset->height + height});
    } else {
        change.surface = trueSurface(OffsetOf{wide, height});
    }
    return change;
}

Model soundModelOf(Brep brep, Stage stage) {
    zipUp(brep);
    if (std::ranges::all_of(brep.faces, &BrepFace::gone))
        return {};
    Patched result = patchesOf(brep, stage.part(0, 0.7));
    if (const std::vector<Intersection> crossings = newCrossingsOf(brep, result, stage.part(0.7, 1));
        !crossings.empty())
        throw Misfit("the part would cross itself", crossings[0].point);
    const bool closed = std::ranges::none_of(
        brep.edges, [](const BrepEdge& edge) { return std::ranges::count(edge.faces, none) > 0; });
    if (closed && volumeOf(result.model) <= 0)
        throw Misfit("the part would turn inside out", controlBox(result.model).centre());
    return finished(std::move(result));
}

Model withAdvice(std::string_view what, double size, const std::function<Model(double, Stage)>& work,
                 Stage stage, const std::function<std::optional<Model>()>& otherwise) {
    constexpr double seconds = 1.5;
    if (!(std::abs(size) > 0 && std::abs(size) <= limits::coordinate))
        throw Error(fmt::format("{} of {:g} cannot be made: it must not be 0, nor beyond ±{:g}", what, size,
                                limits::coordinate));
    try {
        return work(size, stage);
    } catch (const Misfit& misfit) {
        std::string cause = misfit.what();
        try {
            if (std::optional<Model> other = otherwise ? otherwise() : std::nullopt)
                return std::move(*other);
        } catch (const Misfit& truer) {
            cause = truer.what();
        } catch (const NoEnvelope& obstacle) {
            cause += fmt::format(", and it cannot be approximated, since {}", obstacle.what());
        }
        const std::optional<double> smaller =
            sizeThatWorks(size, seconds, stage, [&](double each, Stage own) { work(each, own); });
        throw PlacedError(fmt::format("{} of {:g} cannot be made: {}{}", what, size, cause,
                                      smaller ? fmt::format("; {:g} works", *smaller) : ""),
                          misfit.line);
    }
}

} // namespace loftsman
