#pragma once

#include "core/base/progress.hpp"
#include "core/surface/model.hpp"

/// Each operand is a whole model, of one part or several. Results are whole patches within
/// relativeConversionTolerance of the operands. docs/methods/booleans.md has the method.
namespace loftsman {

enum class Boolean : std::uint8_t { Union, Difference, Intersection };

/// What is cut: the patches as they are, or the true faces that they stand for. Only the second keeps errors
/// from adding up where a place is cut again; only the first gives the patches that release 0.2 gave.
enum class CutFrom : std::uint8_t { Patches, TrueFaces };

/// Both must be closed, and neither may cross itself. Parts of one that touch or overlap are united first.
/// With a `fillet` above 0, the new edges are rounded with that radius. The result may have no patches.
Model combine(const Model& first, const Model& second, Boolean kind, double fillet = 0, Stage stage = {},
              CutFrom from = CutFrom::Patches);

struct SlicePlane {
    int axis = 2;
    double at = 0;
    bool above = false; ///< what is above it is kept, and not what is below
    bool cap = false;
};
/// The result may have no patches.
Model slice(const Model& model, const SlicePlane& plane, Stage stage = {}, CutFrom from = CutFrom::Patches);

/// The pieces into which the knife's surface parts the model's, as the parts of one model.
Model cutApart(const Model& model, const Model& knife, Stage stage = {}, CutFrom from = CutFrom::Patches);

/// The same for a closed model and a knife that passes right through it: the pieces are closed by the knife.
Model cutClosed(const Model& model, const Model& knife, Stage stage = {}, CutFrom from = CutFrom::Patches);

/// The curves in which two surfaces meet, in no order.
std::vector<Cubic> crossingCubics(const Model& first, const Model& second, Stage stage = {});

} // namespace loftsman
