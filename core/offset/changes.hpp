#pragma once

#include "core/base/progress.hpp"
#include "core/offset/reshape.hpp"

/// What the edits of faces, offsets and shells have in common.
namespace loftsman {

/// The faces that have any of the patches, in rising order.
std::vector<std::uint32_t> facesWith(const Brep& brep, std::span<const PatchId> patches);

Vec3 pointOfFace(const Brep& brep, std::uint32_t face);

/// With the front that goes with the old one, once that has been turned. Throws a Misfit if there is no
/// surface.
FaceChange changeTo(const Brep& brep, std::uint32_t face, std::shared_ptr<const TrueSurface> surface,
                    std::function<Vec3(const Vec3&)> map, const glm::dmat3& turn = glm::dmat3(1));

/// A face's parallel. If that shrinks to nothing, the face is taken away.
FaceChange offsetChange(const Brep& brep, std::uint32_t face, double distance);

/// The patches of a brep that has been reworked; there may be none. Throws a Misfit unless they are sound.
Model soundModelOf(Brep brep, Stage stage);

/// Does work of a size. If that throws a Misfit it asks `otherwise`, and then refuses, as `what` and with a
/// smaller size that works.
Model withAdvice(std::string_view what, double size, const std::function<Model(double, Stage)>& work,
                 Stage stage, const std::function<std::optional<Model>()>& otherwise = {});

} // namespace loftsman
