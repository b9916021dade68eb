#include "core/document/gradual_copy.hpp"

#include <utility>

namespace loftsman {
namespace {

/// About a millisecond's worth.
constexpr std::size_t bytesPerStep = 1U << 20U;

/// Returns false if there was nothing left.
template <class Item>
bool copySome(const std::vector<Item>& from, std::vector<Item>& to) {
    const std::span<const Item> rest = std::span(from).subspan(to.size());
    const std::span<const Item> some = rest.first(std::min(rest.size(), bytesPerStep / sizeof(Item)));
    to.reserve(from.size());
    to.insert(to.end(), some.begin(), some.end());
    return !some.empty();
}

} // namespace

void GradualCopy::note(const Changes& changes) {
    changes_.add(changes);
}

void GradualCopy::step(const Document& document) {
    Model& model = copy_.model;
    if (changes_.structure) {
        model.points.clear();
        model.faces.clear();
        changes_ = {};
    }
    if (!copySome(document.model.points, model.points) && !copySome(document.model.faces, model.faces))
        finish(document);
}

void GradualCopy::finish(const Document& document) {
    // A member that is added to either must be named here, or this does not compile.
    const auto& [model, curves, pinned, settings, animation, camera, display, unit, cages, pictures, recipes,
                 values, sketches, meshes, dimensions] = document;
    const auto& [points, faces, names, supports] = model;
    for (const PatchId id : changes_.patches) {
        for (const PointId point : faces[id].points)
            copy_.model.points[point] = points[point];
    }
    copy_ = {{std::move(copy_.model.points), std::move(copy_.model.faces), names, supports},
             curves,
             pinned,
             settings,
             animation,
             camera,
             display,
             unit,
             cages,
             pictures,
             recipes,
             values,
             sketches,
             meshes,
             dimensions};
    done_ = true;
}

} // namespace loftsman
