#include "core/build/restructure.hpp"

#include "core/base/disjoint_sets.hpp"
#include "core/base/error.hpp"
#include "core/base/sorted.hpp"
#include "core/surface/orientation.hpp"

#include <fmt/core.h>

#include <map>
#include <unordered_map>

namespace loftsman {
namespace {

void requireOpen(const Topology& topology, SideId side) {
    if (topology.kind(topology.edgeOf(side)) != EdgeKind::Open)
        throw Error(fmt::format("side {} of patch {} is not an open edge", side % 4, patchOfSide(side)));
}

double meanHandle(const Model& model, SideId side) {
    double sum = 0;
    for (unsigned k = 0; k < 4; ++k)
        sum += distance(sideCurve(model, side)[k], sideCurve(model, side, 1)[k]);
    if (sum == 0)
        throw Error(
            fmt::format("side {} of patch {} has no tangent to continue", side % 4, patchOfSide(side)));
    return sum / 4;
}

/// Adds a patch whose side 0 is `side`, facing as its neighbour does.
void attach(Model& model, SideId side, Face face) {
    face.name = model.faces[patchOfSide(side)].name;
    face.paintLike(model.faces[patchOfSide(side)]);
    if (runsAnticlockwise(side % 4))
        flip(face);
    model.faces.push_back(face);
}

} // namespace

void removePatches(Model& model, std::span<const PatchId> patches) {
    std::size_t kept = 0;
    auto next = patches.begin();
    for (PatchId id = 0; id < model.size(); ++id) {
        next = std::find_if(next, patches.end(), [&](PatchId other) { return other >= id; });
        if (next == patches.end() || *next != id)
            model.faces[kept++] = model.faces[id];
    }
    model.faces.resize(kept);
}

Model extracted(const Model& model, std::span<const PatchId> patches) {
    Model part{{}, {}, model.names, {}};
    part.faces.reserve(patches.size());
    const auto fill = [&](auto numbers, auto supports) {
        // Each holds a new number plus 1.
        for (const PatchId id : patches) {
            Face& face = part.faces.emplace_back(model.faces[id]);
            for (PointId& point : face.points) {
                PointId& known = numbers[point];
                point = (known = known > 0 ? known : part.addPoint(model.points[point]) + 1) - 1;
            }
            if (model.supportOf(id) == nullptr) {
                face.support = none;
                continue;
            }
            std::uint32_t& known = supports[face.support];
            face.support = (known = known > 0 ? known : part.addSupport(*model.supportOf(id)) + 1) - 1;
        }
    };
    // A hash costs about as much as clearing this many numbers.
    constexpr std::size_t pointsPerHash = 200;
    using Hashed = std::unordered_map<std::uint32_t, std::uint32_t>;
    if (16 * patches.size() * pointsPerHash < model.points.size())
        fill(Hashed(), Hashed());
    else
        fill(std::vector<PointId>(model.points.size()), std::vector<std::uint32_t>(model.supports.size()));
    return part;
}

void duplicate(Model& model, std::span<const PatchId> patches) {
    std::vector<PointId> copies(model.points.size(), none);
    std::map<std::uint32_t, std::uint32_t> sources{{none, none}};
    const std::uint32_t firstSource = nextSource(model);
    std::vector<std::uint32_t> supports(model.supports.size(), none);
    for (const PatchId id : patches) {
        Face face = model.faces[id];
        if (face.support < supports.size()) {
            std::uint32_t& own = supports[face.support];
            face.support = own = own != none ? own : model.addSupport(model.supports[face.support]);
        }
        face.source = sources.try_emplace(face.source, firstSource + sources.size() - 1).first->second;
        for (PointId& point : face.points) {
            if (copies[point] == none)
                copies[point] = model.addPoint(Vec3(model.points[point]));
            point = copies[point];
        }
        model.faces.push_back(face);
    }
}

void detach(Model& model, const Topology& topology, const std::vector<PatchId>& patches) {
    std::map<PointId, PointId> copies;
    for (const PatchId id : patches) {
        for (PointId& point : model.faces[id].points) {
            const std::span<const SlotId> slots = topology.slotsOf(point);
            if (std::all_of(slots.begin(), slots.end(),
                            [&](SlotId slot) { return containsSorted(patches, slot / 16); }))
                continue;
            if (!copies.contains(point))
                copies[point] = model.addPoint(Vec3(model.points[point]));
            point = copies[point];
        }
    }
    if (copies.empty())
        throw Error("these patches are not joined to any others");
}

void mirror(Model& model, const Topology& topology, std::span<const PatchId> patches, int axis) {
    const double tolerance = joinTolerance(controlBox(model));
    const std::size_t firstPoint = model.points.size();
    const auto firstCopy = static_cast<PatchId>(model.size());
    duplicate(model, patches);
    for (std::size_t point = firstPoint; point < model.points.size(); ++point)
        model.points[point][axis] *= -1;
    std::vector<CurveMatch> pairs;
    for (std::uint32_t k = 0; k < 4 * patches.size(); ++k) {
        const SideId side = 4 * patches[k / 4] + k % 4;
        const Box box = boxAround(sideCurve(model, side));
        if (topology.kind(topology.edgeOf(side)) == EdgeKind::Open &&
            std::max(box.max[axis], -box.min[axis]) <= tolerance)
            pairs.push_back({side, 4 * firstCopy + k, false, 0});
    }
    weld(model, pairs);
    for (std::size_t id = firstCopy; id < model.size(); ++id)
        flip(model.faces[id]);
}

void flip(Face& face) {
    face.points = flipped(face.points);
    face.creases = static_cast<std::uint8_t>((face.creases & 5U) | ((face.creases & 2U) << 2U) |
                                             ((face.creases & 8U) >> 2U));
}

void faceOutward(Model& model) {
    const Orientation orientation = orient(model, Topology(model));
    for (std::size_t id = 0; id < model.size(); ++id) {
        if (orientation.flip[id])
            flip(model.faces[id]);
    }
}

std::vector<CurveMatch> nearMisses(const Model& model, const Topology& topology, double tolerance,
                                   std::span<const PatchId> patches) {
    std::vector<SideId> sides;
    std::vector<Cubic> curves;
    for (SideId side = 0; side < 4 * model.size(); ++side) {
        if (topology.kind(topology.edgeOf(side)) != EdgeKind::Open)
            continue;
        if (!patches.empty() && !std::binary_search(patches.begin(), patches.end(), patchOfSide(side)))
            continue;
        sides.push_back(side);
        curves.push_back(sideCurve(model, side));
    }
    std::vector<CurveMatch> all = matchCurves(curves, tolerance, 0.25);
    std::stable_sort(all.begin(), all.end(),
                     [](const CurveMatch& a, const CurveMatch& b) { return a.gap < b.gap; });
    std::vector<CurveMatch> pairs;
    std::vector<bool> taken(sides.size(), false);
    for (const CurveMatch& match : all) {
        if (taken[match.first] || taken[match.second])
            continue;
        taken[match.first] = taken[match.second] = true;
        pairs.push_back({sides[match.first], sides[match.second], match.reversed, match.gap});
    }
    return pairs;
}

void weld(Model& model, std::span<const CurveMatch> pairs, bool halfWay) {
    DisjointSets same(model.points.size());
    std::map<PointId, double> weights;
    for (const CurveMatch& pair : pairs) {
        for (unsigned k = 0; k < 4; ++k) {
            const PointId first = sidePoints(model, pair.first)[k];
            const PointId second = sidePoints(model, pair.second)[pair.reversed ? 3 - k : k];
            same.unite(first, second);
            weights.try_emplace(first, halfWay ? 1 : 0);
            weights[second] = 1;
        }
    }
    std::map<PointId, Vec4> sums;
    for (const auto& [point, weight] : weights)
        sums.try_emplace(same.find(point), 0).first->second += weight * Vec4(model.points[point], 1);
    for (const auto& [point, sum] : sums)
        model.points[point] = Vec3(sum) / sum.w;
    for (Face& face : model.faces) {
        for (PointId& point : face.points)
            point = same.find(point);
    }
}

void grow(Model& model, const Topology& topology, std::span<const SideId> sides, double distance) {
    double handle = 0;
    for (const SideId side : sides) {
        requireOpen(topology, side);
        handle += meanHandle(model, side) / static_cast<double>(sides.size());
    }
    // One ratio for all, and points shared where the handles are, so that neighbouring new patches are
    // joined.
    const double ratio = distance > 0 ? distance / (3 * handle) : 1;
    std::map<std::array<PointId, 3>, PointId> made;
    for (const SideId side : sides) {
        Face face;
        for (unsigned k = 0; k < 16; ++k) {
            const PointId edge = sidePoints(model, side)[k % 4];
            const PointId inner = sidePoints(model, side, 1)[k % 4];
            const unsigned row = k / 4;
            const auto [found, fresh] = made.try_emplace({edge, inner, row}, edge);
            if (fresh && row > 0 && edge != inner)
                found->second = model.addPoint(model.points[edge] +
                                               ratio * row * (model.points[edge] - model.points[inner]));
            face.points[k] = found->second;
        }
        attach(model, side, face);
    }
}

void bridge(Model& model, const Topology& topology, SideId first, SideId second) {
    requireOpen(topology, first);
    requireOpen(topology, second);
    if (first == second)
        throw Error("a bridge needs two different edges");
    const Cubic a = sideCurve(model, first);
    const Cubic b = sideCurve(model, second);
    const double straight = distance(a[0], b[0]) + distance(a[3], b[3]);
    const double crossed = distance(a[0], b[3]) + distance(a[3], b[0]);
    const double third = (std::min(straight, crossed) + distance(pointAt(a, 0.5), pointAt(b, 0.5))) / 9;
    if (third == 0)
        throw Error("these edges already coincide: join them");
    Face face;
    for (const bool far : {false, true}) {
        const SideId side = far ? second : first;
        const double ratio = third / meanHandle(model, side);
        for (unsigned k = 0; k < 4; ++k) {
            const unsigned own = far && crossed < straight ? 3 - k : k;
            const Vec3 edge = sideCurve(model, side)[own];
            face.points[(far ? 12 : 0) + k] = sidePoints(model, side)[own];
            face.points[(far ? 8 : 4) + k] =
                model.addPoint(edge + ratio * (edge - sideCurve(model, side, 1)[own]));
        }
    }
    attach(model, first, face);
}

} // namespace loftsman
