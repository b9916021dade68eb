// The height is a uniform bicubic B-spline, and its bending is taken from the second differences of its net.
#include "core/build/plate.hpp"

#include "core/base/error.hpp"

#include <Eigen/SparseCholesky>

namespace loftsman {
namespace {

class Plate : public Surface {
public:
    static constexpr int spans = 28;
    static constexpr int side = spans + 3;

    Plate(const Plane& plane, std::span<const PlateSupport> supports) : plane_(plane) {
        for (const PlateSupport& support : supports)
            box_.add(Vec2(plane.toLocal(support.point)));
        box_ = {box_.min - 0.08 * box_.size(), box_.max + 0.08 * box_.size()};
        cell_ = box_.size() / double{spans};
        const Vec2 shape = cell_ / std::sqrt(cell_.x * cell_.y);
        for (int k = 0; k < side * side; ++k) {
            const int i = k % side;
            const int j = k / side;
            if (i + 2 < side)
                ask({{k, 1}, {k + 1, -2}, {k + 2, 1}}, 0, 1 / (shape.x * shape.x));
            if (j + 2 < side)
                ask({{k, 1}, {k + side, -2}, {k + 2 * side, 1}}, 0, 1 / (shape.y * shape.y));
            if (i + 1 < side && j + 1 < side)
                ask({{k, 1}, {k + 1, -1}, {k + side, -1}, {k + side + 1, 1}}, 0, std::sqrt(2.0));
        }
        for (const PlateSupport& support : supports) {
            const Vec3 local = plane.toLocal(support.point);
            ask(termsAt(Vec2(local), {0, 0}), local.z, 100);
            const Vec3 normal(dot(support.normal, plane.x), dot(support.normal, plane.y),
                              dot(support.normal, plane.normal()));
            for (int axis = 0; axis < 2 && normal.z != 0; ++axis)
                ask(termsAt(Vec2(local), {1 - axis, axis}), -normal[axis] / normal.z * cell_[axis], 30);
        }
        Eigen::SparseMatrix<double> matrix(static_cast<Eigen::Index>(values_.size()),
                                           Eigen::Index{side} * side);
        matrix.setFromTriplets(terms_.begin(), terms_.end());
        const Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> solver(matrix.transpose() * matrix);
        heights_ =
            solver.solve(matrix.transpose() * Eigen::Map<Eigen::VectorXd>(values_.data(), matrix.rows()));
        if (solver.info() != Eigen::Success || !heights_.allFinite())
            throw Error("no surface spans this outline");
    }

    [[nodiscard]] SurfacePoint at(Vec2 uv) const override {
        const Weights u = weightsAt(uv, 0);
        const Weights v = weightsAt(uv, 1);
        Vec3 sum(0);
        for (int k = 0; k < 16; ++k) {
            const Vec2 a = u.of[k % 4];
            const Vec2 b = v.of[k / 4];
            sum +=
                heights_[(v.first + k / 4) * side + u.first + k % 4] * Vec3(a.y * b.x, a.x * b.y, a.x * b.x);
        }
        return {plane_.toSpace(Vec3(uv, sum.z)), plane_.x + sum.x / cell_.x * plane_.normal(),
                plane_.y + sum.y / cell_.y * plane_.normal()};
    }
    [[nodiscard]] Domain domain() const override { return box_; }

private:
    using Terms = std::vector<std::pair<int, double>>;
    struct Weights {
        int first;
        std::array<Vec2, 4> of; ///< each basis function, and its derivative
    };

    [[nodiscard]] Weights weightsAt(Vec2 uv, int axis) const {
        const double x = (uv - box_.min)[axis] / cell_[axis];
        const double first = std::clamp(std::floor(x), 0.0, spans - 1.0);
        const double t = x - first;
        const double s = 1 - t;
        return {static_cast<int>(first),
                {Vec2(s * s * s / 6, -s * s / 2), Vec2(2.0 / 3 - t * t + t * t * t / 2, 1.5 * t * t - 2 * t),
                 Vec2(2.0 / 3 - s * s + s * s * s / 2, 2 * s - 1.5 * s * s), Vec2(t * t * t / 6, t * t / 2)}};
    }

    [[nodiscard]] Terms termsAt(Vec2 uv, glm::ivec2 derivative) const {
        const Weights u = weightsAt(uv, 0);
        const Weights v = weightsAt(uv, 1);
        Terms terms;
        for (int k = 0; k < 16; ++k)
            terms.emplace_back((v.first + k / 4) * side + u.first + k % 4,
                               u.of[k % 4][derivative.x] * v.of[k / 4][derivative.y]);
        return terms;
    }

    void ask(const Terms& terms, double value, double weight) {
        for (const auto& [index, factor] : terms)
            terms_.emplace_back(static_cast<int>(values_.size()), index, weight * factor);
        values_.push_back(weight * value);
    }

    Plane plane_;
    Domain box_ = Domain::empty();
    Vec2 cell_{1};
    std::vector<Eigen::Triplet<double>> terms_;
    std::vector<double> values_;
    Eigen::VectorXd heights_;
};

} // namespace

std::shared_ptr<const Surface> plateSurface(const Plane& plane, std::span<const PlateSupport> supports) {
    return std::make_shared<Plate>(plane, supports);
}

} // namespace loftsman
