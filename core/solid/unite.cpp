#include "core/solid/unite.hpp"

#include "core/surface/patch_list.hpp"

#include "core/analysis/crossings.hpp"
#include "core/base/disjoint_sets.hpp"
#include "core/base/sorted.hpp"
#include "core/build/restructure.hpp"
#include "core/region/convert.hpp"
#include "core/solid/probe.hpp"
#include "core/solid/shells.hpp"
#include "core/solid/track.hpp"
#include "core/surface/contact.hpp"
#include "core/surface/differential.hpp"
#include "core/surface/patch_tree.hpp"

#include <set>

namespace loftsman {
namespace {

/// In tolerances. Converted faces may pass through each other by a few, and that is no fault of the shape.
constexpr double leastFaultDepth = 5;
/// As a share of the diagonal: parts this near each other touch. It is the usual reach of a boolean.
constexpr double relativeContactGap = 1e-5;
/// The cosine of the angle within which two faces that touch are taken to face each other: 2.5°.
constexpr double facingCosine = 0.999;

/// Beside a true crossing there is a wedge that is inside twice, or inside out.
bool isDeepCrossing(const Model& model, std::span<const PatchId> solid, const Intersection& crossing,
                    double depth) {
    const std::array probes{Probe(model.patch(crossing.patches[0])), Probe(model.patch(crossing.patches[1]))};
    const Vec3 point = crossing.curve.empty() ? crossing.point : crossing.curve[crossing.curve.size() / 2];
    const std::array normals{probes[0].nearest(point).normal, probes[1].nearest(point).normal};
    // This step goes the depth from both surfaces, unless they are nearly back to back.
    const Vec3 step =
        depth * (normals[0] + normals[1]) / std::max(1 + dot(normals[0], normals[1]), 1 - facingCosine);
    const int outside = windingNumber(model, solid, point + step);
    const int inside = windingNumber(model, solid, point - step);
    return std::abs(inside - outside) > 1 || std::max(inside, outside) > 1 || std::min(inside, outside) < 0;
}

class PartUniter {
public:
    PartUniter(Model model, const Topology& topology)
        : model_(std::move(model)), solids_(solidsOf(model_, topology)), solidOf_(model_.size()),
          boxes_(solids_.size()), size_(controlBox(model_).diagonal()) {
        for (std::uint32_t solid = 0; solid < solids_.size(); ++solid) {
            for (const PatchId id : solids_[solid]) {
                solidOf_[id] = solid;
                boxes_[solid].add(boxAround(model_.patch(id)));
            }
        }
    }

    void findCrossings(std::string_view role, const std::optional<Box>& within, Stage stage) {
        std::vector<bool> near(model_.size(), true);
        for (PatchId id = 0; id < model_.size() && within; ++id)
            near[id] = boxesMeet(boxAround(model_.patch(id)), *within);
        const auto wanted = [&](PatchId a, PatchId b) {
            return (near[a] && near[b]) || solidOf_[a] != solidOf_[b];
        };
        for (const Intersection& crossing : findIntersections(model_, Topology(model_), stage, wanted)) {
            const auto [a, b] = crossing.patches;
            if (solidOf_[a] != solidOf_[b])
                meetings_.insert(std::minmax(solidOf_[a], solidOf_[b]));
            else if (isDeepCrossing(model_, solids_[solidOf_[a]], crossing,
                                    leastFaultDepth * relativeConversionTolerance * size_))
                throw Error(std::string(role) + " crosses itself at " + placeText(crossing.point));
        }
    }

    void findBuried() {
        for (std::uint32_t inner = 0; inner < solids_.size(); ++inner) {
            const Patch patch = model_.patch(solids_[inner][0]);
            const Vec3 point = position(patch, Vec2(0.5)) -
                               10 * relativeContactGap * boxes_[inner].diagonal() * normal(patch, Vec2(0.5));
            for (std::uint32_t outer = 0; outer < solids_.size(); ++outer) {
                if (outer != inner && boxes_[outer].distanceTo(point) == 0 &&
                    windingNumber(model_, solids_[outer], point) > 0)
                    meetings_.insert(std::minmax(inner, outer));
            }
        }
    }

    void findTouching() {
        if (solids_.size() == 1)
            return;
        const PatchTree tree(model_);
        const double gap = relativeContactGap * size_;
        for (PatchId a = 0; a < model_.size(); ++a) {
            const Patch first = model_.patch(a);
            const Box box = boxAround(first);
            tree.search(
                [&](const Box& other) { return overlaps(box, other, gap); },
                [&](PatchId b) {
                    if (solidOf_[a] >= solidOf_[b] || meetings_.contains({solidOf_[a], solidOf_[b]}))
                        return;
                    const Patch second = model_.patch(b);
                    if (findContact(first, second, false, gap, [&](const Vec4& at) {
                            return dot(normal(first, Vec2(at)), normal(second, {at.z, at.w})) < -facingCosine;
                        }))
                        meetings_.emplace(solidOf_[a], solidOf_[b]);
                });
        }
    }

    /// Nothing if no two solids have become one.
    [[nodiscard]] std::optional<Model> unite(Stage stage) const {
        DisjointSets groups(solids_.size());
        std::vector<Model> models(meetings_.empty() ? 0 : solids_.size());
        for (std::size_t k = 0; k < models.size(); ++k)
            models[k] = extracted(model_, solids_[k]);
        bool any = false;
        for (std::size_t done = 0; const auto& [first, second] : meetings_) {
            stage.report(static_cast<double>(done++), static_cast<double>(meetings_.size()));
            const std::uint32_t a = groups.find(first);
            const std::uint32_t b = groups.find(second);
            if (a == b)
                continue;
            Model both = combineOperands(Operand(models[a]), Operand(models[b]), Boolean::Union).model;
            // Solids that touch at a point or along a line stay two, and keep their patches.
            if (solidCount(both) >= solidCount(models[a]) + solidCount(models[b]))
                continue;
            groups.unite(a, b);
            models[groups.find(a)] = std::move(both);
            any = true;
        }
        if (!any)
            return std::nullopt;
        Model all;
        for (std::uint32_t k = 0; k < models.size(); ++k) {
            if (groups.find(k) == k)
                append(all, models[k]);
        }
        return all;
    }

private:
    Model model_;
    std::vector<std::vector<PatchId>> solids_;
    std::vector<std::uint32_t> solidOf_;
    std::vector<Box> boxes_;
    double size_;
    std::set<std::pair<std::uint32_t, std::uint32_t>> meetings_;
};

} // namespace

Model unitedParts(const Model& model, std::string_view role, Uniting which, Stage stage,
                  const std::optional<Box>& within) {
    const Topology topology(model);
    if (model.size() == 0 || topology.count(EdgeKind::Open) + topology.count(EdgeKind::Branching) > 0)
        return model;
    Model outward = model;
    faceOutward(outward);
    PartUniter uniter(std::move(outward), topology);
    uniter.findCrossings(role, within, stage.part(0, 0.5));
    uniter.findBuried();
    if (which == Uniting::AlsoTouching)
        uniter.findTouching();
    return uniter.unite(stage.part(0.5, 1)).value_or(model);
}

} // namespace loftsman
