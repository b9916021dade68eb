#include "core/patch_files/trimmed.hpp"

#include "core/base/text.hpp"
#include "core/body/true_face.hpp"
#include "core/io/converted.hpp"
#include "core/region/creases.hpp"
#include "core/region/geometry.hpp"
#include "core/region/sew.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

/// A range is often written with fewer digits than its knots.
double withinKnots(const KnotVector& knots, double t) {
    const double slack = 1e-5 * (knots.end() - knots.start());
    if (!(t > knots.start() - slack && t < knots.end() + slack))
        throw Error(fmt::format("the parameter {} is not within the range of the knots, {} to {}", t,
                                knots.start(), knots.end()));
    return std::clamp(t, knots.start(), knots.end());
}

void requirePositive(std::span<const Vec4> points) {
    for (const Vec4& point : points) {
        if (!(point.w > 0))
            throw Error(fmt::format(
                "the weights of a trimmed surface and of its loops must be above 0, not {}", point.w));
        requireUsable(Vec3(point) / point.w);
    }
}

RegionFace faceOf(Region& region, const TrimmedSurface& trimmed) {
    RegionFace face{trimmed.surface, {}, trimmed.reversed};
    Domain reach = trimmed.range;
    for (const std::vector<TrimCurve>& loop : trimmed.loops) {
        const std::size_t first = face.trims.size();
        for (std::size_t k = 0; k < loop.size(); ++k) {
            const TrimCurve& curve = loop[k];
            if (curve.from != curve.to)
                addTrim(region, face, curve.plan, curve.from, curve.to);
            // A straight line closes what the file leaves open.
            const Vec3 end = curve.plan->at(curve.to).point;
            const Vec3 start = loop[(k + 1) % loop.size()].plan->at(loop[(k + 1) % loop.size()].from).point;
            if (length(Vec2(end - start) / trimmed.range.size()) > 1e-5)
                addTrim(region, face, linePath(end, start), 0, 1);
            for (int step = 0; step <= 64; ++step)
                reach.add(curve.plan->at(between(curve.from, curve.to, step / 64.0)).point);
        }
        joinInOrder(region, std::span(face.trims).subspan(first));
    }
    // A wider border, so that a hole may cross the true one or run along it.
    if (trimmed.withinBorder)
        addBorder(region, face, {reach.min - 0.5 * reach.size(), reach.max + 0.5 * reach.size()});
    clipFace(region, face, trimmed.range);
    return face;
}

std::shared_ptr<const Surface> surfaceOf(const RationalPatch& patch) {
    const NurbsNet own = netOfPatch(patch);
    return nurbsSurface(patch, own.u, own.v);
}

} // namespace

TrimCurve TrimCurve::of(const std::vector<Vec3>& points, const KnotVector& knots, double from, double to) {
    std::vector<Vec4> lifted;
    lifted.reserve(points.size());
    for (const Vec3& point : points)
        lifted.emplace_back(point.x, point.y, 0, point.z);
    requirePositive(lifted);
    return {nurbsPath(std::move(lifted), knots), withinKnots(knots, from), withinKnots(knots, to)};
}

TrimmedSurface TrimmedSurface::of(RationalPatch net, const KnotVector& u, const KnotVector& v, Vec2 from,
                                  Vec2 to) {
    requirePositive(net.points);
    const Domain range{{withinKnots(u, from.x), withinKnots(v, from.y)},
                       {withinKnots(u, to.x), withinKnots(v, to.y)}};
    if (!(range.size().x > 0 && range.size().y > 0))
        throw Error("the range of the surface is empty");
    return {.surface = nurbsSurface(net, u, v),
            .range = range,
            .truth = trueSurface(NurbsNet{std::move(net), u, v})};
}

Opened convertTrimmed(const Reading& reading, const OpenOptions& options, Stage stage) {
    struct Origin {
        std::string name;
        std::size_t line;
        std::uint32_t surface;
        std::shared_ptr<const TrueSurface> truth;
    };
    Region region;
    std::vector<Origin> origins;
    std::size_t id = 0;
    std::uint32_t surfaces = 0;
    const auto addPatchesBefore = [&](std::size_t end) {
        for (; id < end; ++id) {
            const PatchList::Entry entry = reading.patches.entry(id);
            RegionFace face{entry.inexact != nullptr ? surfaceOf(*entry.inexact)
                                                     : patchSurface(reading.patches.patches()[id]),
                            {},
                            entry.reversed};
            addBorder(region, face, {Vec2(0), Vec2(1)});
            region.faces.push_back(std::move(face));
            surfaces += entry.continues ? 0 : 1;
            origins.push_back({std::string(entry.name), 0, surfaces - 1,
                               entry.inexact != nullptr ? trueSurface(netOfPatch(*entry.inexact))
                                                        : trueSurface(reading.patches.patches()[id])});
        }
    };
    for (const TrimmedSurface& trimmed : reading.trimmed) {
        stage.report(0);
        addPatchesBefore(trimmed.patchesBefore);
        region.faces.push_back(faceOf(region, trimmed));
        origins.push_back({trimmed.name, trimmed.line, surfaces++, trimmed.truth});
    }
    addPatchesBefore(reading.patches.size());
    dropUnusedEdges(region);
    sew(region, relativeSewingTolerance * edgeBounds(region).diagonal());

    RegionModel made = convertRegion(region, {options.tolerance, options.degrees}, stage);
    Opened opened;
    reportConversion(
        made,
        [&](std::size_t face) {
            return origins[face].line > 0 ? fmt::format("the surface on line {}", origins[face].line)
                                          : "an untrimmed surface";
        },
        opened);
    std::vector<bool> present(region.faces.size());
    for (std::size_t face = 0; face < origins.size(); ++face) {
        const bool continues = face > 0 && origins[face - 1].surface == origins[face].surface;
        made.model.addSupport({continues
                                   ? made.model.supports.back().face
                                   : std::make_shared<const TrueFace>(TrueFace{{{1, origins[face].surface}}}),
                               origins[face].truth, nullptr, boundOf(made, face)});
    }
    for (Face& face : made.model.faces) {
        present[face.source] = true;
        face.support = face.source;
        face.name = made.model.nameIndex(origins[face.source].name);
        face.source = origins[face.source].surface;
    }
    for (std::size_t face = 0; face < present.size(); ++face) {
        if (!present[face] && !made.faces[face].problem.empty())
            addCurves(opened.document.curves, faultyOutline(region, region.faces[face], made.tolerance));
    }
    if (made.model.faces.empty())
        throw Error("the trimming loops leave nothing of the surfaces");
    measureSupports(made.model, 0, 0);
    opened.document.model = std::move(made.model);
    opened.convertedFaces = faceCount(opened.document.model);
    return opened;
}

} // namespace loftsman
