#include "core/view/live_mesh.hpp"

#include <utility>

namespace loftsman {

LiveMesh::LiveMesh(const Shape& shape, const MeshTolerance& tolerance, const Vec3& origin)
    : model_(shape.model), topology_(shape.topology), tolerance_(tolerance), origin_(origin) {}

void LiveMesh::place(PatchId id, double spare) {
    const PatchMesh& mesh = mesher_->meshes()[id];
    Slot& slot = slots_[id];
    slot.pointRoom = static_cast<std::size_t>(spare * static_cast<double>(mesh.points.size()));
    slot.triangleRoom = static_cast<std::size_t>(spare * static_cast<double>(mesh.triangles.size()));
    slot.firstPoint = std::exchange(all_.firstPoint, all_.firstPoint + slot.pointRoom);
    slot.firstTriangle = std::exchange(all_.firstTriangle, all_.firstTriangle + slot.triangleRoom);
}

void LiveMesh::write(PatchId id, DisplayMesh& contents) {
    const PatchMesh& mesh = mesher_->meshes()[id];
    Slot& slot = slots_[id];
    for (const PatchMesh::Point& point : mesh.points) {
        contents.positions.emplace_back(point.position - origin_);
        contents.normals.push_back(point.normal);
        contents.places.emplace_back(point.uv, id);
    }
    const auto base = static_cast<std::uint32_t>(slot.firstPoint);
    for (const Triangle& t : mesh.triangles)
        contents.triangles.push_back({base + t[0], base + t[1], base + t[2]});
    contents.triangles.insert(contents.triangles.end(), slot.triangleRoom - mesh.triangles.size(),
                              Triangle{});
    all_.triangles += mesh.triangles.size();
    all_.triangles -= std::exchange(slot.triangles, mesh.triangles.size());
}

void LiveMesh::layOut(Update& update) {
    all_ = {};
    slots_.assign(model_.size(), {});
    update.runs.assign(1, {});
    for (PatchId id = 0; id < model_.size(); ++id) {
        place(id, 1);
        write(id, update.runs[0].contents);
    }
    update.pointRoom = all_.pointRoom = all_.firstPoint * 5 / 4 + 20'000;
    update.triangleRoom = all_.triangleRoom = all_.firstTriangle * 5 / 4 + 40'000;
    bound_ = mesher_->bound();
}

LiveMesh::Update LiveMesh::follow(const Moved& moved, Stage stage) {
    std::vector<PatchId> patches;
    patches.reserve(moved.size());
    for (const auto& [id, patch] : moved) {
        patches.push_back(id);
        for (unsigned k = 0; k < 16; ++k)
            model_.points[model_.faces[id].points[k]] = patch[k];
    }
    Update update;
    const bool first = !mesher_;
    if (first)
        mesher_.emplace(model_, topology_, tolerance_).meshAll(stage);
    for (const PatchId id : first ? std::vector<PatchId>() : mesher_->remesh(std::move(patches), stage)) {
        const PatchMesh& mesh = mesher_->meshes()[id];
        const Slot& slot = slots_[id];
        if (mesh.points.size() > slot.pointRoom || mesh.triangles.size() > slot.triangleRoom) {
            update.runs.push_back(
                {0, slot.firstTriangle, {.triangles = std::vector<Triangle>(slot.triangleRoom)}});
            place(id, 1.5);
        }
        write(id, update.runs.emplace_back(Update::Run{slot.firstPoint, slot.firstTriangle}).contents);
        bound_ = std::max(bound_, mesher_->boundOf(id));
    }
    if (first || all_.firstPoint > all_.pointRoom || all_.firstTriangle > all_.triangleRoom)
        layOut(update);
    update.end = all_.firstTriangle;
    update.triangles = all_.triangles;
    update.errorBound = bound_;
    return update;
}

} // namespace loftsman
