#include "tests/support/support.hpp"

#include <set>

Vec3 referencePoint(const Patch& patch, Vec2 uv) {
    const auto curve = [](const Vec3* p, double t) {
        const Vec3 middle = mix(p[1], p[2], t);
        return mix(mix(mix(p[0], p[1], t), middle, t), mix(middle, mix(p[2], p[3], t), t), t);
    };
    const Cubic column{curve(&patch[0], uv.x), curve(&patch[4], uv.x), curve(&patch[8], uv.x),
                       curve(&patch[12], uv.x)};
    return curve(column.data(), uv.y);
}

double distanceToPatch(const Patch& patch, const Vec3& point, Vec2 start) {
    Vec2 uv = start;
    double best = distance(referencePoint(patch, uv), point);
    for (int round = 0; round < 30; ++round) {
        const Vec3 here = referencePoint(patch, uv);
        const Vec3 a = (referencePoint(patch, uv + Vec2(1e-6, 0)) - here) / 1e-6;
        const Vec3 b = (referencePoint(patch, uv + Vec2(0, 1e-6)) - here) / 1e-6;
        const Vec2 pull(dot(a, point - here), dot(b, point - here));
        const Vec2 newton =
            Vec2(dot(b, b) * pull.x - dot(a, b) * pull.y, dot(a, a) * pull.y - dot(a, b) * pull.x) /
            (lengthSquared(cross(a, b)) + 1e-300);
        const double before = best;
        const Vec2 from = uv;
        for (const Vec2 step : {newton, newton / 4.0, Vec2(pull.x / (dot(a, a) + 1e-300), 0),
                                Vec2(0, pull.y / (dot(b, b) + 1e-300))}) {
            const Vec2 next = glm::clamp(from + step, 0.0, 1.0);
            if (!(distance(referencePoint(patch, next), point) < best))
                continue;
            best = distance(referencePoint(patch, next), point);
            uv = next;
        }
        if (best > before * (1 - 1e-6))
            break;
    }
    return best;
}

double sampledError(const Model& model, const Mesh& mesh, std::size_t most) {
    double worst = 0;
    for (std::size_t id = 0; id < model.size(); ++id) {
        const Vec3 origin = model.patch(id)[0];
        const Patch patch = translated(model.patch(id), -origin);
        const std::span<const Triangle> triangles = mesh.trianglesOf(id);
        for (std::size_t t = 0; t < triangles.size(); t += 2 * (triangles.size() / most / 2) + 1) {
            for (int k = 0; k < 49; ++k) {
                const Vec3 weights = Vec3(k % 7, k / 7, 6 - k % 7 - k / 7) / 6.0;
                if (weights.z < 0)
                    continue;
                Vec3 point(0);
                Vec2 uv(0);
                for (int c = 0; c < 3; ++c) {
                    const Corner& corner = mesh.corners[triangles[t][c]];
                    point += weights[c] * (mesh.positions[corner.vertex] - origin);
                    uv += weights[c] * Vec2(corner.uv);
                }
                if (distance(referencePoint(patch, uv), point) <= worst)
                    continue;
                // On a wrinkled patch the descent can stop short, so a new record is tried from elsewhere.
                double nearest = distanceToPatch(patch, point, uv);
                for (int start = 0; start < 16 && nearest > worst; ++start)
                    nearest = std::min(
                        nearest, distanceToPatch(patch, point, (Vec2(start % 4, start / 4) + 0.5) / 4.0));
                worst = std::max(worst, nearest);
            }
        }
    }
    return worst;
}

MeshFacts factsOf(const Mesh& mesh) {
    MeshFacts facts{true, 0, 0, infinity};
    std::set<std::pair<std::uint32_t, std::uint32_t>> edges;
    for (const Triangle& triangle : mesh.triangles) {
        const Triangle v = mesh.vertices(triangle);
        for (unsigned k = 0; k < 3; ++k)
            facts.manifold = edges.emplace(v[k], v[(k + 1) % 3]).second && facts.manifold;
        const auto at = [&](unsigned k) { return mesh.positions[v[k]] - mesh.positions[0]; };
        facts.volume += dot(at(0), cross(at(1), at(2))) / 6;
        facts.smallestArea = std::min(facts.smallestArea, length(cross(at(1) - at(0), at(2) - at(0))) / 2);
    }
    for (const auto& [from, to] : edges)
        facts.manifold = facts.manifold && edges.contains({to, from});
    facts.euler =
        static_cast<int>(mesh.positions.size() + mesh.triangles.size()) - static_cast<int>(edges.size() / 2);
    return facts;
}
