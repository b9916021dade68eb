#include "core/mesh/methods.hpp"

#include "core/curve/matrix_form.hpp"
#include "core/surface/differential.hpp"

namespace loftsman {
namespace {

using NetF = std::array<Vec3f, 16>;
using CubicF = std::array<Vec3f, 4>;

struct Sample {
    Vec3f position{0};
    Vec3f du{0};
    Vec3f dv{0};
};

struct ValueAndSlope {
    Vec3f value;
    Vec3f slope;
};

Sample byBernstein(const NetF& net, float u, float v) {
    const std::array<float, 4> bu = bernstein(u);
    const std::array<float, 4> bv = bernstein(v);
    const std::array<float, 4> du = dBernstein(u);
    const std::array<float, 4> dv = dBernstein(v);
    Sample sample;
    for (unsigned j = 0; j < 4; ++j) {
        for (unsigned i = 0; i < 4; ++i) {
            sample.position += bu[i] * bv[j] * net[4 * j + i];
            sample.du += du[i] * bv[j] * net[4 * j + i];
            sample.dv += bu[i] * dv[j] * net[4 * j + i];
        }
    }
    return sample;
}

ValueAndSlope deCasteljau(const CubicF& p, float t) {
    const Vec3f middle = mix(p[1], p[2], t);
    const Vec3f left = mix(mix(p[0], p[1], t), middle, t);
    const Vec3f right = mix(middle, mix(p[2], p[3], t), t);
    return {mix(left, right, t), 3.0F * (right - left)};
}

/// T·C and T′·C for power coefficients C, highest first.
ValueAndSlope horner(const CubicF& c, float t) {
    return {((c[0] * t + c[1]) * t + c[2]) * t + c[3], (3.0F * c[0] * t + 2.0F * c[1]) * t + c[2]};
}

/// A curve method applied to each row, and then down the results.
template <class CurveMethod>
Sample inTwoStages(const NetF& net, float u, float v, const CurveMethod& method) {
    CubicF values{};
    CubicF slopes{};
    for (unsigned j = 0; j < 4; ++j) {
        const ValueAndSlope row = method(sideRow(net, 0, j), u);
        values[j] = row.value;
        slopes[j] = row.slope;
    }
    const ValueAndSlope column = method(values, v);
    return {column.value, method(slopes, v).value, column.slope};
}

/// Steps a cubic along equal intervals with three additions a step.
class Stepper {
public:
    Stepper() = default;
    Stepper(const CubicF& c, float h)
        : d_{c[3], ((c[0] * h + c[1]) * h + c[2]) * h, (6.0F * c[0] * h + 2.0F * c[1]) * h * h,
             6.0F * c[0] * h * h * h} {}

    Vec3f next() {
        const Vec3f value = d_[0];
        for (unsigned k = 0; k < 3; ++k)
            d_[k] += d_[k + 1];
        return value;
    }

private:
    CubicF d_{};
};

CubicF derivativeOf(const CubicF& c) {
    return {Vec3f(0), 3.0F * c[0], 2.0F * c[1], c[2]};
}

template <class Store>
void byForwardDifferences(const NetF& power, std::size_t count, const Store& store) {
    const float step = 1.0F / static_cast<float>(count - 1);
    std::array<Stepper, 4> rows;
    std::array<Stepper, 4> rowSlopes;
    for (unsigned i = 0; i < 4; ++i) {
        rows[i] = Stepper(sideRow(power, 3, i), step);
        rowSlopes[i] = Stepper(derivativeOf(sideRow(power, 3, i)), step);
    }
    for (std::size_t j = 0; j < count; ++j) {
        const CubicF row{rows[0].next(), rows[1].next(), rows[2].next(), rows[3].next()};
        Stepper position(row, step);
        Stepper du(derivativeOf(row), step);
        Stepper dv({rowSlopes[0].next(), rowSlopes[1].next(), rowSlopes[2].next(), rowSlopes[3].next()},
                   step);
        for (std::size_t i = 0; i < count; ++i)
            store(i, j, Sample{position.next(), du.next(), dv.next()});
    }
}

void fillBorder(const Patch& patch, const Vec3& origin, const BasisTable<float>& table,
                GridOutput<float> out) {
    static const BasisTable<float> ends(uniformKnots(1));
    const std::size_t count = table.size();
    std::vector<Vec3f> positions(2 * count);
    std::vector<Vec3f> normals(2 * count);
    for (const bool rows : {true, false}) {
        evaluateGrid(patch, origin, rows ? table : ends, rows ? ends : table, {positions, normals});
        for (std::size_t k = 0; k < 2 * count; ++k) {
            const std::size_t at =
                rows ? k / count * count * (count - 1) + k % count : k / 2 * count + k % 2 * (count - 1);
            out.positions[at] = positions[k];
            out.normals[at] = normals[k];
        }
    }
}

} // namespace

void evaluateUniform(Method method, const Patch& patch, const Vec3& origin, const BasisTable<float>& table,
                     GridOutput<float> out) {
    if (method == Method::Simd) {
        evaluateGrid(patch, origin, table, table, out);
        return;
    }
    const std::size_t count = table.size();
    Patch source = translated(patch, -origin);
    if (method == Method::Matrix || method == Method::ForwardDifferences) {
        const auto toPower = [](const Cubic& row) { return powerCoefficients(bezierMatrix, row); };
        source = mapRows(mapRows(source, 0, toPower), 1, toPower);
    }
    NetF net{};
    std::copy(source.begin(), source.end(), net.begin());

    // Where the tangents cancel, their cross product is only rounding.
    const DerivativeBounds bounds = derivativeBounds(patch);
    const double noise = 1e-4 * bounds.u * bounds.v;
    const auto inside = [&](std::size_t k) { return k > 0 && k + 1 < count; };
    const auto store = [&](std::size_t i, std::size_t j, const Sample& sample) {
        if (!inside(i) || !inside(j))
            return;
        const Vec3f product = cross(sample.du, sample.dv);
        const float areaSquared = dot(product, product);
        out.positions[j * count + i] = sample.position;
        out.normals[j * count + i] = std::isnormal(areaSquared) && areaSquared > noise * noise
                                         ? product / std::sqrt(areaSquared)
                                         : Vec3f(normal(patch, {table.knot(i), table.knot(j)}));
    };
    const auto everywhere = [&](const auto& sampleAt) {
        for (std::size_t j = 1; inside(j); ++j) {
            for (std::size_t i = 1; inside(i); ++i)
                store(i, j, sampleAt(static_cast<float>(table.knot(i)), static_cast<float>(table.knot(j))));
        }
    };
    if (method == Method::Bernstein)
        everywhere([&](float u, float v) { return byBernstein(net, u, v); });
    else if (method == Method::DeCasteljau)
        everywhere([&](float u, float v) { return inTwoStages(net, u, v, deCasteljau); });
    else if (method == Method::Matrix)
        everywhere([&](float u, float v) { return inTwoStages(net, u, v, horner); });
    else
        byForwardDifferences(net, count, store);
    fillBorder(patch, origin, table, out);
}

} // namespace loftsman
