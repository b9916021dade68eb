#include "core/geometry/extension.hpp"

namespace loftsman {
namespace {

/// A span is tame if none of its weights, legs and widths shrinks below this share, or grows by its inverse.
constexpr double leastTameShare = 0.3;
constexpr double mostTameTurn = toRadians(50);
constexpr int mostTamingHalvings = 12;

/// Curves over the same knots: the rows of a net, or one curve.
struct SplineRows {
    std::vector<std::vector<Vec4>> rows;
    std::vector<double> knots;
    std::size_t degree;

    [[nodiscard]] KnotVector vector() const { return {knots, degree, rows[0].size()}; }
};

Vec3 placeOfWeighted(const Vec4& point) {
    return Vec3(point) / point.w;
}

/// Makes the rows end at their end points.
void clampEnds(SplineRows& spline) {
    const KnotVector old = spline.vector();
    if (spline.knots.front() == old.start() && spline.knots.back() == old.end())
        return;
    const std::vector<double> breaks = old.breaks(old.start(), old.end());
    for (std::vector<Vec4>& row : spline.rows) {
        std::vector<Vec4> pieces;
        for (std::size_t k = 1; k < breaks.size(); ++k) {
            const std::vector<Vec4> piece = old.bezierPiece(row, breaks[k - 1], breaks[k]);
            pieces.insert(pieces.end(), piece.begin() + (k > 1 ? 1 : 0), piece.end());
        }
        row = std::move(pieces);
    }
    spline.knots = {breaks.front()};
    for (const double t : breaks)
        spline.knots.insert(spline.knots.end(), spline.degree, t);
    spline.knots.push_back(breaks.back());
}

void turnAbout(SplineRows& spline) {
    for (std::vector<Vec4>& row : spline.rows)
        std::ranges::reverse(row);
    std::ranges::reverse(spline.knots);
    std::ranges::transform(spline.knots, spline.knots.begin(), std::negate());
}

bool staysTame(const Vec3& before, const Vec3& after, double noise) {
    return length(before) <= noise ||
           (angleBetween(before, after) < mostTameTurn && length(after) > leastTameShare * length(before) &&
            leastTameShare * length(after) < length(before));
}

/// Each row of a span begins with the last point of the spline.
bool isTame(const std::vector<std::vector<Vec4>>& span, double noise) {
    const std::size_t last = span[0].size() - 1;
    const auto at = [&](std::size_t row, std::size_t k) { return placeOfWeighted(span[row][k]); };
    for (std::size_t row = 0; row < span.size(); ++row) {
        const Vec3 width = row > 0 ? at(row, 0) - at(row - 1, 0) : Vec3(0);
        const Vec3 later = row > 0 ? at(row, last) - at(row - 1, last) : Vec3(0);
        if (!(span[row][last].w > leastTameShare * span[row][0].w) ||
            !staysTame(at(row, 1) - at(row, 0), at(row, last) - at(row, last - 1), noise) ||
            (length(width) > noise && dot(later, width) < leastTameShare * lengthSquared(width)))
            return false;
    }
    return true;
}

/// Adds a span at the end, from the first terms of Taylor's series. Returns about how long it is.
double addSpan(SplineRows& spline, double reach, bool curved) {
    const KnotVector knots = spline.vector();
    const std::size_t p = spline.degree;
    const auto degree = static_cast<double>(p);
    const double from = knots.knots()[knots.spanAt(knots.end())];
    std::vector<std::array<Vec4, 3>> terms;
    double speed = 0;
    Box ends;
    for (const std::vector<Vec4>& row : spline.rows) {
        const std::vector<Vec4> last = knots.bezierPiece(row, from, knots.end());
        terms.push_back({last[p], degree * (last[p] - last[p - 1]),
                         p > 1 && curved ? (last[p] - 2.0 * last[p - 1] + last[p - 2]) / 2.0 : Vec4(0)});
        speed += degree * distance(placeOfWeighted(last[p]), placeOfWeighted(last[p - 1])) /
                 static_cast<double>(spline.rows.size());
        ends.add(placeOfWeighted(last[p]));
    }
    const double noise = 1e-7 * (speed + ends.diagonal()) + 64 * ends.roundingError();
    if (speed <= 100 * noise || (spline.rows.size() > 1 && ends.diagonal() <= 100 * noise))
        return 0;
    double share = reach / speed; // of the last span
    for (int halving = 0; halving < mostTamingHalvings; ++halving, share /= 2) {
        std::vector<std::vector<Vec4>> span;
        for (const auto& [point, slope, bend] : terms) {
            std::vector<Vec4>& row = span.emplace_back();
            for (std::size_t k = 0; k <= p; ++k) {
                const auto i = static_cast<double>(k);
                row.push_back(point + share * i / degree * slope + share * share * i * (i - 1) * bend);
            }
        }
        if (!isTame(span, noise))
            continue;
        for (std::size_t k = 0; k < span.size(); ++k)
            spline.rows[k].insert(spline.rows[k].end(), span[k].begin() + 1, span[k].end());
        spline.knots.pop_back();
        spline.knots.insert(spline.knots.end(), p + 1, knots.end() + share * (knots.end() - from));
        return share * speed;
    }
    return 0;
}

void extendRows(SplineRows& spline, double reach) {
    clampEnds(spline);
    for (int end = 0; end < 2; ++end) {
        if (const double done = addSpan(spline, reach, true); done < reach / 2)
            addSpan(spline, reach - done, false);
        turnAbout(spline);
    }
}

NurbsNet extendedNet(NurbsNet form, Vec2 periods, double reach) {
    for (unsigned axis = 0; axis < 2; ++axis) {
        KnotVector& knots = axis == 0 ? form.u : form.v;
        if (periods[static_cast<int>(axis)] > 0)
            continue;
        SplineRows spline{{}, knots.knots(), knots.degree()};
        for (std::size_t k = 0; k < (axis == 0 ? form.net.rows : form.net.columns); ++k)
            spline.rows.push_back(form.net.line(axis, k));
        extendRows(spline, reach);
        std::size_t next = 0;
        form.net = form.net.mapLines(axis, [&](const std::vector<Vec4>&) { return spline.rows[next++]; });
        knots = spline.vector();
    }
    return form;
}

TrueCurve extendedProfile(const TrueCurve& curve, double reach) {
    if (const auto* arc = curve.as<EllipticArc>()) {
        constexpr double mostOfRest = 0.45; // so that its ends stay apart
        const double more = std::min(reach / length(arc->a), mostOfRest * (2 * pi - arc->to + arc->from));
        return TrueCurve(EllipticArc{arc->centre, arc->a, arc->b, arc->from - more, arc->to + more});
    }
    const NurbsCurve form = curve.toNurbs();
    SplineRows spline{{form.points}, form.knots.knots(), form.knots.degree()};
    extendRows(spline, reach);
    return TrueCurve(NurbsCurve{spline.rows[0], spline.vector()});
}

} // namespace

std::shared_ptr<const TrueSurface> extendedSurface(const std::shared_ptr<const TrueSurface>& surface,
                                                   double reach) {
    if (surface->as<Analytic>() != nullptr)
        return surface;
    if (const auto* offset = surface->as<OffsetOf>())
        return trueSurface(OffsetOf{extendedSurface(offset->basis, reach), offset->height});
    if (const auto* displaced = surface->as<Displaced>())
        return trueSurface(Displaced{extendedSurface(displaced->basis, reach), displaced->layers});
    const Vec2 periods = surface->periods();
    if (const auto* extrusion = surface->as<Extrusion>())
        return trueSurface(Extrusion{
            periods.x > 0 ? extrusion->profile : extendedProfile(extrusion->profile, reach),
            extrusion->direction, extrusion->range + Vec2(-reach, reach) / length(extrusion->direction)});
    if (const auto* revolution = surface->as<Revolution>()) {
        // A profile must not cross the axis.
        const Vec2 range = revolution->profile.range();
        for (const double v : {range.x, range.y})
            reach = std::min(reach, length(surface->at({0, v}).on.du) / 2);
        const bool stays = periods.y > 0 || !(reach > 1e-6 * revolution->profile.box().diagonal());
        return stays ? surface
                     : trueSurface(Revolution{extendedProfile(revolution->profile, reach), revolution->axes});
    }
    const auto* patch = surface->as<Patch>();
    return trueSurface(
        extendedNet(patch != nullptr ? netOfPatch(*patch) : *surface->as<NurbsNet>(), periods, reach));
}

} // namespace loftsman
