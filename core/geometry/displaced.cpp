#include "core/geometry/displaced.hpp"

namespace loftsman {
namespace {

/// The bumps that a search may try more than one way through. Each could treble the work.
constexpr int mostBranchings = 27;
/// Along each axis of a fitted net.
constexpr std::size_t mostSpans = 160;

class PreimageSearch {
public:
    PreimageSearch(const Displaced& surface, const Vec3& point, double reach,
                   const std::function<Foot(const Vec3&)>& onBasis)
        : surface_(surface), point_(point), reach_(reach), onBasis_(onBasis) {}

    /// Takes back the first so many layers.
    void from(Vec3 point, std::size_t layers) {
        while (layers-- > 0) {
            const Displaced::Layer& layer = surface_.layers[layers];
            point = layer.placement ? layer.placement->inverted()(point) : point;
            const double range = layer.bump.reach + length(layer.bump.offset);
            if (layer.bump.mirrorAxis < 0 && lengthSquared(point - layer.bump.centre) > range * range)
                continue;
            const std::vector<Vec3> before = layer.bump.preimagesOf(point);
            for (std::size_t k = 0; k + 1 < before.size() && branchings_++ < mostBranchings; ++k) {
                from(before[k], layers);
                if (least_ <= reach_)
                    return;
            }
            point = before.back();
        }
        const Foot foot = displacedFoot(surface_, onBasis_(point));
        if (const double away = distance(foot.on.point, point_); away < least_ || least_ == infinity) {
            least_ = away;
            best = foot;
        }
    }

    Foot best;

private:
    const Displaced& surface_;
    Vec3 point_;
    double reach_;
    const std::function<Foot(const Vec3&)>& onBasis_;
    double least_ = infinity;
    int branchings_ = 0;
};

/// Halves the spans along one axis over which a cubic does not follow the surface. Returns whether there were
/// any.
bool refineLines(const TrueSurface& surface, std::array<std::vector<double>, 2>& lines, int axis,
                 double precision) {
    std::vector<double>& own = lines[static_cast<std::size_t>(axis)];
    const std::vector<double>& across = lines[static_cast<std::size_t>(1 - axis)];
    const std::size_t count = own.size();
    for (std::size_t k = 1; k < count && own.size() <= mostSpans; ++k) {
        for (std::size_t line = 0; line + 1 < 2 * across.size(); ++line) {
            const auto pointAtShare = [&](double share) {
                Vec2 uv((across[line / 2] + across[(line + 1) / 2]) / 2);
                uv[axis] = between(own[k - 1], own[k], share);
                return surface.at(uv).on.point;
            };
            const Cubic cubic = cubicThrough(
                {pointAtShare(0), pointAtShare(1 / 3.0), pointAtShare(2 / 3.0), pointAtShare(1)});
            if (std::ranges::any_of(std::array{0.13, 0.87}, [&](double t) {
                    return distance(pointAt(cubic, t), pointAtShare(t)) > precision;
                })) {
                own.push_back((own[k - 1] + own[k]) / 2);
                break;
            }
        }
    }
    std::ranges::sort(own);
    return own.size() > count;
}

} // namespace

Displaced displacedBy(const std::shared_ptr<const TrueSurface>& surface, const Bump& bump) {
    Displaced next = surface->as<Displaced>() != nullptr ? *surface->as<Displaced>() : Displaced{surface};
    next.layers.push_back({bump});
    return next;
}

Foot displacedFoot(const Displaced& surface, Foot foot) {
    const auto carry = [&](const Vec3& point, const glm::dmat3& linear) {
        const Vec3 across = foot.normal != Vec3(0) ? perpendicularTo(foot.normal) : Vec3(0);
        foot = {foot.uv,
                {point, linear * foot.on.du, linear * foot.on.dv},
                unitOrZero(cross(linear * across, linear * cross(foot.normal, across)))};
    };
    for (const Displaced::Layer& layer : surface.layers) {
        if (layer.bump.mirrorAxis >= 0 ||
            lengthSquared(foot.on.point - layer.bump.centre) < layer.bump.reach * layer.bump.reach) {
            const Bump::Value value = layer.bump.at(foot.on.point);
            carry(foot.on.point + value.motion, glm::dmat3(1) + value.gradient);
        }
        if (layer.placement)
            carry((*layer.placement)(foot.on.point), layer.placement->linear);
    }
    return foot;
}

Foot nearestOn(const Displaced& surface, const Vec3& point, double reach,
               const std::function<Foot(const Vec3&)>& onBasis) {
    PreimageSearch search(surface, point, reach, onBasis);
    search.from(point, surface.layers.size());
    return search.best;
}

NurbsNet netThrough(const TrueSurface& surface, const Domain& domain, double precision) {
    constexpr int firstSpans = 4;
    std::array<std::vector<double>, 2> lines;
    for (int axis = 0; axis < 2; ++axis) {
        for (int k = 0; k <= firstSpans; ++k)
            lines[static_cast<std::size_t>(axis)].push_back(
                between(domain.min[axis], domain.max[axis], 1.0 * k / firstSpans));
    }
    // A bump may be smaller than those spans, so one line runs through each.
    if (const auto* displaced = surface.as<Displaced>()) {
        for (const Displaced::Layer& layer : displaced->layers) {
            for (const Vec3& centre : layer.bump.centres()) {
                const Foot foot = displaced->basis->nearest(centre, 0);
                for (int axis = 0; axis < 2; ++axis) {
                    std::vector<double>& own = lines[static_cast<std::size_t>(axis)];
                    const double period = surface.periods()[axis];
                    const double at =
                        foot.uv[axis] -
                        (period > 0 ? period * std::floor((foot.uv[axis] - own[0]) / period) : 0);
                    const double room = layer.bump.reach / 3 / length(axis == 0 ? foot.on.du : foot.on.dv);
                    if (const auto after = std::ranges::lower_bound(own, at);
                        after != own.begin() && after != own.end() &&
                        std::min(*after - at, at - after[-1]) > room)
                        own.insert(after, at);
                }
            }
        }
    }
    for (int axis = 0, calm = 0; calm < 2; axis = 1 - axis)
        calm = refineLines(surface, lines, axis, precision) ? 0 : calm + 1;
    RationalPatch net{3 * lines[0].size() - 2, 3 * lines[1].size() - 2, {}};
    const auto parameterOf = [](const std::vector<double>& own, std::size_t k) {
        return between(own[k / 3], own[(k + 2) / 3], static_cast<double>(k % 3) / 3);
    };
    for (std::size_t k = 0; k < net.columns * net.rows; ++k)
        net.points.emplace_back(
            surface.at({parameterOf(lines[0], k % net.columns), parameterOf(lines[1], k / net.columns)})
                .on.point,
            1);
    const auto knotsAlong = [&](unsigned axis) {
        net = net.mapLines(axis, [](std::vector<Vec4> line) {
            for (std::size_t k = 0; k + 3 < line.size(); k += 3) {
                const Cubic cubic = cubicThrough({line[k], line[k + 1], line[k + 2], line[k + 3]});
                line[k + 1] = {cubic[1], 1};
                line[k + 2] = {cubic[2], 1};
            }
            return line;
        });
        std::vector<double> knots{lines[axis].front()};
        for (const double line : lines[axis])
            knots.insert(knots.end(), 3, line);
        knots.push_back(knots.back());
        return KnotVector(knots, 3, knots.size() - 4);
    };
    const KnotVector u = knotsAlong(0);
    const KnotVector v = knotsAlong(1);
    return {std::move(net), u, v};
}

} // namespace loftsman
