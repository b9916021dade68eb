#pragma once

#include "core/base/progress.hpp"
#include "core/curve/bspline.hpp"
#include "core/surface/model.hpp"
#include "core/surface/rational_patch.hpp"

#include <map>

namespace loftsman {

/// The tolerance for converting to bicubics where the user names none, as a share of the bounding diagonal.
inline constexpr double relativeConversionTolerance = 1e-4;

struct Conversion {
    Model model;
    std::size_t approximated = 0; ///< how many of the patches were not bicubic
    double error = 0;             ///< no point of those has moved farther than this
    std::vector<std::uint32_t>
        origins; ///< for each patch of the model, the one of the list that it comes from
};

/// Collects patches of any degree, and turns them into one joined model of bicubics.
class PatchList {
public:
    /// Names the patches that follow.
    void setName(std::string_view name);
    /// Turns the patches that follow over, or stops doing so.
    void setReversed(bool reversed) { reversed_ = reversed; }

    /// These throw for a coordinate or a count beyond the limits.
    void add(const Patch& patch);
    void add(RationalPatch patch);
    /// The part of a B-spline surface with the control net `net` between two corners in (u, v).
    void add(const RationalPatch& net, const KnotVector& u, const KnotVector& v, Vec2 from, Vec2 to);

    [[nodiscard]] std::size_t size() const { return patches_.size(); }
    [[nodiscard]] const std::vector<Patch>& patches() const { return patches_; }

    struct Entry {
        std::string_view name;
        const RationalPatch* inexact; ///< null for a bicubic
        bool reversed;
        bool continues; ///< it is of the same B-spline surface as the one before
    };
    [[nodiscard]] Entry entry(std::size_t id) const;

    /// Patches that are not bicubic are cut into cells, and their neighbours are cut alike so that seams
    /// still meet. A tolerance of 0 stands for the default.
    [[nodiscard]] Conversion finish(double tolerance, Stage stage = {}) const;

private:
    class Cutter;

    std::vector<Patch> patches_; ///< a grid of samples stands in for each patch that is in `inexact_`
    std::map<std::size_t, RationalPatch> inexact_;
    std::size_t inexactPoints_ = 0;
    std::vector<std::uint32_t> nameOf_;
    std::map<std::string, std::uint32_t, std::less<>> names_;
    std::vector<std::string> words_; ///< the names by index
    std::vector<bool> reversedOf_;
    std::vector<bool> continues_;
    std::uint32_t name_ = none;
    bool reversed_ = false;
};

} // namespace loftsman
