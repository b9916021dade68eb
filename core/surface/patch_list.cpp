#include "core/surface/patch_list.hpp"

#include "core/base/disjoint_sets.hpp"
#include "core/base/limits.hpp"
#include "core/surface/join.hpp"
#include "core/surface/room.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

/// The surface points at thirds. Two edges that are the same curve agree in these whatever their degrees.
template <class Surface>
Patch sampled(const Surface& surface) {
    Patch samples;
    for (unsigned j = 0; j < 4; ++j) {
        for (unsigned i = 0; i < 4; ++i)
            samples[4 * j + i] = position(surface, Vec2(i, j) / 3.0);
    }
    return samples;
}

} // namespace

/// Finds into how many equal cells to cut each direction of each patch. Directions that share an edge share a
/// count.
class PatchList::Cutter {
public:
    Cutter(const PatchList& list, double joinDistance)
        : list_(list), alike_(2 * list.size()), counts_(2 * list.size(), 1) {
        std::vector<Cubic> curves;
        std::vector<std::uint32_t> directions;
        for (std::uint32_t id = 0; id < list.size(); ++id) {
            const Patch samples = list.inexact_.contains(id) ? list.patches_[id] : sampled(list.patches_[id]);
            for (unsigned side = 0; side < 4; ++side) {
                if (polygonLength(sideRow(samples, side)) <= joinDistance)
                    continue;
                curves.push_back(sideRow(samples, side));
                directions.push_back(2 * id + sideAxis(side));
            }
        }
        for (const CurveMatch& match : matchCurves(curves, joinDistance, 1e-2))
            alike_.unite(directions[match.first], directions[match.second]);
    }

    /// Returns the error reached.
    double refine(double tolerance, Stage stage) {
        for (;;) {
            double worst = 0;
            std::size_t total = 0;
            for (std::size_t id = 0; id < list_.size(); ++id)
                total += count(id, 0) * count(id, 1);
            requireRoom(total);
            for (const auto& entry : list_.inexact_) {
                stage.report(0);
                BicubicFit most;
                forEachCell(entry.first, [&](const BicubicFit& fit) {
                    if (fit.error > most.error)
                        most = fit;
                });
                worst = std::max(worst, most.error);
                if (most.error > tolerance)
                    cutFiner(entry.first, most, tolerance);
            }
            if (worst <= tolerance)
                return worst;
        }
    }

    template <class Visit>
    void forEachCell(std::size_t id, const Visit& visit) {
        const auto inexact = list_.inexact_.find(id);
        const Vec2 cells(count(id, 0), count(id, 1));
        for (std::size_t j = 0; j < count(id, 1); ++j) {
            for (std::size_t i = 0; i < count(id, 0); ++i) {
                const Vec2 from = Vec2(i, j) / cells;
                const Vec2 to = Vec2(i + 1, j + 1) / cells;
                if (inexact == list_.inexact_.end()) {
                    visit(BicubicFit{subPatch(list_.patches_[id], from, to)});
                    continue;
                }
                const RationalPatch strip =
                    inexact->second.mapLines(0, [&](const auto& line) { return piece(line, from.x, to.x); });
                visit(hermiteFit(
                    strip.mapLines(1, [&](const auto& line) { return piece(line, from.y, to.y); })));
            }
        }
    }

private:
    std::size_t& count(std::size_t id, unsigned axis) {
        return counts_[alike_.find(static_cast<std::uint32_t>(2 * id + axis))];
    }

    void cutFiner(std::size_t id, const BicubicFit& worst, double tolerance) {
        const double larger = std::max(worst.edgeError.x, worst.edgeError.y);
        for (unsigned axis = 0; axis < 2; ++axis) {
            if (larger > worst.error / 4 && worst.edgeError[static_cast<int>(axis)] < larger / 2)
                continue;
            // The error falls with the fourth power of the cell's size.
            const double factor = std::min(2.0, std::pow(worst.error / tolerance, 0.25));
            std::size_t& cells = count(id, axis);
            if (cells == limits::cellsPerSide) {
                throw Error(fmt::format(
                    "patch {} cannot be converted within {:g} by {} cells a side: allow a larger tolerance",
                    id, tolerance, cells));
            }
            cells = std::clamp(static_cast<std::size_t>(factor * static_cast<double>(cells)), cells + 1,
                               limits::cellsPerSide);
        }
    }

    const PatchList& list_;
    DisjointSets alike_;
    std::vector<std::size_t> counts_;
};

void PatchList::setName(std::string_view name) {
    name_ =
        name.empty() ? none : names_.emplace(name, static_cast<std::uint32_t>(names_.size())).first->second;
    if (words_.size() < names_.size())
        words_.emplace_back(name);
}

PatchList::Entry PatchList::entry(std::size_t id) const {
    const auto inexact = inexact_.find(id);
    return {nameOf_[id] == none ? std::string_view() : words_[nameOf_[id]],
            inexact == inexact_.end() ? nullptr : &inexact->second, reversedOf_[id], continues_[id]};
}

void PatchList::add(const Patch& patch) {
    requireRoom(size() + 1);
    for (const Vec3& point : patch)
        requireUsable(point);
    patches_.push_back(patch);
    nameOf_.push_back(name_);
    reversedOf_.push_back(reversed_);
    continues_.push_back(false);
}

void PatchList::add(RationalPatch patch) {
    if (isBicubic(patch)) {
        add(exactBicubic(patch));
        return;
    }
    inexactPoints_ += patch.points.size();
    if (inexactPoints_ > limits::points)
        throw Error(fmt::format("this makes more than the limit of {} control points", limits::points));
    if (patch.points.front().w < 0) {
        for (Vec4& point : patch.points)
            point = -point;
    }
    add(sampled(patch));
    inexact_.emplace(size() - 1, std::move(patch));
}

void PatchList::add(const RationalPatch& net, const KnotVector& u, const KnotVector& v, Vec2 from, Vec2 to) {
    const auto breaksWithin = [](const KnotVector& knots, double low, double high) {
        // A range is often written with fewer digits than its knots.
        const double slack = 1e-5 * (knots.end() - knots.start());
        for (const double knot : knots.knots()) {
            if (std::abs(low - knot) < slack && low > knots.start())
                low = knot;
            if (std::abs(high - knot) < slack && high < knots.end())
                high = knot;
        }
        if (!(low < high && low > knots.start() - slack && high < knots.end() + slack && low < knots.end() &&
              high > knots.start())) {
            throw Error(fmt::format("the range {} to {} is not within that of the knots, {} to {}", low, high,
                                    knots.start(), knots.end()));
        }
        return knots.breaks(std::max(low, knots.start()), std::min(high, knots.end()));
    };
    const std::vector<double> us = breaksWithin(u, from.x, to.x);
    const std::vector<double> vs = breaksWithin(v, from.y, to.y);
    requireRoom(size() + (us.size() - 1) * (vs.size() - 1));
    std::array<std::vector<std::vector<Vec4>>, 2> lines;
    for (std::size_t i = 0; i < net.columns; ++i)
        lines[1].push_back(net.line(1, i));
    for (std::size_t j = 0; j + 1 < vs.size(); ++j) {
        lines[0].assign(v.degree() + 1, std::vector<Vec4>(net.columns));
        for (std::size_t i = 0; i < net.columns; ++i) {
            const std::vector<Vec4> column = v.bezierPiece(lines[1][i], vs[j], vs[j + 1]);
            for (std::size_t k = 0; k < column.size(); ++k)
                lines[0][k][i] = column[k];
        }
        for (std::size_t i = 0; i + 1 < us.size(); ++i) {
            RationalPatch patch{u.degree() + 1, v.degree() + 1, {}};
            for (const std::vector<Vec4>& line : lines[0]) {
                for (const Vec4& point : u.bezierPiece(line, us[i], us[i + 1]))
                    patch.points.push_back(point);
            }
            add(std::move(patch));
            continues_.back() = i + j > 0;
        }
    }
}

Conversion PatchList::finish(double tolerance, Stage stage) const {
    if (!(tolerance >= 0))
        throw Error("the conversion tolerance must be above 0");
    Box box;
    for (const Patch& patch : patches_)
        box.add(boxAround(patch));
    Conversion result{{}, inexact_.size(), 0};
    std::vector<std::uint32_t> origins(size());
    std::iota(origins.begin(), origins.end(), 0U);
    if (inexact_.empty()) {
        result.model = joinPatches(patches_, joinTolerance(box));
    } else {
        if (tolerance == 0)
            tolerance = relativeConversionTolerance * box.diagonal() + 16 * box.roundingError();
        Cutter cutter(*this, joinTolerance(box));
        result.error = cutter.refine(tolerance, stage);
        std::vector<Patch> cells;
        origins.clear();
        for (std::size_t id = 0; id < size(); ++id) {
            cutter.forEachCell(id, [&](const BicubicFit& fit) {
                for (const Vec3& point : fit.patch)
                    requireUsable(point);
                cells.push_back(fit.patch);
                origins.push_back(static_cast<std::uint32_t>(id));
            });
        }
        // Control points differ by a few times as much as the curves that they stand for.
        result.model = joinPatches(cells, 4 * joinTolerance(box));
    }
    result.model.names = words_;
    for (std::size_t id = 0; id < origins.size(); ++id) {
        Face& face = result.model.faces[id];
        face.name = nameOf_[origins[id]];
        if (reversedOf_[origins[id]])
            face.points = flipped(face.points);
    }
    result.origins = std::move(origins);
    stage.report(1);
    return result;
}

} // namespace loftsman
