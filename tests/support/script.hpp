#pragma once

#include "core/analysis/survey.hpp"
#include "core/commands/commands.hpp"
#include "core/curve/spline.hpp"
#include "core/surface/measure.hpp"
#include "tests/support/support.hpp"

/// Runs lines, and returns what they said.
inline std::string run(Editor& editor, const std::string& lines) {
    std::string said;
    runScript(editor, lines, "script", [&](const Reply& reply) {
        for (const std::string& note : reply.notes)
            said += note + "\n";
        for (const std::string& warning : reply.warnings)
            said += "warning: " + warning + "\n";
    });
    return said;
}

inline Editor after(const std::string& lines) {
    Editor editor;
    run(editor, lines);
    return editor;
}

inline Survey surveyOf(const Editor& editor) {
    return survey(editor.model(), editor.topology());
}

inline double worstAngle(const Editor& editor) {
    double most = 0;
    for (const SeamReport& seam : surveyOf(editor).seams)
        most = std::max(most, seam.degrees);
    return most;
}

inline Continuity leastContinuity(const Editor& editor) {
    Continuity least = Continuity::Curvature;
    for (const SeamReport& seam : surveyOf(editor).seams)
        least = std::min(least, seam.geometric);
    return least;
}

/// The lines warn of nothing, and leave sound solids of this volume, within a share of it.
inline void checkSolid(Editor& editor, const std::string& lines, double volume, double share = 3e-5) {
    INFO(lines);
    const std::string said = run(editor, lines);
    CHECK_MESSAGE(said.find("warning") == std::string::npos, said);
    const Survey found = surveyOf(editor);
    REQUIRE(found.closed());
    CHECK(found.folded.empty());
    CHECK(found.flipped.empty());
    CHECK(found.intersections.empty());
    double sum = 0;
    for (std::size_t id = 0; id < editor.model().size(); ++id)
        sum += coneVolume(editor.model().patch(id), editor.bounds().centre());
    CHECK_NEAR(sum / volume, 1.0, share);
}

inline void checkSolid(const std::string& lines, double volume, double share = 3e-5) {
    Editor editor;
    checkSolid(editor, lines, volume, share);
}
