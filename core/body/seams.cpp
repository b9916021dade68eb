#include "core/body/seams.hpp"

#include "core/body/poles.hpp"

namespace loftsman {
namespace {

/// Sides whose u differs by less than this share of the period are on one line.
constexpr double lineShare = 1e-4;
/// Along each axis. A turn is seldom cut into more patches.
constexpr std::size_t mostLinesTried = 8;

/// Sets of patches, each of which knows by how many periods it must be shifted to lie beside the others.
class Unrolling {
public:
    explicit Unrolling(std::size_t count) : parents_(count, none), shifts_(count, Vec2(0)) {}

    /// Says that b lies beside a once it is shifted so. Returns by how much that is known to be untrue.
    Vec2 join(std::size_t a, std::size_t b, Vec2 shift) {
        const std::size_t first = rootOf(a);
        const std::size_t second = rootOf(b);
        const Vec2 miss = shifts_[a] + shift - shifts_[b];
        if (first == second)
            return miss;
        parents_[second] = first;
        shifts_[second] = miss;
        return Vec2(0);
    }

    Vec2 shiftOf(std::size_t member) {
        rootOf(member);
        return shifts_[member];
    }

private:
    std::size_t rootOf(std::size_t member) {
        std::vector<std::size_t> path;
        for (; parents_[member] != none; member = parents_[member])
            path.push_back(member);
        for (auto step = path.rbegin(); step != path.rend(); ++step) {
            shifts_[*step] += shifts_[parents_[*step]];
            parents_[*step] = member;
        }
        return member;
    }

    std::vector<std::size_t> parents_;
    std::vector<Vec2> shifts_;
};

struct InnerSeam {
    EdgeId edge;
    std::array<std::size_t, 2> patches;
    Vec2 turns{0};    ///< whole periods
    int axis = -1;    ///< the parameter that is constant along it, if one is
    double share = 0; ///< that parameter, in periods from the closure
    double size = 0;

    [[nodiscard]] bool isOn(Vec2 lines) const {
        return axis >= 0 && std::abs(share - lines[axis]) < 2 * lineShare;
    }
};

class Unroller {
public:
    Unroller(const Model& model, const Topology& topology, BodyFace& face, double reach)
        : model_(model), face_(face), periods_(face.surface->periods()), reach_(reach) {
        for (const PatchId id : face.patches) {
            middles_.push_back(placeOf(model.patch(id), Vec2(0.5)));
            places_.push_back(*guess_);
        }
        for (std::size_t k = 0; k < 4 * face.patches.size(); ++k) {
            const SideId side = 4 * face.patches[k / 4] + k % 4;
            const SideId other = topology.across(side);
            const auto beyond = std::ranges::lower_bound(face.patches, patchOfSide(other));
            if (other != none && other > side && beyond != face.patches.end() &&
                *beyond == patchOfSide(other))
                addSeam(side, {topology.edgeOf(side),
                               {k / 4, static_cast<std::size_t>(beyond - face.patches.begin())}});
        }
    }

    std::vector<EdgeId> run() {
        for (const double u : linesAlong(0)) {
            for (const double v : linesAlong(1)) {
                if (std::optional<std::vector<EdgeId>> closing = cutAt({u, v}))
                    return std::move(*closing);
            }
        }
        return {};
    }

private:
    /// A displaced surface, and a closed net, are written as B-splines that begin where the face does.
    [[nodiscard]] bool isPeriodic() const {
        return face_.surface->as<Analytic>() != nullptr || face_.surface->as<Displaced>() != nullptr ||
               face_.surface->as<NurbsNet>() != nullptr;
    }

    /// In periods from the closure, and 0 along an axis that has none.
    Vec2 placeOf(const Patch& patch, Vec2 uv) {
        guess_ = face_.surface->nearest(position(patch, uv), reach_, guess_).uv;
        return (*guess_ - face_.surface->closure()) *
               Vec2(periods_.x > 0 ? 1 / periods_.x : 0, periods_.y > 0 ? 1 / periods_.y : 0);
    }

    void addSeam(SideId side, InnerSeam seam) {
        const auto shortest = [](Vec2 way) { return way - glm::round(way); };
        const Patch patch = model_.patch(patchOfSide(side));
        const Vec2 middle = placeOf(patch, sideParameter(side % 4, 0.5));
        const Vec2 from = middles_[seam.patches[0]];
        const Vec2 to = middles_[seam.patches[1]];
        seam.turns = glm::round(from + shortest(middle - from) + shortest(to - middle) - to);
        seam.size = polygonLength(sideRow(patch, side % 4));
        const Vec2 drift = glm::abs(shortest(placeOf(patch, sideParameter(side % 4, 0.15)) - middle)) +
                           glm::abs(shortest(placeOf(patch, sideParameter(side % 4, 0.85)) - middle));
        for (int axis = 0; axis < 2; ++axis) {
            if (periods_[axis] > 0 && drift[axis] < lineShare && (seam.axis < 0 || drift.y < drift.x)) {
                seam.axis = axis;
                seam.share = middle[axis] - std::floor(middle[axis] + lineShare);
            }
        }
        seams_.push_back(seam);
    }

    /// The closure first, unless a hole is in its way and the surface can as well begin elsewhere.
    [[nodiscard]] std::vector<double> linesAlong(int axis) const {
        std::vector<Vec2> lines{{0, 0}}; // where, and how long
        for (const InnerSeam& seam : seams_) {
            if (seam.axis != axis)
                continue;
            const auto line = std::ranges::find_if(lines, [&](Vec2 each) { return seam.isOn(Vec2(each.x)); });
            (line != lines.end() ? *line : lines.emplace_back(seam.share, 0)).y += seam.size;
        }
        lines[0].y = isPeriodic() ? 1.01 * lines[0].y : infinity;
        std::ranges::stable_sort(lines, std::greater(), [](Vec2 line) { return line.y; });
        std::vector<double> shares;
        for (std::size_t k = 0; k < std::min(lines.size(), mostLinesTried); ++k)
            shares.push_back(lines[k].x);
        return shares;
    }

    /// The seams on the two lines are joined last, and so are the ones that do not fit.
    std::optional<std::vector<EdgeId>> cutAt(Vec2 lines) {
        Unrolling unrolling(middles_.size());
        std::vector<EdgeId> closing;
        for (const bool last : {false, true}) {
            for (const InnerSeam& seam : seams_) {
                const Vec2 miss = seam.isOn(lines) == last
                                      ? unrolling.join(seam.patches[0], seam.patches[1], seam.turns)
                                      : Vec2(0);
                if (miss == Vec2(0))
                    continue;
                if (!last || miss[1 - seam.axis] != 0)
                    return std::nullopt;
                closing.push_back(seam.edge);
            }
        }
        setPlaces(unrolling, lines.x);
        return closing;
    }

    void setPlaces(Unrolling& unrolling, double line) {
        // Readers expect a surface of revolution to begin at its seam.
        if (const Analytic* form = face_.surface->as<Analytic>(); form != nullptr && line != 0) {
            Analytic turned = *form;
            turned.axes.x = std::cos(2 * pi * line) * form->axes.x + std::sin(2 * pi * line) * form->axes.y();
            face_.surface = trueSurface(turned);
            for (Vec2& middle : middles_)
                middle.x -= line;
        }
        Domain used = Domain::empty();
        for (std::size_t k = 0; k < middles_.size(); ++k)
            used.add(middles_[k] += unrolling.shiftOf(k));
        // A surface that is only closed has no parameters beyond its closure.
        if (!isPeriodic() && glm::floor(used.min) != glm::floor(used.max))
            return;
        for (std::size_t k = 0; k < middles_.size(); ++k) {
            const Vec2 turned = face_.surface->closure() + (middles_[k] - glm::floor(used.min)) * periods_;
            face_.places.emplace_back(periods_.x > 0 ? turned.x : places_[k].x,
                                      periods_.y > 0 ? turned.y : places_[k].y);
        }
    }

    const Model& model_;
    BodyFace& face_;
    Vec2 periods_;
    double reach_;
    std::optional<Vec2> guess_;
    std::vector<Vec2> places_;  ///< of the middles of the patches
    std::vector<Vec2> middles_; ///< the same in periods
    std::vector<InnerSeam> seams_;
};

} // namespace

std::vector<EdgeId> unroll(const Model& model, const Topology& topology, BodyFace& face, double reach) {
    if (face.surface->kind() == SurfaceKind::Sphere && movePoles(model, topology, face))
        return {};
    return face.surface->periods() == Vec2(0) ? std::vector<EdgeId>()
                                              : Unroller(model, topology, face, reach).run();
}

} // namespace loftsman
