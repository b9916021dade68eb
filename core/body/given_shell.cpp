#include "core/body/given_shell.hpp"

#include <set>

namespace loftsman {
namespace {

/// Each face is whole, on its surface and there once, and each edge has both its faces.
bool isAsGiven(const Body& body, const Model& model) {
    std::set<const TrueFace*> faces;
    std::map<const TrueEdge*, std::array<int, 2>> uses;
    for (const BodyFace& own : body.faces) {
        const Support* support = model.supportOf(own.patches[0]);
        if (support == nullptr || !support->face || support->face->loops.empty() ||
            surfaceUnder(model, own.patches[0]) == nullptr || !faces.insert(support->face.get()).second)
            return false;
        for (const std::vector<Coedge>& loop : support->face->loops) {
            for (const Coedge& coedge : loop)
                ++uses[support->face->edges[coedge.edge].get()][coedge.reversed ? 1 : 0];
        }
    }
    std::vector<int> sides(body.edges.size());
    for (const BodyFace& own : body.faces) {
        for (const std::vector<Coedge>& loop : own.loops) {
            for (const Coedge& coedge : loop)
                ++sides[coedge.edge];
        }
    }
    return std::ranges::all_of(sides, [](int count) { return count == 2; }) &&
           std::ranges::all_of(uses, [](const auto& entry) {
               return entry.second == std::array{1, 1};
           });
}

/// Above 0 if the given loops have their faces on the left, as the body's have. A mirror image has them on
/// the right.
double senseOfLoops(const Body& body, const Model& model) {
    double sum = 0;
    for (const BodyFace& own : body.faces) {
        const TrueFace& face = *model.trueFaceOf(own.patches[0]);
        for (const Coedge& coedge : own.loops.empty() ? std::span<const Coedge>() : own.loops[0]) {
            const BodyEdge& edge = body.edges[coedge.edge];
            const Cubic side = cubicOf(model, edge.sides[0]);
            for (const std::vector<Coedge>& loop : face.loops) {
                for (const Coedge& given : loop) {
                    if (face.edges[given.edge] == edge.given)
                        sum +=
                            (given.reversed == coedge.reversed ? 1 : -1) *
                            dot(unitOrZero(edge.given->curve.at(edge.given->curve.nearest(pointAt(side, 0.5)))
                                               .tangent),
                                tangentAt(side, 0.5));
                }
            }
        }
    }
    return sum;
}

} // namespace

bool takeGivenShell(Body& body, const Model& model) {
    const double sense = isAsGiven(body, model) ? senseOfLoops(body, model) : 0;
    if (sense == 0)
        return false;
    body.edges.clear();
    std::map<const TrueEdge*, std::uint32_t> edges;
    std::map<std::array<double, 3>, PointId> vertices;
    const auto vertexAt = [&](const Vec3& point) {
        const PointId number =
            vertices.try_emplace({point.x, point.y, point.z}, vertices.size()).first->second;
        body.vertices[number] = point;
        return number;
    };
    for (BodyFace& own : body.faces) {
        const TrueFace& face = *model.trueFaceOf(own.patches[0]);
        own.surface = model.supportOf(own.patches[0])->surface;
        own.loops = face.loops;
        own.hasOuterLoop = true;
        for (std::vector<Coedge>& loop : own.loops) {
            if (sense < 0)
                std::ranges::reverse(loop);
            for (Coedge& coedge : loop) {
                const std::shared_ptr<const TrueEdge>& edge = face.edges[coedge.edge];
                const auto [found, fresh] = edges.try_emplace(edge.get(), body.edges.size());
                if (fresh) {
                    body.edges.push_back(
                        {{}, {vertexAt(edge->vertices[0]), vertexAt(edge->vertices[1])}, edge});
                    body.curves.push_back({edge->curve});
                }
                coedge = {found->second, coedge.reversed != (sense < 0)};
            }
        }
    }
    return true;
}

} // namespace loftsman
