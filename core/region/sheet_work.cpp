#include "core/region/sheet_work.hpp"

#include <bit>

namespace loftsman {

std::uint64_t fingerprint(const Cubic& curve, std::uint64_t seed) {
    for (const Vec3& point : curve) {
        for (int axis = 0; axis < 3; ++axis) {
            seed = (seed ^ std::bit_cast<std::uint64_t>(point[axis])) * 0x9E3779B97F4A7C15U + 1;
            seed ^= seed >> 29U;
        }
    }
    return seed;
}

SheetWork::SheetWork(const Region& region, const Sheet& of, const std::vector<EdgeChain>& chains,
                     const Accuracy& wanted)
    : SheetWork(region, of, chains, wanted, {}) {
    wake(region);
}

SheetWork::SheetWork(const Region& region, const Sheet& of, const std::vector<EdgeChain>& chains,
                     const Accuracy& wanted, Asleep /*unused*/)
    : sheet(of), reversed(region.faces[of.face].reversed != of.turned), accuracy(wanted), chains_(chains) {}

void SheetWork::wake(const Region& region) {
    chart = Chart(region, sheet);
    exact = exact && !chart.plane();
    asleep_ = false;
}

CellSide SheetWork::sideFor(const Trim& trim, const EdgePiece& piece) {
    if (asleep_)
        return {trim.reversed ? loftsman::reversed(piece.curve) : piece.curve};
    const auto [found, fresh] = borderSides_.try_emplace({&trim, piece.from(), piece.to()});
    if (!fresh)
        return found->second;
    const double precision = std::min(1e-10 * polygonLength(piece.curve), 1e-3 * accuracy.distance);
    std::array<Vec2, 4> feet{};
    double gap = 0;
    for (unsigned k = 0; k < 7; ++k) {
        const double t = (piece.parameters[k / 2] + piece.parameters[(k + 1) / 2]) / 2;
        const Vec3 point = chains_[trim.edge].at(t).point;
        const Vec2 guess = chart.guessFor(point, trim, t);
        // At a pole any u would do as well, and the trim's own is the right one.
        const Foot foot =
            chart.at(guess).normal == Vec3(0) ? chart.at(guess) : chart.nearest(point, guess, precision);
        gap = std::max(gap, distance(point, foot.on.point));
        if (k % 2 == 0)
            feet[k / 2] = (k == 0 || k == 6) && chart.poleBetween(guess, foot.uv) ? guess : foot.uv;
    }
    const CellSide side = sideAlong(chart, piece.curve, feet, gap);
    return found->second = trim.reversed ? side.backwards() : side;
}

void SheetWork::trace() {
    stretches.clear();
    loopEnds.clear();
    requests.clear();
    for (const Loop& loop : sheet.loops) {
        const auto first = static_cast<std::uint32_t>(stretches.size());
        for (const Trim& trim : loop) {
            const std::vector<EdgePiece>& pieces = chains_[trim.edge].pieces();
            for (std::uint32_t k = 0; k < pieces.size(); ++k) {
                const auto piece = static_cast<std::uint32_t>(trim.reversed ? pieces.size() - 1 - k : k);
                stretches.push_back({&trim, piece, static_cast<std::uint32_t>(stretches.size() + 1),
                                     sideFor(trim, pieces[piece]), k == 0});
            }
        }
        stretches.back().next = first;
        loopEnds.push_back(static_cast<std::uint32_t>(stretches.size()));
    }
    nodes.assign(stretches.size(), {});
    for (const Stretch& before : stretches) {
        const CellSide& after = stretches[before.next].side;
        Node& node = nodes[before.next];
        node.point = after.curve[0];
        if (asleep_)
            continue;
        node.foot = chart.at(between(before.side.places[3], after.places[0], 0.5));
        node.pole = chart.poleBetween(before.side.places[3], after.places[0]);
        node.gap = distance(node.point, node.foot.on.point);
        node.needle = angleBetween(tangentAt(after.curve, 1e-9), -tangentAt(before.side.curve, 1 - 1e-9)) <
                      toRadians(10);
    }
    cells.clear();
}

void SheetWork::clear() {
    nodes.resize(stretches.size());
    cells.clear();
}

void SheetWork::giveUpGrid() {
    clear();
    requests.clear();
    innerSides_.clear();
    generations = 0;
    mayBeGrid = false;
}

std::uint32_t SheetWork::addNode(Vec2 uv) {
    const Foot foot = chart.at(uv);
    nodes.push_back({foot.on.point, foot});
    return static_cast<std::uint32_t>(nodes.size() - 1);
}

CellSide SheetWork::sideOf(const SheetCell& cell, unsigned k) {
    if (cell.stretches[k] != none)
        return stretches[cell.stretches[k]].side;
    const Node& from = nodes[cell.corners[k]];
    const Node& to = nodes[cell.corners[(k + 1) % 4]];
    if (k % 2 == 0 && from.point == to.point && (&from == &to || from.pole))
        return collapsedSide(from, sideOf(cell, (k + 3) % 4).places[3], sideOf(cell, k + 1).places[0]);
    // Both cells at an inner side must get the same curve.
    const std::array<double, 4> forwards{from.foot.uv.x, from.foot.uv.y, to.foot.uv.x, to.foot.uv.y};
    const std::array<double, 4> backwards{forwards[2], forwards[3], forwards[0], forwards[1]};
    const bool against = backwards < forwards;
    const auto [found, fresh] = innerSides_.try_emplace(against ? backwards : forwards);
    if (fresh || found->second.curve[against ? 3 : 0] != from.point ||
        found->second.curve[against ? 0 : 3] != to.point)
        found->second =
            against ? sideBetween(chart, to, from, course()) : sideBetween(chart, from, to, course());
    return against ? found->second.backwards() : found->second;
}

std::array<CellSide, 4> SheetWork::sidesOf(const SheetCell& cell) {
    return {sideOf(cell, 0), sideOf(cell, 1), sideOf(cell, 2), sideOf(cell, 3)};
}

bool SheetWork::fit(SheetCell& cell) {
    const std::array<CellSide, 4> sides = sidesOf(cell);
    std::uint64_t key = 0;
    for (const CellSide& side : sides)
        key = fingerprint(side.curve, key);
    const auto [found, fresh] = fits_.try_emplace(key);
    if (fresh) {
        found->second = fitCell(chart, sides, accuracy);
        foldedFits += found->second.folded ? 1 : 0;
    }
    cell.fit = found->second;
    return cell.fit.passes();
}

void SheetWork::finish() {
    for (SheetCell& cell : cells) {
        if (!cell.fit.passes())
            cell.fit = fitCell(chart, sidesOf(cell), accuracy, true);
    }
}

double SheetWork::blame(const CellSide& side, double cellHeight) const {
    return std::max({side.height / accuracy.distance, side.tilt / accuracy.radians,
                     3 * side.height / (accuracy.radians * cellHeight + 8 * side.gap + 1e-300)});
}

double SheetWork::parameterAt(std::uint32_t stretch, double share) const {
    const std::array<double, 4>& ts = pieceOf(stretches[stretch]).parameters;
    const double thirds = 3 * (stretches[stretch].trim->reversed ? 1 - share : share);
    const auto k = std::min<std::size_t>(static_cast<std::size_t>(thirds), 2);
    return between(ts[k], ts[k + 1], thirds - static_cast<double>(k));
}

void SheetWork::askToHalve(std::uint32_t stretch) {
    const std::uint32_t edge = stretches[stretch].trim->edge;
    requests.push_back({edge, chains_[edge].middleOf(pieceOf(stretches[stretch]))});
}

void SheetWork::askToCut(std::uint32_t stretch, double share, bool matching) {
    const Stretch& along = stretches[stretch];
    const Vec2 start = chart.scaled(along.side.places[0]);
    const Vec2 chord = chart.scaled(along.side.places[3]) - start;
    const EdgePiece& piece = pieceOf(along);
    const double precision = 1e-10 * polygonLength(piece.curve);
    // By the secant method, kept within the piece.
    Vec2 low(along.trim->reversed ? piece.to() : piece.from(), -share);
    Vec2 high(along.trim->reversed ? piece.from() : piece.to(), 1 - share);
    double t = between(low.x, high.x, share);
    for (int round = 0; round < 24; ++round) {
        t = between(low.x, high.x, round % 3 == 2 ? 0.5 : low.y / (low.y - high.y));
        const Vec3 point = chains_[along.trim->edge].at(t).point;
        const Vec2 uv = chart.nearest(point, chart.guessFor(point, *along.trim, t), precision).uv;
        const double miss = dot(chart.scaled(uv) - start, chord) / dot(chord, chord) - share;
        if (!(std::abs(miss) > 1e-11))
            break;
        (miss < 0 ? low : high) = {t, miss};
    }
    const double margin = 1e-6 * (piece.to() - piece.from());
    if (t > piece.from() + margin && t < piece.to() - margin)
        requests.push_back({along.trim->edge, t, matching});
    else
        askToHalve(stretch);
}

bool layAsPatch(SheetWork& work, const Patch& patch) {
    if (work.loopEnds.size() != 1 || work.stretches.size() > 4)
        return false;
    const Box box = boxAround(patch);
    const double noise =
        std::min(1e-7 * box.diagonal(), 0.01 * work.accuracy.distance) + 64 * box.roundingError();
    const auto agree = [&](const Cubic& a, const Cubic& b) {
        return std::equal(a.begin(), a.end(), b.begin(),
                          [&](const Vec3& p, const Vec3& q) { return distance(p, q) <= noise; });
    };
    for (std::uint32_t first = 0; first < work.stretches.size(); ++first) {
        SheetCell cell{.fit = {patch}};
        std::uint32_t at = first;
        std::size_t used = 0;
        unsigned side = 0;
        for (; side < 4; ++side) {
            const Cubic own = runsAnticlockwise(side) ? sideRow(patch, side) : reversed(sideRow(patch, side));
            cell.corners[side] = at;
            if (boxAround(own).diagonal() <= noise)
                continue;
            if (!agree(own, work.stretches[at].side.curve))
                break;
            cell.stretches[side] = at;
            at = work.stretches[at].next;
            ++used;
        }
        if (side == 4 && used == work.stretches.size()) {
            work.cells = {cell};
            return true;
        }
    }
    return false;
}

} // namespace loftsman
