// The tensor product is separable: a strip of u values, one to a lane, reduces the net to four curves in v,
// and each row of the grid then costs one cubic, and one quintic for the normal. Highway compiles this file
// once for each instruction set.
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
    std::array<Real, 16> lengthsU;
    std::array<Real, 16> lengthsV;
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
        net.lengthsU[k] = length(net.legsU[k]);
        net.lengthsV[k] = length(net.legsV[k]);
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
HWY_INLINE Lanes3<Tag> pairedSum(const std::array<hn::Vec<Tag>, 4>& w, const Lanes3<Tag>* p) {
    const Lanes3<Tag> near = timesPlus<Tag>(w[0], p[0], times<Tag>(w[1], p[1]));
    const Lanes3<Tag> far = timesPlus<Tag>(w[3], p[3], times<Tag>(w[2], p[2]));
    return {hn::Add(near.x, far.x), hn::Add(near.y, far.y), hn::Add(near.z, far.z)};
}

template <class Tag, std::size_t Count>
HWY_INLINE Lanes3<Tag> weightedSum(const std::array<hn::Vec<Tag>, Count>& w, const Lanes3<Tag>* p) {
    Lanes3<Tag> sum = times<Tag>(w[0], p[0]);
    for (std::size_t k = 1; k < Count; ++k)
        sum = timesPlus<Tag>(w[k], p[k], sum);
    return sum;
}

template <class Tag>
HWY_INLINE Lanes3<Tag> crossPlus(const Lanes3<Tag>& a, const Lanes3<Tag>& b, const Lanes3<Tag>& sum) {
    return {hn::NegMulAdd(a.z, b.y, hn::MulAdd(a.y, b.z, sum.x)),
            hn::NegMulAdd(a.x, b.z, hn::MulAdd(a.z, b.x, sum.y)),
            hn::NegMulAdd(a.y, b.x, hn::MulAdd(a.x, b.y, sum.z))};
}

/// On x86, one step of Newton's method brings the processor's estimate to single precision.
template <class Tag>
HWY_INLINE hn::Vec<Tag> inverseRoot(Tag tag, hn::Vec<Tag> x) {
    if constexpr (HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2 && sizeof(hn::TFromD<Tag>) == sizeof(float)) {
        const hn::Vec<Tag> guess = hn::ApproximateReciprocalSqrt(x);
        const hn::Vec<Tag> half = hn::Mul(guess, hn::Set(tag, 0.5F));
        return hn::MulAdd(half, hn::NegMulAdd(hn::Mul(x, guess), guess, hn::Set(tag, 1)), guess);
    } else {
        return hn::Div(hn::Set(tag, 1), hn::Sqrt(x));
    }
}

template <class Real>
struct Job {
    const Patch& patch;
    const Net<Real>& net;
    const BasisTable<Real>& u;
    const BasisTable<Real>& v;
    GridOutput<Real> out;
};

/// The net, reduced to curves in v for as many columns as there are lanes. The arrays are plain, since on ARM
/// std::array could not inline a default constructor.
template <class Tag>
struct Strip {
    /// In the order that vertices are stored in, which does no harm: a row's weights are the same in every
    /// lane.
    Lanes3<Tag> points[4];
    Lanes3<Tag> product[6]; ///< Su × Sv / 3
    hn::Vec<Tag> ample;     ///< where its square is above this, it is no noise
    std::size_t first;
    Lanes3<Tag> tangentsU[4];
    Lanes3<Tag> legsV[3];
    /// How long those would be if no legs cancelled, which is what their rounding scales with.
    hn::Vec<Tag> reachU[4];
    hn::Vec<Tag> reachV[3];
};

/// As many as stay in the nearest cache.
constexpr std::size_t mostStrips = 8;

/// Below this, the square of a cross product is noise.
template <class Tag>
HWY_INLINE hn::Vec<Tag> noiseOf(Tag tag, hn::Vec<Tag> reachU, hn::Vec<Tag> reachV) {
    using Real = hn::TFromD<Tag>;
    constexpr bool single = sizeof(Real) == sizeof(float);
    const hn::Vec<Tag> area = hn::Mul(reachU, reachV);
    return hn::MulAdd(hn::Mul(area, area), hn::Set(tag, static_cast<Real>(single ? 1e-6 : 1e-12)),
                      hn::Set(tag, static_cast<Real>(single ? 1e-30 : 1e-100)));
}

template <class Tag, class Real>
HWY_INLINE void reduce(Tag tag, const Job<Real>& job, std::size_t first, Strip<Tag>& strip) {
    using Weights = std::array<hn::Vec<Tag>, 4>;
    const BasisTable<Real>& u = job.u;
    const auto load = [&](const Real* weights) HWY_ATTR { return hn::LoadU(tag, weights + first); };
    const Weights forPosition{load(u.forPosition(0)), load(u.forPosition(1)), load(u.forPosition(2)),
                              load(u.forPosition(3))};
    const Weights forTangent{load(u.forTangent(0)), load(u.forTangent(1)), load(u.forTangent(2)),
                             load(u.forTangent(3))};
    const std::array<hn::Vec<Tag>, 3> forLeg{load(u.forLeg(0)), load(u.forLeg(1)), load(u.forLeg(2))};
    const auto rowOf = [&](const glm::vec<3, Real>* p) HWY_ATTR {
        return std::array<Lanes3<Tag>, 4>{broadcast(tag, p[0]), broadcast(tag, p[1]), broadcast(tag, p[2]),
                                          broadcast(tag, p[3])};
    };
    const auto reachOf = [&](const auto& weights, const Real* lengths) HWY_ATTR {
        hn::Vec<Tag> sum = hn::Zero(tag);
        for (std::size_t i = 0; i < weights.size(); ++i)
            sum = hn::MulAdd(weights[i], hn::Set(tag, lengths[i]), sum);
        return sum;
    };
    hn::Vec<Tag> longestU = hn::Zero(tag);
    hn::Vec<Tag> longestV = hn::Zero(tag);
    for (std::size_t j = 0; j < 4; ++j) {
        const Lanes3<Tag> point = pairedSum<Tag>(forPosition, rowOf(&job.net.points[4 * j]).data());
        std::array<Real, 3 * hn::MaxLanes(Tag())> stored;
        hn::StoreInterleaved3(point.x, point.y, point.z, tag, stored.data());
        strip.points[j] = {hn::LoadU(tag, stored.data()), hn::LoadU(tag, &stored[hn::Lanes(tag)]),
                           hn::LoadU(tag, &stored[2 * hn::Lanes(tag)])};
        strip.tangentsU[j] = weightedSum<Tag, 3>(forLeg, rowOf(&job.net.legsU[4 * j]).data());
        strip.reachU[j] = reachOf(forLeg, &job.net.lengthsU[4 * j]);
        longestU = hn::Max(longestU, strip.reachU[j]);
        if (j < 3) {
            strip.legsV[j] = weightedSum<Tag, 4>(forTangent, rowOf(&job.net.legsV[4 * j]).data());
            strip.reachV[j] = reachOf(forTangent, &job.net.lengthsV[4 * j]);
            longestV = hn::Max(longestV, strip.reachV[j]);
        }
    }
    strip.first = first;
    strip.ample = noiseOf(tag, longestU, longestV);
    for (Lanes3<Tag>& term : strip.product)
        term = {hn::Zero(tag), hn::Zero(tag), hn::Zero(tag)};
    for (std::size_t j = 0; j < 4; ++j) {
        for (std::size_t k = 0; k < 3; ++k) {
            const auto binomials = static_cast<Real>((j % 3 == 0 ? 1 : 3) * (k == 1 ? 2 : 1));
            strip.product[j + k] = crossPlus<Tag>(times<Tag>(hn::Set(tag, binomials), strip.tangentsU[j]),
                                                  strip.legsV[k], strip.product[j + k]);
        }
    }
}

/// Where the tangents are parallel or vanish, the cross product is noise; the plain formula finds the limit.
template <class Tag, class Real>
HWY_NOINLINE void repairNormals(Tag tag, const Job<Real>& job, const Strip<Tag>& strip, std::size_t row) {
    const auto weight = [&](const Real* weights) HWY_ATTR { return hn::Set(tag, weights[row]); };
    const BasisTable<Real>& v = job.v;
    const Lanes3<Tag> a = weightedSum<Tag, 4>(
        {weight(v.forTangent(0)), weight(v.forTangent(1)), weight(v.forTangent(2)), weight(v.forTangent(3))},
        strip.tangentsU);
    const Lanes3<Tag> b =
        weightedSum<Tag, 3>({weight(v.forLeg(0)), weight(v.forLeg(1)), weight(v.forLeg(2))}, strip.legsV);
    const hn::Vec<Tag> areaSquared =
        squared(crossPlus<Tag>(a, b, {hn::Zero(tag), hn::Zero(tag), hn::Zero(tag)}));
    hn::Vec<Tag> reachU = hn::Zero(tag);
    hn::Vec<Tag> reachV = hn::Zero(tag);
    for (std::size_t j = 0; j < 4; ++j) {
        reachU = hn::MulAdd(weight(v.forTangent(j)), strip.reachU[j], reachU);
        if (j < 3)
            reachV = hn::MulAdd(weight(v.forLeg(j)), strip.reachV[j], reachV);
    }
    std::array<Real, hn::MaxLanes(Tag())> regular{};
    hn::StoreU(hn::IfThenElseZero(hn::Gt(areaSquared, noiseOf(tag, reachU, reachV)), hn::Set(tag, 1)), tag,
               regular.data());
    for (std::size_t lane = 0; lane < regular.size(); ++lane) {
        if (regular[lane] == 0)
            job.out.normals[row * job.u.size() + strip.first + lane] =
                normal(job.patch, {job.u.knot(strip.first + lane), v.knot(row)});
    }
}

/// For lanes that are already in the order of vertices.
template <class Tag, class Real>
HWY_INLINE void storeInOrder(Tag tag, const Lanes3<Tag>& p, Real* out) {
    hn::StoreU(p.x, tag, out);
    hn::StoreU(p.y, tag, out + hn::Lanes(tag));
    hn::StoreU(p.z, tag, out + 2 * hn::Lanes(tag));
}

/// One row's weights, in every lane.
template <std::size_t Count, class Tag, class Real>
HWY_INLINE std::array<hn::Vec<Tag>, Count> weightsAt(Tag tag, const Real* first, std::size_t step) {
    const auto at = [&](std::size_t k) HWY_ATTR { return hn::Set(tag, first[k * step]); };
    if constexpr (Count == 4)
        return {at(0), at(1), at(2), at(3)};
    else
        return {at(0), at(1), at(2), at(3), at(4), at(5)};
}

/// In one loop, the processor would wait for each root and division. In two it overlaps them, and shuffles
/// the normals into place while it multiplies for the positions.
template <class Tag, class Real>
HWY_INLINE void fillRow(Tag tag, const Job<Real>& job, std::span<const Strip<Tag>> strips,
                        const Lanes3<Tag>* products, std::size_t row) {
    hn::Vec<Tag> room = hn::Set(tag, 1);
    hn::Vec<Tag> scales[mostStrips];
    const std::array<hn::Vec<Tag>, 4> weights = weightsAt<4>(tag, job.v.forPosition(0) + row, job.v.size());
    Real* positions = &job.out.positions[row * job.u.size()].x;
    Real* normals = &job.out.normals[row * job.u.size()].x;
    for (std::size_t k = 0; k < strips.size(); ++k) {
        const hn::Vec<Tag> square = squared(products[k]);
        room = hn::Min(room, hn::Sub(square, strips[k].ample));
        scales[k] = inverseRoot(tag, square);
    }
    for (std::size_t k = 0; k < strips.size(); ++k) {
        const Lanes3<Tag> n = times<Tag>(scales[k], products[k]);
        hn::StoreInterleaved3(n.x, n.y, n.z, tag, normals + 3 * strips[k].first);
        storeInOrder(tag, pairedSum<Tag>(weights, strips[k].points), positions + 3 * strips[k].first);
    }
    if (HWY_LIKELY(hn::AllTrue(tag, hn::Gt(room, hn::Zero(tag)))))
        return;
    for (const Strip<Tag>& strip : strips)
        repairNormals(tag, job, strip, row);
}

/// Row by row, so that memory is written in order. Two rows share what is loaded for their cross products,
/// and their weights leave registers for one axis at a time.
template <class Tag, class Real>
void fillStrips(Tag tag, const Job<Real>& job, std::span<const Strip<Tag>> strips) {
    const std::size_t rows = job.v.size();
    const Real* table = job.v.forProduct(0);
    for (std::size_t row = 0; row < rows; row += 2) {
        const std::size_t next = std::min(row + 1, rows - 1);
        const std::array<hn::Vec<Tag>, 6> forRow = weightsAt<6>(tag, table + row, rows);
        const std::array<hn::Vec<Tag>, 6> forNext = weightsAt<6>(tag, table + next, rows);
        Lanes3<Tag> ofRow[mostStrips];
        Lanes3<Tag> ofNext[mostStrips];
        for (std::size_t k = 0; k < strips.size(); ++k) {
            const Lanes3<Tag>* terms = strips[k].product;
            for (const auto axis : {&Lanes3<Tag>::x, &Lanes3<Tag>::y, &Lanes3<Tag>::z}) {
                hn::Vec<Tag> first = hn::Mul(forRow[0], terms[0].*axis);
                hn::Vec<Tag> second = hn::Mul(forNext[0], terms[0].*axis);
                for (std::size_t j = 1; j < 6; ++j) {
                    first = hn::MulAdd(forRow[j], terms[j].*axis, first);
                    second = hn::MulAdd(forNext[j], terms[j].*axis, second);
                }
                ofRow[k].*axis = first;
                ofNext[k].*axis = second;
            }
        }
        fillRow(tag, job, strips, ofRow, row);
        if (next != row)
            fillRow(tag, job, strips, ofNext, next);
    }
}

template <class Tag>
HWY_INLINE hn::TFromD<Tag> lastLane(Tag tag, hn::Vec<Tag> v) {
    std::array<hn::TFromD<Tag>, hn::MaxLanes(Tag())> stored;
    hn::StoreU(v, tag, stored.data());
    return stored.back();
}

/// Writes the lanes `step` vertices apart.
template <class Tag, class Real>
HWY_INLINE void storeApart(Tag tag, const Lanes3<Tag>& p, glm::vec<3, Real>* out, std::size_t step) {
    std::array<glm::vec<3, Real>, hn::MaxLanes(Tag())> stored;
    hn::StoreInterleaved3(p.x, p.y, p.z, tag, &stored[0].x);
    for (std::size_t lane = 0; lane < stored.size(); ++lane)
        out[lane * step] = stored[lane];
}

/// The last column alone, one row to a lane. The arithmetic is that of `fillRow`, and so are the bits.
template <class Tag, class Real>
void fillLastColumn(Tag tag, const Job<Real>& job) {
    const std::size_t lanes = hn::Lanes(tag);
    const std::size_t columns = job.u.size();
    Strip<Tag> strip;
    reduce(tag, job, columns - lanes, strip);
    Lanes3<Tag> points[4];
    for (std::size_t j = 0; j < 4; ++j) {
        std::array<glm::vec<3, Real>, hn::MaxLanes(Tag())> stored;
        storeInOrder(tag, strip.points[j], &stored[0].x);
        points[j] = broadcast(tag, stored.back());
    }
    Lanes3<Tag> product[6];
    for (std::size_t k = 0; k < 6; ++k) {
        const Lanes3<Tag>& term = strip.product[k];
        product[k] = broadcast(
            tag, glm::vec<3, Real>(lastLane(tag, term.x), lastLane(tag, term.y), lastLane(tag, term.z)));
    }
    const hn::Vec<Tag> ample = hn::Set(tag, lastLane(tag, strip.ample));

    const BasisTable<Real>& v = job.v;
    for (std::size_t next = 0; next < v.size(); next += lanes) {
        const std::size_t first = std::min(next, v.size() - lanes);
        const std::size_t at = first * columns + columns - 1;
        const auto load = [&](const Real* weights) HWY_ATTR { return hn::LoadU(tag, weights + first); };
        const Lanes3<Tag> p = pairedSum<Tag>(
            {load(v.forPosition(0)), load(v.forPosition(1)), load(v.forPosition(2)), load(v.forPosition(3))},
            points);
        storeApart(tag, p, &job.out.positions[at], columns);
        const Lanes3<Tag> n =
            weightedSum<Tag, 6>({load(v.forProduct(0)), load(v.forProduct(1)), load(v.forProduct(2)),
                                 load(v.forProduct(3)), load(v.forProduct(4)), load(v.forProduct(5))},
                                product);
        const hn::Vec<Tag> square = squared(n);
        storeApart(tag, times<Tag>(inverseRoot(tag, square), n), &job.out.normals[at], columns);
        if (HWY_LIKELY(hn::AllTrue(tag, hn::Gt(square, ample))))
            continue;
        for (std::size_t row = first; row < first + lanes; ++row)
            repairNormals(tag, job, strip, row);
    }
}

/// Covers the columns with strips of up to `Width` lanes, the last of which overlaps the one before it.
template <std::size_t Width, class Real>
void evaluateColumns(const Job<Real>& job) {
    using Tag = hn::CappedTag<Real, Width>;
    const std::size_t lanes = hn::Lanes(Tag());
    const std::size_t columns = job.u.size();
    if constexpr (Width > 1) {
        if (columns < lanes) {
            evaluateColumns<std::max<std::size_t>(Width / 4, 1)>(job);
            return;
        }
    }
    // A level that is a power of two leaves one column over, which is not worth a strip.
    const bool oneOver = columns % lanes == 1 && job.v.size() >= lanes;
    const std::size_t covered = oneOver ? columns - 1 : columns;
    Strip<Tag> strips[mostStrips];
    for (std::size_t first = 0; first < covered;) {
        std::size_t count = 0;
        for (; count < mostStrips && first < covered; first += lanes)
            reduce(Tag(), job, std::min(first, columns - lanes), strips[count++]);
        fillStrips(Tag(), job, std::span<const Strip<Tag>>(strips, count));
    }
    if (oneOver)
        fillLastColumn(Tag(), job);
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
    evaluateColumns<64 / sizeof(Real)>(job);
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
