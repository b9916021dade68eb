#include "core/loft/packed_shape.hpp"

#include "core/base/error.hpp"
#include "core/file/bytes.hpp"
#include "core/file/wrapping.hpp"

#include <bit>
#include <cstring>
#include <map>
#include <utility>

namespace loftsman {
namespace {

[[noreturn]] void throwDamagedShape() {
    throw Error("the packed patches of a source or a part are damaged");
}

std::string bytesOfShape(std::string_view text) {
    std::optional<std::string> bytes = fromBase64(text);
    if (!bytes)
        throwDamagedShape();
    return std::move(*bytes);
}

/// How a point of a patch that the next step lacks is given. A number follows the first two, and the
/// coordinates the last.
enum class PointSource : std::uint8_t { Next, Earlier, New };

/// Whole numbers go as their difference from the last of their kind, since those repeat and so deflate well.
class Packing {
public:
    void add(std::uint32_t number, std::uint32_t& last) { addRaw(number - std::exchange(last, number)); }
    template <class Value>
    void addRaw(const Value& value) {
        bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
    }

    std::string bytes;
};

class Unpacking {
public:
    explicit Unpacking(std::string_view bytes) : rest(bytes) {}

    std::uint32_t take(std::uint32_t& last) { return last += takeRaw<std::uint32_t>(); }
    template <class Value>
    Value takeRaw() {
        Value value{};
        if (rest.size() < sizeof value)
            throwDamagedShape();
        std::memcpy(&value, rest.data(), sizeof value);
        rest.remove_prefix(sizeof value);
        return value;
    }

    std::string_view rest;
};

/// The top byte of a colour, which is 0, or 255 where there is none, also holds the material.
std::uint32_t paintWordOf(const Face& face) {
    return face.colour ^ static_cast<std::uint32_t>(face.material) << 24U;
}

/// The last number of each kind.
struct Lasts {
    std::uint32_t patch = 0;
    std::uint32_t point = 0;
    std::uint32_t source = 0;
    std::uint32_t support = 0;
};

/// For each point of the shape, the one of the next step that is in just its place, or `none`. No two get the
/// same.
std::vector<PointId> matchPoints(const Model& shape, const Model& next) {
    using Bits = std::array<std::uint64_t, 3>;
    std::multimap<Bits, PointId> free;
    for (PointId id = 0; id < next.points.size(); ++id)
        free.emplace(std::bit_cast<Bits>(next.points[id]), id);
    std::vector<PointId> matches;
    matches.reserve(shape.points.size());
    for (const Vec3& point : shape.points) {
        const auto [first, last] = free.equal_range(std::bit_cast<Bits>(point));
        matches.push_back(first == last ? none : free.extract(first).mapped());
    }
    return matches;
}

} // namespace

std::string packShape(const Model& shape, const Model& next, std::span<const std::uint32_t> supports) {
    const std::vector<PointId> matches = matchPoints(shape, next);
    std::map<std::array<PointId, 16>, PatchId> patches;
    for (PatchId id = 0; id < next.size(); ++id)
        patches.emplace(next.faces[id].points, id);
    Packing out;
    Lasts last;
    PointId used = 0;
    for (std::size_t k = 0; const Face& face : shape.faces) {
        const std::uint32_t support = supports[k++];
        std::array<PointId, 16> there{};
        std::ranges::transform(face.points, there.begin(), [&](PointId id) { return matches[id]; });
        const auto same = patches.find(there);
        out.addRaw(static_cast<std::uint8_t>(face.creases | (face.hidden ? 16U : 0U) |
                                             (face.faulty ? 32U : 0U) | (same != patches.end() ? 64U : 0U) |
                                             (support != none ? 128U : 0U)));
        out.addRaw(
            std::array{face.name, paintWordOf(face), std::bit_cast<std::uint32_t>(face.smoothDegrees)});
        out.add(face.source, last.source);
        if (support != none)
            out.add(support, last.support);
        if (same != patches.end())
            out.add(same->second, last.patch);
        for (const PointId id : face.points) {
            const PointSource from = matches[id] != none
                                         ? PointSource::Next
                                         : (id < used ? PointSource::Earlier : PointSource::New);
            if (same == patches.end()) {
                out.addRaw(from);
                if (from == PointSource::Next)
                    out.add(matches[id], last.point);
                else
                    from == PointSource::Earlier ? out.addRaw(used - id) : out.addRaw(shape.points[id]);
            }
            used = std::max(used, id + 1);
        }
    }
    return toBase64(gzipped(out.bytes));
}

Model unpackShape(std::string_view text, const Model& next, std::vector<std::string> names,
                  std::size_t mostPatches) {
    const std::string bytes = unpacked(bytesOfShape(text));
    Model shape{.names = std::move(names)};
    std::vector<PointId> numbers(next.points.size(), none);
    const auto pointOfNext = [&](PointId id) {
        if (id >= numbers.size())
            throwDamagedShape();
        return numbers[id] = numbers[id] != none ? numbers[id] : shape.addPoint(next.points[id]);
    };
    Lasts last;
    for (Unpacking in(bytes); !in.rest.empty();) {
        if (shape.size() == mostPatches)
            throw Error("the sources of the recipes have more patches than the limit");
        const unsigned bits = in.takeRaw<std::uint8_t>();
        const auto [name, paint, degrees] = in.takeRaw<std::array<std::uint32_t, 3>>();
        const std::uint32_t material = std::min(paint, ~paint) >> 24U;
        const std::uint32_t colour = paint ^ material << 24U;
        Face face{{},
                  name,
                  static_cast<std::uint8_t>(bits & 15U),
                  (bits & 16U) != 0,
                  (bits & 32U) != 0,
                  in.take(last.source),
                  colour,
                  std::bit_cast<float>(degrees),
                  (bits & 128U) != 0 ? in.take(last.support) : none,
                  static_cast<Material>(material)};
        const PatchId same = (bits & 64U) != 0 ? in.take(last.patch) : none;
        if (((bits & 64U) != 0 && same >= next.size()) || (name != none && name >= shape.names.size()) ||
            (colour != none && colour > 0xFFFFFF) || material >= materialNames.words.size() ||
            (face.source != none && face.source >= none / 2) ||
            !(face.smoothDegrees >= 0 && face.smoothDegrees <= 180))
            throwDamagedShape();
        for (unsigned k = 0; k < 16; ++k) {
            const PointSource from = same != none ? PointSource::Next : in.takeRaw<PointSource>();
            if (from == PointSource::Next)
                face.points[k] = pointOfNext(same != none ? next.faces[same].points[k] : in.take(last.point));
            else if (from == PointSource::Earlier)
                face.points[k] = static_cast<PointId>(shape.points.size()) - in.takeRaw<PointId>();
            else
                face.points[k] = shape.addPoint(in.takeRaw<Vec3>());
            if (face.points[k] >= shape.points.size())
                throwDamagedShape();
            requireUsable(shape.points[face.points[k]]);
        }
        shape.faces.push_back(face);
    }
    if (shape.faces.empty())
        throwDamagedShape();
    return shape;
}

} // namespace loftsman
