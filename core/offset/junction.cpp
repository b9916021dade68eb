#include "core/offset/junction.hpp"

#include <map>
#include <numeric>

namespace loftsman {
namespace {

/// In reaches: faces that pass a point so nearly pass through it. Files are no more exact.
constexpr double vertexReaches = 4;
/// Of more faces, too many trees would have to be tried.
constexpr std::size_t mostSpokes = 40;
/// A face's border may turn by half a round at a junction, and by a little more where it is curved.
constexpr double mostCornerTurn = pi + 0.4;

class JunctionSolver {
public:
    JunctionSolver(const Brep& brep, std::span<const Spoke> spokes) : brep_(brep), spokes_(spokes) {}

    std::optional<Junction> run() {
        std::vector<std::size_t> all(spokes_.size());
        std::iota(all.begin(), all.end(), 0U);
        if (const std::optional<Vec3> point = meetingOf(all))
            return Junction{{*point}, std::vector<std::size_t>(spokes_.size(), 0)};
        if (spokes_.size() < 4 || spokes_.size() > mostSpokes)
            return std::nullopt;
        std::vector<Triple> triples;
        search(all, triples);
        return best_;
    }

private:
    /// Three faces, by the spokes that have them on their left, in rising order. They meet in a vertex.
    using Triple = std::array<std::size_t, 3>;

    [[nodiscard]] std::size_t after(std::size_t k) const { return (k + 1) % spokes_.size(); }

    /// The point on all the faces that is nearest to the ends of the spokes between them.
    [[nodiscard]] std::optional<Vec3> meetingOf(std::span<const std::size_t> faces) const {
        constexpr int mostRounds = 40;
        constexpr double damping = 1e-9;
        Vec4 sum(0);
        std::vector<const EdgePath*> rails(faces.size());
        for (std::size_t k = 0; k < faces.size(); ++k) {
            const bool own = after(faces[(k + faces.size() - 1) % faces.size()]) == faces[k];
            sum += (own ? 1 : 1e-3) * Vec4(spokes_[faces[k]].end, 1);
            rails[k] = own ? spokes_[faces[k]].rail : nullptr;
        }
        Vec3 point = Vec3(sum) / sum.w;
        std::vector<std::optional<Vec2>> guesses(faces.size());
        for (int round = 0;; ++round) {
            glm::dmat3 matrix(damping);
            Vec3 right(0);
            double worst = 0;
            const auto add = [&](const Vec3& normal, const Vec3& on, double weight) {
                matrix += weight * glm::outerProduct(normal, normal);
                right += weight * dot(on - point, normal) * normal;
            };
            for (std::size_t k = 0; k < faces.size(); ++k) {
                std::uint32_t face = spokes_[faces[k]].face;
                face = face != none ? face : spokes_[faces[(k + faces.size() - 1) % faces.size()]].face;
                if (face == none)
                    continue;
                const Foot foot = brep_.footOn(face, point, guesses[k]);
                guesses[k] = foot.uv;
                worst = std::max(worst, distance(foot.on.point, point));
                add(foot.normal, foot.on.point, 1);
                if (rails[k] != nullptr) {
                    const CurveFoot on = rails[k]->nearest(point);
                    add(cross(foot.normal, on.tangent), on.point, 1);
                }
            }
            const Vec3 step = glm::inverse(matrix) * right;
            if (length(step) < 0.01 * brep_.precision || round == mostRounds)
                return worst <= vertexReaches * brep_.reach() ? std::optional(point) : std::nullopt;
            point += step / std::max(1.0, length(step) / brep_.overhang);
        }
    }

    const std::optional<Vec3>& vertexOf(Triple triple) {
        const auto [found, fresh] = known_.try_emplace(triple);
        if (fresh)
            found->second = meetingOf(triple);
        return found->second;
    }

    /// Closes one face after another, those whose vertex is nearest first.
    void search(const std::vector<std::size_t>& open, std::vector<Triple>& triples) {
        constexpr int mostTrees = 300;
        if (open.size() == 2) {
            judge(triples);
            return;
        }
        std::vector<std::tuple<double, std::size_t, Triple>> ears;
        for (std::size_t k = 0; k < (open.size() == 3 ? 1 : open.size()); ++k) {
            Triple triple{open[(k + open.size() - 1) % open.size()], open[k], open[(k + 1) % open.size()]};
            std::ranges::sort(triple);
            if (const std::optional<Vec3>& point = vertexOf(triple))
                ears.emplace_back(distance(*point, spokes_[open[k]].end) +
                                      distance(*point, spokes_[after(open[k])].end),
                                  k, triple);
        }
        std::ranges::sort(ears);
        for (const auto& [away, k, triple] : ears) {
            if (++trees_ > mostTrees)
                return;
            std::vector<std::size_t> rest = open;
            rest.erase(rest.begin() + static_cast<std::ptrdiff_t>(k));
            triples.push_back(triple);
            search(rest, triples);
            triples.pop_back();
        }
    }

    /// Keeps the shortest tree in which no face's border loops.
    void judge(std::span<const Triple> triples) {
        Junction tree{{}, std::vector<std::size_t>(spokes_.size())};
        std::map<std::array<std::size_t, 2>, std::size_t>
            sides; // the vertex that has two faces in this order
        for (const Triple& triple : triples) {
            const Vec3& point = *vertexOf(triple);
            const auto same = std::ranges::find_if(tree.vertices, [&](const Vec3& other) {
                return distance(other, point) <= 2 * vertexReaches * brep_.reach();
            });
            for (std::size_t k = 0; k < 3; ++k)
                sides[{triple[k], triple[(k + 1) % 3]}] =
                    static_cast<std::size_t>(same - tree.vertices.begin());
            if (same == tree.vertices.end())
                tree.vertices.push_back(point);
        }
        double cost = 0;
        for (const auto& [pair, vertex] : sides) {
            if (after(pair[0]) == pair[1]) {
                tree.ends[pair[1]] = vertex;
                cost += distance(tree.vertices[vertex], spokes_[pair[1]].end);
            } else if (const std::size_t other = sides.at({pair[1], pair[0]}); vertex < other) {
                tree.links.push_back({{other, vertex}, {spokes_[pair[1]].face, spokes_[pair[0]].face}});
                cost += distance(tree.vertices[vertex], tree.vertices[other]);
            }
        }
        for (std::size_t k = 0; k < spokes_.size(); ++k) {
            if (cost >= least_ || loops(tree, k))
                return;
        }
        least_ = cost;
        best_ = std::move(tree);
    }

    [[nodiscard]] bool loops(const Junction& tree, std::size_t k) const {
        const std::uint32_t face = spokes_[k].face;
        if (face == none)
            return false;
        Vec3 way = spokes_[k].way;
        double turn = 0;
        std::size_t at = tree.ends[k];
        for (std::size_t steps = 0; steps <= tree.links.size(); ++steps) {
            const auto link = std::ranges::find_if(tree.links, [&](const Junction::Link& each) {
                return (each.vertices[0] == at && each.faces[0] == face) ||
                       (each.vertices[1] == at && each.faces[1] == face);
            });
            const bool last = at == tree.ends[after(k)] || link == tree.links.end();
            const std::size_t next = last ? at : link->vertices[link->vertices[0] == at ? 1 : 0];
            const Vec3 out = last ? -spokes_[after(k)].way : tree.vertices[next] - tree.vertices[at];
            turn +=
                std::atan2(dot(cross(way, out), brep_.footOn(face, tree.vertices[at]).normal), dot(way, out));
            if (last)
                break;
            way = out;
            at = next;
        }
        return std::abs(turn) > mostCornerTurn;
    }

    const Brep& brep_;
    std::span<const Spoke> spokes_;
    std::map<Triple, std::optional<Vec3>> known_;
    int trees_ = 0;
    double least_ = infinity;
    std::optional<Junction> best_;
};

} // namespace

std::optional<Junction> junctionOf(const Brep& brep, std::span<const Spoke> spokes) {
    return JunctionSolver(brep, spokes).run();
}

} // namespace loftsman
