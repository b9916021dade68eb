#pragma once

#include <filesystem>
#include <string>
#include <vector>

/// All that the program needs of the operating system beyond core/base/system.hpp and GLFW.
namespace loftsman {

bool errorsGoToTerminal();

/// The processor and the operating system, as far as they tell.
std::string machineDescription();

/// A limit on the size of files then gives an error, like a full disk, rather than ending the program.
void surviveFileSizeLimit();
/// A signal that ends the program then first removes its temporary files.
void tidyUpOnSignals();

/// Fonts with letters of one width, which may not exist; the best first.
std::vector<std::filesystem::path> codeFontFiles();

/// Empty if the user has none.
std::filesystem::path homeFolder();
/// Loftsman's own folders: for settings, and for recent files and autosaves. They may not exist yet.
std::filesystem::path settingsFolder();
std::filesystem::path stateFolder();

/// Marks a file, which is made if need be, as in use until this object or its process ends. The file can
/// still be read and written.
class FileLock {
public:
    explicit FileLock(const std::filesystem::path& path);
    ~FileLock();
    FileLock(const FileLock&) = delete;
    FileLock& operator=(const FileLock&) = delete;

    [[nodiscard]] static bool isHeld(const std::filesystem::path& path);

private:
    int descriptor_;
};

} // namespace loftsman
