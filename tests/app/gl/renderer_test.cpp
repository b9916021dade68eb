#include "app/gl/renderer.hpp"
#include "core/build/primitives.hpp"
#include "core/io/open.hpp"
#include "core/surface/differential.hpp"
#include "core/surface/glide.hpp"
#include "core/view/exact_picture.hpp"
#include "core/view/picking.hpp"
#include "tests/support/script.hpp"
#include <map>
#include <numeric>

namespace {

struct Studio {
    HeadlessContext context;
    Renderer renderer{context.driver};
    Framebuffer target{0};
    Frame frame;

    Image draw(Editor& editor, const Camera& camera, const Display& display, int size = 160) {
        frame = {Projection(camera, Vec2(size), editor.bounds()), display, {}};
        frame.display.borders = false;
        frame.legend = legendFor(editor.model(), display, frame.projection);
        renderer.update(editor.shape(), editor.takeChanges(), editor.gliding());
        renderer.render(editor.shape(), frame, target);
        return target.read();
    }
};

Camera framing(const Editor& editor, double yaw, double pitch) {
    Camera camera{.yaw = yaw, .pitch = pitch};
    camera.frame(editor.bounds(), 1);
    return camera;
}

int difference(Colour a, Colour b) {
    return std::max({std::abs(a[0] - b[0]), std::abs(a[1] - b[1]), std::abs(a[2] - b[2])});
}

std::size_t backFacePixels(const Image& image) {
    return std::count(image.pixels.begin(), image.pixels.end(), Colour{255, 0, 255, 255});
}

} // namespace

TEST_CASE("no back face shows through a closed model, from any view, on either back end") {
    Studio studio;
    Random random(72);
    for (const ClosedModel& each : closedModels()) {
        for (const double scale : {1e-4, 1e4}) {
            Editor editor({scrambled(each.model, random, scale, 1e4 * scale * random.vector())});
            CHECK_GT(
                backFacePixels(studio.draw(editor, framing(editor, 30, 40), {.shading = Shading::Sides})) +
                    backFacePixels(
                        studio.draw(editor, framing(editor, 210, -40), {.shading = Shading::Sides})),
                100);
            run(editor, "orient");
            for (int view = 0; view < 24; ++view) {
                INFO(std::string(each.name), " at scale ", scale, ", view ", view);
                const Tessellation how{
                    static_cast<Backend>(view % 2),    static_cast<Detail>(view / 2 % 3), 2, 5.5, 0, 0, 0,
                    static_cast<Spacing>(view / 6 % 3)};
                const Camera camera = framing(editor, random.between(0, 360), random.between(-90, 90));
                CHECK_EQ(backFacePixels(studio.draw(editor, camera, {how, Shading::Sides}, 256)), 0);
            }
        }
    }
}

TEST_CASE("poles are drawn with their true normals, from above and below") {
    Studio studio;
    Editor editor({teapot()});
    for (const Backend backend : {Backend::Cpu, Backend::Gpu}) {
        for (const double side : {1.0, -1.0}) {
            Image image = studio.draw(editor, {{0, 0, side > 0 ? 3.15 : 0}, 0.01, 0, 90 * side},
                                      {{backend}, Shading::Normals}, 33);
            for (const Colour& pixel : image.pixels)
                CHECK_LE(difference(pixel, {128, 128, static_cast<std::uint8_t>(side > 0 ? 255 : 0), 255}),
                         4);
        }
    }
}

TEST_CASE("a patch split in two shows the same stripes, unbroken, even at level 2") {
    Studio studio;
    // Seen straight down, a height field has the same (u, v) under each pixel however coarse its mesh.
    Editor editor(
        {modelOf({graphOf([](double x, double y) { return 0.4 * x * x * x - 0.5 * x * y + 0.3 * y * y; })})});
    const Camera camera{{0.5, 0.5, 0}, 1.7, 0, 90, true};
    for (const Shading shading : {Shading::Zebra, Shading::Isophotes, Shading::Reflection}) {
        const Image fine = studio.draw(editor, camera, {{Backend::Gpu, Detail::Uniform, 1, 64}, shading});
        CHECK_GT(difference(*std::min_element(fine.pixels.begin(), fine.pixels.end()),
                            *std::max_element(fine.pixels.begin(), fine.pixels.end())),
                 100);
        run(editor, "split 0 u 0.37");
        for (const Backend backend : {Backend::Cpu, Backend::Gpu}) {
            const Image coarse = studio.draw(editor, camera, {{backend, Detail::Uniform, 1, 2}, shading});
            int broken = 0;
            for (std::size_t k = 0; k < fine.pixels.size(); ++k)
                broken += difference(fine.pixels[k], coarse.pixels[k]) > 60 ? 1 : 0;
            CHECK_LE(broken, 2);
        }
        editor.undo();
    }
}

TEST_CASE("the shader's curvatures and draft angle are the core's") {
    Studio studio;
    Editor editor({torus()});
    for (int k = 0; k < 20; ++k) {
        const Patch patch = editor.model().patch(static_cast<std::size_t>(k) * 3);
        const Vec2 uv(0.3, 0.6);
        const Vec3 n = normal(patch, uv);
        const Curvature bend = curvature(patch, uv);
        const std::array values{bend.gaussian, bend.mean, bend.largest, bend.smallest,
                                toDegrees(std::asin(n.z))};
        const Display display{.tessellation = {static_cast<Backend>(k % 2)},
                              .shading = static_cast<Shading>(static_cast<int>(Shading::Gaussian) + k % 5),
                              .range = k % 5 == 4 ? 90.0 : 4.5};
        Image image = studio.draw(
            editor, {position(patch, uv), 0.01, toDegrees(std::atan2(n.x, -n.y)), toDegrees(std::asin(n.z))},
            display, 9);
        CHECK_LE(difference(image.at(4, 4), mapColour(0.5 + 0.5 * values[k % 5] / display.range, true)), 2);
    }
}

TEST_CASE("the heat map shows the distance of the mesh from the surface") {
    Studio studio;
    Editor editor({modelOf({graphOf([](double x, double) { return 0.8 * x * (1 - x); })})});
    Image image = studio.draw(
        editor, {{0.5, 0.2, 0}, 0.5, 0, 90, true},
        {.tessellation = {Backend::Gpu, Detail::Uniform, 1, 1}, .shading = Shading::Deviation, .range = 0.5},
        9);
    CHECK_LE(difference(image.at(4, 4), mapColour(0.2 / 0.5, false)), 2);
}

TEST_CASE("an edit uploads only the patches that it touches, and orbiting on the GPU uploads nothing") {
    Studio studio;
    for (const Backend backend : {Backend::Cpu, Backend::Gpu}) {
        Editor editor = after("add sheet 30 30\nselect 400 1 1");
        const Display display{{backend, Detail::Uniform, 1, 4}};
        const Image before = studio.draw(editor, framing(editor, 0, 40), display);
        const std::size_t whole = studio.renderer.stats(backend).uploaded;
        CHECK_EQ(studio.renderer.stats(backend).triangles, 900 * 32);
        run(editor, "move 0 0 0.5");
        const Camera camera = framing(editor, 0, 40);
        const Image edited = studio.draw(editor, camera, display);
        CHECK_LT(studio.renderer.stats(backend).uploaded, whole / 50);
        studio.draw(editor, framing(editor, 10, 40), display);
        CHECK_EQ(studio.renderer.stats(backend).uploaded, 0);
        Editor fresh({editor.model()});
        const Image afresh = studio.draw(fresh, camera, display);
        int differing = 0;
        for (std::size_t k = 0; k < afresh.pixels.size(); ++k)
            differing += difference(afresh.pixels[k], edited.pixels[k]) > 2 ? 1 : 0;
        CHECK_LE(differing, 2);
        CHECK(before.pixels != edited.pixels);
    }
}

TEST_CASE("the shaders follow a Grab of true faces without uploads, and show what the model has become") {
    Studio studio;
    const auto differing = [](const Image& a, const Image& b) {
        return std::inner_product(a.pixels.begin(), a.pixels.end(), b.pixels.begin(), 0, std::plus(),
                                  [](Colour p, Colour q) { return difference(p, q) > 12 ? 1 : 0; });
    };
    for (const Shading shading : {Shading::Studio, Shading::Normals}) {
        Editor editor = after("version 3\nadd cylinder");
        const Camera camera = framing(editor, 20, 30);
        const Display display{{Backend::Gpu, Detail::Uniform, 1, 6}, shading};
        const Image start = studio.draw(editor, camera, display);
        const auto grab = [&](const char* offset) {
            editor.rewindGesture();
            run(editor, std::string("brush grab 0.5 0 1 1.2 1 ") + offset);
            return studio.draw(editor, camera, display);
        };
        editor.beginGesture();
        grab("0 0 0.01");
        grab("0 0 0.02");
        const Image dragged = grab("0.1 -0.08 0.26");
        CHECK_EQ(studio.renderer.stats(Backend::Gpu).uploaded, 0);
        CHECK_EQ(editor.bounds().max, PatchTree(editor.model()).bounds().max);
        editor.endGesture();
        CHECK_LE(differing(dragged, studio.draw(editor, camera, display)), 2);
        CHECK_GT(studio.renderer.stats(Backend::Gpu).uploaded, 0);
        CHECK_GT(differing(dragged, start), 100);
        editor.undo();
        CHECK_EQ(differing(start, studio.draw(editor, camera, display)), 0);
    }
}

TEST_CASE("while the shaders follow a Grab, seams keep their bits and the pixel error holds") {
    Studio studio;
    Editor editor = after("version 3\nadd box");
    const Camera camera = framing(editor, 20, 30);
    editor.beginGesture();
    for (const char* offset : {"0 0 0.001", "0 0 0.002", "0.1 -0.08 0.33"}) {
        editor.rewindGesture();
        run(editor, std::string("brush grab 0.7 0 1 1 1 ") + offset);
        // No triangle slides under this shading, so it can be held against the point of the same (u, v).
        studio.draw(editor, camera, {.shading = Shading::Normals});
    }
    REQUIRE_EQ(studio.renderer.stats(Backend::Gpu).uploaded, 0);
    const Projection view(camera, Vec2(1500), editor.bounds());
    const DisplayMesh mesh =
        studio.renderer.triangles(editor.shape(), {Backend::Gpu, Detail::Adaptive, 0.5}, view);
    std::map<std::array<float, 6>, int> balance;
    double worst = 0;
    for (std::size_t k = 0; k < 3 * mesh.triangles.size(); ++k) {
        const std::array ends{mesh.triangles[k / 3][k % 3], mesh.triangles[k / 3][(k + 1) % 3]};
        const Vec3f a = mesh.positions[ends[0]];
        const Vec3f b = mesh.positions[ends[1]];
        ++balance[{a.x, a.y, a.z, b.x, b.y, b.z}];
        --balance[{b.x, b.y, b.z, a.x, a.y, a.z}];
        const Vec3 place = (Vec3(mesh.places[ends[0]]) + Vec3(mesh.places[ends[1]])) / 2.0;
        const Vec3 exact = position(editor.model().patch(static_cast<PatchId>(place.z)), Vec2(place));
        worst =
            std::max(worst, distance(view.toPixel(exact),
                                     view.toPixel(studio.renderer.patches().origin() + Vec3(a + b) / 2.0)));
    }
    CHECK(std::ranges::all_of(balance, [](const auto& each) { return each.second == 0; }));
    CHECK_LE(worst, 0.5);
    CHECK_GT(worst, 0.05);
}

TEST_CASE("the GPU's wireframe is as good as the CPU's, and counts its triangles once") {
    Studio studio;
    Editor editor({sheet(20, 20)});
    const auto ink = [&](Backend backend, Shading shading, double level) {
        const Image image =
            studio.draw(editor, framing(editor, 0, 90), {{backend, Detail::Uniform, 1, level}, shading}, 400);
        CHECK_EQ(studio.renderer.stats(backend).triangles, 800 * level * level);
        double sum = 0;
        for (const Colour& pixel : image.pixels)
            sum += pixel[1];
        return sum;
    };
    // The second level takes several batches.
    for (const double level : {2, 16}) {
        const double plain = ink(Backend::Gpu, Shading::Studio, level);
        CHECK_NEAR((plain - ink(Backend::Gpu, Shading::Wire, level)) /
                       (plain - ink(Backend::Cpu, Shading::Wire, level)),
                   1.0, 0.1);
    }
}

TEST_CASE("a reference picture shows in its place behind the model, in its own view only") {
    const Scratch scratch;
    savePng(scratch / "a.png", {2, 1, {{255, 0, 0, 255}, {0, 0, 255, 255}}});
    Editor editor = after("add sphere --radius 0.2\npicture front " + asWord(scratch / "a.png") +
                          " --at 0 0.5 --width 4 --opacity 1");
    Studio studio;
    const auto seen = [&](ViewPreset view, const Vec3& point) {
        Camera camera{.distance = 10, .orthographic = true};
        camera.look(view);
        const Frame frame{
            Projection(camera, Vec2(160), editor.bounds()), {}, {}, 1, editor.document().pictures};
        studio.renderer.update(editor.shape(), editor.takeChanges());
        studio.renderer.render(editor.shape(), frame, studio.target);
        const glm::ivec2 pixel(frame.projection.toPixel(point));
        return studio.target.read().at(pixel.x, pixel.y);
    };
    const Colour background = seen(ViewPreset::Front, {1.8, 0, -0.7});
    CHECK(difference(seen(ViewPreset::Front, {-1.8, 0, 1.3}), {255, 0, 0, 255}) < 3);
    CHECK(difference(seen(ViewPreset::Front, {1.8, 0, -0.3}), {0, 0, 255, 255}) < 3);
    CHECK(seen(ViewPreset::Front, {0.03, 0, 0.1})[1] > 60);
    CHECK(seen(ViewPreset::Top, {-1.8, 1.3, 0}) == background);
    run(editor, "picture front --opacity 0.5");
    CHECK_NEAR(1.0 * seen(ViewPreset::Front, {-1.8, 0, 1.3})[0], (255 + background[0]) / 2.0, 2.0);
}

TEST_CASE("a mesh to a tolerance follows edits piece by piece, and looks as a fresh one does") {
    Editor editor = after("add sheet 12 12\nselect 66 3 3");
    const Camera camera = framing(editor, 30, 50);
    const Display display{.tessellation = {.detail = Detail::Tolerance, .tolerance = 2e-5}};
    std::vector<Colour> followed;
    std::size_t triangles = 0;
    {
        Studio studio;
        studio.renderer.neverWait();
        const auto finish = [&] {
            do {
                followed = studio.draw(editor, camera, display).pixels;
            } while (studio.renderer.busy());
        };
        finish();
        CHECK_EQ(studio.renderer.stats(Backend::Cpu).triangles, 2 * 144);
        // The first of these fit into the spare room, and the last does not.
        for (const char* line :
             {"move 0 0 0.002", "move 0 0 0.01", "undo", "select 20 3 3\nmove 0 0 0.01", "move 0 0 0.5"}) {
            run(editor, line);
            studio.draw(editor, camera, display);
            finish();
            triangles = studio.renderer.stats(Backend::Cpu).triangles;
            CHECK_EQ(triangles, meshWithin(editor.model(), editor.topology(), {2e-5}).mesh.triangles.size());
            CHECK_LE(studio.renderer.stats(Backend::Cpu).errorBound, 2e-5);
        }
    }
    Editor afresh(editor.document());
    const Image fresh = Studio().draw(afresh, camera, display);
    std::size_t unlike = 0;
    for (std::size_t k = 0; k < followed.size(); ++k)
        unlike += difference(followed[k], fresh.pixels[k]) > 8 ? 1 : 0;
    CHECK_LE(unlike, 4);
}

TEST_CASE("the shader colours the seams of a whole model, and follows an edit that breaks one") {
    Editor editor = after("add sheet 8 8\nkeep none");
    Studio studio;
    studio.renderer.patches().marking = Marking{true, {}};
    const auto shown = [&](EdgeMark mark) {
        return std::ranges::count_if(
            studio.draw(editor, framing(editor, 0, 90), {}, 400).pixels,
            [&](Colour c) { return difference(c, markColours[static_cast<std::size_t>(mark)]) < 30; });
    };
    CHECK_GT(shown(EdgeMark::Curvature), 14 * 150);
    CHECK_GT(shown(EdgeMark::Open), 4 * 150);
    CHECK_EQ(shown(EdgeMark::Broken), 0);
    run(editor, "select 27 3 3\nmove 0 0 0.05");
    CHECK_GT(shown(EdgeMark::Broken), 4 * 15);
    run(editor, "undo");
    CHECK_EQ(shown(EdgeMark::Broken), 0);
}

TEST_CASE("while zooming, the outline never jumps by more than the pixel error allows") {
    Editor editor({teapot()});
    Studio studio;
    Camera camera = framing(editor, 20, 15);
    for (int step = 0; step < 12; ++step, camera.distance *= 0.96) {
        const Image coarse = studio.draw(editor, camera, {}, 240);
        const Image fine = studio.draw(editor, camera, {.tessellation = {.pixelError = 0.05}}, 240);
        // A pixel that changes much must lie on an edge of the exact picture.
        for (std::size_t k = 241; k + 241 < fine.pixels.size(); ++k) {
            if (difference(coarse.pixels[k], fine.pixels[k]) <= 40)
                continue;
            int contrast = 0;
            for (const std::size_t other :
                 {k - 241, k - 240, k - 239, k - 1, k + 1, k + 239, k + 240, k + 241})
                contrast = std::max(contrast, difference(fine.pixels[k], fine.pixels[other]));
            // Or beside a sliver that lies between the middles of the pixels.
            const Projection& view = studio.frame.projection;
            const auto depthAt = [&](Vec2 aside) {
                const std::optional<SurfaceHit> hit =
                    pickSurface(editor.shape(), view.rayThrough(Vec2(k % 240, k / 240) + 0.5 + aside));
                return hit ? hit->distance : 0;
            };
            double drop = 0;
            for (int way = 0; way < 64; ++way)
                drop =
                    std::max(drop, std::abs(depthAt(0.125 * (way % 4 + 1) *
                                                    Vec2(std::cos(way * pi / 32), std::sin(way * pi / 32))) -
                                            depthAt(Vec2(0))));
            CHECK((contrast > 20 || drop > 4 * view.pixelSize(camera.distance)));
        }
    }
}

TEST_CASE("a hole leaves no scar in the picture of mean curvature") {
    Studio studio;
    Editor editor = after("version 3\nadd sphere --size 4 3 2\nselect none");
    Camera camera = framing(editor, 0, 90);
    camera.orthographic = true;
    Display display{.shading = Shading::Mean};
    display.range = 1;
    const Image before = studio.draw(editor, camera, display, 300);
    run(editor,
        "add cylinder --radius 0.2 --height 4 --at 0.31,0.17,0\ndifference sphere cylinder\nselect none");
    const Image drilled = studio.draw(editor, camera, display, 300);
    int compared = 0;
    int most = 0;
    for (std::size_t k = 0; k < before.pixels.size(); ++k) {
        const std::size_t row = k / 300;
        const Vec2 point(studio.frame.projection.rayThrough(Vec2(k % 300, row) + 0.5).origin);
        if (distance(point, Vec2(0.31, 0.17)) < 0.24 || length(point / Vec2(2, 1.5)) > 0.97)
            continue;
        ++compared;
        most = std::max(most, difference(before.pixels[k], drilled.pixels[k]));
    }
    CHECK(compared > 10'000);
    CHECK(most <= 4);
}

TEST_CASE("at half a pixel, no outline is more than that from the exact one") {
    Studio studio;
    Random random(29);
    for (const char* lines : {"open teapot", "add cage box\ncage-select face 1\ncage-extrude 1.5",
                              "open " LOFTSMAN_ROOT "/tests/cad/keycap.step"}) {
        CAPTURE(std::string(lines));
        Editor editor = after(lines);
        editor.selection = {};
        const Camera camera = framing(editor, 180 * random.vector().x, 25);
        for (const Backend backend : {Backend::Cpu, Backend::Gpu}) {
            const Display display{.tessellation = {backend}, .background = "none"};
            const Image image = studio.draw(editor, camera, display, 200);
            const Projection& view = studio.frame.projection;
            const ExactPicture exact = castPicture(editor.shape(), view);
            // Where the two differ, some ray within half a pixel must agree with what was drawn.
            std::size_t differing = 0;
            for (std::size_t pixel = 0; pixel < image.pixels.size(); ++pixel) {
                const bool drawn = image.pixels[pixel][3] > 0;
                bool agrees = drawn == exact.hits[pixel].has_value();
                differing += agrees ? 0 : 1;
                for (int k = 0; k < 32 && !agrees; ++k) {
                    const Vec2 aside = 0.5 * Vec2(std::cos(k * pi / 16), std::sin(k * pi / 16));
                    agrees =
                        drawn == pickSurface(editor.shape(),
                                             view.rayThrough(Vec2(pixel % 200, pixel / 200) + 0.5 + aside))
                                     .has_value();
                }
                REQUIRE(agrees);
            }
            CHECK(differing > 0);
            const auto errorAt = [&](double pixels) {
                const DisplayMesh mesh = studio.renderer.triangles(
                    editor.shape(), {.backend = backend, .pixelError = pixels}, view);
                return std::ranges::max(
                    pixelErrors(editor.shape(), exact, mesh, studio.renderer.patches().origin()));
            };
            CHECK(errorAt(0.5) <= 0.5);
            CHECK(errorAt(8) > 2 * errorAt(0.1));
        }
    }
}

TEST_CASE("a clipping plane caps each solid in its own colour, and leaves its holes open") {
    Studio studio;
    Editor editor = after("add torus\ncolour ff0000\nadd sphere --radius 0.3\ncolour 00ff00");
    Camera camera{.distance = 6, .pitch = 90, .orthographic = true};
    for (const Backend backend : {Backend::Cpu, Backend::Gpu}) {
        Image image = studio.draw(editor, camera,
                                  {.tessellation = {backend},
                                   .shading = Shading::Sides,
                                   .background = "none",
                                   .clipping = {true, 2, 0}});
        const auto at = [&](double x) {
            const glm::ivec2 pixel(studio.frame.projection.toPixel({x, 0, 0}));
            return image.at(pixel.x, pixel.y);
        };
        CHECK_EQ(backFacePixels(image), 0);
        CHECK(at(0)[1] > 2 * at(0)[0]);
        CHECK(at(1)[0] > 2 * at(1)[1]);
        CHECK_EQ(at(0.45)[3], 0);
        image = studio.draw(editor, camera,
                            {.tessellation = {backend}, .background = "none", .clipping = {true, 0, 0}});
        CHECK_EQ(at(1)[3], 0);
        CHECK_EQ(at(-1)[3], 255);
    }
}

TEST_CASE(
    "a photograph has a shadow on the ground, dark hollows, smooth edges and glass that is seen through") {
    Studio studio;
    const auto photograph = [&](const std::string& lines) {
        Editor editor = after("version 3\n" + lines);
        studio.frame = {Projection({.distance = 9, .yaw = 0, .pitch = 90, .orthographic = true}, Vec2(64),
                                   editor.bounds()),
                        {.shading = Shading::Photo, .borders = false, .background = "none"}};
        studio.renderer.update(editor.shape(), {true, {}});
        studio.renderer.renderWhole(editor.shape(), studio.frame, studio.target);
        return studio.target.read();
    };
    Image image = photograph("add box\nmaterial matte\nadd cylinder --radius 0.3 --height 2 --at 0 0 "
                             "0.5\nmaterial matte\ndifference box cylinder");
    CHECK(image.at(32, 32)[1] < 0.6 * image.at(40, 40)[1]);
    CHECK((image.at(47, 32)[3] > 30 && image.at(47, 32)[0] == 0));
    CHECK(image.at(47, 32)[3] > image.at(54, 32)[3]);
    CHECK_EQ(image.at(0, 0)[3], 0);
    // The box ends 13.3 pixels from the middle.
    CHECK((image.at(45, 32)[0] > 0 && image.at(45, 32)[3] < 255));
    CHECK(photograph("add sphere\nmaterial glass").at(32, 32)[3] < 200);
}
