#pragma once

#include "app/gl/large_model.hpp"
#include "core/edit/editor.hpp"
#include "core/script/declaration.hpp"

/// Which commands the window leaves to another thread.
namespace loftsman {

inline bool isLarge(const Editor& editor) {
    return editor.model().size() > largeModel;
}

/// The command on the last of the lines, which stands for them all; null if there is none.
const Declaration* lastCommandOf(const std::string& lines);
/// Whether the lines may add, remove or relabel patches, after which all that is derived from them is made
/// anew.
bool mayRestructure(const std::string& lines);
bool mayTakeLong(const Editor& editor, const std::string& lines);

} // namespace loftsman
