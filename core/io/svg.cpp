#include "core/io/svg.hpp"

#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/build/shapes.hpp"
#include "core/io/svg_syntax.hpp"
#include "core/io/xml.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

using SvgStyle = std::map<std::string, std::string, std::less<>>;

std::vector<std::string_view> splitAtEach(std::string_view text, std::string_view marks) {
    std::vector<std::string_view> parts;
    for (std::size_t at = 0; at <= text.size();) {
        const std::size_t end = std::min(text.find_first_of(marks, at), text.size());
        parts.push_back(trimmed(text.substr(at, end - at)));
        at = end + 1;
    }
    return parts;
}

bool isAmong(std::string_view word, std::initializer_list<std::string_view> words) {
    return std::find(words.begin(), words.end(), word) != words.end();
}

/// Of style sheets, the rules whose selector is a name, a class or an id.
class StyleSheet {
public:
    void add(std::string text) {
        for (std::size_t at = 0; (at = text.find("/*", at)) != std::string::npos;)
            text.erase(at, std::min(text.find("*/", at), text.size()) + 2 - at);
        for (const std::string_view rule : splitAtEach(text, "}")) {
            const std::vector<std::string_view> halves = splitAtEach(rule, "{");
            for (const std::string_view selector : splitAtEach(halves.size() == 2 ? halves[0] : "", ",")) {
                if (!selector.empty())
                    declare(halves[1], rules_[std::string(selector)]);
            }
        }
    }

    /// What the element itself says, without what it inherits.
    [[nodiscard]] SvgStyle of(const XmlElement& element) const {
        SvgStyle style;
        for (const char* property : properties) {
            if (!element[property].empty())
                style[property] = trimmed(element[property]);
        }
        std::vector<std::string> selectors{"*", element.name};
        for (const std::string_view name : splitAtEach(element["class"], " \t\n"))
            selectors.insert(selectors.end(),
                             {"." + std::string(name), element.name + "." + std::string(name)});
        selectors.push_back("#" + std::string(element["id"]));
        for (const std::string& selector : selectors) {
            const auto rule = rules_.find(selector);
            for (const auto& [property, value] : rule == rules_.end() ? SvgStyle() : rule->second)
                style[property] = value;
        }
        declare(element["style"], style);
        std::erase_if(style, [](const auto& entry) { return entry.second == "inherit"; });
        return style;
    }

private:
    static constexpr std::array properties{
        "fill",      "stroke",           "fill-rule", "fill-opacity", "visibility",   "display",   "opacity",
        "transform", "transform-origin", "clip-path", "mask",         "marker-start", "marker-end"};

    static void declare(std::string_view declarations, SvgStyle& style) {
        for (const std::string_view declaration : splitAtEach(declarations, ";")) {
            const std::vector<std::string_view> words = splitAtEach(declaration, ":!");
            if (words.size() > 1 &&
                std::find(properties.begin(), properties.end(), words[0]) != properties.end())
                style[std::string(words[0])] = words[1];
        }
    }

    std::map<std::string, SvgStyle> rules_;
};

class SvgReader {
public:
    SvgReader(const XmlElement& root, std::vector<Warning>& warnings, Stage stage) : stage_(stage) {
        if (root.name != "svg")
            throw ParseError(root.line, "this XML file is not SVG: it starts with " + inQuotes(root.name));
        index(root);
        visit(root, {svgPlacement(Vec2(0), Vec2(25.4, -25.4) / 96.0), {}, Vec2(0)});
        for (const auto& [what, where] : passedOver_)
            warnings.push_back(
                {where.first, where.second == 1 ? what : fmt::format("{} ({} times)", what, where.second)});
    }

    std::vector<SvgShape> shapes;

private:
    struct Context {
        SvgMatrix matrix;
        SvgStyle style;
        Vec2 viewport;
    };

    void index(const XmlElement& element) {
        ++total_;
        if (!element["id"].empty())
            byId_.emplace(element["id"], &element);
        if (element.name == "style")
            sheet_.add(element.text);
        for (const XmlElement& child : element.children)
            index(child);
    }

    void passOver(const XmlElement& element, const std::string& what) {
        ++passedOver_.try_emplace(what, element.line, 0).first->second.second;
    }

    static Vec2 pairOf(const XmlElement& element, const char* x, const char* y, Vec2 whole) {
        return {svgLength(element[x], whole.x), svgLength(element[y], whole.y)};
    }

    /// Fits the view box into the size that the element, or its use, gives.
    void enterViewport(const XmlElement& element, Context& context, const XmlElement* use) const {
        const bool root = path_.size() == 1;
        const std::vector<double> box = svgNumbers(element["viewBox"]);
        if (!box.empty() && (box.size() != 4 || !(box[2] > 0 && box[3] > 0)))
            throw Error("a viewBox is four numbers, and the last two are above 0");
        const Vec2 inner = box.empty() ? Vec2(0) : Vec2(box[2], box[3]);
        Vec2 size = pairOf(element, "width", "height", context.viewport);
        const Vec2 given = use != nullptr ? pairOf(*use, "width", "height", context.viewport) : Vec2(0);
        for (int axis = 0; axis < 2; ++axis)
            size[axis] =
                given[axis] > 0 ? given[axis] : (size[axis] > 0 ? size[axis] : context.viewport[axis]);
        for (int axis = 0; axis < 2 && !box.empty(); ++axis) {
            if (size[axis] == 0)
                size[axis] = inner[axis] * (size[1 - axis] > 0 ? size[1 - axis] / inner[1 - axis] : 1);
        }
        // The lower left corner of the page is the origin.
        context.matrix *= svgPlacement(root ? Vec2(0, -size.y) : pairOf(element, "x", "y", context.viewport));
        context.viewport = box.empty() ? size : inner;
        if (box.empty())
            return;
        const std::string_view fit = element["preserveAspectRatio"];
        const auto says = [&](std::string_view word) { return fit.find(word) != std::string_view::npos; };
        Vec2 scale = size / inner;
        if (!says("none"))
            scale = Vec2(says("slice") ? std::max(scale.x, scale.y) : std::min(scale.x, scale.y));
        const Vec2 align(says("xMin") ? 0 : (says("xMax") ? 1 : 0.5),
                         says("YMin") ? 0 : (says("YMax") ? 1 : 0.5));
        context.matrix *= svgPlacement(align * (size - scale * inner) - scale * Vec2(box[0], box[1]), scale);
    }

    static std::vector<Profile> pathsOf(const XmlElement& element, Vec2 viewport) {
        const std::string& name = element.name;
        if (name == "path")
            return svgPath(element["d"]);
        if (name == "line")
            return {Profile::polyline({Vec3(pairOf(element, "x1", "y1", viewport), 0),
                                       Vec3(pairOf(element, "x2", "y2", viewport), 0)})};
        if (name == "polyline" || name == "polygon")
            return trimmed(element["points"]).empty()
                       ? std::vector<Profile>()
                       : svgPath(fmt::format("M{}{}", element["points"], name == "polygon" ? "z" : ""));
        Vec2 radii = name == "circle" ? Vec2(svgLength(element["r"], length(viewport) / std::sqrt(2.0)))
                                      : pairOf(element, "rx", "ry", viewport);
        if (name != "circle")
            radii = {element["rx"].empty() ? radii.y : radii.x, element["ry"].empty() ? radii.x : radii.y};
        const Vec2 size = name == "rect" ? pairOf(element, "width", "height", viewport) : 2.0 * radii;
        if (std::min({size.x, size.y, radii.x, radii.y}) < 0)
            throw Error(fmt::format("the size of a {} cannot be negative", name));
        if (size.x == 0 || size.y == 0)
            return {};
        const Vec2 centre = name == "rect" ? pairOf(element, "x", "y", viewport) + size / 2.0
                                           : pairOf(element, "cx", "cy", viewport);
        return {rectangle({Vec3(centre, 0)}, size, glm::min(radii, size / 2.0))};
    }

    void addShape(const XmlElement& element, const Context& context) {
        const auto valueOf = [&](const char* property, const char* usual) {
            const auto found = context.style.find(property);
            return found == context.style.end() ? usual : lowercase(found->second);
        };
        if (valueOf("visibility", "visible") != "visible")
            return;
        std::string fill = valueOf("fill", "black");
        std::erase(fill, ' ');
        SvgShape shape{std::string(element["id"].empty() ? element.name : element["id"]),
                       element.line,
                       pathsOf(element, context.viewport),
                       element.name != "line" && !isAmong(fill, {"none", "transparent"}) &&
                           toNumber(valueOf("fill-opacity", "1")) != 0.0,
                       !isAmong(valueOf("stroke", "none"), {"none", "transparent"}),
                       isAmong(fill, {"white", "#fff", "#ffffff", "rgb(255,255,255)", "rgb(100%,100%,100%)"}),
                       valueOf("fill-rule", "nonzero") == "evenodd"};
        for (Profile& path : shape.paths) {
            segments_ += path.cubics.size();
            if (segments_ > limits::svgSegments)
                throw Error(fmt::format("the drawing has more than {} segments", limits::svgSegments));
            path = path.mapped([&](const Vec3& point) {
                const Vec3 placed(Vec2(context.matrix * Vec3(point.x, point.y, 1)), 0);
                requireUsable(placed);
                return placed;
            });
        }
        shapes.push_back(std::move(shape));
    }

    void follow(const XmlElement& use, Context& context) {
        const std::string_view link = trimmed(use["href"]);
        const auto target = link.starts_with('#') ? byId_.find(link.substr(1)) : byId_.end();
        if (target == byId_.end()) {
            passOver(use, fmt::format("a use of {}, which is not in this file, is left out", inQuotes(link)));
            return;
        }
        if (std::find(path_.begin(), path_.end(), target->second) != path_.end())
            throw Error(fmt::format("{} is a use of itself", inQuotes(link)));
        context.matrix *= svgPlacement(pairOf(use, "x", "y", context.viewport));
        visit(*target->second, context, &use);
    }

    void draw(const XmlElement& element, Context& context, const XmlElement* use) {
        const std::string& name = element.name;
        SvgStyle own = sheet_.of(element);
        const auto take = [&](const char* property) {
            const auto node = own.extract(property);
            return node && node.mapped() != "none" ? node.mapped() : std::string();
        };
        if ((own.contains("display") && own["display"] == "none") || toNumber(take("opacity")) == 0.0)
            return;
        const std::string transform = take("transform");
        context.matrix *= svgTransform(transform);
        if (!take("transform-origin").empty() && !transform.empty())
            passOver(element, "a transform-origin is ignored, so its shape may be out of place");
        for (const char* effect : {"clip-path", "mask", "marker-start", "marker-end"}) {
            if (!take(effect).empty())
                passOver(element, fmt::format("a {} is not an outline, and is ignored", effect));
        }
        own.merge(context.style);
        context.style = std::move(own);
        if (isAmong(name, {"path", "line", "polyline", "polygon", "rect", "circle", "ellipse"})) {
            addShape(element, context);
        } else if (name == "use") {
            follow(element, context);
        } else if (isAmong(name, {"text", "flowRoot", "image", "foreignObject"})) {
            passOver(element,
                     fmt::format("{} is not an outline, and is left out",
                                 name == "image" ? "an image"
                                                 : (name == "foreignObject" ? "a foreignObject" : "text")));
        } else if (isAmong(name, {"svg", "g", "a", "switch"}) || (name == "symbol" && use != nullptr)) {
            if (name == "svg" || name == "symbol")
                enterViewport(element, context, use);
            for (const XmlElement& child : element.children) {
                if (name == "switch" &&
                    (!child["requiredExtensions"].empty() || isAmong(child.name, {"title", "desc"})))
                    continue;
                visit(child, context);
                if (name == "switch")
                    break;
            }
        }
    }

    void visit(const XmlElement& element, Context context, const XmlElement* use = nullptr) {
        if (!element.space.empty() && element.space != "svg" &&
            element.space.find("/svg") == std::string::npos)
            return;
        path_.push_back(&element);
        stage_.report(static_cast<double>(std::min(++visits_, total_)), static_cast<double>(total_));
        if (path_.size() > limits::xmlNesting)
            throw ParseError(element.line, fmt::format("elements and their uses are nested more than {} deep",
                                                       limits::xmlNesting));
        if (visits_ > limits::svgElements)
            throw ParseError(
                element.line,
                fmt::format("with every use, the drawing has more than {} elements", limits::svgElements));
        atLine([&] { return element.line; }, [&] { draw(element, context, use); });
        path_.pop_back();
    }

    Stage stage_;
    StyleSheet sheet_;
    std::map<std::string_view, const XmlElement*> byId_;
    std::vector<const XmlElement*> path_;
    std::map<std::string, std::pair<std::size_t, std::size_t>> passedOver_; ///< the first line, and how often
    std::size_t total_ = 0;
    std::size_t visits_ = 0;
    std::size_t segments_ = 0;
};

} // namespace

bool looksLikeSvg(std::string_view text) {
    const std::string_view start = trimmed(text.substr(0, 4096));
    return start.starts_with('<') || start.find("<svg ") != std::string_view::npos ||
           start.find("<?xml") != std::string_view::npos;
}

std::vector<SvgShape> readSvgShapes(std::string_view text, std::vector<Warning>& warnings, Stage stage) {
    return SvgReader(readXml(text), warnings, stage).shapes;
}

} // namespace loftsman
