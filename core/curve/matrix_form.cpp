#include "core/curve/matrix_form.hpp"

#include "core/base/error.hpp"

#include <glm/mat4x4.hpp>
#include <glm/matrix.hpp>

namespace loftsman {
namespace {

glm::dmat4 toGlm(const BasisMatrix& m) {
    glm::dmat4 result;
    for (int k = 0; k < 16; ++k)
        result[k % 4][k / 4] = m[k / 4][k % 4];
    return result;
}

BasisMatrix fromGlm(const glm::dmat4& m) {
    BasisMatrix result{};
    for (int k = 0; k < 16; ++k)
        result[k / 4][k % 4] = m[k % 4][k / 4];
    return result;
}

glm::dmat4 inverted(const BasisMatrix& m) {
    const glm::dmat4 matrix = toGlm(m);
    if (!(std::abs(determinant(matrix)) > 1e-12))
        throw Error("these four conditions do not determine a cubic");
    return inverse(matrix);
}

} // namespace

std::array<double, 4> powerRow(double t, int derivative) {
    std::array<double, 4> row{};
    for (int power = derivative; power <= 3; ++power) {
        double factor = 1;
        for (int k = 0; k < derivative; ++k)
            factor *= power - k;
        row[3 - power] = factor * std::pow(t, power - derivative);
    }
    return row;
}

std::array<double, 4> blendingWeights(const BasisMatrix& m, double t, int derivative) {
    const std::array<double, 4> row = powerRow(t, derivative);
    std::array<double, 4> weights{};
    for (unsigned k = 0; k < 16; ++k)
        weights[k % 4] += row[k / 4] * m[k / 4][k % 4];
    return weights;
}

Vec3 evaluate(const BasisMatrix& m, const Cubic& g, double t, int derivative) {
    const std::array<double, 4> w = blendingWeights(m, t, derivative);
    return w[0] * g[0] + w[1] * g[1] + w[2] * g[2] + w[3] * g[3];
}

BasisMatrix basisFromConstraints(const std::array<Constraint, 4>& constraints) {
    BasisMatrix rows{};
    for (unsigned k = 0; k < 4; ++k)
        rows[k] = powerRow(constraints[k].t, constraints[k].derivative);
    return fromGlm(inverted(rows));
}

BasisMatrix changeOfBasis(const BasisMatrix& from, const BasisMatrix& to) {
    return from == to ? powerMatrix : fromGlm(inverted(to) * toGlm(from));
}

} // namespace loftsman
