#include "core/view/rates.hpp"

#include "core/base/parallel.hpp"
#include "core/base/sorted.hpp"
#include "core/surface/glide.hpp"

namespace loftsman {
namespace {

/// Room for single precision.
constexpr double margin = 1.02;

/// Of the diagonal: about half a pixel.
constexpr double wholeViewShare = 5e-4;

/// The control points of Suu, Suv and Svv side by side, in a form that the compiler gives to the vector unit.
class BendNet {
public:
    BendNet() = default;
    BendNet(const Patch& patch, double unit) {
        // Differences in double precision, since they may be far smaller than the patch.
        const auto scaled = [scale = 1 / unit](double factor, const Vec3& difference) {
            return Vec4f(factor * scale * difference, 0);
        };
        for (unsigned axis = 0; axis < 2; ++axis) {
            const std::size_t step = axis == 0 ? 1 : 4;
            for (std::size_t line = 0; line < 4; ++line) {
                const std::size_t at = line * (5 - step);
                const Vec3 middle = patch[at + 2 * step] - patch[at + step];
                const Vec4f first = scaled(6, middle - (patch[at + step] - patch[at]));
                const Vec4f last = scaled(6, patch[at + 3 * step] - patch[at + 2 * step] - middle);
                for (std::size_t k = 0; k < 4; ++k)
                    points_[at + k * step][2 * axis] = first + static_cast<float>(k) / 3 * (last - first);
            }
        }
        const auto raised = [](const Vec4f& a, const Vec4f& b, const Vec4f& c) {
            return std::array{a, (a + 2.0F * b) / 3.0F, (2.0F * b + c) / 3.0F, c};
        };
        const auto twistAt = [&](std::size_t k) {
            return scaled(9, patch[k + 5] - patch[k + 4] - (patch[k + 1] - patch[k]));
        };
        std::array<std::array<Vec4f, 4>, 3> rows{};
        for (std::size_t j = 0; j < 3; ++j)
            rows[j] = raised(twistAt(4 * j), twistAt(4 * j + 1), twistAt(4 * j + 2));
        for (std::size_t i = 0; i < 4; ++i) {
            const std::array column = raised(rows[0][i], rows[1][i], rows[2][i]);
            for (std::size_t j = 0; j < 4; ++j)
                points_[4 * j + i][1] = column[j];
        }
    }

    /// Keeps its first half along an axis, and gives the second.
    void halve(unsigned axis, BendNet& second) {
        const std::size_t step = axis == 0 ? 1 : 4;
        for (std::size_t line = 0; line < 4; ++line) {
            const std::size_t at = line * (5 - step);
            for (std::size_t n = 0; n < 3; ++n) {
                const Vec4f a = points_[at][n];
                const Vec4f b = points_[at + step][n];
                const Vec4f c = points_[at + 2 * step][n];
                const Vec4f d = points_[at + 3 * step][n];
                const Vec4f left = 0.25F * (a + c) + 0.5F * b;
                const Vec4f right = 0.25F * (b + d) + 0.5F * c;
                points_[at + step][n] = 0.5F * (a + b);
                points_[at + 2 * step][n] = left;
                points_[at + 3 * step][n] = second.points_[at][n] = 0.5F * (left + right);
                second.points_[at + step][n] = right;
                second.points_[at + 2 * step][n] = 0.5F * (c + d);
                second.points_[at + 3 * step][n] = d;
            }
        }
    }

    /// Of each point of the three, with itself and the others.
    struct Products {
        std::array<float, 16> uuUu, uvUv, vvVv, uuUv, uvVv, uuVv;
    };
    [[nodiscard]] Products products() const {
        Products all{};
        for (unsigned k = 0; k < 16; ++k) {
            const Vec3f uu(points_[k][0]);
            const Vec3f uv(points_[k][1]);
            const Vec3f vv(points_[k][2]);
            all.uuUu[k] = dot(uu, uu);
            all.uvUv[k] = dot(uv, uv);
            all.vvVv[k] = dot(vv, vv);
            all.uuUv[k] = dot(uu, uv);
            all.uvVv[k] = dot(uv, vv);
            all.uuVv[k] = dot(uu, vv);
        }
        return all;
    }

private:
    std::array<std::array<Vec4f, 3>, 16> points_;
};

/// An (a, b) for which |Suu x² + 2 Suv xy + Svv y²| ≤ a x² + b y² all over the patch. It is enough that the
/// control points of the derivatives obey this, and those of its halved pieces are nearer to the truth.
/// `unit` is about their size.
Vec2 bendsOf(const Patch& patch, unsigned halvings, double unit) {
    constexpr double leastShare = 1e-12; // of the unit: squares of less would underflow
    std::array<BendNet, 16> pieces;
    std::array<BendNet::Products, 16> products;
    pieces[0] = BendNet(patch, unit);
    std::size_t count = 1;
    for (unsigned round = 0; round < 2 * halvings; ++round, count *= 2) {
        for (std::size_t k = 0; k < count; ++k)
            pieces[k].halve(round % 2, pieces[count + k]);
    }
    Vec3f squares(0);
    for (std::size_t n = 0; n < count; ++n) {
        products[n] = pieces[n].products();
        for (unsigned k = 0; k < 16; ++k)
            squares = glm::max(squares, Vec3f(products[n].uuUu[k], products[n].uvUv[k], products[n].vvVv[k]));
    }
    const Vec3 most = glm::sqrt(Vec3(squares));
    if (most.y < leastShare)
        return unit * (Vec2(most.x, most.z) + most.y);
    const Vec2 guess = Vec2(most.x, most.z) + 2 * most.y * (most.y / (Vec2(most.z, most.x) + 2 * most.y));
    if (std::min(guess.x, guess.y) < leastShare)
        return unit * (Vec2(most.x, most.z) + most.y);
    // Scaled by the guess, and on the unit circle, the form is m + d cos 2θ + w sin 2θ, where m and d are the
    // sum and the difference of x Suu and y Svv, and w is z Suv.
    const auto x = static_cast<float>(0.5 / guess.x);
    const auto y = static_cast<float>(0.5 / guess.y);
    const auto z = static_cast<float>(1 / std::sqrt(guess.x * guess.y));
    std::array<float, 16> largest{};
    for (const BendNet::Products& own : std::span(products).first(count)) {
        for (unsigned k = 0; k < 16; ++k) {
            const float first = x * x * own.uuUu[k];
            const float last = y * y * own.vvVv[k];
            const float both = 2 * x * y * own.uuVv[k];
            const float ww = z * z * own.uvUv[k];
            const float dd = first + last - both;
            const float mw = z * (x * own.uuUv[k] + y * own.uvVv[k]);
            const float dw = z * (x * own.uuUv[k] - y * own.uvVv[k]);
            const float square = first + last + both +
                                 2 * std::sqrt((first - last) * (first - last) + mw * mw) + (dd + ww) / 2 +
                                 std::sqrt((dd - ww) * (dd - ww) / 4 + dw * dw);
            largest[k] = largest[k] > square ? largest[k] : square;
        }
    }
    return unit * std::sqrt(std::ranges::max(largest)) * guess;
}

float aspectOf(double density, double crosswise) {
    return static_cast<float>(std::min(density / (crosswise + 1e-300), 1e6));
}

/// A triangle within a cell of hu × hv is within (a hu² + b hv²) / 8 of the surface.
std::array<Rate, 2> ratesOf(const Shape& shape, const Patch& patch) {
    const DerivativeBounds m = derivativeBounds(patch);
    // Halving pays where a patch has many segments in a view of the whole model.
    const double unit = std::max({m.uu, m.uv, m.vv});
    const double segments = std::sqrt(unit / (4 * wholeViewShare * shape.tree.bounds().diagonal()));
    const Vec2 density =
        unit > 0 ? margin / 2 * glm::sqrt(bendsOf(patch, segments > 12 ? 2 : (segments > 4 ? 1 : 0), unit))
                 : Vec2(0);
    const Vec2 reach(m.u / 2 + m.v, m.v / 2 + m.u);
    std::array<Rate, 2> rates{};
    for (int axis = 0; axis < 2; ++axis) {
        double square = 0;
        for (const int side : {axis, axis + 2}) {
            const Vec3 middle = pointAt(sideRow(patch, side), 0.5);
            for (const Vec3& point : patch)
                square = std::max(square, lengthSquared(point - middle));
        }
        rates[axis] = {static_cast<float>(density[axis]), static_cast<float>(reach[axis]),
                       static_cast<float>(std::min(std::sqrt(square), reach[axis])),
                       aspectOf(density[axis], density[1 - axis]), static_cast<float>(density[1 - axis])};
    }
    return rates;
}

} // namespace

std::vector<PatchId> RateTable::update(const Shape& shape, const Changes& changes) {
    const auto note = [&](const std::array<Rate, 2>& rates) {
        for (const Rate& rate : rates)
            largest_.raiseTo(rate);
    };
    if (changes.structure) {
        rates_.resize(shape.model.size());
        parallelFor(rates_.size(), 256,
                    [&](std::size_t id) { rates_[id] = ratesOf(shape, shape.model.patch(id)); });
        largest_ = {};
        std::for_each(rates_.begin(), rates_.end(), note);
        return {};
    }
    std::vector<PatchId> beside;
    isChanged_.resize(rates_.size());
    for (const PatchId id : changes.patches)
        isChanged_[id] = true;
    parallelFor(changes.patches.size(), 64, [&](std::size_t k) {
        rates_[changes.patches[k]] = ratesOf(shape, shape.model.patch(changes.patches[k]));
    });
    for (const PatchId id : changes.patches) {
        note(rates_[id]);
        for (SideId side = 4 * id; side < 4 * id + 4; ++side) {
            for (const SideId other : shape.topology.sidesOf(shape.topology.edgeOf(side))) {
                if (other != side && !isChanged_[patchOfSide(other)])
                    beside.push_back(patchOfSide(other));
            }
        }
    }
    for (const PatchId id : changes.patches)
        isChanged_[id] = false;
    std::vector<PatchId> stale;
    std::ranges::set_union(changes.patches, sortedUnique(std::move(beside)), std::back_inserter(stale));
    return stale;
}

void RateTable::cover(const Shape& shape, const Glide& glide, double scale) {
    // Derivatives and distances are linear in the points, so their bounds add up. A density is the root of
    // one.
    parallelFor(glide.patches.size(), 64, [&](std::size_t k) {
        auto [start, steps] = glide.on(shape.model, glide.patches[k]);
        for (Vec3& step : steps)
            step *= scale;
        const std::array parts{ratesOf(shape, start), ratesOf(shape, steps)};
        const auto densityAlong = [&](unsigned axis) {
            return std::hypot(parts[0][axis].density, parts[1][axis].density);
        };
        for (unsigned axis = 0; axis < 2; ++axis)
            rates_[glide.patches[k]][axis] = {densityAlong(axis), parts[0][axis].reach + parts[1][axis].reach,
                                              parts[0][axis].radius + parts[1][axis].radius,
                                              aspectOf(densityAlong(axis), densityAlong(1 - axis)),
                                              densityAlong(1 - axis)};
    });
    for (std::size_t k = 0; k < 2 * glide.patches.size(); ++k)
        largest_.raiseTo(rates_[glide.patches[k / 2]][k % 2]);
}

void RateTable::setLevels(PatchId patch, Vec2 levels) {
    for (int axis = 0; axis < 2; ++axis) {
        rates_[patch][axis] = {static_cast<float>(levels[axis])};
        largest_.raiseTo(rates_[patch][axis]);
    }
}

Rate RateTable::ofSide(const Topology& topology, SideId side) const {
    Rate rate;
    for (const SideId other : topology.sidesOf(topology.edgeOf(side)))
        rate.raiseTo(along(patchOfSide(other), sideAxis(other % 4)));
    return rate;
}

} // namespace loftsman
