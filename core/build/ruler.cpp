#include "core/build/ruler.hpp"

namespace loftsman {
namespace {

/// By Gauss–Legendre quadrature with three points.
double lengthBetween(const Cubic& cubic, double from, double to) {
    const auto speed = [&](double x) { return length(tangentAt(cubic, between(from, to, (1 + x) / 2))); };
    return (to - from) * (8 * speed(0) + 5 * speed(-std::sqrt(0.6)) + 5 * speed(std::sqrt(0.6))) / 18;
}

} // namespace

Ruler::Ruler(Profile profile) : profile_(std::move(profile)), lengths_{0} {
    for (const Cubic& cubic : profile_.cubics) {
        for (std::size_t k = 0; k < steps; ++k)
            lengths_.push_back(lengths_.back() + lengthBetween(cubic, 1.0 * k / steps, (k + 1.0) / steps));
    }
}

std::pair<std::size_t, double> Ruler::locate(double parameter, bool before) const {
    const auto count = static_cast<double>(profile_.cubics.size());
    const double whole = before ? std::ceil(parameter) - 1 : std::floor(parameter);
    if (profile_.closed)
        return {static_cast<std::size_t>(whole - count * std::floor(whole / count)), parameter - whole};
    const double kept = std::clamp(whole, 0.0, count - 1);
    return {static_cast<std::size_t>(kept), std::clamp(parameter - kept, 0.0, 1.0)};
}

double Ruler::lengthAt(double parameter) const {
    const auto [k, t] = locate(parameter, false);
    const double step = std::floor(t * steps);
    const double laps =
        profile_.closed ? std::floor(parameter / static_cast<double>(profile_.cubics.size())) : 0;
    return laps * total() + lengths_[k * steps + static_cast<std::size_t>(step)] +
           lengthBetween(profile_.cubics[k], step / steps, t);
}

double Ruler::parameterAt(double along) const {
    const double laps = profile_.closed ? std::floor(along / total()) : 0;
    along = std::clamp(along - laps * total(), 0.0, total());
    const auto step = static_cast<std::size_t>(
        std::upper_bound(lengths_.begin() + 1, lengths_.end() - 1, along) - lengths_.begin() - 1);
    const std::size_t k = step / steps;
    const double start = laps * static_cast<double>(profile_.cubics.size()) + static_cast<double>(k);
    for (const std::size_t end : {0, 1}) {
        if (std::abs(along - lengths_[(k + end) * steps]) <= 1e-11 * total())
            return start + static_cast<double>(end);
    }
    const double from = static_cast<double>(step % steps) / steps;
    Vec2 range(from, from + 1.0 / steps);
    double t = from + 0.5 / steps;
    for (int round = 0; round < 50; ++round) {
        const double excess = lengths_[step] + lengthBetween(profile_.cubics[k], from, t) - along;
        if (std::abs(excess) <= 1e-14 * total())
            break;
        (excess < 0 ? range.x : range.y) = t;
        t -= excess / length(tangentAt(profile_.cubics[k], t));
        t = t > range.x && t < range.y ? t : (range.x + range.y) / 2;
    }
    return start + t;
}

Vec3 Ruler::pointAt(double parameter) const {
    const auto [k, t] = locate(parameter, false);
    return loftsman::pointAt(profile_.cubics[k], t);
}

Vec3 Ruler::directionAt(double parameter, bool before) const {
    const auto [k, t] = locate(parameter, before);
    return loftsman::directionAt(profile_.cubics[k], t);
}

std::vector<Cubic> Ruler::part(double from, double to) const {
    std::vector<Cubic> cubics;
    while (to - from > 1e-9) {
        const double next = std::min(std::floor(from) + 1, to);
        const auto [k, t] = locate(from, false);
        if (next - from > 1e-9)
            cubics.push_back(piece(profile_.cubics[k], t, next - std::floor(from)));
        from = next;
    }
    return cubics;
}

} // namespace loftsman
