#include "app/system/system.hpp"
#include "core/base/temporary.hpp"

#include <fcntl.h>

#include <csignal>
#include <cstdlib>
#include <fstream>

#ifdef _WIN32
#include <io.h>
#include <sys/locking.h>
#include <sys/stat.h>
#else
#include <sys/file.h>
#include <sys/utsname.h>
#include <unistd.h>
#endif

namespace loftsman {
namespace {

void endAfterTidying(int number) {
    removeTemporaryFiles();
    std::signal(number, SIG_DFL);
    std::raise(number);
}

} // namespace
namespace {

namespace fs = std::filesystem;

/// Empty unless the variable holds an absolute path.
fs::path folderIn(const char* variable) {
    const char* value = std::getenv(variable);
    return value != nullptr && fs::path(value).is_absolute() ? fs::path(value) : fs::path();
}

fs::path ownFolder(const char* variable, const char* underHome) {
    if (!folderIn(variable).empty())
        return folderIn(variable) / "loftsman";
    return (homeFolder().empty() ? fs::temp_directory_path() : homeFolder() / underHome) / "loftsman";
}

} // namespace

std::vector<fs::path> codeFontFiles() {
    return {"/usr/share/fonts/truetype/dejavu/DejaVuSansMono.ttf", "/usr/share/fonts/TTF/DejaVuSansMono.ttf",
            "/System/Library/Fonts/Supplemental/Courier New.ttf", folderIn("WINDIR") / "Fonts/consola.ttf"};
}

#ifdef _WIN32

namespace {

/// A locked byte cannot be read or written, so it is one far beyond the contents.
bool lockFarByte(int descriptor) {
    return ::_lseek(descriptor, 1L << 30, SEEK_SET) >= 0 && ::_locking(descriptor, _LK_NBLCK, 1) == 0;
}

} // namespace

bool errorsGoToTerminal() {
    return ::_isatty(2) != 0;
}

std::string machineDescription() {
    const char* processor = std::getenv("PROCESSOR_IDENTIFIER");
    return (processor != nullptr ? std::string(processor) + ", " : "") + "Windows";
}

void tidyUpOnSignals() {
    for (const int number : {SIGINT, SIGTERM}) {
        // One that is ignored, as under nohup, stays so.
        if (std::signal(number, endAfterTidying) == SIG_IGN)
            std::signal(number, SIG_IGN);
    }
}

void surviveFileSizeLimit() {
    // Windows has no such limit.
}

fs::path homeFolder() {
    return folderIn("USERPROFILE");
}

fs::path settingsFolder() {
    return ownFolder("APPDATA", "AppData/Roaming");
}

fs::path stateFolder() {
    return ownFolder("LOCALAPPDATA", "AppData/Local");
}

FileLock::FileLock(const fs::path& path)
    : descriptor_(::_wopen(path.c_str(), _O_RDWR | _O_CREAT | _O_NOINHERIT, _S_IREAD | _S_IWRITE)) {
    if (descriptor_ >= 0)
        lockFarByte(descriptor_);
}

FileLock::~FileLock() {
    if (descriptor_ >= 0)
        ::_close(descriptor_);
}

bool FileLock::isHeld(const fs::path& path) {
    const int descriptor = ::_wopen(path.c_str(), _O_RDONLY | _O_NOINHERIT);
    const bool held = descriptor >= 0 && !lockFarByte(descriptor);
    if (descriptor >= 0)
        ::_close(descriptor);
    return held;
}

#else

bool errorsGoToTerminal() {
    return ::isatty(STDERR_FILENO) != 0;
}

std::string machineDescription() {
    std::string text;
    std::ifstream processors("/proc/cpuinfo");
    for (std::string line; text.empty() && std::getline(processors, line);) {
        if (line.starts_with("model name") && line.find(": ") != std::string::npos)
            text = line.substr(line.find(": ") + 2) + ", ";
    }
    utsname system{};
    return ::uname(&system) == 0 ? text + system.machine + ", " + system.sysname : text + "an unknown system";
}

void tidyUpOnSignals() {
    for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE}) {
        // One that is ignored, as under nohup, stays so.
        if (std::signal(number, endAfterTidying) == SIG_IGN)
            std::signal(number, SIG_IGN);
    }
}

void surviveFileSizeLimit() {
    std::signal(SIGXFSZ, SIG_IGN);
}

fs::path homeFolder() {
    return folderIn("HOME");
}

fs::path settingsFolder() {
    return ownFolder("XDG_CONFIG_HOME", ".config");
}

fs::path stateFolder() {
    return ownFolder("XDG_STATE_HOME", ".local/state");
}

FileLock::FileLock(const fs::path& path)
    : descriptor_(::open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600)) {
    if (descriptor_ >= 0)
        ::flock(descriptor_, LOCK_EX | LOCK_NB);
}

FileLock::~FileLock() {
    if (descriptor_ >= 0)
        ::close(descriptor_);
}

bool FileLock::isHeld(const fs::path& path) {
    const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
    const bool held = descriptor >= 0 && ::flock(descriptor, LOCK_SH | LOCK_NB) != 0;
    if (descriptor >= 0)
        ::close(descriptor);
    return held;
}

#endif

} // namespace loftsman
