#include "app/gl/photo.hpp"

#include "core/view/display_mesh.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

constexpr int shadowMapSide = 768;
/// Above this many, a patch is smaller than a few texels of a shadow map, and casts the shadow of its
/// corners.
constexpr std::size_t mostCurvedCasters = 40'000;
/// The sine of half the angle that the key light fills.
constexpr double keySpread = 0.3;

/// Point k of n that are spread evenly over the unit disc.
Vec2 onDisc(int k, int n) {
    const double turn = k * pi * (3 - std::sqrt(5));
    return std::sqrt((k + 0.5) / n) * Vec2(std::cos(turn), std::sin(turn));
}

Vec3 onHemisphere(int k, int n) {
    const Vec2 place = onDisc(k, n);
    const double height = 1 - dot(place, place);
    return {std::sqrt(1 + height) * place, height};
}

DisplayMesh cornersOfPatches(const Model& model, const Vec3& origin) {
    DisplayMesh mesh;
    for (PatchId id = 0; id < model.size(); ++id) {
        if (model.faces[id].hidden)
            continue;
        const auto first = static_cast<std::uint32_t>(mesh.positions.size());
        for (const unsigned slot : {0, 3, 15, 12}) {
            mesh.positions.emplace_back(model.points[model.faces[id].points[slot]] - origin);
            mesh.places.emplace_back(0, 0, id);
        }
        mesh.triangles.insert(mesh.triangles.end(),
                              {{first, first + 1, first + 2}, {first, first + 2, first + 3}});
    }
    return mesh;
}

} // namespace

PhotoStudio::PhotoStudio(const ShaderSources& sources, const Driver& driver, const PatchBuffer& patches)
    : patches_(patches), depth_(sources, driver, {{"depth.vert", "depth.frag"}, {}, {}}),
      ground_(sources, driver, {{"screen.vert", "ground.frag"}, {}, {}}),
      develop_(sources, driver, {{"screen.vert", "develop.frag"}, {}, {}}) {
    glBindTexture(GL_TEXTURE_2D_ARRAY, maps_);
    glTexImage3D(GL_TEXTURE_2D_ARRAY, 0, GL_DEPTH_COMPONENT16, shadowMapSide, shadowMapSide, lightCount, 0,
                 GL_DEPTH_COMPONENT, GL_FLOAT, nullptr);
    glTexParameteri(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    glBindTexture(GL_TEXTURE_2D_ARRAY, 0);
}

void PhotoStudio::measure(const Shape& shape) {
    glass_ = std::ranges::count(shape.model.faces, Material::Glass, &Face::material) > 0;
    castersStale_ = true;
    stale_ = false;
}

void PhotoStudio::makeCasters(const Shape& shape) {
    const Allowance allowance = Allowance::inUnits(0.5 * shape.tree.bounds().diagonal() / shadowMapSide);
    DisplayMesh mesh = shape.model.size() > mostCurvedCasters || shape.model.faces.empty()
                           ? cornersOfPatches(shape.model, patches_.origin())
                           : adaptiveMesh(shape, patches_.rates(), allowance,
                                          planTiles(shape, patches_.rates(), allowance), patches_.origin());
    const auto glass = std::ranges::partition(mesh.triangles, [&](const Triangle& triangle) {
        return shape.model.faces[static_cast<std::size_t>(mesh.places[triangle[0]].z)].material !=
               Material::Glass;
    });
    casterCounts_ = {mesh.triangles.size() - glass.size(), mesh.triangles.size()};
    box_ = {};
    for (const Vec3f& point : mesh.positions)
        box_.add(point);
    radius_ = 1e-30;
    for (const Vec3f& point : mesh.positions)
        radius_ = std::max(radius_, 1.02 * distance(Vec3(point), box_.centre()));
    glBindVertexArray(casters_);
    points_.assign(mesh.positions);
    points_.feed(0, 3, sizeof(Vec3f));
    corners_.assign(mesh.triangles);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, corners_);
    castersStale_ = false;
}

void PhotoStudio::light(const Shape& shape, const Projection& projection, const CutPlane& cut, int pass) {
    pass_ = pass;
    if (stale_)
        measure(shape);
    const Vec3 up = projection.camera.worldUp();
    axes_ = {projection.right, cross(up, projection.right), up};
    // As in shaders/studio.glsl.
    const Vec3 key = normalize(Vec3(-0.5, -0.42, 0.95));
    constexpr int samples = photoPasses - 1;
    constexpr int above = lightCount - 2;
    // Thirteen at a step, so that the first few passes already lie far apart.
    const int sample = (pass + samples - 1) * 13 % samples;
    for (int k = 0; k < above; ++k)
        lights_[k] = axes_ * onHemisphere(k * samples + (sample + 11 * k) % samples, above * samples);
    lights_[above] = axes_ * -onHemisphere(sample, samples);
    const Vec2 offset = (pass > 0 ? keySpread : 0) * onDisc(sample, samples);
    lights_.back() = axes_ * normalize(key + offset.x * perpendicularTo(key) +
                                       offset.y * cross(key, perpendicularTo(key)));
    if (pass == 0)
        return;
    if (castersStale_)
        makeCasters(shape);
    drawShadowMaps(cut);
}

void PhotoStudio::setScene(const Program& program) const {
    program.set("sceneCentre", Vec3f(box_.empty() ? Vec3(0) : box_.centre()));
    program.set("sceneRadius", radius_);
}

void PhotoStudio::drawShadowMaps(const CutPlane& cut) {
    glBindFramebuffer(GL_FRAMEBUFFER, mapTarget_);
    glDrawBuffer(GL_NONE);
    glReadBuffer(GL_NONE);
    glViewport(0, 0, shadowMapSide, shadowMapSide);
    depth_.use();
    setScene(depth_);
    depth_.set("cutInModel", Vec4f(-cut.normal, -cut.heightOf(patches_.origin())));
    glBindVertexArray(casters_);
    for (std::size_t k = 0; k < lightCount; ++k) {
        glFramebufferTextureLayer(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, maps_, 0, static_cast<GLint>(k));
        glClear(GL_DEPTH_BUFFER_BIT);
        depth_.set("light", Vec3f(lights_[k]));
        // Glass stops a third of the light.
        const std::size_t count = casterCounts_[(pass_ + k) % 3 == 0 ? 1 : 0];
        glDrawElements(GL_TRIANGLES, static_cast<GLsizei>(3 * count), GL_UNSIGNED_INT, nullptr);
    }
}

void PhotoStudio::bind(const Program& program, const Projection& projection) const {
    // The points of the plastic number's sequence, over a little more than a pixel.
    const Vec2 shift =
        1.25 * (glm::fract(0.5 + Vec2(0.7548776662, 0.5698402910) * static_cast<double>(pass_)) - 0.5);
    program.setCamera(projection, patches_.origin(), shift);
    setScene(program);
    const glm::mat3 toStudio(transpose(axes_));
    glUniformMatrix3fv(program.location("toStudio"), 1, GL_FALSE, &toStudio[0].x);
    for (std::size_t k = 0; k < lightCount; ++k)
        program.set(fmt::format("lights[{}]", k).c_str(), Vec3f(lights_[k]));
    for (std::size_t k = 0; k < materialNames.words.size(); ++k)
        program.set(fmt::format("roughnesses[{}]", k).c_str(), roughnessOf(static_cast<Material>(k)));
    program.set("shadowed", pass_ > 0);
    program.set("pass", static_cast<double>(pass_));
    program.set("shadowMaps", 9);
    glActiveTexture(GL_TEXTURE9);
    glBindTexture(GL_TEXTURE_2D_ARRAY, maps_);
    glActiveTexture(GL_TEXTURE0);
}

void PhotoStudio::drawGround(const Projection& projection) const {
    if (pass_ == 0 || box_.empty())
        return;
    ground_.use();
    bind(ground_, projection);
    ground_.set("orthographic", projection.camera.orthographic);
    ground_.set("sceneHalves", Vec3f(box_.max - box_.centre()));
    glBindVertexArray(empty_);
    glDisable(GL_DEPTH_TEST);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glEnable(GL_DEPTH_TEST);
}

void PhotoStudio::expose(const Film& film) const {
    glBindVertexArray(empty_);
    film.addPass(develop_, pass_);
}

void PhotoStudio::develop(const Film& film) const {
    glBindVertexArray(empty_);
    film.develop(develop_);
}

} // namespace loftsman
