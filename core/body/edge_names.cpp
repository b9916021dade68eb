#include "core/body/edge_names.hpp"

#include "core/analysis/seam.hpp"
#include "core/base/sorted.hpp"

namespace loftsman {
namespace {

constexpr FaceName openBorder{0, 1};
/// In degrees. A seam that bends less is no edge that a user would pick.
constexpr double leastPickedAngle = 2;
/// An edge that is told from others by its place must be so many times nearer than any of them.
constexpr double clearLead = 2;

using FaceNames = std::vector<FaceName>;

struct NamedEdge {
    BodyEdge edge;
    std::array<FaceNames, 2> faces;
    std::vector<FaceNames> atEnds;
    Vec3 middle{0};
};

bool hasName(const FaceNames& names, const FaceName& name) {
    return std::ranges::count(names, name) > 0;
}

/// The sharp and the open edges of a part. All its faces without names count as one.
class NamedEdges {
public:
    explicit NamedEdges(const Model& part)
        : model_(part), topology_(part), box_(controlBox(part)), edgeOf_(topology_.edgeCount(), none) {
        std::vector<bool> borders(topology_.edgeCount());
        for (EdgeId edge = 0; edge < borders.size(); ++edge) {
            const std::span<const SideId> sides = topology_.sidesOf(edge);
            const bool named = namesOf(sides[0])[0] != FaceName() &&
                               sharesFace(part, patchOfSide(sides[0]), patchOfSide(sides.back()));
            borders[edge] = topology_.kind(edge) == EdgeKind::Open ||
                            (topology_.kind(edge) == EdgeKind::Seam &&
                             ((!named && namesOf(sides[0]) != namesOf(sides[1])) || isSharp(edge)));
        }
        for (EdgeId edge = 0; edge < borders.size(); ++edge) {
            if (borders[edge] && edgeOf_[edge] == none &&
                (topology_.kind(edge) == EdgeKind::Open || isSharp(edge)))
                add(edgeThrough(part, topology_, topology_.sidesOf(edge)[0],
                                [&](EdgeId each) { return borders[each]; }));
        }
    }

    [[nodiscard]] std::uint32_t numberOf(SideId side) const { return edgeOf_[topology_.edgeOf(side)]; }

    [[nodiscard]] EdgeName markOf(std::uint32_t number) const {
        const NamedEdge& edge = edges_[number];
        EdgeName mark{{edge.faces[0][0], edge.faces[1][0]}};
        for (const FaceNames& names : edge.atEnds)
            mark.faces.push_back(names[0]);
        mark.count = static_cast<std::uint32_t>(candidatesFor(mark).size());
        mark.place = placeOf(edge, mark);
        return mark;
    }

    [[nodiscard]] std::vector<SideId> find(const EdgeName& mark) const {
        std::vector<const NamedEdge*> found = candidatesFor(mark);
        if (found.empty()) {
            const auto isThere = [&](const FaceName& name) {
                return name.step == 0 || std::ranges::any_of(allPatchesOf(model_), [&](PatchId id) {
                           return hasName(namesOf(4 * id), name);
                       });
            };
            throw Error(isThere(mark.faces[0]) && isThere(mark.faces[1])
                            ? "the edge that was selected is gone: its faces no longer meet at an angle"
                            : "the edge that was selected is gone, with one of its faces");
        }
        const auto away = [&](const NamedEdge* edge) { return distance(placeOf(*edge, mark), mark.place); };
        std::ranges::sort(found, {}, away);
        if (found.size() != mark.count || (found.size() > 1 && clearLead * away(found[0]) >= away(found[1])))
            throw Error("the edge that was selected is ambiguous: its faces now meet in " +
                        std::to_string(found.size()) + (found.size() == 1 ? " such edge" : " such edges") +
                        ", one at " + placeText(found[0]->middle));
        return sidesOf(topology_, found[0]->edge);
    }

private:
    [[nodiscard]] bool isSharp(EdgeId edge) const {
        return seamDegrees(model_, topology_, edge) >
               std::max(leastPickedAngle, smoothLimit(model_, topology_, edge, {}));
    }

    [[nodiscard]] const FaceNames& namesOf(SideId side) const {
        static const std::array<FaceNames, 2> others{{{FaceName()}, {openBorder}}};
        const TrueFace* face = side == none ? nullptr : model_.trueFaceOf(patchOfSide(side));
        return face != nullptr && !face->names.empty() ? face->names : others[side == none ? 1 : 0];
    }

    void add(const BodyEdge& edge) {
        NamedEdge named{edge, {namesOf(edge.sides[0].side), namesOf(topology_.across(edge.sides[0].side))}};
        Vec4 sum(0);
        for (const DirectedSide& each : edge.sides) {
            edgeOf_[topology_.edgeOf(each.side)] = static_cast<std::uint32_t>(edges_.size());
            const Cubic curve = cubicOf(model_, each);
            sum += polygonLength(curve) * Vec4(pointAt(curve, 0.5), 1);
        }
        named.middle = Vec3(sum) / sum.w;
        for (const PointId vertex : edge.vertices) {
            for (const SlotId slot : topology_.slotsOf(vertex)) {
                const FaceNames& names = namesOf(slot / 16 * 4);
                if (std::ranges::count(named.faces, names) + std::ranges::count(named.atEnds, names) == 0)
                    named.atEnds.push_back(names);
            }
        }
        edges_.push_back(std::move(named));
    }

    /// Of the edges between its two faces, those that have the most of the faces at its ends.
    [[nodiscard]] std::vector<const NamedEdge*> candidatesFor(const EdgeName& mark) const {
        std::vector<const NamedEdge*> found;
        std::ptrdiff_t best = 0;
        for (const NamedEdge& edge : edges_) {
            if (!(hasName(edge.faces[0], mark.faces[0]) && hasName(edge.faces[1], mark.faces[1])) &&
                !(hasName(edge.faces[0], mark.faces[1]) && hasName(edge.faces[1], mark.faces[0])))
                continue;
            const std::ptrdiff_t shared =
                std::count_if(mark.faces.begin() + 2, mark.faces.end(), [&](const FaceName& name) {
                    return std::ranges::any_of(edge.atEnds,
                                               [&](const FaceNames& names) { return hasName(names, name); });
                });
            if (shared > best)
                found.clear();
            best = std::max(best, shared);
            if (shared == best)
                found.push_back(&edge);
        }
        return found;
    }

    /// The axes of a cylinder or a cone move and turn with it, as the box does not.
    [[nodiscard]] Vec3 placeOf(const NamedEdge& edge, const EdgeName& mark) const {
        for (const FaceName& name : {mark.faces[0], mark.faces[1]}) {
            for (const SideId side : topology_.sidesOf(topology_.edgeOf(edge.edge.sides[0].side))) {
                const Support* support = model_.supportOf(patchOfSide(side));
                if (!hasName(namesOf(side), name) || support == nullptr || !support->surface ||
                    (support->surface->kind() != SurfaceKind::Cylinder &&
                     support->surface->kind() != SurfaceKind::Cone))
                    continue;
                const Axes& axes = support->surface->as<Analytic>()->axes;
                Box box;
                for (const PatchId id : patchesOfFaces(model_, topology_, std::array{patchOfSide(side)})) {
                    for (const Vec3& point : model_.patch(id))
                        box.add(axes.toLocal(point));
                }
                return sharesOfBox(box, axes.toLocal(edge.middle));
            }
        }
        return sharesOfBox(box_, edge.middle);
    }

    const Model& model_;
    Topology topology_;
    Box box_;
    std::vector<NamedEdge> edges_;
    std::vector<std::uint32_t> edgeOf_;
};

} // namespace

Vec3 sharesOfBox(const Box& box, const Vec3& point) {
    return (point - box.min) / glm::max(box.max - box.min, 1e-3 * box.diagonal());
}

std::vector<EdgeName> namesOfEdges(const Model& part, std::span<const SideId> sides) {
    const NamedEdges edges(part);
    std::vector<std::uint32_t> numbers;
    std::ranges::transform(sides, std::back_inserter(numbers),
                           [&](SideId side) { return edges.numberOf(side); });
    std::vector<EdgeName> marks;
    for (const std::uint32_t number : sortedUnique(std::move(numbers))) {
        if (number != none)
            marks.push_back(edges.markOf(number));
    }
    return marks;
}

std::vector<SideId> namedSides(const Model& part, std::span<const EdgeName> marks) {
    const NamedEdges edges(part);
    std::vector<SideId> sides;
    for (const EdgeName& mark : marks)
        std::ranges::copy(edges.find(mark), std::back_inserter(sides));
    return sortedUnique(std::move(sides));
}

} // namespace loftsman
