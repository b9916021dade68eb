#include "app/ui/shell/user_files.hpp"

#include "app/system/system.hpp"
#include "core/file/source.hpp"

#include <fstream>

namespace loftsman {
namespace {

namespace fs = std::filesystem;

fs::path settingsFile() {
    return settingsFolder() / "settings.txt";
}

} // namespace

std::vector<fs::path> pathsIn(const fs::path& file) {
    std::ifstream in(file);
    std::vector<fs::path> paths;
    for (std::string line; std::getline(in, line);)
        paths.emplace_back(unescapeName(line));
    return paths;
}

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

} // namespace loftsman
