#include "app/ui/widgets/number_fields.hpp"

#include "app/ui/widgets/widgets.hpp"
#include "core/base/text.hpp"
#include "core/script/expression.hpp"

#include <imgui_stdlib.h>

#include <utility>

namespace loftsman {
namespace {

/// Dear ImGui gives a field the keyboard within this many frames of its asking.
constexpr int framesToFocus = 3;

/// Like Dear ImGui's own state, there is one for the window, since one field at most has the keyboard.
struct FieldState {
    std::vector<NamedValue> values;
    std::function<void(const std::string&)> complain;
    ImGuiID typedIn = 0;
    std::string text;
    int askedAt = -framesToFocus; ///< the frame in which a field has asked for the keyboard
    int tabbedAt = -1;            ///< the frame in which Tab has passed the keyboard on to the next field
};

FieldState& fieldState() {
    static FieldState state;
    return state;
}

constexpr ImGuiSliderFlags neverTyped = ImGuiSliderFlags_NoInput | ImGuiSliderFlags_NoRoundToFormat;

std::string fieldId(const char* label) {
    return std::string("##") + label;
}

enum class Opens : std::uint8_t { ByClick, ByDoubleClick, ByCtrlClick };

bool isOpenedByMouse(Opens how) {
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const bool clicked = ImGui::IsMouseClicked(0) && (how == Opens::ByClick || ImGui::GetIO().KeyCtrl);
    return (clicked || (how == Opens::ByDoubleClick && ImGui::IsMouseDoubleClicked(0))) &&
           ImGui::IsWindowHovered(ImGuiHoveredFlags_AllowWhenBlockedByActiveItem) &&
           ImGui::IsMouseHoveringRect(
               corner, {corner.x + ImGui::CalcItemWidth(), corner.y + ImGui::GetFrameHeight()});
}

struct Typing {
    bool shown = false; ///< in place of the field
    std::optional<std::string> word;
    double number = 0;
};

/// Draws a text field if the next item is being typed in, and gives what was entered if that makes sense.
Typing typeInPlace(const char* label, const std::string& present, Opens how) {
    FieldState& state = fieldState();
    const std::string id = fieldId(label) + "typed";
    const bool tabbed = std::exchange(state.tabbedAt, -1) == ImGui::GetFrameCount();
    if (state.typedIn != ImGui::GetID(id.c_str())) {
        if (!tabbed && !isOpenedByMouse(how))
            return {};
        state.typedIn = ImGui::GetID(id.c_str());
        state.text = present;
        if (tabbed) {
            state.askedAt = ImGui::GetFrameCount();
            ImGui::SetKeyboardFocusHere();
        }
    }
    const auto onTab = [](ImGuiInputTextCallbackData* /*data*/) {
        fieldState().tabbedAt = ImGui::GetFrameCount();
        return 0;
    };
    const bool entered =
        ImGui::InputText(id.c_str(), &state.text,
                         ImGuiInputTextFlags_EnterReturnsTrue | ImGuiInputTextFlags_AutoSelectAll |
                             ImGuiInputTextFlags_CallbackCompletion,
                         onTab);
    const bool ended = entered || ImGui::IsItemDeactivated() || state.tabbedAt >= 0;
    if (ended || (!ImGui::IsItemActive() && !fieldAwaitsKeyboard()))
        state.typedIn = 0;
    if (!ended || state.text == present)
        return {true};
    std::string word = state.text;
    std::erase(word, ' ');
    try {
        return {true, word, evaluate(word, state.values)};
    } catch (const Error& error) {
        state.complain(fmt::format("{} is not a number: {}", inQuotes(state.text), error.what()));
        return {true};
    }
}

/// Enough digits for any size that was typed, and too few for rounding noise.
std::string shortly(double number) {
    return fmt::format("{:.12g}", number);
}

/// "width/2+3" is "width/2" and 3.
std::pair<std::string, double> withoutLastTerm(const std::string& word) {
    const std::size_t sign = word.find_last_of("+-");
    if (sign == std::string::npos || sign == 0 || !toNumber(word.substr(sign + 1)) ||
        std::string_view("*/^+-").find(word[sign - 1]) != std::string_view::npos)
        return {word, 0};
    const std::string rest = word.substr(0, sign);
    const double term = (word[sign] == '-' ? -1 : 1) * parseNumber(word.substr(sign + 1));
    // The sign may be that of an exponent.
    return numberOfExpression(rest) + term == numberOfExpression(word) ? std::pair(rest, term)
                                                                       : std::pair(word, 0.0);
}

/// Shares the rest of the row among several fields.
bool sideBySide(const char* label, std::size_t count,
                const std::function<bool(const char*, std::size_t)>& field) {
    const float gap = ImGui::GetStyle().ItemInnerSpacing.x;
    const float width = (ImGui::GetContentRegionAvail().x + gap) / static_cast<float>(count) - gap;
    bool changed = false;
    ImGui::BeginGroup();
    for (std::size_t k = 0; k < count; ++k) {
        if (k > 0)
            ImGui::SameLine(0, gap);
        ImGui::SetNextItemWidth(std::max(1.0F, width));
        changed = field(fmt::format("{} {}", label, k).c_str(), k) || changed;
    }
    ImGui::EndGroup();
    return changed;
}

} // namespace

void setFieldValues(std::vector<NamedValue> values, std::function<void(const std::string&)> complain) {
    fieldState().values = std::move(values);
    fieldState().complain = std::move(complain);
}

bool fieldAwaitsKeyboard() {
    return fieldState().askedAt + framesToFocus > ImGui::GetFrameCount();
}

double numberOfExpression(const std::string& word) try {
    return evaluate(word, fieldState().values);
} catch (const Error&) {
    return 0;
}

bool slider(const char* label, double& value, double low, double high, const char* format, bool logarithmic) {
    row(label);
    bool slid = false;
    if (logarithmic) {
        // ImGui's own logarithmic slider stops at the precision of the format, so the value is shown beside a
        // linear one.
        double exponent = std::log10(std::clamp(value, low, high));
        const std::array range{std::log10(low), std::log10(high)};
        ImGui::SetNextItemWidth(ImGui::GetContentRegionAvail().x - em(7));
        slid = ImGui::SliderScalar(fieldId(label).c_str(), ImGuiDataType_Double, &exponent, &range[0],
                                   &range[1], "", neverTyped);
        if (slid)
            value = parseNumber(fmt::format("{:.2g}", std::pow(10, exponent)));
        ImGui::SameLine();
        ImGui::SetNextItemWidth(-FLT_MIN);
    }
    const Typing typing =
        typeInPlace(label, shortly(value), logarithmic ? Opens::ByClick : Opens::ByCtrlClick);
    if (typing.word)
        value = std::clamp(typing.number, low, high);
    if (typing.shown)
        return slid || typing.word;
    if (!logarithmic)
        return ImGui::SliderScalar(fieldId(label).c_str(), ImGuiDataType_Double, &value, &low, &high, format,
                                   neverTyped);
    double shown = value;
    ImGui::DragScalar((fieldId(label) + "shown").c_str(), ImGuiDataType_Double, &shown, 0, nullptr, nullptr,
                      format, neverTyped);
    return slid;
}

bool slider(const char* label, int& value, int low, int high, const char* format) {
    row(label);
    const Typing typing = typeInPlace(label, std::to_string(value), Opens::ByCtrlClick);
    if (typing.word)
        value = static_cast<int>(std::clamp<double>(std::round(typing.number), low, high));
    return typing.shown ? typing.word.has_value()
                        : ImGui::SliderInt(fieldId(label).c_str(), &value, low, high, format,
                                           ImGuiSliderFlags_NoInput);
}

bool dragNumber(const char* label, double& value, double speed, const char* format) {
    const Typing typing = typeInPlace(label, shortly(value), Opens::ByDoubleClick);
    if (typing.word)
        value = typing.number;
    return typing.shown ? typing.word.has_value()
                        : ImGui::DragScalar(fieldId(label).c_str(), ImGuiDataType_Double, &value,
                                            static_cast<float>(speed), nullptr, nullptr, format, neverTyped);
}

bool dragVector(const char* label, Vec3& value, double speed) {
    row(label);
    return sideBySide(label, 3, [&](const char* id, std::size_t k) {
        return dragNumber(id, value[static_cast<int>(k)], speed, "%.4g");
    });
}

bool dragExpression(const char* label, std::string& word, double speed, const char* format) {
    const Typing typing = typeInPlace(label, word, Opens::ByDoubleClick);
    word = typing.word.value_or(word);
    if (typing.shown)
        return typing.word.has_value();
    const bool plain = toNumber(word).has_value();
    auto [rest, term] = plain ? std::pair(std::string(), parseNumber(word)) : withoutLastTerm(word);
    // In whole steps of a power of ten, so that the number stays short.
    const double step = std::pow(10, std::floor(std::log10(speed)));
    const std::string shown = plain ? format : word;
    const bool moved =
        ImGui::DragScalar(fieldId(label).c_str(), ImGuiDataType_Double, &term, static_cast<float>(speed),
                          nullptr, nullptr, shown.c_str(), neverTyped);
    if (!plain)
        tooltip(fmt::format("{} = {:.6g}", word, numberOfExpression(word)));
    if (!moved)
        return false;
    term = std::round(term / step) * step + 0.0;
    const std::string next =
        plain ? shortly(term) : (term == 0 ? rest : rest + (term > 0 ? "+" : "") + shortly(term));
    return std::exchange(word, next) != next;
}

std::optional<std::string> typedExpression(const char* label, double shown) {
    const Typing typing = typeInPlace(label, shortly(shown), Opens::ByClick);
    if (!typing.shown)
        ImGui::DragScalar(fieldId(label).c_str(), ImGuiDataType_Double, &shown, 0, nullptr, nullptr, "%.5g",
                          neverTyped);
    return typing.word;
}

bool dragExpressions(const char* label, std::span<std::string> words, double speed) {
    return sideBySide(label, words.size(), [&](const char* id, std::size_t k) {
        return dragExpression(id, words[k], speed, "%.4g");
    });
}

} // namespace loftsman
