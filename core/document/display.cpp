#include "core/document/display.hpp"

#include "core/base/limits.hpp"
#include "core/base/text.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

void requireWithin(std::string_view what, double value, double low, double high) {
    if (!(value >= low && value <= high))
        throw Error(fmt::format("{} must be from {:g} to {:g}, not {:g}", what, low, high, value));
}

} // namespace

void requireValid(const Tessellation& tessellation) {
    const double highest = tessellation.backend == Backend::Gpu ? highestGpuLevel : 4096;
    requireWithin(tessellation.backend == Backend::Gpu ? "the level on the GPU" : "the level",
                  tessellation.level, 1, highest);
    requireWithin("the outer level", tessellation.outer(), 1, highest);
    requireWithin("the pixel error", tessellation.pixelError, 0.01, 100);
    requireWithin("the tolerance", tessellation.tolerance, 0, limits::coordinate);
    requireWithin("the angle", tessellation.angleDegrees, 0, 180);
}

void requireValid(const Display& display) {
    requireValid(display.tessellation);
    requireWithin("the number of stripes", display.stripes, 1, 500);
    requireWithin("the direction of the stripes", display.stripeDegrees, -360, 360);
    requireWithin("the colour range", display.range, 0, 1e30);
    requireWithin("the length of the draft direction", length(display.draftDirection), 1e-9, 1e9);
    requireWithin("the number of isolines", display.isolines, 0, 64);
    requireWithin("the number of sections", display.sections, 0, 200);
    requireWithin("the scale of the combs", display.combScale, 1e-3, 1e3);
    requireWithin("the axis of the sections", display.sectionAxis, 0, 2);
    requireWithin("the axis of the clipping plane", display.clipping.axis, 0, 2);
    requireWithin("the place of the clipping plane", display.clipping.level, -limits::coordinate,
                  limits::coordinate);
    const std::string& word = display.background;
    if (!word.empty() && word != "none" &&
        (word.size() != 6 || word.find_first_not_of("0123456789abcdefABCDEF") != std::string::npos))
        throw Error("a background is six hexadecimal digits, such as ffffff, or none; not " + inQuotes(word));
}

std::optional<std::uint32_t> backgroundOf(const Display& display) {
    if (display.background.empty())
        return display.shading == Shading::Photo ? 0xECEEF1 : 0x25282F;
    if (display.background == "none")
        return std::nullopt;
    return static_cast<std::uint32_t>(std::stoul(display.background, nullptr, 16));
}

} // namespace loftsman
