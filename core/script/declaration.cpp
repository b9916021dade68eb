#include "core/script/declaration.hpp"

namespace loftsman {

Parameter::Parameter(std::string_view spelling, std::vector<std::string> words, std::string_view meaning)
    : Parameter(spelling, Choice, meaning) {
    choices = std::move(words);
}

Parameter Parameter::repeated(std::size_t fewest, std::size_t utmost) const {
    Parameter changed = *this;
    changed.least = fewest;
    changed.most = utmost;
    return changed;
}

Parameter Parameter::otherwise(std::string_view words) const {
    Parameter changed = *this;
    changed.least = 0;
    changed.usual = words;
    return changed;
}

Parameter Parameter::orWords(std::vector<std::string> words) const {
    Parameter changed = *this;
    changed.choices = std::move(words);
    return changed;
}

Parameter Parameter::shownAs(std::string_view word) const {
    Parameter changed = *this;
    changed.placeholder = word;
    return changed;
}

Parameter Parameter::called(std::string_view words) const {
    Parameter changed = *this;
    changed.noun = words;
    return changed;
}

Parameter Parameter::keptWith(std::string_view other) const {
    Parameter changed = *this;
    changed.sharedKey = other;
    return changed;
}

Parameter Parameter::within(double low, double high) const {
    Parameter changed = *this;
    changed.range = {low, high};
    return changed;
}

Parameter Parameter::aboveZero() const {
    Parameter changed = *this;
    changed.positive = true;
    return changed;
}

Parameter Parameter::leftAsItIs() const {
    Parameter changed = *this;
    changed.borrowed = true;
    return changed;
}

Parameter Parameter::ignored() const {
    Parameter changed = *this;
    changed.unlisted = true;
    return changed;
}

double Occasion::roundSize(double share) const {
    return box.diagonal() > 0 ? std::pow(10, std::round(std::log10(share * box.diagonal()))) : 1;
}

const Parameter* Declaration::parameterOf(Parameter::Type type) const {
    const auto found = std::ranges::find(parameters, type, &Parameter::type);
    return found == parameters.end() ? nullptr : &*found;
}

const Parameter* Declaration::parameterOf(std::string_view key) const {
    const auto found = std::ranges::find_if(
        parameters, [&](const Parameter& each) { return each.isKept() && each.key() == key; });
    return found == parameters.end() ? nullptr : &*found;
}

} // namespace loftsman
