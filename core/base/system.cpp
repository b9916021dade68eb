#include "core/base/system.hpp"

#include "core/base/error.hpp"

#include <fcntl.h>

#include <array>
#include <cstring>
#include <utility>

#ifdef _WIN32
#include <io.h>
#include <process.h>
#include <sys/stat.h>
#include <windows.h>
#else
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>

extern char** environ;
#endif

#ifdef __linux__
#include <sched.h>
#endif

#ifdef __APPLE__
#include <mach-o/dyld.h>
#endif

namespace loftsman {

int currentProcessor() {
#ifdef __linux__
    return ::sched_getcpu();
#else
    return -1;
#endif
}

void leaveProcessor([[maybe_unused]] int processor) {
#ifdef __linux__
    cpu_set_t allowed;
    if (processor < 0 || processor != currentProcessor() ||
        ::sched_getaffinity(0, sizeof allowed, &allowed) != 0)
        return;
    cpu_set_t others = allowed;
    CPU_CLR(processor, &others);
    if (::sched_setaffinity(0, sizeof others, &others) == 0)
        ::sched_setaffinity(0, sizeof allowed, &allowed);
#endif
}

#ifdef _WIN32

std::uint64_t processId() {
    return static_cast<std::uint64_t>(::_getpid());
}

std::FILE* createNewFile(const std::filesystem::path& path) {
    const int descriptor = ::_wopen(path.c_str(), _O_WRONLY | _O_CREAT | _O_EXCL | _O_BINARY | _O_NOINHERIT,
                                    _S_IREAD | _S_IWRITE);
    return descriptor < 0 ? nullptr : ::_fdopen(descriptor, "wb");
}

void unlinkFile(const char* path) {
    ::_unlink(path);
}

bool syncToDisk(std::FILE* file) {
    return std::fflush(file) == 0 && ::_commit(::_fileno(file)) == 0;
}

bool mayWrite(const std::filesystem::path& path) {
    return ::_waccess(path.c_str(), 2) == 0;
}

std::filesystem::path ownProgram() {
    std::wstring name(32768, 0);
    name.resize(::GetModuleFileNameW(nullptr, name.data(), static_cast<DWORD>(name.size())));
    return name;
}

std::FILE* takeOverOutput() {
    const int own = ::_dup(1);
    const int nowhere = ::_open("NUL", _O_WRONLY);
    ::_dup2(nowhere, 1);
    ::_dup2(nowhere, 2);
    ::_setmode(own, _O_BINARY);
    return ::_fdopen(own, "wb");
}

ChildProcess::ChildProcess(const std::filesystem::path& program, const std::vector<std::string>& arguments) {
    // No argument holds a quote, or ends in a backslash.
    std::wstring line = L'"' + program.wstring() + L'"';
    for (const std::string& argument : arguments)
        line += L" \"" + std::filesystem::path(argument).wstring() + L'"';
    SECURITY_ATTRIBUTES inherited{sizeof inherited, nullptr, TRUE};
    HANDLE from = nullptr;
    STARTUPINFOW start{.cb = sizeof start, .dwFlags = STARTF_USESTDHANDLES};
    PROCESS_INFORMATION made{};
    const bool started = ::CreatePipe(&from, &start.hStdOutput, &inherited, 1 << 20) &&
                         ::SetHandleInformation(from, HANDLE_FLAG_INHERIT, 0) &&
                         ::CreateProcessW(program.c_str(), line.data(), nullptr, nullptr, TRUE,
                                          CREATE_NO_WINDOW, nullptr, nullptr, &start, &made);
    const DWORD problem = ::GetLastError();
    ::CloseHandle(start.hStdOutput);
    ::CloseHandle(started ? made.hThread : from);
    if (!started)
        throw Error("cannot start " + program.string() + ": error " + std::to_string(problem));
    process_ = reinterpret_cast<std::intptr_t>(made.hProcess);
    pipe_ = reinterpret_cast<std::intptr_t>(from);
}

ChildProcess::~ChildProcess() {
    ::TerminateProcess(reinterpret_cast<HANDLE>(process_), 1);
    ::WaitForSingleObject(reinterpret_cast<HANDLE>(process_), INFINITE);
    ::CloseHandle(reinterpret_cast<HANDLE>(process_));
    ::CloseHandle(reinterpret_cast<HANDLE>(pipe_));
}

bool ChildProcess::read(std::string& received, int milliseconds) {
    DWORD count = 0;
    if (!::PeekNamedPipe(reinterpret_cast<HANDLE>(pipe_), nullptr, 0, nullptr, &count, nullptr))
        return false;
    std::string bytes(count, 0);
    if (count == 0)
        ::Sleep(milliseconds < 5 ? milliseconds : 5);
    else if (!::ReadFile(reinterpret_cast<HANDLE>(pipe_), bytes.data(), count, &count, nullptr))
        return false;
    received.append(bytes, 0, count);
    return true;
}

std::string ChildProcess::ending() {
    DWORD status = 0;
    ::WaitForSingleObject(reinterpret_cast<HANDLE>(process_), INFINITE);
    ::GetExitCodeProcess(reinterpret_cast<HANDLE>(process_), &status);
    return "ended with status " + std::to_string(status);
}

#else

std::uint64_t processId() {
    return static_cast<std::uint64_t>(::getpid());
}

std::FILE* createNewFile(const std::filesystem::path& path) {
    const int descriptor = ::open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    return descriptor < 0 ? nullptr : ::fdopen(descriptor, "wb");
}

void unlinkFile(const char* path) {
    ::unlink(path);
}

bool syncToDisk(std::FILE* file) {
    return std::fflush(file) == 0 && ::fsync(::fileno(file)) == 0;
}

bool mayWrite(const std::filesystem::path& path) {
    return ::access(path.c_str(), W_OK) == 0;
}

std::filesystem::path ownProgram() {
    std::error_code ignored;
#ifdef __APPLE__
    std::array<char, 4096> name{};
    auto size = static_cast<std::uint32_t>(name.size());
    return ::_NSGetExecutablePath(name.data(), &size) == 0 ? std::filesystem::canonical(name.data(), ignored)
                                                           : "";
#else
    return std::filesystem::read_symlink("/proc/self/exe", ignored);
#endif
}

std::FILE* takeOverOutput() {
    const int own = ::fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 3);
    const int nowhere = ::open("/dev/null", O_WRONLY);
    ::dup2(nowhere, STDOUT_FILENO);
    ::dup2(nowhere, STDERR_FILENO);
    return ::fdopen(own, "wb");
}

ChildProcess::ChildProcess(const std::filesystem::path& program, const std::vector<std::string>& arguments) {
    std::vector<std::string> words{program.string()};
    words.insert(words.end(), arguments.begin(), arguments.end());
    std::vector<char*> pointers(words.size() + 1);
    for (std::size_t k = 0; k < words.size(); ++k)
        pointers[k] = words[k].data();
    std::array<int, 2> ends{};
    if (::pipe(ends.data()) != 0)
        throw Error("cannot start " + program.string() + ": " + std::strerror(errno));
    for (const int end : ends)
        ::fcntl(end, F_SETFD, FD_CLOEXEC);
    posix_spawn_file_actions_t actions;
    ::posix_spawn_file_actions_init(&actions);
    ::posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    pid_t child = 0;
    const int problem = ::posix_spawn(&child, program.c_str(), &actions, nullptr, pointers.data(), environ);
    ::posix_spawn_file_actions_destroy(&actions);
    ::close(ends[1]);
    if (problem != 0) {
        ::close(ends[0]);
        throw Error("cannot start " + program.string() + ": " + std::strerror(problem));
    }
    process_ = child;
    pipe_ = ends[0];
}

ChildProcess::~ChildProcess() {
    ::close(static_cast<int>(pipe_));
    if (process_ == 0)
        return;
    ::kill(static_cast<pid_t>(process_), SIGKILL);
    while (::waitpid(static_cast<pid_t>(process_), nullptr, 0) < 0 && errno == EINTR) {
    }
}

bool ChildProcess::read(std::string& received, int milliseconds) {
    pollfd waiting{static_cast<int>(pipe_), POLLIN, 0};
    if (::poll(&waiting, 1, milliseconds) <= 0)
        return true;
    std::array<char, 65536> bytes;
    const ssize_t count = ::read(waiting.fd, bytes.data(), bytes.size());
    if (count > 0)
        received.append(bytes.data(), static_cast<std::size_t>(count));
    return count > 0 || (count < 0 && errno == EINTR);
}

std::string ChildProcess::ending() {
    int status = 0;
    if (process_ == 0 || ::waitpid(static_cast<pid_t>(std::exchange(process_, 0)), &status, 0) < 0)
        return "ended";
    return WIFSIGNALED(status) ? std::string("ended on the signal '") + ::strsignal(WTERMSIG(status)) + "'"
                               : "ended with status " + std::to_string(WEXITSTATUS(status));
}

#endif

std::vector<std::filesystem::path> fontFiles() {
    if (const char* windows = std::getenv("WINDIR"))
        return {std::filesystem::path(windows) / "Fonts/Inter-Regular.otf",
                std::filesystem::path(windows) / "Fonts/segoeui.ttf"};
    return {"/usr/share/fonts/opentype/inter/Inter-Regular.otf", "/usr/share/fonts/inter/Inter-Regular.ttf",
            "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf", "/usr/share/fonts/TTF/DejaVuSans.ttf",
            "/System/Library/Fonts/Supplemental/Arial.ttf"};
}

} // namespace loftsman
