#include "core/blend/trimming.hpp"

#include "core/base/disjoint_sets.hpp"

#include <map>
#include <set>
#include <utility>

namespace loftsman {
namespace {

class BlendTrimmer {
public:
    explicit BlendTrimmer(const BlendWeb& web) : web_(web), result_(web.brep) {
        result_.edges.clear();
        gaps_.resize(result_.vertices.size());
        for (std::size_t id = 0; id < web.brep.edges.size(); ++id) {
            for (const std::uint32_t vertex : web.brep.edges[id].vertices)
                gaps_[vertex] = std::max(gaps_[vertex], web.wires[id].gap);
        }
        for (const std::vector<std::uint32_t>& wires : web.wiresOf) {
            for (const std::uint32_t id : wires) {
                if (web.wires[id].kind == BlendWire::Edge)
                    nearBlends_.insert(web.wires[id].vertices.begin(), web.wires[id].vertices.end());
            }
        }
    }

    Brep run(std::span<const BorderEdge> borders) {
        for (const BorderEdge& border : borders)
            addBorder(border);
        for (std::uint32_t id = 0; id < web_.wires.size(); ++id) {
            if (web_.wires[id].kind == BlendWire::Loose)
                addLoosePieces(id);
            else if (web_.wires[id].kind != BlendWire::Track && !web_.wires[id].dropped)
                addPieces(id);
        }
        for (std::uint32_t id = 0; id < pieces_.size(); ++id) {
            for (const std::uint32_t vertex : pieces_[id].edge.vertices)
                piecesAt_[vertex].push_back(id);
        }
        // Blends that have used up all their faces have no border.
        for (std::uint32_t id = 0; id < pieces_.size(); ++id) {
            if (pieces_[id].wire == none ||
                (borders.empty() && web_.wires[pieces_[id].wire].kind == BlendWire::Joint))
                keep(id);
        }
        closeFaces();
        keepUntouchedLoops();
        markFaces();
        for (WirePiece& piece : pieces_) {
            if (piece.kept)
                result_.edges.push_back(std::move(piece.edge));
        }
        return std::move(result_);
    }

private:
    /// By face and vertex: how many more edges come to it than leave it.
    using Surplus = std::map<std::pair<std::uint32_t, std::uint32_t>, int>;
    struct WirePiece {
        BrepEdge edge;
        std::uint32_t wire = none; ///< `none` for a border
        bool kept = false;
    };

    /// A vertex of the part serves if it is there.
    std::uint32_t vertexAt(const Vec3& point, double gap) {
        std::pair<double, std::uint32_t> best(infinity, none);
        const auto offer = [&](std::uint32_t vertex) {
            const double away = distance(result_.vertices[vertex].point, point);
            if (away <= 2 * result_.reach() + std::max(gap, gaps_[vertex]))
                best = std::min(best, {away, vertex});
        };
        std::ranges::for_each(corners_, offer);
        if (best.second == none)
            std::ranges::for_each(nearBlends_, offer);
        const std::uint32_t vertex = best.second != none ? best.second : result_.addVertex(point);
        gaps_.resize(result_.vertices.size());
        gaps_[vertex] = std::max(gaps_[vertex], gap);
        corners_.insert(vertex);
        return vertex;
    }

    void addBorder(const BorderEdge& border) {
        BrepEdge edge{border.path, {}, border.faces};
        for (std::size_t end = 0; end < 2; ++end) {
            const std::uint32_t vertex = vertexAt(border.ends[end].point, border.ends[end].gap);
            edge.vertices[end] = vertex;
            for (const std::uint32_t wire : border.ends[end].wires)
                meant_.emplace(wire, vertex);
            for (const std::uint32_t face : border.faces)
                cornersOf_[face].insert(vertex);
        }
        // Both blends have traced the curve in which they cross.
        const Vec3 middle = border.path.atShare(0.5).point;
        const bool twin =
            web_.isStrip(border.faces[1]) && std::ranges::any_of(pieces_, [&](const WirePiece& other) {
                return other.edge.faces == FacePair{edge.faces[1], edge.faces[0]} &&
                       other.edge.path.nearest(middle).distance <=
                           border.path.length() / 20 + result_.reach();
            });
        if (!twin)
            pieces_.push_back({std::move(edge)});
    }

    [[nodiscard]] bool isNothing(const BrepEdge& edge) const {
        return edge.vertices[0] == edge.vertices[1] &&
               edge.path.length() <= 4 * (2 * result_.reach() + gaps_[edge.vertices[0]]);
    }

    /// Cuts a wire at the corners that are on it. One that is on its extension moves its end there.
    void addPieces(std::uint32_t id) {
        const BlendWire& wire = web_.wires[id];
        const bool isEdge = wire.kind == BlendWire::Edge;
        const BrepEdge whole =
            isEdge ? web_.brep.edges[id]
            : wire.kind == BlendWire::Latent
                ? BrepEdge{wire.path, wire.vertices, wire.faces}
                : BrepEdge{
                      wire.path,
                      {vertexAt(wire.path.atShare(0).point, wire.gap), vertexAt(wire.path.atShare(1).point, wire.gap)},
                      wire.faces,
                      {},
                      nullptr,
                      wire.gap > 0 ? toDegrees(2 * leastSharpAngle) : 0};
        std::vector<std::pair<double, std::uint32_t>> cuts;
        std::array<bool, 2> extended{};
        std::set<std::uint32_t> near;
        for (const std::uint32_t face : wire.faces)
            near.insert(cornersOf_[face].begin(), cornersOf_[face].end());
        for (const std::uint32_t vertex : near) {
            const Vec3& point = result_.vertices[vertex].point;
            const double reach = 2 * result_.reach() + gaps_[vertex] + wire.gap;
            if (std::ranges::count(whole.vertices, vertex) > 0 || wire.path.box().distanceTo(point) > reach)
                continue;
            const CurveFoot foot = wire.path.nearest(point);
            const bool beyond = foot.t <= wire.own.x || foot.t >= wire.own.y;
            if (foot.distance > reach || (beyond && !meant_.contains({id, vertex})))
                continue;
            cuts.emplace_back(foot.t, vertex);
            extended[foot.t <= wire.own.x ? 0 : 1] |= beyond;
        }
        if (cuts.empty()) {
            if (isEdge || (wire.kind == BlendWire::Joint && !isNothing(whole)))
                pieces_.push_back({whole, id});
            return;
        }
        for (std::size_t end = 0; end < 2; ++end) {
            if (!extended[end])
                cuts.emplace_back(wire.own[static_cast<int>(end)], whole.vertices[end]);
        }
        std::ranges::sort(cuts);
        for (std::size_t k = 1; k < cuts.size(); ++k) {
            const bool within = cuts[k - 1].first >= wire.own.x && cuts[k].first <= wire.own.y;
            pieces_.push_back({{EdgePath(wire.path.path(), cuts[k - 1].first, cuts[k].first),
                                {cuts[k - 1].second, cuts[k].second},
                                wire.faces,
                                {},
                                within ? whole.given : nullptr,
                                whole.smoothDegrees},
                               id});
        }
    }

    /// Between any two vertices that it passes, unless that is under a blend.
    void addLoosePieces(std::uint32_t id) {
        const BlendWire& wire = web_.wires[id];
        std::set<std::uint32_t> near;
        for (const std::uint32_t face : wire.faces) {
            near.insert(cornersOf_[face].begin(), cornersOf_[face].end());
            for (const std::uint32_t edge : web_.edgesOf[face])
                near.insert(web_.brep.edges[edge].vertices.begin(), web_.brep.edges[edge].vertices.end());
        }
        std::vector<std::pair<double, std::uint32_t>> cuts;
        for (const std::uint32_t vertex : near) {
            if (const CurveFoot foot = wire.path.nearest(result_.vertices[vertex].point);
                foot.distance <= 2 * result_.reach() + gaps_[vertex])
                cuts.emplace_back(foot.t, vertex);
        }
        std::ranges::sort(cuts);
        for (std::size_t k = 1; k < cuts.size(); ++k) {
            const EdgePath path(wire.path.path(), cuts[k - 1].first, cuts[k].first);
            if (path.length() > result_.reach() &&
                web_.buryingFace(path.atShare(0.5).point, 1, {none, none}) == none)
                pieces_.push_back({{path, {cuts[k - 1].second, cuts[k].second}, wire.faces}, id});
        }
    }

    static void addTo(Surplus& surplus, const BrepEdge& edge) {
        for (unsigned k = 0; k < 4; ++k) {
            if (edge.faces[k / 2] != none)
                surplus[{edge.faces[k / 2], edge.vertices[k % 2]}] += k / 2 != k % 2 ? 1 : -1;
        }
    }

    void keep(std::uint32_t id) {
        pieces_[id].kept = true;
        const BrepEdge& edge = pieces_[id].edge;
        addTo(surplus_, edge);
        for (unsigned k = 0; k < 4; ++k)
            waiting_.emplace_back(edge.faces[k / 2], edge.vertices[k % 2]);
    }

    /// Wherever a face's border comes to a vertex, it must leave it too.
    void closeFaces() {
        for (std::size_t next = 0; next < waiting_.size(); ++next) {
            const auto [face, vertex] = waiting_[next];
            const int surplus = surplus_[{face, vertex}];
            if (surplus == 0)
                continue;
            const auto found =
                std::ranges::find_if(piecesAt_[vertex], [&, own = waiting_[next]](std::uint32_t id) {
                    const BrepEdge& edge = pieces_[id].edge;
                    return !pieces_[id].kept && edge.vertices[0] != edge.vertices[1] &&
                           edge.faces[(edge.vertices[0] == own.second) == (surplus > 0) ? 0 : 1] == own.first;
                });
            if (found == piecesAt_[vertex].end())
                throw Misfit("a face beside it would not close", result_.vertices[vertex].point);
            keep(*found);
            waiting_.emplace_back(face, vertex);
        }
        waiting_.clear();
    }

    /// Edges that hang together, and that nothing has reached, stay if they close their faces by themselves,
    /// one of those faces stays, and they are not buried.
    void keepUntouchedLoops() {
        const Brep& old = web_.brep;
        DisjointSets joined(result_.vertices.size());
        DisjointSets shells(result_.faces.size());
        std::vector<bool> alive(result_.faces.size());
        const auto enliven = [&](const BrepEdge& edge) {
            for (const std::uint32_t face : edge.faces) {
                if (face != none)
                    alive[face] = true;
            }
        };
        for (const BrepEdge& edge : old.edges)
            shells.unite(std::ranges::min(edge.faces), edge.faces[0] != none && edge.faces[1] != none
                                                           ? std::ranges::max(edge.faces)
                                                           : std::ranges::min(edge.faces));
        std::vector<bool> worked(result_.faces.size());
        for (const BlendChain& chain : web_.chains)
            worked[shells.find(chain.facesOf(0)[0])] = true;
        std::vector<std::uint32_t> left;
        for (std::uint32_t id = 0; id < pieces_.size(); ++id) {
            const BrepEdge& edge = pieces_[id].edge;
            if (pieces_[id].kept) {
                enliven(edge);
            } else if (pieces_[id].wire < old.edges.size()) {
                joined.unite(edge.vertices[0], edge.vertices[1]);
                left.push_back(id);
            }
        }
        Surplus surplus;
        for (const std::uint32_t id : left)
            addTo(surplus, pieces_[id].edge);
        std::vector<bool> lost(result_.vertices.size());
        for (const auto& [place, count] : surplus)
            lost[joined.find(place.second)] = lost[joined.find(place.second)] || count != 0;
        const auto stays = [&](std::uint32_t face) {
            return face != none && (alive[face] || !worked[shells.find(face)]);
        };
        for (bool more = true; std::exchange(more, false);) {
            for (const std::uint32_t id : left) {
                const BrepEdge& edge = pieces_[id].edge;
                if (pieces_[id].kept || lost[joined.find(edge.vertices[0])] ||
                    std::ranges::none_of(edge.faces, stays) ||
                    web_.buryingFace(edge.path.atShare(0.5).point, 0, {none, none}) != none)
                    continue;
                keep(id);
                enliven(edge);
                more = true;
            }
        }
        closeFaces();
    }

    void markFaces() {
        std::vector<std::size_t> whole(result_.faces.size());
        std::vector<std::size_t> all(result_.faces.size());
        for (WirePiece& piece : pieces_) {
            piece.kept = piece.kept && (piece.wire != none || !isNothing(piece.edge));
            for (const std::uint32_t face : piece.edge.faces) {
                if (face == none || !piece.kept)
                    continue;
                ++all[face];
                whole[face] += piece.edge.sides.empty() ? 0 : 1;
            }
        }
        for (std::uint32_t id = 0; id < result_.faces.size(); ++id) {
            BrepFace& face = result_.faces[id];
            face.changed = web_.isStrip(id) || whole[id] != all[id] || whole[id] != web_.edgesOf[id].size();
            face.gone = face.changed && all[id] == 0;
        }
        for (const BlendChain& chain : web_.chains) {
            if (std::ranges::none_of(web_.strips, [&](const BlendStrip& strip) {
                    return &web_.chains[strip.chain] == &chain && all[web_.faceOf(strip)] > 0;
                }))
                throw Misfit("there is no room for it", chain.at(0, 0.5).point);
        }
    }

    const BlendWeb& web_;
    Brep result_;
    std::vector<double> gaps_; ///< of the vertices
    std::set<std::uint32_t> corners_;
    std::set<std::uint32_t> nearBlends_;                         ///< vertices of the part
    std::map<std::uint32_t, std::set<std::uint32_t>> cornersOf_; ///< by face
    std::set<std::pair<std::uint32_t, std::uint32_t>> meant_;    ///< a wire, and a vertex that it must reach
    std::vector<WirePiece> pieces_;
    std::map<std::uint32_t, std::vector<std::uint32_t>> piecesAt_;
    Surplus surplus_; ///< of the pieces that are kept
    std::vector<std::pair<std::uint32_t, std::uint32_t>> waiting_;
};

} // namespace

Brep trimmedAt(const BlendWeb& web, std::span<const BorderEdge> borders) {
    return BlendTrimmer(web).run(borders);
}

} // namespace loftsman
