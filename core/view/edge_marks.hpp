#pragma once

#include "core/document/document.hpp"
#include "core/surface/shape.hpp"
#include "core/view/drawing.hpp"

namespace loftsman {

/// How an edge is coloured. Where several share a pixel, the later one here wins.
enum class EdgeMark : std::uint8_t { Plain, Curvature, Tangent, Open, Crease, Broken };
inline constexpr std::array<Colour, 6> markColours{{{},
                                                    colours::continuity[2],
                                                    colours::continuity[1],
                                                    colours::continuity[3],
                                                    colours::comb,
                                                    colours::continuity[0]}};

/// Which edges are coloured: creases, or with `seams` all, by their continuity.
struct Marking {
    bool seams = false;
    SeamTolerances smooth;

    bool operator==(const Marking&) const = default;
};

EdgeMark markOf(const Shape& shape, EdgeId edge, const Marking& marking);

/// For each patch a word, with the mark of side s in the four bits from 4s.
class EdgeMarks {
public:
    /// Returns the patches whose words may have changed; nothing after a change of structure.
    std::vector<PatchId> update(const Shape& shape, const Changes& changes, const Marking& marking);

    [[nodiscard]] const std::vector<std::uint16_t>& words() const { return words_; }

private:
    std::vector<std::uint16_t> words_;
};

} // namespace loftsman
