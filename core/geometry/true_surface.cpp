#include "core/geometry/true_surface.hpp"

#include "core/geometry/displaced.hpp"
#include "core/geometry/locator.hpp"
#include "core/region/geometry.hpp"

namespace loftsman {
namespace {

class ExtrudedSurface : public Surface {
public:
    explicit ExtrudedSurface(Extrusion form) : form_(std::move(form)) {}
    [[nodiscard]] SurfacePoint at(Vec2 uv) const override {
        const PathPoint on = form_.profile.at(uv.x);
        return {on.point + uv.y * form_.direction, on.tangent, form_.direction};
    }
    [[nodiscard]] Domain domain() const override {
        return {{form_.profile.range().x, form_.range.x}, {form_.profile.range().y, form_.range.y}};
    }
    [[nodiscard]] std::vector<double> knots(int axis, double from, double to) const override {
        return axis == 0 ? form_.profile.knots(from, to) : std::vector<double>();
    }

private:
    Extrusion form_;
};

class RevolvedSurface : public Surface {
public:
    explicit RevolvedSurface(Revolution form) : form_(std::move(form)) {}
    [[nodiscard]] SurfacePoint at(Vec2 uv) const override {
        const Axes& axes = form_.axes;
        const auto turned = [&](const Vec3& vector) {
            const Vec3 along = dot(vector, axes.z) * axes.z;
            return along + std::cos(uv.x) * (vector - along) + std::sin(uv.x) * cross(axes.z, vector);
        };
        const PathPoint on = form_.profile.at(uv.y);
        const Vec3 arm = turned(on.point - axes.origin);
        return {axes.origin + arm, cross(axes.z, arm), turned(on.tangent)};
    }
    [[nodiscard]] Domain domain() const override {
        return {{0, form_.profile.range().x}, {2 * pi, form_.profile.range().y}};
    }
    [[nodiscard]] std::vector<double> knots(int axis, double from, double to) const override {
        return axis == 1 ? form_.profile.knots(from, to) : std::vector<double>();
    }

private:
    Revolution form_;
};

/// Where the two ends of an axis are one curve that is not a point.
Vec2 periodsOf(const Surface& surface) {
    constexpr double closed = 1e-7; // of its size: the digits that files keep
    const Domain domain = surface.domain();
    Vec2 periods(0);
    for (int axis = 0; axis < 2; ++axis) {
        double apart = 0;
        double size = 0;
        for (const double share : {0.0, 0.37, 0.71, 1.0}) {
            const auto pointAt = [&](double along) {
                Vec2 uv = between(domain.min, domain.max, share);
                uv[axis] = between(domain.min[axis], domain.max[axis], along);
                return surface.at(uv).point;
            };
            apart = std::max(apart, distance(pointAt(0), pointAt(1)));
            size = std::max(size, distance(pointAt(0), pointAt(0.5)));
        }
        periods[axis] = apart < closed * size ? domain.size()[axis] : 0;
    }
    return periods;
}

/// By Newton's method. Nothing unless that ends squarely under the point, at a regular place of the patch.
std::optional<Foot> plainFootOn(const Patch& patch, const Vec3& point, Vec2 uv) {
    constexpr int mostRounds = 6;
    constexpr double leastAreaShare = 1e-6; // squared, of the squared tangents
    constexpr double precision = 1e-11;     // in (u, v)
    for (int round = 0; round < mostRounds; ++round) {
        const auto [du, dv] = partials(patch, uv);
        const Vec3 on = position(patch, uv);
        const Vec3 area = cross(du, dv);
        const double size = lengthSquared(du) + lengthSquared(dv);
        if (!(lengthSquared(area) > leastAreaShare * size * size))
            break;
        const Vec2 step =
            Vec2(dot(cross(point - on, dv), area), dot(cross(du, point - on), area)) / lengthSquared(area);
        if (dot(step, step) <= precision * precision)
            return Foot{uv, {on, du, dv}, normalize(area)};
        uv = glm::clamp(uv + step, 0.0, 1.0);
    }
    return std::nullopt;
}

/// The same surface in a form that any affine map keeps, or from which such a form follows.
TrueSurface::Form sweptForm(const Analytic& form, const Box& box) {
    const Axes& axes = form.axes;
    Vec2 heights(infinity, -infinity);
    for (const Vec3& corner : box.corners())
        heights = {std::min(heights.x, axes.toLocal(corner).z), std::max(heights.y, axes.toLocal(corner).z)};
    heights += Vec2(-0.05, 0.05) * box.diagonal();
    if (form.kind == SurfaceKind::Cylinder)
        return Extrusion{TrueCurve(EllipticArc{axes.origin, form.radius * axes.x, form.radius * axes.y()}),
                         axes.z, heights};
    if (form.kind == SurfaceKind::Sphere)
        return Revolution{
            TrueCurve(EllipticArc{axes.origin, form.radius * axes.x, form.radius * axes.z, -pi / 2, pi / 2}),
            axes};
    if (form.kind == SurfaceKind::Torus) {
        // A tube that is wider than the spine ends on the axis.
        const double end = std::acos(std::max(-1.0, -form.radius / form.second));
        return Revolution{TrueCurve(EllipticArc{axes.origin + form.radius * axes.x, form.second * axes.x,
                                                form.second * axes.z, -end, end}),
                          axes};
    }
    const auto pointAt = [&](double height) {
        height = std::max(height, -form.radius / std::tan(form.second));
        return axes.origin + height * axes.z + (form.radius + height * std::tan(form.second)) * axes.x;
    };
    return Revolution{TrueCurve(LineSegment{pointAt(heights.x), pointAt(heights.y)}), axes};
}

/// The shape operator in space, from how the normal changes along u and v.
Curvature curvatureFrom(const Foot& foot, const Vec3& normalByU, const Vec3& normalByV) {
    const Vec3 x = normalize(foot.on.du);
    const Vec3 y = cross(foot.normal, x);
    const Vec3 byX = normalByU / length(foot.on.du);
    const Vec3 byY = (normalByV - dot(foot.on.dv, x) * byX) / dot(foot.on.dv, y);
    const double mixed = dot(byX, y) + dot(byY, x);
    const double difference = dot(byX, x) - dot(byY, y);
    const double mean = (dot(byX, x) + dot(byY, y)) / 2;
    const double spread = std::hypot(difference, mixed) / 2;
    const double angle = std::atan2(mixed, difference) / 2;
    const Vec3 first = std::cos(angle) * x + std::sin(angle) * y;
    return principalCurvature(first, mean + spread, cross(foot.normal, first), mean - spread);
}

/// By differences of the normal, round the point of the basis that it comes from.
std::optional<Curvature> curvatureOf(const Displaced& surface, const Foot& foot) {
    constexpr double stepShare = 1e-4; // of the smallest bump
    const Foot from = surface.basis->at(foot.uv);
    if (from.normal == Vec3(0) || foot.normal == Vec3(0))
        return std::nullopt;
    const Axes axes = Axes::along(from.on.point, from.normal);
    const std::optional<Curvature> bend = surface.basis->curvatureAt(from);
    if (!bend)
        return std::nullopt;
    const double step = stepShare * std::ranges::min(surface.layers, {}, [](const Displaced::Layer& layer) {
                                        return layer.bump.reach;
                                    }).bump.reach;
    const auto beside = [&](const Vec3& way) {
        const Vec3 turn = way.x * bend->shape[0] + way.y * bend->shape[1] + way.z * bend->shape[2];
        return displacedFoot(surface,
                             {{}, {from.on.point + way, axes.x, axes.y()}, normalize(from.normal + turn)});
    };
    const auto changeAlong = [&](const Vec3& way) {
        return (beside(step * way).normal - beside(-step * way).normal) / (2 * step);
    };
    return curvatureFrom(beside(Vec3(0)), changeAlong(axes.x), changeAlong(axes.y()));
}

} // namespace

NurbsNet netOfPatch(const RationalPatch& patch) {
    const auto knotsFor = [](std::size_t order) {
        std::vector<double> knots(order, 0);
        knots.resize(2 * order, 1);
        return KnotVector(knots, order - 1, order);
    };
    return {patch, knotsFor(patch.columns), knotsFor(patch.rows)};
}

NurbsNet netOfGrid(std::span<const Vec3> points, const std::array<std::vector<double>, 2>& breaks) {
    const auto knotsFor = [](const std::vector<double>& ends) {
        std::vector<double> knots{ends.front()};
        for (const double end : ends)
            knots.insert(knots.end(), 3, end);
        knots.push_back(ends.back());
        return KnotVector(knots, 3, 3 * ends.size() - 2);
    };
    RationalPatch net{3 * breaks[0].size() - 2, 3 * breaks[1].size() - 2, {}};
    for (const Vec3& point : points)
        net.points.emplace_back(point, 1);
    return {std::move(net), knotsFor(breaks[0]), knotsFor(breaks[1])};
}

NurbsNet netOfRevolution(const Revolution& form) {
    const NurbsCurve profile = form.profile.toNurbs();
    const NurbsCurve circle = TrueCurve(EllipticArc{Vec3(0), {1, 0, 0}, {0, 1, 0}}).toNurbs();
    RationalPatch net{circle.points.size(), profile.points.size(), {}};
    for (const Vec4& point : profile.points) {
        const Vec3 arm = Vec3(point) / point.w - form.axes.origin;
        const Vec3 along = dot(arm, form.axes.z) * form.axes.z;
        for (const Vec4& turn : circle.points)
            net.points.push_back(point.w * Vec4(turn.w * (form.axes.origin + along) + turn.x * (arm - along) +
                                                    turn.y * cross(form.axes.z, arm),
                                                turn.w));
    }
    return {net, circle.knots, profile.knots};
}

NurbsNet netOfPatch(const Patch& patch) {
    RationalPatch net{4, 4, {}};
    for (const Vec3& point : patch)
        net.points.emplace_back(point, 1);
    return netOfPatch(net);
}

Curvature turnedOver(const Curvature& bend) {
    return {bend.gaussian,
            -bend.mean,
            -bend.smallest,
            -bend.largest,
            {-bend.shape[0], -bend.shape[1], -bend.shape[2]}};
}

const SurfaceLocator& TrueSurface::locator() const {
    if (const auto* offset = as<OffsetOf>())
        return offset->basis->locator();
    std::call_once(located_, [&] {
        std::shared_ptr<const Surface> surface;
        if (const auto* spline = as<NurbsNet>())
            surface = nurbsSurface(spline->net, spline->u, spline->v);
        else if (const auto* extrusion = as<Extrusion>())
            surface = std::make_shared<ExtrudedSurface>(*extrusion);
        else if (const auto* revolution = as<Revolution>())
            surface = std::make_shared<RevolvedSurface>(*revolution);
        else
            surface = patchSurface(std::get<Patch>(form_));
        locator_ = std::make_shared<SurfaceLocator>(surface, surface->domain(), periodsOf(*surface));
    });
    return *locator_;
}

const TrueSurface* TrueSurface::basis() const {
    if (const auto* offset = as<OffsetOf>())
        return offset->basis.get();
    return as<Displaced>() != nullptr ? as<Displaced>()->basis.get() : nullptr;
}

Foot TrueSurface::raised(Foot foot) const {
    // At a pole, the normal is that of the nearest point beside it that has one.
    for (const double share : {1e-7, 1e-5, 1e-3}) {
        if (foot.normal != Vec3(0) || basis()->as<Analytic>() != nullptr)
            break;
        const Domain whole = locator().domain();
        foot.normal = basis()->at(between(foot.uv, (whole.min + whole.max) / 2.0, share)).normal;
    }
    foot.on.point += as<OffsetOf>()->height * foot.normal;
    return foot;
}

Foot TrueSurface::at(Vec2 uv) const {
    if (const auto* analytic = as<Analytic>())
        return analytic->at(uv);
    if (const auto* offset = as<OffsetOf>())
        return raised(offset->basis->at(uv));
    return as<Displaced>() != nullptr ? displacedFoot(*as<Displaced>(), basis()->at(uv)) : locator().at(uv);
}

Domain TrueSurface::domain() const {
    if (basis() != nullptr || as<Analytic>() != nullptr)
        return basis() != nullptr ? basis()->domain() : as<Analytic>()->domain();
    const Vec2 beyond(periods().x > 0 ? infinity : 0, periods().y > 0 ? infinity : 0);
    return {locator().domain().min - beyond, locator().domain().max + beyond};
}

Foot TrueSurface::nearestFrom(Vec2 guess, const Vec3& point) const {
    if (const auto* displaced = as<Displaced>())
        return nearestOn(*displaced, point, 0,
                         [&](const Vec3& before) { return basis()->nearestFrom(guess, before); });
    if (const auto* analytic = as<Analytic>())
        return analytic->nearest(point);
    if (const auto* offset = as<OffsetOf>())
        return raised(offset->basis->nearestFrom(guess, point));
    return locator().from(guess, point);
}

Foot TrueSurface::nearest(const Vec3& point, double reach, std::optional<Vec2> guess) const {
    if (const auto* analytic = as<Analytic>())
        return analytic->nearest(point);
    if (const auto* displaced = as<Displaced>())
        return nearestOn(*displaced, point, reach,
                         [&](const Vec3& before) { return basis()->nearest(before, reach, guess); });
    // Most patches are asked for a few points that lie on them, which is quicker than making their locator.
    if (const std::optional<Foot> foot = as<Patch>() != nullptr && reach > 0
                                             ? plainFootOn(*as<Patch>(), point, guess.value_or(Vec2(0.5)))
                                             : std::nullopt;
        foot && distance(foot->on.point, point) <= reach)
        return *foot;
    if (guess) {
        if (const Foot foot = nearestFrom(*guess, point); distance(foot.on.point, point) <= reach)
            return foot;
    }
    if (const auto* offset = as<OffsetOf>())
        return raised(offset->basis->nearest(point, 0));
    return locator().anywhere(point, reach);
}

std::optional<Curvature> TrueSurface::curvatureAt(const Foot& foot) const {
    if (const auto* analytic = as<Analytic>())
        return analytic->curvatureAt(foot);
    if (const auto* displaced = as<Displaced>())
        return curvatureOf(*displaced, foot);
    if (foot.normal == Vec3(0))
        return std::nullopt;
    const auto* offset = as<OffsetOf>();
    if (offset != nullptr && offset->basis->as<Analytic>() != nullptr)
        return std::nullopt;
    // By differences of the normal, over steps at which rounding and the next derivative both cost about
    // 1e-9.
    constexpr double stepShare = 1e-7;
    const SurfaceLocator& own = locator();
    // Towards a pole, the step round it must grow to stay as long. Nearer than this, only rounding is left.
    constexpr double poleShare = 1e-5;
    constexpr double longestStepShare = 1e-3;
    const Vec2 speeds = own.domain().size() * Vec2(length(foot.on.du), length(foot.on.dv));
    const Vec2 shares = speeds / std::max(speeds.x, speeds.y);
    if (!(std::min(shares.x, shares.y) > poleShare))
        return std::nullopt;
    std::array<Vec3, 2> changes{};
    for (int axis = 0; axis < 2; ++axis) {
        Vec2 step(0);
        step[axis] = std::min(stepShare / shares[axis], longestStepShare) * own.domain().size()[axis];
        const std::array ends{own.domain().clamp(foot.uv - step), own.domain().clamp(foot.uv + step)};
        const std::array normals{own.at(ends[0]).normal, own.at(ends[1]).normal};
        if (normals[0] == Vec3(0) || normals[1] == Vec3(0))
            return std::nullopt;
        changes[static_cast<std::size_t>(axis)] = (normals[1] - normals[0]) / (ends[1] - ends[0])[axis];
    }
    Foot on = foot;
    on.on.du += offset != nullptr ? offset->height * changes[0] : Vec3(0);
    on.on.dv += offset != nullptr ? offset->height * changes[1] : Vec3(0);
    return curvatureFrom(on, changes[0], changes[1]);
}

Vec2 TrueSurface::periods() const {
    if (basis() != nullptr)
        return basis()->periods();
    if (as<Analytic>() == nullptr)
        return locator().periods();
    return {kind() != SurfaceKind::Plane ? 2 * pi : 0, kind() == SurfaceKind::Torus ? 2 * pi : 0};
}

Vec2 TrueSurface::closure() const {
    if (basis() != nullptr)
        return basis()->closure();
    return as<Analytic>() != nullptr ? Vec2(0) : locator().domain().min;
}

std::shared_ptr<const TrueSurface> TrueSurface::transformed(const Affine& map, const Box& box) const {
    const auto mapped = [&](auto points) {
        for (auto& point : points)
            point = map(point);
        return points;
    };
    if (const auto* patch = as<Patch>())
        return trueSurface(mapped(*patch));
    if (const auto* spline = as<NurbsNet>())
        return trueSurface(NurbsNet{
            {spline->net.columns, spline->net.rows, mapped(spline->net.points)}, spline->u, spline->v});
    const double sense = glm::determinant(map.linear);
    if (const auto* analytic = as<Analytic>()) {
        if (const std::optional<Analytic> image = analytic->transformed(map))
            return trueSurface(*image);
        return sense != 0 ? TrueSurface(sweptForm(*analytic, box)).transformed(map, box) : nullptr;
    }
    if (sense == 0)
        return nullptr;
    if (const auto* displaced = as<Displaced>()) {
        Displaced moved = *displaced;
        moved.layers.back().placement = map * moved.layers.back().placement.value_or(Affine());
        return trueSurface(std::move(moved));
    }
    if (const auto* extrusion = as<Extrusion>())
        return trueSurface(Extrusion{extrusion->profile.transformed(map), map.linear * extrusion->direction,
                                     extrusion->range});
    if (const auto* revolution = as<Revolution>()) {
        if (const std::optional<Analytic> round =
                Analytic{SurfaceKind::Cylinder, revolution->axes, 1}.transformed(map))
            return trueSurface(Revolution{revolution->profile.transformed(map), round->axes});
        return TrueSurface(netOfRevolution(*revolution)).transformed(map, box);
    }
    const auto& offset = std::get<OffsetOf>(form_);
    const std::optional<Analytic> ball = Analytic{SurfaceKind::Sphere, {}, 1}.transformed(map);
    const std::shared_ptr<const TrueSurface> basis = ball ? offset.basis->transformed(map, box) : nullptr;
    if (!basis)
        return nullptr;
    const Foot foot = offset.basis->nearest(box.centre(), infinity);
    const double side = dot(basis->nearest(map(foot.on.point), 0).normal, map.linear * foot.normal);
    return trueSurface(OffsetOf{basis, offset.height * std::copysign(ball->radius, side)});
}

} // namespace loftsman
