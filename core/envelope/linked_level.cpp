#include "core/envelope/linked_level.hpp"

#include "core/base/disjoint_sets.hpp"

namespace loftsman {

LinkedLevel::LinkedLevel(LevelMesh& level) : level_(level), mesh_(level.mesh) {
    compact();
}

std::pair<std::uint32_t, std::uint32_t> LinkedLevel::leftOf(std::uint32_t a, std::uint32_t b) const {
    for (const std::uint32_t id : around_[a]) {
        if (after(id, a) == b)
            return {id, after(id, b)};
    }
    return {none, none};
}

bool LinkedLevel::canCollapse(std::uint32_t a, std::uint32_t b) const {
    return around_[a].size() + around_[b].size() > 6 &&
           std::ranges::count_if(
               around_[a], [&](std::uint32_t id) { return leftOf(b, after(id, a)).first != none; }) == 2;
}

void LinkedLevel::draftCollapse(Replacement& change, std::uint32_t from, std::uint32_t into) const {
    change.old.clear();
    change.made.clear();
    const std::array beside{leftOf(from, into).first, leftOf(into, from).first};
    for (const std::uint32_t id : around_[from]) {
        if (id == beside[0] || id == beside[1])
            continue;
        change.old.push_back(id);
        std::ranges::replace(change.made.emplace_back(mesh_.triangles[id]), from, into);
    }
    change.old.insert(change.old.end(), beside.begin(), beside.end());
}

bool LinkedLevel::draftFlip(Replacement& change, std::uint32_t a, std::uint32_t b) const {
    const auto [left, c] = leftOf(a, b);
    const auto [right, d] = leftOf(b, a);
    change.old = {left, right};
    change.made = {{a, d, c}, {b, c, d}};
    return c != d && leftOf(c, d).first == none;
}

void LinkedLevel::set(std::uint32_t id, const Triple& triangle) {
    for (const std::uint32_t v : mesh_.triangles[id])
        std::erase(around_[v], id);
    mesh_.triangles[id] = triangle;
    if (isGone(id))
        return spare_.push_back(id);
    for (const std::uint32_t v : triangle)
        around_[v].push_back(id);
}

void LinkedLevel::replace(const Replacement& change) {
    for (std::size_t k = 0; k < change.old.size(); ++k)
        set(change.old[k], k < change.made.size() ? change.made[k] : Triple());
}

std::vector<std::uint32_t> LinkedLevel::cutNeck(std::uint32_t a, std::uint32_t b, double width) {
    const auto isNarrow = [&](std::uint32_t c) {
        const std::array at{mesh_.points[a], mesh_.points[b], mesh_.points[c]};
        return length(cross(at[1] - at[0], at[2] - at[0])) <=
               width * std::max({distance(at[0], at[1]), distance(at[1], at[2]), distance(at[2], at[0])});
    };
    if (spare_.size() < 2)
        return {};
    const auto third = std::ranges::find_if(around_[a], [&](std::uint32_t id) {
        const std::uint32_t c = after(id, a);
        return leftOf(b, c).first != none && c != leftOf(a, b).second && c != leftOf(b, a).second &&
               isNarrow(c);
    });
    if (third == around_[a].end())
        return {};
    const Triple loop{a, b, after(*third, a)};
    std::array<std::vector<std::uint32_t>, 3> left;
    for (unsigned k = 0; k < 3; ++k) {
        for (std::uint32_t v = loop[(k + 1) % 3]; v != loop[(k + 2) % 3]; v = leftOf(loop[k], v).second)
            left[k].push_back(leftOf(loop[k], v).first);
    }
    Triple copy{};
    for (unsigned k = 0; k < 3; ++k) {
        copy[k] = static_cast<std::uint32_t>(around_.size());
        mesh_.points.push_back(mesh_.points[loop[k]]);
        level_.normals.push_back(level_.normals[loop[k]]);
        around_.emplace_back();
        for (const std::uint32_t id : left[k]) {
            Triple moved = mesh_.triangles[id];
            std::ranges::replace(moved, loop[k], copy[k]);
            set(id, moved);
        }
    }
    std::vector<std::uint32_t> caps(spare_.end() - 2, spare_.end());
    spare_.resize(spare_.size() - 2);
    replace({caps, {loop, {copy[2], copy[1], copy[0]}}});
    return caps;
}

void LinkedLevel::dropThinPieces(double thickness) {
    DisjointSets pieces(mesh_.points.size());
    for (const Triple& triangle : mesh_.triangles) {
        pieces.unite(triangle[0], triangle[1]);
        pieces.unite(triangle[0], triangle[2]);
    }
    std::vector<Vec2> sums(mesh_.points.size(), Vec2(0)); // their volumes and their areas
    for (std::size_t id = 0; id < mesh_.triangles.size(); ++id) {
        const std::uint32_t piece = pieces.find(mesh_.triangles[id][0]);
        sums[piece] += Vec2(dot(mesh_.areaOf(id), mesh_.cornersOf(id)[0] - mesh_.points[piece]) / 6,
                            length(mesh_.areaOf(id)) / 2);
    }
    for (std::uint32_t id = 0; id < mesh_.triangles.size(); ++id) {
        const Vec2& sum = sums[pieces.find(mesh_.triangles[id][0])];
        if (!isGone(id) && std::abs(sum.x) <= thickness * sum.y / 2)
            set(id, {});
    }
}

std::vector<std::uint32_t> LinkedLevel::compact() {
    LevelMesh kept;
    std::vector<std::uint32_t> origins;
    std::vector<std::uint32_t> numbers(mesh_.points.size(), none);
    around_.clear();
    spare_.clear();
    for (std::uint32_t id = 0; id < mesh_.triangles.size(); ++id) {
        if (isGone(id))
            continue;
        Triple triangle = mesh_.triangles[id];
        for (std::uint32_t& v : triangle) {
            if (numbers[v] == none) {
                numbers[v] = static_cast<std::uint32_t>(around_.size());
                around_.emplace_back().reserve(8);
                kept.mesh.points.push_back(mesh_.points[v]);
                kept.normals.push_back(level_.normals[v]);
            }
            v = numbers[v];
            around_[v].push_back(static_cast<std::uint32_t>(origins.size()));
        }
        origins.push_back(id);
        kept.mesh.triangles.push_back(triangle);
    }
    level_ = std::move(kept);
    return origins;
}

} // namespace loftsman
