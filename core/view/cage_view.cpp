#include "core/view/cage_view.hpp"

#include "core/cage/cage_surface.hpp"
#include "core/view/picking.hpp"

#include <set>

namespace loftsman {
namespace {

/// The distance at which a ray meets a triangle, or infinity.
double distanceToTriangle(const Ray& ray, const Vec3& a, const Vec3& b, const Vec3& c) {
    const auto side = [&](const Vec3& p, const Vec3& q) {
        return dot(cross(p - ray.origin, q - ray.origin), ray.direction);
    };
    const Vec3 weights(side(b, c), side(c, a), side(a, b));
    const double sum = weights.x + weights.y + weights.z;
    if (sum == 0 || std::min({weights.x / sum, weights.y / sum, weights.z / sum}) < 0)
        return infinity;
    const double along =
        dot((weights.x * a + weights.y * b + weights.z * c) / sum - ray.origin, ray.direction);
    return along > 0 ? along : infinity;
}

bool isHidden(const Editor& editor, std::uint32_t cage, std::uint32_t corner) {
    return editor.model().faces[editor.firstPatchOf(cage) + 4 * corner].hidden;
}

/// `onSurface` is the place of the smooth surface that stands for the point.
bool canBeSeen(const Editor& editor, const Projection& projection, const Vec3& point, const Vec3& onSurface) {
    if (!editor.document().display.boxes)
        return !isOccluded(editor.shape(), projection, point) ||
               !isOccluded(editor.shape(), projection, onSurface);
    const std::optional<CageHit> hit = pickCageFace(editor, projection.rayThrough(projection.toPixel(point)));
    return !hit ||
           projection.toView(hit->point).z > projection.toView(point).z - 8 * projection.pixelSizeAt(point);
}

/// Vertices are edges of no length.
std::optional<CageHit> pickOnCages(const Editor& editor, const Projection& projection, Vec2 pixel,
                                   double radius, bool edges) {
    std::optional<CageHit> best;
    for (std::uint32_t index = 0; index < editor.document().cages.size(); ++index) {
        const HalfEdges& mesh = editor.cageSurface(index).mesh();
        const std::vector<Vec3>& points = editor.document().cages[index].vertices;
        for (const std::uint32_t h : edges ? mesh.along : mesh.leaving) {
            if (h == none)
                continue;
            const Vec3& from = points[mesh.vertex[h]];
            const Vec3& to = edges ? points[mesh.target(h)] : from;
            const NearestOnLine near = nearestOnLine(projection, pixel, from, to);
            if (near.pixels >= radius || isHidden(editor, index, h))
                continue;
            const Vec3 point = between(from, to, near.share);
            if (!canBeSeen(editor, projection, point,
                           editor.model().patch(editor.firstPatchOf(index) + 4 * h + (edges ? 1 : 0))[0]))
                continue;
            radius = near.pixels;
            best = {index, edges ? mesh.edge[h] : mesh.vertex[h], point, near.share};
        }
    }
    return best;
}

} // namespace

void drawCages(Drawing& drawing, const Document& document) {
    for (const Cage& cage : document.cages) {
        std::set<std::array<std::uint32_t, 2>> creased;
        for (const CageCrease& crease : cage.creases)
            creased.insert(crease.ends);
        std::vector<std::array<std::uint32_t, 2>> edges;
        std::vector<bool> shown(cage.vertices.size());
        std::size_t patch = patchesOfCage(document.model, cage).first;
        for (const std::vector<std::uint32_t>& face : cage.faces) {
            for (std::size_t k = 0; k < face.size() && !document.model.faces[patch].hidden; ++k) {
                const auto [low, high] = std::minmax(face[k], face[(k + 1) % face.size()]);
                edges.push_back({low, high});
                shown[face[k]] = true;
            }
            patch += 4 * face.size();
        }
        std::ranges::sort(edges);
        edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
        for (const std::array<std::uint32_t, 2>& ends : edges) {
            const bool sharp = creased.contains(ends);
            drawing.line(cage.vertices[ends[0]], cage.vertices[ends[1]], sharp ? colours::comb : colours::net,
                         sharp ? 2.5F : 1);
        }
        for (std::size_t v = 0; v < shown.size() && cage.faces.size() <= 3000; ++v) {
            if (shown[v])
                drawing.dot(cage.vertices[v], colours::point, cage.faces.size() > 400 ? 2.5F : 4.5F);
        }
    }
}

void drawCageParts(Drawing& drawing, const Editor& editor, const CagePick& pick, Colour colour) {
    const HalfEdges& mesh = editor.cageSurface(pick.cage).mesh();
    const std::vector<Vec3>& points = editor.document().cages[pick.cage].vertices;
    const auto drawEdge = [&](std::uint32_t h, float width) {
        drawing.line(points[mesh.vertex[h]], points[mesh.target(h)], colour, width);
    };
    for (const std::uint32_t f :
         pick.parts.faces.size() < mesh.faceCount() ? pick.parts.faces : std::vector<std::uint32_t>()) {
        for (std::uint32_t h = mesh.first[f]; h < mesh.first[f + 1]; ++h)
            drawEdge(h, 2);
    }
    for (const std::uint32_t id : pick.parts.edges)
        drawEdge(mesh.along[id], 4);
    for (const std::uint32_t v : pick.parts.vertices)
        drawing.dot(points[v], colour, 8);
}

void drawLift(Drawing& drawing, const Cage& cage, const HalfEdges& mesh, const Lift& lift, Colour colour) {
    std::map<std::uint32_t, Vec3> points;
    for (const LiftedVertex& vertex : lift) {
        for (const std::uint32_t h : vertex.corners)
            points.emplace(h, vertex.point);
        if (vertex.onBorder)
            drawing.line(cage.vertices[mesh.vertex[vertex.corners[0]]], vertex.point, colour, 2);
    }
    for (const auto& [h, point] : points)
        drawing.line(point, points.at(mesh.next(h)), colour, 2);
}

std::optional<CageHit> pickCageVertex(const Editor& editor, const Projection& projection, Vec2 pixel,
                                      double radius) {
    return pickOnCages(editor, projection, pixel, radius, false);
}

std::optional<CageHit> pickCageEdge(const Editor& editor, const Projection& projection, Vec2 pixel,
                                    double radius) {
    return pickOnCages(editor, projection, pixel, radius, true);
}

std::optional<CageHit> pickCageFace(const Editor& editor, const Ray& ray) {
    const std::optional<SurfaceHit> smooth = pickSurface(editor.shape(), ray);
    const std::uint32_t owner = smooth ? editor.cageOf(smooth->patch) : none;
    if (!editor.document().display.boxes) {
        if (!smooth || owner == none)
            return std::nullopt;
        return CageHit{
            owner, editor.cageSurface(owner).mesh().face[(smooth->patch - editor.firstPatchOf(owner)) / 4],
            smooth->point};
    }
    std::optional<CageHit> best;
    double nearest = smooth && owner == none ? smooth->distance : infinity;
    for (std::uint32_t index = 0; index < editor.document().cages.size(); ++index) {
        const Cage& cage = editor.document().cages[index];
        const HalfEdges& mesh = editor.cageSurface(index).mesh();
        for (std::uint32_t h = 0; h < mesh.size(); ++h) {
            const double along =
                distanceToTriangle(ray, cage.vertices[mesh.vertex[h]], cage.vertices[mesh.target(h)],
                                   centreOfFace(cage, mesh.face[h]));
            if (along < nearest && !isHidden(editor, index, h))
                best = {index, mesh.face[h], ray.at(nearest = along)};
        }
    }
    return best;
}

void BoxedModel::update(const Editor& editor, const Changes& changes) {
    if (changes.structure)
        model_ = editor.model();
    const std::size_t count = changes.structure ? model_.size() : changes.patches.size();
    for (PatchId k = 0; k < count; ++k) {
        const PatchId id = changes.structure ? k : changes.patches[k];
        const std::uint32_t cage = editor.cageOf(id);
        const Patch patch = cage == none
                                ? editor.model().patch(id)
                                : flatPatchOf(editor.document().cages[cage], editor.cageSurface(cage).mesh(),
                                              id - editor.firstPatchOf(cage));
        for (unsigned slot = 0; slot < 16; ++slot)
            model_.points[model_.faces[id].points[slot]] = patch[slot];
    }
    if (changes.structure)
        tree_ = PatchTree(model_);
    for (const PatchId id : changes.structure ? std::vector<PatchId>() : changes.patches)
        tree_.update(model_, id);
}

} // namespace loftsman
