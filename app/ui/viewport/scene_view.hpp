#pragma once

#include "app/ui/state/sight.hpp"
#include "app/ui/viewport/overlays.hpp"
#include "core/view/guides.hpp"

namespace loftsman {

/// Keeps the picture of the document current, drawing it again only when something that shows has changed.
class SceneView {
public:
    SceneView(Session& session, const Sight& sight, const Layout& layout, Figures& figures)
        : session_(session), sight_(sight), layout_(layout), figures_(figures), renderer_(figures.driver) {}

    /// Fills the canvas: with one picture, or in the Compare view with the CPU's and the GPU's side by side.
    void draw(const Canvas& canvas, const Drawing& handles, const std::vector<PatchId>& hovered);

private:
    struct GuidesKey {
        std::uint64_t revision = 0;
        Display display;
        std::vector<PatchId> focus;

        bool operator==(const GuidesKey&) const = default;
    };
    struct PictureKey {
        GuidesKey guides;
        Camera camera;
        Vec2 size{0};
        Drawing handles;
        std::vector<PatchId> selected;
        std::vector<PatchId> hovered;
        bool compare = false;

        bool operator==(const PictureKey&) const = default;
    };

    void render(PictureKey key);

    Session& session_;
    const Sight& sight_;
    const Layout& layout_;
    Figures& figures_;
    Renderer renderer_;
    std::array<Framebuffer, 2> pictures_;
    PictureKey drawn_;
    std::optional<Ground> ground_;
    std::optional<Legend> legend_;
    bool statsDue_ = false;
};

} // namespace loftsman
