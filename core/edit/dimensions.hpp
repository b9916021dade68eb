#pragma once

#include "core/body/facts.hpp"
#include "core/document/document.hpp"
#include "core/surface/shape.hpp"
#include "core/surface/walk.hpp"

/// What the dimensions of a document measure, and how they keep to the model.
namespace loftsman {

/// The circle of the cylinder, the sphere or the round edge that a point is on.
struct Round {
    Vec3 centre{0};
    Vec3 rim{0};       ///< the point itself, on the true circle
    bool whole = true; ///< otherwise it is an arc, which is given by its radius
};
std::optional<Round> roundAt(const Shape& shape, const Vec3& point);

/// "40 units", "Ø 8 units", "R 2 units" or "90°"; empty if it is loose.
std::string textOfDimension(const Shape& shape, const Dimension& dimension);

/// Where the points of dimensions lie on a model, so that they can be found again after an edit.
class DimensionSeats {
public:
    DimensionSeats(const Shape& shape, std::vector<Dimension> dimensions);

    [[nodiscard]] const std::vector<Dimension>& before() const { return dimensions_; }
    [[nodiscard]] std::vector<Dimension> on(const Shape& edited) const;

private:
    struct Seat {
        Spot spot;
        Patch patch{};
        std::optional<FaceName> face;
        std::size_t place = 0; ///< of the patch, among the `count` that its face has
        std::size_t count = 0;
    };
    /// One for each patch at the point, or for a point off the model at its foot.
    using Seats = std::vector<Seat>;
    [[nodiscard]] Seats seatsOf(const Shape& shape, const Vec3& point) const;
    /// Whether all their faces that are left pass through a point.
    [[nodiscard]] bool meetAt(const Shape& edited, const Seats& seats, const Vec3& point) const;
    [[nodiscard]] PatchId successorOf(const Model& model, const Seat& seat) const;
    [[nodiscard]] std::optional<Vec3> follow(const Shape& edited, const Seats& seats, const Vec3& point,
                                             Dimension::Kind kind) const;

    std::vector<Dimension> dimensions_;
    std::vector<std::vector<Seats>> seats_;
    std::size_t patches_;
    double reach_;
};

} // namespace loftsman
