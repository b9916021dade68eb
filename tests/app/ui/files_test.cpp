#include "tests/app/ui/user.hpp"

#include <imgui_internal.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <thread>

namespace {

/// Hands the window a path as the system does when a file is dropped on it.
void drop(User& user, const std::string& path) {
    GLFWwindow* window = user.app.window.handle();
    const GLFWdropfun callback = glfwSetDropCallback(window, nullptr);
    glfwSetDropCallback(window, callback);
    const char* paths = path.c_str();
    callback(window, 1, &paths);
    user.settle();
}

/// Presses a button of the question in the middle of the window.
void answer(User& user, int button) {
    const ImGuiWindow* dialog = ImGui::GetTopMostPopupModal();
    REQUIRE(dialog != nullptr);
    user.does(fmt::format("mousemove {:.0f} {:.0f} click 1", dialog->Pos.x + 60 + 111.0 * button,
                          dialog->Pos.y + dialog->Size.y - 18));
}

} // namespace

TEST_CASE("a bad file leaves the document as it was, and a good one asks before it replaces unsaved work") {
    const Home home;
    User user;
    drop(user, home.write("bad.bpt", "1\n3 3\n0 0 oops\n"));
    CHECK_HAS(user.w.session.status.value().text, "bad.bpt:3: 'oops'");
    CHECK_EQ(user.model().size(), 32);
    user.w.session.run("add box");
    drop(user, LOFTSMAN_ROOT "/tests/data/sheet.rib");
    answer(user, 2);
    CHECK_EQ(user.model().size(), 38);
    user.does("key ctrl+i");
    user.types(LOFTSMAN_ROOT "/tests/data/sheet.obj");
    CHECK_EQ(user.model().size(), 40);
    user.does("key ctrl+o");
    answer(user, 1);
    user.types(LOFTSMAN_ROOT "/tests/data/sheet.rib");
    CHECK_EQ(user.model().size(), 2);
    CHECK_EQ(recentFiles().at(0).filename(), "sheet.rib");
}

TEST_CASE("exporting asks before it overwrites") {
    const Home home;
    User user;
    const std::string path = home.write("pot.stl", "old");
    user.does("key ctrl+e");
    user.types(path);
    CHECK_EQ(contentsOf(path), "old");
    answer(user, 0);
    CHECK(contentsOf(path).starts_with("Binary STL"));
}

TEST_CASE("untitled work is recovered after the program is killed in mid-edit") {
    const Home home;
    const pid_t child = ::fork();
    if (child == 0)
        std::_Exit(::execl(LOFTSMAN_PROGRAM, "loftsman", nullptr));
    const auto saved = [&] {
        std::error_code ignored;
        const std::filesystem::directory_iterator files(home.folder / "loftsman" / "autosave", ignored);
        return std::any_of(begin(files), end(files),
                           [](const auto& file) { return file.path().extension() == ".loft"; });
    };
    // A pull whose button is never let go; tried again until the window is there to take it.
    for (int attempt = 0; attempt < 12 && !saved(); ++attempt) {
        CHECK_EQ(std::system("xdotool mouseup 1 search --sync --onlyvisible --name Loftsman windowmove 0 0 "
                             "mousemove 640 480 sleep 0.5 key p mousedown 1 sleep 0.2 mousemove 700 420"),
                 0);
        for (int wait = 0; wait < 50 && !saved(); ++wait)
            std::this_thread::sleep_for(std::chrono::milliseconds(100));
    }
    CHECK(recoverables().empty());
    ::kill(child, SIGKILL);
    ::waitpid(child, nullptr, 0);
    CHECK_EQ(std::system("xdotool mouseup 1"), 0);
    REQUIRE_EQ(recoverables().size(), 1);

    User user;
    answer(user, 0);
    CHECK_EQ(user.model().size(), 32);
    CHECK(user.model().points != teapot().points);
    CHECK(user.w.session.editor.modified());
    user.does("key ctrl+q");
    answer(user, 1);
    CHECK(user.app.finished());
    CHECK(std::filesystem::is_empty(home.folder / "loftsman" / "autosave"));
}

TEST_CASE("an idle window draws nothing") {
    const Home home;
    User user;
    for (int k = 0; k < 5; ++k)
        CHECK_FALSE(user.app.step(0.01));
}
