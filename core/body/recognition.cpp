#include "core/body/recognition.hpp"

#include "core/analysis/seam.hpp"
#include "core/base/sorted.hpp"
#include "core/geometry/analytic_fit.hpp"
#include "core/surface/patch_list.hpp"
#include "core/surface/walk.hpp"

#include <map>

namespace loftsman {
namespace {

/// A cubic meets its arc at the ends and in the middle, so patches that were made for a surface are this near
/// to it there, as a share of their size.
constexpr double exactShare = 1e-9;
constexpr double exactTilt = 1e-5;
/// Between the normals of a patch and of a surface that it lies on: three times the conversion's angle.
constexpr double mostRecognisedTilt = toRadians(1.5);
/// A surface that is only near its patches must end where the curvature jumps by this share. Otherwise it is
/// a piece of a freeform surface that happens to fit.
constexpr double leastCurvatureJump = 0.25;
/// So many patches decide a fit. More would only cost time.
constexpr std::size_t mostFittedPatches = 64;
/// Among very many patches, after so many in a row that are on no such surface, only one in so many is tried.
constexpr std::size_t veryManyPatches = 20'000;
constexpr std::size_t patience = 256;
constexpr std::array analyticKinds{SurfaceKind::Plane, SurfaceKind::Sphere, SurfaceKind::Cylinder,
                                   SurfaceKind::Cone, SurfaceKind::Torus};

std::vector<SurfaceSample> samplesOn(const Model& model, std::span<const PatchId> patches) {
    constexpr double cornerWeight = 100; // the corners of converted patches are on their surface
    std::vector<SurfaceSample> samples;
    const std::size_t count = std::min(patches.size(), mostFittedPatches);
    for (std::size_t n = 0; n < count; ++n) {
        const Patch patch = model.patch(patches[n * patches.size() / count]);
        // The first is well off any pole, and on a side.
        for (const int k : {3, 0, 1, 2, 4, 5, 6, 7, 8}) {
            const Vec2 uv = Vec2(k % 3, k / 3) / 2.0;
            samples.push_back(
                {position(patch, uv), normal(patch, uv), k % 2 == 0 && k != 4 ? cornerWeight : 1});
        }
    }
    return samples;
}

double exactnessOf(const Patch& patch) {
    const Box box = boxAround(patch);
    return exactShare * box.diagonal() + 64 * box.roundingError();
}

/// With `exact`, it must also be on it to rounding at the corners and the middles.
bool liesOn(const Patch& patch, const Analytic& surface, double tolerance, bool exact) {
    const double rounding = exact ? std::min(tolerance, 100 * exactnessOf(patch)) : tolerance;
    if (exact && surface.kind == SurfaceKind::Plane)
        return std::ranges::all_of(
            patch, [&](const Vec3& point) { return std::abs(surface.heightOf(point)) <= rounding; });
    constexpr std::array shares{0.5, 0.0, 1.0, 0.21, 0.79};
    for (unsigned k = 0; k < 25; ++k) {
        const Vec2 uv(shares[k % 5], shares[k / 5]);
        const Vec3 point = position(patch, uv);
        const Foot foot = surface.nearest(point);
        if (!(distance(point, foot.on.point) <= (k % 5 < 3 && k / 5 < 3 ? rounding : tolerance)))
            return false;
        // Any three points of a profile are on a circle, but only an arc has its directions at the ends too.
        const bool endsArc = exact && surface.kind == SurfaceKind::Torus && (k == 1 || k == 5);
        if ((k == 0 || endsArc) &&
            length(cross(normal(patch, uv), foot.normal)) > (endsArc ? exactTilt : mostRecognisedTilt))
            return false;
    }
    return true;
}

/// A sphere's axis goes through the pole of its patches, and its closure along their sides.
Analytic alignedWithPatches(Analytic surface, const Model& model, std::span<const PatchId> patches) {
    for (SideId k = 0; surface.kind == SurfaceKind::Sphere && k < 4 * patches.size(); ++k) {
        const Patch patch = model.patch(patches[k / 4]);
        if (polygonLength(sideRow(patch, k % 4)) > 0 || model.faces[patches[k / 4]].smoothDegrees > 0)
            continue;
        const Vec3 pole = sideRow(patch, k % 4)[0] - surface.axes.origin;
        const Vec3 axis = pole.x + pole.y + pole.z < 0 ? -pole : pole;
        const Vec3 tidy = glm::mix(axis, Vec3(0), glm::lessThan(glm::abs(axis), Vec3(1e-12 * length(axis))));
        surface.axes =
            Axes::along(surface.axes.origin, tidy, sideRow(patch, k % 4, 3)[0] - surface.axes.origin);
        break;
    }
    return surface;
}

class Recogniser {
public:
    Recogniser(Model& model, std::span<const PatchId> patches, const Recognition& how)
        : model_(model), topology_(model), patches_(patches), how_(how), free_(model.size()),
          marks_(model.size()) {
        std::vector<bool> parts(topology_.partCount());
        for (const PatchId id : patches) {
            free_[id] = true;
            parts[topology_.partOf(id)] = true;
        }
        Box box;
        for (PatchId id = 0; id < model.size(); ++id) {
            if (parts[topology_.partOf(id)])
                box.add(boxAround(model.patch(id)));
        }
        tolerance_ = how.slack * relativeConversionTolerance * box.diagonal();
    }

    void run() {
        for (const PatchId id : how_.likely ? patches_ : std::span<const PatchId>()) {
            Found best;
            for (const LikelySurface& likely : free_[id] ? how_.likely(id) : std::vector<LikelySurface>()) {
                if (!liesOn(model_.patch(id), likely.surface, tolerance_, false))
                    continue;
                Found own{grown({id}, likely.surface, false), likely.surface, likely.role};
                if (own.patches.size() > best.patches.size() && endsClearly(own, false))
                    best = std::move(own);
            }
            if (best.surface)
                take(std::move(best));
        }
        for (const bool exact : {true, false}) {
            std::size_t failures = 0;
            for (const PatchId id : patches_) {
                if (how_.fits && free_[id] &&
                    (patches_.size() < veryManyPatches || ++failures < patience ||
                     failures % patience == 0) &&
                    growFrom(id, exact))
                    failures = 0;
            }
        }
        for (const PatchId id : patches_) {
            if (free_[id] && how_.joinsRest)
                take({spread({id}, [&](SideId side) { return isSmooth(side); })});
        }
        record();
    }

private:
    struct Found {
        std::vector<PatchId> patches;
        std::optional<Analytic> surface;
        std::optional<std::uint32_t> role;
        double place = 0; ///< along the curves that it was drawn from
    };

    [[nodiscard]] bool isSmooth(SideId side) const {
        const EdgeId edge = topology_.edgeOf(side);
        return !isMarkedCrease(model_, topology_, edge) &&
               seamDegrees(model_, topology_, edge) <= smoothLimit(model_, topology_, edge, {});
    }

    /// On from some patches into free ones, through the sides of those for which `enters` holds.
    template <class Enters>
    std::vector<PatchId> spread(std::vector<PatchId> patches, const Enters& enters) {
        ++mark_;
        for (const PatchId id : patches)
            marks_[id] = mark_;
        for (std::size_t k = 0; k < 4 * patches.size(); ++k) {
            const SideId other = topology_.across(4 * patches[k / 4] + k % 4);
            if (other == none || !free_[patchOfSide(other)] || marks_[patchOfSide(other)] == mark_ ||
                !enters(other))
                continue;
            marks_[patchOfSide(other)] = mark_;
            patches.push_back(patchOfSide(other));
        }
        return patches;
    }

    std::vector<PatchId> grown(std::vector<PatchId> patches, const Analytic& surface, bool exact) {
        return spread(std::move(patches), [&](SideId side) {
            return liesOn(model_.patch(patchOfSide(side)), surface, tolerance_, exact);
        });
    }

    [[nodiscard]] std::optional<Analytic> fitted(SurfaceKind kind, std::span<const PatchId> patches,
                                                 bool exact) const {
        const std::optional<Analytic> surface = fitAnalytic(
            kind, samplesOn(model_, patches), exact ? exactnessOf(model_.patch(patches[0])) : tolerance_);
        return surface &&
                       std::ranges::all_of(
                           patches,
                           [&](PatchId id) { return liesOn(model_.patch(id), *surface, tolerance_, exact); })
                   ? surface
                   : std::nullopt;
    }

    bool growFrom(PatchId seed, bool exact) {
        // The patches that were converted together are on one surface, and tell it far better than one does.
        const Face& face = model_.faces[seed];
        const bool converted = face.source != none && face.smoothDegrees > 0;
        const std::vector<PatchId> start = spread({seed}, [&](SideId side) {
            return converted && !exact && model_.faces[patchOfSide(side)].source == face.source;
        });
        if (*std::ranges::min_element(start) < seed)
            return false;
        Found best;
        for (const SurfaceKind kind : analyticKinds) {
            Found own{start};
            for (std::size_t count = 0; own.patches.size() > count;) {
                count = own.patches.size();
                const std::optional<Analytic> better = fitted(kind, own.patches, exact);
                if (!better)
                    break;
                own = {grown(own.patches, *better, exact), better};
            }
            if (own.surface && own.patches.size() > best.patches.size() && (exact || endsClearly(own)))
                best = std::move(own);
            if (best.surface && exact)
                break;
        }
        // One curved patch that is exact at nine points may be so by its symmetry alone.
        if (!best.surface || (exact && converted && best.surface->kind != SurfaceKind::Plane) ||
            (exact && best.surface->kind != SurfaceKind::Plane && best.patches.size() == 1 &&
             !endsClearly(best)))
            return false;
        take(std::move(best));
        return true;
    }

    /// A surface that was not `fitted` may also end where another likely one begins.
    [[nodiscard]] bool endsClearly(const Found& found, bool fitted = true) const {
        const std::vector<PatchId> own = sortedUnique(found.patches);
        for (std::size_t k = 0; k < 4 * own.size(); ++k) {
            const SideId other = topology_.across(4 * own[k / 4] + k % 4);
            if (other == none || containsSorted(own, patchOfSide(other)) || !free_[patchOfSide(other)] ||
                !isSmooth(other))
                continue;
            const Face& beyond = model_.faces[patchOfSide(other)];
            const Patch patch = model_.patch(patchOfSide(other));
            if (fitted && beyond.smoothDegrees > 0 && beyond.source != none &&
                beyond.source != model_.faces[own[k / 4]].source &&
                !liesOn(patch, *found.surface, 3 * tolerance_, false) && own.size() > 1)
                continue;
            if (!fitted &&
                std::ranges::any_of(how_.likely(patchOfSide(other)), [&](const LikelySurface& likely) {
                    return likely.role != found.role && liesOn(patch, likely.surface, tolerance_, false);
                }))
                continue;
            const Vec2 uv = sideParameter(other % 4, 0.5);
            const Foot foot = found.surface->nearest(position(patch, uv));
            const Vec3 across = unitOrZero(cross(foot.normal, tangentAt(sideCurve(model_, other), 0.5)));
            const double theirs =
                std::copysign(1.0, dot(normal(patch, uv), foot.normal)) * curvature(patch, uv).along(across);
            const Curvature ours = found.surface->curvatureAt(foot).value_or(Curvature());
            const double largest =
                std::max({std::abs(theirs), std::abs(ours.largest), std::abs(ours.smallest)});
            const double size = boxAround(model_.patch(own[k / 4])).diagonal();
            // The user's own patches say it exactly, where the surface that was fitted to them may bend
            // otherwise.
            const Patch inner = model_.patch(own[k / 4]);
            const Vec2 innerUv = sideParameter(k % 4, 0.5);
            const double before = model_.faces[own[k / 4]].smoothDegrees > 0
                                      ? ours.along(across)
                                      : std::copysign(1.0, dot(normal(inner, innerUv), foot.normal)) *
                                            curvature(inner, innerUv).along(across);
            if (std::abs(theirs - before) < leastCurvatureJump * largest + 8 * tolerance_ / (size * size))
                return false;
        }
        return true;
    }

    void take(Found found) {
        found.patches = sortedUnique(std::move(found.patches));
        for (const PatchId id : found.patches)
            free_[id] = false;
        found_.push_back(std::move(found));
    }

    /// The least at which a side of it is on them. A cap has none.
    [[nodiscard]] double placeOnCurves(const Found& face) const {
        double least = infinity;
        for (std::size_t k = 0; k < 4 * face.patches.size() && model_.faces[face.patches[0]].source == none;
             ++k) {
            const Vec3 point = pointAt(sideCurve(model_, 4 * face.patches[k / 4] + k % 4), 0.5);
            for (std::size_t piece = 0; piece < how_.drawnFrom.size() && static_cast<double>(piece) < least;
                 ++piece) {
                const Cubic& curve = how_.drawnFrom[piece];
                if (boxAround(curve).distanceTo(point) > tolerance_)
                    continue;
                if (const double t = nearestOnCubic(curve, point);
                    distance(pointAt(curve, t), point) <= tolerance_)
                    least = std::min(least, static_cast<double>(piece) + t);
            }
        }
        return least;
    }

    /// A role is a face's place among the caps or among the sides, and how many those are. So no face takes
    /// another's when some come or go.
    void record() {
        for (Found& each : found_)
            each.place = placeOnCurves(each);
        std::ranges::sort(found_, {},
                          [](const Found& each) { return std::pair(each.place, each.patches[0]); });
        const auto classOf = [&](const Found& each) {
            return model_.faces[each.patches[0]].source != none ? 1U : 0U;
        };
        std::array<std::uint32_t, 2> counts{};
        for (const Found& each : found_)
            counts[classOf(each)] += each.role ? 0 : 1;
        std::array<std::uint32_t, 2> places{};
        const std::size_t first = model_.supports.size();
        for (const Found& each : found_) {
            const std::uint32_t own = classOf(each);
            const std::uint32_t support = model_.addSupport(
                {faceInRole(each.role ? *each.role : mixedRole(mixedRole(own, counts[own]), places[own]++)),
                 each.surface ? trueSurface(alignedWithPatches(*each.surface, model_, each.patches))
                              : nullptr});
            for (const PatchId id : each.patches)
                model_.faces[id].support = support;
        }
        measureSupports(model_, first, 2 * tolerance_);
    }

    Model& model_;
    Topology topology_;
    std::span<const PatchId> patches_;
    const Recognition& how_;
    std::vector<bool> free_;
    std::vector<std::uint32_t> marks_;
    std::uint32_t mark_ = 0;
    double tolerance_ = 0;
    std::vector<Found> found_;
};

} // namespace

void recogniseFaces(Model& model, std::span<const PatchId> patches, const Recognition& how) {
    if (!patches.empty())
        Recogniser(model, patches, how).run();
}

std::shared_ptr<const TrueSurface> commonSurface(const Model& model, std::span<const PatchId> patches) {
    if (const TrueSurface* first = surfaceUnder(model, patches[0]);
        first != nullptr &&
        std::ranges::all_of(patches, [&](PatchId id) { return surfaceUnder(model, id) == first; }))
        return model.supportOf(patches[0])->surface;
    Box box;
    for (const PatchId id : patches)
        box.add(boxAround(model.patch(id)));
    const Patch patch = model.patch(patches[0]);
    const Analytic plane{SurfaceKind::Plane,
                         Axes::along(position(patch, Vec2(0.5)), normal(patch, Vec2(0.5)))};
    const auto holdsAll = [&](const Analytic& surface) {
        return std::ranges::all_of(patches, [&](PatchId id) {
            return liesOn(model.patch(id), surface, relativeConversionTolerance * box.diagonal(), true);
        });
    };
    if (holdsAll(plane))
        return trueSurface(plane);
    // A face that was round may have been moved as a whole.
    const Support* support = model.supportOf(patches[0]);
    if (support == nullptr || !support->surface || support->surface->as<Analytic>() == nullptr)
        return nullptr;
    for (const SurfaceKind kind : analyticKinds) {
        const std::optional<Analytic> surface =
            fitAnalytic(kind, samplesOn(model, patches), exactnessOf(patch));
        if (surface && holdsAll(*surface))
            return trueSurface(alignedWithPatches(*surface, model, patches));
    }
    return nullptr;
}

} // namespace loftsman
