#pragma once

// Everything that differs between Dear ImGui 1.86 and its later versions.
#include <GLFW/glfw3.h>
#include <backends/imgui_impl_glfw.h>
#include <imgui.h>

#include <array>
#include <cstdint>

namespace loftsman {

struct MouseState {
    ImVec2 position{-FLT_MAX, -FLT_MAX};
    std::array<bool, 3> down{};
    int modifiers = 0; ///< GLFW's bits
};

/// The window's queue already spreads input over frames. Dear ImGui's own would still hold events when the
/// window stops drawing.
inline void takeInputAtOnce() {
#if IMGUI_VERSION_NUM >= 18700
    ImGui::GetIO().ConfigInputTrickleEventQueue = false;
#endif
}

/// `key` is as on the user's keyboard, and `place` as GLFW names it. From 1.87 on, the back end translates
/// letters itself.
inline void feedKey(GLFWwindow* window, int key, int place, int action, int modifiers) {
    const bool translates = IMGUI_VERSION_NUM >= 18700 && key < GLFW_KEY_ESCAPE;
    ImGui_ImplGlfw_KeyCallback(window, translates ? place : key, 0, action, modifiers);
}

/// Call after the back end's NewFrame, which would give the mouse and the modifiers as they are now
/// rather than as the queue has them.
inline void feedMouse(const MouseState& mouse) {
    ImGuiIO& io = ImGui::GetIO();
#if IMGUI_VERSION_NUM >= 18700
    io.AddMousePosEvent(mouse.position.x, mouse.position.y);
    for (int button = 0; button < 3; ++button)
        io.AddMouseButtonEvent(button, mouse.down[button]);
    io.AddKeyEvent(ImGuiMod_Ctrl, (mouse.modifiers & GLFW_MOD_CONTROL) != 0);
    io.AddKeyEvent(ImGuiMod_Shift, (mouse.modifiers & GLFW_MOD_SHIFT) != 0);
    io.AddKeyEvent(ImGuiMod_Alt, (mouse.modifiers & GLFW_MOD_ALT) != 0);
#else
    io.MousePos = mouse.position;
    for (int button = 0; button < 3; ++button)
        io.MouseDown[button] = mouse.down[button];
    io.KeyCtrl = (mouse.modifiers & GLFW_MOD_CONTROL) != 0;
    io.KeyShift = (mouse.modifiers & GLFW_MOD_SHIFT) != 0;
    io.KeyAlt = (mouse.modifiers & GLFW_MOD_ALT) != 0;
#endif
}

inline ImTextureID textureId(unsigned texture) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): it is a pointer before 1.91.4.
    return (ImTextureID) static_cast<std::uintptr_t>(texture);
}

/// Closes every open menu and pop-up.
void closePopups();

/// A child window with the style's padding and no border.
inline bool beginPaddedChild(const char* id, ImVec2 size) {
#if IMGUI_VERSION_NUM >= 19000
    return ImGui::BeginChild(id, size, ImGuiChildFlags_AlwaysUseWindowPadding);
#else
    return ImGui::BeginChild(id, size, false, ImGuiWindowFlags_AlwaysUseWindowPadding);
#endif
}

} // namespace loftsman
