#include "app/ui/viewport/scene_view.hpp"

#include "core/document/recipes.hpp"
#include "core/view/patch_study.hpp"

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
    Tessellation tessellation = document.display.tessellation;
    if (layout_.compare)
        tessellation.backend = Backend::Cpu;
    if (std::exchange(renderer_.patches().marking, marking) != marking ||
        (free && renderer_.needsCopyFor(tessellation)) || (free && changes.patches.size() > largeModel))
        changes = {true, {}};
    rebuilt_ = rebuilt_ || changes.structure;
    if (!free || !changes.structure) {
        if (boxed_ && !changes.empty())
            boxed_->update(editor, changes);
        renderer_.update(shownShape(), changes, session_.job ? Gliding() : editor.gliding());
        return true;
    }
    editor.workAhead();
    renderer_.beginRebuild(editor.shape(), tessellation);
    rebuilding_ = true;
    session_.launch("Preparing the view", [this](Stage) -> Job::Finish {
        if (boxed_)
            boxed_->update(session_.editor, {true, {}});
        renderer_.rebuild(shownShape());
        return [this] { endRebuild(); };
    });
    return false;
}

Frame SceneView::prepare(PictureKey key) {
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
                                                 : guidesInView(shape, editor.document(), display,
                                                                key.guides.legible, key.guides.focus));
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
                key.size.y / sight_.projection.size.y * em(1) / 15,
                editor.document().pictures,
                editor.document().meshes,
                std::span(editor.selection.meshes).first(key.selectedMeshes.size())};
    // The colours keep their meaning during a drag.
    const bool sameMeaning = display == drawn_.guides.display && display.shading != Shading::Deviation &&
                             key.influence == drawn_.influence &&
                             (editor.inGesture() || key.guides.revision == drawn_.guides.revision);
    // Thickness is too slow to follow a drag, and is measured again when that ends.
    const bool remeasure = legend_ && legend_->thickness &&
                           (legend_->thickness->grids.size() != shape.model.size() ||
                            (!editor.inGesture() && key.guides.revision != measured_));
    if (!sameMeaning || remeasure) {
        measured_ = key.guides.revision;
        legend_ = key.influence.empty()
                      ? legendFor(shape.model, display, frame.projection, editor.document().meshes)
                      : Legend{"Weight of the point", "of 1", peakWeightOf(key.influence)};
    }
    if (legend_)
        legend_->unit = session_.inUnits(legend_->unit);
    frame.legend = legend_;
    frame.influence = key.influence;
    drawn_ = std::move(key);
    return frame;
}

void SceneView::render(PictureKey key, std::size_t view) {
    if (!followModel())
        return;
    // Handles are drawn over a photograph, and leave its passes good.
    shown_[view].handles = key.handles;
    const int pass = shown_[view] == key ? passes_[view] : 0;
    shown_[view] = key;
    passes_[view] = std::min(pass + 1, photoPasses);
    Frame frame = prepare(std::move(key));
    frame.pass = pass;
    frame.view = view;
    frame.besideCpu = drawn_.compare;
    statsDue_ = true;
    if (!drawn_.compare) {
        renderer_.render(shownShape(), frame, pictures_[view]);
        figures_.drawnBy = renderer_.backendFor(frame.display.tessellation);
        if (renderer_.busy())
            shown_ = {};
        return;
    }
    shown_[1] = {};
    if (layout_.measuring)
        renderer_.retessellate();
    for (const Backend backend : {Backend::Cpu, Backend::Gpu}) {
        frame.display.tessellation.backend = backend;
        renderer_.render(shownShape(), frame, pictures_[static_cast<std::size_t>(backend)]);
    }
    if (renderer_.busy())
        shown_ = {};
}

Display SceneView::shownDisplay() const {
    Display display = session_.editor.document().display;
    display.net = display.net && !session_.previewing() && !sight_.lesson;
    if (sight_.lesson && sight_.lesson->shading)
        display.shading = *sight_.lesson->shading;
    if (layout_.compare) {
        display.shading = layout_.compared == Compared::Distance ? Shading::Deviation : Shading::Wire;
        display.clipping = {};
        display.background.clear();
    }
    if (display.shading == Shading::Photo)
        display.grid = display.borders = false;
    return display;
}

SceneView::PictureKey SceneView::plainKey(const Camera& camera) const {
    const Editor& editor = session_.editor;
    const Vec2 size = sight_.projection.size;
    PictureKey key{{editor.revision(), shownDisplay(), {}, {}},
                   camera,
                   glm::max(glm::floor(size * fromImGui(ImGui::GetIO().DisplayFramebufferScale)), Vec2(1))};
    const Display& display = key.guides.display;
    const bool guided = display.net || display.needles || display.isolines > 0;
    if (guided)
        key.guides.legible =
            legiblePatches(editor.shape(), Projection(camera, size, editor.bounds()), legibleSize());
    if (display.isolines > 0)
        key.guides.focus = editor.selection.patches;
    figures_.tooDense = guided && key.guides.legible.empty() && editor.model().size() > mostGuidedPatches &&
                        editor.document().cages.empty();
    return key;
}

std::size_t SceneView::columns() const {
    // A larger one takes too long to copy for each new view.
    return !layout_.compare ? 1
                            : (layout_.exact && session_.editor.model().size() <= mostCastPatches ? 3 : 2);
}

void SceneView::drawCompared(const Canvas& canvas) {
    const Vec2 size = sight_.projection.size;
    const bool exact = columns() == 3;
    if (exact && !session_.job && !session_.editor.inGesture())
        session_.attempt([&] {
            exact_.follow(
                {drawn_.guides.revision, drawn_.camera, drawn_.size, drawn_.guides.display.tessellation},
                shownShape(), Projection(drawn_.camera, drawn_.size, session_.editor.bounds()), renderer_);
        });
    const bool current = exact && exact_.current() && !session_.editor.inGesture();
    figures_.pixelErrors = current ? std::optional(exact_.largestErrors()) : std::nullopt;
    const bool errors = current && layout_.compared == Compared::PixelsOff;
    for (std::size_t k = 0; k < columns(); ++k) {
        const Vec2 start = canvas.corner + Vec2(static_cast<double>(k) * (size.x + columnGap), 0);
        if (k < 2 && !errors)
            canvas.list.AddImage(textureId(pictures_[k].texture()), toImGui(start), toImGui(start + size),
                                 {0, 1}, {1, 0});
        else if (exact_.hasImages())
            canvas.list.AddImage(textureId(exact_.texture(k)), toImGui(start), toImGui(start + size), {0, 0},
                                 {1, 1}, IM_COL32(255, 255, 255, current ? 255 : 90));
        const std::string title =
            k == 2 ? (current ? "Exact: a ray for each pixel" : "Exact: casting rays…")
                   : fmt::format("{}: {} triangles{}", titled(backendNames.words[k]),
                                 withCommas(figures_.stats[k].triangles),
                                 current ? fmt::format(", {:.2f} px off at most", exact_.largestErrors()[k])
                                         : "");
        canvas.label(title, start - canvas.corner + Vec2(size.x / 2, em(0.6F)), {0.5, 0});
    }
    if (errors)
        drawLegend(canvas,
                   {"Off from the exact picture", "pixels", drawn_.guides.display.tessellation.pixelError});
}

void SceneView::draw(const Canvas& canvas, const Camera& camera, const Drawing& handles,
                     const std::vector<PatchId>& hovered, std::size_t view) {
    // The last frame's queries are read only now, so that the GPU is never waited for.
    if (view == 0 && std::exchange(statsDue_, false)) {
        figures_.stats = {renderer_.stats(Backend::Cpu), renderer_.stats(Backend::Gpu)};
        ++figures_.framesDrawn;
    }
    Editor& editor = session_.editor;
    PictureKey key = plainKey(camera);
    const bool photo = key.guides.display.shading == Shading::Photo;
    key.handles = handles;
    key.selected = editor.selection.patches;
    // A photograph would start afresh with each move of the mouse.
    key.hovered = photo ? std::vector<PatchId>() : hovered;
    key.compare = layout_.compare;
    key.selectedMeshes = editor.selection.meshes;
    if (sight_.lesson && !key.compare)
        key.influence = sight_.lesson->influence;

    const bool outdated =
        legend_ && legend_->thickness && !editor.inGesture() && editor.revision() != measured_;
    const auto refining = [&] { return photo && passes_[view] < photoPasses && !session_.job; };
    if ((key != shown_[view] || outdated || rebuilding_ || (refining() && !layout_.stirred) ||
         (key.compare && layout_.measuring)) &&
        sight_.shot.expired() && !session_.attempt([&] { render(key, view); }) && !session_.job) {
        editor.display().tessellation = {};
        passes_[view] = photoPasses;
    }
    figures_.meshing = renderer_.busy();
    figures_.refining = (view > 0 && figures_.refining) || refining();
    if (columns() < 3)
        exact_.rest();
    if (key.compare) {
        drawCompared(canvas);
    } else {
        if (!backgroundOf(key.guides.display))
            drawChequers(canvas);
        canvas.list.AddImage(textureId(pictures_[view].texture()), toImGui(canvas.corner),
                             toImGui(canvas.corner + sight_.projection.size), {0, 1}, {1, 0});
    }
    figures_.casting = exact_.busy();
    if (legend_ && view == 0)
        drawLegend(canvas, *legend_);
    if (key.guides.display.grid && !key.compare)
        canvas.label(session_.inUnits(fmt::format("Grid: {:g} unit{}", Ground(camera).spacing,
                                                  Ground(camera).spacing == 1 ? "" : "s")),
                     {canvas.size.x - em(0.3F), em(0.3F)}, {1, 0}, ImGui::GetColorU32(ImGuiCol_TextDisabled));
}

void SceneView::takeShot(Shot& shot) {
    PictureKey key = plainKey(session_.editor.document().camera);
    key.size = shot.size;
    key.guides.display.background = shot.background;
    const int passes = key.guides.display.shading == Shading::Photo ? photoPasses : 1;
    Framebuffer& target = shot_ ? *shot_ : shot_.emplace();
    Frame frame = prepare(std::move(key));
    frame.pass = shotPasses_;
    frame.view = shown_.size();
    frame.onlyExposes = frame.pass + 1 < passes;
    renderer_.render(shownShape(), frame, target);
    shotPasses_ += renderer_.busy() ? 0 : 1;
    shot.share = 1.0 * shotPasses_ / passes;
    if (shotPasses_ < passes)
        return;
    Image image = target.read();
    if (frame.legend)
        paintLegend(image, *frame.legend);
    shot.image.set_value(std::move(image));
    sight_.shot.reset();
}

void SceneView::serve() {
    if (const std::shared_ptr<Shot> shot = sight_.shot.lock()) {
        try {
            takeShot(*shot);
        } catch (const std::exception&) {
            shot->image.set_exception(std::current_exception());
            sight_.shot.reset();
        }
    }
    if (sight_.shot.expired()) {
        shot_.reset();
        shotPasses_ = 0;
    }
    const PatchId patch = sight_.lesson ? sight_.lesson->trianglesOf : none;
    const ExactView::Subject subject{session_.editor.revision(), sight_.projection.camera, drawn_.size,
                                     drawn_.guides.display.tessellation};
    if (patch >= renderer_.patches().size() || session_.job || drawn_.guides.revision != subject.revision ||
        std::exchange(studied_, {patch, subject}) == std::pair(patch, subject))
        return;
    figures_.studied = {};
    figures_.refining = true;
    Tessellation how = subject.tessellation;
    for (std::size_t k = 0; k < (figures_.driver.tessellation ? 2U : 1U); ++k) {
        how.backend = static_cast<Backend>(k);
        session_.attempt([&] {
            figures_.studied[k] = renderer_.triangles(
                shownShape(), how, Projection(subject.camera, subject.size, session_.editor.bounds()), patch);
        });
    }
}

} // namespace loftsman
