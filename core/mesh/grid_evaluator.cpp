// The tensor product is separable: a strip of u values, one to a lane, reduces the net to four curves in v,
// and each row of the grid then costs one cubic. Highway compiles this file once for each instruction set.
#include "core/mesh/grid_evaluator.hpp"

#include "core/surface/differential.hpp"

// Vectors whose size is known only at run time cannot be members of a struct, so ARM gets NEON and not SVE.
#ifdef __aarch64__
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)
#endif
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/mesh/grid_evaluator.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace loftsman::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

/// The control points, and the legs between them in units of the longest.
template <class Real>
struct Net {
    std::array<glm::vec<3, Real>, 16> points;
    std::array<glm::vec<3, Real>, 16> legsU;
    std::array<glm::vec<3, Real>, 16> legsV;
};

template <class Real>
Net<Real> prepare(const Patch& patch, const Vec3& origin) {
    const double size = boxAround(patch).diagonal();
    const double scale = size > 0 ? 1 / size : 0;
    Net<Real> net{};
    for (unsigned k = 0; k < 16; ++k) {
        net.points[k] = patch[k] - origin;
        if (k % 4 < 3)
            net.legsU[k] = scale * (patch[k + 1] - patch[k]);
        if (k / 4 < 3)
            net.legsV[k] = scale * (patch[k + 4] - patch[k]);
    }
    return net;
}

/// One 3-vector in each lane.
template <class Tag>
struct Lanes3 {
    hn::Vec<Tag> x, y, z;
};

template <class Tag, class Real>
HWY_INLINE Lanes3<Tag> broadcast(Tag tag, const glm::vec<3, Real>& v) {
    return {hn::Set(tag, v.x), hn::Set(tag, v.y), hn::Set(tag, v.z)};
}

template <class Tag>
HWY_INLINE Lanes3<Tag> times(hn::Vec<Tag> w, const Lanes3<Tag>& p) {
    return {hn::Mul(w, p.x), hn::Mul(w, p.y), hn::Mul(w, p.z)};
}

template <class Tag>
HWY_INLINE Lanes3<Tag> timesPlus(hn::Vec<Tag> w, const Lanes3<Tag>& p, const Lanes3<Tag>& sum) {
    return {hn::MulAdd(w, p.x, sum.x), hn::MulAdd(w, p.y, sum.y), hn::MulAdd(w, p.z, sum.z)};
}

template <class Tag>
HWY_INLINE hn::Vec<Tag> squared(const Lanes3<Tag>& p) {
    return hn::MulAdd(p.x, p.x, hn::MulAdd(p.y, p.y, hn::Mul(p.z, p.z)));
}

/// (w₀p₀ + w₁p₁) + (w₃p₃ + w₂p₂), which rounds alike from either end.
template <class Tag>
HWY_INLINE Lanes3<Tag> pairedSum(const std::array<hn::Vec<Tag>, 4>& w, const std::array<Lanes3<Tag>, 4>& p) {
    const Lanes3<Tag> near = timesPlus<Tag>(w[0], p[0], times<Tag>(w[1], p[1]));
    const Lanes3<Tag> far = timesPlus<Tag>(w[3], p[3], times<Tag>(w[2], p[2]));
    return {hn::Add(near.x, far.x), hn::Add(near.y, far.y), hn::Add(near.z, far.z)};
}

template <class Tag, std::size_t Count>
HWY_INLINE Lanes3<Tag> weightedSum(const std::array<hn::Vec<Tag>, Count>& w,
                                   const std::array<Lanes3<Tag>, Count>& p) {
    const Lanes3<Tag> sum = timesPlus<Tag>(w[2], p[2], timesPlus<Tag>(w[1], p[1], times<Tag>(w[0], p[0])));
    if constexpr (Count == 4)
        return timesPlus<Tag>(w[3], p[3], sum);
    else
        return sum;
}

template <class Real>
struct Job {
    const Patch& patch;
    const Net<Real>& net;
    const BasisTable<Real>& u;
    const BasisTable<Real>& v;
    GridOutput<Real> out;
};

/// Where the tangents are parallel or vanish, the cross product is noise; the plain formula finds the limit.
template <class Tag, class Real>
HWY_NOINLINE void repairNormals(Tag tag, hn::Mask<Tag> regular, const Job<Real>& job, std::size_t first,
                                std::size_t row) {
    std::array<Real, hn::MaxLanes(Tag())> flags{};
    hn::StoreU(hn::IfThenElseZero(regular, hn::Set(tag, 1)), tag, flags.data());
    for (std::size_t lane = 0; lane < flags.size(); ++lane) {
        if (flags[lane] != 0)
            continue;
        job.out.normals[row * job.u.size() + first + lane] =
            normal(job.patch, {job.u.knot(first + lane), job.v.knot(row)});
    }
}

/// Fills the columns from `first` on, as many as there are lanes.
template <class Tag, class Real>
void evaluateStrip(Tag tag, const Job<Real>& job, std::size_t first) {
    using Weights = std::array<hn::Vec<Tag>, 4>;
    using LegWeights = std::array<hn::Vec<Tag>, 3>;
    const BasisTable<Real>& u = job.u;
    const BasisTable<Real>& v = job.v;

    // Every vector is given a value: on ARM, std::array could not inline a default constructor.
    const auto load = [&](const Real* weights) HWY_ATTR { return hn::LoadU(tag, weights + first); };
    const Weights forPosition{load(u.forPosition(0)), load(u.forPosition(1)), load(u.forPosition(2)),
                              load(u.forPosition(3))};
    const Weights forTangent{load(u.forTangent(0)), load(u.forTangent(1)), load(u.forTangent(2)),
                             load(u.forTangent(3))};
    const LegWeights forLeg{load(u.forLeg(0)), load(u.forLeg(1)), load(u.forLeg(2))};
    const Lanes3<Tag> zero{hn::Zero(tag), hn::Zero(tag), hn::Zero(tag)};
    std::array<Lanes3<Tag>, 4> points{zero, zero, zero, zero};
    std::array<Lanes3<Tag>, 4> tangentsU{zero, zero, zero, zero};
    std::array<Lanes3<Tag>, 3> legsV{zero, zero, zero};
    for (std::size_t j = 0; j < 4; ++j) {
        const auto* p = &job.net.points[4 * j];
        const auto* du = &job.net.legsU[4 * j];
        const auto* dv = &job.net.legsV[4 * j];
        points[j] = pairedSum<Tag>(forPosition, {broadcast(tag, p[0]), broadcast(tag, p[1]),
                                                 broadcast(tag, p[2]), broadcast(tag, p[3])});
        tangentsU[j] = weightedSum<Tag, 3>(
            forLeg, {broadcast(tag, du[0]), broadcast(tag, du[1]), broadcast(tag, du[2])});
        if (j < 3) {
            legsV[j] = weightedSum<Tag, 4>(forTangent, {broadcast(tag, dv[0]), broadcast(tag, dv[1]),
                                                        broadcast(tag, dv[2]), broadcast(tag, dv[3])});
        }
    }

    constexpr bool single = sizeof(Real) == sizeof(float);
    const hn::Vec<Tag> leastSineSquared = hn::Set(tag, static_cast<Real>(single ? 1e-6 : 1e-12));
    const hn::Vec<Tag> leastAreaSquared = hn::Set(tag, static_cast<Real>(single ? 1e-30 : 1e-100));
    const std::size_t columns = u.size();
    const std::size_t rows = v.size();
    const Real* table = v.forPosition(0);
    Real* positions = &job.out.positions[first].x;
    Real* normals = &job.out.normals[first].x;
    for (std::size_t row = 0; row < rows; ++row) {
        const Real* w = table + row;
        const Lanes3<Tag> p = pairedSum<Tag>(
            {hn::Set(tag, w[0]), hn::Set(tag, w[rows]), hn::Set(tag, w[2 * rows]), hn::Set(tag, w[3 * rows])},
            points);
        w += 4 * rows;
        const Lanes3<Tag> a = weightedSum<Tag, 4>(
            {hn::Set(tag, w[0]), hn::Set(tag, w[rows]), hn::Set(tag, w[2 * rows]), hn::Set(tag, w[3 * rows])},
            tangentsU);
        w += 4 * rows;
        const Lanes3<Tag> b = weightedSum<Tag, 3>(
            {hn::Set(tag, w[0]), hn::Set(tag, w[rows]), hn::Set(tag, w[2 * rows])}, legsV);

        const Lanes3<Tag> product{hn::NegMulAdd(a.z, b.y, hn::Mul(a.y, b.z)),
                                  hn::NegMulAdd(a.x, b.z, hn::Mul(a.z, b.x)),
                                  hn::NegMulAdd(a.y, b.x, hn::Mul(a.x, b.y))};
        const hn::Vec<Tag> areaSquared = squared(product);
        const Lanes3<Tag> n = times<Tag>(hn::Div(hn::Set(tag, 1), hn::Sqrt(areaSquared)), product);
        hn::StoreInterleaved3(p.x, p.y, p.z, tag, positions + 3 * row * columns);
        hn::StoreInterleaved3(n.x, n.y, n.z, tag, normals + 3 * row * columns);

        const hn::Vec<Tag> least =
            hn::MulAdd(hn::Mul(squared(a), squared(b)), leastSineSquared, leastAreaSquared);
        const hn::Mask<Tag> regular = hn::Gt(areaSquared, least);
        if (HWY_UNLIKELY(!hn::AllTrue(tag, regular)))
            repairNormals(tag, regular, job, first, row);
    }
}

/// Covers the columns from `first` on with strips of up to `Width` lanes. The last strip overlaps the one
/// before it, unless a narrower one will do.
template <std::size_t Width, class Real>
void evaluateColumns(const Job<Real>& job, std::size_t first) {
    const hn::CappedTag<Real, Width> tag;
    const std::size_t lanes = hn::Lanes(tag);
    const std::size_t columns = job.u.size();
    for (; first + lanes <= columns; first += lanes)
        evaluateStrip(tag, job, first);
    if constexpr (Width > 1) {
        if (first == columns)
            return;
        if (columns >= lanes && columns - first > Width / 4)
            evaluateStrip(tag, job, columns - lanes);
        else
            evaluateColumns<std::max<std::size_t>(Width / 4, 1)>(job, first);
    }
}

/// The weights do not add up to exactly 1, so a pole would otherwise be a ring of points one rounding apart.
template <class Real>
void pinPoles(const Job<Real>& job) {
    for (unsigned side = 0; side < 4; ++side) {
        const auto edge = sideRow(job.net.points, side);
        if (edge[0] != edge[1] || edge[0] != edge[2] || edge[0] != edge[3])
            continue;
        const bool alongU = sideAxis(side) == 0;
        const BasisTable<Real>& along = alongU ? job.u : job.v;
        const BasisTable<Real>& across = alongU ? job.v : job.u;
        const double border = sideParameter(side, 0)[alongU ? 1 : 0];
        const std::size_t line = border == 0 ? 0 : across.size() - 1;
        if (across.knot(line) != border)
            continue;
        for (std::size_t k = 0; k < along.size(); ++k) {
            job.out.positions[alongU ? line * job.u.size() + k : k * job.u.size() + line] = edge[0];
        }
    }
}

template <class Real>
void evaluate(const Patch& patch, const Vec3& origin, const BasisTable<Real>& u, const BasisTable<Real>& v,
              GridOutput<Real> out) {
    if (u.size() == 0 || v.size() == 0)
        return;
    const Net<Real> net = prepare<Real>(patch, origin);
    const Job<Real> job{patch, net, u, v, out};
    evaluateColumns<64 / sizeof(Real)>(job, 0);
    pinPoles(job);
}

void evaluateFloats(const Patch& patch, const Vec3& origin, const BasisTable<float>& u,
                    const BasisTable<float>& v, GridOutput<float> out) {
    evaluate(patch, origin, u, v, out);
}

void evaluateDoubles(const Patch& patch, const Vec3& origin, const BasisTable<double>& u,
                     const BasisTable<double>& v, GridOutput<double> out) {
    evaluate(patch, origin, u, v, out);
}

} // namespace
} // namespace loftsman::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace loftsman {

HWY_EXPORT(evaluateFloats);
HWY_EXPORT(evaluateDoubles);

void evaluateGrid(const Patch& patch, const Vec3& origin, const BasisTable<float>& u,
                  const BasisTable<float>& v, GridOutput<float> out) {
    HWY_DYNAMIC_DISPATCH(evaluateFloats)(patch, origin, u, v, out);
}

void evaluateGrid(const Patch& patch, const Vec3& origin, const BasisTable<double>& u,
                  const BasisTable<double>& v, GridOutput<double> out) {
    HWY_DYNAMIC_DISPATCH(evaluateDoubles)(patch, origin, u, v, out);
}

} // namespace loftsman
#endif
