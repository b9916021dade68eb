#pragma once

#include "core/geometry/affine.hpp"
#include "core/surface/orientation.hpp"

namespace loftsman {

/// A product where it stands: an assembly, or some parts.
struct AssemblyNode {
    std::string name;
    std::vector<std::size_t> children;
    std::vector<std::uint32_t> parts; ///< without their cavities
    /// The first node that has the same names, colours and shape, which may be itself; and how that is moved
    /// here.
    std::size_t original = 0;
    Affine placement;
};

/// The first node holds those that are in no assembly. Parts that a file gave an assembly are in it.
std::vector<AssemblyNode> assemblyTree(const Model& model, const Topology& topology,
                                       const Orientation& orientation);

/// Only the names, the children and the parts, with each cavity as a part. It is much quicker.
std::vector<AssemblyNode> assemblyOutline(const Model& model, const Topology& topology);

} // namespace loftsman
