#pragma once

#include "tests/support/faces.hpp"

#include <numeric>

/// That of the true faces.
inline double volumeIn(const Survey& found) {
    return std::accumulate(
        found.volumes.begin(), found.volumes.end(), 0.0,
        [](double sum, const std::optional<double>& each) { return sum + each.value_or(0); });
}

/// Closed, and without folds or crossings.
inline Survey checkSound(const Editor& editor) {
    Survey found = surveyOf(editor);
    CHECK(found.closed());
    CHECK(found.folded.empty());
    CHECK(found.flipped.empty());
    CHECK(found.intersections.empty());
    return found;
}

/// The lines leave a sound part, with this volume if one is given.
inline Editor finished(const std::string& lines, std::optional<double> volume = {}, double share = 1e-6) {
    INFO(lines);
    Editor editor;
    std::string said;
    REQUIRE_EQ(errorOf([&] { said = run(editor, "version 3\n" + lines); }), "no error");
    CHECK_MESSAGE(said.find("warning") == std::string::npos, said);
    const Survey found = checkSound(editor);
    if (volume)
        CHECK_NEAR(volumeIn(found) / *volume, 1.0, share);
    return editor;
}

/// By Steiner's formula: a box whose edges are all rounded.
inline double roundedBoxVolume(Vec3 size, double r) {
    size -= 2 * r;
    return size.x * size.y * size.z + 2 * r * (size.x * size.y + size.y * size.z + size.z * size.x) +
           pi * r * r * (size.x + size.y + size.z) + 4 * pi * r * r * r / 3;
}

inline const std::string cubeOfTen = "add box --size 10 10 10\n";
inline const std::string letterL =
    "curve A polyline 0,0 50,0 50,5 5,5 5,40 0,40 --closed\nextrude A 0 0 40 --cap\n";
