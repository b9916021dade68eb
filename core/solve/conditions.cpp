#include "core/solve/conditions.hpp"

#include "core/base/sorted.hpp"

namespace loftsman {
namespace {

class Gatherer {
public:
    Gatherer(const Shape& shape, const EditSettings& settings, MirrorMap* mirror,
             const std::vector<PatchId>& region)
        : model_(shape.model), topology_(shape.topology), settings_(settings), mirror_(mirror),
          region_(region) {}

    Conditions from(std::vector<PointId> points) && {
        pending_ = std::move(points);
        found_.points.insert(pending_.begin(), pending_.end());
        while (!pending_.empty()) {
            const PointId point = pending_.back();
            pending_.pop_back();
            if (mirror_)
                tieToImage(point);
            for (const SlotId slot :
                 settings_.keep == Keep::None ? std::span<const SlotId>() : topology_.slotsOf(point)) {
                for (const unsigned side : {slot % 16 < 8 ? 0U : 2U, slot % 4 < 2 ? 3U : 1U}) {
                    take(sourceOf(slot / 16 * 4 + side), point);
                    if (settings_.keep == Keep::G2)
                        take(sourceOf(slot / 16 * 4 + (side ^ 2U)), point);
                }
            }
        }
        return std::move(found_);
    }

private:
    struct Source {
        std::vector<MotionRow> rows;
        std::vector<bool> taken;
        EdgeId sampledSeam = none; ///< set for a seam whose handles have no constant ratio
        bool steady = true;        ///< a motion that meets the rows leaves them as they are
    };

    void reach(PointId point) {
        const std::span<const SlotId> slots = topology_.slotsOf(point);
        const bool inside = std::any_of(slots.begin(), slots.end(),
                                        [&](SlotId slot) { return containsSorted(region_, slot / 16); });
        if (inside && found_.points.insert(point).second)
            pending_.push_back(point);
    }

    Source& sourceOf(SideId side) {
        const EdgeId edge = topology_.edgeOf(side);
        const EdgeKind kind = topology_.kind(edge);
        const PointId pole = kind == EdgeKind::Collapsed ? sidePoints(model_, side)[0] : none;
        const auto [found, fresh] = sources_.try_emplace({pole == none ? edge : none, pole});
        Source& source = found->second;
        if (!fresh)
            return source;
        if (pole != none) {
            source.rows = keepPole(model_, topology_, pole, settings_.smooth.degrees);
        } else if (kind == EdgeKind::Open && mirror_) {
            source.rows = keepMirrorEdge(model_, side, mirror_->axis(), mirror_->tolerance());
        } else if (kind == EdgeKind::Seam && !isMarkedCrease(model_, topology_, edge)) {
            SeamConstraints seam = keepSeam(model_, topology_, edge);
            if (seam.constantRatio || seamDegrees(model_, topology_, edge) <=
                                          smoothLimit(model_, topology_, edge, settings_.smooth))
                source.rows = std::move(seam.rows);
            if (!seam.constantRatio) {
                source.sampledSeam = edge;
            } else if (settings_.keep == Keep::G2) {
                std::vector<MotionRow> rows = keepCurvature(model_, topology_, edge);
                found_.keepsCurvature = found_.keepsCurvature || !rows.empty();
                std::ranges::move(rows, std::back_inserter(source.rows));
            }
        }
        source.steady = pole == none && source.sampledSeam == none;
        source.taken.assign(source.rows.size(), false);
        return source;
    }

    /// Where the two halves are cut differently, their constraints differ, and symmetry must be one of its
    /// own.
    void tieToImage(PointId point) {
        const PointId image = mirror_->imageOf(point);
        if (image == none)
            return;
        reach(image);
        MotionRow across{{{{point, 0.7}, {image, 0.7}}}, {}};
        across.axes[mirror_->axis()] = true;
        MotionRow along{{{{point, 0.7}, {image, -0.7}}}};
        along.axes[mirror_->axis()] = false;
        found_.exact.push_back(across);
        if (image != point)
            found_.exact.push_back(along);
    }

    void take(Source& source, PointId point) {
        if (!source.steady)
            found_.unsteady.push_back(point);
        for (std::size_t k = 0; k < source.rows.size(); ++k) {
            const std::vector<Term>& terms = source.rows[k].terms;
            if (source.taken[k] || std::none_of(terms.begin(), terms.end(),
                                                [&](const Term& term) { return term.index == point; }))
                continue;
            source.taken[k] = true;
            (source.sampledSeam == none ? found_.exact : found_.sampled).push_back(source.rows[k]);
            if (source.sampledSeam != none)
                found_.sampledSeams.insert(source.sampledSeam);
            for (const Term& term : terms)
                reach(term.index);
        }
    }

    const Model& model_;
    const Topology& topology_;
    const EditSettings& settings_;
    MirrorMap* mirror_;
    const std::vector<PatchId>& region_;
    std::map<std::pair<EdgeId, PointId>, Source> sources_;
    std::vector<PointId> pending_;
    Conditions found_;
};

} // namespace

std::vector<PatchId> regionAround(const Shape& shape, std::span<const PointId> points, Keep keep) {
    std::vector<PatchId> region = shape.topology.patchesAt(points);
    // The smallest bump that is C² is four patches wide.
    for (int ring = 0; ring < (keep == Keep::G2 ? 3 : 1); ++ring) {
        std::vector<PointId> corners;
        for (const PatchId id : region) {
            for (const unsigned corner : {0, 3, 12, 15})
                corners.push_back(shape.model.faces[id].points[corner]);
        }
        region = shape.topology.patchesAt(sortedUnique(std::move(corners)));
    }
    return region;
}

Conditions gatherConditions(const Shape& shape, const EditSettings& settings, MirrorMap* mirror,
                            std::vector<PointId> points, const std::vector<PatchId>& region) {
    return Gatherer(shape, settings, mirror, region).from(std::move(points));
}

} // namespace loftsman
