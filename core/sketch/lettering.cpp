#include "core/sketch/lettering.hpp"

#include "core/base/error.hpp"
#include "core/base/system.hpp"
#include "core/base/text.hpp"
#include "core/surface/model.hpp"

#include <fmt/core.h>
#include <freetype/freetype.h>
#include <freetype/ftoutln.h>

#include <memory>

namespace loftsman {
namespace {

/// Takes down the contours that FreeType dictates.
struct Pen {
    std::vector<Profile> contours;
    Vec3 origin{0};
    Vec3 last{0};

    [[nodiscard]] Vec3 place(const FT_Vector* point) const { return origin + Vec3(point->x, point->y, 0); }
    int add(const Cubic& cubic) {
        if (polygonLength(cubic) > 0)
            contours.back().cubics.push_back(cubic);
        last = cubic[3];
        return 0;
    }

    static int move(const FT_Vector* to, void* self) {
        Pen& pen = *static_cast<Pen*>(self);
        pen.contours.push_back({{}, true});
        pen.last = pen.place(to);
        return 0;
    }
    static int line(const FT_Vector* to, void* self) {
        Pen& pen = *static_cast<Pen*>(self);
        return pen.add(straightCubic(pen.last, pen.place(to)));
    }
    static int conic(const FT_Vector* control, const FT_Vector* to, void* self) {
        Pen& pen = *static_cast<Pen*>(self);
        return pen.add({pen.last, between(pen.last, pen.place(control), 2.0 / 3),
                        between(pen.place(to), pen.place(control), 2.0 / 3), pen.place(to)});
    }
    static int cubic(const FT_Vector* first, const FT_Vector* second, const FT_Vector* to, void* self) {
        Pen& pen = *static_cast<Pen*>(self);
        return pen.add({pen.last, pen.place(first), pen.place(second), pen.place(to)});
    }
};

std::filesystem::path defaultFont() {
    for (const std::filesystem::path& file : fontFiles()) {
        std::error_code ignored;
        if (std::filesystem::is_regular_file(file, ignored))
            return file;
    }
    throw Error("no font was found: name one with --font");
}

} // namespace

std::vector<Profile> lettering(const Plane& plane, std::string_view words, double height,
                               std::filesystem::path font) {
    requirePositive("height", height);
    if (font.empty())
        font = defaultFont();
    FT_Library library = nullptr;
    FT_Face face = nullptr;
    if (FT_Init_FreeType(&library) != 0)
        throw Error("FreeType cannot start");
    const std::unique_ptr<FT_LibraryRec_, decltype(&FT_Done_FreeType)> owner(library, FT_Done_FreeType);
    std::error_code ignored;
    if (!std::filesystem::is_regular_file(font, ignored))
        throw Error("there is no font file " + font.string());
    if (FT_New_Face(library, font.string().c_str(), 0, &face) != 0 || !FT_IS_SCALABLE(face))
        throw Error(font.string() + " is not a font with outlines, such as TrueType or OpenType");
    const bool hasCapitals = FT_Get_Char_Index(face, 'H') != 0 &&
                             FT_Load_Char(face, 'H', FT_LOAD_NO_SCALE) == 0 &&
                             face->glyph->metrics.horiBearingY > 0;
    const double capital =
        hasCapitals ? static_cast<double>(face->glyph->metrics.horiBearingY) : 0.7 * face->units_per_EM;

    const FT_Outline_Funcs strokes{Pen::move, Pen::line, Pen::conic, Pen::cubic, 0, 0};
    Pen pen;
    FT_UInt previous = 0;
    const std::string text = asUtf8(words);
    for (std::string_view rest = text; !rest.empty();) {
        const std::string_view from = rest;
        const char32_t code = takeUtf8(rest).value();
        const FT_UInt glyph = FT_Get_Char_Index(face, code);
        FT_Vector kerning{};
        if (code == '\n') {
            pen.origin = {0, pen.origin.y - std::max<double>(face->height, 1.4 * capital), 0};
            previous = 0;
            continue;
        }
        if (previous != 0 && FT_Get_Kerning(face, previous, glyph, FT_KERNING_UNSCALED, &kerning) == 0)
            pen.origin.x += static_cast<double>(kerning.x);
        if (glyph == 0 || FT_Load_Glyph(face, glyph, FT_LOAD_NO_SCALE) != 0 ||
            FT_Outline_Decompose(&face->glyph->outline, &strokes, &pen) != 0)
            throw Error(fmt::format("the font has no outline for {}",
                                    inQuotes(from.substr(0, from.size() - rest.size()))));
        pen.origin.x += static_cast<double>(face->glyph->advance.x);
        previous = glyph;
    }
    std::erase_if(pen.contours, [](const Profile& contour) { return contour.cubics.empty(); });
    std::vector<Profile> outlines = borderOf(pen.contours, [&](const Vec3& point) {
        int winding = 0;
        for (const Profile& contour : pen.contours)
            winding += windingAround(contour, point);
        return winding != 0;
    });
    if (outlines.empty())
        throw Error("the text has no letters");
    for (Profile& outline : outlines)
        outline =
            outline.mapped([&](const Vec3& point) { return plane.toSpace(point * (height / capital)); });
    return outlines;
}

} // namespace loftsman
