#pragma once

#include "core/fit/quad_layout.hpp"

namespace loftsman {

/// The worse come later.
enum class FaceFlaw : std::uint8_t {
    None,
    CrossesAsMesh, ///< which cannot be helped
    Crumples,      ///< it nearly folds
    Crosses,
    Folds,
};

/// How well each face of a cage fits, and the worst place.
struct FitErrors {
    explicit FitErrors(std::size_t faces = 0) : distances(faces), places(faces), flaws(faces) {}

    std::vector<double> distances;
    std::vector<Vec3> places;
    std::vector<FaceFlaw> flaws;
    double distance = 0;
    Vec3 place{0};

    void note(std::uint32_t face, double own, const Vec3& where) {
        places[face] = own > distances[face] ? where : places[face];
        distances[face] = std::max(distances[face], own);
        place = own > distance ? where : place;
        distance = std::max(distance, own);
    }
    void take(std::size_t face, const FitErrors& from, std::size_t other) {
        distances[face] = from.distances[other];
        places[face] = from.places[other];
        flaws[face] = from.flaws[other];
    }
    void findWorst() {
        const auto worst = static_cast<std::size_t>(std::ranges::max_element(distances) - distances.begin());
        distance = distances[worst];
        place = places[worst];
    }
    void note(std::size_t face, FaceFlaw flaw) { flaws[face] = std::max(flaws[face], flaw); }
    [[nodiscard]] std::ptrdiff_t countFrom(FaceFlaw least) const {
        return std::ranges::count_if(flaws, [&](FaceFlaw flaw) { return flaw >= least; });
    }
};

/// Moves the vertices until the surface is as near to the target as it needs to be, and otherwise fair. The
/// probes are points of the target that are to be near the surface. A rough fit has a quarter of the samples.
FitErrors solveCage(LaidCage& laid, const FitTarget& target, std::span<const Vec3> probes, bool rough,
                    Stage stage = {});

/// Of the faces that cross, those that hang together with one near a crossing of the target's own are
/// excused.
void excuseCrossings(FitErrors& errors, const Cage& cage, const FitTarget& target);

} // namespace loftsman
