#include "core/analysis/seam.hpp"

#include "core/base/sorted.hpp"
#include "core/surface/differential.hpp"

namespace loftsman {
namespace {

constexpr int intervals = 24;

/// Both sides of a seam at parameters along its edge.
class SeamWalk {
public:
    SeamWalk(const Model& model, const Topology& topology, EdgeId seam)
        : SeamWalk(model, topology, seam,
                   {model.patch(patchOfSide(topology.sidesOf(seam)[0])),
                    model.patch(patchOfSide(topology.sidesOf(seam)[1]))}) {}

    SeamWalk(const Model& model, const Topology& topology, EdgeId seam, const std::array<Patch, 2>& shapes)
        : sides_{topology.sidesOf(seam)[0], topology.sidesOf(seam)[1]},
          against_(topology.runsAgainstEdge(sides_[1])), facing(topology.orientedAlike(seam) ? 1 : -1),
          patches(shapes) {
        for (unsigned k = 0; k < 2; ++k)
            regular_[k] = 1e-5 * std::pow(boxAround(patches[k]).diagonal(), 2);
        // At a singular corner each patch has only a limit, and curvature not even that: stop a little short.
        for (int end = 0; end < 2; ++end) {
            for (unsigned k = 0; k < 2; ++k) {
                if (areaAt(k, end) < 1e-3 * areaAt(k, 0.5))
                    range_[end] = end == 0 ? 0.01 : 0.99;
            }
            // Where a converted face runs out at no angle, its patch stays too thin for a normal much longer.
            for (unsigned k = 0; k < 2; ++k) {
                while (model.faces[patchOfSide(sides_[k])].smoothDegrees > 0 &&
                       std::abs(range_[end] - end) < 0.15 && areaAt(k, range_[end]) < 0.015 * areaAt(k, 0.5))
                    range_[end] += end == 0 ? 0.02 : -0.02;
            }
        }
    }

    [[nodiscard]] double parameter(int sample) const {
        return between(range_.x, range_.y, 1.0 * sample / intervals);
    }
    [[nodiscard]] Vec2 place(unsigned k, double t) const {
        return sideParameter(sides_[k] % 4, k == 1 && against_ ? 1 - t : t);
    }
    [[nodiscard]] Vec3 normalAt(unsigned k, double t) const {
        // Away from singular points there is no limit to find.
        const Vec3 product = areaVector(patches[k], place(k, t));
        return (k == 0 ? 1 : facing) *
               (length(product) > regular_[k] ? normalize(product) : normal(patches[k], place(k, t)));
    }

    [[nodiscard]] double degrees() const {
        double most = 0;
        for (int sample = 0; sample <= intervals; ++sample)
            most =
                std::max(most, angleBetween(normalAt(0, parameter(sample)), normalAt(1, parameter(sample))));
        return toDegrees(most);
    }

private:
    [[nodiscard]] double areaAt(unsigned k, double t) const {
        return length(areaVector(patches[k], place(k, t)));
    }

    std::array<SideId, 2> sides_;
    bool against_;
    Vec2 range_{0, 1};
    std::array<double, 2> regular_{};

public:
    double facing;
    std::array<Patch, 2> patches;
};

Continuity parametricClass(const Model& model, const SeamNet& net, double tolerance) {
    Continuity result = Continuity::Curvature;
    for (unsigned k = 0; k < 4; ++k) {
        const auto from = [&](unsigned side, unsigned depth) {
            return model.points[net.rows[side][depth][k]] - model.points[net.rows[0][0][k]];
        };
        if (length(from(0, 1) + from(1, 1)) > tolerance)
            return Continuity::Position;
        if (distance(from(0, 2) - 2.0 * from(0, 1), from(1, 2) - 2.0 * from(1, 1)) > 2 * tolerance)
            result = Continuity::Tangent;
    }
    return result;
}

} // namespace

SeamNet::SeamNet(const Model& model, const Topology& topology, EdgeId seam) : rows{} {
    for (unsigned k = 0; k < 2; ++k) {
        const SideId side = topology.sidesOf(seam)[k];
        for (unsigned depth = 0; depth < 3; ++depth) {
            rows[k][depth] = sidePoints(model, side, depth);
            if (topology.runsAgainstEdge(side))
                std::reverse(rows[k][depth].begin(), rows[k][depth].end());
        }
    }
}

double seamDegrees(const Model& model, const Topology& topology, EdgeId seam) {
    return SeamWalk(model, topology, seam).degrees();
}

double seamDegrees(const Model& model, const Topology& topology, EdgeId seam,
                   const std::array<Patch, 2>& patches) {
    return SeamWalk(model, topology, seam, patches).degrees();
}

SeamReport measureSeam(const Model& model, const Topology& topology, EdgeId seam,
                       const SeamTolerances& tolerances) {
    return measureSeam(model, topology, seam, tolerances, {});
}

SeamReport measureSeam(const Model& model, const Topology& topology, EdgeId seam,
                       const SeamTolerances& tolerances,
                       const std::function<Curvature(PatchId, Vec2)>& curvatureAt) {
    const SeamWalk walk(model, topology, seam);
    const std::span<const SideId> sides = topology.sidesOf(seam);
    SeamReport report{seam, {patchOfSide(sides[0]), patchOfSide(sides[1])}, 0, walk.degrees()};
    const Cubic edge = sideCurve(model, sides[0]);
    Box box = boxAround(walk.patches[0]);
    box.add(boxAround(walk.patches[1]));
    bool curvatureAgrees = true;
    for (int sample = 0; sample <= intervals; ++sample) {
        const double t = walk.parameter(sample);
        report.gap = std::max(report.gap, distance(position(walk.patches[0], walk.place(0, t)),
                                                   position(walk.patches[1], walk.place(1, t))));
        std::array<double, 2> across{};
        double largest = 1e-3 / box.diagonal();
        for (unsigned k = 0; k < 2; ++k) {
            const Curvature bend = curvatureAt ? curvatureAt(report.patches[k], walk.place(k, t))
                                               : curvature(walk.patches[k], walk.place(k, t));
            across[k] = bend.along(
                unitOrZero(cross(walk.normalAt(k, t), tangentAt(edge, std::clamp(t, 1e-9, 1 - 1e-9)))));
            largest = std::max({largest, std::abs(bend.largest), std::abs(bend.smallest)});
        }
        const double jump = std::abs(across[0] - walk.facing * across[1]);
        report.curvatureJump = std::max(report.curvatureJump, jump);
        curvatureAgrees = curvatureAgrees && jump <= tolerances.curvatureShare * largest;
    }
    if (report.degrees <= smoothLimit(model, topology, seam, tolerances))
        report.geometric = curvatureAgrees ? Continuity::Curvature : Continuity::Tangent;
    report.parametric =
        parametricClass(model, SeamNet(model, topology, seam), 1e-6 * box.diagonal() + box.roundingError());
    return report;
}

double smoothLimit(const Model& model, const Topology& topology, EdgeId seam,
                   const SeamTolerances& tolerances) {
    if (tolerances.strict || isMarkedCrease(model, topology, seam))
        return tolerances.degrees;
    const std::span<const SideId> sides = topology.sidesOf(seam);
    return std::max<double>(tolerances.degrees, std::min(model.faces[patchOfSide(sides[0])].smoothDegrees,
                                                         model.faces[patchOfSide(sides[1])].smoothDegrees));
}

bool isMarkedCrease(const Model& model, const Topology& topology, EdgeId edge) {
    const std::span<const SideId> sides = topology.sidesOf(edge);
    return std::any_of(sides.begin(), sides.end(), [&](SideId side) {
        return ((model.faces[patchOfSide(side)].creases >> (side % 4)) & 1U) != 0;
    });
}

std::vector<EdgeId> seamsOf(const Topology& topology, std::span<const PatchId> patches) {
    std::vector<EdgeId> seams;
    for (const PatchId id : patches) {
        for (SideId side = 4 * id; side < 4 * id + 4; ++side) {
            if (topology.kind(topology.edgeOf(side)) == EdgeKind::Seam)
                seams.push_back(topology.edgeOf(side));
        }
    }
    return sortedUnique(std::move(seams));
}

} // namespace loftsman
