#include "core/fit/cage_repair.hpp"

#include "core/base/parallel.hpp"
#include "core/base/sorted.hpp"
#include "core/cage/half_edges.hpp"

#include <set>

#include <utility>

namespace loftsman {
namespace {

/// More faults than this are not for want of a better layout, but of a finer one.
constexpr std::size_t fewFaults = 40;
/// In faces that are solved again: a few times the work of an ordinary fit. Twenty probes cost as much as
/// one.
constexpr double mostWork = 10'000;
constexpr double workPerProbe = 0.05;

enum class Remedy : std::uint8_t { Split, Crease, Melt, SplitAround, Relax, Remove, MeltWidely, Count };

using PlaceKey = std::array<double, 3>;
PlaceKey keyOfPlace(const Vec3& point) {
    return {point.x, point.y, point.z};
}

/// What tells a face from all others, in the cages of layouts that differ elsewhere.
std::vector<PlaceKey> keysOfFaces(const LaidCage& laid) {
    std::vector<double> creases(laid.laidAt.size(), 1);
    for (const CageCrease& crease : laid.cage.creases) {
        ++creases[crease.ends[0]];
        ++creases[crease.ends[1]];
    }
    std::vector<PlaceKey> keys(laid.cage.faces.size());
    std::ranges::transform(laid.cage.faces, keys.begin(), [&](const std::vector<std::uint32_t>& face) {
        Vec3 sum(0);
        for (const std::uint32_t v : face)
            sum = 1.618 * sum + creases[v] * (laid.laidAt[v] + 1.0);
        return keyOfPlace(sum);
    });
    return keys;
}

std::vector<bool> verticesAmong(const Cage& cage, const std::vector<bool>& faces) {
    std::vector<bool> vertices(cage.vertices.size());
    for (std::size_t f = 0; f < faces.size(); ++f) {
        for (const std::uint32_t v : cage.faces[f])
            vertices[v] = vertices[v] || faces[f];
    }
    return vertices;
}

std::vector<bool> facesTouching(const Cage& cage, const std::vector<bool>& vertices) {
    std::vector<bool> faces(cage.faces.size());
    for (std::size_t f = 0; f < faces.size(); ++f)
        faces[f] = std::ranges::any_of(cage.faces[f], [&](std::uint32_t v) { return vertices[v]; });
    return faces;
}

std::vector<bool> withRing(const Cage& cage, const std::vector<bool>& faces) {
    return facesTouching(cage, verticesAmong(cage, faces));
}

/// Two faces of a cage may not meet in just a vertex.
void fillPinches(const HalfEdges& mesh, std::vector<bool>& faces) {
    for (bool changed = true; std::exchange(changed, false);) {
        std::vector<int> openings(mesh.vertexCount());
        for (std::uint32_t h = 0; h < mesh.size(); ++h)
            openings[mesh.vertex[h]] +=
                faces[mesh.face[h]] && (mesh.twin[h] == none || !faces[mesh.face[mesh.twin[h]]]) ? 1 : 0;
        for (std::uint32_t h = 0; h < mesh.size(); ++h) {
            if (openings[mesh.vertex[h]] > 1 && !faces[mesh.face[h]])
                faces[mesh.face[h]] = changed = true;
        }
    }
}

/// Some faces of a cage as a cage of their own.
struct CagePiece {
    LaidCage laid;
    std::vector<std::uint32_t> faces; ///< their numbers in the whole
    std::vector<std::uint32_t> vertices;

    CagePiece(const LaidCage& whole, const std::vector<bool>& free, const std::vector<bool>& judged) {
        const HalfEdges mesh(whole.cage);
        std::vector<bool> taken = withRing(whole.cage, judged);
        fillPinches(mesh, taken);
        std::vector<std::uint32_t> numbers(free.size(), none);
        for (std::uint32_t v = 0; const bool used : verticesAmong(whole.cage, taken)) {
            if (used) {
                numbers[vertices.emplace_back(v)] = static_cast<std::uint32_t>(laid.held.size());
                laid.cage.vertices.push_back(whole.cage.vertices[v]);
                laid.laidAt.push_back(whole.laidAt[v]);
                laid.held.push_back(!free[v]);
            }
            ++v;
        }
        std::set<std::array<std::uint32_t, 2>> edges;
        for (std::uint32_t f = 0; f < taken.size(); ++f) {
            if (!taken[f])
                continue;
            std::vector<std::uint32_t>& face =
                laid.cage.faces.emplace_back(whole.cage.faces[faces.emplace_back(f)]);
            std::ranges::transform(face, face.begin(), [&](std::uint32_t v) { return numbers[v]; });
            for (std::size_t k = 0; k < 4; ++k)
                edges.insert({std::min(face[k], face[(k + 1) % 4]), std::max(face[k], face[(k + 1) % 4])});
            laid.ignored.push_back(!judged[f]);
        }
        for (const auto& [ends, line] : whole.lines) {
            if (edges.contains({numbers[ends[0]], numbers[ends[1]]}))
                laid.lines[{numbers[ends[0]], numbers[ends[1]]}] = line;
        }
        for (const CageCrease& crease : whole.cage.creases) {
            if (edges.contains({numbers[crease.ends[0]], numbers[crease.ends[1]]}))
                laid.cage.creases.push_back({{numbers[crease.ends[0]], numbers[crease.ends[1]]}});
        }
        for (const std::uint32_t v : whole.corners) {
            if (numbers[v] != none)
                laid.corners.push_back(numbers[v]);
        }
    }
};

class FitRepairer {
public:
    FitRepairer(FitState& state, const FitTarget& target, std::span<const Vec3> probes, std::size_t mostFaces)
        : state_(state), target_(target), probes_(probes), mostFaces_(mostFaces) {}

    bool run(Stage stage) {
        refineTogether(stage);
        searchSites(stage);
        // Where no one change helps, one is made all the same, and the search goes on from there.
        constexpr std::array shakes{Remedy::SplitAround, Remedy::MeltWidely, Remedy::Remove,
                                    Remedy::SplitAround, Remedy::Relax,      Remedy::MeltWidely};
        for (std::size_t k = 0; k < 2 * shakes.size() && work_ < mostWork; ++k) {
            const std::vector<std::uint32_t> faults = faultsOfFit(state_.errors, target_.tolerance);
            if (faults.empty() || faults.size() > fewFaults || isStarved(faults))
                break;
            FitState before = state_;
            const std::uint32_t face = faults[k / 3 % faults.size()];
            const Vec3 site = state_.layout.at(layoutVertexOf(face));
            const double reach = state_.layout.vertices[layoutVertexOf(face)].size;
            std::erase_if(tried_, [&](const auto& entry) {
                return distance(site, Vec3(entry.first[0], entry.first[1], entry.first[2])) < reach;
            });
            attempt(shakes[k % shakes.size()], faultsBeside(face, faults), infinity);
            searchSites(stage);
            if (costOf(state_.errors) >= costOf(before.errors))
                state_ = std::move(before);
        }
        return changed_;
    }

private:
    void refineTogether(Stage stage) {
        for (bool helps = true; helps && work_ < mostWork;) {
            report(stage);
            const std::vector<std::uint32_t> faults = faultsOfFit(state_.errors, target_.tolerance);
            helps = faults.size() > fewFaults / 4 && attempt(Remedy::Split, faults, 0);
        }
    }

    void searchSites(Stage stage) {
        while (work_ < mostWork) {
            report(stage);
            const std::vector<std::uint32_t> faults = faultsOfFit(state_.errors, target_.tolerance);
            const bool starved = isStarved(faults);
            const auto open = std::ranges::find_if(faults, [&](std::uint32_t f) {
                return tried_[siteOf(f)] < static_cast<int>(Remedy::Count) &&
                       !(starved && state_.errors.flaws[f] < FaceFlaw::Crosses);
            });
            if (open == faults.end())
                return;
            attempt(static_cast<Remedy>(tried_[siteOf(*open)]++), faultsBeside(*open, faults), 0);
        }
    }

    void report(Stage stage) const { stage.report(std::sqrt(work_ / mostWork)); }

    /// Where many are too far off for want of faces, only the unsound ones can be helped.
    [[nodiscard]] bool isStarved(const std::vector<std::uint32_t>& faults) const {
        return faults.size() > fewFaults / 2 && roomForSplits() < faults.size() / 4;
    }
    [[nodiscard]] std::uint32_t layoutVertexOf(std::uint32_t face) const {
        return state_.laid.cage.faces[face][0];
    }
    [[nodiscard]] PlaceKey siteOf(std::uint32_t face) const {
        return keyOfPlace(state_.layout.at(layoutVertexOf(face)));
    }
    [[nodiscard]] std::size_t roomForSplits() const {
        constexpr std::size_t facesPerSplit = 6;
        return (mostFaces_ - state_.laid.cage.faces.size()) / facesPerSplit;
    }

    /// That one first.
    [[nodiscard]] std::vector<std::uint32_t> faultsBeside(std::uint32_t face,
                                                          std::vector<std::uint32_t> faults) const {
        const std::vector<std::uint32_t> near = state_.layout.neighboursOf(layoutVertexOf(face));
        std::erase_if(faults, [&](std::uint32_t f) {
            return f == face ||
                   (layoutVertexOf(f) != layoutVertexOf(face) && !containsSorted(near, layoutVertexOf(f)));
        });
        faults.insert(faults.begin(), face);
        return faults;
    }

    [[nodiscard]] double costOf(const FitErrors& errors) const {
        return costOfFit(errors, target_.tolerance);
    }

    /// Returns whether the remedy applies.
    bool apply(Remedy remedy, Remesher& layout, const std::vector<std::uint32_t>& faults) const {
        const std::uint32_t v = layoutVertexOf(faults[0]);
        const std::vector<std::uint32_t> near = layout.neighboursOf(v);
        std::vector<LayoutSplit> splits;
        const auto split = [&](std::uint32_t a, std::uint32_t b, std::uint32_t face) {
            const std::array ends{std::min(a, b), std::max(a, b)};
            if (splits.size() < roomForSplits() && std::ranges::count(splits, ends, &LayoutSplit::ends) == 0)
                splits.push_back({ends, face != none && state_.errors.distances[face] > target_.tolerance
                                            ? std::optional(state_.errors.places[face])
                                            : std::nullopt});
        };
        if (remedy == Remedy::Crease &&
            (!layout.vertices[v].corner || state_.errors.flaws[faults[0]] < FaceFlaw::Crosses))
            return false;
        layout.findNormals();
        switch (remedy) {
        case Remedy::Split:
            for (const std::uint32_t face : faults)
                split(state_.laid.longest[face][0], state_.laid.longest[face][1], face);
            break;
        case Remedy::Crease: layout.vertices[v].creased = true; break;
        case Remedy::Melt: layout.melt(v, target_.tolerance); break;
        case Remedy::SplitAround:
            for (const std::uint32_t other : near)
                split(v, other, none);
            break;
        case Remedy::Relax: relaxLayout(layout, target_, v); break;
        case Remedy::Remove: layout.remove(v); break;
        default: layout.melt(v, 3 * target_.tolerance); relaxLayout(layout, target_, v);
        }
        refineLayout(layout, target_, splits);
        return true;
    }

    [[nodiscard]] std::vector<Vec3> probesOn(const Cage& cage, const std::vector<bool>& faces) const {
        const TriangleMesh polygons = trianglesOfQuads(cage);
        const TriangleTree tree(polygons);
        Box box;
        for (std::size_t t = 0; t < polygons.triangles.size(); ++t)
            box.add(faces[t / 2] ? boxAround(polygons.cornersOf(t)) : Box());
        const double margin = 0.1 * box.diagonal() + state_.errors.distance;
        std::vector<std::uint8_t> taken(probes_.size());
        parallelFor(taken.size(), 1024, [&](std::size_t k) {
            taken[k] = distance(probes_[k], glm::clamp(probes_[k], box.min, box.max)) < margin &&
                               faces[tree.nearest(probes_[k]).triangle / 2]
                           ? 1
                           : 0;
        });
        std::vector<Vec3> probes;
        for (std::size_t k = 0; k < taken.size(); ++k) {
            if (taken[k] != 0)
                probes.push_back(probes_[k]);
        }
        return probes;
    }

    /// Gives what has not changed its solution and its errors. Returns the faces that have changed, or were
    /// at fault.
    std::vector<bool> inherit(FitState& next, const std::vector<std::uint32_t>& faults) const {
        std::map<PlaceKey, Vec3> solved;
        for (std::size_t v = 0; v < state_.laid.laidAt.size(); ++v)
            solved[keyOfPlace(state_.laid.laidAt[v])] = state_.laid.cage.vertices[v];
        std::map<PlaceKey, std::uint32_t> olds;
        for (std::uint32_t f = 0; const PlaceKey& key : keysOfFaces(state_.laid))
            olds[key] = f++;
        const std::vector<std::uint32_t> faulty = sortedUnique(faults);
        std::vector<bool> changed(next.laid.cage.faces.size());
        for (std::uint32_t f = 0; const PlaceKey& key : keysOfFaces(next.laid)) {
            const auto old = olds.find(key);
            changed[f] = old == olds.end() || containsSorted(faulty, old->second);
            if (old != olds.end())
                next.errors.take(f, state_.errors, old->second);
            ++f;
        }
        const std::vector<bool> afresh = verticesAmong(next.laid.cage, changed);
        for (std::size_t v = 0; v < afresh.size(); ++v) {
            Vec3& vertex = next.laid.cage.vertices[v];
            if (const auto found = solved.find(keyOfPlace(vertex)); !afresh[v] && found != solved.end())
                vertex = found->second;
        }
        return changed;
    }

    /// The change is kept if the cost falls, or rises by less than is allowed.
    bool attempt(Remedy remedy, const std::vector<std::uint32_t>& faults, double allowed) {
        FitState next{state_.layout, {}, FitErrors()};
        if (!apply(remedy, next.layout, faults))
            return false;
        work_ += 0.02 * static_cast<double>(state_.laid.cage.faces.size()) + 1;
        next.laid = cageOfLayout(next.layout, target_);
        Cage& cage = next.laid.cage;
        if (cage.faces.size() > mostFaces_)
            return false;
        next.errors = FitErrors(cage.faces.size());
        // A face depends on the vertices of the faces that touch it.
        const std::vector<bool> free = verticesAmong(cage, withRing(cage, inherit(next, faults)));
        const std::vector<bool> judged = withRing(cage, facesTouching(cage, free));
        CagePiece piece(next.laid, free, judged);
        if (piece.faces.empty())
            return false;
        const std::vector<Vec3> probes = probesOn(cage, judged);
        // The farther off a probe is, the longer the search for its foot.
        work_ += static_cast<double>(piece.faces.size()) +
                 workPerProbe * static_cast<double>(probes.size()) *
                     std::max(1.0, state_.errors.distance / target_.tolerance / 5);
        solveCage(piece.laid, target_, probes, false);
        for (std::size_t v = 0; v < piece.vertices.size(); ++v)
            cage.vertices[piece.vertices[v]] = piece.laid.cage.vertices[v];
        // The place at which the mesh crosses itself may be outside the piece.
        const bool excused = std::ranges::any_of(
            piece.faces, [&](std::uint32_t f) { return next.errors.flaws[f] == FaceFlaw::CrossesAsMesh; });
        const auto isNoBetter = [&](const FitErrors& found) {
            constexpr double leastGain = 0.02;
            for (std::uint32_t k = 0; k < piece.faces.size(); ++k) {
                if (!judged[piece.faces[k]])
                    continue;
                next.errors.take(piece.faces[k], found, k);
                if (excused && found.flaws[k] == FaceFlaw::Crosses)
                    next.errors.flaws[piece.faces[k]] = FaceFlaw::CrossesAsMesh;
            }
            next.errors.findWorst();
            return costOf(next.errors) > costOf(state_.errors) - leastGain + allowed;
        };
        if (isNoBetter(measureCage(piece.laid.cage, target_, probes, {}, isNoBetter)))
            return false;
        state_ = std::move(next);
        changed_ = true;
        return true;
    }

    FitState& state_;
    const FitTarget& target_;
    std::span<const Vec3> probes_;
    std::size_t mostFaces_;
    double work_ = 0;
    bool changed_ = false;
    std::map<PlaceKey, int> tried_; ///< how many remedies, at each vertex of the layout
};

} // namespace

std::vector<std::uint32_t> faultsOfFit(const FitErrors& errors, double tolerance) {
    std::vector<std::uint32_t> faults;
    for (std::uint32_t f = 0; f < errors.distances.size(); ++f) {
        if (errors.flaws[f] >= FaceFlaw::Crumples || errors.distances[f] > sampledShare * tolerance)
            faults.push_back(f);
    }
    std::ranges::stable_sort(faults, std::greater(), [&](std::uint32_t f) {
        return errors.distances[f] + (errors.flaws[f] >= FaceFlaw::Crosses ? tolerance : 0);
    });
    return faults;
}

double costOfFit(const FitErrors& errors, double tolerance) {
    // However far off it is, a fold is worse than an error of about that size.
    const double flawCost = std::max(1.0, 3 * errors.distance / tolerance);
    double cost = 0;
    for (const std::uint32_t f : faultsOfFit(errors, tolerance))
        cost += (errors.flaws[f] >= FaceFlaw::Crosses ? flawCost : 0.3) +
                3 * std::max(0.0, errors.distances[f] / tolerance - sampledShare);
    return cost;
}

bool repairFit(FitState& state, const FitTarget& target, std::span<const Vec3> probes, std::size_t mostFaces,
               Stage stage) {
    return FitRepairer(state, target, probes, mostFaces).run(stage);
}

} // namespace loftsman
