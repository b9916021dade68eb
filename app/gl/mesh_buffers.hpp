#pragma once

#include "app/gl/handles.hpp"
#include "app/gl/program.hpp"
#include "core/view/display_mesh.hpp"

namespace loftsman {

/// A DisplayMesh on the GPU.
struct MeshBuffers {
    VertexArray array;
    Buffer positions;
    Buffer normals;
    Buffer places;
    Buffer indices;

    void assign(const DisplayMesh& mesh) {
        positions.assign(mesh.positions);
        normals.assign(mesh.normals);
        places.assign(mesh.places);
        indices.assign(mesh.triangles);
    }

    /// The first so many triangles. The program must be in use.
    void draw(const Program& program, std::size_t triangles) const {
        glBindVertexArray(array);
        positions.feed(0, 3, sizeof(Vec3f));
        normals.feed(1, 3, sizeof(Vec3f));
        places.feed(2, 3, sizeof(Vec3f));
        glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, indices);
        program.set("gridSide", 0);
        program.set("firstPatch", 0);
        glDrawElements(GL_TRIANGLES, static_cast<GLsizei>(3 * triangles), GL_UNSIGNED_INT, nullptr);
    }

    [[nodiscard]] std::size_t bytes() const {
        return positions.size() + normals.size() + places.size() + indices.size();
    }
    std::size_t takeUploaded() {
        return positions.takeUploaded() + normals.takeUploaded() + places.takeUploaded() +
               indices.takeUploaded();
    }
};

} // namespace loftsman
