#include "core/sketch/lettering.hpp"

#include "core/base/disjoint_sets.hpp"
#include "core/base/error.hpp"
#include "core/base/limits.hpp"
#include "core/base/system.hpp"
#include "core/base/text.hpp"
#include "core/build/filled_region.hpp"
#include "core/sketch/shaping.hpp"
#include "core/surface/model.hpp"

#include <fmt/core.h>
#include <freetype/freetype.h>
#include <freetype/ftoutln.h>

#include <memory>
#include <numeric>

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

/// The contours of one glyph, in place.
using Glyph = std::vector<Profile>;

class MissingGlyph : public Error {
public:
    using Error::Error;
};

class Typeface {
public:
    explicit Typeface(const std::filesystem::path& file) {
        FT_Library library = nullptr;
        if (FT_Init_FreeType(&library) != 0)
            throw Error("FreeType cannot start");
        library_.reset(library);
        std::error_code ignored;
        if (!std::filesystem::is_regular_file(file, ignored))
            throw Error("there is no font file " + file.string());
        if (FT_New_Face(library, file.string().c_str(), 0, &face_) != 0 || !FT_IS_SCALABLE(face_))
            throw Error(file.string() + " is not a font with outlines, such as TrueType or OpenType");
        const bool hasCapitals = FT_Get_Char_Index(face_, 'H') != 0 &&
                                 FT_Load_Char(face_, 'H', FT_LOAD_NO_SCALE) == 0 &&
                                 face_->glyph->metrics.horiBearingY > 0;
        capital_ =
            hasCapitals ? static_cast<double>(face_->glyph->metrics.horiBearingY) : 0.7 * face_->units_per_EM;
    }

    /// The height of a capital, in the font's units.
    [[nodiscard]] double capital() const { return capital_; }

    [[nodiscard]] std::vector<Glyph> set(std::u32string_view text) const {
        std::vector<Glyph> glyphs;
        double baseline = 0;
        for (std::size_t from = 0; from <= text.size();) {
            const std::size_t to = std::min(text.find(U'\n', from), text.size());
            for (const PlacedGlyph& placed : shapeLine(face_, text.substr(from, to - from)))
                glyphs.push_back(outlineOf(placed, baseline));
            baseline -= std::max<double>(face_->height, 1.4 * capital_);
            from = to + 1;
        }
        std::erase(glyphs, Glyph());
        return glyphs;
    }

private:
    [[nodiscard]] Glyph outlineOf(const PlacedGlyph& placed, double baseline) const {
        const FT_Outline_Funcs strokes{Pen::move, Pen::line, Pen::conic, Pen::cubic, 0, 0};
        Pen pen{.origin = {placed.place.x, placed.place.y + baseline, 0}};
        if (placed.glyph == 0 || FT_Load_Glyph(face_, placed.glyph, FT_LOAD_NO_SCALE) != 0 ||
            FT_Outline_Decompose(&face_->glyph->outline, &strokes, &pen) != 0) {
            std::string letter;
            appendUtf8(letter, placed.first);
            throw MissingGlyph("the font has no outline for " + inQuotes(letter));
        }
        std::erase_if(pen.contours, [](const Profile& contour) { return contour.cubics.empty(); });
        return std::move(pen.contours);
    }

    std::unique_ptr<FT_LibraryRec_, decltype(&FT_Done_FreeType)> library_{nullptr, FT_Done_FreeType};
    FT_Face face_ = nullptr;
    double capital_ = 0;
};

/// Glyphs whose boxes overlap become one, so that each can be outlined by itself.
std::vector<Glyph> clustered(std::vector<Glyph> glyphs) {
    std::vector<Box> boxes;
    boxes.reserve(glyphs.size());
    for (const Glyph& glyph : glyphs)
        boxes.push_back(hullOf(glyph));
    std::vector<std::uint32_t> order(glyphs.size());
    std::iota(order.begin(), order.end(), 0U);
    std::ranges::sort(order, {}, [&](std::uint32_t k) { return boxes[k].min.x; });
    DisjointSets clusters(glyphs.size());
    for (auto a = order.begin(); a != order.end(); ++a) {
        for (auto b = a + 1; b != order.end() && boxes[*b].min.x <= boxes[*a].max.x; ++b) {
            if (boxes[*b].min.y <= boxes[*a].max.y && boxes[*a].min.y <= boxes[*b].max.y)
                clusters.unite(*a, *b);
        }
    }
    std::vector<Glyph> merged(glyphs.size());
    for (std::uint32_t k = 0; k < glyphs.size(); ++k)
        std::ranges::move(glyphs[k], std::back_inserter(merged[clusters.find(k)]));
    std::erase(merged, Glyph());
    return merged;
}

std::vector<Profile> letteringIn(const Typeface& typeface, const Plane& plane, std::u32string_view text,
                                 double height) {
    std::vector<Profile> outlines;
    for (const Glyph& contours : clustered(typeface.set(text))) {
        const FilledRegion ink(contours, false);
        for (const Profile& outline : borderOf(contours, [&](const Vec3& point) { return ink.holds(point); }))
            outlines.push_back(outline.mapped(
                [&](const Vec3& point) { return plane.toSpace(point * (height / typeface.capital())); }));
    }
    if (outlines.empty())
        throw Error("the text has no letters");
    return outlines;
}

} // namespace

std::vector<Profile> lettering(const Plane& plane, std::string_view words, double height,
                               const std::filesystem::path& font) {
    requirePositive("height", height);
    std::u32string text;
    const std::string valid = asUtf8(words);
    for (std::string_view rest = valid; !rest.empty();)
        text += takeUtf8(rest).value();
    if (text.size() > limits::letters)
        throw Error(
            fmt::format("the text has {} characters, and the limit is {}", text.size(), limits::letters));
    if (!font.empty())
        return letteringIn(Typeface(font), plane, text, height);
    std::string lack = "no font was found";
    for (const std::filesystem::path& file : fontFiles()) {
        std::error_code ignored;
        try {
            if (std::filesystem::is_regular_file(file, ignored))
                return letteringIn(Typeface(file), plane, text, height);
        } catch (const MissingGlyph& error) {
            lack = error.what();
        }
    }
    throw Error(lack + ": name one with --font");
}

} // namespace loftsman
