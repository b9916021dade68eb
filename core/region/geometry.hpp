#pragma once

#include "core/curve/bspline.hpp"
#include "core/region/region.hpp"
#include "core/surface/rational_patch.hpp"

/// The surfaces and paths that regions are made of.
namespace loftsman {

/// Points are (wx, wy, wz, w). With `periodic`, parameters beyond the range wrap around.
std::shared_ptr<const Surface> nurbsSurface(RationalPatch net, const KnotVector& u, const KnotVector& v,
                                            std::array<bool, 2> periodic = {});
std::shared_ptr<const Path> nurbsPath(std::vector<Vec4> points, const KnotVector& knots,
                                      bool periodic = false);

std::shared_ptr<const Surface> planeSurface(const Vec3& origin, const Vec3& du, const Vec3& dv);
/// These run from 0 to 1.
std::shared_ptr<const Surface> patchSurface(const Patch& patch);
std::shared_ptr<const Path> cubicPath(const Cubic& cubic);
std::shared_ptr<const Path> linePath(const Vec3& from, const Vec3& to);

/// The path on a surface whose (u, v) are the x and y of `plan`.
std::shared_ptr<const Path> pathOn(std::shared_ptr<const Surface> surface, std::shared_ptr<const Path> plan);

/// Gives a face an edge of its own along such a path, from one parameter to another, which may be lower.
void addTrim(Region& region, RegionFace& face, const std::shared_ptr<const Path>& plan, double from,
             double to);
/// Gives it the four sides of a rectangle.
void addBorder(Region& region, RegionFace& face, const Domain& domain);

} // namespace loftsman
