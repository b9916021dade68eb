#include "core/script/given.hpp"

#include "core/base/text.hpp"
#include "core/script/expression.hpp"

#include <fmt/format.h>

#include <filesystem>

namespace loftsman {
namespace {

bool isKeyword(const Parameter& parameter, std::string_view word) {
    return std::ranges::count(parameter.choices, word) > 0;
}

/// How many words one value takes, if it starts or ends with this one.
std::size_t widthOf(const Parameter& parameter, std::string_view word) {
    if (parameter.type == Parameter::Flag)
        return 0;
    if (!parameter.isVector() || isKeyword(parameter, word) || coordinatesOf(word).size() > 1)
        return 1;
    return parameter.type == Parameter::Pair ? 2 : 3;
}

/// Takes an option and its words out of a line.
std::optional<Arguments> takeOption(const Parameter& parameter, Arguments& words) {
    const std::optional<Arguments> first = Arguments(words).option(parameter.name, 1);
    if (!first)
        return std::nullopt;
    return words.option(parameter.name, parameter.most == Parameter::any
                                            ? std::string::npos
                                            : parameter.most * widthOf(parameter, first->peek()));
}

bool fitsForm(const Declaration& form, Arguments words) {
    for (const Parameter& parameter : form.parameters) {
        if (parameter.isOption() && !takeOption(parameter, words) && parameter.least > 0)
            return false;
    }
    return form.keyword().empty() || words.peek() == form.keyword() ||
           (form.has(Declaration::KeywordAnywhere) && words.flag(form.keyword()));
}

/// Whether a line seems to have meant one of a command's other forms.
void requireKeywordOrNumber(const Declaration& form, std::string_view word,
                            std::span<const NamedValue> values) {
    std::vector<std::string_view> keywords;
    for (const Declaration& other : declarations()) {
        if (other.name() == form.name() && !other.keyword().empty())
            keywords.push_back(other.keyword());
    }
    if (!keywords.empty() && !word.empty() && std::ranges::all_of(word, isLetter) &&
        std::ranges::count(values, word, &NamedValue::name) == 0)
        throw Error(fmt::format("{} is neither a {} number nor one of {}", inQuotes(word),
                                form.parameters[0].what(), fmt::join(keywords, ", ")));
}

} // namespace

const Declaration& formOf(std::string_view name, const Arguments& rest) {
    const Declaration* last = nullptr;
    for (const Declaration& form : declarations()) {
        if (form.name() != name || form.has(Declaration::OnlyInRecipes))
            continue;
        last = &form;
        if (fitsForm(form, rest))
            break;
    }
    if (last == nullptr)
        throw Error(fmt::format("there is no command {}; 'help' lists them", inQuotes(name)));
    return *last;
}

const Declaration* formOfLine(std::string_view line) try {
    Arguments words(line);
    const std::string name = words.word("command");
    return &formOf(name, words);
} catch (const Error&) {
    return nullptr;
}

Given::Given(const Declaration& declaration, Arguments words, std::span<const NamedValue> values)
    : declaration_(declaration), arguments_(declaration.parameters.size()) {
    if (declaration.has(Declaration::KeywordAnywhere))
        words.flag(declaration.keyword());
    readOptions(words, values);
    if (!declaration.keyword().empty() && !declaration.has(Declaration::KeywordAnywhere))
        words.word("form");
    else if (!declaration.parameters.empty() && declaration.parameters[0].isScalar())
        requireKeywordOrNumber(declaration, words.peek(), values);
    // A word with dashes may be a name, so it is called an option only if the line makes no sense with it.
    const std::vector<std::string> left = words.rest();
    try {
        readPositions(words, values);
        words.requireEnd();
    } catch (const Error&) {
        const auto stray =
            std::ranges::find_if(left, [](const std::string& word) { return word.starts_with("--"); });
        if (stray == left.end())
            throw;
        throw Error(fmt::format("{} is no option of this command, or is there twice", inQuotes(*stray)));
    }
    for (std::size_t k = 0; k < arguments_.size(); ++k) {
        if (Arguments usual(declaration.parameters[k].usual); !arguments_[k].typed && !usual.empty())
            readOne(k, usual, {});
    }
}

void Given::readOptions(Arguments& words, std::span<const NamedValue> values) {
    for (std::size_t k = 0; k < arguments_.size(); ++k) {
        const Parameter& parameter = declaration_.parameters[k];
        if (parameter.type == Parameter::Curves && words.flag("--selected"))
            arguments_[k].typed = true;
        std::optional<Arguments> own = parameter.isOption() ? takeOption(parameter, words) : std::nullopt;
        if (!own)
            continue;
        arguments_[k].typed = true;
        for (std::size_t count = 0;
             parameter.type != Parameter::Flag &&
             (parameter.most == Parameter::any ? !own->empty() : count < parameter.most);
             ++count)
            readOne(k, *own, values);
    }
}

void Given::readPositions(Arguments& words, std::span<const NamedValue> values) {
    const std::vector<Parameter>& parameters = declaration_.parameters;
    for (std::size_t k = 0; k < parameters.size(); ++k) {
        if (parameters[k].isOption() || arguments_[k].typed)
            continue;
        // One that repeats leaves the last words to those after it.
        std::size_t spare = 0;
        const std::vector<std::string> rest =
            parameters[k].most > 1 ? words.rest() : std::vector<std::string>();
        for (std::size_t later = parameters.size() - 1; later > k && spare < rest.size(); --later) {
            if (!parameters[later].isOption() && parameters[later].least > 0)
                spare += widthOf(parameters[later], rest[rest.size() - 1 - spare]);
        }
        for (std::size_t count = 0;
             count < parameters[k].least || (count < parameters[k].most && words.left() > spare); ++count) {
            arguments_[k].typed = true;
            readOne(k, words, values);
        }
    }
}

void Given::readOne(std::size_t k, Arguments& words, std::span<const NamedValue> values) {
    const Parameter& parameter = declaration_.parameters[k];
    Argument& read = arguments_[k];
    const std::string what(parameter.what());
    const auto numberOf = [&](const std::string& word, const std::string& role) {
        try {
            return evaluate(word, values, &used_);
        } catch (const Error& error) {
            throw Error(
                fmt::format("the {} must be a number, not {}: {}", role, inQuotes(word), error.what()));
        }
    };
    const std::string first = read.words.emplace_back(words.word(what));
    if (parameter.type == Parameter::Choice) {
        const auto found = std::ranges::find(parameter.choices, first);
        if (found == parameter.choices.end())
            throw Error(fmt::format("unknown {} {}: use one of {}", what, inQuotes(first),
                                    fmt::join(parameter.choices, ", ")));
        read.numbers.push_back(static_cast<double>(found - parameter.choices.begin()));
    } else if (isKeyword(parameter, first)) {
        return;
    } else if (parameter.isScalar()) {
        const double number = read.numbers.emplace_back(numberOf(first, what));
        if (parameter.positive)
            requirePositive(what, number);
        if (parameter.type == Parameter::Count)
            wholeWithin(number, what, static_cast<std::size_t>(std::max(parameter.range.x, 0.0)),
                        static_cast<std::size_t>(std::min<double>(parameter.range.y, none)));
    } else if (parameter.isVector()) {
        const std::size_t size = parameter.type == Parameter::Pair ? 2 : 3;
        std::vector<std::string> parts = coordinatesOf(first);
        if (parts.size() > size || (parts.size() == 2 && parameter.type == Parameter::Factors))
            throw Error(
                fmt::format("{} is not a {}: write {}", inQuotes(first), what, size == 2 ? "x,y" : "x,y,z"));
        if (parts.size() == 1 && parameter.type == Parameter::Factors && words.empty())
            parts.assign(size, first);
        for (const bool apart = parts.size() == 1; apart && parts.size() < size;) {
            if (parameter.type == Parameter::Point &&
                (words.empty() || coordinatesOf(words.peek()).size() > 1))
                throw Error(inQuotes(first) + " is not a point: write x,y or x,y,z");
            parts.push_back(
                read.words.emplace_back(words.word(fmt::format("{} of the {}", "xyz"[parts.size()], what))));
        }
        Vec3 vector(0);
        for (std::size_t axis = 0; axis < parts.size(); ++axis)
            vector[static_cast<int>(axis)] =
                numberOf(parts[axis], fmt::format("{} of the {}", "xyz"[axis], what));
        requireUsable(vector);
        read.numbers.insert(read.numbers.end(), {vector.x, vector.y, vector.z});
    }
}

const Given::Argument& Given::argument(std::string_view name) const {
    const auto found = std::ranges::find(declaration_.parameters, name, &Parameter::name);
    return arguments_.at(static_cast<std::size_t>(found - declaration_.parameters.begin()));
}

std::vector<Vec3> Given::vectors(std::string_view name) const {
    const std::vector<double>& all = numbers(name);
    std::vector<Vec3> vectors;
    for (std::size_t k = 0; k + 2 < all.size(); k += 3)
        vectors.emplace_back(all[k], all[k + 1], all[k + 2]);
    return vectors;
}

std::vector<Recipe::Argument> Given::kept() const {
    std::vector<Recipe::Argument> all;
    for (std::size_t k = 0; k < arguments_.size(); ++k) {
        const Parameter& parameter = declaration_.parameters[k];
        // Of an option that names inputs, only how many there are is kept.
        if (arguments_[k].typed && parameter.isOption() && parameter.isInput())
            all.push_back({std::string(parameter.key()),
                           std::vector<std::string>(arguments_[k].words.size(), "input")});
        if (!arguments_[k].typed || !parameter.isKept())
            continue;
        if (all.empty() || all.back().key != parameter.key())
            all.push_back({std::string(parameter.key()), {}});
        std::error_code ignored;
        for (const std::string& word : arguments_[k].words)
            all.back().words.push_back(
                parameter.type == Parameter::File ? std::filesystem::absolute(word, ignored).string() : word);
    }
    return all;
}

} // namespace loftsman
