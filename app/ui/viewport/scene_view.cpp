#include "app/ui/viewport/scene_view.hpp"

#include "core/document/recipes.hpp"

namespace loftsman {

void SceneView::endRebuild() {
    if (!std::exchange(rebuilding_, false))
        return;
    renderer_.endRebuild();
    shown_ = {};
}

bool SceneView::followModel() {
    Editor& editor = session_.editor;
    const Document& document = editor.document();
    const bool aside = isLarge(editor) && (!editor.inGesture() || session_.previewing());
    if (session_.job && (rebuilding_ || (aside && session_.restructured())))
        return false;
    endRebuild();
    Changes changes = session_.takeChanges();
    if (const bool boxes = document.display.boxes && !document.cages.empty(); boxes != boxed_.has_value()) {
        boxed_ = boxes ? std::optional(BoxedModel()) : std::nullopt;
        changes = {true, {}};
    }
    std::optional<Marking> marking;
    if (editor.model().size() > mostGuidedPatches && !layout_.compare)
        marking = {document.display.seams, document.settings.smooth};
    const bool free = aside && !session_.job;
    if (std::exchange(renderer_.patches().marking, marking) != marking ||
        (free && changes.patches.size() > largeModel))
        changes = {true, {}};
    rebuilt_ = rebuilt_ || changes.structure;
    if (!free || !changes.structure) {
        if (boxed_ && !changes.empty())
            boxed_->update(editor, changes);
        renderer_.update(shownShape(), changes);
        return true;
    }
    editor.workAhead();
    renderer_.beginRebuild(editor.shape(), document.display.tessellation);
    rebuilding_ = true;
    session_.launch("Preparing the view", [this](Stage) -> Job::Finish {
        if (boxed_)
            boxed_->update(session_.editor, {true, {}});
        renderer_.rebuild(shownShape());
        return [this] { endRebuild(); };
    });
    return false;
}

void SceneView::render(PictureKey key, std::size_t view) {
    if (!followModel())
        return;
    Editor& editor = session_.editor;
    const Display& display = key.guides.display;
    const Shape shape = shownShape();
    if (std::exchange(rebuilt_, false) || key.guides.revision != drawn_.guides.revision)
        renderer_.setGhosts(ghostsOf(editor.document(), editor.topology()));
    renderer_.patches().mark(PatchBuffer::Selected, key.selected);
    renderer_.patches().mark(PatchBuffer::Hovered, key.hovered);
    if (key.guides != drawn_.guides || key.compare != drawn_.compare) {
        renderer_.setLayer(Renderer::Guides, key.compare
                                                 ? Drawing()
                                                 : guidesInView(shape, editor.document(), key.guides.legible,
                                                                key.guides.focus));
    }
    if (key.handles != drawn_.handles)
        renderer_.setLayer(Renderer::Handles, key.handles);
    const std::optional<Ground> ground = display.grid ? std::optional(Ground(key.camera)) : std::nullopt;
    if (ground != ground_)
        renderer_.setLayer(Renderer::Ground, ground ? ground->drawing() : Drawing());
    ground_ = ground;

    Frame frame{Projection(key.camera, key.size, editor.bounds()),
                display,
                {},
                ImGui::GetIO().DisplayFramebufferScale.x * em(1) / 15,
                editor.document().pictures,
                editor.document().meshes,
                editor.selection.meshes};
    // The colours keep their meaning during a drag.
    const bool sameMeaning = display == drawn_.guides.display && display.shading != Shading::Deviation &&
                             (editor.inGesture() || key.guides.revision == drawn_.guides.revision);
    // Thickness is too slow to follow a drag, and is measured again when that ends.
    const bool remeasure = legend_ && legend_->thickness &&
                           (legend_->thickness->grids.size() != shape.model.size() ||
                            (!editor.inGesture() && key.guides.revision != measured_));
    if (!sameMeaning || remeasure) {
        measured_ = key.guides.revision;
        legend_ = legendFor(shape.model, display, frame.projection, editor.document().meshes);
    }
    if (legend_)
        legend_->unit = session_.inUnits(legend_->unit);
    frame.legend = legend_;
    drawn_ = std::move(key);
    shown_[view] = drawn_;
    statsDue_ = true;
    if (!drawn_.compare) {
        renderer_.render(shape, frame, pictures_[view]);
        figures_.drawnBy = renderer_.backendFor(frame.display.tessellation);
        if (renderer_.busy())
            shown_ = {};
        return;
    }
    shown_[1] = {};
    if (frame.display.shading != Shading::Deviation)
        frame.display.shading = Shading::Wire;
    if (layout_.measuring)
        renderer_.retessellate();
    for (const Backend backend : {Backend::Cpu, Backend::Gpu}) {
        frame.display.tessellation.backend = backend;
        renderer_.render(shape, frame, pictures_[static_cast<std::size_t>(backend)]);
    }
}

void SceneView::draw(const Canvas& canvas, const Camera& camera, const Drawing& handles,
                     const std::vector<PatchId>& hovered, std::size_t view) {
    // The last frame's queries are read only now, so that the GPU is never waited for.
    if (view == 0 && std::exchange(statsDue_, false)) {
        figures_.stats = {renderer_.stats(Backend::Cpu), renderer_.stats(Backend::Gpu)};
        ++figures_.framesDrawn;
    }
    Editor& editor = session_.editor;
    const bool compare = layout_.compare;
    const Vec2 size = sight_.projection.size;
    PictureKey key{{editor.revision(), editor.display(), {}, {}},
                   camera,
                   glm::max(glm::floor(size * fromImGui(ImGui::GetIO().DisplayFramebufferScale)), Vec2(1)),
                   handles,
                   editor.selection.patches,
                   hovered,
                   compare,
                   editor.selection.meshes};
    const Display& display = editor.display();
    const bool guided = display.net || display.needles || display.isolines > 0;
    if (guided)
        key.guides.legible =
            legiblePatches(editor.shape(), Projection(camera, size, editor.bounds()), legibleSize());
    if (display.isolines > 0)
        key.guides.focus = editor.selection.patches;
    figures_.tooDense = guided && key.guides.legible.empty() && editor.model().size() > mostGuidedPatches &&
                        editor.document().cages.empty();

    const bool outdated =
        legend_ && legend_->thickness && !editor.inGesture() && editor.revision() != measured_;
    if ((key != shown_[view] || outdated || rebuilding_ || (compare && layout_.measuring)) &&
        !session_.attempt([&] { render(key, view); }) && !session_.job) {
        editor.display().tessellation = {};
    }
    figures_.meshing = renderer_.busy();
    for (std::size_t k = 0; k < (compare ? 2U : 1U); ++k) {
        const Vec2 start = canvas.corner + Vec2(k == 0 ? 0 : canvas.size.x - size.x, 0);
        canvas.list.AddImage(textureId(pictures_[view + k].texture()), toImGui(start), toImGui(start + size),
                             {0, 1}, {1, 0});
        if (compare) {
            canvas.label(fmt::format("{}: {} triangles", titled(backendNames.words[k]),
                                     withCommas(figures_.stats[k].triangles)),
                         start - canvas.corner + Vec2(size.x / 2, em(0.6F)), {0.5, 0});
        }
    }
    if (legend_ && view == 0)
        drawLegend(canvas, *legend_);
}

} // namespace loftsman
