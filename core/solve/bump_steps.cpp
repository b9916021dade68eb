#include "core/solve/bump_steps.hpp"

#include "core/analysis/seam.hpp"
#include "core/base/parallel.hpp"
#include "core/base/sorted.hpp"
#include "core/solve/least_squares.hpp"
#include "core/solve/stencil.hpp"

#include <map>

namespace loftsman {
namespace {

/// Along a side. The error in slope is a low polynomial over the patch's width, which may be least at an end.
constexpr std::array slopeShares{0.0, 0.12, 0.37, 0.63, 0.88, 1.0};
/// Of one side of a seam, and of the two together: the conversion leaves seams more than these.
constexpr double harmlessTilt = toRadians(0.15);
constexpr double harmlessKink = toRadians(0.5);

Vec3 motionUnder(const Bump& bump, const Stencil& stencil) {
    // Of the reach. Differences over this step lose about 1e-8 both to rounding and to the next derivative.
    constexpr double differenceStep = 1e-4;
    const Bump::Value value = bump.at(stencil.corner);
    Vec3 twist(0);
    if (stencil.a != Vec3(0) && stencil.b != Vec3(0)) {
        const double step = differenceStep * bump.reach / length(stencil.a);
        twist = (bump.at(stencil.corner + step * stencil.a).gradient -
                 bump.at(stencil.corner - step * stencil.a).gradient) *
                stencil.b / (2 * step);
    }
    return value.motion + value.gradient * stencil.arm + twist;
}

/// The rate at which the steps change on the way into a patch, square to its side, as a blend of the steps of
/// the side's points and of the next row's. Where it is the bump's on both sides, a seam keeps its angle.
struct InwardRate {
    std::array<double, 8> weights{};
    Vec3 wanted{0};
};

class BumpFollower {
public:
    BumpFollower(const Shape& shape, std::span<const PatchId> patches, const Bump& bump)
        : shape_(shape), model_(shape.model), patches_(patches), bump_(bump) {
        for (const PatchId id : patches)
            std::ranges::copy(model_.faces[id].points, std::back_inserter(result_.points));
        result_.points = sortedUnique(std::move(result_.points));
        result_.steps.resize(result_.points.size());
        parallelFor(result_.points.size(), 256, [&](std::size_t k) {
            result_.steps[k] = motionUnder(bump, stencilOf(shape, result_.points[k]));
        });
        std::vector<std::array<Vec3, 4>> rises(patches.size());
        parallelFor(patches.size(), 32, [&](std::size_t k) { rises[k] = innerCorrection(patches[k]); });
        for (std::size_t k = 0; k < 4 * rises.size(); ++k)
            result_.steps[placeOf(model_.faces[patches[k / 4]].points[innerSlots[k % 4]])] +=
                rises[k / 4][k % 4];
        closeKinks();
    }

    BumpSteps result() && { return std::move(result_); }

private:
    static constexpr std::array<unsigned, 4> innerSlots{5, 6, 9, 10};

    /// The eight points that an inward rate blends, and what they are to the patch.
    struct Rows {
        std::array<PointId, 8> points{};
        std::array<Cubic, 2> curves{};
        std::array<Vec3, 8> steps{};
    };

    [[nodiscard]] std::size_t placeOf(PointId point) const {
        return static_cast<std::size_t>(std::ranges::lower_bound(result_.points, point) -
                                        result_.points.begin());
    }

    /// Along its edge, so that the two sides of a seam line up.
    [[nodiscard]] Rows rowsAt(SideId side) const {
        Rows rows;
        for (unsigned k = 0; k < 8; ++k) {
            const PointId point =
                sidePoints(model_, side, k / 4)[shape_.topology.runsAgainstEdge(side) ? 3 - k % 4 : k % 4];
            const std::size_t place = placeOf(point);
            rows.points[k] = point;
            rows.curves[k / 4][k % 4] = model_.points[point];
            rows.steps[k] = place < result_.points.size() && result_.points[place] == point
                                ? result_.steps[place]
                                : Vec3(0);
        }
        return rows;
    }

    /// All zero where the patch has no normal to speak of.
    [[nodiscard]] InwardRate rateAt(const Rows& rows, double t) const {
        constexpr double leastWidthShare =
            0.015; // of that at the middle; `check` does not look where it is less
        const auto areaAt = [&](double at) {
            return length(cross(tangentAt(rows.curves[0], at),
                                pointAt(rows.curves[1], at) - pointAt(rows.curves[0], at)));
        };
        if (!(areaAt(t) > leastWidthShare * areaAt(0.5)))
            return {};
        const Vec3 point = pointAt(rows.curves[0], t);
        const Vec3 along = tangentAt(rows.curves[0], t);
        const Vec3 handle = pointAt(rows.curves[1], t) - point;
        const double lean = dot(handle, along) / lengthSquared(along);
        const double width = length(handle - lean * along);
        InwardRate rate{.wanted = bump_.at(point).gradient * (handle - lean * along) / width};
        for (unsigned k = 0; k < 4; ++k) {
            rate.weights[k] = -(bernstein(t)[k] + lean * dBernstein(t)[k]) / width;
            rate.weights[k + 4] = bernstein(t)[k] / width;
        }
        return rate;
    }

    static Vec3 errorOf(const Rows& rows, const InwardRate& rate) {
        Vec3 error = -rate.wanted;
        for (unsigned k = 0; k < 8; ++k)
            error += rate.weights[k] * rows.steps[k];
        return error;
    }

    /// How much farther the inner points must go. It matters where a patch is thin or sheared, which
    /// magnifies the error of motionUnder().
    [[nodiscard]] std::array<Vec3, 4> innerCorrection(PatchId id) const {
        glm::dmat4 squares(0);
        glm::dmat4x3 pull(0);
        double worst = 0;
        for (SideId side = 4 * id; side < 4 * id + 4; ++side) {
            const Rows rows = rowsAt(side);
            for (const double t : std::span(slopeShares).subspan(1, slopeShares.size() - 2)) {
                const InwardRate rate = rateAt(rows, t);
                Vec4 terms(0);
                for (int n = 0; n < 4; ++n) {
                    for (const unsigned k : {5U, 6U})
                        terms[n] +=
                            rows.points[k] == model_.faces[id].points[innerSlots[n]] ? rate.weights[k] : 0;
                }
                const Vec3 error = errorOf(rows, rate);
                worst = std::max(worst, largestMagnitude(error));
                squares += glm::outerProduct(terms, terms);
                pull -= glm::outerProduct(error, terms);
            }
        }
        const double trace = squares[0][0] + squares[1][1] + squares[2][2] + squares[3][3];
        if (worst < harmlessTilt || !(trace > 0))
            return {};
        const glm::dmat4x3 rises = pull * glm::inverse(squares / trace + glm::dmat4(1e-9)) / trace;
        return {rises[0], rises[1], rises[2], rises[3]};
    }

    /// Calls `visit(rows, rates)` for the two sides of a seam, at each place where both have a normal.
    void alongSeam(EdgeId seam, const auto& visit) const {
        const std::array rows{rowsAt(shape_.topology.sidesOf(seam)[0]),
                              rowsAt(shape_.topology.sidesOf(seam)[1])};
        for (const double t : slopeShares) {
            const std::array rates{rateAt(rows[0], t), rateAt(rows[1], t)};
            if (std::ranges::none_of(
                    rates, [](const InwardRate& each) { return each.weights == InwardRate().weights; }))
                visit(rows, rates);
        }
    }

    [[nodiscard]] bool isSmooth(EdgeId seam) const {
        return seamDegrees(model_, shape_.topology, seam) <= smoothLimit(model_, shape_.topology, seam, {});
    }

    [[nodiscard]] std::vector<EdgeId> kinkedSeams() const {
        std::vector<EdgeId> seams = seamsOf(shape_.topology, patches_);
        parallelFor(seams.size(), 64, [&](std::size_t k) {
            double kink = 0;
            alongSeam(seams[k], [&](const auto& rows, const auto& rates) {
                kink =
                    std::max(kink, largestMagnitude(errorOf(rows[0], rates[0]) + errorOf(rows[1], rates[1])));
            });
            seams[k] = kink > harmlessKink && isSmooth(seams[k]) ? seams[k] : none;
        });
        std::erase(seams, none);
        return seams;
    }

    /// Those of the patches at these seams, but for any that an open edge or a patch that stays has too.
    [[nodiscard]] std::vector<PointId> loosePointsAt(std::span<const EdgeId> seams) const {
        const Topology& topology = shape_.topology;
        std::vector<PointId> loose;
        for (const EdgeId seam : seams) {
            for (const SideId side : topology.sidesOf(seam))
                std::ranges::copy(model_.faces[patchOfSide(side)].points, std::back_inserter(loose));
        }
        loose = sortedUnique(std::move(loose));
        std::erase_if(loose, [&](PointId point) {
            return std::ranges::any_of(topology.slotsOf(point), [&](SlotId slot) {
                bool held = !std::ranges::binary_search(patches_, slot / 16);
                for (SideId side = slot / 16 * 4; side < slot / 16 * 4 + 4; ++side)
                    held = held || (topology.kind(topology.edgeOf(side)) == EdgeKind::Open &&
                                    std::ranges::count(sidePoints(model_, side), point) > 0);
                return held;
            });
        });
        return loose;
    }

    /// The two long sides of a sliver each follow the bump with their own error, which over its width is a
    /// steep slope. No inner point can mend that, so the points around it give way together.
    void closeKinks() {
        // Of the reach: leaving the bump by this costs as much as a kink of one radian.
        constexpr double lever = 0.2;
        const std::vector<PointId> loose = loosePointsAt(kinkedSeams());
        if (loose.empty())
            return;
        std::vector<Equation> equations;
        for (std::uint32_t k = 0; k < loose.size(); ++k)
            equations.push_back({{{k, 1}}, Vec3(0), 1});
        for (const EdgeId seam : seamsOf(shape_.topology, shape_.topology.patchesAt(loose))) {
            if (!isSmooth(seam))
                continue;
            alongSeam(seam, [&](const auto& rows, const auto& rates) {
                std::map<std::uint32_t, double> terms;
                for (unsigned k = 0; k < 16; ++k) {
                    const auto found = std::ranges::lower_bound(loose, rows[k / 8].points[k % 8]);
                    if (found != loose.end() && *found == rows[k / 8].points[k % 8])
                        terms[static_cast<std::uint32_t>(found - loose.begin())] +=
                            lever * bump_.reach * rates[k / 8].weights[k % 8];
                }
                Equation& equation = equations.emplace_back(Equation{
                    {}, -lever * bump_.reach * (errorOf(rows[0], rates[0]) + errorOf(rows[1], rates[1])), 1});
                for (const auto& [index, coefficient] : terms)
                    equation.terms.push_back({index, coefficient});
            });
        }
        const std::vector<Vec3> shifts = leastSquares(loose.size(), equations);
        for (std::size_t k = 0; k < loose.size(); ++k) {
            result_.steps[placeOf(loose[k])] += shifts[k];
            result_.strain = std::max(result_.strain, length(shifts[k]));
        }
    }

    const Shape& shape_;
    const Model& model_;
    std::span<const PatchId> patches_;
    const Bump& bump_;
    BumpSteps result_;
};

} // namespace

BumpSteps stepsUnder(const Shape& shape, std::span<const PatchId> patches, const Bump& bump) {
    return BumpFollower(shape, patches, bump).result();
}

} // namespace loftsman
