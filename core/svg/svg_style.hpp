#pragma once

#include "core/file/xml.hpp"

#include <optional>
#include <unordered_map>

/// As much of CSS as decides where an SVG file has paint.
namespace loftsman {

using SvgStyle = std::map<std::string, std::string, std::less<>>;

class StyleSheet {
public:
    /// Gathers the style elements under a root, which must outlive this.
    explicit StyleSheet(const XmlElement& root);

    /// What the cascade gives the element itself, without what it inherits.
    [[nodiscard]] SvgStyle of(const XmlElement& element) const;

private:
    /// What one element must be.
    struct Compound {
        char combinator = ' '; ///< how it stands to the compound before it
        std::vector<std::string> tests;
    };
    struct Declaration {
        std::string property;
        std::string value;
        bool important;
    };
    struct Rule {
        std::vector<Compound> selector;
        int specificity = 0;
        std::size_t block = 0;
    };

    void gather(const XmlElement& element);
    void addRules(std::string_view text, int depth);
    void addRule(std::string_view selector);
    static std::vector<Declaration> declarationsOf(std::string_view text);
    [[nodiscard]] const XmlElement* parentOf(const XmlElement& element) const;
    [[nodiscard]] const XmlElement* elderOf(const XmlElement& element) const;
    [[nodiscard]] bool passes(const XmlElement& element, std::string_view test) const;
    [[nodiscard]] bool matches(const XmlElement& element, const Rule& rule, std::size_t compound,
                               int& budget) const;

    std::unordered_map<const XmlElement*, const XmlElement*> parents_;
    std::vector<std::vector<Declaration>> blocks_;
    std::vector<Rule> rules_;
    std::multimap<std::string, std::size_t, std::less<>> rulesByTest_; ///< by a test of their last compound
};

/// A property's value in lower case, with var() and currentColor worked out.
std::string styleValue(const SvgStyle& style, std::string_view property, std::string_view usual);

enum class SvgPaint : std::uint8_t { None, White, Ink };
/// Of "fill" or "stroke", with its opacity.
SvgPaint paintOf(const SvgStyle& style, std::string_view property);

/// Whether a length or an opacity is 0, in whatever unit.
bool isZeroAmount(std::string_view value);

} // namespace loftsman
