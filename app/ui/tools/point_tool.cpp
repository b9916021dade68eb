#include "app/ui/tools/point_tool.hpp"

#include "app/ui/widgets/theme.hpp"
#include "core/base/text.hpp"
#include "core/script/expression.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

void drawSnapMark(ImDrawList& list, SnapKind kind, Vec2 at) {
    const ImU32 colour = toImGui(colours::hover);
    const float size = em(0.5F);
    const auto polygon = [&](int corners, double turn) {
        for (int k = 0; k < corners; ++k) {
            const double angle = 2 * pi * (k + turn) / corners;
            list.PathLineTo(toImGui(at + double{size} * Vec2(std::sin(angle), -std::cos(angle))));
        }
        list.PathStroke(colour, ImDrawFlags_Closed, em(0.12F));
    };
    if (kind == SnapKind::Surface || kind == SnapKind::Grid) {
        const Vec2 arm = double{size} * (kind == SnapKind::Grid ? Vec2(1, 0) : Vec2(0.7));
        for (const Vec2 way : {arm, Vec2(-arm.y, arm.x)})
            list.AddLine(toImGui(at - way), toImGui(at + way), colour, em(0.12F));
        return;
    }
    polygon(kind == SnapKind::Midpoint ? 3 : (kind == SnapKind::Centre ? 16 : 4),
            kind == SnapKind::End ? 0.5 : 0);
}

/// As it was meant: 0.3, and not 0.30000000000000004 or 1e-17.
double tidied(double value, double size) {
    return std::abs(value) < 1e-12 * size ? 0 : value;
}

/// Where the < or the x between two numbers is, if there is one. A name may have an x too.
std::size_t markOfPair(const std::string& text, std::span<const NamedValue> values) {
    const auto isNumber = [&](const std::string& part) {
        try {
            return std::isfinite(evaluate(part, values));
        } catch (const Error&) {
            return false;
        }
    };
    for (std::size_t mark = 0; mark < text.size(); ++mark) {
        if (text[mark] == '<' || (text[mark] == 'x' && !isNumber(text) && isNumber(text.substr(0, mark)) &&
                                  isNumber(text.substr(mark + 1))))
            return mark;
    }
    return std::string::npos;
}

} // namespace

std::string PointTool::word(const Vec3& point) {
    const double size = std::max(1.0, largestMagnitude(point));
    return fmt::format("{:.12g},{:.12g},{:.12g}", tidied(point.x, size), tidied(point.y, size),
                       tidied(point.z, size));
}

bool PointTool::isNear(const Vec3& a, const Vec3& b) const {
    return distance(a, b) < reach_ * sight_.projection.pixelSizeAt(a) && typed_.empty();
}

bool PointTool::conclude(const std::string& line) {
    if (!session_.run(line))
        return false;
    if (session_.selectionBox().diagonal() >
        1.5 * length(sight_.projection.size) *
            sight_.projection.pixelSizeAt(session_.selectionBox().centre()))
        session_.frame(false);
    cancel();
    tools_.tool = selectTool;
    return true;
}

Plane PointTool::basePlane() const {
    const Projection& view = sight_.projection;
    if (tools_.plane == DrawPlane::Picked)
        return tools_.picked;
    if (tools_.plane == DrawPlane::Space)
        return Plane::facing(view.camera.target, view.back);
    int across = static_cast<int>(tools_.plane) - 1;
    for (int axis = 0; axis < 3 && tools_.plane == DrawPlane::Facing; ++axis) {
        if (std::abs(view.back[axis]) == largestMagnitude(view.back))
            across = axis;
    }
    // In perspective one draws on the ground, unless that is seen edge on.
    if (tools_.plane == DrawPlane::Facing && !view.camera.orthographic && std::abs(view.camera.pitch) > 10)
        across = view.camera.yUp ? 1 : 2;
    return Plane::facing(Vec3(0),
                         Vec3(across == 0, across == 1 ? (view.camera.yUp ? 1 : -1) : 0, across == 2));
}

void PointTool::findSnaps(bool mayWait) {
    const Editor& editor = session_.editor;
    if (std::exchange(modelSnapped_, editor.modelRevision()) != editor.modelRevision()) {
        const auto search = [this, &editor](Stage) -> Job::Finish {
            return [this, found = snapsOf(editor.model(), editor.topology())] {
                snaps_ = found;
                onEdges_ = found.size();
                snapped_ = 0;
            };
        };
        if (mayWait && isLarge(editor) && !editor.inGesture()) {
            onEdges_ = 0;
            session_.startJob("Finding the edges to snap to", search);
        } else {
            search({})();
        }
    }
    if (std::exchange(snapped_, editor.revision()) != editor.revision()) {
        const std::vector<Snap> onCurves = snapsOf(editor.document().curves);
        snaps_.erase(snaps_.begin(), snaps_.end() - static_cast<std::ptrdiff_t>(onEdges_));
        snaps_.insert(snaps_.begin(), onCurves.begin(), onCurves.end());
    }
}

void PointTool::point(const Pointer& pointer) {
    const Editor& editor = session_.editor;
    const Projection& view = sight_.projection;
    const Question asked = question();
    findSnaps(!pointer.pressed);
    const std::array<bool, 7> wanted{tools_.snapToEnds, tools_.snapToMidpoints, tools_.snapToCentres,
                                     tools_.snapToEnds};
    snap_.reset();
    if (const Snap* snap = snapUnder(snaps_, wanted, editor.shape(), view, pointer.at, 1.2 * pointer.reach))
        snap_ = *snap;
    else if (const std::optional<Vec3> point =
                 tools_.snapToPoints ? pointUnder(session_, sight_, pointer.at, 1.5 * pointer.reach)
                                     : std::nullopt)
        snap_ = {SnapKind::Point, *point, {}};
    else if (session_.probe && (tools_.snapToSurfaces || tools_.plane == DrawPlane::Space))
        snap_ = {SnapKind::Surface, session_.probe->point, {}};
    else if (session_.meshProbe && (tools_.snapToSurfaces || tools_.plane == DrawPlane::Space))
        snap_ = {SnapKind::Surface, session_.meshProbe->point, {}};
    if (pointer.ctrl)
        snap_.reset();
    const bool grid = tools_.snapToGrid && !snap_ && !pointer.ctrl;
    const double step = gridStep(view.camera);
    if (asked.ask == Ask::Height) {
        // Seen from straight above, the height is how far the cursor has gone up the screen.
        const auto heightAt = [&](Vec2 pixel) {
            return alongLine(view, pixel, points_.back(), plane_.normal());
        };
        const double height = snap_ ? dot(snap_->point - asked.from, plane_.normal())
                                    : heightAt(pointer.at) - heightAt(view.toPixel(points_.back()));
        next_ = asked.from + (grid ? std::round(height / step) * step : height) * plane_.normal();
        return;
    }
    // A curve goes on in the plane of the view that the cursor is in.
    Plane on = asked.ask == Ask::Point ? base_ : plane_;
    if (!points_.empty())
        on.origin += dot(points_.back() - on.origin, on.normal()) * on.normal();
    next_ = snap_ ? snap_->point : onPlane(view, pointer.at, on.origin, on.normal());
    if (!next_ || (snap_ && asked.ask == Ask::Point))
        return;
    Vec3 local(Vec2(on.toLocal(*next_)), 0);
    for (int axis = 0; axis < 2 && !snap_; ++axis) {
        // A profile that is to be revolved must end exactly on its axis.
        if (grid)
            local[axis] = std::round(local[axis] / step) * step;
        else if (std::abs(local[axis]) < 0.7 * pointer.reach * view.pixelSizeAt(*next_) && !pointer.ctrl)
            local[axis] = 0;
    }
    if (pointer.shift && !points_.empty()) {
        const Vec3 last = on.toLocal(points_.back());
        const Vec3 way = glm::abs(local - last);
        const int kept = way.x > way.y ? 1 : 0;
        local[kept] = last[kept] +
                      (asked.ask == Ask::Corner ? std::copysign(way[1 - kept], local[kept] - last[kept]) : 0);
    }
    next_ = on.toSpace(local);
    if (grid)
        snap_ = {SnapKind::Grid, *next_, {}};
}

DragLine PointTool::update(const Pointer& pointer) {
    reach_ = pointer.reach;
    base_ = basePlane();
    if (points_.empty())
        plane_ = base_;
    if (pointer.inside && question().ask != Ask::Words)
        point(pointer);
    else
        snap_.reset();
    if (pointer.pressed && question().ask == Ask::Words) {
        enter(std::exchange(typed_, {}));
    } else if (pointer.pressed && next_) {
        typed_.clear();
        accept(Vec3(*next_));
    }
    return {};
}

void PointTool::accept(const Vec3& point) {
    if (points_.empty())
        plane_.origin = point;
    session_.status.reset();
    clicked_ = typed_.empty();
    answer(point);
    typed_.clear();
}

std::optional<Vec3> PointTool::typedPoint() const {
    const Question asked = question();
    const bool relative = typed_.starts_with('@');
    const std::string text = typed_.substr(relative || typed_.starts_with('=') ? 1 : 0);
    const std::vector<NamedValue>& values = session_.editor.document().values;
    const Vec3 last =
        asked.ask == Ask::Point ? (points_.empty() ? base_.origin : points_.back()) : asked.from;
    const Plane& on = asked.ask == Ask::Point ? base_ : plane_;
    const Vec3 towards = next_.value_or(last) - last;
    if (const std::size_t mark = markOfPair(text, values); mark != std::string::npos) {
        const Vec2 pair(evaluate(text.substr(0, mark), values), evaluate(text.substr(mark + 1), values));
        // From a corner that was clicked, the sizes of a rectangle go towards the cursor.
        const Vec2 signs(clicked_ && dot(towards, on.x) < 0 ? -1 : 1,
                         clicked_ && dot(towards, on.y) < 0 ? -1 : 1);
        const Vec2 offset = text[mark] == 'x'
                                ? signs * pair
                                : pair.x * Vec2(std::cos(toRadians(pair.y)), std::sin(toRadians(pair.y)));
        return last + offset.x * on.x + offset.y * on.y;
    }
    if (const std::vector<std::string> parts = coordinatesOf(text); parts.size() > 1) {
        if (parts.size() > 3)
            throw Error("a point is x,y or x,y,z");
        const Vec3 given(evaluate(parts[0], values), evaluate(parts[1], values),
                         parts.size() == 3 ? evaluate(parts[2], values) : 0);
        requireUsable(given);
        if (parts.size() == 3)
            return relative ? last + given : given;
        return relative ? last + given.x * on.x + given.y * on.y : base_.toSpace(given);
    }
    const double number = evaluate(text, values);
    if (asked.ask == Ask::Corner)
        return std::nullopt;
    if (asked.ask == Ask::Height)
        return last + number * on.normal();
    if (points_.empty() && number != 0)
        throw Error("a point is x,y or x,y,z; 0 alone is the origin");
    return last + number * (towards == Vec3(0) ? on.x : normalize(towards));
}

bool PointTool::takeText(const std::string& text) {
    if (text == " " && question().ask != Ask::Words)
        return takeKey({GLFW_KEY_ENTER});
    // A letter is a shortcut until something has been typed.
    if (question().ask != Ask::Words && typed_.empty() &&
        std::string_view("0123456789.-@=(").find(text[0]) == std::string_view::npos)
        return false;
    typed_ += text;
    return true;
}

bool PointTool::takeKey(const KeyPress& press) {
    if (press.key == GLFW_KEY_BACKSPACE && !typed_.empty()) {
        while (typed_.size() > 1 && (static_cast<unsigned char>(typed_.back()) & 0xC0U) == 0x80U)
            typed_.pop_back();
        typed_.pop_back();
    } else if (press.key == GLFW_KEY_BACKSPACE && !points_.empty()) {
        points_.pop_back();
    } else if (press.key == GLFW_KEY_ENTER && (typed_.empty() || question().ask == Ask::Words)) {
        enter(std::exchange(typed_, {}));
    } else if (press.key == GLFW_KEY_ENTER) {
        const bool understood = session_.attempt([&] {
            if (const std::optional<Vec3> point = typedPoint())
                accept(*point);
            else
                typed_ += 'x';
        });
        if (!understood)
            typed_.clear();
    }
    return press.key == GLFW_KEY_ENTER || press.key == GLFW_KEY_BACKSPACE;
}

void PointTool::cancel() {
    points_.clear();
    typed_.clear();
    next_.reset();
}

std::vector<Vec3> PointTool::pointsWithNext() const {
    std::vector<Vec3> points = points_;
    if (question().ask == Ask::Words)
        return points;
    std::optional<Vec3> next;
    try {
        next = typed_.empty() ? std::nullopt : typedPoint();
    } catch (const Error&) {
        next.reset(); // It is not typed to its end yet.
    }
    if (next || next_)
        points.push_back(next ? *next : *next_);
    return points;
}

std::string PointTool::measure(const Vec3& point) const {
    const Question asked = question();
    const Vec3 offset = point - (asked.ask == Ask::Point && !points_.empty() ? points_.back() : asked.from);
    if (points_.empty())
        return fmt::format("{:.5g}, {:.5g}, {:.5g} units", tidied(point.x, 1), tidied(point.y, 1),
                           tidied(point.z, 1));
    if (asked.ask == Ask::Corner)
        return fmt::format("{:.5g} × {:.5g} units", std::abs(dot(offset, plane_.x)),
                           std::abs(dot(offset, plane_.y)));
    return fmt::format("{:.5g} units", length(offset));
}

std::string PointTool::hint() const {
    const Question asked = question();
    constexpr std::array ways{"Click, or type x,y  x,y,z  @dx,dy  length<angle  or a length; = before a "
                              "name. Shift keeps to an axis.",
                              "Click, or type a number.",
                              "Click, or type the width, Enter, and the height. Shift makes a square.",
                              "Click, or type a number.", "Type, and press Enter."};
    return asked.words + ". " + ways[static_cast<std::size_t>(asked.ask)];
}

void PointTool::drawHelpers(Drawing& drawing) const {
    for (const Vec3& point : pointsWithNext())
        drawing.dot(point, colours::point, 6);
    if (tools_.plane != DrawPlane::Picked)
        return;
    const double step = 2 * gridStep(sight_.projection.camera);
    const Vec3 centre(glm::round(Vec2(base_.toLocal(sight_.projection.camera.target)) / step) * step, 0);
    for (int k = -8; k <= 8; ++k) {
        for (const Vec3& way : {Vec3(1, 0, 0), Vec3(0, 1, 0)}) {
            const Vec3 middle = centre + k * step * Vec3(way.y, way.x, 0);
            drawing.line(base_.toSpace(middle - 8 * step * way), base_.toSpace(middle + 8 * step * way),
                         {92, 148, 250, 90});
        }
    }
}

void PointTool::drawOverlay(const Pointer& pointer, ImDrawList& list, Vec2 corner) const {
    const std::vector<Vec3> points = pointsWithNext();
    std::string label = points.size() > points_.size() ? session_.inUnits(measure(points.back())) : "";
    if (snap_ && next_ && typed_.empty()) {
        drawSnapMark(list, snap_->kind, corner + sight_.projection.toPixel(snap_->point));
        label = snapNames[snap_->kind] + ("   " + label);
    }
    const bool typing = !typed_.empty() || question().ask == Ask::Words;
    if (typing)
        label = question().words + ":  " + typed_ + "|";
    if (label.empty() || (!pointer.inside && !typing))
        return;
    const Vec2 pad(em(0.4F), em(0.2F));
    const Vec2 size = fromImGui(ImGui::CalcTextSize(label.c_str())) + 2.0 * pad;
    const Vec2 at = corner + glm::round(glm::clamp(pointer.at + Vec2(em(1)), Vec2(0),
                                                   glm::max(sight_.projection.size - size, 0.0)));
    list.AddRectFilled(toImGui(at), toImGui(at + size),
                       typing ? ImGui::GetColorU32(theme::accent) : IM_COL32(16, 18, 24, 215), em(0.25F));
    list.AddText(toImGui(at + pad), IM_COL32(235, 240, 248, 255), label.c_str());
}

void PointTool::drawOptions(double /*size*/) {
    if (combo("Draw on", tools_.plane, drawPlaneNames) && tools_.plane == DrawPlane::Picked)
        tools_.afterPicking = std::exchange(tools_.tool, planeTool);
    drawSnapping(session_, tools_);
    row("");
    ImGui::Checkbox("Ends", &tools_.snapToEnds);
    ImGui::SameLine();
    ImGui::Checkbox("Midpoints", &tools_.snapToMidpoints);
    row("");
    ImGui::Checkbox("Centres", &tools_.snapToCentres);
    ImGui::SameLine();
    ImGui::Checkbox("Surfaces", &tools_.snapToSurfaces);
    note("Hold Ctrl to place a point without snaps.");
}

} // namespace loftsman
