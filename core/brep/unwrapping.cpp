#include "core/brep/unwrapping.hpp"

#include "core/base/roots.hpp"
#include "core/base/sorted.hpp"
#include "core/brep/brep.hpp"
#include "core/region/geometry.hpp"
#include "core/region/loops.hpp"

#include <map>

namespace loftsman {
namespace {

/// In reaches. Where a whole line of the surface is shorter, it is a pole.
constexpr double poleReaches = 8;
/// As a share of the period: a vertex that is nearer to a seam would leave a sliver.
constexpr double seamClearance = 0.02;
constexpr std::size_t mostSeamsTried = 48;

/// A true surface as the converter wants it.
class TrueChart : public Surface {
public:
    TrueChart(std::shared_ptr<const TrueSurface> surface, bool smooth)
        : periods(surface->periods()), surface_(std::move(surface)), domain_(surface_->domain()) {
        const auto* torus = surface_->as<Analytic>();
        if (surface_->kind() == SurfaceKind::Torus && torus->radius <= torus->second) {
            domain_.max.y = std::acos(-torus->radius / torus->second);
            domain_.min.y = -domain_.max.y;
            periods.y = 0;
        }
        const auto* offset = surface_->as<OffsetOf>();
        if (const auto* net = (offset != nullptr ? offset->basis : surface_)->as<NurbsNet>();
            net != nullptr && !smooth)
            knots_ = nurbsSurface(net->net, net->u, net->v, {periods.x > 0, periods.y > 0});
    }

    [[nodiscard]] SurfacePoint at(Vec2 uv) const override {
        const Foot foot = surface_->at(uv);
        const auto* offset = surface_->as<OffsetOf>();
        if (offset == nullptr)
            return foot.on;
        // The tangents that it gives are those of its basis.
        const Curvature bend = offset->basis->curvatureAt(offset->basis->at(uv)).value_or(Curvature());
        const glm::dmat3 stretch =
            glm::dmat3(1) + offset->height * glm::dmat3(bend.shape[0], bend.shape[1], bend.shape[2]);
        return {foot.on.point, stretch * foot.on.du, stretch * foot.on.dv};
    }
    [[nodiscard]] Domain domain() const override { return domain_; }
    [[nodiscard]] std::vector<double> knots(int axis, double from, double to) const override {
        if (const auto* extrusion = surface_->as<Extrusion>(); extrusion != nullptr && axis == 0)
            return extrusion->profile.knots(from, to);
        if (const auto* revolution = surface_->as<Revolution>(); revolution != nullptr && axis == 1)
            return revolution->profile.knots(from, to);
        return knots_ ? knots_->knots(axis, from, to) : std::vector<double>();
    }

    [[nodiscard]] const TrueSurface& truth() const { return *surface_; }
    /// Whether the line along an axis through a foot is only a point.
    [[nodiscard]] bool isPole(const SurfacePoint& on, int axis, double reach) const {
        return (periods[axis] > 0 ? periods[axis] : domain_.size()[axis]) *
                   length(axis == 0 ? on.du : on.dv) <
               poleReaches * reach;
    }
    /// The same place, by whole periods nearest to another.
    [[nodiscard]] Vec2 beside(Vec2 uv, Vec2 other) const {
        for (int axis = 0; axis < 2; ++axis)
            uv[axis] +=
                periods[axis] > 0 ? periods[axis] * std::round((other - uv)[axis] / periods[axis]) : 0;
        return uv;
    }

    Vec2 periods;

private:
    std::shared_ptr<const TrueSurface> surface_;
    Domain domain_;
    std::shared_ptr<const Surface> knots_;
};

/// The (u, v) along an edge, without jumps.
class UnwrappedCurve {
public:
    UnwrappedCurve(std::shared_ptr<const TrueChart> chart, const RegionEdge& edge, double reach)
        : chart_(std::move(chart)), path_(edge.path), reach_(reach) {
        constexpr int fewestSteps = 4;
        const std::vector<double> breaks = EdgePath(edge.path, edge.from, edge.to).samples();
        addSample(edge.from, 0);
        for (std::size_t k = 1; k < breaks.size(); ++k) {
            const int steps = breaks.size() > fewestSteps ? 1 : fewestSteps;
            for (int step = 1; step <= steps; ++step)
                addSample(between(breaks[k - 1], breaks[k], 1.0 * step / steps), 0);
        }
        // At a pole, any u would do, and the one on the way there is the right one.
        for (int axis = 0; axis < 2; ++axis) {
            for (std::size_t k = 1; k < 2 * feet_.size() - 1; ++k) {
                const std::size_t own = k < feet_.size() ? k : 2 * feet_.size() - 2 - k;
                const std::size_t last = k < feet_.size() ? own - 1 : own + 1;
                if (chart_->isPole(feet_[own].on, axis, reach_))
                    feet_[own].uv[axis] = feet_[last].uv[axis];
            }
        }
    }

    Vec2 operator()(double t) const {
        const auto k =
            static_cast<std::size_t>(std::upper_bound(ts_.begin() + 1, ts_.end() - 1, t) - ts_.begin() - 1);
        const Vec2 guess = between(feet_[k].uv, feet_[k + 1].uv, (t - ts_[k]) / (ts_[k + 1] - ts_[k]));
        const Foot foot = chart_->truth().nearestFrom(guess, path_->at(t).point);
        Vec2 uv = chart_->beside(foot.uv, guess);
        for (int axis = 0; axis < 2; ++axis)
            uv[axis] = chart_->isPole(foot.on, axis, reach_) ? guess[axis] : uv[axis];
        return uv;
    }

private:
    void addSample(double t, int depth) {
        constexpr double mostPeriodShare = 1 / 16.0;
        constexpr int poleHalvings = 6;
        constexpr int mostHalvings = 10;
        constexpr double farReaches = 30; // a foot that is farther off is sought again, all over the surface
        const auto isPole = [&](const Foot& foot) {
            return chart_->isPole(foot.on, 0, reach_) || chart_->isPole(foot.on, 1, reach_);
        };
        const Vec3 point = path_->at(t).point;
        Foot foot = feet_.empty() || isPole(feet_.back())
                        ? chart_->truth().nearest(point, reach_)
                        : chart_->truth().nearest(point, farReaches * reach_, feet_.back().uv);
        if (!feet_.empty()) {
            foot.uv = chart_->beside(foot.uv, feet_.back().uv);
            const Vec2 step = glm::abs(foot.uv - feet_.back().uv);
            const Vec2 most = mostPeriodShare * chart_->periods;
            const bool far = (most.x > 0 && step.x > most.x) || (most.y > 0 && step.y > most.y);
            if (isPole(foot) || isPole(feet_.back())
                    ? isPole(foot) != isPole(feet_.back()) && depth < poleHalvings
                    : far && depth < mostHalvings) {
                addSample((ts_.back() + t) / 2, depth + 1);
                addSample(t, depth + 1);
                return;
            }
        }
        ts_.push_back(t);
        feet_.push_back(foot);
    }

    std::shared_ptr<const TrueChart> chart_;
    std::shared_ptr<const Path> path_;
    double reach_;
    std::vector<double> ts_;
    std::vector<Foot> feet_;
};

/// Brings all trims of a face into one period of one axis. It works in (a, b), which is (u, v) turned so that
/// a runs along that axis.
class SeamCutter {
public:
    SeamCutter(Region& region, std::uint32_t face, std::shared_ptr<const TrueChart> chart, int axis,
               double reach)
        : region_(region), face_(face), chart_(std::move(chart)), axis_(axis), period_(chart_->periods[axis]),
          reach_(reach) {}

    void run() {
        sampleTrims();
        std::vector<double> gaps = gapsBetweenTrims();
        const auto outside = std::ranges::find_if(gaps, [&](double line) { return areaFrom(line) > 0; });
        const bool needsSeam = outside == gaps.end();
        const double line = !needsSeam ? *outside : (gaps.empty() ? bestLine() : gaps[0]);
        if (gaps.empty()) {
            cutAt(line);
            sampleTrims();
        }
        for (std::size_t k = 0; k < samples_.size(); ++k) {
            Trim& trim = region_.faces[face_].trims[k];
            const double shift = shiftOf(samples_[k], line);
            for (Sample& sample : samples_[k])
                sample.at.x += shift;
            trim.place = [place = trim.place, by = toUv({shift, 0})](double t) { return place(t) + by; };
        }
        if (needsSeam)
            addSeams(line);
    }

private:
    struct Sample {
        double t;
        Vec2 at;
        double noise; ///< the change of a that moves it by the reach; infinite at a pole
    };
    using Samples = std::vector<Sample>; ///< in the order of the trim

    [[nodiscard]] Vec2 fromUv(Vec2 uv) const { return axis_ == 0 ? uv : Vec2(uv.y, -uv.x); }
    [[nodiscard]] Vec2 toUv(Vec2 at) const { return axis_ == 0 ? at : Vec2(-at.y, at.x); }
    [[nodiscard]] double offsetFrom(double line, double a) const { return std::remainder(a - line, period_); }

    void sampleTrims() {
        constexpr int steps = 24;
        samples_.clear();
        for (const Trim& trim : region_.faces[face_].trims) {
            const RegionEdge& edge = region_.edges[trim.edge];
            Samples& samples = samples_.emplace_back();
            for (int k = 0; k <= steps; ++k) {
                const double t = between(edge.from, edge.to, 1.0 * (trim.reversed ? steps - k : k) / steps);
                const Vec2 uv = trim.place(t);
                const SurfacePoint on = chart_->at(uv);
                samples.push_back({t, fromUv(uv),
                                   chart_->isPole(on, axis_, reach_)
                                       ? infinity
                                       : reach_ / length(axis_ == 0 ? on.du : on.dv)});
            }
        }
    }

    static Vec2 rangeOf(const Samples& samples) {
        const auto [low, high] =
            std::ranges::minmax(samples, {}, [](const Sample& each) { return each.at.x; });
        return {low.at.x, high.at.x};
    }

    /// The middles of the stretches that no trim reaches, the widest first.
    [[nodiscard]] std::vector<double> gapsBetweenTrims() const {
        constexpr double leastGapShare = 1e-3;
        std::vector<std::pair<double, double>> ranges;
        double reached = -infinity;
        for (const Samples& samples : samples_) {
            const Vec2 range = rangeOf(samples) - period_ * std::floor(rangeOf(samples).x / period_);
            ranges.emplace_back(range.x, range.y);
            reached = std::max(reached, range.y - period_);
        }
        std::ranges::sort(ranges);
        std::vector<std::pair<double, double>> gaps;
        for (const auto& [from, to] : ranges) {
            if (from - reached > leastGapShare * period_)
                gaps.emplace_back(reached - from, (reached + from) / 2);
            reached = std::max(reached, to);
        }
        std::ranges::sort(gaps);
        std::vector<double> lines;
        std::ranges::transform(gaps, std::back_inserter(lines), &std::pair<double, double>::second);
        return lines;
    }

    /// A trim along the line is the end of the period if it rises, since it has the face on its left.
    [[nodiscard]] double shiftOf(const Samples& samples, double line) const {
        const bool along = std::ranges::all_of(
            samples, [&](const Sample& each) { return std::abs(offsetFrom(line, each.at.x)) <= each.noise; });
        const double lean = !along ? 0 : std::copysign(period_ / 2, samples.back().at.y - samples[0].at.y);
        return -period_ * std::floor(((rangeOf(samples).x + rangeOf(samples).y) / 2 - lean - line) / period_);
    }

    /// Below 0 if the trims bound holes, and the line is in the face.
    [[nodiscard]] double areaFrom(double line) const {
        double area = 0;
        for (const Samples& samples : samples_) {
            const double shift = shiftOf(samples, line) - line;
            for (std::size_t k = 1; k < samples.size(); ++k)
                area += ((samples[k - 1].at.x + samples[k].at.x) / 2 + shift) *
                        (samples[k].at.y - samples[k - 1].at.y);
        }
        return area;
    }

    /// Calls `visit(before, after, a)` wherever a trim passes through the line.
    template <class Visit>
    void forCrossings(const Samples& samples, double line, const Visit& visit) const {
        const Sample* last = nullptr;
        const auto turnOf = [&](const Sample& each) { return std::floor((each.at.x - line) / period_); };
        for (const Sample& each : samples) {
            if (std::abs(offsetFrom(line, each.at.x)) <= each.noise)
                continue;
            if (last != nullptr && turnOf(*last) != turnOf(each))
                visit(*last, each, line + period_ * std::max(turnOf(*last), turnOf(each)));
            last = &each;
        }
    }

    /// The one that cuts fewest edges, and passes nothing narrowly.
    [[nodiscard]] double bestLine() const {
        std::vector<double> lines;
        for (std::size_t k = 0; k < samples_.size(); k += samples_.size() / mostSeamsTried + 1)
            lines.push_back(samples_[k][0].at.x);
        for (std::size_t k = 0; k < 8; ++k)
            lines.push_back(lines[0] + period_ * static_cast<double>(k + 1) / 9);
        return std::ranges::min(lines, {}, [&](double line) {
            double cost = 0;
            for (const Samples& samples : samples_) {
                forCrossings(samples, line, [&](const Sample&, const Sample&, double) { cost += 1; });
                cost += std::abs(offsetFrom(line, samples[0].at.x)) <= samples[0].noise ? 0.5 : 0;
                for (const double end : {rangeOf(samples).x, rangeOf(samples).y, samples[0].at.x}) {
                    const double away = std::abs(offsetFrom(line, end));
                    const bool isVertex = end == samples[0].at.x || end == samples.back().at.x;
                    if (away < seamClearance * period_ &&
                        (!isVertex || away > std::min(samples[0].noise, samples.back().noise)))
                        cost += 10 * (1 - away / (seamClearance * period_));
                }
            }
            return cost;
        });
    }

    void cutAt(double line) {
        std::vector<std::vector<double>> cuts(region_.edges.size());
        for (std::size_t k = 0; k < samples_.size(); ++k) {
            const Trim& trim = region_.faces[face_].trims[k];
            std::vector<double> own;
            forCrossings(samples_[k], line, [&](const Sample& before, const Sample& after, double a) {
                own.push_back(rootBetween([&](double t) { return trim.place(t)[axis_] - a; },
                                          {before.t, before.at.x - a}, {after.t, after.at.x - a},
                                          1e-12 * period_));
            });
            cuts[trim.edge] = sortedUnique(std::move(own));
        }
        cutEdges(region_, cuts);
    }

    std::uint32_t poleAt(Vec2 at) {
        const Vec3 point = std::isfinite(at.y) ? chart_->at(toUv(at)).point : Vec3(0);
        if (!std::isfinite(at.y) || !chart_->isPole(chart_->at(toUv(at)), axis_, reach_))
            throw Misfit("a face would have no end", region_.vertices[vertexOf(region_, firstTrim(), false)]);
        for (const Trim& trim : region_.faces[face_].trims) {
            if (distance(region_.vertices[vertexOf(region_, trim, false)], point) < poleReaches * reach_)
                return vertexOf(region_, trim, false);
        }
        return region_.addVertex(point);
    }
    [[nodiscard]] const Trim& firstTrim() const { return region_.faces[face_].trims[0]; }

    /// A seam rises from each trim that comes to the end of the period, to the next that leaves it.
    void addSeams(double line) {
        struct Stop {
            double b = 0;
            int arrivals = 0;
            std::uint32_t vertex = none;
        };
        // By the time of the second axis, the first has been brought into one period.
        const double across = axis_ == 0 ? chart_->periods.y : 0;
        std::map<std::uint32_t, Stop> atEnd;
        for (std::size_t k = 0; k < 2 * samples_.size(); ++k) {
            const bool last = k % 2 == 1;
            const Sample& end = last ? samples_[k / 2].back() : samples_[k / 2][0];
            const std::uint32_t vertex = vertexOf(region_, region_.faces[face_].trims[k / 2], last);
            if (std::isfinite(end.noise) && std::abs(end.at.x - line - period_) <= 2 * end.noise)
                atEnd[vertex] = {across > 0 ? end.at.y - across * std::floor(end.at.y / across) : end.at.y,
                                 atEnd[vertex].arrivals + (last ? 1 : -1), vertex};
        }
        std::vector<Stop> stops;
        for (const auto& [vertex, stop] : atEnd) {
            if (stop.arrivals != 0)
                stops.push_back(stop);
        }
        std::ranges::sort(stops, {}, &Stop::b);
        if (stops.empty() && areaFrom(line) > 0)
            return;
        const Vec2 ends(fromUv(chart_->domain().min).y, fromUv(chart_->domain().max).y);
        const auto pole = [&](double b, int arrivals) { return Stop{b, arrivals, poleAt({line, b})}; };
        if (across > 0 && stops.empty()) {
            const double b = samples_[0][0].at.y + across / 2;
            const std::uint32_t vertex = region_.addVertex(chart_->at(toUv({line, b})).point);
            stops = {{b, 1, vertex}, {b + across, -1, vertex}};
        } else if (across > 0 && stops[0].arrivals < 0) {
            stops[0].b += across;
            std::rotate(stops.begin(), stops.begin() + 1, stops.end());
        }
        if (stops.empty() || stops[0].arrivals < 0)
            stops.insert(stops.begin(), pole(std::min(ends.x, ends.y), 1));
        if (stops.back().arrivals > 0)
            stops.push_back(pole(std::max(ends.x, ends.y), -1));
        for (std::size_t k = 0; k < stops.size(); k += 2) {
            if (stops[k].arrivals != 1 || stops[k + 1].arrivals != -1)
                throw Misfit("the border of a face would cross itself", region_.vertices[stops[k].vertex]);
            const std::array places{toUv({line, stops[k].b}), toUv({line, stops[k + 1].b})};
            const auto edge = static_cast<std::uint32_t>(region_.edges.size());
            region_.edges.push_back({pathOn(chart_, linePath({places[0], 0}, {places[1], 0})),
                                     0,
                                     1,
                                     {stops[k].vertex, stops[k + 1].vertex}});
            for (const bool back : {false, true})
                region_.faces[face_].trims.push_back(
                    {edge, back, [places, by = toUv({back ? 0 : period_, 0})](double t) {
                         return between(places[0], places[1], t) + by;
                     }});
        }
    }

    Region& region_;
    std::uint32_t face_;
    std::shared_ptr<const TrueChart> chart_;
    int axis_;
    double period_;
    double reach_;
    std::vector<Samples> samples_;
};

/// For a face that is all of a closed surface, and so has no edges.
void addWholeSeams(Region& region, RegionFace& face, const std::shared_ptr<const TrueChart>& chart,
                   double reach) {
    Domain box = chart->domain();
    for (int axis = 0; axis < 2; ++axis) {
        if (chart->periods[axis] > 0) {
            box.min[axis] = chart->truth().closure()[axis];
            box.max[axis] = box.min[axis] + chart->periods[axis];
        }
    }
    const std::uint32_t first = region.addVertex(chart->at(box.min).point);
    for (int axis = 0; axis < 2; ++axis) {
        Vec2 along = box.size();
        along[axis] = 0;
        const Vec3 end = chart->at(box.min + along).point;
        if (chart->periods[axis] == 0 && !chart->isPole(chart->at(box.min), 1 - axis, reach))
            throw Misfit("a face would have no end", region.vertices[first]);
        if (chart->periods[axis] == 0)
            continue;
        const auto edge = static_cast<std::uint32_t>(region.edges.size());
        region.edges.push_back({pathOn(chart, linePath({box.min, 0}, {box.min + along, 0})),
                                0,
                                1,
                                {first, chart->periods[1 - axis] > 0 ? first : region.addVertex(end)}});
        for (const bool far : {false, true})
            face.trims.push_back(
                {edge, far == (axis == 1),
                 [from = far ? box.max - along : box.min, along](double t) { return from + t * along; }});
    }
}

/// The same sphere, with its poles either at vertices or well clear of the edges.
std::shared_ptr<const TrueSurface> withClearPoles(const Region& region, const RegionFace& face,
                                                  Analytic sphere, double reach) {
    constexpr double clearAngle = 0.3;
    constexpr int steps = 16;
    constexpr int directions = 40;
    const auto clearanceOf = [&](const Vec3& axis) {
        double least = pi / 2;
        for (const Trim& trim : face.trims) {
            const RegionEdge& edge = region.edges[trim.edge];
            std::vector<double> angles;
            for (int k = 0; k <= steps; ++k) {
                const Vec3 point = edge.path->at(between(edge.from, edge.to, 1.0 * k / steps)).point;
                const double angle = angleBetween(point - sphere.axes.origin, axis);
                angles.push_back(std::min(angle, pi - angle));
            }
            if (std::min(angles[0], angles[steps]) * sphere.radius > reach)
                least = std::min(least, std::ranges::min(angles));
        }
        return least;
    };
    double best = clearanceOf(sphere.axes.z);
    for (int k = 0; k < directions && best < clearAngle; ++k) {
        // Fibonacci's spiral, over half the sphere.
        const double z = (k + 0.5) / directions;
        const double turn = k * pi * (3 - std::sqrt(5.0));
        const Vec3 axis(std::sqrt(1 - z * z) * Vec2(std::cos(turn), std::sin(turn)), z);
        if (const double clearance = clearanceOf(axis); clearance > best) {
            best = clearance;
            sphere.axes = Axes::along(sphere.axes.origin, axis);
        }
    }
    return trueSurface(sphere);
}

} // namespace

void unwrapFace(Region& region, std::uint32_t face, std::shared_ptr<const TrueSurface> surface, double reach,
                bool smooth) {
    if (surface->kind() == SurfaceKind::Plane) {
        const Axes axes = surface->as<Analytic>()->axes;
        region.faces[face].surface = planeSurface(axes.origin, axes.x, axes.y());
        for (Trim& trim : region.faces[face].trims)
            trim.place = [axes, path = region.edges[trim.edge].path](double t) {
                return Vec2(axes.toLocal(path->at(t).point));
            };
        return;
    }
    if (surface->kind() == SurfaceKind::Sphere)
        surface = withClearPoles(region, region.faces[face], *surface->as<Analytic>(), reach);
    const auto chart = std::make_shared<const TrueChart>(std::move(surface), smooth);
    region.faces[face].surface = chart;
    if (region.faces[face].trims.empty()) {
        addWholeSeams(region, region.faces[face], chart, reach);
        return;
    }
    for (Trim& trim : region.faces[face].trims)
        trim.place = [curve = std::make_shared<const UnwrappedCurve>(chart, region.edges[trim.edge], reach)](
                         double t) { return (*curve)(t); };
    for (int axis = 0; axis < 2; ++axis) {
        if (chart->periods[axis] > 0)
            SeamCutter(region, face, chart, axis, reach).run();
    }
}

} // namespace loftsman
