#include "core/commands/face_commands.hpp"

#include "core/analysis/true_measures.hpp"
#include "core/base/sorted.hpp"
#include "core/base/text.hpp"
#include "core/body/facts.hpp"
#include "core/build/ruler.hpp"
#include "core/curve/spline.hpp"
#include "core/document/meshes.hpp"
#include "core/surface/measure.hpp"
#include "core/surface/orientation.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

/// To seven digits of `size`, below which there is only noise.
std::string measuredText(double value, double size) {
    return fmt::format("{:.7g}", std::abs(value) < 5e-8 * size ? 0 : value);
}

std::string measuredText(const Vec3& vector, double size) {
    return fmt::format("{}, {}, {}", measuredText(vector.x, size), measuredText(vector.y, size),
                       measuredText(vector.z, size));
}

/// Of the two ways along an axis, the one whose largest part is positive.
Vec3 upright(const Vec3& axis) {
    return std::max({axis.x, axis.y, axis.z}) < largestMagnitude(axis) ? -axis : axis;
}

class Measurer {
public:
    explicit Measurer(const Editor& editor)
        : editor_(editor), model_(editor.model()), topology_(editor.topology()),
          size_(editor.bounds().diagonal()) {}

    std::vector<Measurement> run() {
        const Selection& selection = editor_.selection;
        if (!selection.patches.empty())
            addPatches(selection.patches);
        else if (!selection.sides.empty())
            addEdges(selection.sides);
        else if (!selection.curves.empty())
            addCurves(selection.curves);
        else if (!selection.meshes.empty())
            addMeshes(selection.meshes);
        return std::move(found_);
    }

private:
    void addTitle(std::string title) { found_.push_back({std::move(title), {}}); }
    void add(std::string name, double value, std::string_view unit = " units") {
        found_.push_back({std::move(name), measuredText(value, 0) + std::string(unit)});
    }
    void addRound(double radius) {
        add("radius", radius);
        add("diameter", 2 * radius);
    }
    void addDirection(std::string name, const Vec3& direction) {
        found_.push_back({std::move(name), measuredText(direction, 1)});
    }
    void addPlace(std::string name, const Vec3& point) {
        found_.push_back({std::move(name), measuredText(point, size_) + " units"});
    }

    void addMeshes(const std::vector<std::uint32_t>& meshes) {
        std::size_t triangles = 0;
        double area = 0;
        double volume = 0;
        bool closed = true;
        Box box;
        for (const std::uint32_t index : meshes) {
            const ReferenceMesh& mesh = editor_.document().meshes[index];
            const SharedTriangles::Facts& facts = mesh.triangles->facts();
            triangles += mesh.triangles->mesh.triangles.size();
            area += facts.area * lengthSquared(mesh.axes[0]);
            volume += std::abs(facts.volume.value_or(0)) * std::pow(length(mesh.axes[0]), 3);
            closed = closed && facts.volume;
            const Affine placement = placementOf(mesh);
            for (const Vec3& point : mesh.triangles->mesh.points)
                box.add(placement(point));
        }
        addTitle(counted(meshes.size(), closed ? "closed mesh" : "open mesh", "meshes") + " of " +
                 counted(triangles, "triangle"));
        add("area", area, " units²");
        if (closed)
            add("volume", volume, " units³");
        addPlace("size", box.max - box.min);
    }

    void addPatches(const std::vector<PatchId>& patches) {
        std::vector<std::uint32_t> parts;
        std::ranges::transform(patches, std::back_inserter(parts),
                               [&](PatchId id) { return topology_.partOf(id); });
        parts = sortedUnique(std::move(parts));
        std::size_t all = 0;
        for (const std::uint32_t part : parts)
            all += topology_.patchesOf(part).size();
        const std::vector<std::vector<PatchId>> faces = facesAmong(model_, topology_, patches);
        const bool wholeFaces = patchesOfFaces(model_, topology_, patches) == patches;
        if (wholeFaces && faces.size() == 1) {
            addFace(patches);
        } else {
            addTitle(!wholeFaces ? counted(patches.size(), "patch", "patches")
                                 : (all == patches.size() ? counted(parts.size(), "part") + " with " : "") +
                                       counted(faces.size(), "face"));
            add("area", trueArea(model_, topology_, patches), " units²");
        }
        if (all != patches.size() ||
            !std::ranges::all_of(parts, [&](std::uint32_t part) { return topology_.isClosed(part); }))
            return;
        const Orientation orientation = orient(model_, topology_);
        double volume = 0;
        for (std::uint32_t part = 0; part < topology_.partCount(); ++part) {
            const bool inSelected = containsSorted(parts, orientation.cavityOf[part]);
            if (inSelected || containsSorted(parts, part))
                volume += (inSelected ? -1 : 1) *
                          std::abs(trueVolume(model_, topology_, part,
                                              (orientation.cavityOf[part] == none ? 1 : -1) *
                                                  orientation.volume[part],
                                              orientation.flip));
        }
        add("volume", volume, " units³");
    }

    void addFace(const std::vector<PatchId>& patches) {
        const FaceFacts facts = factsOfFace(model_, topology_, patches);
        const SurfaceKind kind = facts.surface ? facts.surface->kind : SurfaceKind::Freeform;
        const bool closed = topology_.isClosed(topology_.partOf(patches[0]));
        const bool hollow = facts.hollow != (closed && orient(model_, topology_).flip[patches[0]]);
        addTitle(std::string(surfaceKindNames[kind]) + (kind == SurfaceKind::Freeform ? " face" : "") +
                 (kind == SurfaceKind::Cylinder && hollow && closed && facts.allRound ? ", a hole" : ""));
        add("area", facts.area, " units²");
        if (!facts.surface)
            return;
        const Axes& axes = facts.surface->axes;
        if (kind == SurfaceKind::Plane) {
            addDirection("normal", hollow ? -axes.z : axes.z);
            return;
        }
        Box box;
        for (const PatchId id : patches) {
            for (const unsigned slot : {0, 3, 12, 15})
                box.add(axes.toLocal(model_.patch(id)[slot]));
        }
        if (kind == SurfaceKind::Cone) {
            add("angle", 2 * toDegrees(facts.surface->second), "°");
            for (const auto& [name, height] :
                 {std::pair("radius", box.max.z), std::pair("least radius", box.min.z)})
                found_.push_back(
                    {name,
                     measuredText(facts.surface->radius + height * std::tan(facts.surface->second), size_) +
                         " units"});
        } else {
            addRound(facts.surface->radius);
        }
        if (kind == SurfaceKind::Torus)
            add("tube radius", facts.surface->second);
        if (kind < SurfaceKind::Sphere)
            add("height", box.max.z - box.min.z);
        if (kind != SurfaceKind::Sphere)
            addDirection("axis", upright(axes.z));
        addPlace("centre", axes.origin + (kind < SurfaceKind::Sphere ? box.centre().z : 0) * axes.z);
    }

    void addEdges(const std::vector<SideId>& sides) {
        std::vector<EdgeId> chosen;
        std::ranges::transform(sides, std::back_inserter(chosen),
                               [&](SideId side) { return topology_.edgeOf(side); });
        chosen = sortedUnique(std::move(chosen));
        std::vector<EdgeFacts> all;
        for (BodyEdge edge : edgesThrough(model_, topology_, sides)) {
            const auto isChosen = [&](const DirectedSide& each) {
                return containsSorted(chosen, topology_.edgeOf(each.side));
            };
            if (std::ranges::all_of(edge.sides, isChosen)) {
                all.push_back(factsOfEdge(model_, topology_, edge));
                continue;
            }
            std::erase_if(edge.sides, std::not_fn(isChosen));
            for (const DirectedSide& each : edge.sides)
                all.push_back(
                    factsOfEdge(model_, topology_,
                                edgeThrough(model_, topology_, each.side, [](EdgeId) { return false; })));
        }
        double sum = 0;
        for (const EdgeFacts& facts : all)
            sum += facts.length;
        const EdgeFacts one = all.size() == 1 ? all[0] : EdgeFacts();
        addTitle(all.size() > 1
                     ? counted(all.size(), "edge")
                     : (one.direction ? "straight edge" : (one.circle ? "round edge" : "curved edge")));
        add("length", sum);
        if (one.direction)
            addDirection("direction", upright(*one.direction));
        if (!one.circle)
            return;
        addRound(length(one.circle->a));
        addDirection("axis", upright(normalize(cross(one.circle->a, one.circle->b))));
        addPlace("centre", one.circle->centre);
    }

    void addCurves(const std::vector<std::uint32_t>& curves) {
        addTitle(counted(curves.size(), "curve"));
        double sum = 0;
        for (const std::uint32_t curve : curves)
            sum += Ruler(Profile::of(toSpline(editor_.document().curves[curve]))).total();
        add("length", sum);
    }

    const Editor& editor_;
    const Model& model_;
    const Topology& topology_;
    double size_;
    std::vector<Measurement> found_;
};

} // namespace

std::vector<Measurement> measureSelection(const Editor& editor) {
    return Measurer(editor).run();
}

} // namespace loftsman
