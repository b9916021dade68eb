#include "app/ui/shell/files.hpp"

#include "app/ui/panels/panel.hpp"
#include "app/ui/shell/print_verdict.hpp"
#include "app/ui/widgets/widgets.hpp"
#include "core/base/text.hpp"
#include "core/edit/import.hpp"
#include "core/io/save.hpp"
#include "core/mesh/tolerance_mesh.hpp"
#include "core/view/framing.hpp"

namespace loftsman {
namespace {

namespace fs = std::filesystem;

/// A modal question. Returns the number of the button pressed, the first for Enter, the last for Esc, or −1.
int ask(const char* title, const std::function<void()>& body, std::initializer_list<const char*> buttons,
        int key) {
    if (!ImGui::IsPopupOpen(title))
        ImGui::OpenPopup(title);
    ImGui::SetNextWindowPos(ImGui::GetMainViewport()->GetCenter(), ImGuiCond_Always, {0.5F, 0.5F});
    ImGui::SetNextWindowSize({em(26), 0});
    if (!ImGui::BeginPopupModal(title, nullptr, ImGuiWindowFlags_NoResize | ImGuiWindowFlags_NoMove))
        return -1;
    body();
    ImGui::Spacing();
    int answer = key == GLFW_KEY_ESCAPE ? static_cast<int>(buttons.size()) - 1 : -1;
    if (key == GLFW_KEY_ENTER && buttons.size() > 1 && !ImGui::IsWindowAppearing())
        answer = 0;
    int number = 0;
    for (const char* label : buttons) {
        if (number > 0)
            ImGui::SameLine();
        if (toggleButton(label, number == 0 && buttons.size() > 1, em(7)))
            answer = number;
        ++number;
    }
    if (answer >= 0)
        ImGui::CloseCurrentPopup();
    ImGui::EndPopup();
    return answer;
}

std::vector<FileKind> modelKinds() {
    std::vector<FileKind> kinds{
        {"All models", {}},
        {"Loftsman", {".loft"}},
        {"STEP and IGES", {".step", ".stp", ".stpz", ".iges", ".igs"}},
        {"Meshes and cages", {".stl", ".ply", ".obj", ".3mf", ".glb"}},
        {"Patches", {".bpt", ".bez", ".bbp", ".bv", ".rib", ".obj", ".txt", ".gz", ""}},
        {"Drawings", {".svg", ".svgz"}}};
    for (const FileKind& kind : std::span(kinds).subspan(1))
        std::ranges::copy(kind.extensions, std::back_inserter(kinds[0].extensions));
    return kinds;
}

bool needsAsking(const fs::path& path, const OpenOptions& options) {
    return !options.polygons && options.format.value_or(Format::Obj) == Format::Obj &&
           isSmallObjOfTriangles(path);
}

OpenOptions withKind(OpenOptions options, PolygonsAs kind) {
    options.polygons = kind;
    return options;
}

std::string wordsToOpen(const fs::path& path, const OpenOptions& options) {
    return asWord(path.string()) +
           (options.format ? fmt::format(" --format {}", formatNames[*options.format]) : "") +
           (options.polygons ? fmt::format(" --as {}", polygonsNames[*options.polygons]) : "") +
           (options.tolerance > 0 ? fmt::format(" --tolerance {}", options.tolerance) : "") +
           (options.degrees != OpenOptions().degrees ? fmt::format(" --angle {}", options.degrees) : "");
}

} // namespace

std::vector<EmbeddedFile> examples() {
    std::vector<EmbeddedFile> scripts;
    for (const EmbeddedFile& file : embeddedAssets()) {
        if (file.name.ends_with(".txt"))
            scripts.push_back(file);
    }
    return scripts;
}

void Files::passOn(const Opened& opened) {
    if (!opened.conversionNote().empty())
        session_.say(Message::Note, opened.conversionNote());
    session_.say({{}, opened.warnings});
    if (opened.warnings.size() > 1)
        layout_.showBottom("Console");
}

void Files::suitViewTo(Editor& editor, const Opened& opened) {
    if (opened.format == Format::Loft)
        return;
    Display& display = editor.display() = session_.editor.display();
    display.clipping = {};
    if (opened.convertedFaces > 0) {
        beforeCad_ = beforeCad_.value_or(std::pair(display.net, tools_.pick));
        display.net = false;
        tools_.pick = PickMode::Patches;
    } else if (beforeCad_) {
        std::tie(display.net, tools_.pick) = *beforeCad_;
        beforeCad_.reset();
    }
}

void Files::startNew() {
    guard([this] {
        layout_.offersYUp = false;
        session_.startJob(
            "New", [this](Stage) { return [this] { session_.replace(Editor(), {}, "Untitled", ""); }; });
    });
}

void Files::remember(const fs::path& path) {
    noteRecentFile(path);
    recent_ = recentFiles();
}

void Files::load(const fs::path& path, const OpenOptions& options) {
    session_.startJob(
        "Opening " + asUtf8(path.filename().string()), [this, path, options](Stage stage) -> Job::Finish {
            if (needsAsking(path, options))
                return [=, this] {
                    withPolygons_ = [=, this](PolygonsAs kind) { load(path, withKind(options, kind)); };
                };
            const auto opened = std::make_shared<Opened>(openModel(path, options, stage.part(0, 0.9)));
            const auto editor = std::make_shared<Editor>(opened->document);
            editor->workAhead();
            const bool native = opened->format == Format::Loft;
            const bool onY = !native && !opened->document.camera.yUp && probablyStandsOnY(opened->document);
            return [this, path, options, opened, editor, native, onY] {
                suitViewTo(*editor, *opened);
                layout_.offersYUp = onY;
                // Save never writes over a file of another format, which could not hold everything.
                session_.replace(std::move(*editor),
                                 native && extensionOf(path) == ".loft" ? path : fs::path(),
                                 asUtf8(path.filename().string()), "open " + wordsToOpen(path, options));
                if (!native && !opened->document.meshes.empty())
                    layout_.showSide("Edit");
                passOn(*opened);
                if (fs::exists(path))
                    remember(path);
            };
        });
}

void Files::loadExample(const EmbeddedFile& script) {
    const std::string name = titled(script.name.substr(0, script.name.find('.')));
    session_.startJob("Building " + name, [this, script, name](Stage) -> Job::Finish {
        const auto editor = std::make_shared<Editor>();
        editor->recipeMode.on = true;
        runScript(*editor, std::string(script.contents), name, [](const Reply&) {});
        editor->markSaved();
        editor->selection = {};
        editor->display().net = false;
        return [this, editor, name, script] {
            layout_.offersYUp = false;
            session_.replace(std::move(*editor), {}, name, std::string(trimmed(script.contents)));
        };
    });
}

void Files::open() {
    guard([this] {
        openOptions_ = {};
        browser_.open({"Open",
                       "Open",
                       "",
                       {},
                       [this](const fs::path& path) { load(path, openOptions_); },
                       [this](const std::string&) { drawOpenOptions(); },
                       modelKinds()},
                      session_.path);
    });
}

void Files::importFrom(const fs::path& path, const OpenOptions& options) {
    session_.editAside("Importing " + asUtf8(path.filename().string()),
                       [this, path, options](Editor& editor, Stage stage) -> Job::Finish {
                           if (needsAsking(path, options))
                               return [=, this] {
                                   withPolygons_ = [=, this](PolygonsAs kind) {
                                       importFrom(path, withKind(options, kind));
                                   };
                               };
                           const auto opened = std::make_shared<Opened>(openModel(path, options, stage));
                           importInto(editor, opened->document);
                           return [this, path, options, opened] {
                               session_.record("import " + wordsToOpen(path, options));
                               passOn(*opened);
                               session_.frame(false);
                           };
                       });
}

void Files::askAboutPolygons(int key) {
    const int answer = ask(
        "Mesh or cage?",
        [] {
            ImGui::TextWrapped("This file is mostly triangles. As a mesh it can be fitted with a smooth cage "
                               "of quads. As a cage it is subdivided as it is, which comes out lumpy.");
        },
        {"Mesh", "Cage", "Cancel"}, key);
    const std::function<void(PolygonsAs)> then = answer >= 0 ? std::exchange(withPolygons_, {}) : nullptr;
    if (answer == 0 || answer == 1)
        then(static_cast<PolygonsAs>(answer));
}

void Files::import() {
    const auto accept = [this](const fs::path& path) { importFrom(path, openOptions_); };
    openOptions_ = {};
    browser_.open({"Import into this document",
                   "Import",
                   "",
                   {},
                   accept,
                   [this](const std::string&) { drawOpenOptions(); },
                   modelKinds()},
                  session_.path);
}

void Files::drawOpenOptions() {
    std::vector<const char*> words{"detect by content"};
    words.insert(words.end(), formatNames.words.begin(), formatNames.words.end());
    std::size_t index = openOptions_.format ? static_cast<std::size_t>(*openOptions_.format) + 1 : 0;
    row("Format");
    if (comboOf("format", index, words))
        openOptions_.format = index == 0 ? std::nullopt : std::optional(static_cast<Format>(index - 1));
    row("Convert within");
    if (dragNumber("convert", openOptions_.tolerance, 1e-5,
                   openOptions_.tolerance > 0 ? "%.3g (mm for STEP and IGES)" : "1e-4 of the diagonal"))
        openOptions_.tolerance = std::max(0.0, openOptions_.tolerance);
    tooltip("How near what is not bicubic is matched, in the file's unit. Double-click to type.");
    slider("Normals within", openOptions_.degrees, 0.01, 20, "%.2g°", true);
}

std::string Files::suggestedName(const char* extension) const {
    return fs::path(session_.title).replace_extension(extension).string();
}

void Files::write(const fs::path& path, const std::function<void()>& then) {
    session_.startJob("Writing " + asUtf8(path.filename().string()),
                      [this, path, then, unit = unit_](Stage stage) -> Job::Finish {
                          const std::vector<std::string> warnings =
                              saveDocument(path, session_.editor.document(), unit, stage);
                          return [this, path, then, warnings] {
                              session_.say({{"Wrote " + asUtf8(path.string())}, warnings});
                              if (extensionOf(path) != ".loft")
                                  return;
                              session_.editor.markSaved();
                              session_.path = path;
                              session_.title = asUtf8(path.filename().string());
                              remember(path);
                              if (then)
                                  then();
                          };
                      });
}

void Files::save(const std::function<void()>& then) {
    session_.path.empty() ? saveAs(then) : write(session_.path, then);
}

void Files::saveAs(const std::function<void()>& then) {
    browser_.open({"Save as",
                   "Save",
                   suggestedName(".loft"),
                   {".loft"},
                   [this, then](const fs::path& path) { write(path, then); },
                   {}},
                  session_.path);
}

void Files::exportPatches() {
    unit_ = session_.editor.document().unit.value_or(unit_);
    const auto options = [this](const std::string& extension) {
        if (extension == ".step")
            segments(session_.editor.document().unit ? "Write in" : "One unit is 1", unit_, unitNames);
    };
    browser_.open({"Export patches",
                   "Export",
                   suggestedName(".step"),
                   {".step", ".bpt", ".obj", ".rib", ".bv"},
                   [this](const fs::path& path) { write(path, {}); },
                   options},
                  session_.path);
}

void Files::exportMesh() {
    const double usual = defaultTolerance(session_.editor.model());
    exportOptions_ = {0, parseNumber(fmt::format("{:.2g}", std::max(usual, 1e-30))),
                      exportOptions_.angleDegrees, session_.editor.camera().yUp,
                      session_.editor.document().unit};
    const auto options = [this, usual,
                          verdict = std::make_shared<PrintVerdict>(session_.editor)](const std::string&) {
        layout_.waiting = !verdict->draw();
        bool uniform = exportOptions_.level > 0;
        if (segments("Detail", uniform, Names<bool, 2>{"", {"within a tolerance", "uniform level"}}))
            exportOptions_.level = uniform ? 16 : 0;
        if (uniform) {
            slider("Level", exportOptions_.level, 1, 256, "%d segments a side");
            return;
        }
        slider("Tolerance", exportOptions_.tolerance, usual / 1000, usual * 200,
               session_.inUnits("%.3g units").c_str(), true);
        slider("Angle", exportOptions_.angleDegrees, 0, 45,
               exportOptions_.angleDegrees > 0 ? "%.1f° along an edge" : "no limit");
    };
    const auto accept = [this](const fs::path& path) {
        session_.startJob(
            "Writing " + asUtf8(path.filename().string()),
            [this, path, how = exportOptions_](Stage stage) -> Job::Finish {
                const ExportReport report = loftsman::exportMesh(path, session_.editor, how, stage);
                return [this, path, report] {
                    session_.say(Message::Note, fmt::format("Wrote {}: {}", asUtf8(path.filename().string()),
                                                            report.summary()));
                    for (const std::string& warning : report.warnings)
                        session_.say(Message::Warning, warning);
                };
            });
    };
    browser_.open({"Export mesh",
                   "Export",
                   suggestedName(".stl"),
                   {".stl", ".obj", ".ply", ".glb", ".3mf"},
                   accept,
                   options},
                  session_.path);
}

void Files::exportCage() {
    const auto accept = [this](const fs::path& path) {
        session_.run("cage-export " + asWord(path.string()));
    };
    browser_.open({"Export cage", "Export", suggestedName(".obj"), {".obj"}, accept, {}}, session_.path);
}

void Files::placePicture(ViewPreset view) {
    const auto accept = [this, view](const fs::path& path) {
        if (!session_.run(fmt::format("picture {} {}", viewNames[view], asWord(path.string()))))
            return;
        session_.editor.camera().look(view);
        session_.editor.camera().orthographic = true;
        layout_.showSide("Display");
    };
    browser_.open(
        {"Reference picture", "Place", "", {}, accept, {}, {{"Pictures", {".png", ".jpg", ".jpeg"}}}},
        session_.path);
}

void Files::savePicture() {
    constexpr int largestSide = 16384;
    const auto size = std::make_shared<glm::ivec2>(30.0 / em(1) * sight_.projection.size);
    const auto background = std::make_shared<std::string>(session_.editor.display().background);
    const auto options = [size, background](const std::string&) {
        for (int axis = 0; axis < 2; ++axis) {
            row(axis == 0 ? "Width, pixels" : "Height, pixels");
            if (const std::optional<std::string> typed =
                    typedExpression(axis == 0 ? "width" : "height", (*size)[axis]))
                (*size)[axis] =
                    static_cast<int>(std::clamp<double>(numberOfExpression(*typed), 1, largestSide));
        }
        drawBackgroundControls(*background);
    };
    browser_.open({"Save picture",
                   "Save",
                   suggestedName(".png"),
                   {".png"},
                   [this, size, background](const fs::path& path) { writePicture(path, *size, *background); },
                   options},
                  session_.path);
}

void Files::writePicture(const fs::path& path, Vec2 size, const std::string& background) {
    const auto shot = std::make_shared<Shot>();
    shot->size = size;
    shot->background = background;
    sight_.shot = shot;
    session_.startJob(
        "Drawing " + asUtf8(path.filename().string()), [this, path, shot](Stage stage) -> Job::Finish {
            std::future<Image> image = shot->image.get_future();
            while (image.wait_for(std::chrono::milliseconds(30)) != std::future_status::ready)
                stage.report(shot->share);
            savePng(path, image.get());
            return [this, path] { session_.say(Message::Note, "Wrote " + asUtf8(path.string())); };
        });
}

void Files::recover(const Recoverable& work) {
    session_.startJob("Recovering", [this, work](Stage stage) -> Job::Finish {
        const auto editor = std::make_shared<Editor>(openModel(work.file, {}, stage).document);
        return [this, work, editor] {
            session_.replace(std::move(*editor), work.original,
                             work.original.empty() ? "Recovered" : asUtf8(work.original.filename().string()),
                             "open " + wordsToOpen(work.file, {}));
            session_.editor.markUnsaved();
            autosave_.writeNow(session_.editor, work.original);
            work.discard();
        };
    });
}

void Files::drawDialogs(int key) {
    if (Job* job = session_.job.get()) {
        if (job->endsWithin(0) && !ImGui::IsPopupOpen("Working"))
            return;
        const auto body = [&] {
            text(job->label);
            ImGui::ProgressBar(static_cast<float>(job->progress.fraction));
        };
        if (ask("Working", body, {"Cancel"}, key) == 0)
            job->progress.cancelled = true;
    } else if (ImGui::BeginPopupModal("Working")) {
        ImGui::CloseCurrentPopup();
        ImGui::EndPopup();
    } else if (!recoverable_.empty()) {
        const Recoverable work = recoverable_.front();
        const std::string name =
            work.original.empty() ? "an untitled document" : asUtf8(work.original.filename().string());
        const int answer = ask(
            "Recover unsaved work",
            [&] { ImGui::TextWrapped("Loftsman ended with unsaved changes to %s.", name.c_str()); },
            {"Recover", "Discard", "Later"}, key);
        if (answer == 0)
            recover(work);
        if (answer == 1)
            work.discard();
        if (answer >= 0)
            recoverable_.erase(recoverable_.begin(),
                               answer == 1 ? recoverable_.begin() + 1 : recoverable_.end());
    } else if (withPolygons_) {
        askAboutPolygons(key);
    } else if (session_.afterQuestion) {
        const int answer = ask(
            "Unsaved changes", [&] { ImGui::TextWrapped("Save the changes to %s?", session_.title.c_str()); },
            {"Save", "Discard", "Cancel"}, key);
        const std::function<void()> then = answer >= 0 ? std::exchange(session_.afterQuestion, {}) : nullptr;
        if (answer == 0)
            save(then);
        if (answer == 1)
            then();
    } else {
        browser_.draw(key == GLFW_KEY_ESCAPE);
    }
}

double Files::keepAutosave() {
    try {
        return session_.previewing() ? infinity : autosave_.update(session_);
    } catch (const Error& error) {
        session_.say(Message::Warning, std::string("autosave failed: ") + error.what());
    }
    return infinity;
}

} // namespace loftsman
