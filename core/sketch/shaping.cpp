// FriBidi finds the direction of each character (Unicode's annex 9), and HarfBuzz shapes each run of one
// direction and one script.
#include "core/sketch/shaping.hpp"

#include "core/base/error.hpp"

#include <fribidi.h>
#include <hb-ft.h>

#include <memory>

namespace loftsman {
namespace {

/// FreeType and HarfBuzz count in 64ths.
constexpr int subunits = 64;
/// Between a letter and its accent, as a share of the em. HarfBuzz leaves the same where it places them.
constexpr double accentGap = 1.0 / 16;

struct TextRun {
    int first;
    int count;
    FriBidiLevel level; ///< odd for right to left
    hb_script_t script;
};

std::vector<FriBidiLevel> levelsOfLine(const std::vector<FriBidiChar>& codes) {
    const auto count = static_cast<FriBidiStrIndex>(codes.size());
    std::vector<FriBidiCharType> types(codes.size());
    std::vector<FriBidiBracketType> brackets(codes.size());
    std::vector<FriBidiLevel> levels(codes.size());
    fribidi_get_bidi_types(codes.data(), count, types.data());
    fribidi_get_bracket_types(codes.data(), count, types.data(), brackets.data());
    FriBidiParType direction = FRIBIDI_PAR_ON;
    if (fribidi_get_par_embedding_levels_ex(types.data(), brackets.data(), count, &direction,
                                            levels.data()) == 0)
        throw Error("the directions of the text cannot be worked out");
    return levels;
}

/// From left to right. Spaces, digits and accents take the script of the run that they are in.
std::vector<TextRun> runsOfLine(const std::vector<FriBidiChar>& codes) {
    const std::vector<FriBidiLevel> levels = levelsOfLine(codes);
    std::vector<TextRun> runs;
    for (std::size_t k = 0; k < codes.size(); ++k) {
        hb_script_t script = hb_unicode_script(hb_unicode_funcs_get_default(), codes[k]);
        script = script == HB_SCRIPT_INHERITED || script == HB_SCRIPT_UNKNOWN ? HB_SCRIPT_COMMON : script;
        if (runs.empty() || runs.back().level != levels[k] ||
            (script != runs.back().script && script != HB_SCRIPT_COMMON &&
             runs.back().script != HB_SCRIPT_COMMON))
            runs.push_back({static_cast<int>(k), 0, levels[k], script});
        runs.back().script = script == HB_SCRIPT_COMMON ? runs.back().script : script;
        ++runs.back().count;
    }
    // Rule L2: from the highest level down, each stretch that is at least so high is reversed.
    for (FriBidiLevel level = std::ranges::max(levels); level > 0; --level) {
        const auto isHigh = [&](const TextRun& run) { return run.level >= level; };
        for (auto from = runs.begin(); (from = std::find_if(from, runs.end(), isHigh)) != runs.end();) {
            const auto to = std::find_if_not(from, runs.end(), isHigh);
            std::reverse(from, to);
            from = to;
        }
    }
    return runs;
}

bool isEuropean(hb_script_t script) {
    return script == HB_SCRIPT_LATIN || script == HB_SCRIPT_GREEK || script == HB_SCRIPT_CYRILLIC ||
           script == HB_SCRIPT_COMMON;
}

Box inkOf(hb_font_t* font, const PlacedGlyph& placed) {
    hb_glyph_extents_t extents{};
    hb_font_get_glyph_extents(font, placed.glyph, &extents);
    const Vec3 corner =
        Vec3(placed.place, 0) + Vec3(extents.x_bearing, extents.y_bearing, 0) / double{subunits};
    return boxAround(std::array{corner, corner + Vec3(extents.width, extents.height, 0) / double{subunits}});
}

/// Some fonts, Inter among them, do not say where their accents go. This centres one on the ink of its letter
/// so far, and clear of it.
void placeAccent(hb_font_t* font, PlacedGlyph& accent, const Box& letter, double gap) {
    const Box own = inkOf(font, accent);
    accent.place.x += letter.centre().x - own.centre().x;
    if (own.min.y > 0)
        accent.place.y += std::max(0.0, letter.max.y + gap - own.min.y);
    else if (own.max.y < 0)
        accent.place.y += std::min(0.0, letter.min.y - gap - own.max.y);
}

/// In European scripts a font's ligatures are ornaments, such as an arrow for "->", and a label should say
/// what was typed. Others cannot be read without theirs.
std::vector<hb_feature_t> featuresFor(hb_script_t script) {
    if (!isEuropean(script))
        return {};
    return {{HB_TAG('l', 'i', 'g', 'a'), 0, HB_FEATURE_GLOBAL_START, HB_FEATURE_GLOBAL_END},
            {HB_TAG('c', 'a', 'l', 't'), 0, HB_FEATURE_GLOBAL_START, HB_FEATURE_GLOBAL_END}};
}

} // namespace

std::vector<PlacedGlyph> shapeLine(FT_Face face, std::u32string_view line) {
    if (line.empty())
        return {};
    // At this size a pixel is one of the font's units.
    if (FT_Set_Char_Size(face, 0, static_cast<FT_F26Dot6>(face->units_per_EM) * subunits, 72, 72) != 0)
        throw Error("the font cannot be scaled");
    const std::unique_ptr<hb_font_t, decltype(&hb_font_destroy)> font(hb_ft_font_create_referenced(face),
                                                                      hb_font_destroy);
    const std::unique_ptr<hb_buffer_t, decltype(&hb_buffer_destroy)> buffer(hb_buffer_create(),
                                                                            hb_buffer_destroy);
    const std::vector<FriBidiChar> codes(line.begin(), line.end());
    std::vector<PlacedGlyph> glyphs;
    Vec2 pen(0);
    for (const TextRun& run : runsOfLine(codes)) {
        hb_buffer_clear_contents(buffer.get());
        hb_buffer_add_utf32(buffer.get(), codes.data(), static_cast<int>(codes.size()),
                            static_cast<unsigned>(run.first), run.count);
        hb_buffer_set_direction(buffer.get(), run.level % 2 == 0 ? HB_DIRECTION_LTR : HB_DIRECTION_RTL);
        hb_buffer_set_script(buffer.get(), run.script);
        const std::vector<hb_feature_t> features = featuresFor(run.script);
        hb_shape(font.get(), buffer.get(), features.data(), static_cast<unsigned>(features.size()));
        const hb_glyph_info_t* infos = hb_buffer_get_glyph_infos(buffer.get(), nullptr);
        const hb_glyph_position_t* places = hb_buffer_get_glyph_positions(buffer.get(), nullptr);
        Box letter;
        for (unsigned k = 0; k < hb_buffer_get_length(buffer.get()); ++k) {
            const auto inUnits = [](hb_position_t x, hb_position_t y) {
                return glm::round(Vec2(x, y) / double{subunits});
            };
            glyphs.push_back({infos[k].codepoint, pen + inUnits(places[k].x_offset, places[k].y_offset),
                              line[infos[k].cluster]});
            const bool isAccent =
                k > 0 && infos[k].cluster == infos[k - 1].cluster && places[k].x_advance == 0;
            if (isAccent && isEuropean(run.script) && places[k].x_offset == 0 && places[k].y_offset == 0)
                placeAccent(font.get(), glyphs.back(), letter, accentGap * face->units_per_EM);
            letter = isAccent ? letter : Box();
            letter.add(inkOf(font.get(), glyphs.back()));
            pen += inUnits(places[k].x_advance, places[k].y_advance);
        }
    }
    return glyphs;
}

} // namespace loftsman
