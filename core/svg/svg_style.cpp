#include "core/svg/svg_style.hpp"

#include "core/base/text.hpp"

#include <algorithm>
#include <array>

namespace loftsman {
namespace {

constexpr std::array<std::string_view, 21> svgProperties{
    "fill",         "stroke",    "fill-rule",        "fill-opacity",  "stroke-opacity",
    "stroke-width", "color",     "visibility",       "display",       "opacity",
    "overflow",     "transform", "transform-origin", "transform-box", "clip-path",
    "clip-rule",    "mask",      "marker-start",     "marker-mid",    "marker-end",
    "marker"};
/// Blocks in blocks, and variables that name variables, are followed this far.
constexpr int mostStyleDepth = 16;
/// The elements that one rule may look at for one element. Real selectors need a few dozen.
constexpr int mostSelectorSteps = 4096;
/// A channel that is at least this share of its range counts as white, since exporters round.
constexpr double whiteShare = 0.98;

/// The first of the marks that is in no brackets or quotes, or the size.
std::size_t findOutside(std::string_view text, std::string_view marks, std::size_t from = 0) {
    int depth = 0;
    for (std::size_t at = from; at < text.size(); ++at) {
        const char c = text[at];
        if (depth == 0 && marks.find(c) != std::string_view::npos)
            return at;
        if (c == '"' || c == '\'')
            at = std::min(text.find(c, at + 1), text.size());
        depth +=
            c == '(' || c == '[' || c == '{' ? 1 : (depth > 0 && (c == ')' || c == ']' || c == '}') ? -1 : 0);
    }
    return text.size();
}

/// Without the parts that are empty.
std::vector<std::string_view> splitOutside(std::string_view text, std::string_view marks) {
    std::vector<std::string_view> parts;
    for (std::size_t at = 0; at < text.size();) {
        const std::size_t end = findOutside(text, marks, at);
        if (const std::string_view part = trimmed(text.substr(at, end - at)); !part.empty())
            parts.push_back(part);
        at = end + 1;
    }
    return parts;
}

std::string withoutComments(std::string_view text) {
    std::string kept;
    for (std::size_t at = 0; at < text.size();) {
        const std::size_t start = std::min(text.find("/*", at), text.size());
        kept += text.substr(at, start - at);
        at = std::min(text.find("*/", start + 2), text.size()) + 2;
    }
    return kept;
}

/// The drawing is taken as a large, light screen shows it.
bool isForUs(std::string_view media) {
    const std::vector<std::string_view> queries = splitOutside(media, ",");
    return queries.empty() || std::ranges::any_of(queries, [](std::string_view query) {
               bool holds = true;
               bool negated = false;
               for (const std::string_view part : splitOutside(query, " \t\n")) {
                   std::string word = lowercase(part);
                   std::erase_if(word, isSpace);
                   negated = negated || word == "not";
                   holds = holds && (word == "not" || word == "only" || word == "and" || word == "all" ||
                                     word == "screen" || word == "(prefers-color-scheme:light)" ||
                                     word.starts_with("(min-width:"));
               }
               return holds != negated;
           });
}

/// What is between a function's brackets.
std::string_view insideOf(std::string_view call) {
    const std::size_t open = call.find('(') + 1;
    return call.substr(open, findOutside(call, ")", open) - open);
}

/// From 0 to 1; `whole` is what a plain number is a share of.
double channelOf(std::string_view word, double whole) {
    const bool percent = word.ends_with('%');
    return toNumber(word.substr(0, word.size() - (percent ? 1 : 0))).value_or(0) / (percent ? 100 : whole);
}

SvgPaint paintOfColour(std::string_view colour) {
    if (colour == "none" || colour == "transparent")
        return SvgPaint::None;
    std::vector<double> channels;
    if (colour.starts_with('#') &&
        colour.find_first_not_of("0123456789abcdef", 1) == std::string_view::npos) {
        const std::size_t digits = colour.size() > 5 ? 2 : 1;
        for (std::size_t at = 1; at + digits <= colour.size(); at += digits)
            channels.push_back(std::stoi(std::string(colour.substr(at, digits)), nullptr, 16) /
                               (digits == 2 ? 255.0 : 15.0));
    } else if (colour.starts_with("rgb") || colour.starts_with("hsl")) {
        for (const std::string_view word : splitOutside(insideOf(colour), " ,/"))
            channels.push_back(channelOf(word, channels.size() == 3 ? 1 : (colour[0] == 'r' ? 255 : 100)));
        if (colour[0] == 'h' && channels.size() > 2)
            channels[0] = channels[1] = channels[2];
    }
    if (channels.size() == 4 && channels[3] <= 0)
        return SvgPaint::None;
    return colour == "white" ||
                   (channels.size() > 2 && std::min({channels[0], channels[1], channels[2]}) >= whiteShare)
               ? SvgPaint::White
               : SvgPaint::Ink;
}

} // namespace

StyleSheet::StyleSheet(const XmlElement& root) {
    gather(root);
}

void StyleSheet::gather(const XmlElement& element) {
    if (element.name == "style" && isForUs(element["media"]))
        addRules(withoutComments(element.text), 0);
    for (const XmlElement& child : element.children) {
        parents_.emplace(&child, &element);
        gather(child);
    }
}

void StyleSheet::addRules(std::string_view text, int depth) {
    for (std::size_t at = 0; at < text.size() && depth < mostStyleDepth;) {
        const std::size_t open = findOutside(text, "{;", at);
        const std::string_view head = trimmed(text.substr(at, open - at));
        at = open + 1;
        if (open == text.size() || text[open] == ';')
            continue;
        const std::string_view body = text.substr(at, findOutside(text, "}", at) - at);
        at += body.size() + 1;
        if ((head.starts_with("@media") && isForUs(head.substr(6))) || head.starts_with("@layer") ||
            head.starts_with("@supports"))
            addRules(body, depth + 1);
        if (head.starts_with('@'))
            continue;
        blocks_.push_back(declarationsOf(body));
        for (const std::string_view selector : splitOutside(head, ","))
            addRule(selector);
    }
}

void StyleSheet::addRule(std::string_view selector) {
    constexpr std::string_view combinators = " \t\n\r>+~";
    Rule rule{{{}}, 0, blocks_.size() - 1};
    for (std::size_t at = 0; at < selector.size();) {
        const char first = selector[at];
        if (combinators.find(first) != std::string_view::npos) {
            if (!rule.selector.back().tests.empty())
                rule.selector.emplace_back();
            rule.selector.back().combinator = isSpace(first) ? rule.selector.back().combinator : first;
            ++at;
            continue;
        }
        const std::size_t end = first == '['
                                    ? std::min(findOutside(selector, "]", at + 1) + 1, selector.size())
                                    : findOutside(selector, " \t\n\r>+~.#:[", at + 1);
        rule.selector.back().tests.emplace_back(selector.substr(at, end - at));
        // Ids count before classes, and those before names.
        rule.specificity +=
            first == '#' ? 1 << 16
                         : (first == '.' || first == '[' || first == ':' ? 1 << 8 : (first == '*' ? 0 : 1));
        rule.specificity = std::min(rule.specificity, 1 << 24);
        at = end;
    }
    const std::vector<std::string>& last = rule.selector.back().tests;
    if (last.empty())
        return;
    const auto key = std::ranges::find_if(
        last.rbegin(), last.rend(), [](const std::string& test) { return test[0] != '[' && test[0] != ':'; });
    rulesByTest_.emplace(key == last.rend() ? "*" : *key, rules_.size());
    rules_.push_back(std::move(rule));
}

std::vector<StyleSheet::Declaration> StyleSheet::declarationsOf(std::string_view text) {
    std::vector<Declaration> declarations;
    for (const std::string_view each : splitOutside(text, ";")) {
        const std::size_t colon = each.find(':');
        const std::string property = lowercase(trimmed(each.substr(0, colon)));
        if (colon == std::string_view::npos ||
            (!property.starts_with("--") && std::ranges::count(svgProperties, property) == 0))
            continue;
        const std::size_t bang = findOutside(each, "!", colon);
        declarations.push_back(
            {property, std::string(trimmed(each.substr(colon + 1, bang - colon - 1))), bang < each.size()});
    }
    return declarations;
}

const XmlElement* StyleSheet::parentOf(const XmlElement& element) const {
    const auto found = parents_.find(&element);
    return found == parents_.end() ? nullptr : found->second;
}

const XmlElement* StyleSheet::elderOf(const XmlElement& element) const {
    const XmlElement* parent = parentOf(element);
    return parent == nullptr || &element == parent->children.data() ? nullptr : &element - 1;
}

bool StyleSheet::passes(const XmlElement& element, std::string_view test) const {
    const std::string_view rest = test.substr(1);
    const auto listsWord = [](std::string_view list, std::string_view word) {
        return std::ranges::count(splitOutside(list, " \t\n\r"), word) > 0;
    };
    if (test[0] == '.')
        return listsWord(element["class"], rest);
    if (test[0] == '#')
        return element["id"] == rest;
    if (test[0] == ':') {
        const XmlElement* parent = parentOf(element);
        const std::ptrdiff_t place = parent == nullptr ? 1 : &element - parent->children.data() + 1;
        return (rest == "root" && parent == nullptr) || (rest == "first-child" && place == 1) ||
               (rest == "last-child" && (parent == nullptr || &element == &parent->children.back())) ||
               (rest.starts_with("nth-child(") && toNumber(insideOf(rest)) == static_cast<double>(place));
    }
    if (test[0] != '[')
        return test == "*" || test == element.name;
    const std::string_view inside = rest.substr(0, rest.rfind(']'));
    const std::size_t equals = inside.find('=');
    if (equals == std::string_view::npos || equals == 0)
        return element.attributes.contains(trimmed(inside));
    std::string_view wanted = trimmed(inside.substr(equals + 1));
    if (wanted.size() > 1 && (wanted[0] == '"' || wanted[0] == '\''))
        wanted = wanted.substr(1, wanted.size() - 2);
    const std::string_view value = element[trimmed(inside.substr(0, inside.find_first_of("~^$*=")))];
    switch (inside[equals - 1]) {
    case '~': return listsWord(value, wanted);
    case '^': return value.starts_with(wanted);
    case '$': return value.ends_with(wanted);
    case '*': return value.find(wanted) != std::string_view::npos;
    default: return value == wanted;
    }
}

bool StyleSheet::matches(const XmlElement& element, const Rule& rule, std::size_t compound,
                         int& budget) const {
    const auto& [combinator, tests] = rule.selector[compound];
    if (--budget < 0 ||
        !std::ranges::all_of(tests, [&](const std::string& test) { return passes(element, test); }))
        return false;
    const bool upward = combinator == ' ' || combinator == '>';
    for (const XmlElement* other = &element; compound > 0 && budget > 0;) {
        other = upward ? parentOf(*other) : elderOf(*other);
        if (other != nullptr && matches(*other, rule, compound - 1, budget))
            return true;
        if (other == nullptr || combinator == '>' || combinator == '+')
            break;
    }
    return compound == 0;
}

SvgStyle StyleSheet::of(const XmlElement& element) const {
    SvgStyle style;
    for (const auto& [name, value] : element.attributes) {
        if (!trimmed(value).empty() && std::ranges::count(svgProperties, name) > 0)
            style[name] = trimmed(value);
    }
    std::vector<std::string> keys{"*", element.name, "#" + std::string(element["id"])};
    for (const std::string_view name : splitOutside(element["class"], " \t\n\r"))
        keys.push_back("." + std::string(name));
    std::vector<std::pair<int, std::size_t>> matching;
    for (const std::string& key : keys) {
        for (auto [at, end] = rulesByTest_.equal_range(key); at != end; ++at) {
            const Rule& rule = rules_[at->second];
            if (int budget = mostSelectorSteps; matches(element, rule, rule.selector.size() - 1, budget))
                matching.emplace_back(rule.specificity, rule.block);
        }
    }
    std::ranges::sort(matching);
    const std::vector<Declaration> own = declarationsOf(withoutComments(element["style"]));
    for (const bool important : {false, true}) {
        for (std::size_t k = 0; k <= matching.size(); ++k) {
            for (const Declaration& each : k < matching.size() ? blocks_[matching[k].second] : own) {
                if (each.important == important)
                    style[each.property] = each.value;
            }
        }
    }
    std::erase_if(style,
                  [](const auto& entry) { return entry.second == "inherit" || entry.second == "unset"; });
    return style;
}

std::string styleValue(const SvgStyle& style, std::string_view property, std::string_view usual) {
    const auto lookUp = [&](std::string_view name, std::string_view otherwise) {
        const auto found = style.find(name);
        return lowercase(found == style.end() ? otherwise : found->second);
    };
    std::string value = lookUp(property, usual);
    for (int depth = 0; depth < mostStyleDepth && (value.starts_with("var(") || value == "currentcolor");
         ++depth) {
        const std::string_view inside = insideOf(value);
        const std::size_t comma = findOutside(inside, ",");
        value = value == "currentcolor"
                    ? lookUp("color", "black")
                    : lookUp(trimmed(inside.substr(0, comma)),
                             comma < inside.size() ? trimmed(inside.substr(comma + 1)) : usual);
    }
    return value == "initial" ? std::string(usual) : value;
}

SvgPaint paintOf(const SvgStyle& style, std::string_view property) {
    const bool stroke = property == "stroke";
    if (isZeroAmount(styleValue(style, stroke ? "stroke-opacity" : "fill-opacity", "1")) ||
        (stroke && isZeroAmount(styleValue(style, "stroke-width", "1"))))
        return SvgPaint::None;
    return paintOfColour(styleValue(style, property, stroke ? "none" : "black"));
}

bool isZeroAmount(std::string_view value) {
    while (!value.empty() && (isLetter(value.back()) || value.back() == '%'))
        value.remove_suffix(1);
    return toNumber(value) == 0.0;
}

} // namespace loftsman
