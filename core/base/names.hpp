#pragma once

#include "core/base/error.hpp"

#include <array>
#include <string>
#include <string_view>
#include <vector>

namespace loftsman {

/// The words by which users, scripts and files name the values 0, 1, ... of an enumeration.
template <class Enum, std::size_t Count>
struct Names {
    std::string_view what;
    std::array<const char*, Count> words;

    [[nodiscard]] const char* operator[](Enum value) const {
        return words.at(static_cast<std::size_t>(value));
    }
    [[nodiscard]] std::vector<std::string> all() const { return {words.begin(), words.end()}; }

    [[nodiscard]] Enum parse(std::string_view word) const {
        std::string choices;
        for (std::size_t k = 0; k < Count; ++k) {
            if (word == words[k])
                return static_cast<Enum>(k);
            choices += (k == 0 ? "" : ", ") + std::string(words[k]);
        }
        throw Error("unknown " + std::string(what) + " '" + std::string(word) + "': use one of " + choices);
    }
};

} // namespace loftsman
