#pragma once

#include "app/ui/state/figures.hpp"
#include "app/ui/state/sight.hpp"
#include "core/base/embedded.hpp"

/// The pages of the Study panel. Those that take a lesson also add to what the view shows.
namespace loftsman {

/// The C++ that the Code page quotes.
std::span<const EmbeddedFile> embeddedListings();
/// The functions of the cubic basis and of its derivative, as the program was built from them: GLSL, and C++.
std::array<std::string, 2> basisListings();

void drawNetAndPoint(Lesson& lesson, const Patch& patch, Vec2 uv);
void drawWeights(Lesson& lesson, const Patch& patch, Vec2 uv);
void drawPatchMatrices(const Patch& patch, Vec2 uv, int& axis);
void drawDeCasteljau(Lesson& lesson, const Patch& patch, Vec2 uv, int& step);
void drawParameterSquare(const char* title, const DisplayMesh& mesh, Vec2 uv);
void drawBasisCode();

} // namespace loftsman
