#pragma once

#include "app/ui/state/layout.hpp"
#include "app/ui/tools/tool.hpp"
#include "core/view/snap.hpp"

namespace loftsman {

/// A tool that asks for points, one after the other. Each is clicked, with snaps, or typed.
class PointTool : public Tool {
public:
    PointTool(Session& session, const Sight& sight, ToolSettings& tools, PanelLayout& layout)
        : session_(session), sight_(sight), tools_(tools), layout_(layout) {}

    DragLine update(const Pointer& pointer) override;
    bool takeKey(const KeyPress& press) override;
    bool takeText(const std::string& text) override;
    void cancel() override;
    void rest() override { next_.reset(); }

    [[nodiscard]] bool started() const override { return !points_.empty() || !typed_.empty(); }
    [[nodiscard]] std::vector<Vec3> unfinished() const override { return points_; }
    [[nodiscard]] std::string hint() const override;
    void drawOverlay(const Pointer& pointer, ImDrawList& list, Vec2 corner) const override;
    void drawOptions(double size) override;

protected:
    /// Whatever is asked for ends as a point.
    enum class Ask : std::uint8_t {
        Point,  ///< a typed number is its distance from the last
        Radius, ///< a point in the plane, at that distance from `from`
        Corner, ///< a point in the plane; two typed numbers are the width and the height
        Height, ///< a point on the plane's normal through `from`
        Words,  ///< no point, but text
    };
    struct Question {
        std::string words;
        Ask ask = Ask::Point;
        Vec3 from{0};
    };

    [[nodiscard]] virtual Question question() const = 0;
    virtual void answer(const Vec3& point) = 0;
    /// For Enter, with what has been typed if that is words, and otherwise with nothing typed.
    virtual void enter(const std::string& /*words*/) {}
    /// What the point would come to, for the label at the cursor.
    [[nodiscard]] virtual std::string measure(const Vec3& point) const;

    /// The points so far, and the next as it is being typed or pointed at.
    [[nodiscard]] std::vector<Vec3> pointsWithNext() const;
    /// The plane that is drawn on, and the points so far.
    void drawHelpers(Drawing& drawing) const;
    /// With twelve digits, so that the console's record can be read.
    [[nodiscard]] static std::string word(const Vec3& point);
    /// Runs the command and leaves the tool, unless that fails. What is typed too large to see is framed.
    bool conclude(const std::string& line);
    [[nodiscard]] bool isNear(const Vec3& a, const Vec3& b) const;

    Session& session_;
    const Sight& sight_;
    ToolSettings& tools_;
    PanelLayout& layout_;
    std::vector<Vec3> points_;
    std::string typed_;
    Plane plane_; ///< through the first point, once there is one

private:
    [[nodiscard]] Plane basePlane() const;
    /// Those of a large model are left to a job, if there is time.
    void findSnaps(bool mayWait);
    void point(const Pointer& pointer);
    /// Throws for what is no answer. Gives nothing for a width that waits for its height.
    [[nodiscard]] std::optional<Vec3> typedPoint() const;
    void accept(const Vec3& point);

    Plane base_; ///< that typed coordinates are in
    std::optional<Vec3> next_;
    std::optional<Snap> snap_;
    double reach_ = 8;
    bool clicked_ = false; ///< the last point was not typed
    std::vector<Snap> snaps_;
    std::size_t onEdges_ = 0;   ///< how many of them, at the end, are the model's
    std::uint64_t snapped_ = 0; ///< the revision that they are of
    std::uint64_t modelSnapped_ = 0;
};

} // namespace loftsman
