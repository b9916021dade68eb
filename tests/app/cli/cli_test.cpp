#include "app/cli/cli.hpp"
#include "core/commands/commands.hpp"
#include "tests/support/support.hpp"

#include <nlohmann/json.hpp>

#include <set>
#include <sstream>

namespace {

struct Outcome {
    int status;
    std::string out;
    std::string err;
};

Outcome cli(const std::string& line, const std::string& input = "") {
    std::vector<std::string> words;
    for (Arguments args(line); !args.empty();)
        words.push_back(args.word("word"));
    std::istringstream in(input);
    std::ostringstream out;
    std::ostringstream err;
    const int status = runCli(words, {in, out, err});
    return {status, out.str(), err.str()};
}

nlohmann::json result(const std::string& line) {
    const Outcome outcome = cli(line + " --json");
    REQUIRE_MESSAGE(outcome.status == 0, outcome.err);
    return nlohmann::json::parse(outcome.out);
}

/// Runs the real program, with the environment changed and no display.
Outcome program(const std::string& environment, const std::string& line) {
    const Scratch scratch;
    const int status =
        std::system(fmt::format("cd {} && env -u DISPLAY -u WAYLAND_DISPLAY {} {} {} >out 2>err",
                                scratch.folder.string(), environment, LOFTSMAN_PROGRAM, line)
                        .c_str());
    return {WEXITSTATUS(status), contentsOf(scratch / "out"), contentsOf(scratch / "err")};
}

} // namespace

TEST_CASE("info, eval and curve print the published values") {
    const nlohmann::json info = result("info teapot");
    for (const auto& [key, value] : {std::pair("patches", 32),
                                     {"curves", 0},
                                     {"parts", 4},
                                     {"seams", 52},
                                     {"open_edges", 16},
                                     {"collapsed_edges", 8}})
        CHECK(info.at(key) == value);
    CHECK_NEAR(info["bounds"]["max"][0].get<double>(), 3.43406, 1e-4);
    CHECK_NEAR(result("eval teapot --patch 4 --uv 0.25 0.5")["normal"][1].get<double>(), -0.360564, 1e-6);
    const nlohmann::json curve =
        result("curve bspline 0,0 1,2 4,2 5,1 --degree 2 --knots 0 0 0 1 3 3 3 --at 1 2");
    CHECK(curve["points"] == nlohmann::json::parse("[[2, 2, 0], [3.75, 1.75, 0]]"));
    CHECK(result("curve bezier -1,-2,-3 -.5,0 --at 0")["derivatives"][0] ==
          nlohmann::json::parse("[0.5, 2, 3]"));
}

TEST_CASE("a script makes a model that mesh and check find closed, on both back ends") {
    const Scratch scratch;
    REQUIRE_EQ(cli("run -", "add sphere\npull 20 0.5 0.5 0 0 0.3\nsave " + scratch / "a.loft").status, 0);
    for (const char* backend : {"cpu", "gpu"}) {
        const nlohmann::json mesh = result(fmt::format("mesh {} -o {} --level 5 --backend {}",
                                                       scratch / "a.loft", scratch / "a.stl", backend));
        CHECK(mesh["closed"] == true);
        CHECK(mesh["triangles"] == 32 * 50 - 16 * 5);
        CHECK_EQ(contentsOf(scratch / "a.stl").size(), 84 + 50 * (32 * 50 - 16 * 5));
        CHECK_LE(result(fmt::format("mesh {} -o {} --tolerance 0.01 --backend {}", scratch / "a.loft",
                                    scratch / "a.obj", backend))["error_bound"]
                     .get<double>(),
                 0.01);
    }
    CHECK(result("mesh teapot -o " + scratch / "t.glb")["closed"] == false);
    CHECK_EQ(cli("check " + scratch / "a.loft" + " --closed --require g1").status, 0);
    CHECK_EQ(cli("check " + scratch / "a.loft" + " --require g2").status, 1);
    CHECK_EQ(cli("check teapot --closed").status, 1);
    CHECK_EQ(result("check teapot")["seams"].size(), 52);
}

TEST_CASE("render draws every shading and view, and the frames of a turntable") {
    const Scratch scratch;
    std::set<std::string> pictures;
    for (const char* options :
         {"studio", "wire", "normals", "zebra", "isophotes", "gaussian", "mean", "draft", "studio --view top",
          "studio --view bottom --backend cpu", "studio --show net"}) {
        CHECK(result(fmt::format("render teapot -o {} --size 96x64 --shading {}", scratch / "a.png",
                                 options))["triangles"] > 100);
        CHECK(pictures.insert(contentsOf(scratch / "a.png")).second);
    }
    CHECK(result("render teapot --level 3 --size 64x64 --turntable --frames 3 -o " +
                 scratch / "f.png")["triangles"] == 32 * 18);
    for (const char* name : {"f0000.png", "f0001.png", "f0002.png"})
        CHECK(pictures.insert(contentsOf(scratch / name)).second);
}

TEST_CASE("compare gives one result, or sweeps levels and methods into CSV") {
    const nlohmann::json one = result("compare teapot --level 7 --threads 1");
    CHECK(one["cpu_triangles"] == one["gpu_triangles"]);
    CHECK_LT(one["max_position_difference"].get<double>(), 8e-6);
    const std::string csv = cli("compare teapot --level 2 4 --method all --csv").out;
    CHECK(csv.starts_with("level,method,"));
    CHECK_EQ(std::count(csv.begin(), csv.end(), '\n'), 11);
}

TEST_CASE("wrong usage exits with 2, bad input with 1, and neither touches the output") {
    const Scratch scratch;
    const std::string old = scratch.write("old.stl", "old");
    for (const std::string& line : std::vector<std::string>{
             "info", "info teapot extra", "mesh teapot", "mesh teapot --level 0 -o " + old,
             "mesh teapot --tolerance -1 -o " + old, "mesh teapot --level 2 --tolerance 1 -o " + old,
             "mesh teapot --backend gpu --level 65 -o " + old, "render teapot --size 5 -o a.png",
             "eval teapot --patch 0 --uv 2 0", "--nothing"}) {
        CHECK_MESSAGE(cli(line).status == 2, line);
    }
    for (const std::string& line : std::vector<std::string>{
             "info missing", "mesh teapot --level 9999 -o " + old, "convert teapot " + old,
             "eval teapot --patch 32 --uv 0 0", "curve natural 0,0 1,1 --at 2", "run missing",
             "mesh " + scratch.write("bad", "1\n3 3\n0 0 x\n") + " -o " + old}) {
        const Outcome outcome = cli(line);
        CHECK_MESSAGE(outcome.status == 1, line);
        CHECK(outcome.err.starts_with("error: "));
        CHECK(outcome.out.empty());
    }
    CHECK_EQ(contentsOf(old), "old");
    for (const char* name : {"info", "eval", "mesh", "render", "compare", "check", "convert", "curve", "run"})
        CHECK_HAS(cli(std::string(name) + " --help").out, "Usage:");
}

TEST_CASE("without tessellation shaders the CPU draws, and without a context the CPU commands still work") {
    const std::string old = "MESA_GL_VERSION_OVERRIDE=3.3";
    CHECK_HAS(program(old, "render teapot -o a.png --size 64x64 --shading zebra --json").out,
              "\"backend\": \"cpu\"");
    CHECK_HAS(program(old, "compare teapot").err, "needs the tessellation shaders");
    const std::string absent = "__EGL_VENDOR_LIBRARY_FILENAMES=absent";
    CHECK_HAS(program(absent, "render teapot -o a.png").err, "a driver is missing");
    CHECK_EQ(program(absent, "mesh teapot -o a.stl").status, 0);
    CHECK_HAS(program("", "").err, "the window needs a display");
}

TEST_CASE("render draws every guide on a model of more than 600 patches") {
    const Scratch scratch;
    REQUIRE_EQ(cli("run -", "add sheet 30 30\nsave " + scratch / "sheet.loft").status, 0);
    std::set<std::string> pictures;
    for (const char* show : {"", "--show seams", "--show net", "--show needles", "--show isolines"}) {
        result(fmt::format("render {} -o {} --size 200x200 {}", scratch / "sheet.loft", scratch / "p.png",
                           show));
        CHECK_MESSAGE(pictures.insert(contentsOf(scratch / "p.png")).second, show);
    }
}

TEST_CASE("knots imply the degree, on the command line and in scripts, as the help says") {
    CHECK(result("curve bspline 0,0 2,2 4,0 --knots 0 0 0 1 1 1 --at 0.5")["points"][0] ==
          nlohmann::json{2, 1, 0});
    CHECK_HAS(cli("curve --help").out, "--knots implies");
    Editor editor;
    execute(editor, "curve a bspline 0,0 2,2 4,0 --knots 0 0 0 1 1 1");
    CHECK_EQ(editor.document().curves[0].degree, 2);
}

TEST_CASE(
    "a trimmed solid from STEP meshes closed on the GPU, with nothing but the result on standard output") {
    const Scratch scratch;
    const std::string part = LOFTSMAN_ROOT "/tests/cad/keycap.step";
    const Outcome mesh = program("", "mesh " + part + " -o a.stl --backend gpu --level 8 --json");
    CHECK(nlohmann::json::parse(mesh.out)["closed"] == true);
    const nlohmann::json coarse = result("info " + part + " --convert-tolerance 0.05 --convert-angle 5");
    const nlohmann::json fine = result("info " + part);
    CHECK(fine["format"] == "step");
    CHECK(fine["unit"] == "mm");
    CHECK(fine["faces"] == coarse["faces"]);
    CHECK(fine["patches"] > coarse["patches"]);
    CHECK(fine["conversion_degrees"] <= 0.5);
    CHECK(result("info teapot")["unit"].is_null());
}

TEST_CASE("the comparison's page stands alone, and keeps names from the file as text") {
    const Scratch scratch;
    REQUIRE_EQ(
        cli("run -", "add torus\nrename \"<script>alert('a&b')</script>\"\nsave " + scratch / "ring.loft")
            .status,
        0);
    const nlohmann::json table =
        result(fmt::format("compare {} --level 2 5 --report {}", scratch / "ring.loft", scratch / "a.html"));
    CHECK_EQ(table["rows"].size(), 2 * 5);
    const std::string page = contentsOf(scratch / "a.html");
    const auto count = [&](const std::string& text) {
        int found = 0;
        for (std::size_t at = 0; (at = page.find(text, at)) != std::string::npos; ++at)
            ++found;
        return found;
    };
    CHECK_EQ(count("<script"), 0);
    CHECK_EQ(count("&#60;script&#62;alert(&#39;a&#38;b&#39;)"), 1);
    CHECK_EQ(count("<svg"), 4);
    CHECK_EQ(count("src="), 4);
    CHECK_EQ(count("src=\"data:image/png;base64,iVBORw0KGgo"), 4);
    CHECK_EQ(count("<td>closed"), 6);
    CHECK_HAS(page, table["renderer"].get<std::string>());
    CHECK_HAS(cli("compare teapot --report " + scratch / "a.txt").err, ".html");
}

TEST_CASE("the teapot within half a pixel takes at most 45,000 triangles") {
    const Scratch scratch;
    CHECK_LE(result("render teapot --size 1280x720 --pixel-error 0.5 -o " + scratch / "a.png")["triangles"]
                 .get<int>(),
             45'000);
}

TEST_CASE("compare --exact gives the largest error in pixels, and its report plots it") {
    const Scratch scratch;
    const nlohmann::json adaptive = result(
        "compare teapot --exact --pixel-error 0.5 --level 2.5 --spacing fractional-odd --outer-level 5");
    CHECK((adaptive["max_pixel_error"] > 0.1 && adaptive["max_pixel_error"] <= 0.5));
    CHECK_EQ(adaptive["gpu_triangles"], 32 * (2 + 4 * (1 + 5)));
    // The error of a chord falls with the square of the level.
    const nlohmann::json rows =
        result("compare " + scratch.write("a.obj", "v 0 0 0\nv 1 0 0\nv 1 1 1\nv 0 1 0\nf 1 2 3 4\n") +
               " --exact --level 1 2 --method simd --report " + scratch / "a.html")["rows"];
    CHECK_NEAR(rows[0]["max_pixel_error"].get<double>() / rows[1]["max_pixel_error"].get<double>(), 4.0, 1.0);
    CHECK_HAS(contentsOf(scratch / "a.html"), "Largest error in pixels against milliseconds");
    CHECK_EQ(cli("compare teapot --pixel-error 1").status, 2);
}

TEST_CASE("render takes a background, a clipping plane and the document's camera") {
    const Scratch scratch;
    const std::string start = "render teapot --size 48x32 -o " + scratch / "a.png ";
    const auto picture = [&](const std::string& options) {
        REQUIRE_EQ(cli(start + options).status, 0);
        return contentsOf(scratch / "a.png");
    };
    CHECK(picture("--clip z -1 --background 102030") == picture("--clip x -9 --background 102030 --camera"));
    CHECK(picture("--clip z 9") == picture(""));
    CHECK(picture("--camera") != picture(""));
    CHECK_HAS(cli(start + "--show pictures").err, "no reference picture");
    for (const char* wrong :
         {"--clip w 1", "--clip x far", "--clip x", "--background red", "--camera --view top"})
        CHECK_EQ(cli(start + wrong).status, 2);
}
