#include "core/solve/constraints.hpp"

#include "core/base/sorted.hpp"
#include "core/solve/factored_problem.hpp"

namespace loftsman {
namespace {

/// Adds up repeated points and scales the row to unit length. Nothing if no term is left.
void addRow(std::vector<MotionRow>& rows, const std::vector<Term>& terms) {
    std::map<PointId, double> sums;
    double scale = 0;
    for (const Term& term : terms) {
        sums[term.index] += term.coefficient;
        scale = std::max(scale, std::abs(term.coefficient));
    }
    MotionRow row;
    double size = 0;
    for (const auto& [point, sum] : sums) {
        if (std::abs(sum) > 1e-12 * scale)
            row.terms.push_back({point, sum});
        size = std::hypot(size, sum);
    }
    for (Term& term : row.terms)
        term.coefficient /= size;
    if (!row.terms.empty())
        rows.push_back(std::move(row));
}

/// The (α, β) for which α a + β b is nearest to v.
std::optional<Vec2> blend(const Vec3& a, const Vec3& b, const Vec3& v) {
    const Vec3 n = cross(a, b);
    if (!(lengthSquared(n) > 1e-12 * lengthSquared(a) * lengthSquared(b)))
        return std::nullopt;
    return Vec2(dot(cross(v, b), n), dot(cross(a, v), n)) / lengthSquared(n);
}

} // namespace

SeamConstraints keepSeam(const Model& model, const Topology& topology, EdgeId seam) {
    const SeamNet net(model, topology, seam);
    const std::array<PointId, 4>& edge = net.rows[0][0];
    const std::array<PointId, 4>& first = net.rows[0][1];
    const std::array<PointId, 4>& second = net.rows[1][1];
    Cubic curve{};
    Cubic a{};
    Cubic b{};
    Vec2 sums(0);
    for (unsigned k = 0; k < 4; ++k) {
        curve[k] = model.points[edge[k]];
        a[k] = model.points[first[k]] - curve[k];
        b[k] = model.points[second[k]] - curve[k];
        sums += Vec2(length(a[k]), length(b[k]));
    }
    SeamConstraints result;
    if (sums.x == 0 || sums.y == 0)
        return result;
    const double ratio = sums.y / sums.x;
    result.constantRatio = true;
    const double rounding = 4 * (1 + ratio) * boxAround(curve).roundingError();
    for (unsigned k = 0; k < 4; ++k)
        result.constantRatio =
            result.constantRatio && length(b[k] + ratio * a[k]) <= 1e-6 * length(b[k]) + rounding;
    for (unsigned k = 0; result.constantRatio && k < 4; ++k)
        addRow(result.rows, {{second[k], 1}, {first[k], ratio}, {edge[k], -1 - ratio}});
    constexpr int intervals = 10;
    for (int sample = 0; !result.constantRatio && sample <= intervals; ++sample) {
        const double t = (1 - std::cos(pi * sample / intervals)) / 2;
        const std::optional<Vec2> mix = blend(pointAt(a, t), tangentAt(curve, t), pointAt(b, t));
        if (!mix)
            continue;
        std::vector<Term> terms;
        for (unsigned k = 0; k < 4; ++k) {
            const double w = bernstein(t)[k];
            terms.insert(terms.end(), {{second[k], w},
                                       {first[k], -mix->x * w},
                                       {edge[k], (mix->x - 1) * w - mix->y * dBernstein(t)[k]}});
        }
        addRow(result.rows, terms);
    }
    return result;
}

std::vector<MotionRow> keepCurvature(const Model& model, const Topology& topology, EdgeId seam) {
    const SeamNet net(model, topology, seam);
    const auto arm = [&](unsigned side, unsigned depth, unsigned k) {
        return model.points[net.rows[side][depth][k]] - model.points[net.rows[0][0][k]];
    };
    Vec2 sums(0);
    for (unsigned k = 0; k < 4; ++k)
        sums += Vec2(length(arm(0, 1, k)), length(arm(1, 1, k)));
    const double square = sums.y * sums.y / (sums.x * sums.x);
    const Box box = boxAround(model.patch(patchOfSide(topology.sidesOf(seam)[0])));
    std::vector<MotionRow> rows;
    for (unsigned k = 0; k < 4; ++k) {
        if (!(distance(arm(1, 2, k) - 2.0 * arm(1, 1, k), square * (arm(0, 2, k) - 2.0 * arm(0, 1, k))) <=
              (1 + square) * (2e-6 * box.diagonal() + box.roundingError())))
            return {};
        addRow(rows, {{net.rows[1][2][k], 1},
                      {net.rows[1][1][k], -2},
                      {net.rows[0][0][k], 1 - square},
                      {net.rows[0][1][k], 2 * square},
                      {net.rows[0][2][k], -square}});
    }
    return rows;
}

std::vector<MotionRow> keepPole(const Model& model, const Topology& topology, PointId pole, double degrees) {
    std::vector<PointId> ring;
    for (const PatchId id : topology.patchesAt(std::span(&pole, 1))) {
        for (SideId side = 4 * id; side < 4 * id + 4; ++side) {
            if (topology.kind(topology.edgeOf(side)) != EdgeKind::Collapsed ||
                sidePoints(model, side)[0] != pole)
                continue;
            for (const PointId point : sidePoints(model, side, 1))
                ring.push_back(point);
        }
    }
    ring = sortedUnique(std::move(ring));
    const auto arm = [&](PointId point) { return model.points[point] - model.points[pole]; };
    const auto bestBy = [&](const auto& merit) {
        return *std::max_element(ring.begin(), ring.end(),
                                 [&](PointId p, PointId q) { return merit(p) < merit(q); });
    };
    if (ring.empty())
        return {};
    const PointId first = bestBy([&](PointId p) { return length(arm(p)); });
    const PointId second = bestBy([&](PointId p) { return length(cross(arm(first), arm(p))); });
    std::vector<MotionRow> rows;
    for (const PointId point : ring) {
        const std::optional<Vec2> mix = blend(arm(first), arm(second), arm(point));
        if (!mix || distance(arm(point), mix->x * arm(first) + mix->y * arm(second)) >
                        toRadians(degrees) * length(arm(point)))
            return {};
        if (point != first && point != second)
            addRow(rows, {{point, 1}, {first, -mix->x}, {second, -mix->y}, {pole, mix->x + mix->y - 1}});
    }
    return rows;
}

std::vector<MotionRow> keepMirrorEdge(const Model& model, SideId side, int axis, double tolerance) {
    std::vector<MotionRow> rows;
    for (unsigned k = 0; k < 4; ++k) {
        const Vec3 point = sideCurve(model, side)[k];
        Vec3 lean = sideCurve(model, side, 1)[k] - point;
        lean[axis] = point[axis];
        if (length(lean) > tolerance)
            return {};
        addRow(rows, {{sidePoints(model, side)[k], 1}, {sidePoints(model, side, 1)[k], -1}});
    }
    for (MotionRow& row : rows)
        row.axes[axis] = false;
    return rows;
}

Motion MotionProblem::solve() const {
    return FactoredProblem(*this).solve(wanted).motion;
}

double MotionProblem::residual(const Motion& motion) const {
    double most = 0;
    for (const MotionRow& row : rows) {
        if (row.weight != infinity)
            continue;
        Vec3 error = row.value;
        for (const Term& term : row.terms) {
            if (const auto found = motion.find(term.index); found != motion.end())
                error -= term.coefficient * found->second;
        }
        most = std::max(most, length(error * Vec3(row.axes[0], row.axes[1], row.axes[2])));
    }
    return most;
}

int rankOf(const Topology& topology, PointId point) {
    int rank = 0;
    for (const SlotId slot : topology.slotsOf(point))
        rank = std::max(rank, (slot % 4 % 3 == 0 ? 1 : 0) + (slot % 16 / 4 % 3 == 0 ? 1 : 0));
    return rank;
}

Excerpt::Excerpt(const Model& original, std::vector<PatchId> wanted, const Motion& motion)
    : patches(sortedUnique(std::move(wanted))) {
    for (const PatchId id : patches) {
        for (PointId& point : model.faces.emplace_back(original.faces[id]).points) {
            const auto [found, fresh] = points.emplace(point, model.points.size());
            const auto moved = motion.find(point);
            if (fresh)
                model.points.push_back(original.points[point] +
                                       (moved == motion.end() ? Vec3(0) : moved->second));
            point = found->second;
        }
    }
    topology = Topology(model);
}

EdgeId Excerpt::edge(const Topology& original, EdgeId id) const {
    const SideId side = original.sidesOf(id).front();
    return topology.edgeOf(
        4 * static_cast<SideId>(std::lower_bound(patches.begin(), patches.end(), patchOfSide(side)) -
                                patches.begin()) +
        side % 4);
}

} // namespace loftsman
