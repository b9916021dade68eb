#include "app/ui/shell/user_files.hpp"

#include "core/base/system.hpp"
#include "core/file/source.hpp"
#include "core/io/save.hpp"

#include <fstream>
#include <utility>

namespace loftsman {
namespace {

namespace fs = std::filesystem;

/// Beside each autosave is a file that is locked while its program runs, and holds the document's own path.
fs::path lockOf(fs::path file) {
    return file.replace_extension(".lock");
}

std::vector<fs::path> pathsIn(const fs::path& file) {
    std::ifstream in(file);
    std::vector<fs::path> paths;
    for (std::string line; std::getline(in, line);)
        paths.emplace_back(unescapeName(line));
    return paths;
}

fs::path settingsFile() {
    return settingsFolder() / "settings.txt";
}

} // namespace

Settings loadSettings() {
    Settings settings;
    std::ifstream in(settingsFile());
    std::string name;
    for (double value = 0; in >> name >> value;)
        settings[name] = value;
    return settings;
}

void saveSettings(const Settings& settings) {
    std::error_code ignored;
    fs::create_directories(settingsFile().parent_path(), ignored);
    std::ofstream out(settingsFile());
    for (const auto& [name, value] : settings)
        out << name << ' ' << value << '\n';
}

std::vector<fs::path> recentFiles() {
    return pathsIn(stateFolder() / "recent.txt");
}

void noteRecentFile(const fs::path& path) {
    constexpr std::size_t most = 10;
    std::vector<fs::path> paths = recentFiles();
    std::error_code ignored;
    const fs::path full = fs::absolute(path, ignored).lexically_normal();
    std::erase(paths, full);
    paths.insert(paths.begin(), full);
    paths.resize(std::min(paths.size(), most));
    fs::create_directories(stateFolder(), ignored);
    std::ofstream out(stateFolder() / "recent.txt");
    for (const fs::path& each : paths)
        out << escapeName(each.string()) << '\n';
}

void Recoverable::discard() const {
    std::error_code ignored;
    fs::remove(file, ignored);
    fs::remove(lockOf(file), ignored);
}

std::vector<Recoverable> recoverables() {
    std::vector<Recoverable> found;
    std::error_code ignored;
    for (const fs::directory_entry& entry : fs::directory_iterator(stateFolder() / "autosave", ignored)) {
        if (entry.path().extension() != ".loft")
            continue;
        const std::vector<fs::path> original = pathsIn(lockOf(entry.path()));
        if (!FileLock::isHeld(lockOf(entry.path())))
            found.push_back({entry.path(), original.empty() ? fs::path() : original[0]});
    }
    std::sort(found.begin(), found.end(),
              [](const Recoverable& a, const Recoverable& b) { return a.file > b.file; });
    return found;
}

Autosave::~Autosave() {
    if (writing_.valid())
        writing_.wait();
}

void Autosave::start(const Editor& editor, const fs::path& original) {
    written_ = editor.revision();
    stale_.reset();
    std::error_code ignored;
    if (!lock_) {
        fs::create_directories(stateFolder() / "autosave", ignored);
        own_.file = stateFolder() / "autosave" /
                    fmt::format("{}-{}.loft", std::chrono::system_clock::now().time_since_epoch().count(),
                                processId());
        lock_.emplace(lockOf(own_.file));
    }
    std::ofstream(lockOf(own_.file)) << (original.empty()
                                             ? ""
                                             : escapeName(fs::absolute(original, ignored).string()));
    writing_ = std::async(std::launch::async,
                          [file = own_.file, document = editor.document()] { saveDocument(file, document); });
}

double Autosave::update(const Editor& editor, const fs::path& original) {
    constexpr double soon = 0.2;
    if (writing_.valid()) {
        if (writing_.wait_for(std::chrono::seconds(0)) != std::future_status::ready)
            return soon;
        writing_.get();
    }
    if (!editor.modified() && !editor.inGesture())
        discard();
    if ((!editor.modified() && !editor.inGesture()) || editor.revision() == written_)
        return infinity;
    if (!stale_)
        stale_.emplace();
    // A large document takes long to copy, so it waits longer.
    const double left = 1.5 + std::min(60.0, static_cast<double>(editor.model().size()) / 4000) -
                        stale_->milliseconds() / 1000;
    if (left <= 0)
        start(editor, original);
    return std::max(left, soon);
}

void Autosave::writeNow(const Editor& editor, const fs::path& original) {
    if (writing_.valid())
        writing_.wait();
    start(editor, original);
    writing_.get();
}

void Autosave::discard() {
    if (writing_.valid())
        writing_.wait();
    stale_.reset();
    if (!lock_)
        return;
    lock_.reset();
    own_.discard();
    written_ = 0;
}

} // namespace loftsman
