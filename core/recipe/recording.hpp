#pragma once

#include "core/script/call.hpp"
#include "core/script/given.hpp"

/// Keeping recipes and sketches true to what commands do. All of it is for use inside Editor::transact().
namespace loftsman {

/// Runs a command under watchRecipes(), and records its recipe or its sketch where history is on.
void runRecorded(Call& call, const Given& given);

/// Does some work, bakes the parts that it has reshaped or that have lost an input, and makes the rest
/// follow.
void watchRecipes(Call& call, const std::function<void()>& work);

/// Whether a part may follow one that it does not use up. A script of version 2 must do what it always did,
/// unless it names values, which no old one can.
inline bool mayBorrow(const Editor& editor) {
    return editor.version > 2 || !editor.document().values.empty();
}

/// Of a curve or a recipe.
template <class Item>
std::uint32_t freeIdIn(const std::vector<Item>& items) {
    return items.empty() ? 1 : std::ranges::max_element(items, {}, &Item::id)->id + 1;
}

/// Whatever their names, and whether or not they show.
bool haveOneShape(Curve a, const Curve& b);

} // namespace loftsman
