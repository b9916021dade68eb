#pragma once

#include "core/curve/cubic.hpp"
#include "core/curve/spline.hpp"

namespace loftsman {

/// A join that is both C1 and G2 counts as G2.
enum class JoinClass : std::uint8_t { None, G0, G1, C1, G2, C2 };
inline constexpr Names<JoinClass, 6> joinClassNames{"join", {"none", "G0", "G1", "C1", "G2", "C2"}};

/// Where segment `segment` of the spline meets the one before it; for 0, the last.
JoinClass classifyJoin(const Spline& spline, std::size_t segment);

/// Changes the first handles of `after` so that it continues `before`. C2 is the A-frame.
void enforce(const Cubic& before, Cubic& after, Joint joint);

/// The points that a curve passes through, or is drawn towards, and the tips of a Hermite curve's tangents:
/// where the user sees each of Curve::points.
Vec3 handlePosition(const Curve& curve, std::size_t index);

/// Moves that handle. A joint of a Bézier spline takes its handles along, and every joint keeps its kind.
void moveHandle(Curve& curve, std::size_t index, const Vec3& to);

/// Sets the kind of joint number `joint` of a Bézier spline, which is at point 3 × joint, and enforces it.
void setJoint(Curve& curve, std::size_t joint, Joint kind);

} // namespace loftsman
