#include "core/region/convert.hpp"

#include "core/base/parallel.hpp"
#include "core/base/sorted.hpp"
#include "core/region/assembly.hpp"
#include "core/region/creases.hpp"
#include "core/region/untangle.hpp"
#include "core/surface/patch_list.hpp"
#include "core/surface/room.hpp"

#include <fmt/core.h>

#include <numeric>

namespace loftsman {
namespace {

/// A shorter edge is a point, as a share of the diagonal. Single precision could hardly tell its ends apart.
constexpr double relativeShortestEdge = 5e-7;
/// As a share of the tolerance: an edge that is farther from a surface is no side of its bicubics.
constexpr double leastLooseGap = 0.01;
/// So many stretches of one border, each shorter than the tolerance, come only from a cut that spirals.
constexpr std::ptrdiff_t spiralStretches = 32;

class Converter {
public:
    Converter(Region region, const RegionOptions& options, Stage stage)
        : region_(std::move(region)), options_(options), stage_(stage) {
        size_ = std::max(options.size, edgeBounds(region_).diagonal());
        accuracy_ = {options.tolerance > 0 ? options.tolerance : relativeConversionTolerance * size_,
                     toRadians(options.degrees), options.isCoarse};
        if (!(options.degrees >= 0.01 && options.degrees <= 20))
            throw Error(fmt::format("the angle for converting must be from 0.01 to 20 degrees, not {}",
                                    options.degrees));
        if (!(size_ <= limits::coordinate))
            throw Error(fmt::format("the faces reach beyond the limit of ±{:g}", limits::coordinate));
        if (!(accuracy_.distance >= 1e-9 * size_))
            throw Error(fmt::format("trimmed faces of this size cannot be converted within less than {:.2g}",
                                    1e-9 * size_));
    }

    RegionModel run() {
        result_.tolerance = accuracy_.distance;
        result_.faces.resize(region_.faces.size());
        const double shortest = std::min(relativeShortestEdge * size_, 0.1 * accuracy_.distance);
        closeLoops(region_, shortest);
        sheets_ = cutAlongCreases(region_, accuracy_.radians);
        const auto layAndCount = [&] {
            const bool whole = layAll();
            for (const std::unique_ptr<SheetWork>& work : works_)
                result_.cellsTried += work->cellsTried();
            return whole;
        };
        bool laid = layAndCount();
        for (int attempt = 0; laid && attempt < 2 && untangle(region_, sheets_, works_, shortest); ++attempt)
            laid = layAndCount();
        if (!laid || (options_.mayBeUnsound && reportFold()))
            return std::move(result_);

        parallelFor(works_.size(), 4, [&](std::size_t k) {
            stage_.report(1);
            works_[k]->finish();
        });
        report();
        result_.model = assembleSheets(region_, chains_, works_);
        markSeams(result_.model, works_, std::max(options_.degrees, defaultConversionDegrees));
        // Most of their memory was taken on other threads, and is as slow to give back.
        parallelFor(works_.size(), 16, [&](std::size_t k) { works_[k].reset(); });
        return std::move(result_);
    }

private:
    /// Returns false if a sheet needs too many nodes.
    bool layAll() {
        prepare();
        std::vector<std::uint32_t> waiting(works_.size());
        std::iota(waiting.begin(), waiting.end(), 0U);
        for (int round = 0; !waiting.empty(); ++round) {
            std::atomic<std::size_t> done = 0;
            parallelFor(waiting.size(), 1, [&](std::size_t k) {
                const double share = 1 - 0.9 * std::pow(0.6, round + static_cast<double>(done++) /
                                                                         static_cast<double>(waiting.size()));
                works_[waiting[k]]->stage = stage_.part(share, share);
                stage_.report(share);
                lay(waiting[k], round);
            });
            for (const std::uint32_t id : waiting) {
                const SheetWork& work = *works_[id];
                if (!work.mayBeGrid && work.nodes.size() > options_.mostNodes) {
                    result_.faces[work.sheet.face] = {
                        {}, "is too thin or intricate for patches", work.nodes[work.nodes.size() / 2].point};
                    return false;
                }
            }
            if (!looseAreFitted_ &&
                std::ranges::any_of(waiting, [&](std::uint32_t id) { return isSpiralling(*works_[id]); })) {
                looseAreFitted_ = true;
                return layAll();
            }
            waiting = grantRequests(waiting);
        }
        return true;
    }

    [[nodiscard]] bool isLoose(const SheetWork& work) const {
        return std::ranges::any_of(work.stretches, [&](const Stretch& each) {
            return each.side.gap > leastLooseGap * accuracy_.distance;
        });
    }

    /// An exact sheet passes each cut on at just the same parameter. Where its edges are only near its
    /// surface, as the true arcs round a fillet of bicubics are, a cut comes round a ring of sheets a hair
    /// from where it began, and goes round again.
    [[nodiscard]] bool isSpiralling(const SheetWork& work) const {
        return work.exact && work.mayBeGrid && isLoose(work) &&
               std::ranges::count_if(work.stretches, [&](const Stretch& each) {
                   return polygonLength(each.side.curve) < accuracy_.distance;
               }) >= spiralStretches;
    }

    [[nodiscard]] bool isRectangleOfBicubics(const Sheet& sheet) const {
        if (sheet.loops.size() > 1 || !region_.faces[sheet.face].surface->isPiecewiseBicubic())
            return false;
        Domain box = Domain::empty();
        std::vector<Vec2> places;
        for (const Trim& trim : sheet.loops.front()) {
            for (const double share : {0.0, 0.3, 0.6, 1.0})
                box.add(places.emplace_back(placeAlong(region_, trim, share)));
        }
        return std::all_of(places.begin(), places.end(), [&](Vec2 uv) {
            const Vec2 inset = glm::min(uv - box.min, box.max - uv) / box.size();
            return std::min(inset.x, inset.y) < 1e-7;
        });
    }

    void prepare() {
        users_.assign(region_.edges.size(), {});
        patches_.clear();
        std::vector<bool> ofPatch(region_.edges.size(), options_.keepCubics);
        for (const RegionFace& face : region_.faces)
            patches_.push_back(face.trims.size() <= 4 ? face.surface->asPatch() : std::nullopt);

        for (std::uint32_t id = 0; id < sheets_.size(); ++id) {
            const bool exact = !options_.keepCubics && isRectangleOfBicubics(sheets_[id]);
            for (const Loop& loop : sheets_[id].loops) {
                for (const Trim& trim : loop) {
                    users_[trim.edge].push_back(id);
                    ofPatch[trim.edge] = ofPatch[trim.edge] || exact;
                }
            }
        }
        chains_.resize(region_.edges.size());
        parallelFor(chains_.size(), 4, [&](std::size_t id) {
            stage_.report(0.05);
            const RegionEdge& edge = region_.edges[id];
            if (!users_[id].empty())
                chains_[id] = EdgeChain(edge, region_.vertices[edge.vertices[0]],
                                        region_.vertices[edge.vertices[1]], accuracy_, ofPatch[id]);
        });
        works_.resize(sheets_.size());
        parallelFor(works_.size(), 1, [&](std::size_t id) {
            works_[id] =
                std::make_unique<SheetWork>(region_, sheets_[id], chains_, accuracy_, SheetWork::Asleep());
            if (!region_.faces[sheets_[id].face].bystander || !patches_[sheets_[id].face])
                wake(static_cast<std::uint32_t>(id));
            works_[id]->shunSlivers = options_.shunSlivers;
            works_[id]->mostNodes = options_.mostNodes;
            works_[id]->mayBeUnsound = options_.mayBeUnsound;
        });
    }

    /// Returns false unless the sheet is a whole patch that is fine enough, and whose edges are uncut.
    [[nodiscard]] bool layAsOwnPatch(SheetWork& work) const {
        const std::optional<Patch>& patch = patches_[work.sheet.face];
        return patch && !(accuracy_.isCoarse && accuracy_.isCoarse(*patch)) && layAsPatch(work, *patch);
    }

    void wake(std::uint32_t id) {
        const RegionFace& face = region_.faces[sheets_[id].face];
        if (face.bystander)
            sheets_[id].domain = face.surface->domain();
        works_[id]->exact = isRectangleOfBicubics(sheets_[id]);
        works_[id]->wake(region_);
    }

    void lay(std::uint32_t id, int round) {
        SheetWork& work = *works_[id];
        if (work.isAsleep()) {
            work.trace();
            if (layAsOwnPatch(work))
                return;
            wake(id);
        }
        work.trace();
        const bool stray =
            std::any_of(work.stretches.begin(), work.stretches.end(), [&](const Stretch& stretch) {
                return !(stretch.side.gap <= 0.02 * size_) ||
                       !std::isfinite(polygonLength(stretch.side.curve) + length(stretch.side.placeAt(0.5)));
            });
        work.exact = work.exact && !(looseAreFitted_ && isLoose(work));
        if (stray || layAsOwnPatch(work))
            return;
        // Grids that pass cuts round in a ring would never settle.
        if (work.mayBeGrid && !(round < 80 && layAsGrid(work)))
            work.giveUpGrid();
        if (!work.mayBeGrid)
            layFreely(work);
    }

    /// Cuts the edges, and returns the sheets that have to be laid again.
    std::vector<std::uint32_t> grantRequests(const std::vector<std::uint32_t>& askers) {
        struct Asked {
            std::uint32_t sheet = none;
            bool matching = false;
            std::vector<double> cuts;
        };
        // Each piece goes to one sheet a round, since two would ask for places a sliver apart.
        std::map<std::uint32_t, std::map<std::size_t, Asked>> asked;
        for (const std::uint32_t sheet : askers) {
            for (const CutRequest& request : works_[sheet]->requests) {
                const std::vector<EdgePiece>& pieces = chains_[request.edge].pieces();
                const auto piece =
                    std::partition_point(pieces.begin(), pieces.end() - 1,
                                         [&](const EdgePiece& each) { return each.to() <= request.t; });
                Asked& entry = asked[request.edge][static_cast<std::size_t>(piece - pieces.begin())];
                if (entry.sheet == none || (request.matching && !entry.matching))
                    entry = {sheet, request.matching, {}};
                const double apart = (request.matching ? 0.005 : 0.15) * (piece->to() - piece->from());
                if (entry.sheet == sheet && request.t > piece->from() && request.t < piece->to() &&
                    std::none_of(entry.cuts.begin(), entry.cuts.end(),
                                 [&](double t) { return std::abs(t - request.t) < apart; }))
                    entry.cuts.push_back(request.t);
            }
        }
        std::vector<std::pair<std::uint32_t, std::vector<double>>> cuts;
        std::vector<std::uint32_t> touched;
        for (const auto& [edge, pieces] : asked) {
            std::vector<double> all;
            for (const auto& [piece, entry] : pieces)
                all.insert(all.end(), entry.cuts.begin(), entry.cuts.end());
            if (all.empty())
                continue;
            pieces_ += all.size();
            cuts.emplace_back(edge, sortedUnique(std::move(all)));
            touched.insert(touched.end(), users_[edge].begin(), users_[edge].end());
        }
        requireRoom(pieces_);
        parallelFor(cuts.size(), 1, [&](std::size_t k) { chains_[cuts[k].first].cut(cuts[k].second); });
        return sortedUnique(std::move(touched));
    }

    /// Loops that cross so far that neither is the other's hole have become sheets that cover each other.
    void reportOverlaps() {
        for (std::size_t a = 0; a < sheets_.size(); ++a) {
            for (std::size_t b = a + 1; b < sheets_.size() && sheets_[b].face == sheets_[a].face; ++b) {
                const Vec2 shared = glm::min(sheets_[a].domain.max, sheets_[b].domain.max) -
                                    glm::max(sheets_[a].domain.min, sheets_[b].domain.min);
                if (std::min(shared.x, shared.y) <= 0 || sheets_[a].turned || sheets_[b].turned)
                    continue;
                if (const std::optional<Vec2> uv = overlapOf(region_, sheets_[a], sheets_[b])) {
                    FaceOutcome& outcome = result_.faces[sheets_[a].face];
                    outcome.problem = "has a border that crosses itself";
                    outcome.place = works_[a]->chart.at(*uv).on.point;
                }
            }
        }
    }

    /// The first, if there is one.
    bool reportFold() {
        for (const std::unique_ptr<SheetWork>& work : works_) {
            const auto cell =
                std::ranges::find_if(work->cells, [](const SheetCell& each) { return each.fit.folded; });
            if (cell != work->cells.end()) {
                result_.faces[work->sheet.face] = {
                    {}, "has a patch that may be folded", position(cell->fit.patch, Vec2(0.5))};
                return true;
            }
        }
        return false;
    }

    void report() {
        std::size_t cells = 0;
        std::vector<bool> seen(region_.faces.size());
        for (const std::unique_ptr<SheetWork>& work : works_) {
            FaceOutcome& outcome = result_.faces[work->sheet.face];
            const auto complain = [&](const std::string& problem, const Vec3& place) {
                outcome.problem = problem;
                outcome.place = place;
            };
            seen[work->sheet.face] = true;
            cells += work->cells.size();
            if (work->cells.empty())
                complain("has edges that do not lie on its surface", work->nodes.front().point);
            for (const SheetCell& cell : work->cells) {
                const CellFit& fit = cell.fit;
                const bool strained = fit.radians > accuracy_.radians;
                const Vec3 middle = position(fit.patch, Vec2(0.5));
                if (work->sheet.turned && fit.width > accuracy_.distance)
                    complain("has a border that crosses itself", middle);
                else if (fit.folded)
                    complain("has a patch that may be folded", middle);
                else if (fit.distance > std::max(accuracy_.distance, outcome.fidelity.distance))
                    complain(fmt::format("is matched only within {:.2g}", fit.distance), middle);
                else if (strained && fit.excess > 1.1 && work->isWorthCutting(fit.width / 4, false) &&
                         outcome.problem.empty())
                    complain(
                        fmt::format("has normals that are off by {:.2g} degrees", toDegrees(fit.radians)),
                        middle);
                else if (outcome.problem.empty() && fit.gap > outcome.fidelity.gap)
                    outcome.place = middle;
                outcome.fidelity.add(
                    {fit.distance, strained ? 0 : toDegrees(fit.radians), fit.gap, strained ? 1U : 0U});
            }
        }
        requireRoom(cells);
        reportOverlaps();
        for (std::size_t id = 0; id < seen.size(); ++id) {
            const std::vector<Trim>& trims = region_.faces[id].trims;
            if (!seen[id] && !trims.empty())
                result_.faces[id] = {{},
                                     "has a border that encloses nothing",
                                     region_.vertices[vertexOf(region_, trims[0], false)]};
        }
    }

    Region region_;
    RegionOptions options_;
    Stage stage_;
    double size_ = 0;
    Accuracy accuracy_;
    std::vector<Sheet> sheets_;
    std::vector<std::optional<Patch>> patches_;     ///< of each face
    std::vector<std::vector<std::uint32_t>> users_; ///< the sheets at each edge
    std::vector<EdgeChain> chains_;
    std::vector<std::unique_ptr<SheetWork>> works_;
    std::size_t pieces_ = 0;
    bool looseAreFitted_ = false; ///< a cut has spiralled, so no loose sheet is taken for exact
    RegionModel result_;
};

} // namespace

RegionModel convertRegion(Region region, const RegionOptions& options, Stage stage) {
    return Converter(std::move(region), options, stage).run();
}

} // namespace loftsman
