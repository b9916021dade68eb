#include "core/svg/svg.hpp"

#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/build/shapes.hpp"
#include "core/file/xml.hpp"
#include "core/svg/svg_clip.hpp"
#include "core/svg/svg_style.hpp"
#include "core/svg/svg_syntax.hpp"

#include <fmt/core.h>
#include <memory>
#include <utility>

namespace loftsman {
namespace {

bool isAmong(std::string_view word, std::initializer_list<std::string_view> words) {
    return std::find(words.begin(), words.end(), word) != words.end();
}

class SvgReader {
public:
    SvgReader(const XmlElement& root, std::vector<Warning>& warnings, Stage stage)
        : stage_(stage), sheet_(root) {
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
        std::vector<std::shared_ptr<const std::vector<FilledRegion>>> clips;
        bool clipping = false; ///< the shapes make a clip-path, and are not drawn
    };

    void index(const XmlElement& element) {
        ++total_;
        if (!element["id"].empty())
            byId_.emplace(element["id"], &element);
        for (const XmlElement& child : element.children)
            index(child);
    }

    void passOver(const XmlElement& element, const std::string& what) {
        ++passedOver_.try_emplace(what, element.line, 0).first->second.second;
    }

    /// As in a browser, what cannot be read is passed over, and the rest is drawn.
    template <class Work>
    void leniently(const XmlElement& element, std::string_view outcome, const Work& work) {
        try {
            work();
        } catch (const Error& error) {
            passOver(element, fmt::format("{}, so {}", error.what(), outcome));
        }
    }

    double lengthOf(const XmlElement& element, const char* name, double whole) {
        double value = 0;
        leniently(element, "it is ignored", [&] { value = svgLength(element[name], whole); });
        return value;
    }

    Vec2 pairOf(const XmlElement& element, const char* x, const char* y, Vec2 whole) {
        return {lengthOf(element, x, whole.x), lengthOf(element, y, whole.y)};
    }

    static Profile placed(const Profile& path, const SvgMatrix& matrix) {
        return path.mapped([&](const Vec3& point) {
            const Vec3 moved(Vec2(matrix * Vec3(point.x, point.y, 1)), 0);
            requireUsable(moved);
            return moved;
        });
    }

    /// Fits the view box into the size that the element, or its use, gives.
    void enterViewport(const XmlElement& element, Context& context, const XmlElement* use, bool clipped) {
        const bool root = path_.size() == 1;
        std::vector<double> box;
        leniently(element, "it is ignored", [&] {
            const std::vector<double> given = svgNumbers(element["viewBox"]);
            if (!given.empty() && (given.size() != 4 || !(given[2] > 0 && given[3] > 0)))
                throw Error("a viewBox is four numbers, and the last two are above 0");
            box = given;
        });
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
        // The page itself does not clip, since drawings for machines often run over it.
        if (clipped && !root && size.x > 0 && size.y > 0) {
            const Profile window =
                Profile::polyline({Vec3(0), {size.x, 0, 0}, Vec3(size, 0), {0, size.y, 0}}, true);
            context.clips.push_back(std::make_shared<std::vector<FilledRegion>>(
                1, FilledRegion(std::array{placed(window, context.matrix)}, false)));
        }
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

    std::vector<Profile> pathsOfData(const XmlElement& element, std::string_view data) {
        std::vector<Profile> paths;
        leniently(element, "the path ends there", [&] { readSvgPath(data, paths); });
        std::erase_if(paths, [](const Profile& path) { return path.cubics.empty(); });
        if (element.name == "polygon" && !paths.empty())
            paths.back().closed = true;
        return paths;
    }

    std::vector<Profile> pathsOf(const XmlElement& element, Vec2 viewport) {
        const std::string& name = element.name;
        if (name == "path")
            return pathsOfData(element, element["d"]);
        if (name == "line")
            return {Profile::polyline({Vec3(pairOf(element, "x1", "y1", viewport), 0),
                                       Vec3(pairOf(element, "x2", "y2", viewport), 0)})};
        if (name == "polyline" || name == "polygon")
            return trimmed(element["points"]).empty()
                       ? std::vector<Profile>()
                       : pathsOfData(element, fmt::format("M{}", element["points"]));
        Vec2 radii = name == "circle" ? Vec2(lengthOf(element, "r", length(viewport) / std::sqrt(2.0)))
                                      : pairOf(element, "rx", "ry", viewport);
        const auto isAuto = [&](const char* radius, double value) {
            return isAmong(trimmed(element[radius]), {"", "auto"}) || value < 0;
        };
        if (name != "circle")
            radii = glm::max(
                Vec2(isAuto("rx", radii.x) ? radii.y : radii.x, isAuto("ry", radii.y) ? radii.x : radii.y),
                0.0);
        const Vec2 size = name == "rect" ? pairOf(element, "width", "height", viewport) : 2.0 * radii;
        if (size.x < 0 || size.y < 0)
            passOver(element, fmt::format("a {} of negative size is left out", name));
        if (size.x <= 0 || size.y <= 0)
            return {};
        const Vec2 centre = name == "rect" ? pairOf(element, "x", "y", viewport) + size / 2.0
                                           : pairOf(element, "cx", "cy", viewport);
        return {rectangle({Vec3(centre, 0)}, size, glm::min(radii, size / 2.0))};
    }

    void addShape(const XmlElement& element, const Context& context) {
        if (isAmong(styleValue(context.style, "visibility", "visible"), {"hidden", "collapse"}))
            return;
        const SvgPaint fill = context.clipping ? SvgPaint::Ink : paintOf(context.style, "fill");
        const SvgPaint stroke = paintOf(context.style, "stroke");
        SvgShape shape{std::string(element["id"].empty() ? element.name : element["id"]),
                       element.line,
                       pathsOf(element, context.viewport),
                       element.name != "line" && fill != SvgPaint::None,
                       stroke != SvgPaint::None,
                       fill == SvgPaint::White,
                       styleValue(context.style, context.clipping ? "clip-rule" : "fill-rule", "nonzero") ==
                           "evenodd",
                       stroke == SvgPaint::White};
        for (Profile& path : shape.paths) {
            countSegments(path.cubics.size());
            path = placed(path, context.matrix);
        }
        for (const auto& clip : context.clips) {
            // Each clipped shape costs as much as if it held the clip's segments too.
            for (const FilledRegion& region : *clip) {
                for (const Profile& loop : region.loops())
                    countSegments(loop.cubics.size() > rectangleSides ? loop.cubics.size() : 0);
            }
            leniently(element, "the shape is not clipped", [&] { clipShape(shape, *clip); });
        }
        shapes.push_back(std::move(shape));
    }

    void countSegments(std::size_t more) {
        segments_ += more;
        if (segments_ > limits::svgSegments)
            throw Error(fmt::format("the drawing has more than {} segments", limits::svgSegments));
    }

    /// Null if there is none of that id, or it would be part of itself.
    const XmlElement* targetOf(const XmlElement& element, std::string_view link) {
        const auto target = link.starts_with('#') ? byId_.find(link.substr(1)) : byId_.end();
        const bool looped = target != byId_.end() && std::ranges::count(path_, target->second) > 0;
        if (target != byId_.end() && !looped)
            return target->second;
        passOver(element, fmt::format("a use of {}, which is {}, is left out", inQuotes(link),
                                      looped ? "a use of itself" : "not in this file"));
        return nullptr;
    }

    void addClip(const XmlElement& element, std::string link, Context& context) {
        std::erase_if(link, [](char c) { return isSpace(c) || c == '"' || c == '\'' || c == ')'; });
        const XmlElement* clip = link.starts_with("url(") ? targetOf(element, link.substr(4)) : nullptr;
        if (clip == nullptr || clip->name != "clipPath" || (*clip)["clipPathUnits"] == "objectBoundingBox") {
            passOver(element, "this kind of clip-path is ignored");
            return;
        }
        std::vector<SvgShape> drawn = std::exchange(shapes, {});
        visit(*clip, {context.matrix, {}, context.viewport, {}, true});
        const auto regions = std::make_shared<std::vector<FilledRegion>>();
        for (SvgShape& shape : std::exchange(shapes, std::move(drawn))) {
            std::ranges::transform(shape.paths, shape.paths.begin(), closedByChord);
            regions->emplace_back(shape.paths, shape.evenOdd);
        }
        context.clips.push_back(regions);
    }

    void follow(const XmlElement& use, Context& context) {
        const XmlElement* target = targetOf(use, trimmed(use["href"]));
        if (target == nullptr)
            return;
        context.matrix *= svgPlacement(pairOf(use, "x", "y", context.viewport));
        visit(*target, context, &use);
    }

    void draw(const XmlElement& element, Context& context, const XmlElement* use) {
        const std::string& name = element.name;
        SvgStyle own = sheet_.of(element);
        const auto take = [&](const char* property) {
            const auto node = own.extract(property);
            return node && node.mapped() != "none" ? node.mapped() : std::string();
        };
        if (styleValue(own, "display", "") == "none" || isZeroAmount(take("opacity")))
            return;
        own.erase("display");
        const std::string transform = take("transform");
        const std::string origin = take("transform-origin");
        if (!isAmong(take("transform-box"), {"", "view-box"}) && !transform.empty())
            passOver(element, "a transform-box is ignored, so its shape may be out of place");
        leniently(element, "the transform is ignored", [&] {
            const Vec2 about = origin.empty() ? Vec2(0) : svgOrigin(origin, context.viewport);
            context.matrix *=
                svgPlacement(about) * svgTransform(transform, context.viewport) * svgPlacement(-about);
        });
        if (const std::string clip = take("clip-path"); !clip.empty())
            addClip(element, clip, context);
        const bool clipped = !isAmong(take("overflow"), {"visible", "auto"});
        for (const char* effect : {"mask", "marker", "marker-start", "marker-mid", "marker-end"}) {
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
        } else if (isAmong(name, {"svg", "g", "a", "switch"}) || (name == "symbol" && use != nullptr) ||
                   (name == "clipPath" && context.clipping)) {
            if (name == "svg" || name == "symbol")
                enterViewport(element, context, use, clipped);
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

    static constexpr std::size_t rectangleSides = 4;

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
