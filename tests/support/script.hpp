#pragma once

#include "core/analysis/survey.hpp"
#include "core/edit/commands.hpp"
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
