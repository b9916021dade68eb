#pragma once

#include "app/gl/handles.hpp"
#include "app/gl/program.hpp"
#include "core/document/document.hpp"

namespace loftsman {

/// Draws the meshes of a document. Triangles are sent once, however often they are placed or moved.
class ReferenceMeshes {
public:
    ReferenceMeshes(const ShaderSources& sources, const Driver& driver);

    void draw(std::span<const ReferenceMesh> meshes, std::span<const std::uint32_t> selected,
              const Projection& projection, const Vec4f& cut);

private:
    struct Sent {
        VertexArray layout;
        Buffer points;
        Buffer colours;
        Buffer corners;
    };
    void bind(const std::shared_ptr<const SharedTriangles>& triangles);

    Program program_;
    std::map<std::shared_ptr<const SharedTriangles>, Sent> sent_;
};

} // namespace loftsman
