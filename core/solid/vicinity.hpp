#pragma once

#include "core/solid/operand.hpp"
#include "core/surface/shape.hpp"

/// A union or a difference changes a solid only near its tools, and so is done on their vicinity: the patches
/// there, as an open surface.
namespace loftsman {

/// The work has come to the rim of a vicinity, and must be done on more of the solid.
class RimReached : public std::exception {};

class Vicinity {
public:
    /// Seams between the tools and the rim that are nearly always enough: what is laid out afresh ends up to
    /// three from a cut, and the next patches take up its cuts.
    static constexpr unsigned usualSeams = 5;

    /// Nothing unless the patches, which are in rising order, are one whole solid that is plainly sound near
    /// the tools. The shape must outlive it.
    static std::optional<Vicinity> around(const Shape& shape, std::span<const PatchId> solid,
                                          std::span<const Operand> tools, unsigned seams);

    /// It is open along the rim, and has the size of the solid.
    [[nodiscard]] const Operand& operand() const { return *operand_; }

    /// In a copy of the shape's model, takes out the solid and the patches of `others`, and adds the solid
    /// with `made` in place of the vicinity. That must have begun as the operand's model, and kept its rim.
    void splice(Model& model, const Model& made, std::span<const PatchId> others) const;
    [[nodiscard]] std::size_t sizeAfter(const Model& made) const {
        return solid_.size() - patches_.size() + made.size();
    }

private:
    Vicinity() = default;

    std::span<const PatchId> solid_;
    std::vector<PatchId> patches_; ///< of the vicinity
    std::vector<bool> flips_;      ///< for each patch of the shape, whether it faces inward
    std::optional<Operand> operand_;
};

} // namespace loftsman
