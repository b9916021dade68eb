#pragma once

#include <imgui.h>

namespace loftsman {

namespace theme {
inline const ImVec4 accent{0.27F, 0.5F, 0.82F, 1};
inline const ImVec4 warning{0.98F, 0.78F, 0.33F, 1};
inline const ImVec4 error{1, 0.48F, 0.45F, 1};
} // namespace theme

/// Sets the font, colours and sizes. `density` is how many pixels the system makes of one window unit.
void applyTheme(float scale, float density);

/// With letters of one width.
ImFont* codeFont();

} // namespace loftsman
