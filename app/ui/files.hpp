#pragma once

#include "app/ui/file_browser.hpp"
#include "app/ui/user_files.hpp"
#include "app/ui/workspace.hpp"
#include "core/edit/export.hpp"
#include "core/io/open.hpp"
#include "core/io/step.hpp"

namespace loftsman {

/// Opening, saving and exporting in the window, with the questions that keep work from being lost.
class Files {
public:
    explicit Files(Workspace& workspace)
        : workspace_(workspace), recoverable_(recoverables()), recent_(recentFiles()) {}

    /// Does `then` at once, or after the user has saved or given up unsaved work.
    void guard(std::function<void()> then);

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

    /// `key` is the last one pressed in this frame, or 0.
    void drawDialogs(int key);
    /// Returns the seconds until it wants to be called again.
    double keepAutosave();
    void discardAutosave() { autosave_.discard(); }

    [[nodiscard]] const std::vector<std::filesystem::path>& recent() const { return recent_; }
    [[nodiscard]] bool busy() const {
        return browser_.isOpen() || afterQuestion_ || !recoverable_.empty() || workspace_.job;
    }

private:
    void write(const std::filesystem::path& path, const std::function<void()>& then);
    void recover(const Recoverable& work);
    void remember(const std::filesystem::path& path);
    void drawOpenOptions();
    [[nodiscard]] std::string suggestedName(const char* extension) const;

    Workspace& workspace_;
    FileBrowser browser_;
    Autosave autosave_;
    std::vector<Recoverable> recoverable_;
    std::vector<std::filesystem::path> recent_;
    std::function<void()> afterQuestion_;
    OpenOptions openOptions_;
    ExportOptions exportOptions_;
    Unit unit_ = Unit::Millimetre;
};

/// The scripts of assets/examples/.
std::vector<EmbeddedFile> examples();

} // namespace loftsman
