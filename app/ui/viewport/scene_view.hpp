#pragma once

#include "app/ui/state/sight.hpp"
#include "app/ui/viewport/exact_view.hpp"
#include "app/ui/viewport/overlays.hpp"
#include "core/view/cage_view.hpp"
#include "core/view/guides.hpp"

namespace loftsman {

/// Keeps the picture of the document current, drawing it again only when something that shows has changed.
class SceneView {
public:
    SceneView(Session& session, Sight& sight, const PanelLayout& layout, Figures& figures)
        : session_(session), sight_(sight), layout_(layout), figures_(figures), renderer_(figures.driver) {
        renderer_.neverWait();
    }

    /// Fills the canvas: with one picture, or in the Compare view with several side by side.
    /// Each of the four views has its own number, and keeps its own picture.
    void draw(const Canvas& canvas, const Camera& camera, const Drawing& handles,
              const std::vector<PatchId>& hovered, std::size_t view = 0);
    /// Once in a frame: the picture that is being saved, and the triangles that a lesson shows.
    void serve();

    /// The CPU's, the GPU's and the exact one in the Compare view, and otherwise 1.
    [[nodiscard]] std::size_t columns() const;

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
        std::vector<std::pair<PatchId, unsigned>> influence;

        bool operator==(const PictureKey&) const = default;
    };

    /// Returns false while a job does it for a large model.
    bool followModel();
    void endRebuild();
    [[nodiscard]] Shape shownShape() const {
        return boxed_ ? boxed_->shape(session_.editor) : session_.editor.shape();
    }
    /// The document's, but for what the state of the window overrides.
    [[nodiscard]] Display shownDisplay() const;
    [[nodiscard]] PictureKey plainKey(const Camera& camera) const;
    /// Sets the renderer up for a picture.
    Frame prepare(PictureKey key);
    void render(PictureKey key, std::size_t view);
    void drawCompared(const Canvas& canvas);
    void takeShot(Shot& shot);

    Session& session_;
    Sight& sight_;
    const PanelLayout& layout_;
    Figures& figures_;
    Renderer renderer_;
    ExactView exact_;
    std::array<Framebuffer, 4> pictures_;
    std::array<PictureKey, 4> shown_;
    std::array<int, 4> passes_{}; ///< that each has had, if it is a photograph
    PictureKey drawn_;            ///< the last of them, for which the renderer is set up
    std::optional<Framebuffer> shot_;
    int shotPasses_ = 0;
    std::pair<PatchId, ExactView::Subject> studied_;
    std::optional<BoxedModel> boxed_;
    std::optional<Ground> ground_;
    std::optional<Legend> legend_;
    std::uint64_t measured_ = 0; ///< the revision that the legend is of
    bool statsDue_ = false;
    bool rebuilding_ = false;
    bool rebuilt_ = false; ///< since the last picture
};

} // namespace loftsman
