#include "tests/app/ui/user.hpp"

namespace {

std::string randomEvent(Random& random, glm::ivec2 size) {
    // Keys that would write files, or end the program, are left out.
    constexpr std::array keys{"g",
                              "r",
                              "s",
                              "p",
                              "b",
                              "c",
                              "1",
                              "2",
                              "3",
                              "4",
                              "5",
                              "f",
                              "n",
                              "o",
                              "h",
                              "alt+h",
                              "Return",
                              "Escape",
                              "Escape",
                              "Delete",
                              "BackSpace",
                              "ctrl+z",
                              "ctrl+shift+z",
                              "ctrl+a",
                              "ctrl+d",
                              "ctrl+j",
                              "ctrl+2",
                              "F1",
                              "F5",
                              "F6",
                              "F8",
                              "F9",
                              "Home"};
    std::string move = fmt::format("mousemove {} {}", random.below(static_cast<std::size_t>(size.x)),
                                   26 + random.below(static_cast<std::size_t>(size.y)));
    switch (random.below(9)) {
    case 0: return fmt::format("key {}", keys[random.below(keys.size())]);
    case 1: return fmt::format("click {}", 4 + random.below(2));
    case 2: return fmt::format("mousedown {}", random.below(3) == 0 ? 3 : 1);
    case 3: return "mouseup 1 mouseup 3";
    case 4:
        return fmt::format("mousemove {} {} click 1",
                           size.x - 1 - static_cast<int>(random.below(std::min(size.x, 330))),
                           60 + random.below(random.below(2) == 0 ? 30 : 600));
    case 5: return move;
    case 6: return move + " keydown shift click 1 keyup shift";
    default: return move + " click 1";
    }
}

} // namespace

TEST_CASE("random mouse and key events, and resizes down to 1 × 1, cause no crash and no GL error") {
    const char* wanted = std::getenv("LOFTSMAN_RANDOM_EVENTS");
    const int count = wanted != nullptr ? std::atoi(wanted) : 200;
    const Home home;
    User user;
    user.w.session.run("curve a natural 1,0,0 2,0,1 1,0,2 2,0,3");
    user.w.session.run("curve b bspline 3,0,0 4,1,1 3,0,2 4,0,3");
    Random random(static_cast<unsigned>(count));
    for (int done = 0; done < count; done += 10) {
        constexpr std::array<glm::ivec2, 7> sizes{
            {{900, 600}, {900, 600}, {1, 1}, {1100, 700}, {40, 500}, {1100, 700}, {700, 30}}};
        const glm::ivec2 size = sizes[random.below(sizes.size())];
        glfwSetWindowSize(user.app.window.handle(), size.x, size.y);
        std::string events;
        for (int k = 0; k < 10; ++k)
            events += randomEvent(random, size) + " ";
        INFO(events);
        REQUIRE_EQ(std::system(("xdotool " + events).c_str()), 0);
        for (int frame = 0; frame < 35; ++frame)
            user.app.step(0);
        user.w.session.playhead.reset();
        user.w.layout.measuring = false;
        REQUIRE_EQ(glGetError(), GL_NO_ERROR);
        for (const Message& message : user.w.session.log)
            REQUIRE_EQ(message.text.find("OpenGL error"), std::string::npos);
    }
    user.does("mouseup 1 mouseup 3");
}
