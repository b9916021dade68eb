#include "app/ui/panels/patch_lessons.hpp"

#include "app/ui/widgets/theme.hpp"
#include "app/ui/widgets/widgets.hpp"
#include "core/curve/matrix_form.hpp"
#include "core/surface/differential.hpp"
#include "core/view/patch_study.hpp"

#include <numeric>

namespace loftsman {
namespace {

/// Rounding noise shows as 0.
std::string coordinatesText(const Vec3& p, double size) {
    const Vec3 clean = glm::mix(p, Vec3(0), glm::lessThan(glm::abs(p), Vec3(1e-12 * size)));
    return fmt::format("{:.4g}, {:.4g}, {:.4g}", clean.x, clean.y, clean.z);
}

/// A title over some numbers, row by row. With `shaded`, a cell is the brighter the larger its number.
void drawBlock(const std::string& title, std::span<const double> numbers, std::size_t columns, float width,
               const char* format, bool shaded) {
    ImGui::BeginGroup();
    ImGui::TextDisabled("%s", title.c_str());
    const Vec2 corner = fromImGui(ImGui::GetCursorScreenPos());
    const Vec2 cell(width, em(1.45F));
    ImGui::Dummy(toImGui(cell * Vec2(columns, numbers.size() / columns)));
    ImDrawList& list = *ImGui::GetWindowDrawList();
    for (std::size_t k = 0; k < numbers.size(); ++k) {
        const Vec2 start = corner + cell * Vec2(k % columns, k / columns);
        const auto strength =
            static_cast<int>(shaded ? 220 * std::sqrt(std::min(std::abs(numbers[k]), 1.0)) : 0);
        list.AddRectFilled(toImGui(start), toImGui(start + cell - 1.0), ImGui::GetColorU32(ImGuiCol_FrameBg));
        list.AddRectFilled(toImGui(start), toImGui(start + cell - 1.0),
                           numbers[k] < 0 ? IM_COL32(190, 80, 60, strength)
                                          : IM_COL32(60, 120, 210, strength));
        std::string words = fmt::format(fmt::runtime(format), numbers[k] + 0.0);
        words = words == "-0.000" ? "0.000" : words;
        const Vec2 extent = fromImGui(ImGui::CalcTextSize(words.c_str()));
        list.AddText(toImGui(glm::floor(start + (cell - extent) * Vec2(1, 0.5) - Vec2(em(0.3F), 0))),
                     ImGui::GetColorU32(ImGuiCol_Text), words.c_str());
    }
    ImGui::EndGroup();
}

void colouredText(Colour colour, const std::string& words) {
    ImGui::TextColored(ImGui::ColorConvertU32ToFloat4(toImGui(colour)), "%s", words.c_str());
}

/// From the line that has `start` to the brace that ends it.
std::string functionIn(std::string_view source, std::string_view start) {
    const std::size_t from = source.rfind('\n', source.find(start)) + 1;
    return std::string(source.substr(from, source.find("\n}", from) + 3 - from));
}

} // namespace

std::array<std::string, 2> basisListings() {
    const std::string glsl = builtInShaders().at("basis.glsl");
    const std::string_view cpp = embeddedListings()[0].contents;
    return {functionIn(glsl, "vec4 bernstein(") + functionIn(glsl, "vec4 dBernstein("),
            functionIn(cpp, "> bernstein(") + functionIn(cpp, "> dBernstein(")};
}

void drawNetAndPoint(Lesson& lesson, const Patch& patch, Vec2 uv) {
    for (unsigned k = 0; k < 8; ++k)
        lesson.drawing.polyline(sideRow(patch, k < 4 ? 0 : 3, k % 4), colours::net, 1.2F);
    for (unsigned side = 0; side < 4; ++side)
        lesson.drawing.cubic(sideRow(patch, side), colours::curve, 2);
    for (const Vec3& point : patch)
        lesson.drawing.dot(point, colours::point, 4);
    lesson.drawing.dot(position(patch, uv), colours::hover, 9);
}

void drawWeights(Lesson& lesson, const Patch& patch, Vec2 uv) {
    const PatchWeights weights = patchWeights(uv);
    const double size = boxAround(patch).diagonal();
    const auto column = [&](const char* title, const std::array<double, 16>& values, const char* name,
                            Colour colour) {
        // v runs upwards, as on a graph.
        std::array<double, 16> shown{};
        for (unsigned k = 0; k < 16; ++k)
            shown[k] = values[k ^ 12U];
        ImGui::BeginGroup();
        drawBlock(title, shown, 4, em(3.5F), "{:.3f}", true);
        ImGui::TextDisabled("Their sum is %.3f",
                            std::abs(std::accumulate(values.begin(), values.end(), 0.0)));
        colouredText(colour, fmt::format("{} = {}", name, coordinatesText(weightedSum(patch, values), size)));
        ImGui::EndGroup();
        ImGui::SameLine(0, em(1.2F));
    };
    column("Bi(u) · Bj(v), with i across and j up", weights.point, "S", colours::hover);
    column("Bi′(u) · Bj(v)", weights.du, "Su", colours::axes[0]);
    column("Bi(u) · Bj′(v)", weights.dv, "Sv", colours::axes[1]);
    ImGui::BeginGroup();
    note("Each result is the sum of the 16 control points, times these weights. The normal is Su × Sv, made "
         "1 long.");
    colouredText(colours::axes[2], "N = " + coordinatesText(normal(patch, uv), 1));
    ImGui::EndGroup();
    const Vec3 point = position(patch, uv);
    const std::array<Vec3, 3> arrows = tangentArrows(patch, uv);
    for (std::size_t k = 0; k < 3; ++k) {
        lesson.drawing.line(point, point + arrows[k], colours::axes[k], 3);
        lesson.labels.emplace_back(point + arrows[k], std::array{"Su / 3", "Sv / 3", "N"}[k]);
    }
    for (unsigned k = 0; k < 16; ++k)
        lesson.drawing.dot(patch[k], colours::point,
                           static_cast<float>(3 + 16 * std::sqrt(weights.point[k])));
}

void drawPatchMatrices(const Patch& patch, Vec2 uv, int& axis) {
    text("S(u, v) = U · M · G · M′ · V, for the coordinate");
    ImGui::SameLine();
    ImGui::BeginChild("axis", {em(8), ImGui::GetFrameHeight()});
    auto chosen = static_cast<std::size_t>(axis);
    segmentsOf("axis", chosen, axisNames.words);
    axis = static_cast<int>(chosen);
    ImGui::EndChild();
    const auto powers = [](double t) { return std::array{t * t * t, t * t, t, 1.0}; };
    std::array<double, 16> basis{};
    std::array<double, 16> geometry{};
    const double noise = 1e-12 * boxAround(patch).diagonal();
    for (unsigned k = 0; k < 16; ++k) {
        basis[k] = bezierMatrix[k / 4][k % 4];
        geometry[k] = transposed(patch)[k][axis];
        geometry[k] = std::abs(geometry[k]) < noise ? 0 : geometry[k];
    }
    // The product of just the numbers that are shown.
    std::array<std::array<double, 4>, 2> blends{};
    for (unsigned k = 0; k < 32; ++k)
        blends[k / 16][k % 4] += powers(uv[static_cast<int>(k / 16)])[k % 16 / 4] * basis[k % 16];
    double product = 0;
    for (unsigned k = 0; k < 16; ++k)
        product += blends[0][k / 4] * geometry[k] * blends[1][k % 4];
    drawBlock("U = u³, u², u, 1", powers(uv.x), 4, em(3), "{:.3f}", false);
    ImGui::SameLine(0, em(0.8F));
    drawBlock("M, of Bézier", basis, 4, em(1.7F), "{:g}", false);
    ImGui::SameLine(0, em(0.8F));
    drawBlock("G, with Pij in row i", geometry, 4, em(4.4F), "{:.4g}", false);
    ImGui::SameLine(0, em(0.8F));
    drawBlock("M′, transposed", transposed(basis), 4, em(1.7F), "{:g}", false);
    ImGui::SameLine(0, em(0.8F));
    drawBlock("V", powers(uv.y), 1, em(3), "{:.3f}", false);
    ImGui::SameLine(0, em(0.8F));
    drawBlock("gives", std::array{std::abs(product) < noise ? 0 : product}, 1, em(5), "{:.5g}", false);
}

void drawDeCasteljau(Lesson& lesson, const Patch& patch, Vec2 uv, int& step) {
    constexpr std::array<const char*, constructionSteps + 1> titles{"net", "u 1", "u 2", "u 3",
                                                                    "v 1", "v 2", "v 3"};
    constexpr std::array<const char*, constructionSteps + 1> stories{
        "The 16 control points stand in four rows along u.",
        "Each leg of each row is divided at u, which leaves three points in a row.",
        "The legs between those are divided at u again, which leaves two.",
        "And once more. These four points are the control points of the curve in v that runs through the "
        "point.",
        "The legs of that curve are divided at v.",
        "And again. The line between these two points is tangent to the surface.",
        "The last division is the point of the surface."};
    constexpr std::string_view letters = "PABCDES";
    ImGui::BeginChild("steps", {em(24), ImGui::GetFrameHeight()});
    auto chosen = static_cast<std::size_t>(step);
    segmentsOf("step", chosen, titles);
    step = static_cast<int>(chosen);
    ImGui::EndChild();
    ImGui::SameLine();
    note(stories[step]);
    if (step > 0)
        ImGui::TextDisabled("Each %c is %.3f of one %c and %.3f of the next.", letters[step],
                            1 - uv[step <= 3 ? 0 : 1], letters[step - 1], uv[step <= 3 ? 0 : 1]);
    drawConstructionStep(lesson.drawing, patch, uv, step);
    const ConstructionStep now = constructionStep(patch, uv, step);
    for (std::size_t k = 0; k < now.points.size(); ++k) {
        const std::string name =
            letters[step] + (now.columns > 1 ? fmt::format("{}{}", k % now.columns, k / now.columns)
                                             : (now.points.size() > 1 ? std::to_string(k) : ""));
        lesson.labels.emplace_back(now.points[k], name);
        if (k % now.columns > 0)
            ImGui::SameLine(em(15) * static_cast<float>(k % now.columns));
        text(fmt::format("{} = {}", name, coordinatesText(now.points[k], boxAround(patch).diagonal())));
    }
}

void drawParameterSquare(const char* title, const DisplayMesh& mesh, Vec2 uv) {
    // Dear ImGui's lists have indices of 16 bits, and more lines would fill the square anyway.
    constexpr std::size_t mostDrawn = 20'000;
    ImGui::BeginGroup();
    text(fmt::format("{}: {} triangles", title, withCommas(mesh.triangles.size())));
    const Vec2 corner = fromImGui(ImGui::GetCursorScreenPos());
    const double side = std::max(em(4), ImGui::GetContentRegionAvail().y - em(0.3F));
    ImGui::Dummy(toImGui(Vec2(side)));
    ImDrawList& list = *ImGui::GetWindowDrawList();
    const auto place = [&](Vec2 at) { return toImGui(corner + side * Vec2(at.x, 1 - at.y)); };
    const bool drawn = mesh.triangles.size() <= mostDrawn;
    list.AddRectFilled(place({0, 1}), place({1, 0}),
                       drawn ? ImGui::GetColorU32(ImGuiCol_WindowBg) : toImGui(colours::curve));
    for (const Triangle& triangle : std::span(mesh.triangles).first(drawn ? mesh.triangles.size() : 0)) {
        for (std::size_t k = 0; k < 3; ++k)
            list.AddLine(place(mesh.places[triangle[k]]), place(mesh.places[triangle[(k + 1) % 3]]),
                         IM_COL32(110, 214, 255, 130));
    }
    list.AddCircleFilled(place(uv), em(0.25F), toImGui(colours::hover));
    ImGui::EndGroup();
}

void drawBasisCode() {
    static const std::array<std::string, 2> listings = basisListings();
    if (!ImGui::BeginTable("code", 2, ImGuiTableFlags_BordersInnerV))
        return;
    for (std::size_t k = 0; k < 2; ++k) {
        ImGui::TableNextColumn();
        note(k == 0 ? "GLSL, in shaders/basis.glsl; p is t and 1 − t" : "C++, in core/curve/bernstein.hpp");
        ImGui::PushFont(codeFont());
        ImGui::TextWrapped("%s", listings[k].c_str());
        ImGui::PopFont();
    }
    ImGui::EndTable();
}

} // namespace loftsman
