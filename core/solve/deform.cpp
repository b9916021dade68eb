#include "core/solve/deform.hpp"

#include "core/base/sorted.hpp"
#include "core/solve/conditions.hpp"
#include "core/solve/factored_problem.hpp"
#include "core/solve/level_seams.hpp"
#include "core/solve/sweeps.hpp"
#include "core/solve/warp.hpp"

#include <utility>

namespace loftsman {
namespace {

/// No point may move more than this many times as far as was asked for.
constexpr double largestGain = 6;

bool isConverted(const Model& model, const Topology& topology, EdgeId seam) {
    return smoothLimit(model, topology, seam, {0}) > 0;
}

std::vector<PointId> pointsIn(const Motion& motion) {
    std::vector<PointId> points;
    points.reserve(motion.size());
    for (const auto& entry : motion)
        points.push_back(entry.first);
    return points;
}

/// Whether the points lie on converted patches that meet smoothly in no constant ratio.
bool isIrregular(const Shape& shape, const Request& request) {
    std::vector<PatchId> patches =
        request.pull ? std::vector{request.pull->patch} : shape.topology.patchesAt(pointsIn(request.wanted));
    std::erase_if(patches, [&](PatchId id) { return shape.model.faces[id].smoothDegrees == 0; });
    const std::vector<EdgeId> seams = seamsOf(shape.topology, patches);
    return std::any_of(seams.begin(), seams.end(), [&](EdgeId seam) {
        return isConverted(shape.model, shape.topology, seam) &&
               !keepSeam(shape.model, shape.topology, seam).constantRatio;
    });
}

} // namespace

class Deformer {
public:
    Deformer(const Shape& shape, const EditSettings& settings, const std::vector<PointId>& pinned,
             Request request, FactoredGroups* stroke = nullptr)
        : model_(shape.model), topology_(shape.topology), settings_(settings), pinned_(pinned),
          request_(std::move(request)), stroke_(stroke) {
        if (settings.symmetry != Symmetry::Off)
            mirror_.emplace(shape, static_cast<int>(settings.symmetry));
        if (request_.pull)
            addPull(*request_.pull);
        if (mirror_) {
            for (const PointId point : std::vector(request_.held))
                request_.held.push_back(mirror_->imageOf(point));
            request_.held = sortedUnique(std::move(request_.held));
        }
        settleWishes();
        const std::vector<PatchId> region = regionAround(shape, pointsIn(request_.wanted), settings.keep);
        if (stroke_ != nullptr) {
            settled_ = request_.wanted;
            dab_ = std::exchange(request_.wanted, stroke_->settle(settled_));
        }
        conditions_ = gatherConditions(shape, settings, mirror_ ? &*mirror_ : nullptr,
                                       pointsIn(request_.wanted), region);
        std::erase_if(conditions_.points, [&](PointId point) { return isPinned(point); });
        findFollowers();
    }

    /// For the same points as before.
    void wishFor(Motion wanted) {
        request_.wanted = std::move(wanted);
        settleWishes();
    }

    /// Nothing where converted patches would have to give up more than they can.
    std::optional<Motion> run() {
        if (asked_ == 0)
            return Motion();
        followed_ = withFollowers();
        std::optional<Motion> exact = solveExactly();
        if (!exact && std::any_of(conditions_.sampledSeams.begin(), conditions_.sampledSeams.end(),
                                  [&](EdgeId seam) { return isConverted(model_, topology_, seam); }))
            return std::nullopt;
        if (stroke_ != nullptr && exact)
            stroke_->learn(steadyPoints(), conditions_.exact);
        else if (stroke_ != nullptr)
            *stroke_ = {};
        Motion motion = exact ? std::move(*exact) : solveLoosely();
        if (!settled_.empty()) {
            for (const auto& [point, step] : motion)
                settled_[point] = step;
            motion = std::move(settled_);
        }

        // Beside pinned points, a pull that stayed under the cursor would throw the others far away.
        const double damping = request_.pull ? std::min(1.0, 2 * largestGain * asked_ / farthest(motion)) : 1;
        for (auto& entry : motion)
            entry.second *= damping;
        std::erase_if(motion, [&](const auto& entry) {
            return length(entry.second) <= 1e-13 * asked_ || isPinned(entry.first);
        });
        return motion;
    }

private:
    bool isPinned(PointId point) {
        return !pinned_.empty() && (containsSorted(pinned_, point) ||
                                    (mirror_ && containsSorted(pinned_, mirror_->imageOf(point))));
    }

    void settleWishes() {
        if (mirror_)
            mirror_->symmetrise(request_.wanted);
        asked_ = std::max(farthest(request_.wanted), request_.pull ? length(request_.pull->offset) : 0.0);
        for (auto& [point, step] : request_.wanted)
            step = isPinned(point) ? Vec3(0) : step;
    }

    void addPull(const Request::Pull& pull) {
        MotionRow row;
        MotionRow image;
        row.value = pull.offset;
        for (unsigned k = 0; k < 16; ++k) {
            const PointId point = model_.faces[pull.patch].points[k];
            const double weight = bernstein(pull.uv.x)[k % 4] * bernstein(pull.uv.y)[k / 4];
            if (weight == 0)
                continue;
            row.terms.push_back({point, weight});
            request_.wanted.emplace(point, 0);
            if (mirror_)
                image.terms.push_back({mirror_->imageOf(point), weight});
        }
        if (mirror_ &&
            std::abs(position(model_.patch(pull.patch), pull.uv)[mirror_->axis()]) <= mirror_->tolerance())
            row.value[mirror_->axis()] = 0;
        pulls_ = {row};
        if (!mirror_ || std::any_of(image.terms.begin(), image.terms.end(),
                                    [](const Term& term) { return term.index == none; }))
            return;
        image.value = mirror_->reflect(row.value);
        pulls_.push_back(image);
    }

    /// The wanted points that are free, and whose rows will be the same for the next dab.
    std::vector<PointId> steadyPoints() {
        std::ranges::sort(conditions_.unsteady);
        std::vector<PointId> points = pointsIn(request_.wanted);
        std::erase_if(points, [&](PointId point) {
            return isPinned(point) || containsSorted(conditions_.unsteady, point);
        });
        return points;
    }

    /// A corner takes its edge points along, and an edge point its handles, unless they are asked for
    /// themselves.
    void findFollowers() {
        for (const int rank : {1, 0}) {
            for (const PointId point : conditions_.points) {
                if (request_.pull || request_.wanted.contains(point) || rankOf(topology_, point) != rank)
                    continue;
                const SlotId slot = topology_.slotsOf(point).front();
                const auto at = [&](unsigned i, unsigned j) {
                    return model_.faces[slot / 16].points[4 * j + i];
                };
                const unsigned i = slot % 4;
                const unsigned j = slot % 16 / 4;
                const PointId corner = at(i / 2 * 3, j / 2 * 3);
                followers_.push_back({point, rank == 1 ? corner : at(i, j / 2 * 3),
                                      rank == 1 ? none : at(i / 2 * 3, j), rank == 1 ? none : corner});
            }
        }
    }

    [[nodiscard]] Motion withFollowers() const {
        Motion wanted = request_.wanted;
        const auto stepOf = [&](PointId point) {
            const Motion& among = dab_.contains(point) ? dab_ : wanted;
            const auto found = among.find(point);
            return found == among.end() ? Vec3(0) : found->second;
        };
        for (const auto& [point, first, second, less] : followers_)
            wanted.emplace(point, stepOf(first) + stepOf(second) - stepOf(less));
        return wanted;
    }

    /// Points up to that rank are free; at 3, the held ones too.
    MotionProblem problem(int freedom, double sampledWeight) {
        MotionProblem made{conditions_.exact, followed_, {}};
        for (MotionRow row : conditions_.sampled) {
            row.weight = sampledWeight;
            made.rows.push_back(std::move(row));
        }
        for (MotionRow row : pulls_) {
            if (freedom == 3)
                row.weight = 1e4;
            made.rows.push_back(std::move(row));
        }
        for (const PointId point : conditions_.points) {
            const int rank = containsSorted(request_.held, point) ? 3 : rankOf(topology_, point);
            // Points that a brush or a falloff moves share the correction evenly, whatever their rank.
            const bool even = request_.pull || (rank < 3 && request_.wanted.contains(point));
            if (even || rank <= freedom)
                made.stiffness[point] = even ? 1 : std::pow(8.0, rank);
        }
        return made;
    }

    FactoredProblem::Solution solve(int freedom, double sampledWeight) {
        const std::pair key(freedom, sampledWeight);
        if (!factored_.contains(key)) {
            const MotionProblem made = problem(freedom, sampledWeight);
            // Curvature ties the corners to each other, so that the factors of a large edit fill in.
            constexpr std::size_t mostFactored = 3000;
            if (conditions_.keepsCurvature && freedom == 2 && sampledWeight == infinity &&
                made.stiffness.size() > mostFactored) {
                if (std::optional<Motion> motion = solveBySweeps(made, 1e-9 * asked_))
                    return {std::move(*motion)};
            }
            factored_.emplace(key, made);
        }
        return factored_.at(key).solve(followed_);
    }

    /// By how many degrees the worst of the sampled seams has opened; with `regularOnly`, of those between
    /// corners where at most four patches meet in a grid.
    [[nodiscard]] double opening(const Motion& motion, bool regularOnly) const {
        std::vector<PatchId> patches;
        for (const EdgeId seam : conditions_.sampledSeams) {
            for (const SideId side : topology_.sidesOf(seam))
                patches.push_back(patchOfSide(side));
        }
        const Excerpt moved(model_, std::move(patches), motion);
        double most = 0;
        for (const EdgeId seam : conditions_.sampledSeams) {
            const std::array<PointId, 4> ends = sidePoints(model_, topology_.sidesOf(seam).front());
            const auto regular = [&](PointId point) {
                return topology_.slotsOf(point).size() == 2 || topology_.slotsOf(point).size() == 4;
            };
            if (regularOnly && !(regular(ends[0]) && regular(ends[3])))
                continue;
            most = std::max(most, seamDegrees(moved.model, moved.topology, moved.edge(topology_, seam)) -
                                      std::max(0.003, seamDegrees(model_, topology_, seam)));
        }
        return most;
    }

    std::optional<Motion> solveExactly() {
        // A falloff can hardly ever stay C² unless the corners around it give way.
        const bool wide =
            request_.pull || (conditions_.keepsCurvature && request_.wanted.size() > request_.held.size());
        for (int freedom = wide ? 2 : 0; freedom <= 2; ++freedom) {
            FactoredProblem::Solution found = solve(freedom, infinity);
            const bool tame = farthest(found.motion) <= largestGain * asked_;
            if (found.residual <= 1e-9 * asked_ &&
                (conditions_.sampled.empty() ? tame || request_.pull
                                             : tame && opening(found.motion, false) <= 0))
                return std::move(found.motion);
        }
        return std::nullopt;
    }

    Motion solveLoosely() {
        constexpr double slack = 0.002;
        constexpr double loose = 10;
        const bool mayLevel =
            (settings_.keep == Keep::G1 || settings_.keep == Keep::G2) && !conditions_.sampled.empty();
        for (const int freedom : {2, 3}) {
            if (!mayLevel)
                break;
            // G1 does not need the blend along a seam to stay what it was: hold it loosely, and close the
            // angles.
            FactoredProblem::Solution found = solve(freedom, loose);
            if (found.residual > 1e-9 * asked_)
                continue;
            MotionProblem made = problem(freedom, loose);
            made.wanted = std::move(found.motion);
            std::erase_if(made.rows, [](const MotionRow& row) { return row.weight == loose; });
            Motion motion = levelSeams(
                model_, topology_,
                std::vector(conditions_.sampledSeams.begin(), conditions_.sampledSeams.end()), made);
            if (opening(motion, true) <= slack)
                return motion;
        }
        return solve(3, infinity).motion;
    }

    const Model& model_;
    const Topology& topology_;
    const EditSettings& settings_;
    const std::vector<PointId>& pinned_;
    Request request_;
    FactoredGroups* stroke_;
    Motion dab_;     ///< all of a dab's wishes, of which the request keeps those that are left to solve
    Motion settled_; ///< the same, with the others solved
    std::optional<MirrorMap> mirror_;
    double asked_ = 0;
    Conditions conditions_; ///< without the pinned points
    Motion followed_;       ///< the request with the points that go along with it
    /// A point, and three whose steps give its own: the first and the second, less the third.
    std::vector<std::array<PointId, 4>> followers_;
    std::map<std::pair<int, double>, FactoredProblem> factored_;
    std::vector<MotionRow> pulls_;
};

struct DragMemory::Solver {
    std::vector<PointId> wanted;
    std::vector<PointId> held;
    std::optional<Deformer> deformer; ///< nothing where only bending space will do
};

Motion deform(const Shape& shape, const EditSettings& settings, const std::vector<PointId>& pinned,
              const Request& request, DragMemory& memory) {
    std::vector<PointId> wanted = pointsIn(request.wanted);
    std::shared_ptr<DragMemory::Solver> solver = std::exchange(memory.solver, nullptr);
    if (!solver || request.pull || solver->wanted != wanted || solver->held != request.held) {
        solver = std::make_shared<DragMemory::Solver>();
        solver->wanted = std::move(wanted);
        solver->held = request.held;
        // A selection, such as a whole face, can often move exactly. A pull or a brush hardly ever can.
        constexpr std::size_t mostTried = 3000;
        if (settings.keep == Keep::None || (!request.held.empty() && request.wanted.size() <= mostTried) ||
            !isIrregular(shape, request))
            solver->deformer.emplace(shape, settings, pinned, request);
    } else if (solver->deformer) {
        solver->deformer->wishFor(request.wanted);
    }
    std::optional<Motion> motion = solver->deformer ? solver->deformer->run() : std::nullopt;
    if (!request.pull)
        memory.solver = std::move(solver);
    return motion ? std::move(*motion) : warp(shape, settings, pinned, request);
}

Motion deform(const Shape& shape, const EditSettings& settings, const std::vector<PointId>& pinned,
              const Request& request) {
    DragMemory memory;
    return deform(shape, settings, pinned, request, memory);
}

Motion deformInStroke(const Shape& shape, const EditSettings& settings, const std::vector<PointId>& pinned,
                      Motion wanted, FactoredGroups& stroke) {
    const Request request{std::move(wanted)};
    if (settings.keep == Keep::None || !isIrregular(shape, request)) {
        if (std::optional<Motion> motion = Deformer(shape, settings, pinned, request, &stroke).run())
            return std::move(*motion);
    }
    stroke = {};
    return warp(shape, settings, pinned, request);
}

} // namespace loftsman
