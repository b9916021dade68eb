// Each patch gets a graded grid from an estimate, and each edge the finer of its patches' densities. Then
// every cell is bounded; where one fails, its row and column grow denser and the patch is tried again.
#include "core/mesh/tolerance_mesh.hpp"

#include "core/base/parallel.hpp"
#include "core/mesh/assemble.hpp"
#include "core/mesh/density.hpp"
#include "core/mesh/error_bound.hpp"
#include "core/mesh/pattern_evaluator.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

/// The estimate aims this far below the tolerance, so that most patches pass at the first try.
constexpr double firstAim = 0.93;
/// In radians for each unit of parameter. A normal that turns faster is taken for a singular point.
constexpr double fastestTurn = 16 * pi;

bool isConvex(const std::array<Vec2, 4>& quad) {
    for (unsigned k = 0; k < 4; ++k) {
        const Vec2 a = quad[(k + 1) % 4] - quad[k];
        const Vec2 b = quad[(k + 2) % 4] - quad[k];
        if (a.x * b.y <= a.y * b.x)
            return false;
    }
    return true;
}

/// The patches that have the same two corners at the ends of different edges or diagonals. Too coarse a mesh
/// would use one edge four times there.
std::vector<bool> findPinched(const Model& model, const Topology& topology) {
    struct Chord {
        PointId low, high;
        std::uint32_t identity;
        PatchId patch;
        auto operator<=>(const Chord&) const = default;
    };
    std::vector<Chord> chords;
    std::vector<bool> pinched(model.size(), false);
    for (PatchId patch = 0; patch < model.size(); ++patch) {
        const auto add = [&](PointId a, PointId b, std::uint32_t identity) {
            chords.push_back({std::min(a, b), std::max(a, b), identity, patch});
            if (a == b)
                pinched[patch] = true;
        };
        unsigned poles = 0;
        for (SideId side = 4 * patch; side < 4 * patch + 4; ++side) {
            const EdgeId edge = topology.edgeOf(side);
            if (topology.kind(edge) == EdgeKind::Collapsed)
                ++poles;
            else
                add(sidePoints(model, side)[0], sidePoints(model, side)[3], edge);
        }
        if (poles > 0)
            continue;
        const std::array<PointId, 16>& points = model.faces[patch].points;
        add(points[0], points[15], none - 2 * patch);
        add(points[3], points[12], none - 2 * patch - 1);
    }
    std::sort(chords.begin(), chords.end());
    for (std::size_t k = 1; k < chords.size(); ++k) {
        const Chord& a = chords[k - 1];
        const Chord& b = chords[k];
        if (a.low == b.low && a.high == b.high && a.identity != b.identity)
            pinched[a.patch] = pinched[b.patch] = true;
    }
    return pinched;
}

class Refiner {
public:
    Refiner(const Model& model, const Topology& topology, const MeshTolerance& tolerance, double distance)
        : model_(model), topology_(topology), distance_(distance),
          angle_(tolerance.angleDegrees > 0 ? toRadians(tolerance.angleDegrees) : infinity),
          limit_(tolerance.triangleLimit), densities_(model.size()), layouts_(model.size()),
          bounds_(model.size(), infinity) {}

    void estimate(Stage stage) {
        const std::vector<bool> pinched = findPinched(model_, topology_);
        Density three;
        three.values.fill(3);
        parallelFor(model_.size(), 4, [&](std::size_t id) {
            stage.report(0);
            densities_[id] = estimateDensity(model_.patch(id), firstAim * distance_, angle_);
            if (!pinched[id])
                return;
            for (Density& density : densities_[id])
                density.raiseTo(three);
        });
    }

    /// Checks each patch whose sampling has changed. Returns whether all of them pass.
    bool refine(Stage stage) {
        ++round_;
        widenNarrowGrids();
        requireAffordable(estimatedTriangles(), limit_);
        std::vector<PatchDensity> next = densities_;
        std::atomic<bool> passed = true;
        std::atomic<std::size_t> done = 0;
        parallelRanges(model_.size(), 1, [&](std::size_t begin, std::size_t end) {
            PatternEvaluator<double> samples;
            for (auto id = static_cast<PatchId>(begin); id < end; ++id) {
                stage.report(static_cast<double>(done++), static_cast<double>(model_.size()));
                Sampling sampling = samplingOf(id);
                if (sampling == layouts_[id].sampling && std::isfinite(bounds_[id]))
                    continue;
                layouts_[id].sampling = std::move(sampling);
                if (!check(id, samples, next[id]))
                    passed = false;
            }
        });
        densities_ = std::move(next);
        return passed;
    }

    [[nodiscard]] const Layout& layout(PatchId id) const { return layouts_[id]; }
    [[nodiscard]] double bound() const {
        return bounds_.empty() ? 0 : *std::max_element(bounds_.begin(), bounds_.end());
    }

private:
    [[nodiscard]] Density densityOfEdge(EdgeId edge) const {
        Density density;
        for (const SideId side : topology_.sidesOf(edge)) {
            density.raiseTo(densities_[patchOfSide(side)][sideAxis(side % 4)],
                            topology_.runsAgainstEdge(side));
        }
        return density;
    }

    [[nodiscard]] double estimatedTriangles() const {
        double count = 0;
        for (const PatchDensity& density : densities_)
            count += 2 * density[0].segments() * density[1].segments();
        return count;
    }

    [[nodiscard]] Sampling samplingOf(PatchId id) const {
        Sampling sampling{{densities_[id][0].knots(), densities_[id][1].knots()}, {}};
        for (SideId side = 4 * id; side < 4 * id + 4; ++side) {
            Knots knots = densityOfEdge(topology_.edgeOf(side)).knots();
            sampling.sides[side % 4] =
                topology_.runsAgainstEdge(side) ? mirrored(std::move(knots)) : std::move(knots);
        }
        return sampling;
    }

    /// A grid one cell wide cannot meet a finer side, and its second cell makes the opposite side finer too.
    void widenNarrowGrids() {
        std::vector<SideId> pending(4 * model_.size());
        std::iota(pending.begin(), pending.end(), 0U);
        while (!pending.empty()) {
            const SideId side = pending.back();
            pending.pop_back();
            Density& density = densities_[patchOfSide(side)][sideAxis(side % 4)];
            if (density.segments() > 1 || densityOfEdge(topology_.edgeOf(side)).segments() == 1)
                continue;
            density.values.fill(2);
            for (const SideId other : topology_.sidesOf(topology_.edgeOf(side ^ 2U)))
                pending.push_back(other);
        }
    }

    /// The largest turn of the normal between two corners, as a share of the angle allowed.
    [[nodiscard]] double turnRatio(const Cell& cell, std::span<const Vec2> uv,
                                   const PatternEvaluator<double>& samples) const {
        if (!std::isfinite(angle_))
            return 0;
        double most = 0;
        for (std::size_t k = 0; k < (cell.isQuad() ? 5U : 3U); ++k) {
            const std::size_t a = k % 4;
            const std::size_t b = k == 4 ? 2 : (k + 1) % uv.size();
            // At a cone's tip and across a fold the normal jumps, however fine the mesh.
            if (samples.positions[cell.points[a]] == samples.positions[cell.points[b]] ||
                distance(uv[a], uv[b]) < angle_ / fastestTurn)
                continue;
            most = std::max(most,
                            angleBetween(samples.normals[cell.points[a]], samples.normals[cell.points[b]]));
        }
        return most / angle_;
    }

    /// Makes the row and the column of a cell denser than they are by `factor`.
    void demand(PatchId id, std::span<const Vec2> uv, double factor, PatchDensity& next) const {
        for (int axis = 0; axis < 2; ++axis) {
            Density now = densities_[id][axis];
            // Along a straight direction one cell may well be right: the other direction gets the first try.
            if (round_ == 1 && now.segments() == 1 && densities_[id][1 - axis].segments() > 1)
                continue;
            now.roundUp();
            const auto [low, high] =
                std::minmax_element(uv.begin(), uv.end(), [&](Vec2 a, Vec2 b) { return a[axis] < b[axis]; });
            for (unsigned bin = Density::binAt((*low)[axis]); bin <= Density::binAt((*high)[axis]); ++bin) {
                next[axis].values[bin] =
                    std::max(next[axis].values[bin], static_cast<float>(now.values[bin] * factor));
            }
        }
    }

    bool check(PatchId id, PatternEvaluator<double>& samples, PatchDensity& next) {
        Layout& layout = layouts_[id];
        const Patch patch = model_.patch(id);
        const Pattern pattern(layout.sampling);
        samples.evaluate(patch, patch[0], layout.sampling);
        const CellBounder bounder(patch);
        layout.swapped.assign(pattern.cells.size(), false);
        double worst = 0;
        for (std::size_t k = 0; k < pattern.cells.size(); ++k) {
            Cell cell = pattern.cells[k];
            const std::size_t count = cell.isQuad() ? 4 : 3;
            std::array<Vec2, 4> uv{};
            std::array<Vec3, 4> corners{};
            for (std::size_t c = 0; c < count; ++c) {
                uv[c] = pattern.points[cell.points[c]];
                corners[c] = samples.positions[cell.points[c]];
            }
            if (cell.isQuad() && isConvex(uv) && bounder.prefersOtherDiagonal(uv, corners)) {
                layout.swapped[k] = true;
                cell.swapDiagonal();
                std::rotate(uv.begin(), uv.begin() + 1, uv.end());
                std::rotate(corners.begin(), corners.begin() + 1, corners.end());
            }
            const std::span<const Vec2> used(uv.data(), count);
            const double bound = bounder.bound(used, std::span(corners).first(count));
            const double excess = std::max(std::sqrt(bound / distance_), turnRatio(cell, used, samples));
            if (bound <= distance_ && excess <= 1) {
                worst = std::max(worst, bound);
                continue;
            }
            worst = infinity;
            demand(id, used, std::min(1.5, excess) * (1 + 0.01 * round_), next);
        }
        bounds_[id] = worst;
        return std::isfinite(worst);
    }

    const Model& model_;
    const Topology& topology_;
    double distance_;
    double angle_;
    std::size_t limit_;
    std::vector<PatchDensity> densities_;
    std::vector<Layout> layouts_;
    std::vector<double> bounds_; ///< infinite until the patch has passed
    int round_ = 0;
};

} // namespace

double defaultTolerance(const Model& model) {
    const Box box = controlBox(model);
    return std::max({relativeMeshTolerance * box.diagonal(), 4 * box.roundingError(),
                     std::numeric_limits<double>::min()});
}

BoundedMesh meshWithin(const Model& model, const Topology& topology, const MeshTolerance& tolerance,
                       Stage stage) {
    const double rounding = controlBox(model).roundingError();
    if (!(tolerance.distance > 0) || !std::isfinite(tolerance.distance))
        throw Error("the tolerance must be a number above 0");
    if (tolerance.distance < 2 * rounding) {
        throw Error(fmt::format(
            "a tolerance of {:g} is finer than coordinates of this size can hold: the least is {:.2g}",
            tolerance.distance, 2 * rounding));
    }
    if (!(tolerance.angleDegrees >= 0 && tolerance.angleDegrees <= 180))
        throw Error("the angle must be between 0 and 180 degrees");
    Refiner refiner(model, topology, tolerance, tolerance.distance - rounding);
    refiner.estimate(stage.part(0, 0.1));
    for (double from = 0.1; !refiner.refine(stage.part(from, (from + 0.8) / 2));)
        from = (from + 0.8) / 2;
    return {assemble(
                model, topology, [&](PatchId id) -> const Layout& { return refiner.layout(id); },
                stage.part(0.8, 1)),
            std::min(refiner.bound() + rounding, tolerance.distance)};
}
} // namespace loftsman
