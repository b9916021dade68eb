// The rules are those of DeRose, Kass and Truong, "Subdivision Surfaces in Character Animation", 1998, and
// the Bézier points those of Loop and Schaefer, "Approximating Catmull-Clark Subdivision Surfaces with
// Bicubic Patches", 2008.
#include "core/cage/limit.hpp"

namespace loftsman {

CageLevels levelsOf(const Cage& cage) {
    CageLevels levels{HalfEdges(cage)};
    levels[1] = levels[0].refined();
    levels[2] = levels[1].refined();
    return levels;
}

Vec3 LimitPoints::point(unsigned level, std::uint32_t vertex) {
    if (level == 0)
        return vertices_[vertex];
    if (const auto found = points_[level - 1].find(vertex); found != points_[level - 1].end())
        return found->second;
    const HalfEdges& mesh = levels_[level - 1];
    Vec3 result(0);
    if (vertex < mesh.vertexCount()) {
        result = vertexPoint(level - 1, vertex);
    } else if (const std::uint32_t f = vertex - mesh.vertexCount(); f < mesh.faceCount()) {
        for (std::uint32_t h = mesh.first[f]; h < mesh.first[f + 1]; ++h)
            result += point(level - 1, mesh.vertex[h]);
        result /= mesh.first[f + 1] - mesh.first[f];
    } else {
        const std::uint32_t h = mesh.along[f - mesh.faceCount()];
        result = (point(level - 1, mesh.vertex[h]) + point(level - 1, mesh.target(h))) / 2.0;
        if (const double sharpness = mesh.sharpness[mesh.edge[h]]; sharpness < 1) {
            const Vec3 faces = point(level, mesh.vertexCount() + mesh.face[h]) +
                               point(level, mesh.vertexCount() + mesh.face[mesh.twin[h]]);
            result = between(result, faces / 2.0, (1 - sharpness) / 2);
        }
    }
    return points_[level - 1][vertex] = result;
}

Vec3 LimitPoints::vertexPoint(unsigned level, std::uint32_t v) {
    const HalfEdges& mesh = levels_[level];
    Vec3 own = point(level, v);
    const std::uint32_t first = mesh.leaving[v];
    if (first == none || (mesh.twin[first] == none && mesh.turn(first) == none))
        return own;
    const auto ruleAbove = [&](float least) {
        Vec4 all(0);
        Vec4 sharp(0);
        mesh.forEdgesAt(v, [&](std::uint32_t id, std::uint32_t other) {
            const Vec4 arm(point(level, other) - own, 1);
            all += arm;
            sharp += mesh.sharpness[id] > least ? arm : Vec4(0);
        });
        if (sharp.w >= 2)
            return sharp.w > 2 ? own : own + Vec3(sharp) / 8.0;
        mesh.forCornersAt(v, [&](std::uint32_t h) {
            all += Vec4(point(level + 1, mesh.vertexCount() + mesh.face[h]) - own, 0);
        });
        return own + Vec3(all) / (all.w * all.w);
    };
    Vec2 fading(0);
    mesh.forEdgesAt(v, [&](std::uint32_t id, std::uint32_t) {
        fading += mesh.sharpness[id] > 0 && mesh.sharpness[id] <= 1 ? Vec2(mesh.sharpness[id], 1) : Vec2(0);
    });
    return fading.y > 0 ? between(ruleAbove(1), ruleAbove(0), fading.x / fading.y) : ruleAbove(0);
}

unsigned LimitPoints::sharpAt(std::uint32_t vertex) const {
    const HalfEdges& mesh = levels_[2];
    Vec2 counts(0);
    mesh.forEdgesAt(
        vertex, [&](std::uint32_t id, std::uint32_t) { counts += Vec2(mesh.sharpness[id] >= 1 ? 1 : 0, 1); });
    return counts.y == 2 && mesh.twin[mesh.leaving[vertex]] == none ? 3 : static_cast<unsigned>(counts.x);
}

Vec3 LimitPoints::inner(std::uint32_t h) {
    const auto [found, fresh] = inner_.try_emplace(h);
    if (!fresh)
        return found->second;
    const HalfEdges& mesh = levels_[2];
    double valence = 0;
    if (const unsigned sharp = sharpAt(mesh.vertex[h]); sharp < 2) {
        mesh.forCornersAt(mesh.vertex[h], [&](std::uint32_t) { ++valence; });
    } else {
        // Between creases, it is as if the faces were mirrored.
        valence = 2;
        for (std::uint32_t at = h; !isSharp(at); at = mesh.next(mesh.twin[at]))
            valence += 2;
        for (std::uint32_t at = h; !isSharp(mesh.previous(at)); at = mesh.turn(at))
            valence += 2;
        valence = sharp > 2 ? std::max(valence, 4.0) : valence;
    }
    const Vec3 own = point(2, mesh.vertex[h]);
    const auto arm = [&](std::uint32_t other) { return point(2, mesh.vertex[other]) - own; };
    return found->second =
               own + (2.0 * (arm(mesh.next(h)) + arm(mesh.previous(h))) + arm(h ^ 2U)) / (valence + 5);
}

Vec3 LimitPoints::cornerPoint(std::uint32_t v) {
    const HalfEdges& mesh = levels_[2];
    const Vec3 own = point(2, v);
    const unsigned sharp = sharpAt(v);
    Vec4 sum(0);
    if (sharp < 2) {
        mesh.forCornersAt(v, [&](std::uint32_t h) { sum += Vec4(inner(h) - own, 1); });
        return own + Vec3(sum) / sum.w;
    }
    mesh.forEdgesAt(v, [&](std::uint32_t id, std::uint32_t other) {
        sum += sharp == 2 && mesh.sharpness[id] >= 1 ? Vec4(point(2, other) - own, 1) : Vec4(0);
    });
    return own + Vec3(sum) / 6.0;
}

const BlockNet& LimitPoints::block(std::uint32_t corner) {
    const auto [found, fresh] = blocks_.try_emplace(corner);
    BlockNet& net = found->second;
    const HalfEdges& mesh = levels_[2];
    for (std::uint32_t k = 0; k < 16 && fresh; ++k) {
        const std::uint32_t h = 16 * corner + k;
        const auto set = [&](unsigned i, unsigned j, const Vec3& value) {
            const std::array<std::array<unsigned, 2>, 4> places{
                {{i, j}, {3 - j, i}, {3 - i, 3 - j}, {j, 3 - i}}};
            net[blockSlot(k / 4, places[k % 4][0], places[k % 4][1])] = value;
        };
        const Vec3 from = point(2, mesh.vertex[h]);
        const Vec3 to = point(2, mesh.target(h));
        set(1, 1, inner(h));
        set(1, 0,
            isSharp(h) ? between(from, to, 1 / 3.0) : (inner(h) + inner(mesh.next(mesh.twin[h]))) / 2.0);
        set(2, 0,
            isSharp(h) ? between(to, from, 1 / 3.0) : (inner(mesh.next(h)) + inner(mesh.twin[h])) / 2.0);
        set(0, 0, cornerPoint(mesh.vertex[h]));
    }
    return net;
}

} // namespace loftsman
