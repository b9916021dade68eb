#pragma once

#include "app/ui/widgets/imgui_compat.hpp"
#include "app/ui/widgets/number_fields.hpp"
#include "core/base/names.hpp"
#include "core/view/drawing.hpp"

#include <fmt/core.h>

#include <functional>

namespace loftsman {

inline ImVec2 toImGui(Vec2 v) {
    return {static_cast<float>(v.x), static_cast<float>(v.y)};
}
inline Vec2 fromImGui(ImVec2 v) {
    return {v.x, v.y};
}
inline ImU32 toImGui(Colour c) {
    return IM_COL32(c[0], c[1], c[2], c[3]);
}
/// A length in heights of the font.
inline float em(float count) {
    return count * ImGui::GetFontSize();
}

/// "catmull-rom" as "Catmull-Rom".
std::string titled(std::string_view word);
std::string withCommas(std::size_t count);
std::string asBytes(std::size_t count);

void text(const std::string& words);
void note(const std::string& words);
/// `beside` draws more on its line.
void heading(const char* words, const std::function<void()>& beside = {});
/// A header that folds what follows it, by a setting of the caller's. Returns that.
bool foldingHeader(const char* words, bool& open);
/// Some lines of room, whatever the body draws, so that what follows stays in its place.
void fixedLines(const char* id, float count, const std::function<void()>& body);
void tooltip(const std::string& words);
/// Starts a row with the label on the left, and gives the next item the rest of the width.
void row(const char* label);
void fact(const char* label, const std::string& value);

bool toggleButton(const char* label, bool on, float width = 0);
/// Puts the next button on the same line if it fits.
void flow(const char* label);

/// True when Enter is pressed, or the field is left after a change.
bool textField(const char* label, std::string& value, const char* hint = "");
/// The same without a row for its label.
bool bareTextField(const char* label, std::string& value, const char* hint);

/// A swatch of 0xRRGGBB that opens a picker.
bool colourField(const char* id, std::uint32_t& colour);

bool comboOf(const char* id, std::size_t& chosen, std::span<const char* const> words);
bool segmentsOf(const char* id, std::size_t& chosen, std::span<const char* const> words);

/// A drop-down list; a null label leaves the layout to the caller.
template <class Enum, std::size_t Count>
bool combo(const char* label, Enum& value, const Names<Enum, Count>& names) {
    if (label != nullptr)
        row(label);
    auto index = static_cast<std::size_t>(value);
    const bool changed = comboOf(label != nullptr ? label : names.words[0], index, names.words);
    value = static_cast<Enum>(index);
    return changed;
}

/// A row of buttons, of which one is on.
template <class Enum, std::size_t Count>
bool segments(const char* label, Enum& value, const Names<Enum, Count>& names) {
    row(label);
    auto index = static_cast<std::size_t>(value);
    const bool changed = segmentsOf(label, index, names.words);
    value = static_cast<Enum>(index);
    return changed;
}

inline constexpr Names<int, 3> axisNames{"axis", {"x", "y", "z"}};

/// Calls `drawRow` only for the rows that can be seen.
void clippedRows(std::size_t count, const std::function<void(std::size_t)>& drawRow);

struct Series {
    std::vector<Vec2> points;
    Colour colour;
};
/// Fits the series, and `include`, into a framed box. With `square`, both axes have one scale.
void plot(const std::vector<Series>& series, ImVec2 size, std::span<const Vec2> include, bool square = false);

} // namespace loftsman
