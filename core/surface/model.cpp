#include "core/surface/model.hpp"

#include "core/base/error.hpp"
#include "core/base/limits.hpp"
#include "core/base/sorted.hpp"
#include "core/surface/faces.hpp"

#include <fmt/core.h>

#include <numeric>
#include <utility>

namespace loftsman {

std::uint32_t Model::nameIndex(std::string_view name) {
    if (name.empty())
        return none;
    const auto index =
        static_cast<std::uint32_t>(std::find(names.begin(), names.end(), name) - names.begin());
    if (index == names.size())
        names.emplace_back(name);
    return index;
}

Box controlBox(const Model& model) {
    Box box;
    for (const Face& face : model.faces) {
        for (const PointId point : face.points)
            box.add(model.points[point]);
    }
    return box;
}

void append(Model& model, const Model& other) {
    if (model.size() + other.size() > limits::patches) {
        throw Error(fmt::format("the model would have more than the limit of {} patches", limits::patches));
    }
    const auto firstPoint = static_cast<PointId>(model.points.size());
    const auto firstName = static_cast<std::uint32_t>(model.names.size());
    const std::uint32_t firstSource = nextSource(model);
    const auto firstSupport = static_cast<std::uint32_t>(model.supports.size());
    model.supports.insert(model.supports.end(), other.supports.begin(), other.supports.end());
    model.points.insert(model.points.end(), other.points.begin(), other.points.end());
    model.names.insert(model.names.end(), other.names.begin(), other.names.end());
    for (Face face : other.faces) {
        for (PointId& point : face.points)
            point += firstPoint;
        if (face.name != none)
            face.name += firstName;
        if (face.source != none)
            face.source += firstSource;
        face.support = face.support < other.supports.size() ? face.support + firstSupport : none;
        model.faces.push_back(face);
    }
}

void dropUnusedSupports(Model& model) {
    std::vector<Support> all = std::exchange(model.supports, {});
    std::vector<std::uint32_t> numbers(all.size(), none);
    for (Face& face : model.faces) {
        if (face.support < all.size() && numbers[face.support] == none)
            numbers[face.support] = model.addSupport(std::move(all[face.support]));
        face.support = face.support < all.size() ? numbers[face.support] : none;
    }
}

std::uint32_t nextSource(const Model& model) {
    std::uint32_t next = 0;
    for (const Face& face : model.faces)
        next = face.source == none ? next : std::max(next, face.source + 1);
    return next;
}

std::size_t faceCount(const Model& model, std::span<const PatchId> patches) {
    if (!model.supports.empty())
        return facesAmong(model, Topology(model), patches).size();
    std::vector<std::uint32_t> sources;
    for (const PatchId id : patches) {
        if (model.faces[id].source != none)
            sources.push_back(model.faces[id].source);
    }
    return patches.size() - sources.size() + sortedUnique(sources).size();
}

std::size_t faceCount(const Model& model) {
    std::vector<PatchId> all(model.size());
    std::iota(all.begin(), all.end(), 0U);
    return faceCount(model, all);
}

std::vector<PatchId> wholeFaces(const Model& model, const std::vector<PatchId>& patches) {
    std::vector<std::uint32_t> sources;
    for (const PatchId id : patches) {
        if (model.faces[id].source != none)
            sources.push_back(model.faces[id].source);
    }
    sources = sortedUnique(std::move(sources));
    std::vector<PatchId> all = patches;
    for (PatchId id = 0; id < model.size() && !sources.empty(); ++id) {
        if (containsSorted(sources, model.faces[id].source))
            all.push_back(id);
    }
    return sortedUnique(std::move(all));
}

std::vector<PointId> compactNumbers(const Model& model) {
    std::vector<PointId> numbers(model.points.size(), none);
    PointId next = 0;
    for (const Face& face : model.faces) {
        for (const PointId point : face.points) {
            if (numbers[point] == none)
                numbers[point] = next++;
        }
    }
    return numbers;
}

std::string placeText(const Vec3& point) {
    const auto tidy = [&](double value) {
        return std::abs(value) < 1e-9 * std::max(1.0, largestMagnitude(point)) ? 0 : value;
    };
    return fmt::format("({:.4g}, {:.4g}, {:.4g})", tidy(point.x), tidy(point.y), tidy(point.z));
}

void requirePositive(std::string_view what, double size) {
    if (!(size > 0 && size <= limits::coordinate))
        throw Error(
            fmt::format("the {} must be above 0 and at most {:g}, not {:g}", what, limits::coordinate, size));
}

void requireUsable(const Vec3& point) {
    for (int axis = 0; axis < 3; ++axis) {
        if (!(std::abs(point[axis]) <= limits::coordinate)) {
            throw Error(fmt::format("the coordinate {} is outside the limit of ±{:g}", point[axis],
                                    limits::coordinate));
        }
    }
}

} // namespace loftsman
