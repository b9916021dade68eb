#pragma once

#include <filesystem>

namespace loftsman {

/// While this lives, removeTemporaryFiles() removes the file at a path.
class TemporaryMark {
public:
    explicit TemporaryMark(const std::filesystem::path& path);
    ~TemporaryMark();
    TemporaryMark(const TemporaryMark&) = delete;
    TemporaryMark& operator=(const TemporaryMark&) = delete;

private:
    std::size_t slot_;
};

/// For a program that a signal is about to end. It is safe in a signal handler.
void removeTemporaryFiles();

} // namespace loftsman
