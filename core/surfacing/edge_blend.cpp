#include "core/surfacing/edge_blend.hpp"

#include "core/base/parallel.hpp"
#include "core/body/facts.hpp"
#include "core/body/true_face.hpp"
#include "core/build/from_curves.hpp"
#include "core/build/spline_through.hpp"
#include "core/geometry/true_surface.hpp"
#include "core/surface/placed_error.hpp"

namespace loftsman {
namespace {

constexpr std::size_t blendSamples = 64;

/// Values at even shares of a border, and a weighted mean of them that is smooth to any order.
class Smoothed {
public:
    /// `width` is that of the bell curve, as a share.
    Smoothed(const std::function<Vec3(double)>& valueAt, double width, bool closed)
        : width_(width), closed_(closed) {
        for (std::size_t k = 0; k < blendSamples; ++k)
            values_[k] = valueAt(shareOf(k));
    }

    static double shareOf(std::size_t sample) { return (static_cast<double>(sample) + 0.5) / blendSamples; }

    [[nodiscard]] Vec3 at(double share) const {
        Vec4 sum(0);
        for (std::size_t k = 0; k < blendSamples; ++k) {
            const double apart =
                (closed_ ? std::sin(pi * (share - shareOf(k))) / pi : share - shareOf(k)) / width_;
            sum += std::exp(-apart * apart / 2) * Vec4(values_[k] - values_[0], 1);
        }
        return values_[0] + Vec3(sum) / sum.w;
    }

private:
    std::array<Vec3, blendSamples> values_{};
    double width_;
    bool closed_;
};

/// The cubics of a converted edge meet at small angles, which would run on through a blend and grow. This is
/// a C² curve through it, by the share; nothing for other borders, and for those with corners.
std::optional<KnottedSpline> fairEdgeOf(const Border& border) {
    const Profile& edge = border.ruler().profile();
    for (std::size_t k = 0; k < edge.cubics.size(); ++k) {
        if (!border.pieces()[k].surface || edge.turnAt(k) > toRadians(border.pieces()[k].smoothDegrees))
            return std::nullopt;
    }
    std::vector<double> knots = border.joints();
    knots.push_back(1);
    for (std::size_t k = knots.size() - 1; k-- > 0;)
        knots.push_back((knots[k] + knots[k + 1]) / 2);
    knots = distinctBreaks(knots);
    std::vector<Vec3> points(knots.size() - (edge.closed ? 1 : 0));
    for (std::size_t k = 0; k < points.size(); ++k)
        points[k] = border.pointAt(knots[k]);
    const double length = border.ruler().total();
    return KnottedSpline(points, knots,
                         edge.closed ? EndSlopes()
                                     : EndSlopes{length * directionAt(edge.cubics.front(), 0),
                                                 length * directionAt(edge.cubics.back(), 1)});
}

/// Where a border passes smoothly from one face to another, the normal turns at another rate. A blend has no
/// crease there only if it leaves along the edge between those faces, in which both bend alike.
struct FaceJoint {
    double share;
    Vec3 way;
};

std::vector<FaceJoint> faceJointsOf(const Border& border) {
    constexpr double mostSlant = 3;    // as a tangent: beyond it the blend would hardly leave the border
    constexpr double leastJump = 1e-3; // of curvature, times the border's length: its crease would not show
    const std::vector<Border::Piece>& pieces = border.pieces();
    const std::vector<double> shares = border.joints();
    const auto truthAt = [](const Border::Piece& piece, double u) {
        std::optional<Vec2> guess;
        return truePointAt(piece.patch, {u, 0}, piece.surface.get(), piece.reach, guess);
    };
    std::vector<FaceJoint> joints;
    for (std::size_t k = border.isClosed() ? 0 : 1; k < pieces.size(); ++k) {
        const Border::Piece& before = pieces[(k + pieces.size() - 1) % pieces.size()];
        if (before.surface == pieces[k].surface || border.continuityAt(shares[k]) != Continuity::Tangent)
            continue;
        const TruePoint a = truthAt(before, 1);
        const TruePoint b = truthAt(pieces[k], 0);
        const Vec3 along = directionAt(sideRow(pieces[k].patch, 0), 0);
        const Vec3 square = cross(along, b.normal);
        const auto jump = [&](const Vec3& way) { return a.curvature.along(way) - b.curvature.along(way); };
        if (std::abs(jump(along)) * border.ruler().total() < leastJump)
            continue;
        // The jump is a quadratic form of rank one, and this is its null direction.
        const double mixed = jump(normalize(along + square)) - (jump(along) + jump(square)) / 2;
        joints.push_back(
            {shares[k], normalize(square + std::clamp(-mixed / jump(along), -mostSlant, mostSlant) * along)});
    }
    return joints;
}

/// How a blend leaves a border: its point, and its first and second derivative.
using Departure = std::array<Vec3, 3>;

class Departures {
public:
    /// `farAt` gives the point that a share is joined to.
    Departures(const BlendSide& end, std::function<Vec3(double)> farAt)
        : end_(end), border_(end.border), farAt_(std::move(farAt)), fair_(fairEdgeOf(border_)),
          ownRows_((end.literal || !fair_) && hasGoodRows()), room_(roomToLeave()),
          faceJoints_(faceJointsOf(border_)),
          sizes_(
              [&](double share) {
                  const std::array<Vec3, 16> terms = termsAt(border_.placeAt(share, share));
                  const double gap = room_ * end.bulge * distance(terms[0], farAt_(share));
                  return ownRows_ ? Vec3(gap / length(terms[4]),
                                         2 * dot(terms[8], terms[4]) / lengthSquared(terms[4]), 0)
                                  : Vec3(gap, 0, 0);
              },
              sizeWidth, border_.isClosed()),
          ways_(
              [&](double share) {
                  const Border::Place place = border_.placeAt(share, share);
                  const Patch& patch = border_.pieces()[place.piece].patch;
                  return cross(directionAt(sideRow(patch, 0), place.u), normal(patch, {place.u, 0}));
              },
              wayWidth, border_.isClosed()) {}

    /// With its rate by the share.
    [[nodiscard]] std::array<Departure, 2> at(double share, double inside) const {
        constexpr double step = 1e-4; // in u: a foot on a true surface is good to 1e-10
        const Border::Place place = border_.placeAt(share, inside);
        const Cubic edge = sideRow(border_.pieces()[place.piece].patch, 0);
        const double speed = std::max(length(tangentAt(edge, place.u)), step * polygonLength(edge));
        const double apart = step * speed / border_.ruler().total();
        const Departure before = departureAt({place.piece, place.u - step}, share - apart);
        const Departure after = departureAt({place.piece, place.u + step}, share + apart);
        std::array<Departure, 2> both{departureAt(place, share)};
        for (std::size_t k = 0; k < 3; ++k)
            both[1][k] = (after[k] - before[k]) / (2 * apart);
        return both;
    }

private:
    /// As shares of the border. The size follows the gap broadly, and the direction each bend of the edge.
    static constexpr double sizeWidth = 0.1;
    static constexpr double wayWidth = 0.03;

    [[nodiscard]] std::array<Vec3, 16> termsAt(const Border::Place& place) const {
        return taylorAt(border_.pieces()[place.piece].patch, {place.u, 0});
    }

    /// Into a hole, the ways from a bend of its rim soon meet. This is the share of the gap that keeps clear
    /// of that.
    [[nodiscard]] double roomToLeave() const {
        constexpr double mostRadii = 1.8; // the blend has turned away after a third of its size
        constexpr double leastShare = 0.3;
        double room = 1;
        for (std::size_t k = 0; k < blendSamples; ++k) {
            const double share = Smoothed::shareOf(k);
            const std::array<Vec3, 16> terms = termsAt(border_.placeAt(share, share));
            const Vec3 way = unitOrZero(cross(terms[1], cross(terms[1], terms[4])));
            const double radii =
                2 * dot(terms[2], way) / lengthSquared(terms[1]) * distance(terms[0], farAt_(share));
            room = radii * room > mostRadii ? mostRadii / radii : room;
        }
        return std::max(room, leastShare);
    }

    /// The rows of a grid can be continued exactly, if they cross the border squarely and evenly enough.
    [[nodiscard]] bool hasGoodRows() const {
        constexpr double leastSine = 0.5;
        constexpr double mostUneven = 3;
        const std::vector<Border::Piece>& pieces = border_.pieces();
        Vec2 range(infinity, 0);
        for (std::size_t k = 0; k < pieces.size(); ++k) {
            if ((k > 0 || border_.isClosed()) &&
                pieces[k].patch[4] != pieces[(k + pieces.size() - 1) % pieces.size()].patch[7])
                return false;
            for (const double u : {0.0, 0.5, 1.0}) {
                const Vec3 row = termsAt({k, u})[4];
                range = {std::min(range.x, length(row)), std::max(range.y, length(row))};
                if (!end_.literal && length(cross(row, directionAt(sideRow(pieces[k].patch, 0), u))) <=
                                         leastSine * length(row))
                    return false;
            }
        }
        return range.x > 0 && (end_.literal || range.y < mostUneven * range.x);
    }

    /// Square to the border, but for near its face joints, whose ways are passed through as Shepard's mean
    /// does.
    [[nodiscard]] Vec3 wayAt(double share) const {
        constexpr double nearest = 1e-9;
        const Vec3 square = unitOrZero(ways_.at(share));
        Vec3 sum = square;
        for (const FaceJoint& joint : faceJoints_) {
            const double apart =
                border_.isClosed() ? std::sin(pi * (share - joint.share)) / pi : share - joint.share;
            sum += std::pow(sizeWidth * std::max(0.0, dot(square, joint.way)) /
                                std::max(std::abs(apart), nearest),
                            4) *
                   joint.way;
        }
        return unitOrZero(sum);
    }

    [[nodiscard]] Departure departureAt(const Border::Place& place, double share) const {
        const std::array<Vec3, 16> terms = termsAt(place);
        if (end_.continuity == Continuity::Position)
            return {terms[0], farAt_(share) - terms[0], Vec3(0)};
        const Vec3 sizes = end_.literal && ownRows_ ? Vec3(1, 0, 0) : sizes_.at(share);
        if (ownRows_)
            return {terms[0], -sizes.x * terms[4], sizes.x * sizes.x * (2.0 * terms[8] - sizes.y * terms[4])};
        const Border::Piece& piece = border_.pieces()[place.piece];
        std::optional<Vec2> guess;
        TruePoint on = truePointAt(piece.patch, {place.u, 0}, piece.surface.get(), piece.reach, guess);
        if (fair_ && guess) {
            const Foot foot = piece.surface->nearestFrom(
                *guess, fair_->at(border_.isClosed() ? share - std::floor(share) : share));
            if (const std::optional<Curvature> bend = piece.surface->curvatureAt(foot))
                on = {foot.on.point, foot.normal, *bend};
        }
        const Vec3 wanted = wayAt(share);
        const Vec3 way = unitOrZero(wanted - dot(wanted, on.normal) * on.normal);
        return {on.point, sizes.x * way, -sizes.x * sizes.x * on.curvature.along(way) * on.normal};
    }

    const BlendSide& end_;
    const Border& border_;
    std::function<Vec3(double)> farAt_;
    std::optional<KnottedSpline> fair_;
    bool ownRows_;
    double room_;
    std::vector<FaceJoint> faceJoints_;
    Smoothed sizes_; ///< the factor for a row, and how fast that gains speed; or else the length
    Smoothed ways_;
};

/// The C² spline from one departure to another.
std::array<Cubic, 3> splineAcross(const Departure& a, const Departure& b) {
    const auto rowsOf = [](const Departure& each) {
        const Vec3 handle = each[0] + each[1] / 9.0;
        return std::array{each[0], handle, handle + (each[1] + each[2] / 6.0) / 4.5};
    };
    const std::array near = rowsOf(a);
    const std::array far = rowsOf(b);
    const std::array inner{between(near[2], far[2], 1.0 / 3), between(near[2], far[2], 2.0 / 3)};
    const std::array outer{between(near[1], near[2], 0.5), between(far[1], far[2], 0.5)};
    const std::array joints{between(outer[0], inner[0], 0.5), between(outer[1], inner[1], 0.5)};
    return {{{near[0], near[1], outer[0], joints[0]},
             {joints[0], inner[0], inner[1], joints[1]},
             {joints[1], outer[1], far[1], far[0]}}};
}

/// The point and the tangent at t of the curve from one departure to another: one cubic, or with `second`
/// the spline.
std::array<Vec3, 2> acrossAt(const Departure& a, const Departure& b, bool second, double t) {
    if (!second) {
        const Cubic cubic{a[0], a[0] + a[1] / 3.0, b[0] + b[1] / 3.0, b[0]};
        return {pointAt(cubic, t), tangentAt(cubic, t)};
    }
    const std::array cubics = splineAcross(a, b);
    const double span = std::min(std::floor(3 * t), 2.0);
    const Cubic& cubic = cubics[static_cast<std::size_t>(span)];
    return {pointAt(cubic, 3 * t - span), 3.0 * tangentAt(cubic, 3 * t - span)};
}

bool hasCorners(const Border& border) {
    return std::ranges::any_of(
        border.joints(), [&](double share) { return border.continuityAt(share) == Continuity::Position; });
}

/// The C² surface through the splines across, at even shares.
NurbsNet smoothNetOf(const std::function<std::array<Cubic, 3>(double)>& splineAt, std::size_t spans,
                     bool closed) {
    constexpr double step = 1e-5; // of a share, for the slopes at open ends
    const auto pointOf = [](const std::array<Cubic, 3>& spline, std::size_t row) {
        return row < 9 ? spline[row / 3][row % 3] : spline[2][3];
    };
    std::vector<double> knots(spans + 1);
    std::vector<std::array<Cubic, 3>> splines(closed ? spans : spans + 1);
    for (std::size_t k = 0; k <= spans; ++k)
        knots[k] = static_cast<double>(k) / static_cast<double>(spans);
    parallelFor(splines.size(), 16, [&](std::size_t k) { splines[k] = splineAt(knots[k]); });
    const std::array inward{splineAt(step), splineAt(1 - step)};
    std::vector<Vec3> net;
    for (std::size_t row = 0; row < 10; ++row) {
        std::vector<Vec3> points;
        std::ranges::transform(splines, std::back_inserter(points),
                               [&](const std::array<Cubic, 3>& each) { return pointOf(each, row); });
        const EndSlopes slopes{(pointOf(inward[0], row) - points.front()) / step,
                               (points.back() - pointOf(inward[1], row)) / step};
        std::ranges::copy(KnottedSpline(points, knots, closed ? EndSlopes() : slopes).controlPoints(),
                          std::back_inserter(net));
    }
    return netOfGrid(net, {knots, {0.0, 1.0 / 3, 2.0 / 3, 1.0}});
}

double squaredGaps(const Border& first, const Border& second, double shift) {
    double sum = 0;
    for (std::size_t k = 0; k < blendSamples; ++k)
        sum +=
            lengthSquared(first.pointAt(Smoothed::shareOf(k)) - second.pointAt(Smoothed::shareOf(k) + shift));
    return sum;
}

/// The share of the second border that goes with the start of the first, and how far apart they then are.
std::pair<double, double> leastTwist(const Border& first, const Border& second) {
    std::pair best(squaredGaps(first, second, 0), 0.0);
    if (!first.isClosed())
        return best;
    for (std::size_t k = 1; k < blendSamples; ++k) {
        const double shift = static_cast<double>(k) / blendSamples;
        best = std::min(best, {squaredGaps(first, second, shift), shift});
    }
    for (int halvings = 1; halvings <= 12; ++halvings) {
        const double step = std::ldexp(1.0 / blendSamples, -halvings);
        for (const double shift : {best.second - step, best.second + step})
            best = std::min(best, {squaredGaps(first, second, shift), shift});
    }
    // Joints that nearly face each other are made to, which saves a thin row of patches.
    constexpr double mostSnap = 2e-3;
    std::pair nearest(mostSnap, best.second);
    for (const double own : first.joints()) {
        for (const double other : second.joints()) {
            const double off = std::remainder(other - own - best.second, 1.0);
            nearest = std::min(nearest, {std::abs(off), best.second + off});
        }
    }
    return {best.first, nearest.second};
}

} // namespace

Model faceOfGrid(const FittedGrid& fitted, std::span<const Border* const> borders,
                 const std::function<std::optional<NurbsNet>()>& smoother) {
    float degrees = 0;
    double reach = 0;
    for (const Border* border : borders) {
        for (const Border::Piece& piece : border->pieces()) {
            degrees = std::max(degrees, piece.smoothDegrees);
            reach = std::max(reach, piece.surface ? piece.reach : 0);
        }
    }
    Model model = assemblePatches(fitted.grid.patches());
    const std::optional<NurbsNet> net = reach > 0 && smoother ? smoother() : std::nullopt;
    const std::uint32_t support = model.addSupport(
        {faceInRole(0), reach > 0
                            ? trueSurface(net ? *net : netOfGrid(fitted.ideal.points, fitted.ideal.breaks))
                            : nullptr});
    for (Face& face : model.faces) {
        face.support = support;
        face.smoothDegrees = degrees;
    }
    measureSupports(model, 0, 2 * reach);
    return model;
}

BlendSurface blendBetween(const BlendSide& first, BlendSide second, Stage stage) {
    const Border& a = first.border;
    if (a.isClosed() != second.border.isClosed())
        throw Error("one chain of edges is closed and the other is not");
    std::pair twist = leastTwist(a, second.border);
    if (const std::pair other = leastTwist(a, second.border.reversed()); other.first < twist.first) {
        twist = other;
        second.border = second.border.reversed();
    }
    const Border& b = second.border;
    const double shift = twist.second;
    for (std::size_t k = 0; k <= blendSamples; ++k) {
        constexpr double leastGapShare = 1e-4; // of the border: the tolerance of a conversion
        const double share = static_cast<double>(k) / blendSamples;
        if (distance(a.pointAt(share), b.pointAt(share + shift)) <= leastGapShare * a.ruler().total())
            throw PlacedError("the edges touch at " + placeText(a.pointAt(share)) +
                                  ", which leaves no room between them",
                              {a.pointAt(share)});
    }
    const Departures near(first, [&](double share) { return b.pointAt(share + shift); });
    const Departures far(second, [&](double share) { return a.pointAt(share - shift); });
    const bool curved = std::max(first.continuity, second.continuity) == Continuity::Curvature;

    std::vector<double> breaks = a.joints();
    breaks.insert(breaks.begin(), 1);
    for (const double joint : b.joints())
        breaks.push_back(joint - shift - std::floor(joint - shift));
    if (a.isClosed() && distinctBreaks(breaks).size() < 4)
        breaks.insert(breaks.end(), {0.25, 0.5, 0.75});
    GridPlan plan{
        {distinctBreaks(breaks), curved ? std::vector{0.0, 1.0 / 3, 2.0 / 3, 1.0} : std::vector{0.0, 1.0}},
        {a.isClosed(), false},
        [&](Vec2 at, Vec2 inside) {
            const std::array from = near.at(at.x, inside.x);
            const std::array to = far.at(at.x + shift, inside.x + shift);
            const std::array values = acrossAt(from[0], to[0], curved, at.y);
            const std::array rates = acrossAt(from[1], to[1], curved, at.y);
            return PatchGrid::Jet{values[0], rates[0], values[1], rates[1]};
        }};
    plan.sides[0] = {&a, [](double u) { return u; }, first.continuity};
    plan.sides[2] = {&b, [shift](double u) { return u + shift; }, second.continuity};
    plan.wanted = std::max(Continuity::Tangent, second.continuity);
    const FittedGrid fitted = fitGrid(std::move(plan), stage);
    const auto smoother = [&]() -> std::optional<NurbsNet> {
        constexpr std::size_t spansPerCell = 4; // then its own error is a few hundredths of the patches'
        if (!curved || hasCorners(a) || hasCorners(b))
            return std::nullopt;
        return smoothNetOf(
            [&](double share) {
                const double inside = std::clamp(share, Border::jointNoise, 1 - Border::jointNoise);
                return splineAcross(near.at(share, inside)[0], far.at(share + shift, inside + shift)[0]);
            },
            std::max(blendSamples, spansPerCell * fitted.grid.cells(0)), a.isClosed());
    };
    return {faceOfGrid(fitted, std::array{&a, &b}, smoother), fitted.reached, fitted.place};
}

} // namespace loftsman
