#include "core/file/zip_reader.hpp"

#include "core/base/error.hpp"
#include "core/base/limits.hpp"

#include <fmt/core.h>
#include <minizip/unzip.h>

#include <memory>
#include <vector>

namespace loftsman {
namespace {

struct BytesAsFile {
    std::string_view bytes;
    std::size_t at = 0;

    zlib_filefunc64_def calls() {
        zlib_filefunc64_def own{};
        own.opaque = this;
        own.zopen64_file = [](voidpf self, const void*, int) { return self; };
        own.zread_file = [](voidpf self, voidpf, void* to, uLong size) -> uLong {
            BytesAsFile& file = *static_cast<BytesAsFile*>(self);
            const std::size_t count = file.bytes.copy(static_cast<char*>(to), size, file.at);
            file.at += count;
            return static_cast<uLong>(count);
        };
        own.ztell64_file = [](voidpf self, voidpf) -> ZPOS64_T {
            return static_cast<BytesAsFile*>(self)->at;
        };
        own.zseek64_file = [](voidpf self, voidpf, ZPOS64_T offset, int origin) {
            BytesAsFile& file = *static_cast<BytesAsFile*>(self);
            const std::size_t from = origin == ZLIB_FILEFUNC_SEEK_SET
                                         ? 0
                                         : (origin == ZLIB_FILEFUNC_SEEK_CUR ? file.at : file.bytes.size());
            if (offset > file.bytes.size() - from)
                return -1L;
            file.at = from + offset;
            return 0L;
        };
        own.zclose_file = own.zerror_file = [](voidpf, voidpf) { return 0; };
        return own;
    }
};

} // namespace

bool readZipEntry(std::string_view zip, const std::string& name,
                  const std::function<void(std::string_view, double)>& take) {
    constexpr int anyCase = 2;
    BytesAsFile file{zip};
    zlib_filefunc64_def calls = file.calls();
    const std::unique_ptr<std::remove_pointer_t<unzFile>, decltype(&unzClose)> reader(unzOpen2_64("", &calls),
                                                                                      unzClose);
    if (!reader)
        throw Error("the zip is cut short or damaged: it has no list of its contents");
    if (unzLocateFile(reader.get(), name.c_str(), anyCase) != UNZ_OK)
        return false;
    unz_file_info64 entry{};
    bool sound =
        unzGetCurrentFileInfo64(reader.get(), &entry, nullptr, 0, nullptr, 0, nullptr, 0) == UNZ_OK &&
        unzOpenCurrentFile(reader.get()) == UNZ_OK;
    if (entry.uncompressed_size > limits::fileBytes)
        throw Error(
            fmt::format("unpacked, the file is larger than the limit of {} GiB", limits::fileBytes >> 30U));
    std::vector<char> block(std::size_t{1} << 16U);
    for (double done = 0; sound;) {
        const int count = unzReadCurrentFile(reader.get(), block.data(), static_cast<unsigned>(block.size()));
        sound = count >= 0;
        if (count <= 0)
            break;
        done += count;
        take({block.data(), static_cast<std::size_t>(count)},
             done / static_cast<double>(entry.uncompressed_size));
    }
    if (!sound || unzCloseCurrentFile(reader.get()) != UNZ_OK)
        throw Error("the zip is damaged");
    return true;
}

} // namespace loftsman
