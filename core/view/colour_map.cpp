#include "core/view/colour_map.hpp"

#include "core/base/parallel.hpp"
#include "core/body/facts.hpp"
#include "core/document/meshes.hpp"
#include "core/mesh/level_mesh.hpp"
#include "core/mesh/tolerance_mesh.hpp"
#include "core/surface/differential.hpp"

namespace loftsman {
namespace {

/// The constants are those of Björn Ottosson's definition of Oklab, and of sRGB.
Colour fromOklch(double lightness, double chroma, double hueDegrees) {
    const double a = chroma * std::cos(toRadians(hueDegrees));
    const double b = chroma * std::sin(toRadians(hueDegrees));
    const Vec3 root = lightness + a * Vec3(0.3963377774, -0.1055613458, -0.0894841775) +
                      b * Vec3(0.2158037573, -0.0638541728, -1.2914855480);
    const Vec3 cone = root * root * root;
    const auto channel = [&](const Vec3& row) {
        const double linear = std::clamp(dot(row, cone), 0.0, 1.0);
        return static_cast<std::uint8_t>(std::lround(
            255 * (linear <= 0.0031308 ? 12.92 * linear : 1.055 * std::pow(linear, 1 / 2.4) - 0.055)));
    };
    return {channel({4.0767416621, -3.3077115913, 0.2309699292}),
            channel({-1.2684380046, 2.6097574011, -0.3413193965}),
            channel({-0.0041960863, -0.7034186147, 1.7076147010}), 255};
}

/// Up to two significant digits, so that the legend reads well and holds still during a drag.
double roundedUp(double value) {
    if (!(value > 0 && value < infinity))
        return 1;
    const double step = std::pow(10, std::floor(std::log10(value)) - 1);
    return std::ceil(value / step) * step;
}

double curvatureRange(const Model& model, double Curvature::*measure) {
    std::vector<std::pair<double, double>> samples;
    double total = 0;
    for (std::size_t id = 0; id < model.size(); id += model.size() / 200 + 1) {
        const Patch patch = model.patch(id);
        const TrueSurface* surface = surfaceUnder(model, static_cast<PatchId>(id));
        const double reach = reachOf(model, static_cast<PatchId>(id));
        std::optional<Vec2> guess;
        for (unsigned k = 0; k < 16; ++k) {
            const Vec2 uv = (Vec2(k % 4, k / 4) + 0.5) / 4.0;
            const double weight = length(areaVector(patch, uv));
            samples.emplace_back(std::abs(truePointAt(patch, uv, surface, reach, guess).curvature.*measure),
                                 weight);
            total += weight;
        }
    }
    std::sort(samples.begin(), samples.end());
    // A flat model must not have its rounding noise stretched over the map.
    const double least = std::pow(0.01 / std::sqrt(total), measure == &Curvature::gaussian ? 2 : 1);
    double below = 0;
    for (const auto& [value, weight] : samples) {
        below += weight;
        if (below > 0.85 * total)
            return std::max(value, least);
    }
    return 1;
}

double deviationRange(const Model& model, const Tessellation& tessellation, const Projection& projection) {
    if (tessellation.detail == Detail::Adaptive)
        return tessellation.pixelError * projection.pixelSize(projection.camera.distance);
    if (tessellation.detail == Detail::Tolerance)
        return tessellation.tolerance > 0 ? tessellation.tolerance : defaultTolerance(model);
    Model some;
    for (std::size_t id = 0; id < model.size(); id += model.size() / 64 + 1) {
        Face& face = some.faces.emplace_back();
        for (unsigned k = 0; k < 16; ++k)
            face.points[k] = some.addPoint(model.points[model.faces[id].points[k]]);
    }
    const double level = std::min(8.0, std::ceil(tessellation.level));
    return errorBoundAtLevel(some, static_cast<int>(level)) *
           std::pow(level / std::ceil(tessellation.level), 2);
}

} // namespace

Colour mapColour(double t, bool diverging) {
    t = std::clamp(t, 0.0, 1.0);
    if (!diverging)
        return fromOklch(0.34 + 0.58 * t, 0.1 + 0.05 * t * t, 300 - 200 * t);
    const double away = std::abs(2 * t - 1);
    return fromOklch(0.95 - 0.43 * away, 0.17 * away, t < 0.5 ? 260 : 28);
}

std::optional<Legend> legendFor(const Model& model, const Display& display, const Projection& projection) {
    const auto curved = [&](const char* title, const char* unit, double Curvature::*measure) {
        return Legend{title, unit,
                      display.range > 0 ? display.range : roundedUp(curvatureRange(model, measure)), true};
    };
    switch (display.shading) {
    case Shading::Gaussian: return curved("Gaussian curvature", "1/unit^2", &Curvature::gaussian);
    case Shading::Mean: return curved("Mean curvature", "1/unit", &Curvature::mean);
    case Shading::Largest: return curved("Largest curvature", "1/unit", &Curvature::largest);
    case Shading::Smallest: return curved("Smallest curvature", "1/unit", &Curvature::smallest);
    case Shading::Draft:
        return Legend{"Draft angle", "degrees", display.range > 0 ? display.range : 30, true};
    case Shading::Deviation:
        return Legend{"Distance to the surface", "units",
                      display.range > 0 ? display.range
                                        : roundedUp(deviationRange(model, display.tessellation, projection)),
                      false};
    case Shading::Thickness: {
        const auto map = std::make_shared<const ThicknessMap>(measureThickness(model));
        return Legend{"Wall thickness", "units",
                      display.range > 0 ? display.range : roundedUp(2 * map->median), false, map};
    }
    default: return std::nullopt;
    }
}

std::optional<Legend> legendFor(const Model& model, const Display& display, const Projection& projection,
                                std::span<const ReferenceMesh> meshes) {
    if (display.shading != Shading::MeshDistance)
        return legendFor(model, display, projection);
    constexpr double samplesInAll = 250'000;
    const auto side = static_cast<std::uint32_t>(
        std::clamp(std::sqrt(samplesInAll / static_cast<double>(model.size() + 1)), 2.0, 33.0));
    const auto map =
        std::make_shared<ThicknessMap>(ThicknessMap{std::vector<ThicknessMap::Grid>(model.size())});
    std::vector<float> farthest(model.size() + 1);
    parallelFor(meshes.empty() ? 0 : model.size(), 64, [&](std::size_t id) {
        const Patch patch = model.patch(id);
        ThicknessMap::Grid& grid =
            map->grids[id] = {{side, side}, std::vector<float>(std::size_t{side} * side)};
        for (std::uint32_t k = 0; k < grid.values.size(); ++k)
            grid.values[k] = static_cast<float>(
                nearestOnMeshes(meshes, position(patch, Vec2(k % side, k / side) / (side - 1.0))).distance);
        farthest[id] = model.faces[id].hidden ? 0 : std::ranges::max(grid.values);
    });
    return Legend{"Distance to the mesh", "units",
                  display.range > 0 ? display.range : roundedUp(std::ranges::max(farthest)), false, map};
}

} // namespace loftsman
