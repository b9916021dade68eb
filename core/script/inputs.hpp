#pragma once

#include "core/script/curve_source.hpp"
#include "core/script/given.hpp"
#include "core/script/parts.hpp"

/// From the words of a line to the things of the document that they name. These throw if there is none.
namespace loftsman {

PatchId patchNumbered(const Editor& editor, double number, std::string_view what = "patch");
PatchId patchOf(const Editor& editor, const Given& given, std::string_view name = "patch");

std::uint32_t curveNamed(const Editor& editor, const std::string& name);
/// Those of the command's parameter of the type Curves.
std::vector<CurveSource> curvesOf(const Editor& editor, const Given& given);

} // namespace loftsman
