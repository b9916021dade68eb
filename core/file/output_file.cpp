#include "core/file/output_file.hpp"

#include "core/base/system.hpp"
#include "core/base/temporary.hpp"
#include "core/base/text.hpp"

#include <fmt/format.h>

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
    namespace fs = std::filesystem;
    std::error_code ignored;
    const fs::file_status old = fs::status(path, ignored);
    if (fs::exists(old)) {
        if (!fs::is_regular_file(old))
            fail(fs::is_directory(old) ? "it is a folder" : "it is not an ordinary file");
        if (!mayWrite(path))
            fail(std::strerror(errno));
        // A symbolic link stays one.
        target_ = fs::canonical(path);
    }
    for (int attempt = 0; file_ == nullptr; ++attempt) {
        temporary_ = target_.parent_path() / fmt::format(".loftsman-{}-{}.tmp", processId(), attempt);
        mark_ = std::make_unique<TemporaryMark>(temporary_);
        file_ = createNewFile(temporary_);
        if (file_ == nullptr && errno != EEXIST)
            fail(errno == ENOENT ? "its folder does not exist" : std::strerror(errno));
    }
    if (fs::exists(old))
        fs::permissions(temporary_, old.permissions() & fs::perms::all, ignored);
}

OutputFile::~OutputFile() {
    std::error_code ignored;
    if (file_ != nullptr)
        static_cast<void>(std::fclose(file_));
    if (!temporary_.empty())
        std::filesystem::remove(temporary_, ignored);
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

void OutputFile::seek(std::size_t offset) {
    flush();
    if (!std::in_range<long>(offset))
        fail("it is too large");
    if (std::fseek(file_, static_cast<long>(offset), SEEK_SET) != 0)
        fail(std::strerror(errno));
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
    if (std::fwrite(bytes.data(), 1, bytes.size(), file_) != bytes.size())
        fail(std::strerror(errno));
}

void OutputFile::commit() {
    flush();
    stage_.report(1);
    if (!syncToDisk(file_) || std::fclose(std::exchange(file_, nullptr)) != 0)
        fail(std::strerror(errno));
    std::error_code problem;
    std::filesystem::rename(temporary_, target_, problem);
    if (problem)
        fail(problem.message());
    temporary_.clear();
    mark_.reset();
}

std::string extensionOf(const std::filesystem::path& path) {
    return lowercase(path.extension().string());
}

} // namespace loftsman
