#include "core/io/output_file.hpp"

#include "core/base/text.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <bit>
#include <cstring>
#include <utility>

namespace loftsman {

static_assert(std::endian::native == std::endian::little,
              "STL, PLY and GLB are written as they are in memory");

namespace {
constexpr std::size_t blockSize = std::size_t{1} << 18U;
} // namespace

OutputFile::OutputFile(const std::filesystem::path& path, Stage stage)
    : shown_(path), target_(path), stage_(stage) {
    struct stat old {};
    const bool exists = ::stat(path.c_str(), &old) == 0;
    if (exists) {
        if (!S_ISREG(old.st_mode))
            fail(S_ISDIR(old.st_mode) ? "it is a folder" : "it is not an ordinary file");
        if (::access(path.c_str(), W_OK) != 0)
            fail(std::strerror(errno));
        // A symbolic link stays one.
        target_ = std::filesystem::canonical(path);
    }
    for (int attempt = 0; descriptor_ < 0; ++attempt) {
        temporary_ = target_.parent_path() / fmt::format(".loftsman-{}-{}.tmp", ::getpid(), attempt);
        descriptor_ = ::open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (descriptor_ < 0 && errno != EEXIST)
            fail(errno == ENOENT ? "its folder does not exist" : std::strerror(errno));
    }
    if (exists)
        ::fchmod(descriptor_, old.st_mode & 0777U);
}

OutputFile::~OutputFile() {
    if (descriptor_ >= 0)
        ::close(descriptor_);
    if (!temporary_.empty())
        ::unlink(temporary_.c_str());
}

void OutputFile::fail(std::string_view cause) const {
    throw Error(fmt::format("cannot write {}: {}", shown_.string(), cause));
}

void OutputFile::write(std::string_view bytes) {
    if (buffer_.size() + bytes.size() > blockSize)
        flush();
    if (bytes.size() > blockSize)
        send(bytes);
    else
        buffer_ += bytes;
}

void OutputFile::printList(fmt::string_view format, fmt::format_args values) {
    fmt::memory_buffer text;
    fmt::vformat_to(fmt::appender(text), format, values);
    write({text.data(), text.size()});
}

void OutputFile::flush() {
    send(buffer_);
    buffer_.clear();
}

void OutputFile::send(std::string_view bytes) {
    while (!bytes.empty()) {
        const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
        if (written < 0 && errno != EINTR)
            fail(std::strerror(errno));
        if (written > 0)
            bytes.remove_prefix(static_cast<std::size_t>(written));
    }
}

void OutputFile::commit() {
    flush();
    stage_.report(1);
    if (::fsync(descriptor_) != 0 || ::close(std::exchange(descriptor_, -1)) != 0 ||
        ::rename(temporary_.c_str(), target_.c_str()) != 0) {
        fail(std::strerror(errno));
    }
    temporary_.clear();
}

std::string extensionOf(const std::filesystem::path& path) {
    return lowercase(path.extension().string());
}

} // namespace loftsman
