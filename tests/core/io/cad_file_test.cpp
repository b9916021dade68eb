#include "core/build/primitives.hpp"
#include "core/io/open.hpp"
#include "core/io/save.hpp"
#include "tests/support/support.hpp"

#include <thread>

namespace {

/// Stands a shell script in for loftsman-cad.
class MockReader : public Scratch {
public:
    explicit MockReader(const std::string& script) {
        const std::string path = write("reader", "#!/bin/sh\n" + script + "\n");
        std::filesystem::permissions(path, std::filesystem::perms::owner_all);
        setenv("LOFTSMAN_CAD_READER", path.c_str(), 1);
        saveDocument(*this / "a.step", {box()});
    }
    ~MockReader() { unsetenv("LOFTSMAN_CAD_READER"); }
    MockReader(const MockReader&) = delete;
    MockReader& operator=(const MockReader&) = delete;
};

} // namespace

TEST_CASE("a reader that crashes, hangs or talks nonsense gives one message") {
    CHECK_ERROR(openModel(MockReader("kill -KILL $$") / "a.step"),
                "a.step: Open CASCADE failed on this file");
    CHECK_ERROR(openModel(MockReader("echo Rubbish") / "a.step"), "a.step: Open CASCADE failed on this file");
    CHECK_ERROR(openModel(MockReader("exec sleep 600") / "a.step", {.patience = 0.2}), "got no further");
}

TEST_CASE("opening can be cancelled while the reader is stuck") {
    const MockReader reader("exec sleep 600");
    Progress progress;
    std::thread user([&] {
        std::this_thread::sleep_for(std::chrono::milliseconds(100));
        progress.cancelled = true;
    });
    CHECK_THROWS_AS(openModel(reader / "a.step", {}, Stage(progress)), Cancelled);
    user.join();
}

TEST_CASE("the time for which the program is suspended is not held against the file") {
    // The reader stops this process for longer than its patience, and then fails in its own way.
    const MockReader reader("kill -STOP $PPID; sleep 1.5; kill -CONT $PPID; sleep 0.1");
    CHECK_ERROR(openModel(reader / "a.step", {.patience = 1}), "ended with status 0");
}
