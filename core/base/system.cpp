#include "core/base/system.hpp"

#include <fcntl.h>

#ifdef _WIN32
#include <io.h>
#include <process.h>
#include <sys/stat.h>
#else
#include <unistd.h>
#endif

namespace loftsman {

#ifdef _WIN32

std::uint64_t processId() {
    return static_cast<std::uint64_t>(::_getpid());
}

std::FILE* createNewFile(const std::filesystem::path& path) {
    const int descriptor = ::_wopen(path.c_str(), _O_WRONLY | _O_CREAT | _O_EXCL | _O_BINARY | _O_NOINHERIT,
                                    _S_IREAD | _S_IWRITE);
    return descriptor < 0 ? nullptr : ::_fdopen(descriptor, "wb");
}

bool syncToDisk(std::FILE* file) {
    return std::fflush(file) == 0 && ::_commit(::_fileno(file)) == 0;
}

bool mayWrite(const std::filesystem::path& path) {
    return ::_waccess(path.c_str(), 2) == 0;
}

#else

std::uint64_t processId() {
    return static_cast<std::uint64_t>(::getpid());
}

std::FILE* createNewFile(const std::filesystem::path& path) {
    const int descriptor = ::open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    return descriptor < 0 ? nullptr : ::fdopen(descriptor, "wb");
}

bool syncToDisk(std::FILE* file) {
    return std::fflush(file) == 0 && ::fsync(::fileno(file)) == 0;
}

bool mayWrite(const std::filesystem::path& path) {
    return ::access(path.c_str(), W_OK) == 0;
}

#endif

} // namespace loftsman
