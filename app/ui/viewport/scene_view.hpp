#pragma once

#include "app/ui/state/sight.hpp"
#include "app/ui/viewport/overlays.hpp"
#include "core/view/cage_view.hpp"
#include "core/view/guides.hpp"

namespace loftsman {

/// Keeps the picture of the document current, drawing it again only when something that shows has changed.
class SceneView {
public:
    SceneView(Session& session, const Sight& sight, const PanelLayout& layout, Figures& figures)
        : session_(session), sight_(sight), layout_(layout), figures_(figures), renderer_(figures.driver) {
        renderer_.neverWait();
    }

    /// Fills the canvas: with one picture, or in the Compare view with the CPU's and the GPU's side by side.
    /// Each of the four views has its own number, and keeps its own picture.
    void draw(const Canvas& canvas, const Camera& camera, const Drawing& handles,
              const std::vector<PatchId>& hovered, std::size_t view = 0);

private:
    struct GuidesKey {
        std::uint64_t revision = 0;
        Display display;
        std::vector<PatchId> legible;
        std::vector<PatchId> focus; ///< of the isolines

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
        std::vector<std::uint32_t> selectedMeshes;

        bool operator==(const PictureKey&) const = default;
    };

    /// Returns false while a job does it for a large model.
    bool followModel();
    void endRebuild();
    [[nodiscard]] Shape shownShape() const {
        return boxed_ ? boxed_->shape(session_.editor) : session_.editor.shape();
    }
    void render(PictureKey key, std::size_t view);

    Session& session_;
    const Sight& sight_;
    const PanelLayout& layout_;
    Figures& figures_;
    Renderer renderer_;
    std::array<Framebuffer, 4> pictures_;
    std::array<PictureKey, 4> shown_;
    PictureKey drawn_; ///< the last of them, for which the renderer is set up
    std::optional<BoxedModel> boxed_;
    std::optional<Ground> ground_;
    std::optional<Legend> legend_;
    std::uint64_t measured_ = 0; ///< the revision that the legend is of
    bool statsDue_ = false;
    bool rebuilding_ = false;
    bool rebuilt_ = false; ///< since the last picture
};

} // namespace loftsman
