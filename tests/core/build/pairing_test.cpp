#include "core/surface/walk.hpp"
#include "tests/support/random.hpp"
#include "tests/support/script.hpp"

#include <fmt/core.h>

namespace {

/// How far the surface is from its own mirror image.
double asymmetryOf(const Editor& editor, int axis) {
    double most = 0;
    for (PatchId id = 0; id < editor.model().size(); ++id) {
        Vec3 image = position(editor.model().patch(id), {0.3, 0.5});
        image[axis] *= -1;
        double least = infinity;
        for (PatchId other = 0; other < editor.model().size(); ++other) {
            const Patch patch = editor.model().patch(other);
            if (boxAround(patch).distanceTo(image) < least)
                least = std::min(least,
                                 distance(position(patch, nearestOnPatch(patch, image, Vec2(0.5))), image));
        }
        most = std::max(most, least);
    }
    return most / editor.bounds().diagonal();
}

} // namespace

TEST_CASE("smooth sections give a smooth loft, and symmetric ones a symmetric loft") {
    Random random(4);
    std::vector<std::string> cases{"rectangle C 0,0,0 56 34 --round 14\ncircle D 0,0,25 13\nloft C D"};
    for (int round = 0; round < 40; ++round) {
        const auto section = [&](const char* name, double z) {
            const Vec2 size(random.between(20, 60), random.between(20, 60));
            return random.below(3) == 0
                       ? fmt::format("circle {} 0,0,{} {}\n", name, z, size.x / 2)
                       : fmt::format("rectangle {} 0,0,{} {} {} --round {}\n", name, z, size.x, size.y,
                                     random.between(0.1, 0.49) * std::min(size.x, size.y));
        };
        std::string lines = section("A", 0);
        lines += section("B", 25);
        cases.push_back(lines + (round % 2 == 0 ? "loft A B" : section("C", 60) + "loft A B C"));
    }
    for (const std::string& lines : cases) {
        INFO(lines);
        const Editor editor = after(lines);
        CHECK(worstAngle(editor) < 0.1);
        CHECK(asymmetryOf(editor, 0) < 1e-3);
        CHECK(asymmetryOf(editor, 1) < 1e-3);
    }
}
