#include "core/surfacing/border.hpp"

#include "core/body/true_face.hpp"
#include "core/surface/join.hpp"

namespace loftsman {
namespace {

Profile edgeOfPieces(const std::vector<Border::Piece>& pieces, bool closed) {
    Profile edge{{}, closed};
    for (const Border::Piece& each : pieces)
        edge.cubics.push_back(sideRow(each.patch, 0));
    return edge;
}

} // namespace

Border::Piece pieceBehind(const Model& model, SideId side, bool reversed) {
    const PatchId id = patchOfSide(side);
    Border::Piece behind{{}, nullptr, reachOf(model, id), model.faces[id].smoothDegrees};
    for (unsigned k = 0; k < 16; ++k)
        behind.patch[k] = sideCurve(model, side, k / 4)[reversed ? 3 - k % 4 : k % 4];
    if (behind.smoothDegrees > 0 && surfaceUnder(model, id) != nullptr)
        behind.surface = model.supportOf(id)->surface;
    return behind;
}

SeamReport seamBetween(const Patch& first, const Patch& second, const SeamTolerances& tolerances) {
    const Model pair = joinPatches(std::array{first, second});
    const Topology topology(pair);
    for (SideId side = 0; side < 4; ++side) {
        if (topology.across(side) != none && patchOfSide(topology.across(side)) == 1)
            return measureSeam(pair, topology, topology.edgeOf(side), tolerances);
    }
    return {};
}

Border::Border(std::vector<Piece> pieces, bool closed)
    : pieces_(std::move(pieces)), ruler_(edgeOfPieces(pieces_, closed)) {}

Border Border::along(const Model& model, std::span<const SideId> sides, const Profile& profile) {
    std::vector<Piece> pieces;
    for (const Cubic& cubic : profile.cubics) {
        const SideId side = std::ranges::min(sides, {}, [&](SideId each) {
            return distance(loftsman::pointAt(sideCurve(model, each), 0.5), loftsman::pointAt(cubic, 0.5));
        });
        const Cubic own = sideCurve(model, side);
        pieces.push_back(pieceBehind(model, side,
                                     distance(own[3], cubic[0]) + distance(own[2], cubic[1]) <
                                         distance(own[0], cubic[0]) + distance(own[1], cubic[1])));
    }
    return {std::move(pieces), profile.closed};
}

Border Border::reversed() const {
    std::vector<Piece> pieces(pieces_.rbegin(), pieces_.rend());
    for (Piece& each : pieces)
        each.patch = flipped(each.patch);
    return {std::move(pieces), isClosed()};
}

std::vector<double> Border::joints() const {
    std::vector<double> shares(pieces_.size());
    for (std::size_t k = 0; k < shares.size(); ++k)
        shares[k] = ruler_.lengthAt(static_cast<double>(k)) / ruler_.total();
    return shares;
}

Continuity Border::continuityAt(double share) const {
    const std::size_t before = placeAt(share, share - 2 * jointNoise).piece;
    const std::size_t after = placeAt(share, share + 2 * jointNoise).piece;
    if (before == after)
        return Continuity::Curvature;
    const Piece& a = pieces_[before];
    const Piece& b = pieces_[after];
    if (a.surface && a.surface == b.surface && ruler_.profile().turnAt(after) <= toRadians(a.smoothDegrees))
        return Continuity::Curvature;
    return ruler_.profile().hasCornerAt(after) ? Continuity::Position
           : sideRow(a.patch, 1) == sideRow(b.patch, 3)
               ? seamBetween(
                     a.patch, b.patch,
                     {std::max<double>(SeamTolerances().degrees, std::min(a.smoothDegrees, b.smoothDegrees))})
                     .geometric
               : Continuity::Tangent;
}

Border::Place Border::placeAt(double share, double inside) const {
    const auto count = static_cast<double>(pieces_.size());
    double whole = std::floor(ruler_.parameterAt(inside * ruler_.total()));
    whole = isClosed() ? whole : std::clamp(whole, 0.0, count - 1);
    double u = std::clamp(ruler_.parameterAt(share * ruler_.total()) - whole, 0.0, 1.0);
    if (std::abs(ruler_.lengthAt(whole + std::round(u)) / ruler_.total() - share) <= jointNoise)
        u = std::round(u);
    return {static_cast<std::size_t>(whole - count * std::floor(whole / count)), u};
}

Vec3 Border::pointAt(double share) const {
    return ruler_.pointAt(ruler_.parameterAt(share * ruler_.total()));
}

Border::Piece Border::pieceBetween(double from, double to) const {
    const Place start = placeAt(from, (from + to) / 2);
    Piece part = pieces_[start.piece];
    part.patch = subPatch(part.patch, {start.u, 0}, {placeAt(to, (from + to) / 2).u, 1});
    return part;
}

} // namespace loftsman
