#include "core/region/geometry.hpp"

#include "core/base/limits.hpp"

#include <bit>

namespace loftsman {
namespace {

/// The B-splines that are not zero at one parameter, and their derivatives.
struct LocalBasis {
    std::size_t first;
    std::array<double, limits::degree + 1> values;
    std::array<double, limits::degree + 1> slopes;
};

/// One direction of a NURBS.
class SplineAxis {
public:
    SplineAxis(const KnotVector& knots, bool periodic)
        : knots_(knots), breaks_(knots.breaks(knots.start(), knots.end())),
          period_(periodic ? knots.end() - knots.start() : 0) {}

    [[nodiscard]] std::size_t order() const { return knots_.degree() + 1; }
    [[nodiscard]] bool isOnePiece() const { return breaks_.size() == 2 && period_ == 0; }
    [[nodiscard]] const KnotVector& vector() const { return knots_; }
    [[nodiscard]] double low() const { return period_ > 0 ? -infinity : knots_.start(); }
    [[nodiscard]] double high() const { return period_ > 0 ? infinity : knots_.end(); }

    void evaluate(double t, LocalBasis& basis) const {
        if (period_ > 0 && (t < knots_.start() || t > knots_.end()))
            t -= period_ * std::floor((t - knots_.start()) / period_);
        t = std::isfinite(t) ? t : knots_.start();
        const std::size_t span = knots_.spanAt(t);
        const std::size_t degree = knots_.degree();
        const double* u = knots_.knots().data();
        basis.first = span - degree;
        basis.values[0] = 1;
        for (std::size_t d = 1; d <= degree; ++d) {
            double carried = 0;
            double before = 0;
            for (std::size_t k = 0; k < d; ++k) {
                const double share = basis.values[k] / (u[span + k + 1] - u[span + k + 1 - d]);
                basis.values[k] = carried + (u[span + k + 1] - t) * share;
                basis.slopes[k] = static_cast<double>(d) * (before - share);
                carried = (t - u[span + k + 1 - d]) * share;
                before = share;
            }
            basis.values[d] = carried;
            basis.slopes[d] = static_cast<double>(d) * before;
        }
    }

    [[nodiscard]] std::vector<double> between(double from, double to) const {
        std::vector<double> found;
        const double margin = 1e-9 * (to - from);
        const double first = period_ > 0 ? std::floor((from - knots_.start()) / period_) : 0;
        for (int turn = 0; turn < (period_ > 0 ? 4 : 1); ++turn) {
            const double shift = (first + turn) * period_;
            for (auto knot = std::upper_bound(breaks_.begin() + 1, breaks_.end(), from + margin - shift);
                 knot < breaks_.end() - (period_ > 0 ? 0 : 1) && *knot + shift < to - margin; ++knot)
                found.push_back(*knot + shift);
        }
        return found;
    }

private:
    KnotVector knots_;
    std::vector<double> breaks_;
    double period_;
};

class NurbsSurface : public Surface {
public:
    NurbsSurface(RationalPatch net, SplineAxis u, SplineAxis v)
        : net_(std::move(net)), axes_{std::move(u), std::move(v)} {}

    [[nodiscard]] SurfacePoint at(Vec2 uv) const override {
        LocalBasis u;
        LocalBasis v;
        axes_[0].evaluate(uv.x, u);
        axes_[1].evaluate(uv.y, v);
        Vec4 sum(0);
        Vec4 du(0);
        Vec4 dv(0);
        for (std::size_t j = 0; j < axes_[1].order(); ++j) {
            const Vec4* points = &net_.at(u.first, v.first + j);
            Vec4 row(0);
            Vec4 slope(0);
            for (std::size_t i = 0; i < axes_[0].order(); ++i) {
                row += u.values[i] * points[i];
                slope += u.slopes[i] * points[i];
            }
            sum += v.values[j] * row;
            du += v.values[j] * slope;
            dv += v.slopes[j] * row;
        }
        const double scale = 1 / sum.w;
        const Vec3 point = scale * Vec3(sum);
        return {point, scale * (Vec3(du) - du.w * point), scale * (Vec3(dv) - dv.w * point)};
    }

    [[nodiscard]] Domain domain() const override {
        return {{axes_[0].low(), axes_[1].low()}, {axes_[0].high(), axes_[1].high()}};
    }

    [[nodiscard]] std::vector<double> knots(int axis, double from, double to) const override {
        return axes_[axis].between(from, to);
    }

    [[nodiscard]] bool isPiecewiseBicubic() const override {
        return axes_[0].order() <= 4 && axes_[1].order() <= 4 &&
               std::all_of(net_.points.begin(), net_.points.end(),
                           [&](const Vec4& point) { return point.w == net_.points[0].w; });
    }

    [[nodiscard]] std::optional<Patch> asPatch() const override {
        if (!axes_[0].isOnePiece() || !axes_[1].isOnePiece() || !isBicubic(net_))
            return std::nullopt;
        RationalPatch piece = net_;
        for (unsigned axis = 0; axis < 2; ++axis) {
            const KnotVector& knots = axes_[axis].vector();
            piece = piece.mapLines(axis, [&](const std::vector<Vec4>& line) {
                return knots.bezierPiece(line, knots.start(), knots.end());
            });
        }
        return exactBicubic(piece);
    }

private:
    RationalPatch net_;
    std::array<SplineAxis, 2> axes_;
};

class NurbsPath : public Path {
public:
    NurbsPath(std::vector<Vec4> points, SplineAxis axis)
        : points_(std::move(points)), axis_(std::move(axis)) {}

    [[nodiscard]] PathPoint at(double t) const override {
        LocalBasis basis;
        axis_.evaluate(t, basis);
        Vec4 sum(0);
        Vec4 slope(0);
        for (std::size_t k = 0; k < axis_.order(); ++k) {
            sum += basis.values[k] * points_[basis.first + k];
            slope += basis.slopes[k] * points_[basis.first + k];
        }
        const Vec3 point = Vec3(sum) / sum.w;
        return {point, (Vec3(slope) - slope.w * point) / sum.w};
    }

    [[nodiscard]] std::vector<double> knots(double from, double to) const override {
        return axis_.between(from, to);
    }

private:
    std::vector<Vec4> points_;
    SplineAxis axis_;
};

class PlaneSurface : public Surface {
public:
    explicit PlaneSurface(const SurfacePoint& origin) : origin_(origin) {}

    [[nodiscard]] SurfacePoint at(Vec2 uv) const override {
        return {origin_.point + uv.x * origin_.du + uv.y * origin_.dv, origin_.du, origin_.dv};
    }

private:
    SurfacePoint origin_;
};

class PatchSurface : public Surface {
public:
    explicit PatchSurface(const Patch& patch) : patch_(patch) {
        for (unsigned k = 0; k < 16; ++k) {
            const std::array<Vec3, 3> values{patch[k], k % 4 < 3 ? patch[k + 1] - patch[k] : Vec3(0),
                                             k < 12 ? patch[k + 4] - patch[k] : Vec3(0)};
            for (unsigned c = 0; c < 9; ++c)
                nets_[c / 3][k / 4][3 * (k % 4) + c % 3] = values[c / 3][static_cast<int>(c % 3)];
        }
    }

    /// Whole rows are summed at once, which the compiler does in vectors.
    [[nodiscard, gnu::flatten]] SurfacePoint at(Vec2 uv) const override {
        const std::array<double, 4> b = bernstein(uv.y);
        const std::array<double, 3> w = legWeights(uv.y);
        const auto& [points, legsU, legsV] = nets_;
        std::array<Row, 3> rows;
#pragma GCC unroll 12
        for (unsigned k = 0; k < 12; ++k) {
            rows[0][k] =
                (b[0] * points[0][k] + b[1] * points[1][k]) + (b[3] * points[3][k] + b[2] * points[2][k]);
            rows[1][k] =
                (b[0] * legsU[0][k] + b[1] * legsU[1][k]) + (b[3] * legsU[3][k] + b[2] * legsU[2][k]);
            rows[2][k] = w[0] * legsV[0][k] + w[1] * legsV[1][k] + w[2] * legsV[2][k];
        }
        const auto [row, legs, slopes] = std::bit_cast<std::array<Cubic, 3>>(rows);
        const std::array<double, 3> along = legWeights(uv.x);
        return {pointAt(row, uv.x), along[0] * legs[0] + along[1] * legs[1] + along[2] * legs[2],
                pointAt(slopes, uv.x)};
    }
    [[nodiscard]] Domain domain() const override { return {Vec2(0), Vec2(1)}; }
    [[nodiscard]] bool isPiecewiseBicubic() const override { return true; }
    [[nodiscard]] std::optional<Patch> asPatch() const override { return patch_; }

private:
    using Row = std::array<double, 12>;

    Patch patch_;
    std::array<std::array<Row, 4>, 3> nets_{}; ///< the points, and their legs along u and along v
};

class CubicPath : public Path {
public:
    explicit CubicPath(const Cubic& cubic) : cubic_(cubic) {}
    [[nodiscard]] PathPoint at(double t) const override { return {pointAt(cubic_, t), tangentAt(cubic_, t)}; }

private:
    Cubic cubic_;
};

class PathOnSurface : public Path {
public:
    PathOnSurface(std::shared_ptr<const Surface> surface, std::shared_ptr<const Path> plan)
        : surface_(std::move(surface)), plan_(std::move(plan)) {}

    [[nodiscard]] PathPoint at(double t) const override {
        const PathPoint plan = plan_->at(t);
        const SurfacePoint on = surface_->at(surface_->domain().clamp(Vec2(plan.point)));
        return {on.point, plan.tangent.x * on.du + plan.tangent.y * on.dv};
    }

    /// Its own, and where it crosses the surface's.
    [[nodiscard]] std::vector<double> knots(double from, double to) const override {
        std::vector<double> found = plan_->knots(from, to);
        const int steps = 8 * static_cast<int>(found.size() + 2);
        Vec2 last = plan_->at(from).point;
        for (int step = 1; step <= steps; ++step) {
            const Vec2 range(loftsman::between(from, to, (step - 1.0) / steps),
                             loftsman::between(from, to, 1.0 * step / steps));
            const Vec2 next = plan_->at(range.y).point;
            for (int axis = 0; axis < 2; ++axis) {
                // A knot at a sample is found from both sides, and one along the path from neither.
                const double reach = 1e-6 * std::abs(next[axis] - last[axis]);
                if (reach <= 1e-15 * std::abs(next[axis]))
                    continue;
                for (const double knot : surface_->knots(axis, std::min(last[axis], next[axis]) - reach,
                                                         std::max(last[axis], next[axis]) + reach))
                    found.push_back(crossing(range, axis, knot, last[axis] < next[axis]));
            }
            last = next;
        }
        std::sort(found.begin(), found.end());
        const double margin = 1e-7 * (to - from);
        found.erase(
            std::unique(found.begin(), found.end(), [&](double a, double b) { return b - a < margin; }),
            found.end());
        std::erase_if(found, [&](double t) { return t < from + margin || t > to - margin; });
        return found;
    }

private:
    [[nodiscard]] double crossing(Vec2 range, int axis, double value, bool rising) const {
        for (int round = 0; round < 44; ++round) {
            const double middle = (range.x + range.y) / 2;
            range[(plan_->at(middle).point[axis] < value) == rising ? 0 : 1] = middle;
        }
        return range.x;
    }

    std::shared_ptr<const Surface> surface_;
    std::shared_ptr<const Path> plan_;
};

} // namespace

std::shared_ptr<const Surface> nurbsSurface(RationalPatch net, const KnotVector& u, const KnotVector& v,
                                            std::array<bool, 2> periodic) {
    return std::make_shared<NurbsSurface>(std::move(net), SplineAxis(u, periodic[0]),
                                          SplineAxis(v, periodic[1]));
}

std::shared_ptr<const Path> nurbsPath(std::vector<Vec4> points, const KnotVector& knots, bool periodic) {
    return std::make_shared<NurbsPath>(std::move(points), SplineAxis(knots, periodic));
}

std::shared_ptr<const Surface> planeSurface(const Vec3& origin, const Vec3& du, const Vec3& dv) {
    return std::make_shared<PlaneSurface>(SurfacePoint{origin, du, dv});
}

std::shared_ptr<const Surface> patchSurface(const Patch& patch) {
    return std::make_shared<PatchSurface>(patch);
}

std::shared_ptr<const Path> cubicPath(const Cubic& cubic) {
    return std::make_shared<CubicPath>(cubic);
}

std::shared_ptr<const Path> linePath(const Vec3& from, const Vec3& to) {
    return cubicPath({from, between(from, to, 1 / 3.0), between(from, to, 2 / 3.0), to});
}

std::shared_ptr<const Path> pathOn(std::shared_ptr<const Surface> surface, std::shared_ptr<const Path> plan) {
    return std::make_shared<PathOnSurface>(std::move(surface), std::move(plan));
}

void addTrim(Region& region, RegionFace& face, const std::shared_ptr<const Path>& plan, double from,
             double to) {
    face.trims.push_back({region.addEdge(pathOn(face.surface, plan), std::min(from, to), std::max(from, to)),
                          to < from, [plan](double t) { return Vec2(plan->at(t).point); }});
}

void addBorder(Region& region, RegionFace& face, const Domain& domain) {
    const std::array<Vec3, 4> corners{
        {{domain.min, 0}, {domain.max.x, domain.min.y, 0}, {domain.max, 0}, {domain.min.x, domain.max.y, 0}}};
    for (std::size_t k = 0; k < 4; ++k)
        addTrim(region, face, linePath(corners[k], corners[(k + 1) % 4]), 0, 1);
    joinInOrder(region, std::span(face.trims).last(4));
}

} // namespace loftsman
