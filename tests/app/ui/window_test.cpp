#include "app/ui/panels/part_tree.hpp"
#include "app/ui/panels/patch_lessons.hpp"
#include "tests/app/ui/user.hpp"
#include "tests/support/scans.hpp"
#include "tests/support/script.hpp"

#include <imgui_internal.h>
#include <stb_image.h>

namespace {

/// Clicks a place in a window of Dear ImGui's, counted from its top left.
void clicksIn(User& user, const ImGuiWindow* window, Vec2 place) {
    REQUIRE(window != nullptr);
    user.does(
        fmt::format("mousemove {:.0f} {:.0f} click 1", window->Pos.x + place.x, window->Pos.y + place.y));
}

const ImGuiWindow* openMenu() {
    const ImVector<ImGuiPopupData>& open = ImGui::GetCurrentContext()->OpenPopupStack;
    return open.empty() ? nullptr : open.back().Window;
}

void typesBesideHandle(User& user, const std::string& words) {
    clicksIn(user, ImGui::FindWindowByName(fmt::format("handle {} 0", user.handle().parameter->name).c_str()),
             {30, 14});
    user.types(words);
}

std::string menuFor(User& user) {
    std::string all;
    for (const Action& action : contextActions(makeActions(user.w, user.app.toolBox, user.app.files, {}),
                                               user.w.session.editor.selection.empty()))
        all += fmt::format("{}/{}:{}\n", action.menu, action.label, action.whyNot());
    return all;
}

} // namespace

TEST_CASE("the right button opens a menu of what applies, in the view and in the outliner, unless it drags") {
    const Home home;
    User user;
    const Editor& editor = user.w.session.editor;
    user.does("key n key 5");
    user.drags({30, 300}, {40, 0}, 3);
    CHECK(openMenu() == nullptr);
    CHECK_HAS(menuFor(user), "/Undo:Nothing has been done yet.\n");
    user.does(user.to(user.pixelOf({1.2, -1.6, 1.2})) + "click 3");
    CHECK_EQ(editor.selection.patches.size(), 16);
    CHECK_HAS(menuFor(user), "Solids/Union…:Select at least 2 parts first.\n");
    CHECK_HAS(menuFor(user), "Solids/Thicken…:\n");
    CHECK(menuFor(user).find("Cage/") == std::string::npos);
    // Material is the first, and Metal its fourth.
    clicksIn(user, openMenu(), {40, 40});
    clicksIn(user, openMenu(), {30, 75});
    CHECK_EQ(std::ranges::count(user.model().faces, Material::Metal, &Face::material), 16);
    user.does("mousemove 80 175 click 3");
    CHECK_EQ(user.model().nameOf(editor.selection.patches.at(0)), "Spout");
    REQUIRE(openMenu() != nullptr);
    clicksIn(user, openMenu(), {40, openMenu()->Size.y - 95});
    CHECK_EQ(user.model().size(), 28);
}

TEST_CASE("sizes are dragged by a handle or typed beside it, and a clipping plane is dragged") {
    const Home home;
    User user;
    user.does("key ctrl+n");
    Editor& editor = user.w.session.editor;
    user.w.session.run("let lift 0.75\nadd cage box\nselect none");
    const auto top = [&] { return boxAround(editor.document().cages.at(0).vertices).max.z; };
    const double before = top();
    user.w.session.editor.camera().distance *= 1.5;
    user.does("key x");
    user.clicks(user.pixelOf({0, 0, surfaceBounds(user.model()).max.z - 0.1}));
    REQUIRE(user.w.session.grip);
    const double first = user.handle().value;
    user.dragsHandle(0, 0.3);
    CHECK_NEAR(top(), before + first + 0.3, 0.03);
    typesBesideHandle(user, "lift/3");
    CHECK_NEAR(top(), before + 0.25, 1e-12);
    user.does("key Return key i");
    user.clicks(user.pixelOf({0, 0, surfaceBounds(user.model()).max.z - 0.03}));
    REQUIRE(user.w.session.grip);
    typesBesideHandle(user, "0.5");
    user.does("key Return");
    CHECK_EQ(editor.document().cages[0].faces.size(), 14);
    CHECK_HAS(user.w.session.transcript.script(), "cage-inset 0.5");

    user.does("key g key k");
    const auto [foot, tip] = user.app.viewport.clip().arrow();
    user.drags(user.pixelOf(tip), user.pixelOf(tip + Vec3(0, 0.5, 0)) - user.pixelOf(tip));
    CHECK_NEAR(editor.display().clipping.level, 0.5, 0.03);

    user.does("key k");
    user.w.session.run("rectangle R 3,0 1 2");
    user.does("key Home");
    user.chooses("curves extrude");
    typesBesideHandle(user, "2*lift");
    user.does("key Return");
    user.w.session.run("let lift 2");
    user.settle();
    CHECK_NEAR(editor.bounds().max.z, 4.0, 1e-9);
}

TEST_CASE("the Study panel follows the cursor or a typed place, and has the GPU's own triangles") {
    const Home home;
    User user;
    const Sight& sight = user.w.sight;
    user.does("key F2");
    const Vec2 pixel = user.pixelOf(position(user.model().patch(4), {0.25, 0.5}));
    user.clicks(pixel);
    user.does(user.to(pixel + 30.0));
    CHECK_EQ(sight.studied.patch, 4);
    CHECK_NEAR(sight.studied.uv, Vec2(0.25, 0.5), 0.02);
    user.does("mousemove 145 537 keydown ctrl click 1 keyup ctrl");
    user.types("1/3");
    CHECK_EQ(sight.studied.uv.x, 1.0 / 3);
    user.does("mousemove 180 600 click 1");
    CHECK_EQ(sight.lesson.value().influence, std::vector{std::pair(4U, 1U << 5U)});
    user.does("mousemove 180 628 click 1");
    CHECK_EQ(sight.lesson.value().labels.size(), 12);
    user.w.session.editor.display().tessellation = {.detail = Detail::Uniform, .level = 4, .outerLevel = 7};
    user.does("mousemove 60 656 click 1");
    CHECK_EQ(user.w.figures.studied[0].triangles.size(), 32);
    // The inner grid, and a ring in which each segment of either rim has a triangle.
    CHECK_EQ(user.w.figures.studied[1].triangles.size(), 2 * 2 * 2 + 4 * (2 + 7));
    CHECK_HAS(basisListings()[0], "vec4 dBernstein(vec2 p) {\n");
    CHECK_HAS(basisListings()[1], "3 * t * t};\n}\n");
    user.does("key ctrl+j");
    CHECK_FALSE(sight.lesson);
}

TEST_CASE("a photograph refines and then rests, is saved at any size, and Compare leaves no heat map") {
    const Home home;
    User user;
    glfwSetWindowSize(user.app.window.handle(), 760, 420);
    const std::uint64_t before = user.w.figures.framesDrawn;
    user.does("key n key F12");
    CHECK(user.w.figures.framesDrawn >= before + photoPasses);
    CHECK_FALSE(user.app.step(0.05));
    user.app.files.writePicture(home / "a.png", {90, 50}, "none");
    user.settle();
    glm::ivec2 size(0);
    const std::unique_ptr<stbi_uc, void (*)(void*)> pixels(
        stbi_load((home / "a.png").c_str(), &size.x, &size.y, nullptr, 4), stbi_image_free);
    REQUIRE(size == glm::ivec2(90, 50));
    CHECK_EQ(pixels.get()[3], 0);
    CHECK_EQ(pixels.get()[4 * (25 * 90 + 45) + 3], 255);

    user.w.layout.measuring = false;
    user.w.layout.compared = Compared::Distance;
    user.does("key F5 key F9");
    for (const double error : user.w.figures.pixelErrors.value())
        CHECK((error > 0.1 && error <= 0.5));
    user.does("key F9");
    CHECK(user.w.session.editor.display().shading == Shading::Studio);
}

TEST_CASE("a CAD part opens with faces, a scan is offered Y and fitted, and millimetres show 200") {
    const Home home;
    User user(LOFTSMAN_ROOT "/tests/cad/keycap.step");
    Editor& editor = user.w.session.editor;
    CHECK((user.w.tools.pick == PickMode::Patches && !editor.display().net));
    TriangleMesh ring = ringMesh(40);
    for (Vec3& point : ring.points)
        point = {point.x, point.z + 0.4, -point.y};
    user.app.files.load(home.write("ring.stl", binaryStlOf(ring)));
    user.settle();
    CHECK((user.w.tools.pick == PickMode::Points && editor.display().net));
    clicksIn(user, ImGui::FindWindowByName("upright"), {250, 14});
    CHECK(editor.camera().yUp);
    user.does("mousemove 1000 521 click 1");
    CHECK_NEAR(volumeOf(user.model()), 2 * pi * pi * 0.16, 0.12);

    editor.markSaved();
    user.does("key ctrl+n");
    user.chooses("millimetres");
    CHECK_NEAR(user.w.sight.projection.size.y * user.w.sight.projection.pixelSizeAt(Vec3(0)), 200.0, 1e-6);
    user.does("key ctrl+4 key l" + user.to({200, 200}));
    user.types("900,0");
    user.types("900,700");
    user.does("key Home");
    CHECK_NEAR(editor.camera().target, Vec3(900, 350, 0), 1e-6);
}

TEST_CASE("the outliner's tree has an assembly's parts under it, and a search keeps their path") {
    Editor editor = after("version 3\nadd box\nrename Bolt\nadd sphere --at 5 0 0\nrename Nut\nadd torus "
                          "--at 9 0 0\nrename Plate");
    editor.transact("", [&] {
        editor.editModel([](Model& model) {
            for (PatchId id = 0; id < model.size(); ++id) {
                TrueFace face = *model.trueFaceOf(id);
                face.assemblies = {{"Bench"}, {"Fixing"}, {std::string(model.nameOf(id))}};
                if (model.nameOf(id) == "Plate")
                    face.assemblies.erase(face.assemblies.begin() + 1);
                model.supports[model.faces[id].support].face = std::make_shared<const TrueFace>(face);
            }
        });
    });
    PartTree tree;
    const auto rows = [&](const std::string& query) {
        tree.follow(editor, query);
        std::string all;
        for (const PartTree::Row& row : tree.rows())
            all += std::string(row.depth, '.') + row.name + " ";
        return all;
    };
    CHECK_EQ(rows(""), "Bench .Fixing ..Bolt ..Nut .Plate ");
    CHECK_EQ(tree.partsOf(tree.rows()[1]).size(), 2);
    tree.fold(tree.rows()[1]);
    CHECK_EQ(rows(""), "Bench .Fixing .Plate ");
    CHECK_EQ(rows("nut"), "Bench .Fixing ..Nut ");
    CHECK_EQ(rows("FIX"), "Bench .Fixing ..Bolt ..Nut ");
    CHECK_EQ(rows("washer"), "");
}
