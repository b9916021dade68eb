#include "core/region/assembly.hpp"

#include "core/base/parallel.hpp"
#include "core/surface/differential.hpp"
#include "core/surface/topology.hpp"

namespace loftsman {
namespace {

/// A cell's side as its patch numbers it, and the other way round: a face that is turned over runs u
/// backwards.
unsigned turnedSide(unsigned side, bool reversed) {
    return reversed && side % 2 == 1 ? 4 - side : side;
}

class Assembler {
public:
    Assembler(const Region& region, const std::vector<EdgeChain>& chains)
        : region_(region), chains_(chains), ofVertex_(region.vertices.size(), none),
          ofEdge_(region.edges.size()) {}

    void add(const SheetWork& work) {
        std::vector<PointId> ofNode(work.nodes.size(), none);
        for (std::size_t k = 0; k < work.stretches.size() && !work.cells.empty(); ++k)
            ofNode[k] = pointsOf(work.stretches[k])[0];
        std::map<std::pair<std::uint32_t, std::uint32_t>, std::array<PointId, 2>> ofInnerSide;
        for (const SheetCell& cell : work.cells) {
            Face face{.source = work.sheet.face};
            for (const std::uint32_t node : cell.corners)
                ofNode[node] = ofNode[node] != none ? ofNode[node] : model.addPoint(work.nodes[node].point);
            for (unsigned side = 0; side < 4; ++side) {
                const auto slot = [&](unsigned k) {
                    return sideSlot(side, runsAnticlockwise(side) ? k : 3 - k);
                };
                const std::uint32_t from = cell.corners[side];
                const std::uint32_t to = cell.corners[(side + 1) % 4];
                std::array<PointId, 4> ids{ofNode[from], ofNode[from], ofNode[from], ofNode[to]};
                if (cell.stretches[side] != none) {
                    ids = pointsOf(work.stretches[cell.stretches[side]]);
                    // A face that is one patch gives back that patch's very numbers.
                    for (unsigned k = 0; k < 4; ++k)
                        model.points[ids[k]] = cell.fit.patch[slot(k)];
                } else if (from != to) {
                    const auto [found, fresh] = ofInnerSide.try_emplace(std::minmax(from, to));
                    for (unsigned k = 1; k < 3; ++k) {
                        PointId& id = found->second[from < to ? k - 1 : 2 - k];
                        ids[k] = id = fresh ? model.addPoint(cell.fit.patch[slot(k)]) : id;
                    }
                }
                for (unsigned k = 0; k < 4; ++k)
                    face.points[slot(k)] = ids[k];
            }
            for (const unsigned slot : {5, 6, 9, 10})
                face.points[slot] = model.addPoint(cell.fit.patch[slot]);
            if (work.reversed)
                face.points = flipped(face.points);
            model.faces.push_back(face);
        }
    }

    Model model;

private:
    std::array<PointId, 4> pointsOf(const Stretch& stretch) {
        const std::uint32_t edge = stretch.trim->edge;
        std::vector<PointId>& ids = ofEdge_[edge];
        if (ids.empty()) {
            const auto vertex = [&](std::size_t end) {
                const std::uint32_t id = region_.edges[edge].vertices[end];
                return ofVertex_[id] =
                           ofVertex_[id] != none ? ofVertex_[id] : model.addPoint(region_.vertices[id]);
            };
            ids.push_back(vertex(0));
            for (const EdgePiece& piece : chains_[edge].pieces()) {
                for (unsigned k = 1; k < 4; ++k)
                    ids.push_back(k == 3 && &piece == &chains_[edge].pieces().back()
                                      ? vertex(1)
                                      : model.addPoint(piece.curve[k]));
            }
        }
        const PointId* at = &ids[3 * stretch.piece];
        return stretch.trim->reversed ? std::array{at[3], at[2], at[1], at[0]}
                                      : std::array{at[0], at[1], at[2], at[3]};
    }

    const Region& region_;
    const std::vector<EdgeChain>& chains_;
    std::vector<PointId> ofVertex_;
    std::vector<std::vector<PointId>> ofEdge_;
};

} // namespace

Model assembleSheets(const Region& region, const std::vector<EdgeChain>& chains,
                     std::span<const std::unique_ptr<SheetWork>> sheets) {
    Assembler assembler(region, chains);
    for (const std::unique_ptr<SheetWork>& work : sheets)
        assembler.add(*work);
    return std::move(assembler.model);
}

void markSeams(Model& model, std::span<const std::unique_ptr<SheetWork>> sheets, double degrees) {
    struct Origin {
        const SheetWork* work;
        const SheetCell* cell;
    };
    std::vector<Origin> origins;
    for (const std::unique_ptr<SheetWork>& work : sheets) {
        for (const SheetCell& cell : work->cells)
            origins.push_back({work.get(), &cell});
    }
    const Topology topology(model);
    // The normal of the true face at a parameter along a side.
    const auto trueNormal = [&](SideId side, double t) {
        const auto [work, cell] = origins[patchOfSide(side)];
        if (work->isAsleep())
            return normal(model.patch(patchOfSide(side)), sideParameter(side % 4, t));
        const unsigned own = turnedSide(side % 4, work->reversed);
        const CellSide& along = work->stretches[cell->stretches[own]].side;
        const bool forwards = runsAnticlockwise(side % 4) != work->reversed;
        const Vec3 point = pointAt(sideCurve(model, side), t);
        const Vec3 found =
            work->chart.nearest(point, along.placeAt(forwards ? t : 1 - t), 1e-5 * polygonLength(along.curve))
                .normal;
        return work->reversed ? -found : found;
    };
    parallelFor(model.size(), 8, [&](std::size_t id) {
        Face& face = model.faces[id];
        const auto [work, cell] = origins[id];
        double slack = 3 * degrees;
        for (auto side = static_cast<SideId>(4 * id); side < 4 * id + 4; ++side) {
            const SideId other = topology.across(side);
            if (other == none || work->isAsleep())
                continue;
            double apart = 0;
            const std::uint32_t stretch = cell->stretches[turnedSide(side % 4, work->reversed)];
            const double allowed = stretch == none ? 0 : work->edgeOf(stretch).smoothDegrees;
            for (int k = 0; k < 5 && stretch != none && allowed >= 0 && apart <= std::max(degrees, allowed);
                 ++k) {
                const double t = 0.1 + 0.2 * k;
                const Vec3 theirs = trueNormal(
                    other, topology.runsAgainstEdge(side) == topology.runsAgainstEdge(other) ? t : 1 - t);
                apart =
                    std::max(apart, toDegrees(angleBetween(
                                        trueNormal(side, t),
                                        topology.orientedAlike(topology.edgeOf(side)) ? theirs : -theirs)));
            }
            if (allowed < 0 || apart > std::max(degrees, allowed))
                face.creases |= 1U << (side % 4);
            else
                slack = std::max(slack, std::max(degrees, apart) +
                                            1.2 * toDegrees(cell->fit.radians +
                                                            origins[patchOfSide(other)].cell->fit.radians));
        }
        face.smoothDegrees = static_cast<float>(std::ceil(2 * std::min(slack, 180.0)) / 2);
    });
}

} // namespace loftsman
