#pragma once

#include "core/base/progress.hpp"

#include <fmt/core.h>

#include <cstdio>
#include <filesystem>
#include <memory>
#include <string>

namespace loftsman {

class TemporaryMark;

/// Writes to a temporary file beside the target, which commit() flushes to the disk and renames. Until then,
/// and after any error, the target is as it was.
class OutputFile {
public:
    explicit OutputFile(const std::filesystem::path& path, Stage stage = {});
    ~OutputFile();
    OutputFile(const OutputFile&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;

    void write(std::string_view bytes);
    /// Later writes go to this offset from the start, over what is there.
    void seek(std::size_t offset);

    template <class... Values>
    void print(fmt::format_string<Values...> format, Values&&... values) {
        printList(format, fmt::make_format_args(values...));
    }

    /// The bytes of a value as they are in memory.
    template <class Value>
    void raw(const Value& value) {
        write({reinterpret_cast<const char*>(&value), sizeof value});
    }

    /// Throws Cancelled if the user has asked for that.
    void progress(std::size_t done, std::size_t total) const {
        stage_.report(static_cast<double>(done), static_cast<double>(total));
    }

    void commit();

private:
    void printList(fmt::string_view format, fmt::format_args values);
    void flush();
    void send(std::string_view bytes);
    [[noreturn]] void fail(std::string_view cause) const;

    std::filesystem::path shown_;
    std::filesystem::path target_;
    std::filesystem::path temporary_;
    std::unique_ptr<TemporaryMark> mark_;
    Stage stage_;
    std::string buffer_;
    std::FILE* file_ = nullptr;
};

/// In lower case, with its dot.
std::string extensionOf(const std::filesystem::path& path);

} // namespace loftsman
