#include "core/edit/commands.hpp"
#include "core/mesh/tolerance_mesh.hpp"

#include <cstdio>

int main() try {
    loftsman::Editor editor;
    loftsman::execute(editor, "add sphere");
    loftsman::execute(editor, "pull 24 0.5 0.5 0 0 0.4");
    const loftsman::BoundedMesh made = loftsman::meshWithin(editor.model(), editor.topology(), {0.001});
    std::printf("%zu triangles within %g\n", made.mesh.triangles.size(), made.errorBound);
    return loftsman::isClosed(made.mesh) ? 0 : 1;
} catch (const loftsman::Error& error) {
    std::puts(error.what());
    return 1;
}
