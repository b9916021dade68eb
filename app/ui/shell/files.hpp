#pragma once

#include "app/ui/shell/autosave.hpp"
#include "app/ui/shell/file_browser.hpp"
#include "app/ui/shell/user_files.hpp"
#include "app/ui/shell/workspace.hpp"
#include "core/base/embedded.hpp"
#include "core/edit/export.hpp"
#include "core/exchange/step.hpp"
#include "core/io/open.hpp"

namespace loftsman {

/// Opening, saving and exporting in the window, with the questions that keep work from being lost.
class Files {
public:
    explicit Files(Workspace& workspace)
        : session_(workspace.session), sight_(workspace.sight), tools_(workspace.tools),
          layout_(workspace.layout), recoverable_(recoverables()), recent_(recentFiles()) {}

    /// Does `then` at once, or after the user has saved or given up unsaved work.
    void guard(std::function<void()> then) { session_.guard(std::move(then)); }

    void startNew();
    /// These do not ask.
    void load(const std::filesystem::path& path, const OpenOptions& options = {});
    void loadExample(const EmbeddedFile& script);

    void open();
    void import();
    void save(const std::function<void()>& then = {});
    void saveAs(const std::function<void()>& then = {});
    void exportMesh();
    void exportPatches();
    void exportCage();
    void placePicture(ViewPreset view);
    void savePicture();
    /// The view, without the selection and its handles. The background is as in Display.
    void writePicture(const std::filesystem::path& path, Vec2 size, const std::string& background);

    /// `key` is the last one pressed in this frame, or 0.
    void drawDialogs(int key);
    /// Returns the seconds until it wants to be called again.
    double keepAutosave();
    void autosaveDuring(const std::function<void()>& wait) { autosave_.copyDuring(session_, wait); }
    void discardAutosave() { autosave_.discard(); }

    [[nodiscard]] const std::vector<std::filesystem::path>& recent() const { return recent_; }
    [[nodiscard]] bool busy() const {
        return browser_.isOpen() || session_.afterQuestion || !recoverable_.empty() || session_.job ||
               withPolygons_;
    }

private:
    void write(const std::filesystem::path& path, const std::function<void()>& then);
    /// As load() does.
    void importFrom(const std::filesystem::path& path, const OpenOptions& options);
    void askAboutPolygons(int key);
    void passOn(const Opened& opened);
    /// A CAD part is worked on by its faces, and anything else as it was before such a part came.
    void suitViewTo(Editor& editor, const Opened& opened);
    void recover(const Recoverable& work);
    void remember(const std::filesystem::path& path);
    void drawOpenOptions();
    [[nodiscard]] std::string suggestedName(const char* extension) const;

    Session& session_;
    Sight& sight_;
    ToolSettings& tools_;
    PanelLayout& layout_;
    std::optional<std::pair<bool, PickMode>> beforeCad_; ///< the net and the mode
    FileBrowser browser_;
    Autosave autosave_;
    std::vector<Recoverable> recoverable_;
    std::vector<std::filesystem::path> recent_;
    OpenOptions openOptions_;
    /// Goes on with an OBJ file that is mostly triangles, once the user has said what it is.
    std::function<void(PolygonsAs)> withPolygons_;
    ExportOptions exportOptions_;
    Unit unit_ = Unit::Millimetre;
};

/// The scripts of assets/examples/.
std::vector<EmbeddedFile> examples();

} // namespace loftsman
