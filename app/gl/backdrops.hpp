#pragma once

#include "app/gl/handles.hpp"
#include "app/gl/program.hpp"
#include "core/document/document.hpp"

#include <memory>

namespace loftsman {

bool isSeenSquarely(const Picture& picture, const Camera& camera);

/// Draws reference pictures, each of which is read when it is first seen.
class Backdrops {
public:
    Backdrops(const ShaderSources& sources, const Driver& driver);

    /// Those that the camera looks at squarely. One that cannot be read shows as a grey square in its place.
    void draw(std::span<const Picture> pictures, const Projection& projection);

private:
    struct Loaded {
        Texture texture;
        double aspect = 1; ///< height for each unit of width
    };
    const Loaded& load(const std::string& file);

    Program program_;
    VertexArray empty_;
    std::map<std::string, Loaded> loaded_;
};

} // namespace loftsman
