#include "core/base/sorted.hpp"
#include "core/base/text.hpp"
#include "core/commands/table.hpp"
#include "core/solve/repair.hpp"
#include "core/surface/faces.hpp"
#include "core/surface/walk.hpp"
#include "core/surfacing/chain_match.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

/// The seams around some patches before an edit, to tell afterwards which it has made worse.
class SeamWatch {
public:
    SeamWatch(const Editor& editor, const std::vector<PatchId>& patches) : editor_(editor) {
        const Topology& topology = editor.topology();
        for (const EdgeId seam :
             seamsOf(topology, topology.patchesAt(pointsOf(editor.model(), {.patches = patches})))) {
            before_.emplace_back(topology.sidesOf(seam).front(), measure(seam));
        }
    }

    void report(Reply& reply, EdgeId except = none, Continuity upTo = Continuity::Curvature) const {
        for (const auto& [side, was] : before_) {
            const EdgeId seam = editor_.topology().edgeOf(side);
            if (seam == except || editor_.topology().kind(seam) != EdgeKind::Seam)
                continue;
            const SeamReport now = measure(seam);
            if (now.geometric >= std::min(was.geometric, upTo))
                continue;
            reply.warnings.push_back(fmt::format(
                "this disturbs the seam between patches {} and {}: it was {} and is now {}, at {:.3g}°",
                now.patches[0], now.patches[1], geometricNames[was.geometric], geometricNames[now.geometric],
                now.degrees));
        }
    }

    [[nodiscard]] SeamReport measure(EdgeId seam) const {
        return measureSeam(editor_.model(), editor_.topology(), seam, editor_.document().settings.smooth);
    }

private:
    const Editor& editor_;
    std::vector<std::pair<SideId, SeamReport>> before_;
};

/// Of the faces that two patches are in, the sides that are nearest to each other.
CurveMatch nearestSidesOfFaces(const Editor& editor, PatchId a, PatchId b) {
    const Topology& topology = editor.topology();
    const std::vector<PatchId> own = patchesOfFaces(editor.model(), topology, std::array{a});
    const std::vector<PatchId> other = patchesOfFaces(editor.model(), topology, std::array{b});
    if (own == other || (own.size() == 1 && other.size() == 1))
        return nearestSides(editor.model(), topology, a, b);
    std::array<std::vector<SideId>, 2> open;
    for (std::size_t k = 0; k < 4 * (own.size() + other.size()); ++k) {
        const bool first = k / 4 < own.size();
        const SideId side = 4 * (first ? own[k / 4] : other[k / 4 - own.size()]) + k % 4;
        if (first && containsSorted(other, patchOfSide(topology.across(side))))
            return pairSides(editor.model(), side, topology.across(side));
        if (topology.kind(topology.edgeOf(side)) == EdgeKind::Open)
            open[first ? 0 : 1].push_back(side);
    }
    std::optional<CurveMatch> best;
    for (const SideId first : open[0]) {
        for (const SideId second : open[1]) {
            if (const CurveMatch pair = pairSides(editor.model(), first, second);
                !best || pair.gap < best->gap)
                best = pair;
        }
    }
    if (!best)
        throw Error("the two faces do not meet, and one of them has no open edge");
    return *best;
}

/// Whether changing one patch is enough: the sides stand alone, and no other seam suffers.
bool matchesAlone(const Editor& editor, const CurveMatch& sides, Continuity wanted) {
    const Topology& before = editor.topology();
    if (chainThrough(editor.model(), before, sides.first).sides.size() > 1 ||
        chainThrough(editor.model(), before, sides.second).sides.size() > 1)
        return false;
    Model model = editor.model();
    match(model, sides, wanted, false);
    const Topology after(model);
    const SeamTolerances& tolerances = editor.document().settings.smooth;
    return std::ranges::all_of(seamsOf(before, std::vector{patchOfSide(sides.first)}), [&](EdgeId seam) {
        const EdgeId now = after.edgeOf(before.sidesOf(seam).front());
        return now == after.edgeOf(sides.first) ||
               (after.kind(now) == EdgeKind::Seam &&
                measureSeam(model, after, now, tolerances).geometric >=
                    measureSeam(editor.model(), before, seam, tolerances).geometric);
    });
}

void matchWholeChains(Call& call, const CurveMatch& sides, Continuity wanted) {
    Editor& editor = call.editor;
    const SideChain moved = chainThrough(editor.model(), editor.topology(), sides.first);
    const SideChain target = chainThrough(editor.model(), editor.topology(), sides.second);
    for (const auto& [side, against] : moved.sides) {
        if (std::ranges::find_first_of(editor.model().faces[patchOfSide(side)].points,
                                       editor.document().pinned) !=
            editor.model().faces[patchOfSide(side)].points.end())
            throw Error("this would move a pinned point");
    }
    editor.selection = {};
    const std::size_t first = editor.model().size() - moved.sides.size();
    editor.editModel([&](Model& model) {
        if (const std::optional<Vec3> place = matchChains(model, moved, target, wanted, call.stage))
            call.reply.warnings.push_back(
                fmt::format("it is less than {} at {}", geometricNames[wanted], placeText(*place)));
    });
    call.judgeFrom(first);
    call.reply.notes.push_back(
        fmt::format("matched {} to {}", counted(moved.sides.size(), "side"), target.sides.size()));
}

void matchCommand(Call& call, const Given& given) {
    Editor& editor = call.editor;
    const bool both = given.has("--both");
    const PatchId a = patchOf(editor, given, "first");
    const PatchId b = patchOf(editor, given, "second");
    const auto wanted = given.whole<Continuity>("continuity");
    const auto sideOf = [&](PatchId id, std::size_t k) {
        return 4 * id + static_cast<SideId>(given.numbers("--sides")[k]);
    };
    const bool chains = editor.version > 2 && !both;
    const CurveMatch sides = given.has("--sides") ? pairSides(editor.model(), sideOf(a, 0), sideOf(b, 1))
                             : chains             ? nearestSidesOfFaces(editor, a, b)
                                                  : nearestSides(editor.model(), editor.topology(), a, b);
    if (chains && !matchesAlone(editor, sides, wanted)) {
        matchWholeChains(call, sides, wanted);
        return;
    }
    const SeamWatch watch(editor, {patchOfSide(sides.first), patchOfSide(sides.second)});
    const bool joined = editor.topology().across(sides.first) == sides.second;
    const SeamReport was = joined ? watch.measure(editor.topology().edgeOf(sides.first)) : SeamReport();
    const std::vector<Vec3> before = editor.model().points;
    editor.editModel([&](Model& model) { match(model, sides, wanted, both); });
    for (const PointId point : editor.document().pinned) {
        if (editor.model().points[point] != before[point])
            throw Error("this would move a pinned point");
    }
    const EdgeId seam = editor.topology().edgeOf(sides.first);
    const SeamReport now = watch.measure(seam);
    call.reply.notes.push_back(
        fmt::format("before: {}; after: {}, {:.3g}°",
                    joined ? fmt::format("{}, {:.3g}°", geometricNames[was.geometric], was.degrees)
                           : fmt::format("a gap of {:.3g}", sides.gap),
                    geometricNames[now.geometric], now.degrees));
    watch.report(call.reply, seam);
}

void smooth(Call& call, const Given& /*given*/) {
    Editor& editor = call.editor;
    const SeamTolerances& tolerances = editor.document().settings.smooth;
    std::vector<EdgeId> seams = editor.selection.sides.empty()
                                    ? seamsOf(editor.topology(), call.patchesOrAll())
                                    : std::vector<EdgeId>();
    for (const SideId side : editor.selection.sides)
        seams.push_back(editor.topology().edgeOf(side));
    const auto degreesOf = [&](EdgeId seam) { return seamDegrees(editor.model(), editor.topology(), seam); };
    const auto worst = [&] {
        return degreesOf(*std::max_element(seams.begin(), seams.end(),
                                           [&](EdgeId p, EdgeId q) { return degreesOf(p) < degreesOf(q); }));
    };
    std::erase_if(seams, [&](EdgeId seam) {
        return editor.topology().kind(seam) != EdgeKind::Seam ||
               isMarkedCrease(editor.model(), editor.topology(), seam) ||
               degreesOf(seam) <= tolerances.degrees / 100;
    });
    if (seams.empty()) {
        call.reply.notes.emplace_back("every seam here is already smooth, or is marked as a crease");
        return;
    }
    seams = sortedUnique(std::move(seams));
    const double before = worst();
    const Motion motion = smoothSeams(editor.model(), editor.topology(), seams, editor.document().pinned,
                                      tolerances, call.stage);
    std::vector<PointId> moved;
    moved.reserve(motion.size());
    for (const auto& entry : motion)
        moved.push_back(entry.first);
    const SeamWatch watch(editor, editor.topology().patchesAt(moved));
    editor.movePoints(motion);
    watch.report(call.reply, none, Continuity::Tangent);
    call.reply.notes.push_back(
        fmt::format("{}: the largest angle was {:.3g}° and is {:.3g}°; no point moved more than {:.3g}",
                    counted(seams.size(), "seam"), before, worst(), farthest(motion)));
    const auto left = static_cast<std::size_t>(std::count_if(
        seams.begin(), seams.end(), [&](EdgeId seam) { return degreesOf(seam) > tolerances.degrees; }));
    if (left > 0)
        call.reply.warnings.push_back(
            counted(left, "seam") +
            " could not be made G1 with the points that are free: subdivide, or unpin");
}

void fairCommand(Call& call, const Given& /*given*/) {
    Editor& editor = call.editor;
    const std::vector<PatchId> patches = call.patchesOrAll();
    const auto energy = [&] {
        double sum = 0;
        for (const PatchId id : patches)
            sum += bendingEnergy(editor.model().patch(id));
        return sum;
    };
    const double before = energy();
    const SeamWatch watch(editor, patches);
    const Motion motion = fair(editor.model(), editor.topology(), patches, editor.document().pinned,
                               editor.document().settings.smooth);
    editor.movePoints(motion);
    call.reply.notes.push_back(
        fmt::format("the bending energy was {:.4g} and is {:.4g}; no point moved more than {:.3g}", before,
                    energy(), farthest(motion)));
    watch.report(call.reply);
}

void tolerancesCommand(Call& call, const Given& given) {
    call.editor.editRest([&](Document& document) {
        document.settings.smooth = {given.number("angle"), given.number("share")};
    });
}

} // namespace

std::vector<Declaration> repairDeclarations() {
    using enum Parameter::Type;
    using enum Declaration::Trait;
    return {
        {"match",
         "Changes patch A, or both, so that they meet along their nearest edges.",
         {Parameter("first", Patch).called("first patch").shownAs("A"),
          Parameter("second", Patch).called("second patch").shownAs("B"),
          {"continuity", continuityWords},
          {"--both", Flag, "Each goes half way."},
          Parameter("--sides", Count, "Those that are to meet.")
              .repeated(0, 2)
              .within(0, 3)
              .called("side")
              .shownAs("SA SB")},
         matchCommand},
        {"smooth",
         "Makes the selected seams, those of the selected patches, or all, G1 by the least movement.",
         {},
         smooth,
         Slow,
         Declaration::Anything},
        {"fair",
         "Gives the selected patches the least bending energy that their border and seams allow.",
         {},
         fairCommand,
         Slow,
         Declaration::Anything},
        {"tolerances",
         "Sets the angle within which a seam is G1, and the share by which curvature may jump at G2.",
         {{"angle", Angle}, {"share", Number}},
         tolerancesCommand,
         Light},
    };
}

} // namespace loftsman
