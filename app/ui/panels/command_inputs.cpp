#include "app/ui/panels/command_inputs.hpp"

#include "core/base/sorted.hpp"
#include "core/base/text.hpp"
#include "core/commands/face_commands.hpp"
#include "core/edit/cage_selection.hpp"
#include "core/script/parts.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

const Parameter* curvesParameterOf(const Declaration& form) {
    const Parameter* any = form.parameterOf(Parameter::Curves);
    return any != nullptr ? any : form.parameterOf(Parameter::Curve);
}

/// Empty for a chain of edges that no word names.
std::string wordForCurve(const Editor& editor, const CurveSource& source) {
    if (source.sides.empty())
        return asWord(source.name);
    const bool open = editor.topology().across(source.sides[0]) == none;
    if (source.sides.size() > 1 && !(open && source.profile.closed))
        return "";
    return fmt::format("{}:{}:{}", source.sides.size() > 1 ? "rim" : "edge", patchOfSide(source.sides[0]),
                       source.sides[0] % 4);
}

std::string unlessBetween(std::size_t count, std::size_t least, std::size_t most, const char* what) {
    if (count < least)
        return fmt::format("Select {}{} first.", least == most ? "" : "at least ", counted(least, what));
    return count > most ? fmt::format("Select no more than {}.", counted(most, what)) : "";
}

bool needsPart(const Declaration& form) {
    return form.parameterOf(Parameter::Part) != nullptr && form.parameterOf(Parameter::Part)->least > 0;
}

/// Of those that show, or `none`.
PatchId patchNearest(const Editor& editor, const Box& box) {
    return editor.model().faces.empty() ? none : patchNear(editor, box.centre());
}

} // namespace

void CommandInputs::watch(const Editor& editor) {
    if (editor.inGesture() || (read_.first == editor.revision() && read_.second == editor.selection))
        return;
    read_ = {editor.revision(), editor.selection};
    curves_.reset();
    std::vector<PatchId> firsts = editor.selection.patches;
    for (const SideId side : editor.selection.sides)
        firsts.push_back(patchOfSide(side));
    for (PatchId& id : firsts)
        id = editor.topology().patchesOf(editor.topology().partOf(id))[0];
    firsts = sortedUnique(std::move(firsts));
    std::erase_if(picked_, [&](PatchId id) { return !containsSorted(firsts, id); });
    const std::vector<PatchId> known = sortedUnique(picked_);
    std::ranges::set_difference(firsts, known, std::back_inserter(picked_));
}

const std::vector<CurveSource>& CommandInputs::curves(const Editor& editor) {
    watch(editor);
    if (!curves_)
        curves_ = selectedCurves(editor);
    return *curves_;
}

std::size_t CommandInputs::curveCount(const Editor& editor) {
    return curves(editor).size();
}

std::string CommandInputs::whyNotFor(const Editor& editor, const Declaration& form) {
    if (curvesParameterOf(form) != nullptr && needsPart(form) &&
        (editor.model().faces.empty() || curveCount(editor) == 0))
        return "Select a curve first, and with Shift the part, unless it is the nearest.";
    // One word may stand for several curves, where the command takes no more than one word.
    if (const Parameter* parameter = curvesParameterOf(form))
        return unlessBetween(curveCount(editor), form.button.fewestCurves,
                             parameter->most > 1 ? parameter->most : Parameter::any, "curve");
    if (form.takes == Declaration::OpenEdges && editor.topology().count(EdgeKind::Open) == 0)
        return "There is no open edge.";
    if (form.takes == Declaration::OpenEdges && form.button.fewestCurves > editor.selection.sides.size() + 1)
        return "Select open edges first.";
    if (form.takes == Declaration::OpenEdges || form.takes == Declaration::PartsOrAll)
        return editor.model().faces.empty() ? "There is no part yet." : "";
    if (form.button.group == "Cage")
        return editor.document().cages.empty()                 ? "There is no cage yet."
               : cagePicksOf(editor, editor.selection).empty() ? "Select edges or faces of a cage first."
                                                               : "";
    if (form.takes == Declaration::Faces && editor.selection.patches.empty())
        return "Select faces or a part first.";
    if (form.takes == Declaration::SharpEdges && picked_.empty())
        return "Select edges, faces or a part first.";
    std::size_t least = 0;
    std::size_t most = 0;
    for (const Parameter& parameter : form.parameters) {
        if (parameter.type == Parameter::Part) {
            least += parameter.least;
            most = parameter.most == Parameter::any ? parameter.most : most + parameter.most;
        }
    }
    // A cavity is a part of its own here, so too many are noticed only when the form opens.
    return unlessBetween(picked_.size(), most == 0 && form.takes != Declaration::Nothing ? 1 : least,
                         Parameter::any, "part");
}

CommandInputs::Taken CommandInputs::takenBy(const Editor& editor, const Declaration& form) {
    Taken taken;
    if (curvesParameterOf(form) != nullptr) {
        for (const CurveSource& source : curves(editor))
            taken.inputs.push_back(
                {wordForCurve(editor, source), source.name.empty() ? "an edge" : source.name});
        taken.profiles = profilesOf(curves(editor));
        taken.box = hullOf(taken.profiles);
        taken.closed = std::ranges::all_of(curves(editor), [](const CurveSource& each) {
            return each.profile.closed && each.sides.empty();
        });
        const PatchId beside = form.parameterOf(Parameter::Part) == nullptr ? none
                               : editor.selection.patches.empty()           ? patchNearest(editor, taken.box)
                                                                            : editor.selection.patches[0];
        if (beside != none)
            taken.partBeside = wordForPart(editor, beside);
        if (beside != none && needsPart(form)) {
            taken.closed = editor.topology().isClosed(editor.topology().partOf(beside));
            for (const PatchId id : wholeSolids(editor, std::array{beside}))
                taken.box.add(boxAround(editor.model().patch(id)));
        }
        return taken;
    }
    const Topology& topology = editor.topology();
    std::vector<bool> seen(editor.model().size());
    for (const PatchId first : picked_) {
        if (seen[first])
            continue;
        for (const PatchId id : wholeSolids(editor, std::array{first})) {
            seen[id] = true;
            taken.box.add(boxAround(editor.model().patch(id)));
        }
        if (form.parameterOf(Parameter::Part) != nullptr)
            taken.inputs.push_back({wordForPart(editor, first),
                                    partName(editor.model(), topology, topology.partOf(first)), first});
    }
    taken.closed = !picked_.empty() && topology.isClosed(topology.partOf(picked_[0]));
    const auto single =
        static_cast<std::size_t>(std::ranges::count(form.parameters, Parameter::Part, &Parameter::type));
    const bool repeats = std::ranges::any_of(
        form.parameters, [](const Parameter& each) { return each.type == Parameter::Part && each.most > 1; });
    if (!repeats && taken.inputs.size() != single)
        throw Error("select just " + counted(single, "part"));
    return taken;
}

std::string CommandInputs::Taken::wordsFor(const Declaration& form, const Parameter& parameter) const {
    constexpr std::size_t mostNamed = 8; // more would make the line hard to read
    if (parameter.type == Parameter::Part && !profiles.empty())
        return partBeside;
    // An option takes the last curve.
    if (const Parameter* last = form.parameterOf(Parameter::Curve); last != nullptr && last->isOption()) {
        std::string words;
        for (const Input& input :
             &parameter == last ? std::span(inputs).last(1) : std::span(inputs).first(inputs.size() - 1))
            words += (words.empty() ? "" : " ") + input.word;
        return words;
    }
    if (parameter.type == Parameter::Curves && (inputs.size() > std::min(parameter.most, mostNamed) ||
                                                std::ranges::count(inputs, "", &Input::word) > 0))
        return "--selected";
    const auto first = static_cast<std::size_t>(
        std::count_if(form.parameters.data(), &parameter,
                      [&](const Parameter& each) { return each.type == parameter.type; }));
    std::string words;
    for (std::size_t k = first; k < inputs.size() && k - first < parameter.most; ++k)
        words += (k > first ? " " : "") + inputs[k].word;
    return words;
}

} // namespace loftsman
