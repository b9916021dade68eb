#pragma once

#include "core/cage/cage.hpp"
#include "core/surface/face_names.hpp"

#include <memory>
#include <optional>

namespace loftsman {

/// A model that is never changed, and so can be shared.
struct Snapshot {
    std::shared_ptr<const Model> model;

    bool operator==(const Snapshot& other) const {
        return model == other.model || (model && other.model && *model == *other.model);
    }
};

/// A number that has a name.
struct NamedValue {
    std::string name;
    std::string expression; ///< empty where only the number matters
    double number = 0;

    bool operator==(const NamedValue&) const = default;
};

/// A chain of edges of a recipe's parts, which stands for one of its curves. Places are shares of their box.
struct EdgeInput {
    std::uint32_t position = 0; ///< among all the curves and chains that the command takes
    std::vector<EdgeName> edges;
    Vec3 start{0};
    /// If it is only some of those edges: the middles of its sides, and how many sides they have in all.
    std::vector<Vec3> marks{};
    std::uint32_t sides = 0;

    bool operator==(const EdgeInput&) const = default;
};

/// How a part was made. One that another has used up is a source: it is not part of the model, unless it is
/// shown there as a ghost.
struct Recipe {
    struct Argument {
        std::string key;
        std::vector<std::string> words; ///< none for a flag

        bool operator==(const Argument&) const = default;
    };

    std::uint32_t id = 0; ///< above 0
    std::string command;  ///< empty for a source that is only its shape
    std::vector<Argument> arguments;
    std::vector<std::uint32_t> curves; ///< by their ids
    std::vector<std::uint32_t> parts;  ///< by those of their recipes
    std::vector<Vec3> marks; ///< places on the edges that were selected, as shares of the parts' box
    std::string failure;     ///< why it could not follow its inputs

    Snapshot shape;               ///< its last good result
    std::optional<Cage> cage;     ///< what that is the surface of, for a source
    std::vector<PointId> anchors; ///< point 5 of each of its patches, while the model has them
    bool stale = false;           ///< an input has changed since
    /// Those of `parts` that it follows without using them up, as a copy does its original.
    std::vector<std::uint32_t> borrowed;
    std::vector<NamedValue> values;  ///< those that its arguments name, as they were when it last followed
    int version = 2;                 ///< of the commands, when it was recorded
    std::uint32_t step = 0;          ///< in the names of the faces that it makes
    std::vector<EdgeName> edges;     ///< those that were selected; from version 3 on they stand for `marks`
    std::vector<EdgeInput> chains{}; ///< by rising position
    /// Its shape is out of date, since a later step has done its work too. It is made when it is needed.
    bool skipped = false;

    bool operator==(const Recipe&) const = default;
};

/// The dimensions that some curves were drawn with.
struct Sketch {
    std::string command;
    std::vector<Recipe::Argument> arguments;
    std::vector<NamedValue> values;    ///< as a recipe's
    std::vector<std::uint32_t> curves; ///< by their ids

    std::vector<std::uint32_t> inputs{}; ///< the curves that they were made from
    std::vector<std::uint32_t> parts{};  ///< and the recipes

    [[nodiscard]] bool hasInputs() const { return !inputs.empty() || !parts.empty(); }
    bool operator==(const Sketch&) const = default;
};

} // namespace loftsman
