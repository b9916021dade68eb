#include "app/gl/reference_meshes.hpp"

#include "core/document/meshes.hpp"

#include <set>

namespace loftsman {

ReferenceMeshes::ReferenceMeshes(const ShaderSources& sources, const Driver& driver)
    : program_(sources, driver, {{"reference.vert", "reference.frag"}, {}, {}}) {}

void ReferenceMeshes::bind(const std::shared_ptr<const SharedTriangles>& triangles) {
    const auto [found, fresh] = sent_.try_emplace(triangles);
    Sent& sent = found->second;
    glBindVertexArray(sent.layout);
    if (!fresh)
        return;
    const TriangleMesh& mesh = triangles->mesh;
    std::vector<Vec3f> points(mesh.points.size());
    std::ranges::transform(
        mesh.points, points.begin(),
        [centre = triangles->box.centre()](const Vec3& point) { return Vec3f(point - centre); });
    sent.points.assign(points);
    sent.points.feed(0, 3, sizeof(Vec3f));
    if (!mesh.colours.empty()) {
        sent.colours.assign(mesh.colours);
        sent.colours.feed(1, 4, sizeof mesh.colours[0], 0, GL_UNSIGNED_BYTE);
    }
    sent.corners.assign(mesh.triangles);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, sent.corners);
}

void ReferenceMeshes::draw(std::span<const ReferenceMesh> meshes, std::span<const std::uint32_t> selected,
                           const Projection& projection, const Vec4f& cut) {
    std::set<const SharedTriangles*> used;
    program_.use();
    program_.set("cut", cut);
    program_.set("orthographic", projection.camera.orthographic);
    for (std::uint32_t k = 0; k < meshes.size(); ++k) {
        const ReferenceMesh& mesh = meshes[k];
        used.insert(mesh.triangles.get());
        if (mesh.hidden)
            continue;
        bind(mesh.triangles);
        const Affine placement = placementOf(mesh);
        const glm::mat3 linear(placement.linear);
        const std::uint32_t colour = mesh.colour == none ? plainMeshColour : mesh.colour;
        program_.setCamera(projection, placement(mesh.triangles->box.centre()));
        glUniformMatrix3fv(program_.location("placement"), 1, GL_FALSE, &linear[0].x);
        program_.set("coloured", mesh.colour == none && !mesh.triangles->mesh.colours.empty());
        program_.set("plainColour", Vec3f(colour >> 16U, colour >> 8U & 255U, colour & 255U) / 255.0F);
        program_.set("selected", std::ranges::binary_search(selected, k));
        glDrawElements(GL_TRIANGLES, static_cast<GLsizei>(3 * mesh.triangles->mesh.triangles.size()),
                       GL_UNSIGNED_INT, nullptr);
    }
    std::erase_if(sent_, [&](const auto& entry) { return !used.contains(entry.first.get()); });
}

} // namespace loftsman
