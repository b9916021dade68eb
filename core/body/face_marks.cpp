#include "core/body/face_marks.hpp"

#include "core/base/error.hpp"
#include "core/base/sorted.hpp"
#include "core/surface/patch_box.hpp"

namespace loftsman {
namespace {

/// A face that is told from others by its place must be so many times nearer than any of them.
constexpr double clearFaceLead = 2;

/// Faces without names count as having the same.
std::vector<std::vector<PatchId>> facesCalled(const Model& part, const Topology& topology,
                                              const FaceName& name) {
    std::vector<std::vector<PatchId>> faces = facesOf(part, topology);
    std::erase_if(faces, [&](const std::vector<PatchId>& face) {
        const TrueFace* own = part.trueFaceOf(face[0]);
        return own == nullptr || own->names.empty() ? name != FaceName()
                                                    : std::ranges::count(own->names, name) == 0;
    });
    return faces;
}

/// The middle of its box, in shares of the part's.
Vec3 placeOfFace(const Model& part, const Box& whole, std::span<const PatchId> face) {
    const Box box = boxOfPatches(part, face);
    return (box.centre() - whole.min) / glm::max(whole.max - whole.min, 1e-3 * whole.diagonal());
}

} // namespace

std::vector<EdgeName> namesOfFaces(const Model& part, std::span<const PatchId> patches) {
    const Topology topology(part);
    const Box whole = controlBox(part);
    std::vector<EdgeName> marks;
    for (const std::vector<PatchId>& face : facesAmong(part, topology, patches)) {
        const TrueFace* own = part.trueFaceOf(face[0]);
        const FaceName name = own == nullptr || own->names.empty() ? FaceName() : own->names[0];
        marks.push_back({{name, name},
                         static_cast<std::uint32_t>(facesCalled(part, topology, name).size()),
                         placeOfFace(part, whole, face)});
    }
    return marks;
}

std::vector<PatchId> namedPatches(const Model& part, std::span<const EdgeName> marks) {
    const Topology topology(part);
    const Box whole = controlBox(part);
    std::vector<PatchId> patches;
    for (const EdgeName& mark : marks) {
        std::vector<std::vector<PatchId>> found = facesCalled(part, topology, mark.faces[0]);
        if (found.empty())
            throw Error("the face that was selected is gone");
        const auto away = [&](const std::vector<PatchId>& face) {
            return distance(placeOfFace(part, whole, face), mark.place);
        };
        std::ranges::sort(found, {}, away);
        if (found.size() != mark.count ||
            (found.size() > 1 && clearFaceLead * away(found[0]) >= away(found[1])))
            throw Error("the face that was selected is ambiguous: there are now " +
                        std::to_string(found.size()) + " such, one at " +
                        placeText(position(part.patch(found[0][0]), Vec2(0.5))));
        patches.insert(patches.end(), found[0].begin(), found[0].end());
    }
    return sortedUnique(std::move(patches));
}

} // namespace loftsman
