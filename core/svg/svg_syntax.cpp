#include "core/svg/svg_syntax.hpp"

#include "core/base/text.hpp"
#include "core/build/shapes.hpp"

#include <fmt/core.h>

#include <sstream>
#include <utility>

namespace loftsman {
namespace {

/// Numbers need nothing between them where the next cannot be taken for more of the last: "1.5.5-2".
class SvgScanner {
public:
    explicit SvgScanner(std::string_view text) : rest(text) { skip(); }

    [[nodiscard]] bool atNumber() const {
        return !rest.empty() && (isDigit(rest[0]) || rest[0] == '.' || rest[0] == '-' || rest[0] == '+');
    }

    double number() {
        const auto isAt = [&](std::size_t at, std::string_view any) {
            return at < rest.size() && any.find(rest[at]) != std::string_view::npos;
        };
        const auto afterDigits = [&](std::size_t at) {
            return std::min(rest.find_first_not_of("0123456789", at), rest.size());
        };
        std::size_t end = afterDigits(isAt(0, "+-") ? 1 : 0);
        end = isAt(end, ".") ? afterDigits(end + 1) : end;
        if (const std::size_t digits = end + (isAt(end + 1, "+-") ? 2 : 1);
            isAt(end, "eE") && afterDigits(digits) > digits)
            end = afterDigits(digits);
        const std::optional<double> value = toNumber(rest.substr(0, end));
        if (!value)
            throw Error(rest.empty() ? "a number is missing at the end"
                                     : "a number is expected at " + inQuotes(rest));
        take(end);
        return *value;
    }
    Vec3 point() { return Vec3{number(), number(), 0}; }
    bool flag() {
        if (!rest.starts_with('0') && !rest.starts_with('1'))
            throw Error("the flag of an arc must be 0 or 1, at " + inQuotes(rest));
        return take(1) == "1";
    }
    std::string_view take(std::size_t count) {
        const std::string_view taken = rest.substr(0, count);
        rest.remove_prefix(taken.size());
        skip();
        return taken;
    }

    std::string_view rest;

private:
    void skip() {
        while (!rest.empty() && (isSpace(rest[0]) || rest[0] == ','))
            rest.remove_prefix(1);
    }
};

/// From its ends to its centre, as in appendix B.2 of SVG 2.
std::vector<Cubic> svgArc(const Vec3& from, const Vec3& to, Vec2 radii, double degrees, bool large,
                          bool positive) {
    if (from == to || radii.x == 0 || radii.y == 0)
        return {straightCubic(from, to)};
    const Vec3 x(std::cos(toRadians(degrees)), std::sin(toRadians(degrees)), 0);
    const Vec3 y(-x.y, x.x, 0);
    // In units of the radii the ellipse is a circle.
    Vec2 half = Vec2(dot(from - to, x), dot(from - to, y)) / (2.0 * radii);
    const double growth = std::max(1.0, length(half));
    radii *= growth;
    half /= growth;
    const double rest = 1 - dot(half, half);
    const double depth = (large == positive ? -1 : 1) * std::sqrt(rest < 1e-14 ? 0 : rest);
    const Vec2 start = half - depth * Vec2(half.y, -half.x) / length(half);
    const double small = 2 * std::atan2(length(half), std::abs(depth));
    if (!std::isfinite(small + start.x + start.y))
        throw Error("the radii of an arc are out of range");
    const Vec3 arm = start.x * radii.x * x + start.y * radii.y * y;
    std::vector<Cubic> cubics = ellipticArc(from - arm, arm, start.x * radii.y * y - start.y * radii.x * x,
                                            (positive ? 1 : -1) * (large ? 2 * pi - small : small));
    cubics.front()[0] = from;
    cubics.back()[3] = to;
    return cubics;
}

SvgMatrix svgFunction(std::string_view name, const std::vector<double>& v) {
    const std::size_t count = v.size();
    if (name == "matrix" && count == 6)
        return {v[0], v[1], 0, v[2], v[3], 0, v[4], v[5], 1};
    if (name == "matrix3d" && count == 16)
        return {v[0], v[1], 0, v[4], v[5], 0, v[12], v[13], 1};
    if ((name == "translate" && (count == 1 || count == 2)) || (name == "translate3d" && count == 3))
        return svgPlacement({v[0], count > 1 ? v[1] : 0});
    if ((name == "translatex" || name == "translatey" || name == "translatez") && count == 1)
        return svgPlacement({name.back() == 'x' ? v[0] : 0, name.back() == 'y' ? v[0] : 0});
    if ((name == "scale" && (count == 1 || count == 2)) || (name == "scale3d" && count == 3))
        return svgPlacement(Vec2(0), {v[0], v[count > 1 ? 1 : 0]});
    if ((name == "scalex" || name == "scaley") && count == 1)
        return svgPlacement(Vec2(0), {name.back() == 'x' ? v[0] : 1, name.back() == 'y' ? v[0] : 1});
    if ((name == "rotate" && (count == 1 || count == 3)) || (name == "rotatez" && count == 1)) {
        const Vec2 about = count == 3 ? Vec2(v[1], v[2]) : Vec2(0);
        const Vec2 way(std::cos(toRadians(v[0])), std::sin(toRadians(v[0])));
        return svgPlacement(about) * SvgMatrix(way.x, way.y, 0, -way.y, way.x, 0, 0, 0, 1) *
               svgPlacement(-about);
    }
    if (((name == "skewx" || name == "skewy") && count == 1) ||
        (name == "skew" && (count == 1 || count == 2))) {
        const Vec2 angles = name == "skewy" ? Vec2(0, v[0]) : Vec2(v[0], count == 2 ? v[1] : 0);
        return {1, std::tan(toRadians(angles.y)), 0, std::tan(toRadians(angles.x)), 1, 0, 0, 0, 1};
    }
    throw Error(fmt::format("{} with {} is no transform", inQuotes(name), counted(count, "number")));
}

/// In px and degrees, whatever units a style sheet gives them in.
std::vector<double> svgArguments(std::string_view name, std::string_view text, Vec2 viewport) {
    std::vector<double> values;
    for (SvgScanner scanner(text); !scanner.rest.empty();) {
        const double value = scanner.number();
        const std::string_view unit =
            scanner.take(scanner.rest.find_first_not_of("abcdefghijklmnopqrstuvwxyz%"));
        const double whole =
            name.starts_with("scale") ? 1 : viewport[name.ends_with('y') || values.size() == 1 ? 1 : 0];
        if (unit == "rad")
            values.push_back(toDegrees(value));
        else if (unit == "deg" || unit == "turn" || unit == "grad")
            values.push_back(value * (unit == "deg" ? 1 : (unit == "turn" ? 360 : 0.9)));
        else
            values.push_back(value * svgLength("1" + std::string(unit), whole));
    }
    return values;
}

} // namespace

SvgMatrix svgPlacement(Vec2 offset, Vec2 scale) {
    return {scale.x, 0, 0, 0, scale.y, 0, offset.x, offset.y, 1};
}

std::vector<double> svgNumbers(std::string_view text) {
    std::vector<double> numbers;
    for (SvgScanner scanner(text); !scanner.rest.empty();) {
        numbers.push_back(scanner.number());
        // A style sheet must name the units that an attribute implies.
        scanner.take(scanner.rest.starts_with("px") ? 2 : (scanner.rest.starts_with("deg") ? 3 : 0));
    }
    return numbers;
}

SvgMatrix svgTransform(std::string_view text) {
    return svgTransform(text, Vec2(0));
}

Vec2 svgOrigin(std::string_view text, Vec2 size) {
    Vec2 origin = size / 2.0;
    std::istringstream words(lowercase(text));
    std::string word;
    for (int axis = 0; axis < 2 && words >> word; ++axis) {
        if (word == "left" || word == "right")
            origin.x = word == "left" ? 0 : size.x;
        else if (word == "top" || word == "bottom")
            origin.y = word == "top" ? 0 : size.y;
        else if (word != "center")
            origin[axis] = svgLength(word, size[axis]);
    }
    return origin;
}

SvgMatrix svgTransform(std::string_view text, Vec2 viewport) {
    SvgMatrix matrix(1);
    const std::string lower = lowercase(text);
    for (SvgScanner scanner(lower); !scanner.rest.empty() && scanner.rest != "none";) {
        const std::size_t close = scanner.rest.find(')');
        const std::size_t open = scanner.rest.find('(');
        if (close == std::string_view::npos || open > close)
            throw Error(inQuotes(scanner.rest) + " is no transform");
        const std::string_view call = scanner.take(close + 1);
        const std::string_view name = trimmed(call.substr(0, open));
        matrix *= svgFunction(name, svgArguments(name, call.substr(open + 1, close - open - 1), viewport));
    }
    return matrix;
}

double svgLength(std::string_view text, double whole) {
    SvgScanner scanner(text);
    if (scanner.rest.empty() || trimmed(text) == "auto")
        return 0;
    const double value = scanner.number();
    const std::string unit = lowercase(trimmed(scanner.rest));
    const std::initializer_list<std::pair<std::string_view, double>> units{
        {"", 1},    {"px", 1},        {"mm", 96 / 25.4}, {"cm", 96 / 2.54}, {"in", 96}, {"pt", 96.0 / 72},
        {"pc", 16}, {"q", 24 / 25.4}, {"em", 16},        {"rem", 16},       {"ex", 8},  {"%", whole / 100}};
    for (const auto& [name, pixels] : units) {
        if (name == unit)
            return value * pixels;
    }
    throw Error(inQuotes(text) + " is not a length");
}

std::vector<Profile> svgPath(std::string_view data) {
    std::vector<Profile> paths;
    readSvgPath(data, paths);
    std::erase_if(paths, [](const Profile& path) { return path.cubics.empty(); });
    return paths;
}

void readSvgPath(std::string_view data, std::vector<Profile>& paths) {
    Vec3 at(0);
    Vec3 start(0);
    Vec3 control(0);
    char command = 0;
    char previous = 0;
    for (SvgScanner scanner(data); !scanner.rest.empty() && scanner.rest != "none";) {
        if (!scanner.atNumber())
            command = scanner.take(1)[0];
        else if (previous == 'm' || previous == 'z')
            command = previous == 'z' ? '0' : (command == 'm' ? 'l' : 'L');
        const char kind = lowercase({&command, 1})[0];
        if (previous == 0 && kind != 'm')
            throw Error("a path must start with M");
        const Vec3 base = kind == command ? at : Vec3(0);
        const auto mirrored = [&](std::string_view after) {
            return after.find(previous) != std::string_view::npos ? 2.0 * at - control : at;
        };
        if (kind == 'm' || previous == 'z')
            paths.emplace_back();
        std::vector<Cubic> cubics;
        if (kind == 'm') {
            at = start = base + scanner.point();
        } else if (kind == 'z') {
            paths.back().closed = true;
            at = start;
        } else if (kind == 'l' || kind == 'h' || kind == 'v') {
            cubics = {straightCubic(at, {kind == 'v' ? at.x : base.x + scanner.number(),
                                         kind == 'h' ? at.y : base.y + scanner.number(), 0})};
        } else if (kind == 'c' || kind == 's') {
            cubics = {Cubic{at, kind == 's' ? mirrored("cs") : base + scanner.point(), base + scanner.point(),
                            base + scanner.point()}};
            control = cubics[0][2];
        } else if (kind == 'q' || kind == 't') {
            control = kind == 't' ? mirrored("qt") : base + scanner.point();
            const Vec3 to = base + scanner.point();
            cubics = {Cubic{at, between(at, control, 2.0 / 3), between(to, control, 2.0 / 3), to}};
        } else if (kind == 'a') {
            const Vec2 radii = glm::abs(Vec2(scanner.point()));
            const double degrees = scanner.number();
            const std::array flags{scanner.flag(), scanner.flag()};
            cubics = svgArc(at, base + scanner.point(), radii, degrees, flags[0], flags[1]);
        } else {
            throw Error(command == '0' ? "a command is missing after z"
                                       : inQuotes({&command, 1}) + " is no command of a path");
        }
        at = cubics.empty() ? at : cubics.back()[3];
        paths.back().cubics.insert(paths.back().cubics.end(), cubics.begin(), cubics.end());
        previous = kind;
    }
}

} // namespace loftsman
