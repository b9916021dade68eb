#include "core/surfacing/network.hpp"

#include "core/base/parallel.hpp"
#include "core/base/roots.hpp"
#include "core/body/facts.hpp"
#include "core/build/outline.hpp"
#include "core/build/spline_through.hpp"
#include "core/surface/placed_error.hpp"
#include "core/surfacing/network_layout.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

/// Of the tolerance: curves may miss each other by this much, since the surface goes half way between them.
constexpr double missShare = 1.2;
/// The fit may take what that leaves.
constexpr double fitShare = 0.35;
constexpr int mostNetworkRounds = 10;
constexpr std::size_t mostNetworkCells = 20'000;

/// The length along a curve for each value of the network's parameter. It is C², or where that would run
/// backwards, C¹ by the harmonic means of Fritsch and Butland.
KnottedSpline pacingOf(const std::vector<double>& lengths, const std::vector<double>& knots, bool closed) {
    const double slope = lengths.back() - lengths[0];
    std::vector<Vec3> excess;
    for (std::size_t k = 0; k + (closed ? 1 : 0) < knots.size(); ++k)
        excess.emplace_back(lengths[k] - slope * knots[k], 0, 0);
    KnottedSpline pacing(excess, knots);
    bool rises = true;
    for (std::size_t k = 0; k < pacing.cubics.size(); ++k) {
        for (unsigned i = 0; i < 4; ++i)
            pacing.cubics[k][i].x += slope * between(knots[k], knots[k + 1], i / 3.0);
        const Cubic& own = pacing.cubics[k];
        constexpr double leastShare = 0.1; // of the even step
        rises = rises && std::min({own[1].x - own[0].x, own[2].x - own[1].x, own[3].x - own[2].x}) >
                             leastShare * (own[3].x - own[0].x) / 3;
    }
    const std::size_t count = pacing.cubics.size();
    const auto chordOf = [&](std::size_t k) {
        return (lengths[k + 1] - lengths[k]) / (knots[k + 1] - knots[k]);
    };
    for (std::size_t k = 0; k < count && !rises; ++k) {
        const double before = chordOf(k > 0 ? k - 1 : (closed ? count - 1 : 0));
        const double after = chordOf(k + 1 < count ? k + 1 : (closed ? 0 : k));
        const double third = (knots[k + 1] - knots[k]) / 3;
        pacing.cubics[k][1].x = lengths[k] + third * 2 / (1 / before + 1 / chordOf(k));
        pacing.cubics[k][2].x = lengths[k + 1] - third * 2 / (1 / after + 1 / chordOf(k));
    }
    return pacing;
}

/// A curve of the network under the network's own parameter.
struct PacedCurve {
    std::optional<Ruler> ruler; ///< nothing for a pole
    KnottedSpline pacing;
    KnottedSpline shift; ///< to where it meets the others exactly
    std::optional<Border> border;
    std::string label;

    [[nodiscard]] Vec3 plainAt(double t) const {
        return ruler ? ruler->pointAt(ruler->parameterAt(pacing.at(t).x)) : Vec3(0);
    }
    [[nodiscard]] Vec3 at(double t) const { return plainAt(t) + shift.at(t); }
    [[nodiscard]] double shareAt(double t) const { return pacing.at(t).x / ruler->total(); }
};

class Gordon {
public:
    Gordon(const NetworkLayout& layout, const std::vector<NetworkInput>& inputs, double tolerance)
        : closed_(layout.closed), tolerance_(tolerance) {
        for (const unsigned axis : {0U, 1U})
            pace(axis, layout.families[axis], inputs);
        meet();
    }

    FittedGrid fit(bool tangent, Stage stage) {
        tangent_ = tangent;
        std::array breaks{firstBreaks(0), firstBreaks(1)};
        PatchGrid grid;
        for (int round = 0; round < mostNetworkRounds; ++round) {
            stage.report(round, 2 * mostNetworkRounds);
            grid = splineGrid(breaks);
            breaks = {finerBreaks(grid, 0), finerBreaks(grid, 1)};
            for (unsigned side = 0; side < 4; ++side)
                makeTangent(grid, side, breaks[sideAxis(side)]);
            if (breaks == grid.breaks || breaks[0].size() * breaks[1].size() > mostNetworkCells)
                break;
        }
        requireNear(grid);
        GridPlan plan{grid.breaks, closed_, [&](Vec2 at, Vec2 inside) { return grid.jetAt(at, inside); }};
        for (unsigned side = 0; side < 4; ++side) {
            if (const PacedCurve* curve = curveAlong(side); curve != nullptr && curve->border)
                plan.sides[side] = {&*curve->border, [curve](double t) { return curve->shareAt(t); },
                                    tangent ? Continuity::Tangent : Continuity::Position};
        }
        return borders().empty() ? FittedGrid{grid, grid} : fitGrid(std::move(plan), stage.part(0.5, 1));
    }

    [[nodiscard]] std::vector<const Border*> borders() const {
        std::vector<const Border*> all;
        for (unsigned side = 0; side < 4; ++side) {
            if (const PacedCurve* curve = curveAlong(side); curve != nullptr && curve->border)
                all.push_back(&*curve->border);
        }
        return all;
    }

private:
    [[nodiscard]] const PacedCurve* curveAlong(unsigned side) const {
        const std::vector<PacedCurve>& family = curves_[sideAxis(side)];
        return closed_[1 - sideAxis(side)] ? nullptr
                                           : (side == 1 || side == 2 ? &family.back() : &family.front());
    }

    /// A crossing's parameter is the mean of its shares of the curves.
    void pace(unsigned axis, const std::vector<NetworkCurve>& family,
              const std::vector<NetworkInput>& inputs) {
        std::vector<double>& knots = knots_[axis];
        for (const NetworkCurve& curve : family) {
            knots.resize(std::max(knots.size(), curve.crossings.size()));
            for (std::size_t k = 0; k < curve.crossings.size(); ++k)
                knots[k] +=
                    (curve.crossings[k] - curve.crossings[0]) / (curve.crossings.back() - curve.crossings[0]);
        }
        for (const double last = knots.back(); double& knot : knots)
            knot /= last;
        for (std::size_t k = 0, count = knots.size() - (closed_[axis] ? 1 : 0); k < count; ++k) {
            std::vector<Vec3> values(count, Vec3(0));
            values[k].x = 1;
            cardinals_[axis].emplace_back(values, knots);
        }
        for (const NetworkCurve& curve : family) {
            PacedCurve& paced = curves_[axis].emplace_back(PacedCurve{.label = curve.label});
            if (curve.profile.cubics.empty())
                continue;
            const Ruler& ruler = paced.ruler.emplace(curve.profile);
            for (std::size_t k = 0; k < curve.profile.cubics.size(); ++k) {
                const double along = ruler.lengthAt(static_cast<double>(k));
                if (curve.profile.hasCornerAt(k) &&
                    (closed_[axis] || (along > curve.crossings[0] + tolerance_ &&
                                       along < curve.crossings.back() - tolerance_)))
                    throw PlacedError(
                        fmt::format("{} has a corner at {}, and a smooth surface cannot follow it",
                                    curve.label, placeText(curve.profile.cubics[k][0])),
                        {curve.profile.cubics[k][0]});
            }
            paced.pacing = pacingOf(curve.crossings, knots, closed_[axis]);
            const NetworkInput& input = inputs[curve.input];
            if (input.border && input.profile.closed == curve.profile.closed)
                paced.border = curve.reversed ? input.border->reversed() : *input.border;
        }
    }

    /// Two curves meet half way between them, unless one is an edge, which cannot give.
    void meet() {
        const std::array counts{curves_[0].size(), curves_[1].size()};
        crossings_.assign(counts[0], std::vector<Vec3>(counts[1]));
        for (std::size_t k = 0; k < counts[0] * counts[1]; ++k) {
            const std::array index{k / counts[1], k % counts[1]};
            Vec4 sum(0);
            for (const unsigned axis : {0U, 1U}) {
                constexpr double edgeWeight = 1e9;
                const bool pole = !curves_[1 - axis][index[1 - axis]].ruler;
                for (const PacedCurve& curve :
                     pole ? std::span(curves_[axis]) : std::span(curves_[axis]).subspan(index[axis], 1))
                    sum += (curve.border ? edgeWeight : (curve.ruler ? 1 : 0)) *
                           Vec4(curve.plainAt(knots_[axis][index[1 - axis]]), 1);
            }
            crossings_[index[0]][index[1]] = Vec3(sum) / sum.w;
        }
        for (const unsigned axis : {0U, 1U}) {
            for (std::size_t own = 0; own < counts[axis]; ++own) {
                std::vector<Vec3> shifts(counts[1 - axis]);
                for (std::size_t k = 0; k < shifts.size(); ++k)
                    shifts[k] = (axis == 0 ? crossings_[own][k] : crossings_[k][own]) -
                                curves_[axis][own].plainAt(knots_[axis][k]);
                curves_[axis][own].shift = {shifts, knots_[axis]};
            }
        }
    }

    /// The crossings, and the joints of edges.
    [[nodiscard]] std::vector<double> firstBreaks(unsigned axis) const {
        std::vector<double> breaks = knots_[axis];
        for (const unsigned side : {axis, axis + 2}) {
            const PacedCurve* curve = curveAlong(side);
            for (double joint :
                 curve != nullptr && curve->border ? curve->border->joints() : std::vector<double>()) {
                joint -= closed_[axis] ? std::floor(joint - curve->shareAt(0)) : 0;
                const auto excess = [&](double t) { return curve->shareAt(t) - joint; };
                if (excess(0) < 0 && excess(1) > 0)
                    breaks.push_back(rootBetween(excess, {0, excess(0)}, {1, excess(1)}, 1e-14));
            }
        }
        if (closed_[axis] && distinctBreaks(breaks).size() < 4)
            breaks.insert(breaks.end(), {0.25, 0.75});
        return distinctBreaks(breaks);
    }

    /// The C² spline through Gordon's surface at the breaks, which has its tangents at open ends.
    [[nodiscard]] PatchGrid splineGrid(const std::array<std::vector<double>, 2>& breaks) const {
        constexpr double step = 1e-5; // of a difference of the second order
        struct Sample {
            std::vector<double> weights;
            std::vector<Vec3> points;
        };
        std::array<std::vector<Sample>, 2> samples;
        for (const unsigned axis : {0U, 1U}) {
            std::vector<double> places = breaks[axis];
            places.insert(places.end(), {step, 2 * step, 1 - step, 1 - 2 * step});
            for (const double t : places) {
                Sample& sample = samples[axis].emplace_back();
                for (const KnottedSpline& cardinal : cardinals_[axis])
                    sample.weights.push_back(cardinal.at(t).x);
                for (const PacedCurve& curve : curves_[axis])
                    sample.points.push_back(curve.at(t));
            }
        }
        const auto valueAt = [&](const Sample& u, const Sample& v) {
            Vec3 sum(0);
            for (std::size_t i = 0; i < v.weights.size(); ++i) {
                sum += v.weights[i] * (u.points[i] - crossings_[0][0]);
                for (std::size_t j = 0; j < u.weights.size(); ++j)
                    sum += v.weights[i] * u.weights[j] * (v.points[j] - crossings_[i][j]);
            }
            return crossings_[0][0] + sum;
        };
        const auto controlsOf = [&](unsigned axis, std::vector<Vec3> values) {
            const std::size_t n = breaks[axis].size();
            std::array<std::optional<Vec3>, 2> slopes;
            if (!closed_[axis])
                slopes = {(4.0 * (values[n] - values[0]) - (values[n + 1] - values[0])) / (2 * step),
                          (4.0 * (values[n - 1] - values[n + 2]) - (values[n - 1] - values[n + 3])) /
                              (2 * step)};
            values.resize(n - (closed_[axis] ? 1 : 0));
            return KnottedSpline(values, breaks[axis], slopes).controlPoints();
        };
        std::vector<std::vector<Vec3>> rows(samples[1].size());
        parallelFor(rows.size(), 4, [&](std::size_t j) {
            std::vector<Vec3> values(samples[0].size());
            for (std::size_t i = 0; i < values.size(); ++i)
                values[i] = valueAt(samples[0][i], samples[1][j]);
            rows[j] = controlsOf(0, std::move(values));
        });
        PatchGrid grid{breaks};
        grid.points.resize(grid.width(0) * grid.width(1));
        parallelFor(grid.width(0), 4, [&](std::size_t i) {
            std::vector<Vec3> values(rows.size());
            for (std::size_t j = 0; j < values.size(); ++j)
                values[j] = rows[j][i];
            for (std::size_t j = 0; const Vec3& point : controlsOf(1, std::move(values)))
                grid.points[j++ * grid.width(0) + i] = point;
        });
        for (unsigned side = 0; side < 4; ++side) {
            const PacedCurve* curve = curveAlong(side);
            for (std::size_t k = 0; curve != nullptr && !curve->ruler && k < grid.width(sideAxis(side)); ++k)
                grid.fromSide(side, k, 0) = curve->at(0);
        }
        return grid;
    }

    [[nodiscard]] static Vec2 placeOn(unsigned axis, double along, double across) {
        return axis == 0 ? Vec2(along, across) : Vec2(across, along);
    }

    [[nodiscard]] std::vector<double> finerBreaks(const PatchGrid& grid, unsigned axis) const {
        std::vector<double> breaks = grid.breaks[axis];
        for (std::size_t k = 0; k < grid.cells(axis); ++k) {
            for (std::size_t own = 0; own < curves_[axis].size(); ++own) {
                const PacedCurve& curve = curves_[axis][own];
                for (const double share : {0.25, 0.5, 0.75}) {
                    const double t = between(breaks[k], breaks[k + 1], share);
                    const Vec2 uv = placeOn(axis, t, knots_[1 - axis][own]);
                    const PatchGrid::Jet jet = grid.jetAt(uv, uv);
                    const Vec3 error = jet.point - curve.at(t);
                    constexpr double slideWeight =
                        0.05; // a slide along the curve leaves it only where it bends
                    if (length(cross(error, unitOrZero(axis == 0 ? jet.du : jet.dv))) +
                            slideWeight * length(error) >
                        fitShare * tolerance_)
                        breaks.push_back((breaks[k] + breaks[k + 1]) / 2);
                }
            }
        }
        return distinctBreaks(breaks);
    }

    /// That of the model beyond an edge, or of a pole at which the curves are tangent to one plane; else
    /// zero.
    [[nodiscard]] Vec3 wantedNormal(unsigned side, double t) const {
        const PacedCurve* curve = curveAlong(side);
        if (curve != nullptr && curve->border && tangent_) {
            const Border::Place place = curve->border->placeAt(curve->shareAt(t), curve->shareAt(t));
            const Border::Piece& piece = curve->border->pieces()[place.piece];
            std::optional<Vec2> guess;
            return truePointAt(piece.patch, {place.u, 0}, piece.surface.get(), piece.reach, guess).normal;
        }
        if (curve == nullptr || curve->ruler)
            return Vec3(0);
        constexpr double mostTilt = toRadians(0.1);
        const bool last = side == 1 || side == 2;
        std::vector<Vec3> ways;
        for (const PacedCurve& each : curves_[1 - sideAxis(side)])
            ways.push_back(each.ruler->directionAt(
                last ? static_cast<double>(each.ruler->profile().cubics.size()) : 0, last));
        Vec3 up(0);
        for (std::size_t k = 0; k + 1 < ways.size(); ++k)
            up += cross(ways[k], ways[k + 1]);
        up = unitOrZero(up);
        return ways.size() > 2 &&
                       std::ranges::all_of(ways,
                                           [&](const Vec3& way) { return std::abs(dot(way, up)) < mostTilt; })
                   ? up
                   : Vec3(0);
    }

    /// Turns the tangents across a side into the plane that is wanted, by a spline that is 0 on all the
    /// curves that run along it. Adds breaks where that leaves an angle.
    void makeTangent(PatchGrid& grid, unsigned side, std::vector<double>& next) const {
        constexpr double mostLeft = toRadians(0.04);
        if (wantedNormal(side, 0.5) == Vec3(0))
            return;
        const unsigned axis = sideAxis(side);
        const std::vector<double>& breaks = grid.breaks[axis];
        const auto acrossAt = [&](double t) {
            const PatchGrid::Jet jet = grid.jetAt(sideParameter(side, t), sideParameter(side, t));
            return axis == 0 ? jet.dv : jet.du;
        };
        std::vector<Vec3> changes(breaks.size() - (closed_[axis] ? 1 : 0));
        for (std::size_t k = 0; k < changes.size(); ++k) {
            const Vec3 up = wantedNormal(side, breaks[k]);
            changes[k] = -dot(acrossAt(breaks[k]), up) * up;
        }
        const bool last = side == 1 || side == 2;
        const std::array<std::optional<Vec3>, 2> slopes{Vec3(last ? 0 : 1, 0, 0), Vec3(last ? 1 : 0, 0, 0)};
        const KnottedSpline fade(std::vector(knots_[1 - axis].size(), Vec3(0)), knots_[1 - axis], slopes);
        std::vector<Vec3> values;
        for (const double t : grid.breaks[1 - axis])
            values.push_back(fade.at(t));
        const std::vector<Vec3> weights =
            KnottedSpline(values, grid.breaks[1 - axis], slopes).controlPoints();
        for (std::size_t k = 0; const Vec3& change : KnottedSpline(changes, breaks).controlPoints()) {
            for (std::size_t depth = 0; depth < weights.size(); ++depth)
                grid.fromSide(axis == 0 ? 0 : 3, k, depth) += weights[depth].x * change;
            ++k;
        }
        for (std::size_t k = 0; k + 1 < breaks.size(); ++k) {
            const double t = (breaks[k] + breaks[k + 1]) / 2;
            if (std::abs(dot(unitOrZero(acrossAt(t)), wantedNormal(side, t))) > mostLeft)
                next.push_back(t);
        }
        next = distinctBreaks(next);
    }

    /// Names a curve that is not tangent to the model, if that is why the surface has left it.
    void requireNear(const PatchGrid& grid) const {
        for (const unsigned axis : {0U, 1U}) {
            for (std::size_t own = 0; own < curves_[axis].size(); ++own) {
                const PacedCurve& curve = curves_[axis][own];
                for (std::size_t k = 0; k < 4 * grid.cells(axis) && curve.ruler; ++k) {
                    const double t = between(grid.breaks[axis][k / 4], grid.breaks[axis][k / 4 + 1],
                                             0.25 * static_cast<double>(k % 4));
                    const Vec2 uv = placeOn(axis, t, knots_[1 - axis][own]);
                    const Vec3 point = grid.jetAt(uv, uv).point;
                    if (distance(point, curve.plainAt(t)) > tolerance_ &&
                        distanceTo(curve.ruler->profile(), point) > tolerance_)
                        refuse(axis, own, point);
                }
            }
        }
    }

    [[noreturn]] void refuse(unsigned axis, std::size_t own, const Vec3& point) const {
        const PacedCurve& curve = curves_[axis][own];
        for (const int end : {0, 1}) {
            const unsigned side = axis == 0 ? 3 - 2 * end : 2 * end;
            const Vec3 way =
                curve.ruler->directionAt(curve.ruler->parameterAt(curve.pacing.at(end).x), end == 1);
            const double degrees = toDegrees(
                std::asin(std::min(std::abs(dot(way, wantedNormal(side, knots_[1 - axis][own]))), 1.0)));
            if (degrees > SeamTolerances().degrees)
                throw PlacedError(
                    fmt::format("the surface cannot be tangent at {}, where {} leaves the model at {:.3g}°",
                                placeText(curve.at(end)), curve.label, degrees),
                    {curve.at(end)});
        }
        throw PlacedError(fmt::format("no smooth surface follows {} at {}", curve.label, placeText(point)),
                          {point});
    }

    std::array<bool, 2> closed_;
    double tolerance_;
    bool tangent_ = false;
    std::array<std::vector<double>, 2> knots_;
    std::array<std::vector<KnottedSpline>, 2>
        cardinals_; ///< each is 1 in x at its own knot, and 0 at the others
    std::array<std::vector<PacedCurve>, 2> curves_;
    std::vector<std::vector<Vec3>> crossings_;
};

} // namespace

NetworkSurface networkThrough(const std::vector<NetworkInput>& inputs, bool tangent, Stage stage) {
    Box box;
    std::vector<NetworkCurve> curves;
    for (const NetworkInput& input : inputs) {
        constexpr int samples = 32;
        for (int k = 0; k <= samples; ++k)
            box.add(input.profile.at(1.0 * k / samples));
        if (input.profile.hull().diagonal() == 0)
            throw Error(input.label + " has no length");
        curves.push_back({input.label, input.profile, curves.size()});
    }
    const double tolerance = relativeNetworkTolerance * box.diagonal();
    NetworkLayout layout = layOutNetwork(curves, missShare * tolerance);
    Gordon gordon(layout, inputs, tolerance);
    if (tangent && gordon.borders().empty())
        throw Error(
            "no border of the network is an open edge of the model, so there is nothing to be tangent to");
    const FittedGrid fitted = gordon.fit(tangent, stage);
    return {{faceOfGrid(fitted, gordon.borders()), fitted.reached, fitted.place},
            std::move(layout.overhangs)};
}

} // namespace loftsman
