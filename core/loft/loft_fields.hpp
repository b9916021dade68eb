#pragma once

#include "core/document/document.hpp"

/// The keys of a .loft file: `fields(value, visit)` calls `visit(key, member)`, or `visit(key, member,
/// names)` for an enumeration. Reading and writing share these lists.
namespace loftsman {

class FaceStore;

template <class Value, class Type>
concept Is = std::is_same_v<std::remove_const_t<Value>, Type>;

void fields(Is<Camera> auto& camera, auto&& visit) {
    visit("target", camera.target);
    visit("distance", camera.distance);
    visit("yaw", camera.yaw);
    visit("pitch", camera.pitch);
    visit("orthographic", camera.orthographic);
    visit("y_up", camera.yUp);
}

void fields(Is<Tessellation> auto& tessellation, auto&& visit) {
    visit("backend", tessellation.backend, backendNames);
    visit("detail", tessellation.detail, detailNames);
    visit("pixel_error", tessellation.pixelError);
    visit("level", tessellation.level);
    visit("outer_level", tessellation.outerLevel);
    visit("tolerance", tessellation.tolerance);
    visit("angle_degrees", tessellation.angleDegrees);
    visit("spacing", tessellation.spacing, spacingNames);
    visit("method", tessellation.method, methodNames);
}

void fields(Is<Clipping> auto& clipping, auto&& visit) {
    visit("on", clipping.on);
    visit("axis", clipping.axis);
    visit("level", clipping.level);
    visit("above", clipping.above);
}

void fields(Is<Display> auto& display, auto&& visit) {
    visit("tessellation", display.tessellation);
    visit("shading", display.shading, shadingNames);
    visit("stripes", display.stripes);
    visit("stripe_degrees", display.stripeDegrees);
    visit("range", display.range);
    visit("draft_direction", display.draftDirection);
    visit("net", display.net);
    visit("borders", display.borders);
    visit("inner_borders", display.innerBorders);
    visit("boxes", display.boxes);
    visit("needles", display.needles);
    visit("grid", display.grid);
    visit("seams", display.seams);
    visit("isolines", display.isolines);
    visit("sections", display.sections);
    visit("section_axis", display.sectionAxis);
    visit("combs", display.combs);
    visit("comb_scale", display.combScale);
    visit("background", display.background);
    visit("clipping", display.clipping);
}

void fields(Is<EditSettings> auto& settings, auto&& visit) {
    visit("keep", settings.keep, keepNames);
    visit("symmetry", settings.symmetry, symmetryNames);
    visit("soft_radius", settings.softRadius);
    visit("g1_degrees", settings.smooth.degrees);
    visit("g2_share", settings.smooth.curvatureShare);
    visit("stick", settings.stick);
}

void fields(Is<Curve> auto& curve, auto&& visit) {
    visit("name", curve.name);
    visit("kind", curve.kind, curveKindNames);
    visit("closed", curve.closed);
    visit("degree", curve.degree);
    visit("knots", curve.knots);
    visit("tension", curve.tension);
    visit("centripetal", curve.centripetal);
    visit("joints", curve.joints, jointNames);
    visit("hidden", curve.hidden);
    visit("faulty", curve.faulty);
    visit("id", curve.id);
    visit("seat", curve.seat);
    visit("points", curve.points);
}

void fields(Is<Picture> auto& picture, auto&& visit) {
    visit("file", picture.file);
    visit("view", picture.view, viewNames);
    visit("x", picture.x);
    visit("y", picture.y);
    visit("width", picture.width);
    visit("opacity", picture.opacity);
}

void fields(Is<Dimension> auto& dimension, auto&& visit) {
    visit("points", dimension.points);
    visit("loose", dimension.loose);
}

struct StoredMesh {
    ReferenceMesh mesh;
    std::vector<Vec3> axes;
    std::string colour;
    std::uint32_t like = 0; ///< the first mesh that has these triangles; only that one holds them
    bool single = false;    ///< the precision of its points
    std::string points, triangles, colours;
};

void fields(Is<StoredMesh> auto& stored, auto&& visit) {
    visit("name", stored.mesh.name);
    visit("file", stored.mesh.file);
    visit("axes", stored.axes);
    visit("origin", stored.mesh.origin);
    visit("colour", stored.colour);
    visit("hidden", stored.mesh.hidden);
    visit("like", stored.like);
    visit("single", stored.single);
    visit("points", stored.points);
    visit("triangles", stored.triangles);
    visit("colours", stored.colours);
}

StoredMesh storedMesh(std::span<const ReferenceMesh> meshes, std::size_t index);
void restoreMesh(std::vector<ReferenceMesh>& meshes, const StoredMesh& stored, std::uint32_t colour);

/// A cage as a file holds it: without its patches, and with how each run of faces looks.
struct StoredCage {
    struct Crease {
        int from = 0;
        int to = 0;
        double sharpness = fullSharpness;
    };
    struct Look {
        int firstFace = 0;
        std::string name;
        std::string colour;
        bool hidden = false;
        Material material = Material::None;

        [[nodiscard]] bool continues(const Look& last) const {
            return name == last.name && colour == last.colour && hidden == last.hidden &&
                   material == last.material;
        }
    };
    int firstPatch = 0;
    std::vector<Vec3> vertices;
    std::vector<std::vector<int>> faces;
    std::vector<Crease> creases;
    std::vector<Look> looks;
    std::vector<int> pinned;
    std::uint32_t recipe = 0;
};

void fields(Is<StoredCage::Crease> auto& crease, auto&& visit) {
    visit("from", crease.from);
    visit("to", crease.to);
    visit("sharpness", crease.sharpness);
}

void fields(Is<StoredCage::Look> auto& look, auto&& visit) {
    visit("first_face", look.firstFace);
    visit("name", look.name);
    visit("colour", look.colour);
    visit("hidden", look.hidden);
    visit("material", look.material, materialNames);
}

void fields(Is<StoredCage> auto& cage, auto&& visit) {
    visit("first_patch", cage.firstPatch);
    visit("recipe", cage.recipe);
    visit("looks", cage.looks);
    visit("creases", cage.creases);
    visit("pinned", cage.pinned);
    visit("faces", cage.faces);
    visit("vertices", cage.vertices);
}

StoredCage storedCage(const Document& document, const Cage& cage);
/// Puts the cages and their patches into a document that has all its other patches.
void restoreCages(Document& document, const std::vector<StoredCage>& cages);

/// In a file, a recipe's patches are among the model's, or for most sources packed.
struct StoredRecipe {
    Recipe recipe;
    std::vector<std::vector<std::uint32_t>> runs; ///< of its patches: the first, and how many
    std::vector<std::string> names;               ///< of the packed patches
    std::string packed; ///< as packShape() gives them, against those of the step that used it up
};

void fields(Is<NamedValue> auto& value, auto&& visit) {
    visit("name", value.name);
    visit("expression", value.expression);
    visit("number", value.number);
}

void fields(Is<Recipe::Argument> auto& argument, auto&& visit) {
    visit("key", argument.key);
    visit("words", argument.words);
}

void fields(Is<FaceName> auto& name, auto&& visit) {
    visit("step", name.step);
    visit("role", name.role);
}

void fields(Is<EdgeName> auto& mark, auto&& visit) {
    visit("faces", mark.faces);
    visit("count", mark.count);
    visit("place", mark.place);
}

void fields(Is<EdgeInput> auto& chain, auto&& visit) {
    visit("position", chain.position);
    visit("edges", chain.edges);
    visit("start", chain.start);
    visit("marks", chain.marks);
    visit("sides", chain.sides);
}

void fields(Is<StoredRecipe> auto& stored, auto&& visit) {
    visit("id", stored.recipe.id);
    visit("command", stored.recipe.command);
    visit("arguments", stored.recipe.arguments);
    visit("curves", stored.recipe.curves);
    visit("parts", stored.recipe.parts);
    visit("version", stored.recipe.version);
    visit("step", stored.recipe.step);
    visit("edges", stored.recipe.edges);
    visit("chains", stored.recipe.chains);
    visit("marks", stored.recipe.marks);
    visit("borrowed", stored.recipe.borrowed);
    visit("values", stored.recipe.values);
    visit("failure", stored.recipe.failure);
    visit("skipped", stored.recipe.skipped);
    visit("patches", stored.runs);
    visit("names", stored.names);
    visit("packed", stored.packed);
}

void fields(Is<Sketch> auto& sketch, auto&& visit) {
    visit("command", sketch.command);
    visit("arguments", sketch.arguments);
    visit("values", sketch.values);
    visit("curves", sketch.curves);
    visit("inputs", sketch.inputs);
    visit("parts", sketch.parts);
}

/// With every source shown, after the other patches.
Document withAllSources(Document document);
/// With those sources shown that cannot be packed, since they have cages.
Document withCagedSources(Document document);
/// Sources that are not shown are packed.
std::vector<StoredRecipe> storedRecipes(const Document& document);
/// The same, with the supports of those sources added to a store.
std::vector<StoredRecipe> storedRecipes(const Document& document, FaceStore& store);
/// Takes the sources out of the model again.
void restoreRecipes(Document& document, const std::vector<StoredRecipe>& recipes,
                    std::span<const Support> supports = {});
/// Throws unless the values, and the sketches and recipes that use them, fit each other.
void requireSoundValues(const Document& document);

void fields(Is<CameraKey> auto& key, auto&& visit) {
    visit("time", key.time);
    visit("camera", key.camera);
}

void fields(Is<Animation> auto& animation, auto&& visit) {
    visit("kind", animation.kind, curveKindNames);
    visit("loop", animation.loop);
    visit("duration", animation.duration);
    visit("keys", animation.keys);
}

/// The small parts of a document; the model and the curves are written line by line.
void fields(Is<Document> auto& document, auto&& visit) {
    visit("unit", document.unit, unitNames);
    visit("settings", document.settings);
    visit("camera", document.camera);
    visit("display", document.display);
    visit("animation", document.animation);
}

} // namespace loftsman
