#pragma once

#include <map>
#include <string>
#include <vector>

namespace loftsman {

struct XmlElement {
    std::string space; ///< the URI of its namespace
    std::string name;
    std::map<std::string, std::string, std::less<>> attributes; ///< by their names without a prefix
    std::string text;
    std::vector<XmlElement> children;
    std::size_t line = 0;

    /// Empty if there is none.
    [[nodiscard]] std::string_view operator[](std::string_view attribute) const {
        const auto found = attributes.find(attribute);
        return found == attributes.end() ? std::string_view() : found->second;
    }
};

/// The root of decoded text. Nothing outside the text is ever read. Throws ParseError.
XmlElement readXml(std::string_view text);

} // namespace loftsman
