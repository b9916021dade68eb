#include "app/cli/compare_page.hpp"

#include "core/base/text.hpp"
#include "core/file/bytes.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

constexpr const char* pageStyle = R"(
body { font: 15px/1.5 Inter, system-ui, sans-serif; color: #1d2330; background: #fff; max-width: 1040px; margin: 2em auto; padding: 0 1em }
h1, td { overflow-wrap: anywhere }
h2 { margin-top: 1.8em }
table { border-collapse: collapse }
th, td { padding: .25em 1.4em .25em 0; text-align: left; border-bottom: 1px solid #dde1e8; vertical-align: top }
.figures td + td, .figures th + th { text-align: right; font-variant-numeric: tabular-nums }
.grid { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(420px, 100%), 1fr)); gap: 1.2em }
figure { margin: 0 } img, svg { width: 100% } figcaption { font-weight: 600 }
svg text { font-size: 12px; fill: #555e70 }
.key span { margin-right: 1.2em; white-space: nowrap } .key i { display: inline-block; width: 1.2em; height: .35em; margin: 0 .4em .2em 0 }
.notice { background: #fff4d6; padding: .6em 1em; border-radius: 6px }
)";

/// Told apart with any colour vision (Okabe and Ito).
constexpr std::array wayColours{"#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#000000"};

const char* colourOfWay(std::size_t way) {
    return wayColours[way % wayColours.size()];
}

std::string asHtml(std::string_view text) {
    std::string html;
    for (const char c : asUtf8(text)) {
        if (std::string_view("<>&\"'").find(c) != std::string_view::npos)
            html += fmt::format("&#{};", static_cast<int>(c));
        else
            html += static_cast<unsigned char>(c) < ' ' ? ' ' : c;
    }
    return html;
}

struct Quantity {
    const char* name;
    double base; ///< of the ticks
    double (*of)(const Comparison::Run&);
};

/// With logarithmic axes, on which a value of 0 has no place.
std::string plotOf(const std::vector<Comparison::Way>& ways, const Quantity& y, const Quantity& x) {
    const Vec2 bases(x.base, y.base);
    std::vector<std::vector<Vec2>> lines;
    Vec2 low(infinity);
    Vec2 high(-infinity);
    for (const Comparison::Way& way : ways) {
        lines.emplace_back();
        for (const Comparison::Run& run : way.runs) {
            if (!(x.of(run) > 0 && y.of(run) > 0))
                continue;
            const Vec2 power =
                lines.back().emplace_back(glm::log(Vec2(x.of(run), y.of(run))) / glm::log(bases));
            low = glm::min(low, glm::floor(power + 1e-9));
            high = glm::max(high, glm::ceil(power - 1e-9));
        }
    }
    high = glm::max(high, low + 1.0);
    const auto pixelOf = [&](Vec2 power) {
        return Vec2(70, 270) + Vec2(410, -258) * (power - low) / (high - low);
    };
    std::string svg;
    for (int axis = 0; axis < 2 && low.x < infinity; ++axis) {
        for (int k = 0; k <= high[axis] - low[axis]; ++k) {
            Vec2 from = low;
            Vec2 to = high;
            from[axis] = to[axis] = low[axis] + k;
            const Vec2 label = pixelOf(from) + (axis == 0 ? Vec2(0, 17) : Vec2(-7, 4));
            svg += fmt::format(
                R"(<path d="M{:.1f} {:.1f}L{:.1f} {:.1f}" stroke="#dde1e8"/><text x="{:.1f}" y="{:.1f}" text-anchor="{}">{:.8g}</text>)",
                pixelOf(from).x, pixelOf(from).y, pixelOf(to).x, pixelOf(to).y, label.x, label.y,
                axis == 0 ? "middle" : "end", std::pow(bases[axis], from[axis]));
        }
    }
    for (std::size_t way = 0; way < lines.size(); ++way) {
        std::string points;
        for (const Vec2& power : lines[way]) {
            points += fmt::format("{:.1f},{:.1f} ", pixelOf(power).x, pixelOf(power).y);
            svg += fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="3" fill="{}"/>)", pixelOf(power).x,
                               pixelOf(power).y, colourOfWay(way));
        }
        svg += fmt::format(R"(<polyline points="{}" fill="none" stroke="{}" stroke-width="2"/>)", points,
                           colourOfWay(way));
    }
    return fmt::format(
        R"(<figure><figcaption>{0} against {1}</figcaption><svg viewBox="0 0 500 312" role="img" aria-label="{0} against {1}">{2})"
        R"(<text x="275" y="307" text-anchor="middle">{1}</text></svg></figure>)",
        y.name, x.name, svg);
}

std::string keyOf(const std::vector<Comparison::Way>& ways) {
    std::string html = "<p class=key>";
    for (std::size_t way = 0; way < ways.size(); ++way)
        html += fmt::format(R"(<span><i style="background:{}"></i>{}</span> )", colourOfWay(way),
                            asHtml(ways[way].name));
    return html + "</p>";
}

std::string plotsOf(const Comparison& comparison) {
    using Run = Comparison::Run;
    const Quantity time{"Milliseconds", 10, [](const Run& run) { return run.milliseconds; }};
    const Quantity triangles{"Triangles", 10,
                             [](const Run& run) { return static_cast<double>(run.triangles); }};
    std::string html = "<h2>Time and triangles</h2><p>The time is for all positions and normals, without "
                       "drawing. The error is a proved bound on the distance from the surface, in the "
                       "model's units. At one level all ways "
                       "make the same number of triangles, so those lines coincide.</p>" +
                       keyOf(comparison.ways) + "<div class=grid>";
    for (const Quantity& x : {Quantity{"level", 2, [](const Run& run) { return run.level; }},
                              Quantity{"error", 10, [](const Run& run) { return run.errorBound; }}}) {
        html += plotOf(comparison.ways, time, x);
        html += plotOf(comparison.ways, triangles, x);
    }
    if (comparison.againstExact.empty())
        return html + "</div>";
    const Quantity pixels{"Largest error in pixels", 10, [](const Run& run) { return run.pixelError; }};
    return html +
           "</div><h2>Against the exact picture</h2><p>A ray is cast at the patches themselves for each "
           "pixel. The error is the "
           "farthest that what is seen of the surface is from the triangles, or what is seen of them from "
           "the surface.</p>" +
           keyOf(comparison.againstExact) + "<div class=grid>" +
           plotOf(comparison.againstExact, pixels, {"triangles", 10, triangles.of}) +
           plotOf(comparison.againstExact, pixels, {"milliseconds", 10, time.of}) + "</div>";
}

std::string tablesOf(const Comparison& comparison) {
    std::string worst = "<h2>Largest differences, and seams</h2><p>Each vertex, at every level, against the "
                        "plain formula in double "
                        "precision. Seams are closed if their patches share every vertex, bit for "
                        "bit.</p><table class=figures>"
                        "<tr><th>Way<th>Position<th>Normal, degrees<th>Seams";
    std::string all =
        "<h2>All runs</h2><table class=figures><tr><th>Way<th>Level<th>Error<th>Triangles<th>Milliseconds";
    for (const Comparison::Way& way : comparison.ways) {
        Discrepancy most;
        std::size_t cracks = 0;
        for (const Comparison::Run& run : way.runs) {
            most.add(run.discrepancy);
            cracks += run.cracks;
            all += fmt::format("<tr><td>{}<td>{}<td>{:.3g}<td>{}<td>{:.4g}\n", asHtml(way.name),
                               run.level > 0 ? fmt::format("{}", run.level) : "", run.errorBound,
                               run.triangles, run.milliseconds);
        }
        if (!way.runs.empty() && way.runs.front().level > 0)
            worst += fmt::format(
                "<tr><td>{}<td>{:.2g}<td>{:.2g}<td>{}\n", asHtml(way.name), most.position, most.normalDegrees,
                cracks == 0 ? "closed" : "<b>open at " + counted(cracks, "vertex", "vertices") + "</b>");
    }
    return worst + "</table><h2>Pictures</h2><div class=grid>" +
           [&] {
               std::string html;
               for (const auto& [caption, image] : comparison.pictures)
                   html += fmt::format(
                       R"(<figure><figcaption>{0}</figcaption><img alt="{0}" src="data:image/png;base64,{1}"></figure>)",
                       asHtml(caption), toBase64(encodePng(image)));
               return html;
           }() +
           "</div>" + all + "</table>";
}

} // namespace

std::string pageOf(const Comparison& comparison) {
    std::string html = fmt::format(
        R"(<!DOCTYPE html><html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">)"
        R"(<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">)"
        "<title>{0}: CPU and GPU tessellation</title><style>{1}</style></head><body><h1>{0}: CPU and GPU "
        "tessellation</h1><table>",
        asHtml(comparison.title), pageStyle);
    for (const auto& [what, value] : comparison.facts)
        html += fmt::format("<tr><th>{}<td>{}\n", asHtml(what), asHtml(value));
    html += "</table>";
    if (comparison.software)
        html += "<p class=notice>This renderer is software. It runs the real shaders, but its times are not "
                "a GPU's.</p>";
    return html + plotsOf(comparison) + tablesOf(comparison) + "</body></html>\n";
}

} // namespace loftsman
