#pragma once

#include "core/body/instances.hpp"
#include "core/io/open.hpp"

#include <TopoDS_Shape.hxx>

#include <functional>
#include <set>

namespace loftsman {

/// What a CAD file holds, in millimetres, with its assemblies taken apart.
struct Scene {
    struct Item {
        TopoDS_Shape shape; ///< in its place
        std::string name;
        std::uint32_t colour = none;
        bool hidden = false;
        std::vector<Occurrence> path; ///< its assemblies from the outermost, and last itself
    };

    std::vector<Item> items;
    /// Of solids, shells and faces that have their own, by TShape.
    std::map<const void*, std::uint32_t> colours;
    /// Of the bodies of a part that has several, by TShape.
    std::map<const void*, std::string> names;
    std::set<const void*> hidden;
    std::set<const void*> solidFaces; ///< those of what the file calls closed
    std::map<const void*, double>
        accuracies; ///< of faces: the uncertainty that the file states, in millimetres
    std::vector<std::string> warnings;
    std::size_t lostFaces = 0; ///< of the file's, those that Open CASCADE made nothing of
    /// A face's number in the file, such as "#12", or nothing.
    std::function<std::string(const TopoDS_Shape&)> numberOf;
};

/// Throws Error for a file that is damaged, and whatever Open CASCADE throws. The other files of an assembly
/// are read from `folder` or below it, and without one not at all.
Scene readScene(const std::string& path, Format format, Stage stage = {},
                const std::filesystem::path& folder = {});

/// The patches and curves of a scene. A closed shell that is placed many times is converted once, and is not
/// in the model but among the instances.
std::pair<Opened, Instances> convertScene(const Scene& scene, const OpenOptions& options = {},
                                          Stage stage = {});

} // namespace loftsman
