#include "core/surface/orientation.hpp"

#include "core/base/parallel.hpp"
#include "core/surface/measure.hpp"
#include "core/surface/winding.hpp"

#include <numeric>

namespace loftsman {
namespace {

/// Spreads the orientation of `start` across seams, and lists the patches reached in `sheet`.
/// Returns false for a one-sided surface.
bool spread(const Topology& topology, PatchId start, std::vector<bool>& seen, std::vector<bool>& flip,
            std::vector<PatchId>& sheet) {
    bool twoSided = true;
    sheet.assign(1, start);
    seen[start] = true;
    for (std::size_t next = 0; next < sheet.size(); ++next) {
        const PatchId patch = sheet[next];
        for (SideId side = 4 * patch; side < 4 * patch + 4; ++side) {
            const SideId other = topology.across(side);
            if (other == none)
                continue;
            const PatchId neighbour = patchOfSide(other);
            const bool wanted = flip[patch] == topology.orientedAlike(topology.edgeOf(side));
            if (seen[neighbour]) {
                twoSided = twoSided && flip[neighbour] == wanted;
                continue;
            }
            seen[neighbour] = true;
            flip[neighbour] = wanted;
            sheet.push_back(neighbour);
        }
    }
    return twoSided;
}

double signedVolume(const Model& model, std::span<const PatchId> sheet, const std::vector<bool>& flip) {
    const Vec3 apex = model.patch(sheet.front())[0];
    std::vector<double> cones(sheet.size());
    parallelFor(sheet.size(), 64, [&](std::size_t k) {
        cones[k] = (flip[sheet[k]] ? -1 : 1) * coneVolume(model.patch(sheet[k]), apex);
    });
    return std::accumulate(cones.begin(), cones.end(), 0.0);
}

/// So far every closed part faces outward.
void findCavities(const Model& model, const Topology& topology, Orientation& found) {
    struct Shell {
        std::uint32_t part;
        bool inward;
        Box box;
    };
    std::vector<Shell> shells;
    for (std::uint32_t part = 0; part < topology.partCount(); ++part) {
        const std::span<const PatchId> patches = topology.patchesOf(part);
        if (found.solid[part])
            shells.push_back({part, std::all_of(patches.begin(), patches.end(),
                                                [&](PatchId id) { return found.flip[id]; })});
    }
    if (std::all_of(shells.begin(), shells.end(),
                    [&](const Shell& shell) { return shell.inward == shells[0].inward; }))
        return;
    for (Shell& shell : shells) {
        for (const PatchId id : topology.patchesOf(shell.part))
            shell.box.add(boxAround(model.patch(id)));
    }
    std::stable_sort(shells.begin(), shells.end(), [&](const Shell& a, const Shell& b) {
        return found.volume[a.part] < found.volume[b.part];
    });
    const auto holds = [&](const Shell& outer, const Shell& inner) {
        const std::span<const PatchId> patches = topology.patchesOf(inner.part);
        for (std::size_t k = 0; k < patches.size(); k += patches.size() / 32 + 1) {
            const Vec3 point = position(model.patch(patches[k]), {0.43, 0.56});
            if (outer.box.distanceTo(point) > 0)
                return false;
            double winding = 0;
            for (const PatchId id : topology.patchesOf(outer.part))
                winding += (found.flip[id] ? -1 : 1) * windingShare(model.patch(id), point);
            if (winding < 0.5)
                return false;
        }
        return true;
    };
    for (auto inner = shells.begin(); inner != shells.end(); ++inner) {
        const auto outer = inner->inward
                               ? std::find_if(inner + 1, shells.end(),
                                              [&](const Shell& each) { return holds(each, *inner); })
                               : shells.end();
        if (outer == shells.end() || outer->inward)
            continue;
        found.cavityOf[inner->part] = outer->part;
        for (const PatchId id : topology.patchesOf(inner->part))
            found.flip[id] = false;
    }
}

} // namespace

Orientation orient(const Model& model, const Topology& topology) {
    Orientation result{std::vector<bool>(model.size()), std::vector<bool>(topology.partCount()),
                       std::vector<double>(topology.partCount()),
                       std::vector<std::uint32_t>(topology.partCount(), none)};
    std::vector<bool> seen(model.size());
    std::vector<PatchId> sheet;
    for (PatchId start = 0; start < model.size(); ++start) {
        if (seen[start])
            continue;
        const bool twoSided = spread(topology, start, seen, result.flip, sheet);
        const std::uint32_t part = topology.partOf(start);
        bool turnOver = false;
        if (twoSided && topology.isClosed(part)) {
            const double volume = signedVolume(model, sheet, result.flip);
            turnOver = volume < 0;
            result.solid[part] = true;
            result.volume[part] = std::abs(volume);
        } else {
            const auto turned =
                std::count_if(sheet.begin(), sheet.end(), [&](PatchId id) { return result.flip[id]; });
            turnOver = 2 * static_cast<std::size_t>(turned) > sheet.size();
        }
        if (turnOver) {
            for (const PatchId id : sheet)
                result.flip[id].flip();
        }
    }
    findCavities(model, topology, result);
    return result;
}

} // namespace loftsman
