#include "core/script/expression.hpp"

#include "core/base/error.hpp"
#include "core/base/limits.hpp"
#include "core/base/text.hpp"

#include <fmt/core.h>

#include <map>
#include <utility>

namespace loftsman {
namespace {

/// The functions and the constant, and the words by which `set` and `let` take something away or switch it.
constexpr std::array<std::string_view, 11> reservedNames{"pi",  "sqrt", "abs",  "min", "max", "sin",
                                                         "cos", "tan",  "none", "on",  "off"};

bool startsName(char c) {
    return isLetter(c) || c == '_' || static_cast<unsigned char>(c) >= 0x80;
}
bool continuesName(char c) {
    return startsName(c) || isDigit(c);
}

/// Exact at the multiples of 90°, so that a quarter turn leaves a point on its axis.
double sineOfDegrees(double degrees) {
    const double turned = std::remainder(degrees, 360);
    return std::sin(toRadians(std::abs(turned) > 90 ? std::copysign(180, turned) - turned : turned));
}

/// By recursive descent, with one function for each rank of operator.
class Evaluator {
public:
    Evaluator(std::string_view text, const LookUp& lookUp)
        : whole_(text), rest_(trimmed(text)), lookUp_(lookUp) {}

    double run() {
        const double value = sum();
        if (!rest_.empty())
            fail();
        return value;
    }

private:
    [[noreturn]] void fail() const {
        throw Error(rest_.empty()
                        ? inQuotes(whole_) + " ends too soon"
                        : fmt::format("{} makes no sense at {}", inQuotes(whole_), inQuotes(rest_)));
    }

    [[nodiscard]] double finite(double value) const {
        if (!std::isfinite(value))
            throw Error(inQuotes(whole_) + " is not a finite number");
        return value;
    }

    std::string_view take(std::size_t count) {
        const std::string_view taken = rest_.substr(0, count);
        rest_ = trimmed(rest_.substr(taken.size()));
        return taken;
    }
    bool takes(char mark) { return rest_.starts_with(mark) && !take(1).empty(); }

    double sum() {
        double value = product();
        while (rest_.starts_with('+') || rest_.starts_with('-'))
            value = finite(take(1) == "+" ? value + product() : value - product());
        return value;
    }

    double product() {
        double value = power();
        while (rest_.starts_with('*') || rest_.starts_with('/'))
            value = finite(take(1) == "*" ? value * power() : value / power());
        return value;
    }

    /// With its sign, which binds less tightly: -2^2 is -4.
    double power() {
        if (++depth_ > limits::expressionNesting)
            throw Error(fmt::format("the expression is nested more than {} deep", limits::expressionNesting));
        double value = takes('-') ? -power() : (takes('+') ? power() : term());
        if (takes('^'))
            value = finite(std::pow(value, power()));
        --depth_;
        return value;
    }

    double term() {
        if (takes('(')) {
            const double value = sum();
            if (!takes(')'))
                fail();
            return value;
        }
        if (rest_.empty() || !startsName(rest_[0]))
            return literal();
        const std::string name(
            take(static_cast<std::size_t>(std::ranges::find_if_not(rest_, continuesName) - rest_.begin())));
        if (!takes('('))
            return name == "pi" ? pi : lookUp_(name);
        std::vector<double> operands;
        do
            operands.push_back(sum());
        while (takes(','));
        if (!takes(')'))
            fail();
        return finite(apply(name, operands));
    }

    double literal() {
        std::size_t end = std::min(rest_.find_first_not_of("0123456789."), rest_.size());
        const std::size_t digits = std::min(rest_.find_first_not_of("+-", end + 1), end + 2);
        if (digits < rest_.size() && (rest_[end] == 'e' || rest_[end] == 'E') && isDigit(rest_[digits]))
            end = std::min(rest_.find_first_not_of("0123456789", digits), rest_.size());
        if (end == 0)
            fail();
        return parseNumber(take(end));
    }

    static double apply(const std::string& name, const std::vector<double>& operands) {
        if (name == "min" || name == "max")
            return name == "min" ? std::ranges::min(operands) : std::ranges::max(operands);
        using Function = double (*)(double);
        static const std::map<std::string, Function> functions{
            {"sqrt", [](double x) { return std::sqrt(x); }},
            {"abs", [](double x) { return std::abs(x); }},
            {"sin", sineOfDegrees},
            {"cos", [](double x) { return sineOfDegrees(90 - x); }},
            {"tan", [](double x) { return sineOfDegrees(x) / sineOfDegrees(90 - x); }}};
        if (!functions.contains(name))
            throw Error("there is no function named " + inQuotes(name));
        if (operands.size() != 1)
            throw Error(name + " takes one number");
        return functions.at(name)(operands[0]);
    }

    std::string_view whole_;
    std::string_view rest_;
    const LookUp& lookUp_;
    std::size_t depth_ = 0;
};

[[noreturn]] void throwUnknownValue(const std::string& name) {
    throw Error("there is no value named " + inQuotes(name));
}

} // namespace

double evaluate(std::string_view text, const LookUp& lookUp) {
    const std::optional<double> plain = toNumber(trimmed(text));
    return plain ? *plain : Evaluator(text, lookUp).run();
}

double evaluate(std::string_view text, std::span<const NamedValue> values, std::vector<NamedValue>* used) {
    return evaluate(text, [&](const std::string& name) {
        const auto found = std::ranges::find(values, name, &NamedValue::name);
        if (found == values.end())
            throwUnknownValue(name);
        if (used != nullptr && std::ranges::count(*used, name, &NamedValue::name) == 0)
            used->push_back({name, {}, found->number});
        return found->number;
    });
}

void settleValues(std::vector<NamedValue>& values) {
    if (values.size() > limits::values)
        throw Error(fmt::format("a document holds at most {} values", limits::values));
    struct State {
        NamedValue* value;
        bool begun = false;
        std::size_t depth = 0; ///< of the longest chain of values from it; 0 until it is worked out
    };
    std::map<std::string, State> states;
    for (NamedValue& value : values) {
        requireValueName(value.name);
        if (!states.emplace(value.name, State{&value}).second)
            throw Error("two values are named " + inQuotes(value.name));
    }
    const auto settle = [&](const auto& self, const std::string& name, std::size_t above) -> const State& {
        if (!states.contains(name))
            throwUnknownValue(name);
        State& state = states.at(name);
        if (above + std::max<std::size_t>(state.depth, 1) > limits::expressionNesting)
            throw Error(fmt::format("values name values more than {} deep", limits::expressionNesting));
        if (state.depth > 0)
            return state;
        if (std::exchange(state.begun, true))
            throw Error(inQuotes(name) + " would depend on itself, which is a cycle");
        std::size_t below = 0;
        state.value->number = evaluate(state.value->expression, [&](const std::string& inner) {
            const State& other = self(self, inner, above + 1);
            below = std::max(below, other.depth);
            return other.value->number;
        });
        state.depth = below + 1;
        return state;
    };
    for (const NamedValue& value : values)
        settle(settle, value.name, 0);
}

void requireValueName(std::string_view name) {
    if (name.empty() || !startsName(name[0]) || !std::ranges::all_of(name, continuesName))
        throw Error(inQuotes(name) +
                    " cannot name a value: use letters, digits and _, and start with a letter");
    if (std::ranges::count(reservedNames, name) > 0)
        throw Error(inQuotes(name) + " has a meaning of its own, and cannot name a value");
}

std::vector<std::string> coordinatesOf(std::string_view word) {
    std::vector<std::string> parts(1);
    for (int depth = 0; const char c : word) {
        depth += c == '(' ? 1 : (c == ')' ? -1 : 0);
        if (c == ',' && depth == 0)
            parts.emplace_back();
        else
            parts.back() += c;
    }
    return parts;
}

} // namespace loftsman
