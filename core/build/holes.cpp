#include "core/build/holes.hpp"

#include "core/base/error.hpp"
#include "core/build/cap.hpp"
#include "core/build/from_curves.hpp"
#include "core/build/rim.hpp"

namespace loftsman {
namespace {

/// A dome with a pole, for a round hole. Its rows are the rim and its lean, and flat copies of the rim, so it
/// is as smooth all round as they are.
Model domeOver(const Profile& rim, const Profile& lean) {
    const Vec3 centre = rim.centre();
    const Vec3 normal = rim.normal();
    double reach = 0;
    Vec2 way(0); // of the lean: inward, and along the normal
    for (std::size_t k = 0; k < rim.cubics.size(); ++k) {
        const Vec3 arm = centre - pointAt(rim.cubics[k], 0.5);
        const Vec3 leaning = pointAt(lean.cubics[k], 0.5);
        reach += length(arm) / static_cast<double>(rim.cubics.size());
        way += Vec2(dot(leaning, unitOrZero(arm)), dot(leaning, normal));
    }
    // Over a circle, the section is an arc.
    const double angle = std::clamp(std::atan2(way.y, way.x), -2.6, 2.6);
    const double handle = std::abs(angle) < 1e-6 ? 1.0 / 3 : 4 * std::tan(angle / 4) / (3 * std::sin(angle));
    const Vec3 pole = centre + reach * std::tan(angle / 2) * normal;
    return assemblePatches(trace(rim, [&](std::size_t k, unsigned i) {
        const Vec3& point = rim.cubics[k][i];
        const Vec3 arm = point - centre - dot(point - centre, normal) * normal;
        return std::vector{
            Cubic{point, point + handle * reach * lean.cubics[k][i], pole + handle * arm, pole}};
    }));
}

class HoleCloser {
public:
    HoleCloser(Model& model, std::span<const SideId> chosen, HoleCaps kind, bool asOne = false)
        : model_(model), topology_(model), kind_(kind), asOne_(asOne) {
        std::vector<std::vector<SideId>> ofPart(topology_.partCount());
        for (const SideId side : openSides(topology_))
            ofPart[partOf(patchOfSide(side))].push_back(side);
        std::vector<std::vector<Vec3>> marks(topology_.partCount());
        for (const SideId side : chosen)
            marks[partOf(patchOfSide(side))].push_back(pointAt(sideCurve(model, side), 0.5));
        for (std::size_t part = 0; part < ofPart.size(); ++part) {
            if (marks[part].empty())
                continue;
            std::vector<Profile> loops = curvesAlong(model, topology_, ofPart[part]);
            std::erase_if(loops, [&](const Profile& loop) {
                const Box box = loop.hull();
                return !loop.closed || loop.normal() == Vec3(0) || isBorderOfSheet(loop, ofPart[part]) ||
                       std::none_of(marks[part].begin(), marks[part].end(), [&](const Vec3& mark) {
                           return box.distanceTo(mark) <= 1e-9 * box.diagonal() &&
                                  distanceTo(loop, mark) <= 1e-7 * box.diagonal();
                       });
            });
            for (std::vector<Profile>& region : regionsOf(loops))
                holes_.push_back({topology_.patchesOf(part).front(), std::move(region)});
        }
    }

    ClosedHoles run() {
        // A cut goes on through the patches behind the rim, and may come out at another.
        for (int round = 0; !settle(); ++round) {
            if (round == 12)
                throw Error("the caps and the patches around them cannot be cut alike");
        }
        ClosedHoles result{holes_.size(), static_cast<PatchId>(model_.size())};
        for (const Hole& hole : holes_) {
            PatchSet set;
            hole.cap->addTo(set);
            Model made = set.assembled();
            const Face& beside = model_.faces[hole.anchor];
            for (Face& face : made.faces) {
                face.name = beside.name == none ? none : made.nameIndex(model_.nameOf(hole.anchor));
                face.paintLike(beside);
            }
            const Attachment attached = attach(model_, made, hole.region);
            if (attached.gap)
                throw Error("a cap does not fit its hole at " + placeText(*attached.gap));
            for (PatchId id = attached.first; id < model_.size() && hole.tangent; ++id)
                result.tangent.push_back(id);
            if (kind_ == HoleCaps::Smooth && !hole.tangent)
                result.notTangent.push_back(hole.region[0].start());
        }
        return result;
    }

private:
    struct Hole {
        PatchId anchor; ///< a patch of its part
        std::vector<Profile> region;
        std::optional<Cap> cap;
        bool tangent = false;
    };

    [[nodiscard]] std::uint32_t partOf(PatchId patch) const { return asOne_ ? 0 : topology_.partOf(patch); }

    [[nodiscard]] bool isBorderOfSheet(const Profile& loop, std::span<const SideId> sides) const {
        const Profile lean = leanAlong(model_, sides, loop);
        const Vec3 normal = loop.normal();
        for (std::size_t k = 0; k < loop.cubics.size(); ++k) {
            const Vec3 facing =
                unitOrZero(cross(tangentAt(loop.cubics[k], 0.5), pointAt(lean.cubics[k], 0.5)));
            if (dot(facing, normal) > -0.9999)
                return false;
        }
        return true;
    }

    [[nodiscard]] std::vector<SideId> sidesOf(const Hole& hole) const {
        std::vector<SideId> sides = openSidesAlong(model_, topology_, hole.region);
        std::erase_if(sides, [&](SideId side) { return partOf(patchOfSide(side)) != partOf(hole.anchor); });
        return sides;
    }

    /// Returns whether every cap fits its rim as it is.
    bool settle() {
        bool fits = true;
        for (Hole& hole : holes_) {
            const std::vector<SideId> sides = sidesOf(hole);
            const auto countOf = [](const std::vector<Profile>& loops) {
                std::size_t count = 0;
                for (const Profile& loop : loops)
                    count += loop.cubics.size();
                return count;
            };
            if (hole.cap && countOf(hole.cap->loops()) == sides.size())
                continue;
            hole.region = regionsOf(curvesAlong(model_, topology_, sides)).at(0);
            makeCap(hole, sides);
            if (splitAtJoints(model_, topology_, sides, hole.cap->loops())) {
                topology_ = Topology(model_);
                fits = false;
            }
        }
        return fits;
    }

    void makeCap(Hole& hole, const std::vector<SideId>& sides) const {
        const Profile& rim = hole.region[0];
        const bool flat = planeOf(rim)->holds(rim);
        hole.tangent = false;
        if (hole.region.size() > 1 || kind_ == HoleCaps::Plain || (flat && kind_ != HoleCaps::Smooth)) {
            hole.cap = Cap::of(hole.region);
            return;
        }
        // Each side's own lean, since that at a corner is a compromise.
        const Lean lean = [&](const Profile& loop) {
            Profile all;
            for (const Cubic& cubic : loop.cubics)
                all.cubics.push_back(leanAlong(model_, sides, {{cubic}}).cubics[0]);
            return all;
        };
        const Profile leaning = lean(rim);
        hole.tangent = true;
        for (std::size_t k = 0; k < rim.cubics.size(); ++k) {
            const std::size_t next = (k + 1) % rim.cubics.size();
            hole.tangent =
                hole.tangent &&
                angleBetween(cross(directionAt(rim.cubics[k], 1), leaning.cubics[k][3]),
                             cross(directionAt(rim.cubics[next], 0), leaning.cubics[next][0])) < toRadians(3);
        }
        const std::vector<Profile> parts = sidesBetweenCorners(rim);
        const auto count = [&](std::size_t k) { return parts[k].cubics.size(); };
        if (parts.size() == 1 && hole.tangent && isVisibleFromCentre(rim)) {
            hole.cap = Cap({rim}, domeOver(rim, leanAlong(model_, sides, rim)));
        } else if (!flat && ((parts.size() == 4 && count(0) == count(2) && count(1) == count(3)) ||
                             (parts.size() == 3 && rim.cubics.size() == 3))) {
            hole.cap = Cap({rim}, fill(parts));
        } else {
            try {
                hole.cap = Cap::trimmed(hole.region, hole.tangent ? lean : Lean());
            } catch (const Error&) {
                hole.tangent = false;
                hole.cap = Cap::of(hole.region);
            }
        }
    }

    Model& model_;
    Topology topology_;
    HoleCaps kind_;
    bool asOne_;
    std::vector<Hole> holes_;
};

} // namespace

ClosedHoles closeHoles(Model& model, std::span<const SideId> sides, HoleCaps kind) {
    return HoleCloser(model, sides, kind).run();
}

ClosedHoles closeAsOne(Model& model) {
    return HoleCloser(model, openSides(Topology(model)), HoleCaps::Plain, true).run();
}

} // namespace loftsman
