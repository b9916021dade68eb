#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace loftsman {

/// Settings by name, kept in settingsFolder().
using Settings = std::map<std::string, double>;
Settings loadSettings();
void saveSettings(const Settings& settings);

/// The most recent first.
std::vector<std::filesystem::path> recentFiles();
void noteRecentFile(const std::filesystem::path& path);

/// The paths that a file holds, one on each line.
std::vector<std::filesystem::path> pathsIn(const std::filesystem::path& file);

} // namespace loftsman
