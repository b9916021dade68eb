#pragma once

#include "core/document/recipe.hpp"
#include "core/script/arguments.hpp"
#include "core/script/declaration.hpp"

namespace loftsman {

/// The form of a command that the rest of a line fits. Throws if there is no command of that name.
const Declaration& formOf(std::string_view name, const Arguments& rest);
/// The same for a whole line; null if it has no command, or none that is known.
const Declaration* formOfLine(std::string_view line);

/// The arguments of one line, read as its declaration says. They are asked for by the parameters' names.
class Given {
public:
    /// Takes all the words after the command's name. Throws for any that is missing, malformed or left over.
    Given(const Declaration& declaration, Arguments words, std::span<const NamedValue> values);

    [[nodiscard]] const Declaration& declaration() const { return declaration_; }
    /// Whether it was typed. The rest give the default where it was not.
    [[nodiscard]] bool has(std::string_view name) const { return argument(name).typed; }
    [[nodiscard]] const std::vector<std::string>& words(std::string_view name) const {
        return argument(name).words;
    }
    [[nodiscard]] const std::string& word(std::string_view name) const { return words(name).at(0); }
    [[nodiscard]] const std::vector<double>& numbers(std::string_view name) const {
        return argument(name).numbers;
    }
    [[nodiscard]] double number(std::string_view name) const { return numbers(name).at(0); }
    [[nodiscard]] std::optional<double> numberIfAny(std::string_view name) const {
        return has(name) ? std::optional(number(name)) : std::nullopt;
    }
    /// Of a Count, or the number of a Choice.
    template <class Whole = std::uint32_t>
    [[nodiscard]] Whole whole(std::string_view name) const {
        return static_cast<Whole>(static_cast<std::uint32_t>(number(name)));
    }
    [[nodiscard]] std::vector<Vec3> vectors(std::string_view name) const;
    [[nodiscard]] Vec3 vector(std::string_view name) const { return vectors(name).at(0); }

    /// Those that its expressions name.
    [[nodiscard]] const std::vector<NamedValue>& values() const { return used_; }
    /// What a recipe keeps of it.
    [[nodiscard]] std::vector<Recipe::Argument> kept() const;

private:
    struct Argument {
        bool typed = false;
        std::vector<std::string> words;
        std::vector<double> numbers; ///< three for each vector
    };

    [[nodiscard]] const Argument& argument(std::string_view name) const;
    void readOptions(Arguments& words, std::span<const NamedValue> values);
    void readPositions(Arguments& words, std::span<const NamedValue> values);
    void readOne(std::size_t k, Arguments& words, std::span<const NamedValue> values);

    const Declaration& declaration_;
    std::vector<Argument> arguments_; ///< one for each parameter
    std::vector<NamedValue> used_;
};

} // namespace loftsman
