#pragma once

#include "core/base/names.hpp"
#include "core/base/vec.hpp"
#include "core/build/profile.hpp"

#include <map>
#include <span>

/// All that is known of a command. Its parsing, its errors, its help, its completion, its recipe, its form in
/// the window and its thread follow from this. docs/architecture.md shows how to write one.
namespace loftsman {

struct Call;
class Editor;
class Given;

struct Parameter {
    enum Type : std::uint8_t {
        Flag,
        Choice,
        Word,
        File,
        Name, ///< of the curves that the command makes
        // One number each.
        Number,
        Length,
        Angle,
        Count,
        Patch,
        // Several, as words of their own or with commas between.
        Pair,
        Point,
        Direction,
        Offset,
        Factors, ///< one for all axes, or three
        // Inputs.
        Curve,  ///< one of the document's
        Curves, ///< the outlines of a text and edges too, or else --selected
        Part,
    };
    static constexpr std::size_t any = ~std::size_t{0};

    /// An option's name starts with its dashes.
    Parameter(std::string_view spelling, Type kind, std::string_view meaning = {})
        : name(spelling), type(kind), help(meaning), least(isOption() ? 0 : 1) {}
    Parameter(std::string_view spelling, std::vector<std::string> words, std::string_view meaning = {});
    template <class Enum, std::size_t Size>
    Parameter(std::string_view spelling, const Names<Enum, Size>& names, std::string_view meaning = {})
        : Parameter(spelling, names.all(), meaning) {
        noun = names.what;
    }

    std::string_view name;
    Type type;
    std::string_view help;
    std::size_t least; ///< how many values it takes; an option takes them if it is there at all
    std::size_t most = 1;
    std::string usual;                ///< the default, as it would be typed
    std::vector<std::string> choices; ///< for any type but Choice, words that may stand in place of a value
    std::string_view placeholder;     ///< in the usage; by default its name in capitals
    std::string_view noun;            ///< in messages; by default its name
    std::string_view sharedKey;
    Vec2 range{-infinity, infinity}; ///< of a Count; for others it is only that of the form's slider
    bool positive = false;
    bool borrowed = false; ///< the command leaves this input as it is
    bool unlisted = false; ///< it is accepted for old scripts, and means nothing

    // Each of these returns the parameter with one thing changed.
    [[nodiscard]] Parameter repeated(std::size_t fewest, std::size_t utmost = any) const;
    [[nodiscard]] Parameter optional() const { return repeated(0, most); }
    [[nodiscard]] Parameter otherwise(std::string_view words) const;
    [[nodiscard]] Parameter orWords(std::vector<std::string> words) const;
    [[nodiscard]] Parameter shownAs(std::string_view word) const;
    [[nodiscard]] Parameter called(std::string_view words) const;
    /// A recipe keeps it together with the parameter of that name.
    [[nodiscard]] Parameter keptWith(std::string_view other) const;
    [[nodiscard]] Parameter within(double low, double high) const;
    [[nodiscard]] Parameter aboveZero() const;
    [[nodiscard]] Parameter leftAsItIs() const;
    [[nodiscard]] Parameter ignored() const;

    [[nodiscard]] bool isOption() const { return name.starts_with("--"); }
    [[nodiscard]] bool isScalar() const { return type >= Number && type <= Patch; }
    [[nodiscard]] bool isVector() const { return type >= Pair && type <= Factors; }
    [[nodiscard]] bool isInput() const { return type >= Curve; }
    /// Whether a recipe holds its words.
    [[nodiscard]] bool isKept() const { return !isInput() && type != Name && !unlisted; }
    /// By which `set` and a file know it.
    [[nodiscard]] std::string_view key() const {
        return !sharedKey.empty() ? sharedKey : name.substr(isOption() ? 2 : 0);
    }
    [[nodiscard]] std::string_view what() const {
        return !noun.empty() ? noun : name.substr(isOption() ? 2 : 0);
    }
};

/// Words for parameters, by their names. A flag that is on has "on".
using Suggestions = std::map<std::string_view, std::string>;

/// What the window knows when it opens a command's form.
struct Occasion {
    const Editor& editor;
    Box box; ///< around the inputs
    std::span<const Profile> profiles;
    bool closed;        ///< the first part is, or all the curves are and none is an edge
    Suggestions chosen; ///< the choices in the form, once the user has changed one

    /// The power of ten that is nearest to a share of the box's diagonal.
    [[nodiscard]] double roundSize(double share) const;
};

struct Declaration {
    enum Trait : std::uint16_t {
        OutsideHistory = 1U << 0U, ///< it acts on files or on the history, and is no step of undo
        Light = 1U << 1U,          ///< it adds, removes and relabels no patch
        Slow = 1U << 2U,           ///< even on a small model
        Sculpts = 1U << 3U,        ///< its time grows with the selection
        NewDocument = 1U << 4U,
        Undoes = 1U << 5U,
        Redoes = 1U << 6U,
        DropsCages = 1U << 7U, ///< on purpose, so it needs no notice
        HasRecipe = 1U << 8U,
        Borrows = 1U << 9U, ///< its recipe follows a part that it leaves; its result is what it selects
        AddsUp = 1U << 10U, ///< two in a row are one step, with the sum of their offsets
        HasSketch = 1U << 11U,
        SketchForValues = 1U << 12U, ///< only where it names a value, since its points are its dimensions
        KeywordAnywhere = 1U << 13U,
        OnlyInRecipes = 1U << 14U,
        AnyOrder = 1U << 15U, ///< of its repeated parts, so its recipe may take them apart
    };
    /// What it takes from the selection.
    enum Takes : std::uint8_t {
        Nothing,
        Anything,   ///< and has no recipe for it
        Parts,      ///< whole ones among the selected patches
        MovedParts, ///< the same, and each gets a step of its own
        PartsOrAll, ///< and its result is they and what it adds
        OpenEdges,  ///< and its result is their parts and what it adds
        SharpEdges,
        Faces, ///< whole ones, or whole parts; its result is their parts
    };
    /// Its place in the window. Those of one group stand in the order of their declarations.
    struct Button {
        std::string_view group;
        std::string_view label;
        std::string_view hint;
        Suggestions (*suggest)(const Occasion&) = nullptr;
        std::size_t fewestCurves = 1; ///< one word may name several, so the parameter cannot tell
    };

    /// A second word, as in "select edge", makes it one of several forms of a command. The first form that
    /// fits a line is taken.
    std::string_view words;
    std::string_view help;
    std::vector<Parameter> parameters;
    void (*run)(Call&, const Given&);
    unsigned traits = 0;
    Takes takes = Nothing;
    Button button{};
    /// The command that does its work where whole faces of a part are selected, and all have true surfaces.
    std::string_view onFaces{};
    /// And the one that does where the word for its last part names no part, but a curve.
    std::string_view onCurves{};

    [[nodiscard]] std::string_view name() const { return words.substr(0, words.find(' ')); }
    [[nodiscard]] std::string_view keyword() const {
        return words.substr(std::min(name().size() + 1, words.size()));
    }
    /// Whether it has any of them.
    [[nodiscard]] bool has(unsigned some) const { return (traits & some) != 0; }
    /// The first of a type, or with a key; null if there is none.
    [[nodiscard]] const Parameter* parameterOf(Parameter::Type type) const;
    [[nodiscard]] const Parameter* parameterOf(std::string_view key) const;
};

/// Defined in core/commands, in the order in which they are declared.
const std::vector<Declaration>& declarations();

} // namespace loftsman
