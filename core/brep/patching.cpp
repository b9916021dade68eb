#include "core/brep/patching.hpp"

#include "core/analysis/seam.hpp"
#include "core/base/sorted.hpp"
#include "core/brep/unwrapping.hpp"
#include "core/region/convert.hpp"
#include "core/region/geometry.hpp"
#include "core/solid/rebuild.hpp"
#include "core/solid/shells.hpp"
#include "core/surface/contact.hpp"
#include "core/surface/patch_list.hpp"

#include <map>
#include <set>
#include <unordered_map>

namespace loftsman {
namespace {

/// Of the conversion's tolerance. The rest is left for edges that stay as they were.
constexpr double refitShare = 0.8;

constexpr std::size_t mostFaceNodes = 1200;
constexpr std::size_t cellEffort = 60;

class Patcher {
public:
    explicit Patcher(const Brep& brep)
        : brep_(brep), model_(*brep.model), topology_(model_), edgesOf_(brep.edgesByFace()),
          rings_(model_.size(), none), tolerance_(refitShare * relativeConversionTolerance * brep.size) {
        for (std::uint32_t face = 0; face < brep.faces.size(); ++face) {
            for (const PatchId id : brep.faces[face].patches) {
                if (!stays(face))
                    rings_[id] = 0;
            }
        }
    }

    Patched run(Stage stage) {
        for (std::uint32_t rings = 3;; rings *= 3) {
            widenTo(rings);
            makeRegion();
            const RegionModel converted = convertRegion(std::move(region_),
                                                        {.tolerance = tolerance_,
                                                         .size = std::min(brep_.size, 1e6 * brep_.precision),
                                                         .keepCubics = true,
                                                         .shunSlivers = true,
                                                         .mostNodes = mostFaceNodes + 8 * brep_.edges.size(),
                                                         .mayBeUnsound = true},
                                                        stage);
            brep_.spend(cellEffort * converted.cellsTried);
            for (const FaceOutcome& outcome : converted.faces) {
                if (!outcome.problem.empty())
                    throw Misfit("a face " + outcome.problem, outcome.place);
            }
            if (std::optional<Patched> result = assemble(converted, rings))
                return std::move(*result);
        }
    }

private:
    [[nodiscard]] bool stays(std::uint32_t face) const {
        return face != none && !brep_.faces[face].changed && !brep_.faces[face].gone;
    }

    void widenTo(std::uint32_t rings) {
        for (; widest_ < rings; ++widest_) {
            std::vector<PointId> corners;
            for (PatchId id = 0; id < model_.size(); ++id) {
                for (const unsigned slot : {0, 3, 12, 15}) {
                    if (rings_[id] == widest_)
                        corners.push_back(model_.faces[id].points[slot]);
                }
            }
            for (const PatchId id : topology_.patchesAt(corners))
                rings_[id] = std::min(rings_[id], widest_ + 1);
        }
    }

    std::uint32_t vertexAtCorner(PointId corner) {
        const auto [found, fresh] = ofCorner_.try_emplace(corner);
        return found->second = fresh ? region_.addVertex(model_.points[corner]) : found->second;
    }

    /// A trim along a side of a patch, from its start to its end.
    Trim trimAlong(SideId side) {
        const EdgeId seam = topology_.edgeOf(side);
        const auto [found, fresh] = ofSeam_.try_emplace(seam, region_.edges.size());
        if (fresh) {
            const std::span<const SideId> sides = topology_.sidesOf(seam);
            const std::array<PointId, 4> ids = sidePoints(model_, sides[0]);
            const bool firm = std::ranges::none_of(sides, [&](SideId each) {
                return rings_[patchOfSide(each)] > 0 && isTooDeepToBeFirm(model_.patch(patchOfSide(each)));
            });
            const double smooth = sides.size() < 2 ? 0
                                  : isMarkedCrease(model_, topology_, seam)
                                      ? -1
                                      : smoothLimit(model_, topology_, seam, {});
            region_.edges.push_back({cubicPath(sideCurve(model_, sides[0])),
                                     0,
                                     1,
                                     {vertexAtCorner(ids[0]), vertexAtCorner(ids[3])},
                                     firm,
                                     smooth});
        }
        return {found->second, topology_.runsAgainstEdge(side)};
    }

    void addPatch(PatchId id) {
        RegionFace face{patchSurface(model_.patch(id))};
        for (unsigned side = 0; side < 4; ++side) {
            if (topology_.kind(topology_.edgeOf(4 * id + side)) == EdgeKind::Collapsed)
                continue;
            const Trim along = trimAlong(4 * id + side);
            face.trims.push_back({along.edge, along.reversed == runsAnticlockwise(side),
                                  [side, against = along.reversed](double t) {
                                      return sideParameter(side, against ? 1 - t : t);
                                  }});
        }
        region_.faces.push_back(std::move(face));
    }

    /// The trims of each edge, in its direction.
    std::vector<std::vector<Trim>> addEdges() {
        std::vector<std::uint32_t> vertices(brep_.vertices.size(), none);
        for (const BrepEdge& edge : brep_.edges) {
            for (const std::uint32_t vertex : edge.vertices) {
                if (stays(edge.faces[0]) || stays(edge.faces[1]))
                    vertices[vertex] = vertexAtCorner(brep_.vertices[vertex].corner);
            }
        }
        std::vector<std::vector<Trim>> trims(brep_.edges.size());
        for (std::size_t id = 0; id < brep_.edges.size(); ++id) {
            const BrepEdge& edge = brep_.edges[id];
            if (std::ranges::all_of(edge.faces,
                                    [&](std::uint32_t face) { return face == none || stays(face); }))
                continue;
            if (stays(edge.faces[0]) || stays(edge.faces[1])) {
                for (const DirectedSide& side : edge.sides) {
                    Trim& trim = trims[id].emplace_back(trimAlong(side.side));
                    trim.reversed = trim.reversed != side.reversed;
                }
                continue;
            }
            for (const std::uint32_t vertex : edge.vertices) {
                if (vertices[vertex] == none)
                    vertices[vertex] = region_.addVertex(brep_.vertices[vertex].point);
            }
            trims[id].push_back({static_cast<std::uint32_t>(region_.edges.size())});
            region_.edges.push_back({edge.path.path(),
                                     edge.path.from(),
                                     edge.path.to(),
                                     {vertices[edge.vertices[0]], vertices[edge.vertices[1]]},
                                     false,
                                     edge.smoothDegrees});
        }
        return trims;
    }

    /// The surface as it was, unless the face has grown beyond it.
    [[nodiscard]] std::shared_ptr<const TrueSurface> carrierOf(std::uint32_t face) const {
        const std::shared_ptr<const TrueSurface>& own = brep_.faces[face].surface;
        for (const std::uint32_t id : edgesOf_[face]) {
            const BrepEdge& edge = brep_.edges[id];
            std::optional<Vec2> guess;
            for (int k = 0; k <= 8 && edge.sides.empty() && own->as<Analytic>() == nullptr; ++k) {
                const Vec3 point = edge.path.atShare(k / 8.0).point;
                const Foot foot = own->nearest(point, brep_.reach(), guess);
                guess = foot.uv;
                if (length(cross(point - foot.on.point, foot.normal)) > brep_.reach() &&
                    distance(point, brep_.footOn(face, point, guess).on.point) <
                        distance(point, foot.on.point) / 2)
                    return brep_.surfaceOf(face);
            }
        }
        return own;
    }

    void makeRegion() {
        region_ = {};
        ofCorner_.clear();
        ofSeam_.clear();
        carriers_.assign(brep_.faces.size(), nullptr);
        const std::vector<std::vector<Trim>> trims = addEdges();
        std::vector<std::uint32_t> changed;
        // In the order in which assemble() takes them.
        for (std::uint32_t id = 0; id < brep_.faces.size(); ++id) {
            const BrepFace& face = brep_.faces[id];
            for (const PatchId patch : face.patches) {
                if (stays(id) && rings_[patch] != none)
                    addPatch(patch);
            }
            if (stays(id) || face.gone)
                continue;
            changed.insert(changed.end(), {id, static_cast<std::uint32_t>(region_.faces.size())});
            RegionFace& made = region_.faces.emplace_back(RegionFace{.reversed = face.reversed});
            for (const std::uint32_t edge : edgesOf_[id]) {
                for (const Trim& trim : trims[edge]) {
                    for (const bool right : {false, true}) {
                        if (brep_.edges[edge].faces[right ? 1 : 0] == id)
                            made.trims.push_back({trim.edge, (trim.reversed != right) != face.reversed});
                    }
                }
            }
        }
        for (std::size_t k = 0; k < changed.size(); k += 2) {
            carriers_[changed[k]] = carrierOf(changed[k]);
            unwrapFace(region_, changed[k + 1], carriers_[changed[k]], brep_.reach(),
                       brep_.faces[changed[k]].patches.empty());
        }
    }

    /// A face forgets the loops that a file gave it, and those of its edges that it has lost or outgrown.
    [[nodiscard]] std::map<const TrueFace*, std::shared_ptr<const TrueFace>> renewedIdentities() const {
        std::set<const TrueEdge*> left;
        for (const BrepEdge& edge : brep_.edges)
            left.insert(edge.given.get());
        std::map<const TrueFace*, std::shared_ptr<const TrueFace>> renewed;
        for (const BrepFace& face : brep_.faces) {
            if (!face.changed || !face.identity || face.identity->edges.empty())
                continue;
            TrueFace copy = *face.identity;
            copy.loops.clear();
            std::erase_if(copy.edges, [&](const auto& edge) { return !left.contains(edge.get()); });
            renewed.try_emplace(face.identity.get(), std::make_shared<const TrueFace>(std::move(copy)));
        }
        return renewed;
    }

    [[nodiscard]] bool isPatchOf(PatchId id, const Patch& patch) const {
        const Box box = boxAround(patch);
        return std::ranges::equal(model_.patch(id), patch, [&](const Vec3& a, const Vec3& b) {
            return distance(a, b) <= 1e-7 * box.diagonal() + 64 * box.roundingError();
        });
    }

    /// Nothing if a cut has reached the outermost ring.
    std::optional<Patched> assemble(const RegionModel& made, std::uint32_t outermost) {
        const Model& converted = made.model;
        Patched result{{model_.points, {}, model_.names, model_.supports}};
        Model& model = result.model;
        std::vector<PointId> numbers(converted.points.size(), none);
        std::vector<PatchId> copied;
        std::uint32_t freeSource = nextSource(model_);
        std::size_t next = 0;
        std::uint32_t source = 0;
        // The patches of the next face of the region.
        const auto takeNext = [&] {
            const std::size_t first = next;
            while (next < converted.size() && converted.faces[next].source == source)
                ++next;
            ++source;
            return std::span(converted.faces).subspan(first, next - first);
        };
        const auto addAll = [&](std::span<const Face> faces, Face look, const Support& support) {
            look.support = support.face || support.surface ? model.addSupport(support) : none;
            look.source = look.source == none && faces.size() > 1 ? freeSource++ : look.source;
            for (const Face& face : faces) {
                look.points = face.points;
                look.creases = face.creases;
                look.smoothDegrees = face.smoothDegrees;
                copied.push_back(static_cast<PatchId>(model.size()));
                model.faces.push_back(look);
            }
        };
        for (std::uint32_t id = 0; id < brep_.faces.size(); ++id) {
            const BrepFace& face = brep_.faces[id];
            for (const PatchId patch : stays(id) ? std::span(face.patches) : std::span<const PatchId>()) {
                const std::span<const Face> pieces =
                    rings_[patch] != none ? takeNext() : std::span<const Face>();
                if (rings_[patch] == none ||
                    (pieces.size() == 1 && isPatchOf(patch, converted.patch(next - 1)))) {
                    for (unsigned k = 0; k < 16 * pieces.size(); ++k)
                        numbers[pieces[0].points[k]] = model_.faces[patch].points[k];
                    model.faces.push_back(model_.faces[patch]);
                } else if (rings_[patch] == outermost) {
                    return std::nullopt;
                } else {
                    Support support =
                        model_.supportOf(patch) != nullptr ? *model_.supportOf(patch) : Support();
                    support.tolerance = reachOf(model_, patch) + 2 * tolerance_;
                    addAll(pieces, model_.faces[patch], support);
                }
            }
            if (!stays(id) && !face.gone) {
                const double gap = made.faces[source].fidelity.gap;
                addAll(takeNext(), face.look,
                       {face.identity ? face.identity : std::make_shared<const TrueFace>(), carriers_[id],
                        nullptr, 2 * (tolerance_ + gap)});
            }
            result.faceOf.resize(model.size(), id);
            result.fresh.resize(model.size(), !stays(id));
        }
        for (const PatchId id : copied) {
            for (PointId& point : model.faces[id].points)
                point = numbers[point] =
                    numbers[point] != none ? numbers[point] : model.addPoint(converted.points[point]);
        }
        const auto renewed = renewedIdentities();
        for (Support& support : model.supports) {
            if (const auto found = renewed.find(support.face.get()); found != renewed.end())
                support.face = found->second;
        }
        measureSupports(model, model_.supports.size(), 0);
        dropUnusedSupports(model);
        joinUp(model, copied);
        return result;
    }

    /// A seam is smooth only as far as both its patches allow.
    void joinUp(Model& model, const std::vector<PatchId>& made) const {
        const Topology topology(model);
        const bool mayBeOpen = std::ranges::any_of(
            brep_.edges, [](const BrepEdge& edge) { return std::ranges::count(edge.faces, none) > 0; });
        for (SideId side = 0; side < 4 * model.size(); ++side) {
            const EdgeKind kind = topology.kind(topology.edgeOf(side));
            if (kind == EdgeKind::Branching || (kind == EdgeKind::Open && !mayBeOpen) ||
                (kind == EdgeKind::Seam && !topology.orientedAlike(topology.edgeOf(side))))
                throw Misfit("the surface does not close", pointAt(sideCurve(model, side), 0.5));
            if (kind == EdgeKind::Seam && containsSorted(made, patchOfSide(side)) &&
                !containsSorted(made, patchOfSide(topology.across(side)))) {
                float& allowed = model.faces[patchOfSide(topology.across(side))].smoothDegrees;
                allowed = std::max(allowed, model.faces[patchOfSide(side)].smoothDegrees);
            }
        }
    }

    const Brep& brep_;
    const Model& model_;
    Topology topology_;
    std::vector<std::vector<std::uint32_t>> edgesOf_;
    /// For each patch, its distance from those that are replaced; `none` outside the region.
    std::vector<std::uint32_t> rings_;
    std::uint32_t widest_ = 0;
    double tolerance_;
    Region region_;
    std::unordered_map<PointId, std::uint32_t> ofCorner_;
    std::unordered_map<EdgeId, std::uint32_t> ofSeam_;
    std::vector<std::shared_ptr<const TrueSurface>> carriers_;
};

} // namespace

Patched patchesOf(const Brep& brep, Stage stage) {
    return Patcher(brep).run(stage);
}

Model finished(Patched result) {
    mergeFaces(result.model, [&](PatchId a, PatchId b) { return result.fresh[a] || result.fresh[b]; });
    dropSwallowedShells(result.model, result.fresh);
    dropUnusedSupports(result.model);
    return std::move(result.model);
}

std::vector<Intersection> newCrossingsOf(const Brep& brep, const Patched& result, Stage stage) {
    std::vector<Intersection> found =
        findIntersections(result.model, Topology(result.model), stage,
                          [&](PatchId a, PatchId b) { return result.fresh[a] || result.fresh[b]; });
    std::map<std::array<std::uint32_t, 2>, bool> didBefore;
    const Topology topology = found.empty() ? Topology() : Topology(*brep.model);
    std::erase_if(found, [&](const Intersection& crossing) {
        const std::array faces{result.faceOf[crossing.patches[0]], result.faceOf[crossing.patches[1]]};
        const std::vector<PatchId>& first = brep.faces[faces[0]].patches;
        const std::vector<PatchId>& second = brep.faces[faces[1]].patches;
        const auto [known, fresh] = didBefore.try_emplace(faces);
        if (fresh && !first.empty() && !second.empty())
            known->second = !findIntersections(*brep.model, topology, {}, [&](PatchId a, PatchId b) {
                                 return (containsSorted(first, a) && containsSorted(second, b)) ||
                                        (containsSorted(first, b) && containsSorted(second, a));
                             }).empty();
        return known->second;
    });
    return found;
}

} // namespace loftsman
