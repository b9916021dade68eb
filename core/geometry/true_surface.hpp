#pragma once

#include "core/geometry/analytic.hpp"
#include "core/geometry/bump.hpp"
#include "core/geometry/true_curve.hpp"
#include "core/surface/rational_patch.hpp"

#include <mutex>

/// The surfaces of faces, as values that can be saved, compared and moved. Which side of one is outside is
/// for the patches on it to say.
namespace loftsman {

class SurfaceLocator;

struct NurbsNet {
    RationalPatch net;
    KnotVector u, v;
};

/// profile(u) + v · direction.
struct Extrusion {
    TrueCurve profile;
    Vec3 direction;
    Vec2 range; ///< of v, as far as its faces reach
};

/// profile(v), turned by u about z.
struct Revolution {
    TrueCurve profile;
    Axes axes;
};

struct OffsetOf {
    std::shared_ptr<const TrueSurface> basis;
    double height;
};

struct Displaced {
    struct Layer {
        Bump bump;
        std::optional<Affine> placement; ///< how the part was moved after that
    };
    std::shared_ptr<const TrueSurface> basis; ///< of any other form
    std::vector<Layer> layers;                ///< at least one
};

/// It may be used from several threads at once.
class TrueSurface {
public:
    using Form = std::variant<Analytic, NurbsNet, Extrusion, Revolution, OffsetOf, Patch, Displaced>;

    explicit TrueSurface(Form form) : form_(std::move(form)) {}

    [[nodiscard]] const Form& form() const { return form_; }
    template <class Kind>
    [[nodiscard]] const Kind* as() const {
        return std::get_if<Kind>(&form_);
    }
    [[nodiscard]] SurfaceKind kind() const {
        return as<Analytic>() != nullptr ? as<Analytic>()->kind : SurfaceKind::Freeform;
    }

    [[nodiscard]] Foot at(Vec2 uv) const;
    /// It has no bounds along an axis on which it closes.
    [[nodiscard]] Domain domain() const;
    /// The nearest point, or any that is within `reach`. A guess that is near saves the search.
    [[nodiscard]] Foot nearest(const Vec3& point, double reach, std::optional<Vec2> guess = {}) const;
    /// The nearest point that is downhill from the guess.
    [[nodiscard]] Foot nearestFrom(Vec2 guess, const Vec3& point) const;
    /// With the signs of the foot's normal. Nothing at a pole.
    [[nodiscard]] std::optional<Curvature> curvatureAt(const Foot& foot) const;
    /// After how much of u, and of v, it closes; 0 where it does not.
    [[nodiscard]] Vec2 periods() const;
    /// The (u, v) at which it does so.
    [[nodiscard]] Vec2 closure() const;
    /// Its image, at least as far as it is in the box. Null where that has none of the forms.
    [[nodiscard]] std::shared_ptr<const TrueSurface> transformed(const Affine& map, const Box& box) const;

private:
    /// Null unless it is made from another.
    [[nodiscard]] const TrueSurface* basis() const;
    [[nodiscard]] const SurfaceLocator& locator() const;
    /// Of an offset: its point over one of its basis.
    [[nodiscard]] Foot raised(Foot foot) const;

    Form form_;
    mutable std::once_flag located_;
    mutable std::shared_ptr<const SurfaceLocator> locator_; ///< made when it is first needed
};

inline std::shared_ptr<const TrueSurface> trueSurface(TrueSurface::Form form) {
    return std::make_shared<const TrueSurface>(std::move(form));
}

NurbsNet netOfRevolution(const Revolution& form);
NurbsNet netOfPatch(const RationalPatch& patch);
NurbsNet netOfPatch(const Patch& patch);
/// Of bicubics in rows, which share the control points of their sides and end at these values of u and v.
NurbsNet netOfGrid(std::span<const Vec3> points, const std::array<std::vector<double>, 2>& breaks);

/// The same curvature, with the normal turned over.
Curvature turnedOver(const Curvature& bend);

} // namespace loftsman
