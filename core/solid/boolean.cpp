#include "core/solid/boolean.hpp"

#include "core/base/disjoint_sets.hpp"
#include "core/base/sorted.hpp"
#include "core/body/recognition.hpp"
#include "core/build/holes.hpp"
#include "core/build/primitives.hpp"
#include "core/build/restructure.hpp"
#include "core/solid/crossing.hpp"
#include "core/solid/fillet.hpp"
#include "core/solid/needles.hpp"
#include "core/solid/operand.hpp"
#include "core/solid/rebuild.hpp"
#include "core/solid/sides.hpp"
#include "core/solid/unite.hpp"
#include "core/solid/vicinity.hpp"
#include "core/surface/measure.hpp"
#include "core/surface/patch_list.hpp"

#include <map>
#include <set>

namespace loftsman {
namespace {

std::set<const TrueFace*> trueFacesOf(const Model& model) {
    std::set<const TrueFace*> faces;
    for (const Support& support : model.supports)
        faces.insert(support.face.get());
    return faces;
}

/// The patches of both. Pieces of one face that are in different operands are different faces now.
Model bothOf(const Model& first, Model second) {
    const std::set<const TrueFace*> taken = trueFacesOf(first);
    std::map<const TrueFace*, std::shared_ptr<const TrueFace>> copies;
    for (Support& support : second.supports) {
        if (support.face && taken.contains(support.face.get()))
            support.face =
                copies.try_emplace(support.face.get(), std::make_shared<const TrueFace>(*support.face))
                    .first->second;
    }
    Model both = first;
    append(both, second);
    return both;
}

/// Crosses two operands and hands the overlay on, with one reach after another until all fits.
void withCrossing(const Operand& first, const Operand& second, Stage stage, CutFrom from,
                  const std::function<void(Overlay&)>& use) {
    const Model both = bothOf(first.model, second.model);
    const double small = std::min(first.size, second.size);
    // Converted faces that were meant to coincide are as far apart as they are from the truth.
    const double loose =
        std::min(relativeConversionTolerance * std::max(first.size, second.size), 2e-3 * small);
    const double least = 1e3 * controlBox(both).roundingError();
    const double usual = 1e-5 * small;
    const auto attempt = [&](double reach, double needles, bool mayGraze) {
        Overlay overlay(both, std::max(reach, least));
        overlay.cutFrom = from;
        overlay.beyond = first.beyond;
        if (crossOperands(overlay, static_cast<PatchId>(first.model.size()), stage) && !mayGraze)
            return false;
        if (needles > 0)
            bluntNeedles(overlay, needles * small);
        use(overlay);
        return true;
    };
    // A reach, and the width of needles as a share of the size.
    // Each is the first to succeed for some seeded cases; docs/methods/booleans.md has the counts.
    const std::array<Vec2, 6> settings{
        {{usual, 0}, {usual, 4e-5}, {0.01 * usual, 0}, {3 * usual, 8e-5}, {loose, 0}, {0.1 * usual, 2e-5}}};
    untilUntangled(settings.size(), [&](std::size_t k) {
        if (!attempt(settings[k].x, settings[k].y, k > 0))
            untilUntangled(2, [&](std::size_t again) { attempt(again == 0 ? loose : usual, 0, true); });
    });
}

bool isKept(Boolean kind, bool ofFirst, Whereabouts where) {
    switch (where) {
    case Whereabouts::OnAlike: return ofFirst && kind != Boolean::Difference;
    case Whereabouts::OnOpposed: return ofFirst && kind == Boolean::Difference;
    default:
        return (where == Whereabouts::Inside) ==
               (kind == Boolean::Intersection || (kind == Boolean::Difference && !ofFirst));
    }
}

struct Kept {
    std::vector<Facet> facets;
    bool changed = false; ///< they are other than just all of the first operand
};

/// With `closed`, of both operands, and otherwise of the first alone.
Kept keptFacets(const Overlay& overlay, PatchId second, Boolean kind, bool closed) {
    std::vector<Piece> pieces = piecesOf(overlay);
    const std::vector<Whereabouts> where = whereaboutsOf(overlay, pieces, second, {closed, true});
    Kept kept;
    for (std::size_t id = 0; id < pieces.size(); ++id) {
        const bool ofFirst = pieces[id].patch < second;
        const bool stays = (closed || ofFirst) && isKept(kind, ofFirst, where[id]);
        kept.changed = kept.changed || stays != ofFirst;
        if (stays)
            kept.facets.push_back({std::move(pieces[id]), kind == Boolean::Difference && !ofFirst});
    }
    return kept;
}

/// The volumes are those of cones from the apex. Of a vicinity only the change is known.
void requireLikelyVolume(const Model& result, const Vec3& apex, Vec2 operands, Boolean kind, double slack,
                         bool vicinity) {
    const double least = vicinity ? -infinity : 0;
    const std::array ranges{
        Vec2(vicinity ? operands.x : std::max(operands.x, operands.y), operands.x + operands.y),
        Vec2(std::max(least, operands.x - operands.y), operands.x),
        Vec2(0, std::min(operands.x, operands.y))};
    const Vec2 range = ranges[static_cast<std::size_t>(kind)];
    const double volume = volumeOf(result, apex);
    if (volume < range.x - slack || volume > range.y + slack || (result.size() > 0 && volume <= least))
        throw Tangle("the volume of the result does not fit the operands'", controlBox(result).centre());
}

/// A face that goes on beyond the rim of a vicinity cannot be merged with another.
void mergeAcrossOperands(Model& made, const Operand& first) {
    const std::set<const TrueFace*> ofFirst = trueFacesOf(first.model);
    const std::vector<Face> before = first.beyond ? made.faces : std::vector<Face>();
    const std::size_t supports = made.supports.size();
    mergeFaces(made, [&](PatchId a, PatchId b) {
        return ofFirst.contains(made.trueFaceOf(a)) != ofFirst.contains(made.trueFaceOf(b));
    });
    if (!first.beyond || made.supports.size() == supports)
        return;
    const Topology topology(made);
    for (SideId side = 0; side < 4 * made.size(); ++side) {
        if (topology.kind(topology.edgeOf(side)) == EdgeKind::Open &&
            made.faces[patchOfSide(side)].support != before[patchOfSide(side)].support)
            throw RimReached();
    }
}

/// A box that holds all of the model that is on the kept side.
Model halfSpace(const Box& bounds, const SlicePlane& plane) {
    Model block = box();
    for (Vec3& point : block.points) {
        const double share = (point[plane.axis] + 1) / 2;
        // Off centre, so that its own seams mean nothing to a symmetrical model.
        point = bounds.centre() + bounds.diagonal() * (point + Vec3(0.07, 0.11, 0.13));
        point[plane.axis] = plane.at + 2 * bounds.diagonal() * (plane.above ? share : share - 1);
    }
    recogniseFaces(block, allPatchesOf(block));
    return block;
}

/// Converting leaves the rim and the cap of a slice only within the tolerance of the plane. This puts them in
/// it, so that a mirror image joins them and a print stands on them.
void layInPlane(Model& model, const SlicePlane& plane, double tolerance) {
    constexpr double leastCapCosine = 0.999; // five times the angle to which faces are converted
    const Topology topology(model);
    const auto isNear = [&](const Cubic& curve) {
        return std::ranges::all_of(std::array{0.0, 0.25, 0.5, 0.75, 1.0}, [&](double t) {
            return std::abs(pointAt(curve, t)[plane.axis] - plane.at) <= tolerance;
        });
    };
    std::vector<PointId> points;
    for (PatchId id = 0; id < model.size(); ++id) {
        unsigned near = 0;
        for (SideId side = 4 * id; side < 4 * id + 4; ++side) {
            if (!isNear(sideCurve(model, side)))
                continue;
            ++near;
            if (topology.kind(topology.edgeOf(side)) == EdgeKind::Open)
                std::ranges::copy(sidePoints(model, side), std::back_inserter(points));
        }
        const Landing middle = landAt(model.patch(id), Vec2(0.5));
        if (near == 4 && std::abs(middle.point[plane.axis] - plane.at) <= tolerance &&
            std::abs(middle.normal[plane.axis]) > leastCapCosine)
            std::ranges::copy(model.faces[id].points, std::back_inserter(points));
    }
    for (const PointId point : points)
        model.points[point][plane.axis] = plane.at;
    for (Support& support : model.supports)
        support.tolerance = 2 * (support.tolerance + tolerance);
    measureSupports(model, 0, 0);
}

/// The closed surfaces that the pieces of a solid make with both sides of those of a knife that are in it.
std::vector<std::vector<Facet>> shellsOfCut(const Overlay& overlay, PatchId knife) {
    std::vector<Piece> pieces = piecesOf(overlay);
    const std::vector<Whereabouts> where = whereaboutsOf(overlay, pieces, knife, {true, false});
    std::vector<Facet> facets;
    for (std::size_t id = 0; id < pieces.size(); ++id) {
        if (pieces[id].patch < knife || where[id] == Whereabouts::Inside)
            facets.push_back({pieces[id], false});
        if (pieces[id].patch >= knife && where[id] == Whereabouts::Inside)
            facets.push_back({pieces[id], true});
    }
    // For each link, the facets that run along it, and those that run against it.
    std::map<std::uint32_t, std::array<std::vector<std::uint32_t>, 2>> beside;
    for (std::uint32_t id = 0; id < facets.size(); ++id) {
        for (const std::vector<Lane>& loop : facets[id].piece.loops) {
            for (const Lane& lane : loop) {
                const Link& link = overlay.links[lane.link];
                if (overlay.strands[link.strand].track)
                    beside[link.same][(lane.reversed != link.against) != facets[id].flipped ? 1 : 0]
                        .push_back(id);
            }
        }
    }
    DisjointSets sets(facets.size());
    const auto isBlade = [&](std::size_t id) { return facets[id].piece.patch >= knife; };
    for (const auto& [link, ways] : beside) {
        const bool rim = std::ranges::any_of(ways[0], isBlade) && !std::ranges::all_of(ways[0], isBlade);
        for (const std::uint32_t a : ways[0]) {
            for (const std::uint32_t b : ways[1]) {
                if (rim ? isBlade(a) != isBlade(b) : facets[a].flipped == facets[b].flipped)
                    sets.unite(a, b);
            }
        }
    }
    std::map<std::size_t, std::vector<Facet>> shells;
    for (std::uint32_t id = 0; id < facets.size(); ++id) {
        if (facets[id].flipped && sets.find(id) == sets.find(id - 1))
            throw Error("the knife does not pass right through the part, near " +
                        placeText(samplesOf(overlay, facets[id].piece).at(0).point));
        shells[sets.find(id)].push_back(facets[id]);
    }
    std::vector<std::vector<Facet>> all;
    all.reserve(shells.size());
    for (auto& [first, shell] : shells)
        all.push_back(std::move(shell));
    return all;
}

} // namespace

Combined combineOperands(const Operand& first, const Operand& second, Boolean kind, double fillet,
                         Stage stage, CutFrom from) {
    const auto count = static_cast<PatchId>(first.model.size());
    const double size = kind == Boolean::Union        ? std::max(first.size, second.size)
                        : kind == Boolean::Difference ? first.size
                                                      : std::min(first.size, second.size);
    const double tolerance = 0.8 * relativeConversionTolerance * size;
    const Vec3 apex = controlBox(first.model).centre();
    const Vec2 volumes(volumeOf(first.model, apex), volumeOf(second.model));
    Combined result;
    withCrossing(first, second, stage.part(0, 0.4), from, [&](Overlay& overlay) {
        const auto keep = [&] {
            Kept kept = keptFacets(overlay, count, kind, true);
            result.changed = kept.changed;
            result.kept.assign(second.model.size(), false);
            for (const Facet& facet : kept.facets) {
                if (facet.piece.patch - count < result.kept.size())
                    result.kept[facet.piece.patch - count] = true;
            }
            return std::move(kept.facets);
        };
        if (fillet > 0) {
            const auto isNew = [&](const Facet& a, const Facet& b, std::uint32_t) {
                return (a.piece.patch < count) != (b.piece.patch < count);
            };
            result.model = rollBall(overlay, keep, isNew, fillet, tolerance, stage.part(0.4, 1));
            return;
        }
        result.model = rebuild(overlay, keep(), tolerance, false, stage.part(0.4, 1)).model;
        requireLikelyVolume(result.model, apex, volumes, kind, 3 * tolerance * size * size,
                            first.beyond != nullptr);
    });
    mergeAcrossOperands(result.model, first);
    return result;
}

Model combine(const Model& first, const Model& second, Boolean kind, double fillet, Stage stage,
              CutFrom from) {
    const Operand a(unitedParts(first, "the first part", Uniting::AlsoTouching, stage.part(0, 0.1)));
    const Operand b(unitedParts(second, "the second part", Uniting::AlsoTouching, stage.part(0.1, 0.2)));
    a.requireClosed("the first part");
    b.requireClosed("the second part");
    return combineOperands(a, b, kind, fillet, stage.part(0.2, 1), from).model;
}

Model slice(const Model& model, const SlicePlane& plane, Stage stage, CutFrom from) {
    const Operand part(unitedParts(model, "the part", Uniting::Overlapping));
    const Box bounds = controlBox(part.model);
    if (plane.at < bounds.min[plane.axis] || plane.at > bounds.max[plane.axis])
        return (plane.at < bounds.min[plane.axis]) == plane.above ? part.model : Model();
    Model block = halfSpace(bounds, plane);
    block.names = part.model.names;
    for (Face& face : block.faces) {
        face.name = part.model.faces[0].name;
        face.paintLike(part.model.faces[0]);
    }
    const Operand space(std::move(block));
    const double tolerance = 0.8 * relativeConversionTolerance * part.size;
    Model result;
    if (plane.cap && !part.opening) {
        result = combineOperands(part, space, Boolean::Intersection, 0, stage, from).model;
        layInPlane(result, plane, relativeConversionTolerance * part.size);
        return result;
    }
    withCrossing(part, space, stage.part(0, 0.4), from, [&](Overlay& overlay) {
        const auto count = static_cast<PatchId>(part.model.size());
        result = rebuild(overlay, keptFacets(overlay, count, Boolean::Intersection, false).facets, tolerance,
                         true, stage.part(0.4, 1))
                     .model;
    });
    layInPlane(result, plane, relativeConversionTolerance * part.size);
    if (!plane.cap || result.size() == 0)
        return result;
    const Topology topology(result);
    std::vector<SideId> sides;
    std::vector<Vec3> strays; // where open edges leave the plane
    for (SideId side = 0; side < 4 * result.size(); ++side) {
        if (topology.kind(topology.edgeOf(side)) != EdgeKind::Open)
            continue;
        const Cubic curve = sideCurve(result, side);
        const auto isOn = [&](const Vec3& point) {
            return std::abs(point[plane.axis] - plane.at) <= tolerance;
        };
        if (std::ranges::all_of(curve, isOn))
            sides.push_back(side);
        else if (isOn(curve[0]) || isOn(curve[3]))
            strays.push_back(curve[isOn(curve[0]) ? 0 : 3]);
    }
    for (const SideId side : sides) {
        for (const Vec3& end : {sideCurve(result, side)[0], sideCurve(result, side)[3]}) {
            if (std::ranges::find(strays, end) != strays.end())
                throw Error("the cut cannot be capped, since it ends at an open edge at " + placeText(end));
        }
    }
    if (!sides.empty())
        recogniseFaces(result, patchesFrom(result, closeHoles(result, sides, HoleCaps::Plain).firstPatch));
    return result;
}

Model cutApart(const Model& model, const Model& knife, Stage stage, CutFrom from) {
    const Operand part(unitedParts(model, "the part", Uniting::Overlapping));
    const Operand blade(unitedParts(knife, "the knife", Uniting::AlsoTouching));
    const auto count = static_cast<PatchId>(part.model.size());
    Model result;
    withCrossing(part, blade, stage.part(0, 0.4), from, [&](Overlay& overlay) {
        std::vector<Piece> pieces = piecesOf(overlay);
        const std::vector<bool> contacts = contactsOf(overlay, pieces, count);
        // Between two closed surfaces, the pieces can be checked as a boolean's are.
        static_cast<void>(whereaboutsOf(overlay, pieces, count, {false, !blade.opening}));
        std::erase_if(pieces, [&](const Piece& piece) { return piece.patch >= count; });
        const std::vector<std::uint32_t> groups =
            groupsOf(overlay, pieces, [&](std::uint32_t link) { return !contacts[link]; });
        std::vector<Facet> facets;
        facets.reserve(pieces.size());
        for (std::size_t id = 0; id < pieces.size(); ++id)
            facets.push_back({std::move(pieces[id]), false, groups[id]});
        result =
            rebuild(overlay, facets, 0.8 * relativeConversionTolerance * part.size, true, stage.part(0.4, 1))
                .model;
    });
    return result;
}

Model cutClosed(const Model& model, const Model& knife, Stage stage, CutFrom from) {
    const Operand part(unitedParts(model, "the part", Uniting::Overlapping));
    part.requireClosed("the part");
    const auto count = static_cast<PatchId>(part.model.size());
    const double tolerance = 0.8 * relativeConversionTolerance * part.size;
    Model result;
    withCrossing(part, Operand(knife), stage.part(0, 0.4), from, [&](Overlay& overlay) {
        result = {};
        for (const std::vector<Facet>& shell : shellsOfCut(overlay, count)) {
            std::vector<PatchId> own;
            own.reserve(shell.size());
            for (const Facet& facet : shell)
                own.push_back(facet.piece.patch);
            // One that the knife misses may be a cavity, which cannot be rebuilt by itself.
            append(result, std::ranges::max(own) < count
                               ? extracted(overlay.model, sortedUnique(std::move(own)))
                               : rebuild(overlay, shell, tolerance, false, stage.part(0.4, 1)).model);
        }
        if (std::abs(volumeOf(result) - volumeOf(part.model)) > 3 * tolerance * part.size * part.size)
            throw Tangle("the volumes of the pieces do not add up", controlBox(part.model).centre());
    });
    return result;
}

std::vector<Cubic> crossingCubics(const Model& first, const Model& second, Stage stage) {
    const Operand one(unitedParts(first, "the first part", Uniting::Overlapping));
    const Operand other(unitedParts(second, "the second part", Uniting::Overlapping));
    std::vector<Cubic> cubics;
    withCrossing(one, other, stage, CutFrom::TrueFaces, [&](Overlay& overlay) {
        std::vector<bool> meets =
            contactsOf(overlay, piecesOf(overlay), static_cast<PatchId>(one.model.size()));
        for (const std::vector<std::uint32_t>& links : overlay.inside) {
            for (const std::uint32_t link : links)
                meets[overlay.links[link].same] = true;
        }
        for (std::size_t id = 0; id < overlay.links.size(); ++id) {
            const Link& link = overlay.links[id];
            const Track* track = overlay.strands[link.strand].track.get();
            const std::size_t known = cubics.size();
            for (std::size_t k = 0; meets[id] && track != nullptr && k < track->cubics().size(); ++k) {
                const Vec2 range =
                    glm::clamp((Vec2(link.ends[0].t, link.ends[1].t) - track->parameterOf(k, 0)) /
                                   (track->parameterOf(k, 1) - track->parameterOf(k, 0)),
                               0.0, 1.0);
                if (const Cubic part = piece(track->cubics()[k], range.x, range.y);
                    polygonLength(part) > overlay.reach)
                    cubics.push_back(part);
            }
            for (std::size_t k = known; k < cubics.size(); ++k) {
                cubics[k][0] = k == known ? overlay.vertices[link.ends[0].vertex] : cubics[k - 1][3];
                cubics[k][3] = k + 1 == cubics.size() ? overlay.vertices[link.ends[1].vertex] : cubics[k][3];
            }
        }
    });
    return cubics;
}

} // namespace loftsman
