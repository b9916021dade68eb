#include "core/file/xml.hpp"

#include "core/base/limits.hpp"
#include "core/file/source.hpp"

#include <expat.h>
#include <fmt/core.h>

#include <algorithm>
#include <memory>

namespace loftsman {
namespace {

#if XML_MAJOR_VERSION * 100 + XML_MINOR_VERSION >= 209
constexpr auto currentLine = XML_GetCurrentLineNumber64;
constexpr auto currentByte = XML_GetCurrentByteIndex64;
#else
constexpr auto currentLine = XML_GetCurrentLineNumber;
constexpr auto currentByte = XML_GetCurrentByteIndex;
#endif

/// Names are resolved here, since files that use a prefix without declaring it are common.
struct XmlBuilder {
    XML_Parser parser = nullptr;
    XmlElement document;
    std::vector<XmlElement*> open{&document};
    std::vector<std::map<std::string, std::string>> spaces{{}};
    std::size_t elements = 0;
    std::string refusal;

    [[nodiscard]] std::string spaceOf(const std::string& prefix) const {
        for (auto level = spaces.rbegin(); level != spaces.rend(); ++level) {
            if (const auto found = level->find(prefix); found != level->end())
                return found->second;
        }
        return prefix;
    }

    static void start(void* self, const char* name, const char** pairs) {
        XmlBuilder& builder = *static_cast<XmlBuilder*>(self);
        XmlElement& element = *builder.open.emplace_back(&builder.open.back()->children.emplace_back());
        std::map<std::string, std::string>& declared = builder.spaces.emplace_back();
        for (; *pairs != nullptr; pairs += 2) {
            const std::string key = pairs[0];
            const std::string local = key.substr(key.find(':') + 1);
            if (key == "xmlns" || key.starts_with("xmlns:"))
                declared[key == "xmlns" ? "" : local] = pairs[1];
            else if (key == local || local == "href")
                element.attributes[local] = pairs[1];
        }
        const std::string whole = name;
        const std::size_t colon = whole.find(':');
        element.name = whole.substr(colon + 1);
        element.space = builder.spaceOf(colon == std::string::npos ? "" : whole.substr(0, colon));
        element.line = currentLine(builder.parser);
        if (builder.open.size() > limits::xmlNesting + 1)
            builder.refusal = fmt::format("elements are nested more than {} deep", limits::xmlNesting);
        if (++builder.elements > limits::svgElements)
            builder.refusal = fmt::format("the file has more than {} elements", limits::svgElements);
        if (!builder.refusal.empty())
            XML_StopParser(builder.parser, XML_FALSE);
    }
    static void end(void* self, const char* /*name*/) {
        static_cast<XmlBuilder*>(self)->open.pop_back();
        static_cast<XmlBuilder*>(self)->spaces.pop_back();
    }
    static void characters(void* self, const char* text, int size) {
        static_cast<XmlBuilder*>(self)->open.back()->text.append(text, static_cast<std::size_t>(size));
    }
};

} // namespace

XmlElement readXml(std::string_view text) {
    // The declaration must come first, and may name an encoding that the text no longer has.
    const std::size_t start = std::min(text.find('<'), text.size());
    const std::size_t skipped = static_cast<std::size_t>(
        std::count(text.begin(), text.begin() + static_cast<std::ptrdiff_t>(start), '\n'));
    std::string source = std::string(skipped, '\n') + std::string(text.substr(start));
    if (const std::size_t at = source.find("<?xml "); at != std::string::npos && at < source.find("<svg"))
        source[at + 2] = '_';
    const std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser(XML_ParserCreate("UTF-8"),
                                                                              XML_ParserFree);
    if (!parser)
        throw std::bad_alloc();
    XmlBuilder builder;
    builder.parser = parser.get();
    XML_SetUserData(parser.get(), &builder);
    XML_SetElementHandler(parser.get(), XmlBuilder::start, XmlBuilder::end);
    XML_SetCharacterDataHandler(parser.get(), XmlBuilder::characters);
    constexpr std::size_t chunk = std::size_t{1} << 28U;
    for (std::size_t at = 0; at <= source.size(); at += chunk) {
        const std::size_t size = std::min(chunk, source.size() - at);
        if (XML_Parse(parser.get(), source.data() + at, static_cast<int>(size), size < chunk ? 1 : 0) ==
            XML_STATUS_OK)
            continue;
        const XML_Error code = XML_GetErrorCode(parser.get());
        if (code == XML_ERROR_JUNK_AFTER_DOC_ELEMENT &&
            source.find('<', static_cast<std::size_t>(currentByte(parser.get()))) == std::string::npos)
            break;
        const bool cut = code == XML_ERROR_NO_ELEMENTS || code == XML_ERROR_UNCLOSED_TOKEN ||
                         code == XML_ERROR_UNCLOSED_CDATA_SECTION;
        throw ParseError(currentLine(parser.get()),
                         !builder.refusal.empty() ? builder.refusal
                         : cut ? "the file is cut short: it ends before its last tag is closed"
                               : std::string("this is not well-formed XML: ") + XML_ErrorString(code));
    }
    return std::move(builder.document.children.front());
}

} // namespace loftsman
