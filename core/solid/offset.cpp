// A converted patch's normals ripple by a part of a degree, and an offset would magnify that in a small
// patch. Such patches are offset along calmer directions, which changes the thickness only by the square of
// it.
#include "core/solid/offset.hpp"

#include "core/base/disjoint_sets.hpp"
#include "core/base/parallel.hpp"
#include "core/region/geometry.hpp"
#include "core/surface/differential.hpp"

#include <glm/mat3x3.hpp>
#include <glm/matrix.hpp>

namespace loftsman {
namespace {

class OffsetSurface : public Surface {
public:
    OffsetSurface(const Patch& patch, double offset) : patch_(patch), offset_(offset) {}

    [[nodiscard]] SurfacePoint at(Vec2 uv) const override {
        const std::array<Vec3, 16> terms = taylorAt(patch_, uv);
        const Vec3& du = terms[1];
        const Vec3& dv = terms[4];
        const Vec3 product = cross(du, dv);
        if (length(product) < 1e-7 * (dot(du, du) + dot(dv, dv)) || product == Vec3(0)) {
            // At a pole the tangents are those a hair inside, and none runs along it.
            const Vec2 inside = between(uv, Vec2(0.5), 1e-3);
            if (distance(uv, Vec2(0.5)) < 0.1)
                return {terms[0], du, dv};
            const SurfacePoint near = at(inside);
            const bool alongU = length(near.du) < length(near.dv);
            return {terms[0] + offset_ * normal(patch_, uv), alongU ? du : near.du, alongU ? near.dv : dv};
        }
        const Vec3 unit = normalize(product);
        const auto turning = [&](const Vec3& change) {
            return offset_ * (change - dot(change, unit) * unit) / length(product);
        };
        return {terms[0] + offset_ * unit, du + turning(cross(2.0 * terms[2], dv) + cross(du, terms[5])),
                dv + turning(cross(terms[5], dv) + cross(du, 2.0 * terms[8]))};
    }
    [[nodiscard]] Domain domain() const override { return {Vec2(0), Vec2(1)}; }

private:
    Patch patch_;
    double offset_;
};

class FieldOffset : public Surface {
public:
    FieldOffset(const Patch& patch, const Patch& field, double offset)
        : patch_(patch), field_(field), offset_(offset) {}

    [[nodiscard]] SurfacePoint at(Vec2 uv) const override {
        const Vec3 way = position(field_, uv);
        const Vec3 unit = normalize(way);
        const auto turning = [&](const Vec3& change) {
            return offset_ * (change - dot(change, unit) * unit) / length(way);
        };
        const Partials own = partials(patch_, uv);
        const Partials changes = partials(field_, uv);
        return {position(patch_, uv) + offset_ * unit, own.du + turning(changes.du),
                own.dv + turning(changes.dv)};
    }
    [[nodiscard]] Domain domain() const override { return {Vec2(0), Vec2(1)}; }

private:
    Patch patch_;
    Patch field_;
    double offset_;
};

/// From 0 to 1.
class SampledPath : public Path {
public:
    explicit SampledPath(std::function<Vec3(double)> point) : point_(std::move(point)) {}

    [[nodiscard]] PathPoint at(double t) const override {
        constexpr double hair = 1e-4;
        const double middle = std::clamp(t, hair, 1 - hair);
        const Vec3 before = point_(middle - hair);
        const Vec3 after = point_(middle + hair);
        const Vec3 point = point_(t);
        const Vec3 bend = middle == t ? Vec3(0) : (before + after - 2.0 * point_(middle)) / (hair * hair);
        return {point, (after - before) / (2 * hair) + (t - middle) * bend};
    }

private:
    std::function<Vec3(double)> point_;
};

bool isTip(const Patch& patch, unsigned side) {
    return polygonLength(sideRow(patch, side)) == 0 &&
           angleBetween(normal(patch, sideParameter(side, 0)), normal(patch, sideParameter(side, 1))) >
               toRadians(3);
}

/// A blend of normals, drawn towards the true one only as far as that differs by more than a ripple.
Vec3 calmed(const Vec3& blend, const Vec3& normal) {
    const double apart = distance(unitOrZero(blend), normal);
    return between(blend, length(blend) * normal, std::max(0.0, 1 - toRadians(0.5) / std::max(apart, 1e-9)));
}

} // namespace

Offset::Offset(const Model& source, const Topology& topology, const Terrain& sheets, double offset)
    : source_(source), topology_(topology), sheets_(sheets), offset_(offset), fields_(source.size()) {
    findFans();
    parallelFor(source.size(), 16, [&](std::size_t id) {
        if (source.faces[id].smoothDegrees > 0)
            fields_[id] = calmField(static_cast<PatchId>(id));
    });
    for (const auto& [fan, sides] : tips_)
        followTip(fan, sides);
}

std::uint32_t Offset::cornerOf(SideId side, bool last) {
    const unsigned slot = sideSlot(side % 4, last ? 3 : 0);
    return 4 * patchOfSide(side) + slot % 2 + 2 * (slot / 12);
}

void Offset::findFans() {
    DisjointSets fans(4 * source_.size());
    for (SideId side = 0; side < 4 * source_.size(); ++side) {
        if (topology_.kind(topology_.edgeOf(side)) == EdgeKind::Collapsed)
            fans.unite(cornerOf(side, false), cornerOf(side, true));
        for (int end = 0; end < 2 && sheets_.isSmooth(side); ++end) {
            const SideId other = topology_.across(side);
            const bool alike = topology_.runsAgainstEdge(side) == topology_.runsAgainstEdge(other);
            fans.unite(cornerOf(side, end == 1), cornerOf(other, (end == 1) == alike));
        }
    }
    fanNormals_.assign(4 * source_.size(), Vec3(0));
    const auto normalAt = [&](std::uint32_t corner) {
        return normal(source_.patch(corner / 4), Vec2(corner % 2, corner % 4 / 2));
    };
    for (std::uint32_t corner = 0; corner < fanNormals_.size(); ++corner)
        fanNormals_[fans_.emplace_back(fans.find(corner))] += normalAt(corner);
    for (SideId side = 0; side < 4 * source_.size(); ++side) {
        if (isTip(source_.patch(patchOfSide(side)), side % 4))
            tips_[fanAt(side, false)].push_back(side);
    }
    for (std::uint32_t corner = 0; corner < fanNormals_.size(); ++corner) {
        if (!tips_.contains(fans_[corner]) &&
            angleBetween(normalAt(corner), fanNormals_[fans_[corner]]) > toRadians(8))
            throw Error("a sharp edge runs out at " +
                        placeText(position(source_.patch(corner / 4), Vec2(corner % 2, corner % 4 / 2))) +
                        ", where no wall of any thickness can follow it");
    }
}

// The offset of a round cone is the same cone, moved along its axis. Its points slide along the straight
// lines, by less and less away from the tip.
void Offset::followTip(std::uint32_t fan, const std::vector<SideId>& sides) {
    glm::dmat3 squares(0);
    Vec3 sum(0);
    for (std::size_t k = 0; k < 3 * sides.size(); ++k) {
        const SideId side = sides[k / 3];
        const Vec3 unit =
            normal(source_.patch(patchOfSide(side)), sideParameter(side % 4, static_cast<double>(k % 3) / 2));
        squares += glm::outerProduct(unit, unit);
        sum += unit;
    }
    const Vec3 mitre = glm::inverse(squares) * sum;
    bool round = std::ranges::count(fans_, fan) == 2 * std::ssize(sides);
    for (const SideId side : sides) {
        const Patch patch = source_.patch(patchOfSide(side));
        Patch field{};
        for (unsigned k = 0; k < 16; ++k) {
            const Vec3 atTip = normal(patch, sideParameter(side % 4, k % 4 / 3.0));
            const unsigned slot = sideSlot(side % 4, k % 4, k / 4);
            const Vec3 own = normal(patch, Vec2(slot % 4, slot / 4) / 3.0);
            field[slot] = k < 4 ? mitre : own + (1 - std::floor(k / 4.0) / 3) * (mitre - atTip);
            round = round && std::abs(dot(mitre, atTip) - 1) < 0.01 && distance(own, atTip) < 0.03;
        }
        const auto through = [](const Cubic& row) { return cubicThrough(row); };
        fields_[patchOfSide(side)] = {mapRows(mapRows(field, 0, through), 1, through), false};
    }
    if (!round)
        throw Error("the surface comes to a point at " + placeText(sideCurve(source_, sides[0])[0]) +
                    ", where only a round cone can have a wall");
}

Vec3 Offset::sharedNormal(SideId side, double t) const {
    const auto normalAt = [&](SideId of, double at) {
        return normal(source_.patch(patchOfSide(of)), sideParameter(of % 4, at));
    };
    if (t == 0 || t == 1 || topology_.kind(topology_.edgeOf(side)) == EdgeKind::Collapsed)
        return normalize(fanNormals_[fanAt(side, t == 1)]);
    if (!sheets_.isSmooth(side))
        return normalAt(side, t);
    const SideId other = topology_.across(side);
    const bool alike = topology_.runsAgainstEdge(side) == topology_.runsAgainstEdge(other);
    return normalize(normalAt(side, t) + normalAt(other, alike ? t : 1 - t));
}

Cubic Offset::calmNormals(SideId side) const {
    Cubic normals{sharedNormal(side, 0), {}, {}, sharedNormal(side, 1)};
    for (const int k : {1, 2})
        normals[k] = calmed(between(normals[0], normals[3], k / 3.0), sharedNormal(side, k / 3.0));
    return normals;
}

std::optional<Offset::Field> Offset::calmField(PatchId id) const {
    const Patch patch = source_.patch(id);
    Patch field{};
    for (unsigned side = 0; side < 4; ++side) {
        const Cubic normals = calmNormals(4 * id + side);
        for (unsigned k = 0; k < 4; ++k)
            field[sideSlot(side, k)] = normals[k];
    }
    for (const unsigned k : {5, 6, 9, 10}) {
        const Vec2 uv = Vec2(k % 4, k / 4) / 3.0;
        const Vec3 corners =
            between(between(field[0], field[3], uv.x), between(field[12], field[15], uv.x), uv.y);
        field[k] = calmed(between(field[k % 4], field[12 + k % 4], uv.y) +
                              between(field[k & 12U], field[k | 3U], uv.x) - corners,
                          normal(patch, uv));
    }
    const auto through = [](const Cubic& row) { return cubicThrough(row); };
    field = mapRows(mapRows(field, 0, through), 1, through);
    for (int k = 0; k < 9; ++k) {
        const Vec2 uv = 0.12 + 0.38 * Vec2(k % 3, k / 3);
        if (angleBetween(position(field, uv), normal(patch, uv)) > toRadians(1.5))
            return std::nullopt;
    }
    return Field{field, true};
}

Vec3 Offset::pointAt(SideId side, double t) const {
    const Vec3 point = loftsman::pointAt(sideCurve(source_, side), t);
    if (const std::optional<Field>& field = fields_[patchOfSide(side)]) {
        const Vec3 way = loftsman::pointAt(sideRow(field->ways, side % 4), t);
        return point + offset_ * (field->unit ? normalize(way) : way);
    }
    if (sheets_.isSmooth(side) && fields_[patchOfSide(topology_.across(side))])
        return point + offset_ * normalize(loftsman::pointAt(cubicThrough(calmNormals(side)), t));
    return point + offset_ * sharedNormal(side, t);
}

std::shared_ptr<const Path> Offset::pathOf(SideId side) const {
    // The very ends are left to the vertices, to which an edge is bent.
    return std::make_shared<SampledPath>(
        [this, side](double t) { return pointAt(side, std::clamp(t, 1e-12, 1 - 1e-12)); });
}

std::shared_ptr<const Surface> Offset::surfaceOf(PatchId patch) const {
    if (const std::optional<Field>& field = fields_[patch]) {
        if (field->unit)
            return std::make_shared<FieldOffset>(source_.patch(patch), field->ways, offset_);
        Patch moved = source_.patch(patch);
        for (unsigned k = 0; k < 16; ++k)
            moved[k] += offset_ * field->ways[k];
        return patchSurface(moved);
    }
    return std::make_shared<OffsetSurface>(source_.patch(patch), offset_);
}

TightestBend tightestBend(const Model& model, double side) {
    std::vector<TightestBend> bends(model.size());
    parallelFor(model.size(), 16, [&](std::size_t id) {
        const Patch patch = model.patch(id);
        if (isTip(patch, 0) || isTip(patch, 1) || isTip(patch, 2) || isTip(patch, 3))
            return;
        // A converted patch is true to its face in direction, but not in curvature near its border.
        const bool converted = model.faces[id].smoothDegrees > 0;
        const int steps = converted ? 2 : 12;
        for (int k = 0; k < (steps + 1) * (steps + 1); ++k) {
            const Vec2 uv = between(Vec2(k % (steps + 1), k / (steps + 1)) / (1.0 * steps), Vec2(0.5),
                                    converted ? 0.5 : 0.01);
            const Curvature bend = curvature(patch, uv);
            const double towards = side > 0 ? -bend.smallest : bend.largest;
            if (towards * bends[id].radius > 1)
                bends[id] = {1 / towards, position(patch, uv)};
        }
    });
    return *std::ranges::min_element(bends, {}, &TightestBend::radius);
}

} // namespace loftsman
