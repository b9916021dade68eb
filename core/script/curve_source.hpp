#pragma once

#include "core/build/profile.hpp"
#include "core/script/call.hpp"

/// What a command may be given where it asks for a curve.
namespace loftsman {

struct CurveSource {
    std::string name;
    Profile profile;
    std::uint32_t curve = none; ///< its number in the document, unless it runs along edges
    std::vector<SideId> sides;  ///< those edges
};

/// A word is the name of a curve; or that of a text, for all its outlines; or edge:P:SIDE for that side of a
/// patch, with more pairs for a chain; or rim:P:SIDE for the whole chain of open edges that it is in. Edges
/// run the other way with :back at the end.
std::vector<CurveSource> curvesNamed(const Editor& editor, const std::string& word);
/// The selected curves, and then the selected edges, joined where they meet.
std::vector<CurveSource> selectedCurves(const Editor& editor);

/// Takes words until `spare` are left, or else --selected. Throws if that gives no curve.
std::vector<CurveSource> takeCurves(Call& call, std::size_t spare = 0);
std::vector<Profile> profilesOf(const std::vector<CurveSource>& sources);

} // namespace loftsman
