#pragma once

/// Each icon is the path data of an SVG drawing of 20 × 20, which is stroked.
namespace loftsman {

namespace icons {
inline constexpr const char* move = "M10 2V18M2 10H18M7.5 4.5 10 2 12.5 4.5M7.5 15.5 10 18 12.5 15.5M4.5 7.5 "
                                    "2 10 4.5 12.5M15.5 7.5 18 10 15.5 12.5";
inline constexpr const char* rotate = "M16.5 12.5A7 7 0 1 1 16 6.5M16.5 2V7H11.5";
inline constexpr const char* scale = "M3 11H9V17H3ZM3 7.5V3H17V17H12.5M9 11 14 6M10.5 6H14V9.5";
inline constexpr const char* pull = "M1 17C7 17 6 10 10 10S13 17 19 17M10 10V2M7 5 10 2 13 5";
inline constexpr const char* brush = "M17.5 2.5 9 11.5M9 11.5C5 10 6 16 2 17C8 19 12 15 9 11.5";
inline constexpr const char* curve = "M2 16C5-4 12 24 18 4";
inline constexpr const char* polyline = "M2 16 7 5 13 13 18 3";
inline constexpr const char* arc = "M2 15A8 8 0 1 1 18 15";
inline constexpr const char* circle = "M2.5 10a7.5 7.5 0 0 0 15 0a7.5 7.5 0 0 0-15 0M8.5 10h3M10 8.5v3";
inline constexpr const char* rectangle = "M2 4.5H18V15.5H2Z";
inline constexpr const char* rounded =
    "M6 4.5H14a4 4 0 0 1 4 4v3a4 4 0 0 1-4 4H6a4 4 0 0 1-4-4v-3a4 4 0 0 1 4-4";
inline constexpr const char* polygon = "M2 10 6 3H14L18 10 14 17H6Z";
inline constexpr const char* ellipse = "M1.5 10a8.5 5 0 0 0 17 0a8.5 5 0 0 0-17 0";
inline constexpr const char* helix =
    "M4 3C4 6 16 7 16 4.5S4 5 4 8 16 12 16 9.5 4 10 4 13 16 17 16 14.5 4 15 4 18";
inline constexpr const char* text = "M4 6V3.5H16V6M10 3.5V17M7 17H13";
inline constexpr const char* box = "M10 2 17 5.5V14.5L10 18 3 14.5V5.5ZM3 5.5 10 9 17 5.5M10 9V18";
inline constexpr const char* sphere = "M2 10a8 8 0 0 0 16 0a8 8 0 0 0-16 0a8 3.5 0 0 0 16 0";
inline constexpr const char* cylinder = "M4 5a6 2.5 0 0 0 12 0a6 2.5 0 0 0-12 0V15a6 2.5 0 0 0 12 0V5";
inline constexpr const char* cone = "M3.5 15 10 2 16.5 15a6.5 3 0 0 1-13 0";
inline constexpr const char* torus = "M1 10a9 6 0 0 0 18 0a9 6 0 0 0-18 0M5.5 9q4.5 4 9 0M7 10q3-2.5 6 0";
inline constexpr const char* extrude =
    "M2 13 10 17 18 13M6 9 10 11 14 9 10 7ZM6 9V14.5M14 9V14.5M10 7V1.5M8 3.5 10 1.5 12 3.5";
inline constexpr const char* inset =
    "M2.5 2.5H17.5V17.5H2.5ZM7 7H13V13H7ZM2.5 2.5 7 7M17.5 2.5 13 7M17.5 17.5 13 13M2.5 17.5 7 13";
inline constexpr const char* loopCut = "M2.5 5H17.5V15H2.5ZM10 1V19";
inline constexpr const char* plane = "M1 16 6 10H19L14 16ZM10 13V2M7.5 4.5 10 2 12.5 4.5";
inline constexpr const char* measure = "M1.5 6.5H18.5V13.5H1.5ZM5 6.5V10M8.3 6.5V9M11.7 6.5V10M15 6.5V9";
inline constexpr const char* fourViews = "M2 3H18V17H2ZM10 3V17M2 10H18";
} // namespace icons

bool iconButton(const char* id, const char* icon, bool on);

} // namespace loftsman
