#include "core/build/primitives.hpp"
#include "core/io/save.hpp"
#include "tests/support/support.hpp"

#include <fmt/core.h>

namespace {

/// Runs the program in the folder until it has made a temporary file there, sends it a signal, and returns
/// the names of the temporary files that it leaves.
std::string leftAfterSignal(const Scratch& scratch, const std::string& setting,
                            const std::string& arguments) {
    const std::string script = fmt::format(
        "cd {}; TMPDIR=$PWD {} {} {} 2>/dev/null & "
        "until ls -A | grep -q 'loftsman-'; do kill -0 $! || exit 1; sleep 0.01; done; kill -TERM $!; wait; "
        "ls -A | grep 'loftsman-' > left; true",
        scratch.folder.string(), setting, LOFTSMAN_PROGRAM, arguments);
    REQUIRE(std::system(script.c_str()) == 0);
    return contentsOf(scratch / "left");
}

} // namespace

TEST_CASE("a signal that ends the program leaves no temporary file") {
    const Scratch scratch;
    CHECK(leftAfterSignal(scratch, "", "mesh teapot --level 300 -o big.obj").empty());
    CHECK_FALSE(std::filesystem::exists(scratch / "big.obj"));
    saveDocument(scratch / "a.step", {box()});
    std::filesystem::permissions(scratch.write("reader", "#!/bin/sh\nexec sleep 5\n"),
                                 std::filesystem::perms::owner_all);
    CHECK(leftAfterSignal(scratch, "LOFTSMAN_CAD_READER=$PWD/reader", "info a.step").empty());
}
