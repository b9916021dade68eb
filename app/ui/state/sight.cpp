#include "app/ui/state/sight.hpp"

#include <imgui.h>

namespace loftsman {

double legibleSize() {
    return 3 * ImGui::GetFontSize();
}

} // namespace loftsman
