#pragma once

#include "core/base/names.hpp"

#include <cstdint>
#include <optional>

namespace loftsman {

/// What one model unit stands for.
enum class Unit : std::uint8_t { Millimetre, Centimetre, Metre, Inch };
inline constexpr Names<Unit, 4> unitNames{"unit", {"mm", "cm", "m", "in"}};

/// What to multiply a length by to express it in another unit; 1 unless both are known.
constexpr double unitFactor(std::optional<Unit> from, std::optional<Unit> to) {
    constexpr std::array millimetres{1.0, 10.0, 1000.0, 25.4};
    return from && to
               ? millimetres[static_cast<std::size_t>(*from)] / millimetres[static_cast<std::size_t>(*to)]
               : 1;
}

/// A text about lengths, with the unit's name for each "units" or "unit" in it; as it is if there is no unit.
inline std::string withUnit(std::string text, std::optional<Unit> unit) {
    for (std::size_t at = 0; unit && (at = text.find("unit", at)) != std::string::npos;)
        text.replace(at, text.compare(at, 5, "units") == 0 ? 5 : 4, unitNames[*unit]);
    return text;
}

} // namespace loftsman
