
#include "core/commands/bending_commands.hpp"
#include "tests/support/finishing.hpp"

namespace {

/// The farthest that a point of the model is from the surface on which `height` is 0.
double mostHeight(const Model& model, const std::function<double(const Vec3&)>& height) {
    double most = 0;
    sampleModel(model, [&](PatchId id, Vec2 uv) {
        most = std::max(most, std::abs(height(position(model.patch(id), uv))));
    });
    return most;
}

} // namespace

TEST_CASE("a bar keeps its volume under a twist and a bend, and a taper makes a frustum") {
    const std::string bar = "add box --size 2 2 10\n";
    const Editor twisted = finished(bar + "twist box z 90", 40, 1e-4);
    CHECK(mostHeight(twisted.model(), [](const Vec3& p) {
              const double a = -pi / 2 * (p.z + 5) / 10;
              return std::max({std::abs(p.x * std::cos(a) - p.y * std::sin(a)) - 1,
                               std::abs(p.x * std::sin(a) + p.y * std::cos(a)) - 1, std::abs(p.z) - 5});
          }) < 2e-4);
    finished(bar + "twist box z 720 --from -2 --to 3", 40, 1e-4);
    const Editor bent = finished(bar + "bend box z 90", 40, 1e-5);
    CHECK_NEAR(surfaceBounds(bent.model()).max.x, 20 / pi, 1e-4);
    finished("add cylinder --radius 2 --height 6\ntaper cylinder z 0.5", 14 * pi, 1e-5);
}

TEST_CASE("a map that would fold a part is refused, and changes nothing") {
    Editor editor = withFaces("add box --size 8 8 10");
    const Model before = editor.model();
    CHECK_ERROR(run(editor, "bend box z 270"), "would fold the part at");
    CHECK_ERROR(run(editor, "twist box z 10 --from 1 --to 1"), "no length along z");
    CHECK(editor.model() == before);
}

TEST_CASE("the teapot's seams stay smooth when it is bent, twisted and tapered") {
    Editor editor = withFaces("open teapot\nselect all\nrename Pot");
    const std::size_t open = editor.topology().partCount();
    run(editor, "bend Pot z 25\ntwist Pot x 30\ntaper Pot z 0.7");
    CHECK(editor.model().size() > 32);
    CHECK(editor.topology().partCount() == open);
    CHECK(leastContinuity(editor) >= Continuity::Tangent);
}

TEST_CASE("a part follows its lattice, also without history and after it has been saved") {
    const Scratch scratch;
    const std::string file = (scratch.folder / "lattice.loft").string();
    finished("add box\nlattice box 2 2 2\nsave " + file + "\nopen " + file +
                 "\nselect curve lattice.3\nselect curve lattice.4 --add\nmove 0 0 1",
             12);
    Editor editor = finished("add sphere\nlattice sphere 3 4 3\nselect curve lattice.10 1\nmove 0.3 0 1");
    CHECK(leastContinuity(editor) >= Continuity::Tangent);
    CHECK(surfaceBounds(editor.model()).max.z > 1.1);
    CHECK_EQ(latticeLinks(editor.document()).size(), 3 * 3 * 3 + 3 * 4 * 2);
    run(editor, "undo");
    CHECK_NEAR(surfaceBounds(editor.model()).max.z, 1.0, 1e-6);
}

TEST_CASE("seeded maps of made parts are sound, or refused as folds") {
    const std::array parts{std::string("add cage box 2"), drilledBox, std::string("add torus"),
                           std::string("add cone"), cubeOfTen + "fillet 2"};
    Random random(28);
    int done = 0;
    for (int k = 0; k < 20; ++k) {
        const std::array amounts{
            fmt::format("twist 0 {} {}", "xyz"[k % 3], 30 * random.below(8)),
            fmt::format("bend 0 {} {:.0f}", "xyz"[k % 3], random.between(-80, 80)),
            fmt::format("taper 0 {} {:.2f} --from 0", "xyz"[k % 3], random.between(0.3, 2))};
        const std::string& line = amounts[random.below(3)];
        INFO(parts[k % parts.size()], line);
        Editor editor = withFaces(parts[k % parts.size()]);
        const double volume = volumeIn(surveyOf(editor));
        const std::string error = errorOf([&] { run(editor, line); });
        CHECK((error == "no error" || error.find("fold") != std::string::npos));
        const double now = volumeIn(checkSound(editor));
        if (line.starts_with("twist"))
            CHECK_NEAR(now / volume, 1.0, 2e-4);
        done += error == "no error" ? 1 : 0;
    }
    CHECK(done >= 17);
}
