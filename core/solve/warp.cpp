#include "core/solve/warp.hpp"

#include "core/base/sorted.hpp"
#include "core/solve/level_seams.hpp"
#include "core/solve/stencil.hpp"
#include "core/surface/differential.hpp"
#include "core/surface/fold.hpp"

#include <unordered_map>

namespace loftsman {
namespace {

/// How a control point follows Wendland's C⁴ bump, (1 − r)⁶ (35r² + 18r + 3) / 3.
double responseOf(const Stencil& stencil, const Vec3& centre, double radius) {
    const auto& [corner, arm, a, b] = stencil;
    const Vec3 x = (corner - centre) / radius;
    if (lengthSquared(x) >= 1)
        return 0;
    const double r = length(x);
    const double rest = 1 - r;
    const double fourth = rest * rest * rest * rest;
    return fourth * (rest * rest * (35 * r * r + 18 * r + 3) / 3 -
                     56 / 3.0 * rest * (5 * r + 1) * (dot(x, arm) + dot(a, b) / radius) / radius +
                     560 * dot(x, a) * dot(x, b) / (radius * radius));
}

/// A blend of control points that should move by an offset.
struct Goal {
    std::vector<std::pair<Stencil, double>> blend;
    Vec3 place;
    Vec3 offset;
    double weight;
};

/// Up to that many, each as far as can be from those before it.
std::vector<std::size_t> spreadOut(const std::vector<Goal>& goals, std::size_t most, double apart) {
    std::vector<std::size_t> chosen;
    std::vector<double> away(goals.size(), infinity);
    for (std::size_t next = 0; chosen.size() < most && away[next] > apart;) {
        chosen.push_back(next);
        for (std::size_t k = 0; k < goals.size(); ++k)
            away[k] = std::min(away[k], distance(goals[k].place, goals[next].place));
        next = static_cast<std::size_t>(std::max_element(away.begin(), away.end()) - away.begin());
    }
    return chosen;
}

class Warper {
public:
    Warper(const Shape& shape, const EditSettings& settings, const std::vector<PointId>& pinned,
           const Request& request)
        : shape_(shape), settings_(settings), pinned_(pinned), request_(request) {
        if (request.pull)
            addPull(*request.pull);
        std::vector<PointId> points;
        for (const auto& [point, offset] : request.pull ? Motion() : request.wanted) {
            points.push_back(point);
            if (!containsSorted(pinned, point))
                goals_.push_back({{{stencilOf(shape, point), 1}},
                                  shape.model.points[point],
                                  offset,
                                  containsSorted(request.held, point) ? 1e7 : 30});
        }
        std::vector<double> sizes;
        for (const PatchId id :
             request.pull ? std::vector{request.pull->patch} : shape.topology.patchesAt(points)) {
            parts_.push_back(shape.topology.partOf(id));
            sizes.push_back(boxAround(shape.model.patch(id)).diagonal());
        }
        parts_ = sortedUnique(std::move(parts_));
        Box box;
        for (const Goal& goal : goals_) {
            box.add(goal.place);
            asked_ = std::max(asked_, length(goal.offset));
        }
        std::sort(sizes.begin(), sizes.end());
        least_ = std::max({1.5 * sizes[sizes.size() / 2], 0.4 * box.diagonal(), 4 * asked_});
        thin(300);
        for (const PointId point : pinned) {
            if (!shape.topology.slotsOf(point).empty() &&
                isMoving(shape.topology.slotsOf(point).front() / 16))
                goals_.push_back({{{stencilOf(shape, point), 1}}, shape.model.points[point], Vec3(0), 1e7});
        }
        thin(400);
        if (settings.symmetry != Symmetry::Off)
            mirrorGoals(static_cast<int>(settings.symmetry));
    }

    Motion run() {
        if (asked_ == 0)
            return {};
        constexpr double widening = 1.5;
        const double most = std::max(least_, 3 * shape_.tree.bounds().diagonal());
        for (double radius = least_; radius <= most * widening; radius *= widening) {
            Bend made = bend(radius);
            if (level(made))
                return motionOf(made, 1);
        }
        const Bend best = bend(std::max(least_, most / 3));
        double share = 0.7;
        while (share > 1e-3 && !failing(best, share).empty())
            share *= 0.7;
        return share > 1e-3 ? motionOf(best, share) : Motion();
    }

private:
    struct Bend {
        std::vector<PatchId> patches;
        std::unordered_map<PointId, Vec3> offsets;
    };

    void addPull(const Request::Pull& pull) {
        Goal goal{{}, position(shape_.model.patch(pull.patch), pull.uv), pull.offset, infinity};
        for (unsigned k = 0; k < 16; ++k) {
            const PointId point = shape_.model.faces[pull.patch].points[k];
            if (!containsSorted(pinned_, point))
                goal.blend.emplace_back(stencilOf(shape_, point),
                                        bernstein(pull.uv.x)[k % 4] * bernstein(pull.uv.y)[k / 4]);
        }
        goals_.push_back(std::move(goal));
    }

    void thin(std::size_t most) {
        if (goals_.size() <= most)
            return;
        std::vector<Goal> kept;
        for (const std::size_t k : spreadOut(goals_, most, 0))
            kept.push_back(goals_[k]);
        goals_ = std::move(kept);
    }

    void mirrorGoals(int axis) {
        Vec3 signs(1);
        signs[axis] = -1;
        for (Goal goal : std::vector(goals_)) {
            for (auto& term : goal.blend)
                term.first = term.first.reflected(signs);
            goals_.push_back({goal.blend, signs * goal.place, signs * goal.offset, goal.weight});
            // The image may be on another part.
            shape_.tree.search(
                [&](const Box& box) { return box.distanceTo(goals_.back().place) <= 1e-3 * least_; },
                [&](PatchId id) { parts_.push_back(shape_.topology.partOf(id)); });
        }
        parts_ = sortedUnique(std::move(parts_));
    }

    [[nodiscard]] bool isMoving(PatchId id) const {
        return containsSorted(parts_, shape_.topology.partOf(id));
    }

    [[nodiscard]] Bend bend(double radius) const {
        std::vector<Vec3> centres;
        for (const std::size_t k : spreadOut(goals_, 60, 0.03 * radius))
            centres.push_back(goals_[k].place);
        if (settings_.symmetry != Symmetry::Off) {
            for (Vec3 centre : std::vector(centres)) {
                centre[static_cast<int>(settings_.symmetry)] *= -1;
                centres.push_back(centre);
            }
        }
        std::vector<Equation> equations;
        for (std::uint32_t k = 0; k < centres.size(); ++k)
            equations.push_back({{{k, 1}}, Vec3(0), 1});
        for (const Goal& goal : goals_) {
            Equation& equation = equations.emplace_back(Equation{{}, goal.offset, goal.weight});
            for (std::uint32_t k = 0; k < centres.size(); ++k) {
                double sum = 0;
                for (const auto& [stencil, share] : goal.blend)
                    sum += share * responseOf(stencil, centres[k], radius);
                if (sum != 0)
                    equation.terms.push_back({k, sum});
            }
        }
        const std::vector<Vec3> weights = leastSquares(centres.size(), equations);
        Bend made;
        shape_.tree.search(
            [&](const Box& box) {
                return std::any_of(centres.begin(), centres.end(),
                                   [&](const Vec3& centre) { return box.distanceTo(centre) < radius; });
            },
            [&](PatchId id) {
                if (isMoving(id))
                    made.patches.push_back(id);
            });
        for (const PatchId id : made.patches) {
            for (const PointId point : shape_.model.faces[id].points) {
                const auto [entry, fresh] = made.offsets.try_emplace(point, 0);
                if (!fresh || containsSorted(pinned_, point))
                    continue;
                const Stencil stencil = stencilOf(shape_, point);
                for (std::size_t k = 0; k < centres.size(); ++k)
                    entry->second += responseOf(stencil, centres[k], radius) * weights[k];
                if (containsSorted(request_.held, point) && request_.wanted.contains(point))
                    entry->second = request_.wanted.at(point);
            }
        }
        return made;
    }

    [[nodiscard]] Patch bent(const Bend& bend, double share, PatchId id) const {
        Patch patch = shape_.model.patch(id);
        for (unsigned k = 0; k < 16; ++k) {
            if (const auto found = bend.offsets.find(shape_.model.faces[id].points[k]);
                found != bend.offsets.end())
                patch[k] += share * found->second;
        }
        return patch;
    }

    /// The angle that the seam may have afterwards; infinite if it is not smooth now.
    double allowedAt(EdgeId seam) {
        const auto [found, fresh] = allowed_.try_emplace(seam, infinity);
        if (fresh && !isMarkedCrease(shape_.model, shape_.topology, seam)) {
            const double limit = smoothLimit(shape_.model, shape_.topology, seam, settings_.smooth);
            const double now = seamDegrees(shape_.model, shape_.topology, seam);
            // Half of what is left, so that the next edit has room too.
            found->second = now <= limit ? now + std::min(0.75, (limit - now) / 2) : infinity;
        }
        return found->second;
    }

    /// Closes what the bend opens, by moving the points around those seams. Returns whether all holds then.
    bool level(Bend& bend) {
        constexpr std::size_t mostLevelled = 150;
        const Topology& topology = shape_.topology;
        std::vector<PatchId> region;
        std::size_t left = none;
        for (int attempt = 0;; ++attempt) {
            const std::vector<PatchId> bad = failing(bend, 1);
            region.insert(region.end(), bad.begin(), bad.end());
            region = sortedUnique(std::move(region));
            if (bad.empty() || attempt == 3 || bad.size() >= left || region.size() > mostLevelled)
                return bad.empty();
            left = bad.size();
            MotionProblem problem;
            problem.wanted.insert(bend.offsets.begin(), bend.offsets.end());
            std::vector<PointId> loose;
            for (const PatchId id : region) {
                for (const PointId point : shape_.model.faces[id].points) {
                    if ((attempt > 0 || rankOf(topology, point) < 2) && !containsSorted(pinned_, point) &&
                        !containsSorted(request_.held, point)) {
                        problem.stiffness[point] = 1;
                        loose.push_back(point);
                    }
                }
            }
            if (request_.pull) {
                MotionRow& row = problem.rows.emplace_back();
                const Vec2 uv = request_.pull->uv;
                for (unsigned k = 0; k < 16; ++k)
                    row.terms.push_back({shape_.model.faces[request_.pull->patch].points[k],
                                         bernstein(uv.x)[k % 4] * bernstein(uv.y)[k / 4]});
            }
            const std::vector<PatchId> touched = topology.patchesAt(loose);
            std::vector<EdgeId> seams = seamsOf(topology, touched);
            std::erase_if(seams, [&](EdgeId seam) { return allowedAt(seam) == infinity; });
            for (const auto& [point, offset] :
                 levelSeams(shape_.model, topology, seams, problem, {}, 4 + 4 * attempt))
                bend.offsets[point] = offset;
            bend.patches.insert(bend.patches.end(), touched.begin(), touched.end());
            bend.patches = sortedUnique(std::move(bend.patches));
        }
    }

    /// The patches that fold, fly off, or open a smooth seam too far.
    std::vector<PatchId> failing(const Bend& bend, double share) {
        const Topology& topology = shape_.topology;
        const auto fails = [&](PatchId id) {
            const Patch before = shape_.model.patch(id);
            const Patch patch = bent(bend, share, id);
            const auto isSound = [](const Patch& of) {
                return isProvedUnfolded(subPatch(of, Vec2(0.01), Vec2(0.99)), areaVector(of, Vec2(0.5)));
            };
            for (unsigned k = 0; k < 16; ++k) {
                if (distance(patch[k], before[k]) > 6 * asked_)
                    return true;
            }
            if (patch == before)
                return false;
            for (SideId side = 4 * id; side < 4 * id + 4; ++side) {
                const SideId other = topology.across(side);
                if (other == none || allowedAt(topology.edgeOf(side)) == infinity)
                    continue;
                const Patch beyond = bent(bend, share, patchOfSide(other));
                const bool first = side == topology.sidesOf(topology.edgeOf(side)).front();
                if (seamDegrees(shape_.model, topology, topology.edgeOf(side),
                                {first ? patch : beyond, first ? beyond : patch}) >
                    allowedAt(topology.edgeOf(side)))
                    return true;
            }
            // A sliver that is thinner than the conversion's tolerance has no side to speak of.
            const bool thin = length(areaVector(before, Vec2(0.5))) <
                              1e-4 * shape_.tree.bounds().diagonal() * boxAround(before).diagonal();
            return !thin && !isSound(patch) && isSound(before);
        };
        std::vector<PatchId> found;
        std::copy_if(bend.patches.begin(), bend.patches.end(), std::back_inserter(found), fails);
        return found;
    }

    static Motion motionOf(const Bend& bend, double share) {
        Motion motion;
        for (const auto& [point, offset] : bend.offsets) {
            if (offset != Vec3(0))
                motion[point] = share * offset;
        }
        return motion;
    }

    const Shape& shape_;
    const EditSettings& settings_;
    const std::vector<PointId>& pinned_;
    const Request& request_;
    std::vector<Goal> goals_;
    std::vector<std::uint32_t> parts_;
    std::unordered_map<EdgeId, double> allowed_;
    double asked_ = 0;
    double least_ = 0;
};

} // namespace

Motion warp(const Shape& shape, const EditSettings& settings, const std::vector<PointId>& pinned,
            const Request& request) {
    return Warper(shape, settings, pinned, request).run();
}

} // namespace loftsman
