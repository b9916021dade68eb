#include "core/cage/mend.hpp"

#include "core/base/disjoint_sets.hpp"

#include <map>
#include <set>

namespace loftsman {
namespace {

using Ends = std::array<std::uint32_t, 2>;

Ends endsOf(const std::vector<std::uint32_t>& face, std::size_t k) {
    const auto [low, high] = std::minmax(face[k], face[(k + 1) % face.size()]);
    return {low, high};
}

class CageMender {
public:
    explicit CageMender(Cage& cage) : cage_(cage), turned_(cage.faces.size()) {
        for (std::uint32_t f = 0; f < cage.faces.size(); ++f) {
            firstCorner_.push_back(corners_);
            for (std::uint32_t k = 0; k < cage.faces[f].size(); ++k, ++corners_) {
                std::vector<Ends>& users = users_[endsOf(cage.faces[f], k)];
                users.push_back({f, k});
                if (users.size() > 2)
                    repairs_.branching.push_back(f);
            }
        }
    }

    CageRepairs run() {
        std::vector<bool> seen(cage_.faces.size());
        for (std::uint32_t f = 0; f < seen.size(); ++f) {
            if (!seen[f])
                orientFrom(f, seen);
        }
        separate();
        for (std::uint32_t f = 0; f < seen.size(); ++f) {
            if (!turned_[f])
                continue;
            std::reverse(cage_.faces[f].begin() + 1, cage_.faces[f].end());
            repairs_.turned.push_back(f);
        }
        return repairs_;
    }

private:
    [[nodiscard]] bool runAlike(const std::vector<Ends>& pair) const {
        return cage_.faces[pair[0][0]][pair[0][1]] == cage_.faces[pair[1][0]][pair[1][1]];
    }

    void orientFrom(std::uint32_t start, std::vector<bool>& seen) {
        std::vector<std::uint32_t> part{start};
        seen[start] = true;
        std::size_t turned = 0;
        for (std::size_t at = 0; at < part.size(); ++at) {
            const std::uint32_t f = part[at];
            turned += turned_[f] ? 1 : 0;
            for (std::size_t k = 0; k < cage_.faces[f].size(); ++k) {
                const std::vector<Ends>& users = users_[endsOf(cage_.faces[f], k)];
                const std::uint32_t other = users.size() == 2 ? users[0][0] + users[1][0] - f : f;
                if (seen[other])
                    continue;
                seen[other] = true;
                turned_[other] = turned_[f] != runAlike(users);
                part.push_back(other);
            }
        }
        for (const std::uint32_t f : part)
            turned_[f] = turned_[f] != (2 * turned > part.size());
    }

    void separate() {
        DisjointSets fans(corners_);
        const auto cornerAt = [&](const Ends& use, std::uint32_t vertex) {
            const std::vector<std::uint32_t>& face = cage_.faces[use[0]];
            return firstCorner_[use[0]] +
                   (face[use[1]] == vertex ? use[1] : (use[1] + 1) % static_cast<std::uint32_t>(face.size()));
        };
        for (const auto& [ends, users] : users_) {
            if (users.size() == 2 && runAlike(users) != (turned_[users[0][0]] != turned_[users[1][0]]))
                repairs_.twisted.push_back(users[1][0]);
            else if (users.size() == 2)
                for (const std::uint32_t vertex : ends)
                    fans.unite(cornerAt(users[0], vertex), cornerAt(users[1], vertex));
        }
        std::vector<std::uint32_t> ofFan(corners_, none);
        std::vector<bool> taken(cage_.vertices.size());
        std::uint32_t corner = 0;
        for (std::vector<std::uint32_t>& face : cage_.faces) {
            for (std::uint32_t& vertex : face) {
                std::uint32_t& own = ofFan[fans.find(corner++)];
                if (own == none && taken[vertex]) {
                    own = static_cast<std::uint32_t>(cage_.vertices.size());
                    cage_.vertices.push_back(Vec3(cage_.vertices[vertex]));
                }
                taken[vertex] = true;
                vertex = own = own == none ? vertex : own;
            }
        }
    }

    Cage& cage_;
    std::map<Ends, std::vector<Ends>> users_; ///< of each edge: a face, and the corner at which it starts
    std::vector<std::uint32_t> firstCorner_;
    std::uint32_t corners_ = 0;
    std::vector<bool> turned_;
    CageRepairs repairs_;
};

} // namespace

CageRepairs mendCage(Cage& cage) {
    CageRepairs repairs = CageMender(cage).run();
    dropUnused(cage, false);
    return repairs;
}

void dropUnused(Cage& cage, bool verticesToo) {
    std::set<Ends> edges;
    std::vector<std::uint32_t> numbers(cage.vertices.size(), none);
    for (const std::vector<std::uint32_t>& face : cage.faces) {
        for (std::size_t k = 0; k < face.size(); ++k) {
            numbers[face[k]] = 0;
            if (!cage.creases.empty())
                edges.insert(endsOf(face, k));
        }
    }
    std::erase_if(cage.creases, [&](const CageCrease& crease) { return edges.erase(crease.ends) == 0; });
    if (!verticesToo)
        return;
    std::uint32_t count = 0;
    for (std::size_t v = 0; v < numbers.size(); ++v) {
        if (numbers[v] != none)
            cage.vertices[numbers[v] = count++] = cage.vertices[v];
    }
    cage.vertices.resize(count);
    for (std::vector<std::uint32_t>& face : cage.faces) {
        for (std::uint32_t& vertex : face)
            vertex = numbers[vertex];
    }
    for (CageCrease& crease : cage.creases)
        crease.ends = {numbers[crease.ends[0]], numbers[crease.ends[1]]};
}

} // namespace loftsman
