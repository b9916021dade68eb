#pragma once

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <string>
#include <vector>

/// All that the library needs of the operating system beyond standard C++.
namespace loftsman {

std::uint64_t processId();

/// Opens a file that does not yet exist, for writing bytes. Gives null, with errno set, if that fails.
std::FILE* createNewFile(const std::filesystem::path& path);

/// Removes a file, and is safe in a signal handler.
void unlinkFile(const char* path);

/// These return false with errno set. The first waits until what was written is on the disk.
bool syncToDisk(std::FILE* file);
bool mayWrite(const std::filesystem::path& path);

/// The processor that runs this thread; −1 if the system does not tell.
int currentProcessor();
/// Moves this thread to another processor if it is on that one. It is free to come back.
void leaveProcessor(int processor);

/// The file of the running program; empty if the system does not tell.
std::filesystem::path ownProgram();

/// Where a proportional font may be, the best first.
std::vector<std::filesystem::path> fontFiles();

/// Gives what was standard output, for bytes, and sends standard output and standard error nowhere.
std::FILE* takeOverOutput();

/// Another program, whose standard output is read here. It is killed when this object ends.
class ChildProcess {
public:
    /// Throws if it cannot be started.
    ChildProcess(const std::filesystem::path& program, const std::vector<std::string>& arguments);
    ~ChildProcess();
    ChildProcess(const ChildProcess&) = delete;
    ChildProcess& operator=(const ChildProcess&) = delete;

    /// Appends what it writes within about that time. Returns false once its output has ended.
    bool read(std::string& received, int milliseconds);
    /// Waits for its end, and completes "The program ...".
    std::string ending();

private:
    std::intptr_t process_ = 0;
    std::intptr_t pipe_ = 0;
};

} // namespace loftsman
