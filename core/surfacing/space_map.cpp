// Each patch becomes the bicubic that has the image's points, tangents and twists at its corners. A side then
// depends on itself alone, so seams stay closed, and those that were C¹ stay so exactly.
#include "core/surfacing/space_map.hpp"

#include "core/analysis/crossings.hpp"
#include "core/analysis/seam.hpp"
#include "core/base/parallel.hpp"
#include "core/body/recognition.hpp"
#include "core/build/split.hpp"
#include "core/surface/faces.hpp"
#include "core/surface/patch_list.hpp"
#include "core/surface/placed_error.hpp"

#include <set>

namespace loftsman {
namespace {

/// Of the diagonal. In a second difference, rounding and truncation are then both about 1e-8.
constexpr double differenceShare = 1e-4;
/// Each round halves the patches that are too far off. A smooth map needs about four.
constexpr int mostMapRounds = 12;
/// Once so many have been added, half a conversion's tolerance will do. Cuts run right through a part, so a
/// map that bends sharply across its rows would multiply them.
constexpr std::size_t sparePatches = 600;
/// A map that leaves less than this share of a volume has as good as folded.
constexpr double leastVolumeShare = 1e-3;

/// The motion at a point, with its first and second derivatives.
struct MotionJet {
    Vec3 motion{0};
    glm::dmat3 slope{0};
    std::array<glm::dmat3, 3> bend{};

    MotionJet() = default;
    MotionJet(const SpaceMap& map, const Vec3& point, double step) : motion(map.motion(point - map.origin)) {
        const glm::dmat3 steps(step);
        const auto at = [&](const Vec3& offset) { return map.motion(point - map.origin + offset); };
        for (int i = 0; i < 3; ++i) {
            const Vec3 ahead = at(steps[i]);
            const Vec3 behind = at(-steps[i]);
            slope[i] = (ahead - behind) / (2 * step);
            bend[i][i] = ((ahead - motion) + (behind - motion)) / (step * step);
            for (int j = 0; j < i; ++j)
                bend[i][j] = bend[j][i] = ((at(steps[i] + steps[j]) - at(steps[i] - steps[j])) -
                                           (at(steps[j] - steps[i]) - at(-steps[i] - steps[j]))) /
                                          (4 * step * step);
        }
    }

    [[nodiscard]] Vec3 twist(const Vec3& a, const Vec3& b) const {
        return (a.x * bend[0] + a.y * bend[1] + a.z * bend[2]) * b;
    }
};

constexpr std::array<unsigned, 4> cornerSlots{0, 3, 12, 15};

class Mapper {
public:
    Mapper(Model model, const SpaceMap& map, double share)
        : source_(std::move(model)), map_(map), size_(controlBox(source_).diagonal()),
          tolerance_(share * size_), budget_(source_.size() + sparePatches) {}

    /// Returns whether any patch had to be split.
    bool refine() {
        const Topology topology(source_);
        if (source_.size() > budget_)
            tolerance_ = std::max(tolerance_, relativeConversionTolerance * size_ / 2);
        move();
        std::vector<std::array<bool, 2>> coarse(source_.size());
        parallelFor(source_.size(), 16, [&](std::size_t id) { coarse[id] = coarseAxesOf(topology, id); });
        cuts_.clear();
        for (PatchId id = 0; id < source_.size(); ++id) {
            for (const unsigned axis : {0U, 1U}) {
                if (coarse[id][axis])
                    cuts_.push_back({id, axis, 0.5});
            }
        }
        if (!cuts_.empty()) {
            worst_ = position(source_.patch(cuts_[0].patch), Vec2(0.5));
            split(source_, topology, cuts_);
        }
        return !cuts_.empty();
    }

    [[nodiscard]] const Vec3& worst() const { return worst_; }

    Model finish(Stage stage) {
        const Topology topology(source_);
        for (const std::vector<PatchId>& face : facesOf(source_, topology))
            carrySupports(face);
        dropUnusedSupports(image_);
        carryAllowances(topology);
        requireNoNewCrossing(topology, stage);
        return std::move(image_);
    }

private:
    void move() {
        std::vector<bool> isCorner(source_.points.size());
        for (const Face& face : source_.faces) {
            for (const unsigned slot : cornerSlots)
                isCorner[face.points[slot]] = true;
        }
        jets_.resize(source_.points.size());
        parallelFor(jets_.size(), 256, [&](std::size_t id) {
            if (isCorner[id] && !jets_[id])
                jets_[id] = std::make_unique<MotionJet>(map_, source_.points[id], differenceShare * size_);
        });
        image_ = source_;
        for (const Face& face : source_.faces) {
            for (const unsigned corner : cornerSlots) {
                const MotionJet& jet = *jets_[face.points[corner]];
                const auto leg = [&](unsigned flip) {
                    return source_.points[face.points[corner ^ flip]] - source_.points[face.points[corner]];
                };
                if (!(glm::determinant(glm::dmat3(1) + jet.slope) > leastVolumeShare))
                    throw foldAt(source_.points[face.points[corner]]);
                for (const unsigned flip : {0U, 1U, 4U, 5U}) {
                    const PointId point = face.points[corner ^ flip];
                    image_.points[point] = source_.points[point] + jet.motion + jet.slope * leg(flip) +
                                           (flip == 5 ? jet.twist(leg(1), leg(4)) : Vec3(0));
                    requireUsable(image_.points[point]);
                }
            }
        }
    }

    static PlacedError foldAt(const Vec3& place) {
        return {"this would fold the part at " + placeText(place), {place}};
    }

    [[nodiscard]] glm::dmat3 gradientAt(const Vec3& point) const {
        return glm::dmat3(1) + MotionJet(map_, point, differenceShare * size_).slope;
    }

    [[nodiscard]] std::array<bool, 2> coarseAxesOf(const Topology& topology, std::size_t id) const {
        const Patch before = source_.patch(id);
        const Patch after = image_.patch(id);
        if (!(glm::determinant(gradientAt(position(before, Vec2(0.5)))) > leastVolumeShare))
            throw foldAt(position(before, Vec2(0.5)));
        constexpr std::array shares{0.0, 1.0, 0.17, 0.33, 0.5, 0.67, 0.83};
        Vec2 onSides(0);
        double most = 0;
        for (std::size_t i = 0; i < shares.size(); ++i) {
            for (std::size_t j = 0; j < shares.size(); ++j) {
                const Vec2 uv(shares[i], shares[j]);
                const double error = distance(position(after, uv), map_(position(before, uv)));
                most = std::max(most, error);
                onSides = glm::max(onSides, Vec2(j < 2 ? error : 0, i < 2 ? error : 0));
            }
        }
        constexpr double sampledShare = 0.9; // samples miss the very largest error by less
        constexpr double blamedShare = 0.25;
        const bool inside = std::max(onSides.x, onSides.y) < blamedShare * most;
        std::array<bool, 2> coarse{};
        for (const int axis : {0, 1})
            coarse[axis] =
                most > sampledShare * tolerance_ && (inside || onSides[axis] >= blamedShare * most);
        for (auto side = static_cast<SideId>(4 * id); side < 4 * id + 4; ++side) {
            if (topology.across(side) != none && hasKinked(topology, topology.edgeOf(side)))
                coarse[sideAxis(side % 4)] = true;
        }
        return coarse;
    }

    /// The angle that the map itself makes of a seam's.
    [[nodiscard]] double mappedDegrees(const Topology& topology, EdgeId seam) const {
        const SideId own = topology.sidesOf(seam)[0];
        const glm::dmat3 gradient = gradientAt(pointAt(sideCurve(source_, own), 0.5));
        return seamDegrees(source_, topology, seam) * Affine{gradient}.stretch() *
               Affine{glm::inverse(gradient)}.stretch();
    }

    [[nodiscard]] bool hasKinked(const Topology& topology, EdgeId seam) const {
        constexpr double slack = 0.3; // of the limit: what the fit may add to the map's own angle
        const double limit = smoothLimit(source_, topology, seam, {});
        const double now = seamDegrees(image_, topology, seam);
        return now > limit && seamDegrees(source_, topology, seam) <= limit &&
               now > mappedDegrees(topology, seam) + slack * limit;
    }

    /// What converting has bent a smooth seam by, the map stretches with the rest.
    void carryAllowances(const Topology& topology) {
        for (EdgeId seam = 0; seam < topology.edgeCount(); ++seam) {
            const double limit =
                topology.kind(seam) == EdgeKind::Seam ? smoothLimit(source_, topology, seam, {}) : 0;
            if (limit <= SeamTolerances().degrees || seamDegrees(source_, topology, seam) > limit)
                continue;
            const auto now = std::nextafter(static_cast<float>(seamDegrees(image_, topology, seam)), 360.0F);
            for (const SideId side : topology.sidesOf(seam)) {
                float& allowed = image_.faces[patchOfSide(side)].smoothDegrees;
                allowed = std::max(allowed, now);
            }
        }
    }

    /// A face that has only been moved or stretched keeps its true surface, and so does one that is still
    /// flat.
    void carrySupports(const std::vector<PatchId>& face) {
        constexpr double noiseShare = 1e-7; // of the differences
        const Support* support = source_.supportOf(face[0]);
        if (support == nullptr)
            return;
        const PointId first = source_.faces[face[0]].points[0];
        const MotionJet& jet = *jets_[first];
        const Affine affine{glm::dmat3(1) + jet.slope, jet.motion - jet.slope * source_.points[first]};
        if (std::ranges::all_of(face, [&](PatchId id) {
                return std::ranges::all_of(source_.faces[id].points, [&](PointId point) {
                    return distance(affine(source_.points[point]), image_.points[point]) <=
                           noiseShare * size_;
                });
            })) {
            for (const auto& [number, moved] : transformedSupports(source_, face, affine)) {
                const std::uint32_t fresh = image_.addSupport(moved);
                image_.supports[fresh].tolerance += noiseShare * size_;
                for (const PatchId id : face)
                    image_.faces[id].support =
                        source_.faces[id].support == number ? fresh : image_.faces[id].support;
            }
            return;
        }
        const std::uint32_t fresh =
            image_.addSupport({support->face ? std::make_shared<const TrueFace>(TrueFace{
                                                   support->face->names, {}, support->face->assemblies})
                                             : nullptr});
        for (const PatchId id : face)
            image_.faces[id].support = fresh;
        image_.supports[fresh].surface = commonSurface(image_, face);
    }

    /// The teapot's spout passes through its body before it is bent, and may do so afterwards.
    void requireNoNewCrossing(const Topology& topology, Stage stage) const {
        const std::vector<Intersection> now = findIntersections(image_, topology, stage.part(0, 0.7));
        const auto partsOf = [&](const Intersection& each) {
            const std::array parts{topology.partOf(each.patches[0]), topology.partOf(each.patches[1])};
            return std::pair(std::ranges::min(parts), std::ranges::max(parts));
        };
        std::set<std::pair<std::uint32_t, std::uint32_t>> before;
        for (const Intersection& each :
             now.empty() ? now : findIntersections(source_, topology, stage.part(0.7, 1)))
            before.insert(partsOf(each));
        for (const Intersection& each : now) {
            if (!before.contains(partsOf(each)))
                throw PlacedError("this would make the part cross itself at " + placeText(each.point),
                                  {each.point});
        }
    }

    Model source_;
    Model image_;
    const SpaceMap& map_;
    double size_;
    double tolerance_;
    std::size_t budget_;
    std::vector<std::unique_ptr<const MotionJet>> jets_; ///< for each point that is a corner
    std::vector<Cut> cuts_;
    Vec3 worst_{0};
};

} // namespace

Model imageOf(Model model, const SpaceMap& map, Stage stage, double share) {
    Mapper mapper(std::move(model), map, share);
    for (int round = 0; mapper.refine(); ++round) {
        if (round == mostMapRounds)
            throw PlacedError("this bends the part too sharply at " + placeText(mapper.worst()),
                              {mapper.worst()});
        stage.report(round, 2 * mostMapRounds);
    }
    return mapper.finish(stage.part(0.5, 1));
}

} // namespace loftsman
