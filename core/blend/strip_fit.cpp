#include "core/blend/strip_fit.hpp"

#include "core/geometry/analytic_fit.hpp"
#include "core/region/geometry.hpp"

namespace loftsman {
namespace {

/// The derivative at a section is that of the polynomial through so many.
constexpr std::size_t stencil = 5;
constexpr int mostStripHalvings = 9;
constexpr std::size_t mostStripSections = 600;
/// A torus that is larger than the part by more is a cylinder whose ends are a little off.
constexpr double mostTorusSizes = 100;

using ProfileRow = std::vector<Vec4>;

KnotVector bezierKnots(std::size_t order) {
    std::vector<double> knots(order, 0);
    knots.resize(2 * order, 1);
    return {knots, order - 1, order};
}

double stepBetween(const BlendSection& a, const BlendSection& b) {
    return std::sqrt(
        (lengthSquared(a.contact(0) - b.contact(0)) + lengthSquared(a.contact(1) - b.contact(1))) / 2);
}

/// The rows of a cubic spline through profiles: each, with two handles between it and the next.
std::vector<ProfileRow> splineThrough(const std::vector<ProfileRow>& profiles,
                                      const std::vector<double>& us) {
    const std::size_t count = std::min(stencil, us.size());
    std::vector<ProfileRow> rows;
    for (std::size_t k = 0; k < us.size(); ++k) {
        const std::size_t first = std::min(k - std::min(k, count / 2), us.size() - count);
        ProfileRow slope(profiles[k].size(), Vec4(0));
        for (std::size_t j = first; j < first + count; ++j) {
            double weight = j == k ? 0 : 1 / (us[j] - us[k]);
            for (std::size_t i = first; i < first + count; ++i)
                weight *= i == j || i == k ? 1 : (us[k] - us[i]) / (us[j] - us[i]);
            for (std::size_t i = 0; i < slope.size(); ++i)
                slope[i] += weight * (profiles[j][i] - profiles[k][i]);
        }
        for (std::size_t other = k - std::min<std::size_t>(k, 1); other <= k + 1 && other < us.size();
             ++other) {
            ProfileRow& row = rows.emplace_back(profiles[k]);
            for (std::size_t i = 0; i < row.size(); ++i)
                row[i] += (us[other] - us[k]) / 3 * slope[i];
        }
    }
    return rows;
}

Vec3 middleOfProfile(ProfileRow row) {
    for (std::size_t size = row.size(); size > 1; --size) {
        for (std::size_t k = 1; k < size; ++k)
            row[k - 1] = (row[k - 1] + row[k]) / 2.0;
    }
    return Vec3(row[0]) / row[0].w;
}

/// How far a profile is from the piece of the spline that has these four rows.
double missOfProfile(std::span<const ProfileRow> rows, const ProfileRow& profile) {
    const std::size_t last = profile.size() - 1;
    const auto column = [&](std::size_t k) { return Cubic{rows[0][k], rows[1][k], rows[2][k], rows[3][k]}; };
    double t = 0.5;
    for (int round = 0; round < 3; ++round) {
        Vec2 sums(0);
        for (const std::size_t k : {std::size_t{0}, last}) {
            const Vec3 tangent = tangentAt(column(k), t);
            sums += Vec2(dot(Vec3(profile[k]) - pointAt(column(k), t), tangent), lengthSquared(tangent));
        }
        t += sums.x / sums.y;
    }
    ProfileRow own(profile.size(), Vec4(0));
    for (std::size_t k = 0; k < 4 * own.size(); ++k)
        own[k / 4] += bernstein(t)[k % 4] * rows[k % 4][k / 4];
    return std::max({distance(own[0], profile[0]), distance(own[last], profile[last]),
                     distance(middleOfProfile(own), middleOfProfile(profile))});
}

/// A path that hides its knots, which are only where the sections happen to be.
class TrackPath : public Path {
public:
    explicit TrackPath(std::shared_ptr<const Path> path) : path_(std::move(path)) {}
    [[nodiscard]] PathPoint at(double t) const override { return path_->at(t); }

private:
    std::shared_ptr<const Path> path_;
};

/// The surface that a ball of one radius sweeps, if its centre rests, or runs on a line or a circle.
std::optional<Analytic> tubeThrough(const Brep& brep, std::span<const BlendSection> sections, double sense) {
    const BlendSection& widest = *std::ranges::max_element(sections, {}, &BlendSection::width);
    const double radius = widest.width() / distance(widest.feet[0].normal, widest.feet[1].normal);
    const auto centreOf = [&](const BlendSection& section, std::size_t side = 0) {
        return section.contact(side) - sense * radius * section.feet[side].normal;
    };
    const auto allWithin = [&](const std::function<double(const Vec3&)>& away) {
        return std::ranges::all_of(sections, [&](const BlendSection& each) {
            return each.width() == 0 ||
                   std::max(away(centreOf(each)), away(centreOf(each, 1))) <= brep.precision;
        });
    };
    const std::size_t count = sections.size();
    const std::array centres{centreOf(sections[sections[0].width() == 0 ? 1 : 0]),
                             centreOf(sections[count / 2]),
                             centreOf(sections[count - (sections.back().width() == 0 ? 2 : 1)])};
    if (allWithin([&](const Vec3& centre) { return distance(centre, centres[0]); })) {
        const BlendSection& first = sections[0];
        const std::size_t pole =
            distance(first.contact(0), sections[count / 2].contact(0)) < brep.reach() ? 0 : 1;
        return Analytic{SurfaceKind::Sphere,
                        Axes::along(centres[0], first.feet[pole].normal, first.feet[1 - pole].normal),
                        radius};
    }
    const std::array legs{centres[1] - centres[0], centres[2] - centres[0]};
    const Axes line = Axes::along(centres[0], legs[1], widest.feet[0].normal);
    if (allWithin([&](const Vec3& centre) { return length(Vec2(line.toLocal(centre))); }))
        return Analytic{SurfaceKind::Cylinder, line, radius};
    const Vec3 up = cross(legs[0], legs[1]);
    const Vec3 arm = cross(lengthSquared(legs[0]) * legs[1] - lengthSquared(legs[1]) * legs[0], up) /
                     (2 * lengthSquared(up));
    const Axes axes = Axes::along(centres[0] + arm, up, -arm);
    if (!(length(arm) < mostTorusSizes * brep.size) || !allWithin([&](const Vec3& centre) {
            const Vec3 local = axes.toLocal(centre);
            return std::hypot(length(Vec2(local)) - length(arm), local.z);
        }))
        return std::nullopt;
    const bool beyondAxis = dot(widest.middle() - axes.origin, centreOf(widest) - axes.origin) < 0;
    return Analytic{SurfaceKind::Torus, axes, beyondAxis ? -length(arm) : length(arm), radius};
}

std::optional<Analytic> ruledThrough(const Brep& brep, const StripFit& fit) {
    std::vector<SurfaceSample> samples;
    for (std::size_t k = 0; k < fit.us.size(); k += fit.us.size() / 16 + 1) {
        for (const double v : {0.0, 0.5, 1.0}) {
            const Foot foot = fit.net->at({fit.us[k], v});
            samples.push_back({foot.on.point, foot.normal});
        }
    }
    for (const SurfaceKind kind : {SurfaceKind::Plane, SurfaceKind::Cylinder, SurfaceKind::Cone}) {
        const std::optional<Analytic> found = fitAnalytic(kind, samples, brep.precision);
        if (found && std::ranges::all_of(fit.sections, [&](const BlendSection& each) {
                return std::max(std::abs(found->heightOf(each.contact(0))),
                                std::abs(found->heightOf(each.contact(1)))) <= brep.precision;
            }))
            return found;
    }
    return std::nullopt;
}

void setSurfaces(const Brep& brep, StripFit& fit, const std::vector<ProfileRow>& rows, BlendShape::Kind kind,
                 double sense) {
    std::vector<double> all{fit.us.front()};
    for (const double u : fit.us)
        all.insert(all.end(), 3, u);
    all.push_back(fit.us.back());
    const KnotVector knots(all, 3, rows.size());
    RationalPatch net{rows.size(), rows[0].size(), {}};
    for (std::size_t k = 0; k < net.columns * net.rows; ++k)
        net.points.push_back(rows[k % net.columns][k / net.columns]);
    for (std::size_t side = 0; side < 2; ++side)
        fit.tracks[side] =
            std::make_shared<TrackPath>(nurbsPath(net.line(0, side == 0 ? net.rows - 1 : 0), knots));
    fit.surface = fit.net = trueSurface(NurbsNet{net, knots, bezierKnots(net.rows)});
    const std::optional<Analytic> simple = kind == BlendShape::Round  ? tubeThrough(brep, fit.sections, sense)
                                           : kind == BlendShape::Flat ? ruledThrough(brep, fit)
                                                                      : std::nullopt;
    if (!simple)
        return;
    const Foot middle = fit.net->at({fit.us[fit.us.size() / 2], 0.5});
    fit.surface = trueSurface(*simple);
    fit.reversed = dot(simple->nearest(middle.on.point).normal, middle.normal) < 0;
}

} // namespace

StripFit fitStrip(const Brep& brep, std::vector<BlendSection> sections, const SectionBetween& halfWay,
                  BlendShape::Kind kind, double sense) {
    StripFit fit{std::move(sections)};
    // Of each interval, once it has been asked for.
    std::vector<std::optional<std::optional<BlendSection>>> middles(fit.sections.size());
    for (int round = 0;; ++round) {
        std::vector<ProfileRow> profiles;
        fit.us.clear();
        for (const BlendSection& section : fit.sections) {
            profiles.push_back(profileOf(brep, section, kind, sense));
            fit.us.push_back(fit.us.empty() ? 0 : fit.us.back() + stepBetween(*(&section - 1), section));
        }
        const std::vector<ProfileRow> rows = splineThrough(profiles, fit.us);
        const bool mayGrow = round < mostStripHalvings && profiles.size() < mostStripSections;
        std::vector<BlendSection> finer{fit.sections[0]};
        std::vector<std::optional<std::optional<BlendSection>>> known;
        for (std::size_t k = 0; k + 1 < profiles.size() && mayGrow; ++k) {
            const BlendSection& from = fit.sections[k];
            const BlendSection& to = fit.sections[k + 1];
            const std::optional<BlendSection> middle = middles[k] ? *middles[k] : halfWay(from, to);
            const double step = fit.us[k + 1] - fit.us[k];
            const bool usable = middle && step > brep.reach() &&
                                std::max(stepBetween(from, *middle), stepBetween(*middle, to)) < 0.9 * step;
            if (usable && (profiles.size() < stencil ||
                           missOfProfile(std::span(rows).subspan(3 * k, 4),
                                         profileOf(brep, *middle, kind, sense)) > brep.precision)) {
                finer.push_back(*middle);
                known.resize(known.size() + 2);
            } else {
                known.emplace_back(middle);
            }
            finer.push_back(to);
        }
        if (finer.size() <= profiles.size()) {
            setSurfaces(brep, fit, rows, kind, sense);
            return fit;
        }
        fit.sections = std::move(finer);
        middles = std::move(known);
    }
}

EdgePath pathOfProfile(std::vector<Vec4> points) {
    const KnotVector knots = bezierKnots(points.size());
    return {nurbsPath(std::move(points), knots), 0, 1};
}

} // namespace loftsman
