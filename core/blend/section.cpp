#include "core/blend/section.hpp"

#include <glm/mat4x4.hpp>

#include <utility>

namespace loftsman {
namespace {

constexpr int mostSectionRounds = 30;
/// In radians: the most that a contact's normal may turn in one step of Newton's method.
constexpr double mostNewtonTurn = 0.5;
/// A spline that stands for an arc of the ball's own radius is tighter than the ball by about this share.
constexpr double curvatureNoise = 0.03;
/// In distances: the length over which a chamfer narrows to the point at which its edge runs out.
constexpr double runOutDistances = 4;

/// The second and third control points of a smooth profile, as shares of the way to the corner. With these
/// its curvature rises to one peak, and never falls on the way.
constexpr std::array smoothShares{0.35, 0.65};

Vec3 turnAlongShape(const Curvature& bend, const Vec3& way) {
    return way.x * bend.shape[0] + way.y * bend.shape[1] + way.z * bend.shape[2];
}

Curvature bendAt(const Brep& brep, const BlendSection& section, std::size_t side) {
    return section.cliffs[side] ? Curvature() : brep.curvatureOf(section.faces[side], section.feet[side]);
}

/// Where the tangents at the two contacts meet, times the cosine of half the angle between the normals; and
/// that cosine.
Vec4 weightedCorner(const BlendSection& section, double sense) {
    const auto& [left, right] = section.feet;
    const double half = angleBetween(left.normal, right.normal) / 2;
    const Vec3 along = unitOrZero(section.contact(0) - section.contact(1));
    const Vec3 sum = left.normal + right.normal;
    const Vec3 up = unitOrZero(sum - dot(sum, along) * along);
    // The sines of the angles between the chord and the tangents, which are equal for a ball.
    const Vec2 angles(std::atan2(dot(left.normal, along), dot(left.normal, up)),
                      std::atan2(-dot(right.normal, along), dot(right.normal, up)));
    if (half < leastSharpAngle || std::min(sense * angles.x, sense * angles.y) <= 0)
        return {std::cos(half) * section.middle() + sense * section.width() / 2 * std::sin(half) * up,
                std::cos(half)};
    const double leg = section.width() * std::sin(angles.x) / std::sin(angles.x + angles.y);
    const double weight = std::cos((angles.x + angles.y) / 2);
    return weight *
           Vec4(section.contact(1) + leg * (std::cos(angles.y) * along + std::sin(angles.y) * up), 1);
}

} // namespace

void BlendSection::moveContact(const Brep& brep, std::size_t side, const Vec3& point) {
    Foot& foot = feet[side];
    if (!cliffs[side]) {
        foot = brep.footOn(faces[side], point, foot.uv);
        return;
    }
    const CurveFoot on = cliffs[side]->path.nearest(point);
    foot.on = {on.point, on.tangent, Vec3(0)};
    foot.normal = unitOrZero(foot.normal - dot(foot.normal, on.tangent) * on.tangent);
}

std::optional<BlendSection> ballSection(const Brep& brep, BlendSection guess, const SectionPlane& plane,
                                        double height) {
    for (int round = 0; round < mostSectionRounds; ++round) {
        const Vec4 miss(
            guess.contact(0) - guess.contact(1) + height * (guess.feet[0].normal - guess.feet[1].normal),
            dot(between(guess.contact(0), guess.contact(1), plane.share) - plane.point, plane.normal));
        const std::array bends{bendAt(brep, guess, 0), bendAt(brep, guess, 1)};
        if (length(miss) < 1e-3 * brep.precision || (round > 8 && length(miss) < brep.precision)) {
            const bool fits = std::ranges::all_of(bends, [&](const Curvature& bend) {
                return std::min(height * bend.largest, height * bend.smallest) > -1 - curvatureNoise;
            });
            return fits ? std::optional(guess) : std::nullopt;
        }
        // Each contact moves in its tangent plane; on a cliff, it slides along it and tilts over it.
        std::array<Vec3, 4> moves{};
        std::array<Vec3, 4> turns{};
        glm::dmat4 jacobian(0);
        for (unsigned k = 0; k < 4; ++k) {
            const Foot& foot = guess.feet[k / 2];
            const std::shared_ptr<const Cliff>& cliff = guess.cliffs[k / 2];
            if (foot.normal == Vec3(0))
                return std::nullopt;
            moves[k] = k % 2 == 1 ? cross(foot.normal, moves[k - 1])
                                  : (cliff ? foot.on.du : perpendicularTo(foot.normal));
            turns[k] = turnAlongShape(bends[k / 2], moves[k]);
            if (cliff && k % 2 == 1)
                turns[k] = std::exchange(moves[k], Vec3(0)) / height;
            else if (cliff)
                turns[k] =
                    -dot(cliff->path.nearest(foot.on.point + brep.reach() * moves[k]).tangent, foot.normal) /
                    brep.reach() * moves[k];
            jacobian[static_cast<int>(k)] =
                Vec4((k < 2 ? 1.0 : -1.0) * (moves[k] + height * turns[k]),
                     dot(moves[k], plane.normal) * (k < 2 ? 1 - plane.share : plane.share));
        }
        // Damped, since a ball in a hollow of its own radius touches it anywhere.
        const glm::dmat4 transposed = glm::transpose(jacobian);
        Vec4 step = -(glm::inverse(transposed * jacobian + glm::dmat4(1e-11)) * (transposed * miss));
        if (!(length(step) < 4 * brep.size))
            return std::nullopt;
        step /= std::max({mostNewtonTurn, length(step.x * turns[0] + step.y * turns[1]),
                          length(step.z * turns[2] + step.w * turns[3])}) /
                mostNewtonTurn;
        for (std::size_t side = 0; side < 2; ++side) {
            const Vec2 own = side == 0 ? Vec2(step) : Vec2(step.z, step.w);
            guess.feet[side].normal += own.y * turns[2 * side + 1];
            guess.moveContact(brep, side,
                              guess.contact(side) + own.x * moves[2 * side] + own.y * moves[2 * side + 1]);
        }
    }
    return std::nullopt;
}

std::vector<Vec4> profileOf(const Brep& brep, const BlendSection& section, BlendShape::Kind kind,
                            double sense) {
    const Vec4 first(section.contact(1), 1);
    const Vec4 last(section.contact(0), 1);
    if (kind == BlendShape::Flat)
        return {first, last};
    const Vec4 weighted = weightedCorner(section, sense);
    if (kind == BlendShape::Round)
        return {first, weighted, last};
    std::vector<Vec4> points{first, {}, {}, {}, {}, last};
    for (std::size_t side = 0; side < 2; ++side) {
        const Foot& foot = section.feet[side];
        const Vec3 leg = Vec3(weighted) / weighted.w - foot.on.point;
        // A quintic's curvature at its end is 4/5 of the third point's height over the square of the first
        // leg.
        const double drop = 1.25 * bendAt(brep, section, side).along(smoothShares[0] * leg);
        points[side == 1 ? 1 : 4] = {foot.on.point + smoothShares[0] * leg, 1};
        points[side == 1 ? 2 : 3] = {foot.on.point + smoothShares[1] * leg - drop * foot.normal, 1};
    }
    return points;
}

SectionFinder::SectionFinder(const Brep& brep, const BlendChain& chain, const BlendShape& shape)
    : brep_(brep), chain_(chain), shape_(shape) {
    if (shape.kind != BlendShape::Flat)
        return;
    // The first distance is on the face that looks up more, or else back, or else to the right.
    constexpr double tie = 1e-6;
    const Vec3 point = chain.at(0, 0.5).point;
    const Vec3 more =
        brep.footOn(chain.facesOf(0)[0], point).normal - brep.footOn(chain.facesOf(0)[1], point).normal;
    if ((std::abs(more.z) > tie ? more.z : (std::abs(more.y) > tie ? more.y : more.x)) < 0)
        shape_.sizes = {shape.sizes.y, shape.sizes.x};
}

double SectionFinder::radiusAt(double along) const {
    constexpr double leastShare = 0.2; // of the smaller radius, beyond the ends
    const double share = along / chain_.length();
    return std::max(loftsman::between(shape_.sizes.x, shape_.sizes.y,
                                      chain_.closed ? (1 - std::cos(2 * pi * share)) / 2 : share),
                    leastShare * std::min(shape_.sizes.x, shape_.sizes.y));
}

Vec2 SectionFinder::distancesAt(double along) const {
    Vec2 sizes = shape_.sizes;
    for (std::size_t end = 0; end < 2; ++end) {
        const double share = std::clamp((end == 0 ? along : chain_.length() - along) /
                                            std::min(runOutDistances * shape_.largest(), chain_.length() / 2),
                                        0.0, 1.0);
        sizes *= chain_.runsOut[end] ? 1 - std::pow(1 - share, 3) : 1;
    }
    return sizes;
}

BlendSection SectionFinder::guessAt(const ChainFoot& guide) const {
    BlendSection section{chain_.facesOf(guide.link), {}, guide};
    const std::array on{brep_.footOn(section.faces[0], guide.point),
                        brep_.footOn(section.faces[1], guide.point)};
    const Vec2 setbacks =
        shape_.kind == BlendShape::Flat
            ? distancesAt(guide.along)
            : Vec2(radiusAt(guide.along) * std::tan(angleBetween(on[0].normal, on[1].normal) / 2));
    for (std::size_t side = 0; side < 2; ++side) {
        const double setback = std::min(setbacks[static_cast<int>(side)], brep_.size);
        section.feet[side] = brep_.footOn(section.faces[side],
                                          guide.point + (side == 0 ? setback : -setback) *
                                                            cross(on[side].normal, guide.tangent),
                                          on[side].uv);
    }
    return section;
}

std::optional<BlendSection> SectionFinder::flatSection(BlendSection guess, const ChainFoot& guide) const {
    const Vec2 distances = distancesAt(guide.along);
    for (std::size_t side = 0; side < 2; ++side) {
        Foot& foot = guess.feet[side];
        const double wanted = distances[static_cast<int>(side)];
        Vec3 step = guide.point - guess.guide.point;
        for (int round = 0; round == 0 || length(step) > 1e-2 * brep_.precision; ++round) {
            if (round == mostSectionRounds || !(length(step) < brep_.size))
                return std::nullopt;
            guess.moveContact(brep_, side, foot.on.point + step);
            const Vec3 arm = foot.on.point - guide.point;
            if (guess.cliffs[side]) {
                step = -dot(arm, guide.tangent) / dot(foot.on.du, guide.tangent) * foot.on.du;
                continue;
            }
            const Vec3 out = unitOrZero(arm - dot(arm, guide.tangent) * guide.tangent);
            const double volume = dot(cross(guide.tangent, out), foot.normal);
            if ((side == 0 ? volume : -volume) <= 0)
                return std::nullopt;
            step = (-dot(arm, guide.tangent) * cross(out, foot.normal) +
                    (wanted - dot(arm, out)) * cross(foot.normal, guide.tangent)) /
                   volume;
        }
        guess.moveContact(brep_, side, foot.on.point + step);
    }
    guess.guide = guide;
    return guess;
}

std::optional<BlendSection> SectionFinder::near(const BlendSection& guess, const Vec3& target,
                                                const Vec3& way, bool alone) const {
    const double window = 3 * distance(target, guess.middle()) + guess.setback();
    const ChainFoot guide = chain_.nearest(target, guess.guide, window, alone);
    if (shape_.kind == BlendShape::Flat)
        return flatSection(guess, guide);
    std::optional<BlendSection> found = guess;
    found->guide = guide;
    // A radius that varies depends on where the section turns out to be.
    for (double radius = -1;
         found && std::abs(radius - radiusAt(found->guide.along)) > 1e-2 * brep_.precision;) {
        const double last = std::exchange(radius, radiusAt(found->guide.along));
        found = ballSection(brep_, *found, {target, way}, -chain_.sense * radius);
        if (found)
            found->guide = chain_.nearest(found->middle(), found->guide, window, alone);
        if (found && last > 0 &&
            std::abs(radiusAt(found->guide.along) - radius) > 0.9 * std::abs(radius - last))
            return std::nullopt;
    }
    const bool sided =
        found && dot(cross(found->feet[0].normal + found->feet[1].normal, found->guide.tangent),
                     found->contact(0) - found->contact(1)) > 0;
    return sided ? found : std::nullopt;
}

double SectionFinder::overhangOf(const BlendSection& section, std::size_t side) const {
    const Foot& foot = section.feet[side];
    if (shape_.kind == BlendShape::Flat)
        return distancesAt(section.guide.along)[static_cast<int>(side)] -
               distance(foot.on.point, section.guide.point);
    const Cliff& cliff = *section.cliffs[side];
    const Vec3 inward = cross(brep_.footOn(cliff.face, foot.on.point).normal, foot.on.du) *
                        (brep_.edges[cliff.edge].faces[0] == cliff.face ? 1.0 : -1.0);
    return chain_.sense * radiusAt(section.guide.along) * dot(foot.normal, inward);
}

std::optional<BlendSection> SectionFinder::between(const BlendSection& a, const BlendSection& b, double share,
                                                   bool alone) const {
    BlendSection guess = a.width() < b.width() ? b : a;
    for (std::size_t side = 0; side < 2 && shape_.kind != BlendShape::Flat; ++side)
        guess.moveContact(brep_, side, loftsman::between(a.contact(side), b.contact(side), share));
    guess.guide.along = shape_.kind != BlendShape::Flat
                            ? loftsman::between(a.guide.along, b.guide.along, share)
                            : guess.guide.along;
    return near(guess, loftsman::between(a.middle(), b.middle(), share), unitOrZero(b.middle() - a.middle()),
                alone);
}

} // namespace loftsman
