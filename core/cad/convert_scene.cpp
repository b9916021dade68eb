#include "core/base/text.hpp"
#include "core/build/restructure.hpp"
#include "core/cad/occt_geometry.hpp"
#include "core/cad/scene.hpp"
#include "core/cad/true_geometry.hpp"
#include "core/io/converted.hpp"
#include "core/region/loops.hpp"
#include "core/region/sew.hpp"
#include "core/surface/orientation.hpp"
#include "core/surface/room.hpp"

#include <BRep_Tool.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Iterator.hxx>
#include <fmt/core.h>

#include <utility>

namespace loftsman {
namespace {

Vec3 moved(const gp_Trsf& place, const Vec3& point) {
    gp_XYZ result(point.x, point.y, point.z);
    place.Transforms(result);
    return toVec(result);
}

Affine affineOf(const gp_Trsf& place) {
    Affine map{glm::dmat3(1), toVec(place.TranslationPart())};
    for (int k = 0; k < 9; ++k)
        map.linear[k / 3][k % 3] = place.Value(k % 3 + 1, k / 3 + 1);
    return map;
}

/// Faces that are converted together, and then placed once or more: a closed shell, or a loose face.
struct Shell {
    std::size_t firstFace = 0;
    std::size_t endFace = 0;
    std::vector<Vec3> samples;
    std::size_t uses = 0;
    std::uint32_t part = none; ///< among those of the instances
};

struct Placement {
    std::size_t body;
    gp_Trsf place;
    std::string name;
    std::uint32_t colour;
    bool hidden;
    std::vector<Occurrence> path;
};

class SceneConverter {
public:
    SceneConverter(const Scene& scene, const OpenOptions& options) : scene_(scene), options_(options) {
        opened_.warnings = scene.warnings;
    }

    std::pair<Opened, Instances> run(Stage stage) {
        for (const Scene::Item& item : scene_.items) {
            std::set<std::string_view> names;
            gatherNames(item.shape, names);
            // A single body is known by its part's name, since its own is mostly one that a program made up.
            take(item, names.size() > 1);
        }
        const double size = sceneSize();
        tolerance_ = options_.tolerance > 0 ? options_.tolerance : relativeConversionTolerance * size;
        if (!region_.faces.empty()) {
            if (anyLoose_)
                sew(region_, relativeSewingTolerance * size);
            RegionModel made = convertRegion(
                region_, {tolerance_ / largestScale_, options_.degrees, size / largestScale_}, stage);
            reportConversion(
                made, [&](std::size_t face) { return describe(face, made.faces[face]); }, opened_);
            placeAll(made);
            if (hiddenPatches_ > 0)
                opened_.warnings.push_back(
                    fmt::format("the file hides {} of the {}; 'show' brings them into view", hiddenPatches_,
                                counted(patches_, "patch", "patches")));
        }
        addFreeCurves();
        addCurves(opened_.document.curves, std::move(curves_));
        if (patches_ == 0 && std::all_of(opened_.document.curves.begin(), opened_.document.curves.end(),
                                         [](const Curve& curve) { return curve.faulty; }))
            throw Error("the file has no faces and no curves that can be read" +
                        (opened_.warnings.empty() ? "" : " (" + opened_.warnings.front() + ")"));
        return {std::move(opened_), std::move(instances_)};
    }

private:
    [[nodiscard]] std::uint32_t colourOf(const TopoDS_Shape& shape, std::uint32_t otherwise) const {
        const auto found = scene_.colours.find(shape.TShape().get());
        return found == scene_.colours.end() ? otherwise : found->second;
    }

    /// Those of the bodies in a shape; one without a name counts as "".
    void gatherNames(const TopoDS_Shape& shape, std::set<std::string_view>& names) const {
        if (const auto found = scene_.names.find(shape.TShape().get()); found != scene_.names.end())
            names.insert(found->second);
        else if (shape.ShapeType() == TopAbs_SOLID)
            names.emplace();
        else if (shape.ShapeType() == TopAbs_COMPOUND)
            for (TopoDS_Iterator parts(shape); parts.More(); parts.Next())
                gatherNames(parts.Value(), names);
    }

    void take(const Scene::Item& item, bool byBodies) {
        const TopoDS_Shape& shape = item.shape;
        const auto own = byBodies ? scene_.names.find(shape.TShape().get()) : scene_.names.end();
        const std::string& name = own == scene_.names.end() ? item.name : own->second;
        const std::uint32_t colour = colourOf(shape, item.colour);
        const bool hidden = item.hidden || scene_.hidden.contains(shape.TShape().get());
        if (shape.ShapeType() == TopAbs_EDGE) {
            if (std::optional<RegionEdge> edge = edgeOf(TopoDS::Edge(shape)))
                freeEdges_.push_back({*edge, name, shape.Orientation() == TopAbs_REVERSED,
                                      std::exchange(inWire_, inWire_ > 0 ? 2 : 0) == 2});
        } else if (shape.ShapeType() == TopAbs_SHELL && BRep_Tool::IsClosed(shape)) {
            const auto [found, fresh] =
                known_.try_emplace({shape.TShape().get(), shape.Orientation()}, bodies_.size());
            if (fresh)
                addShell(shape.Located({}), true);
            ++bodies_[found->second].uses;
            placements_.push_back(
                {found->second, shape.Location().Transformation(), name, colour, hidden, item.path});
        } else if (shape.ShapeType() == TopAbs_SHELL || shape.ShapeType() == TopAbs_FACE) {
            // These may have to be sewn to others, so they are converted where they stand.
            anyLoose_ = true;
            placements_.push_back({bodies_.size(), {}, name, colour, hidden, item.path});
            addShell(shape, false);
        } else {
            inWire_ = shape.ShapeType() == TopAbs_WIRE ? 1 : 0;
            for (TopoDS_Iterator parts(shape); parts.More(); parts.Next())
                take({parts.Value(), name, colour, hidden, item.path}, byBodies);
            inWire_ = 0;
        }
        requireRoom(placements_.size());
    }

    void addShell(const TopoDS_Shape& shape, bool closed) {
        Shell body{region_.faces.size()};
        const std::size_t firstEdge = region_.edges.size();
        RegionBuilder builder(region_);
        for (TopExp_Explorer faces(shape, TopAbs_FACE); faces.More(); faces.Next()) {
            try {
                builder.add(TopoDS::Face(faces.Current()));
                faces_.push_back({faces.Current(), bodies_.size(), closed});
            } catch (const Error& error) {
                lose(faces.Current(), error.what());
            } catch (const Standard_Failure&) {
                lose(faces.Current(), "has geometry that Open CASCADE cannot evaluate");
            }
        }
        body.endFace = region_.faces.size();
        edgeShapes_.insert(builder.shapes.begin(), builder.shapes.end());
        for (std::size_t id = firstEdge; id < region_.edges.size(); ++id) {
            const RegionEdge& edge = region_.edges[id];
            for (int k = 0; k <= 8; ++k)
                body.samples.push_back(edge.path->at(between(edge.from, edge.to, k / 8.0)).point);
        }
        bodies_.push_back(std::move(body));
    }

    void lose(const TopoDS_Shape& face, const std::string& cause) {
        opened_.warnings.push_back(
            fmt::format("the face {} {}, and is left out; the patches around it are marked",
                        scene_.numberOf ? scene_.numberOf(face) : "", cause));
        anyLost_ = true;
    }

    double sceneSize() {
        Box box;
        for (const Placement& placement : placements_) {
            largestScale_ = std::max(largestScale_, std::abs(placement.place.ScaleFactor()));
            for (const Vec3& sample : bodies_[placement.body].samples)
                box.add(moved(placement.place, sample));
        }
        for (std::size_t k = 0; k < 9 * freeEdges_.size() && placements_.empty(); ++k) {
            const RegionEdge& edge = freeEdges_[k / 9].edge;
            box.add(edge.path->at(between(edge.from, edge.to, static_cast<double>(k % 9) / 8)).point);
        }
        return box.diagonal();
    }

    [[nodiscard]] std::string describe(std::size_t face, const FaceOutcome& outcome) const {
        const Placement& first =
            *std::find_if(placements_.begin(), placements_.end(),
                          [&](const Placement& each) { return each.body == faces_[face].body; });
        const std::string number = scene_.numberOf ? scene_.numberOf(faces_[face].shape) : "";
        const Vec3 place = moved(first.place, outcome.place);
        return fmt::format("the face {}{}near {:.5g}, {:.5g}, {:.5g}", number.empty() ? "" : number + " ",
                           first.name.empty() ? "" : "of " + inQuotes(first.name) + " ", place.x, place.y,
                           place.z);
    }

    void warnOfLeaks(const RegionModel& made, const Topology& topology) {
        std::vector<SideId> open;
        for (SideId side = 0; side < 4 * made.model.size(); ++side) {
            if (topology.kind(topology.edgeOf(side)) == EdgeKind::Open &&
                scene_.solidFaces.contains(
                    faces_[made.model.faces[patchOfSide(side)].source].shape.TShape().get()))
                open.push_back(side);
        }
        // A face that was lost has its own warning, which explains the hole.
        if (open.empty() || anyLost_ || scene_.lostFaces > 0)
            return;
        FaceOutcome first;
        first.place = pointAt(sideCurve(made.model, open[0]), 0.5);
        opened_.warnings.push_back(fmt::format(
            "a solid that the file calls closed has {}, the first on {}", counted(open.size(), "open edge"),
            describe(made.model.faces[patchOfSide(open[0])].source, first)));
    }

    /// Gives each face of the region the support with its own number.
    void addSupports(RegionModel& made) const {
        std::map<const Path*, double> gaps;
        for (std::size_t id = 0; id < faces_.size(); ++id) {
            for (const Trim& trim : region_.faces[id].trims) {
                double& gap = gaps[region_.edges[trim.edge].path.get()];
                gap = std::max(gap, made.faces[id].fidelity.gap);
            }
        }
        std::map<const Path*, std::shared_ptr<const TrueEdge>> edges;
        for (const auto& [path, shape] : edgeShapes_) {
            if (const std::shared_ptr<const TrueEdge> edge =
                    trueEdgeOf(shape, made.tolerance + 2 * gaps[path.get()]))
                edges[path.get()] = edge;
        }
        for (std::size_t id = 0; id < faces_.size(); ++id) {
            const auto accuracy = scene_.accuracies.find(faces_[id].shape.TShape().get());
            TrueFace face{.accuracy = accuracy == scene_.accuracies.end() ? 0 : accuracy->second};
            TopTools_DataMapOfShapeInteger numbers;
            for (const Trim& trim : region_.faces[id].trims) {
                const auto edge = edges.find(region_.edges[trim.edge].path.get());
                if (edge == edges.end() || std::ranges::count(face.edges, edge->second) > 0)
                    continue;
                numbers.Bind(edgeShapes_.at(region_.edges[trim.edge].path),
                             static_cast<int>(face.edges.size()));
                face.edges.push_back(edge->second);
            }
            if (faces_[id].closed)
                face.loops = loopsOf(TopoDS::Face(faces_[id].shape), [&](const TopoDS_Edge& edge) {
                    return numbers.IsBound(edge) ? static_cast<std::uint32_t>(numbers.Find(edge)) : none;
                });
            made.model.addSupport({std::make_shared<const TrueFace>(std::move(face)),
                                   trueSurfaceOf(TopoDS::Face(faces_[id].shape)), nullptr,
                                   boundOf(made, id)});
        }
        for (Face& face : made.model.faces)
            face.support = face.source;
        measureSupports(made.model, 0, 0);
    }

    /// For each face of a body that has patches, its support where the body is placed.
    static std::map<std::uint32_t, Support> placedSupports(const Model& model, std::size_t first,
                                                           std::size_t end, const gp_Trsf& place) {
        std::vector<PatchId> patches(end - first);
        std::iota(patches.begin(), patches.end(), static_cast<PatchId>(first));
        std::map<std::uint32_t, Support> supports;
        for (const PatchId id : patches)
            supports.try_emplace(model.faces[id].support, *model.supportOf(id));
        // Loose faces stay where they are, and go on sharing their edges.
        if (place.Form() != gp_Identity) {
            for (auto& [number, support] : transformedSupports(model, patches, affineOf(place)))
                supports[number] = std::move(support);
        }
        return supports;
    }

    /// The patches of a closed shell as the part of its instances, with the looks that its faces have
    /// themselves.
    std::uint32_t addPart(const Model& model, std::size_t first, std::size_t end) {
        std::vector<PatchId> patches(end - first);
        std::iota(patches.begin(), patches.end(), static_cast<PatchId>(first));
        Model part = extracted(model, patches);
        for (Face& face : part.faces) {
            face.colour = colourOf(faces_[face.source].shape, none);
            face.hidden = scene_.hidden.contains(faces_[face.source].shape.TShape().get());
            face.source = face.support;
        }
        instances_.parts.push_back(std::make_shared<const Model>(std::move(part)));
        return static_cast<std::uint32_t>(instances_.parts.size() - 1);
    }

    void addInstance(const Placement& placement, std::uint32_t name) {
        const std::uint32_t number = bodies_[placement.body].part;
        const Model& part = *instances_.parts[number];
        const Affine map = affineOf(placement.place);
        const auto listOf = [](std::uint32_t one) {
            return one == none ? std::vector<std::uint32_t>() : std::vector{one};
        };
        instances_.instances.push_back({.part = number,
                                        .axes = {map.linear[0], map.linear[1], map.linear[2]},
                                        .origin = map.shift,
                                        .firstPatch = static_cast<std::uint32_t>(patches_),
                                        .firstPoint = points_,
                                        .firstSource = sources_,
                                        .name = listOf(name),
                                        .faceNames = {1, sources_},
                                        .assemblies = placement.path,
                                        .colour = listOf(placement.colour),
                                        .hidden = placement.hidden});
        patches_ += part.size();
        points_ += static_cast<PointId>(part.points.size());
        sources_ += static_cast<std::uint32_t>(part.supports.size());
        hiddenPatches_ += placement.hidden
                              ? part.size()
                              : static_cast<std::size_t>(std::ranges::count(part.faces, true, &Face::hidden));
    }

    void placeAll(RegionModel& made) {
        addSupports(made);
        const Topology topology(made.model);
        const Orientation orientation = orient(made.model, topology);
        std::vector<std::size_t> firstPatch(region_.faces.size() + 1);
        for (PatchId id = 0; id < made.model.size(); ++id) {
            Face& face = made.model.faces[id];
            ++firstPatch[face.source + 1];
            // Loose faces come facing either way. A closed shell keeps its sense, since it may be a cavity.
            if (!faces_[face.source].closed && orientation.flip[id])
                flip(face);
            for (SideId side = 4 * id; side < 4 * id + 4 && (anyLost_ || scene_.lostFaces > 0); ++side)
                face.faulty = face.faulty || topology.kind(topology.edgeOf(side)) == EdgeKind::Open;
        }
        warnOfLeaks(made, topology);
        std::partial_sum(firstPatch.begin(), firstPatch.end(), firstPatch.begin());
        Model& model = opened_.document.model;
        std::map<std::string, std::uint32_t> names{{"", none}};
        // Each placement of a closed shell has its own points. The loose faces share theirs.
        std::vector<std::pair<std::size_t, PointId>> copies(made.model.points.size(), {none, none});

        for (std::size_t number = 0; number < placements_.size(); ++number) {
            const Placement& placement = placements_[number];
            Shell& body = bodies_[placement.body];
            const auto [name, fresh] = names.try_emplace(placement.name, model.names.size());
            if (fresh)
                model.names.push_back(placement.name);
            requireRoom(patches_ + firstPatch[body.endFace] - firstPatch[body.firstFace]);
            const auto ends =
                std::span(firstPatch).subspan(body.firstFace, body.endFace - body.firstFace + 1);
            if (body.uses > 1 && ends.size() > 1 && std::ranges::adjacent_find(ends) == ends.end() &&
                !placement.place.IsNegative()) {
                body.part = body.part != none ? body.part : addPart(made.model, ends.front(), ends.back());
                addInstance(placement, name->second);
                continue;
            }
            const std::map<std::uint32_t, Support> supports = placedSupports(
                made.model, firstPatch[body.firstFace], firstPatch[body.endFace], placement.place);
            for (std::size_t own = body.firstFace; own < body.endFace; ++own) {
                if (const auto found = supports.find(static_cast<std::uint32_t>(own));
                    found != supports.end()) {
                    TrueFace face = *found->second.face;
                    face.names = {{1, sources_}};
                    face.assemblies = placement.path;
                    model.supports.emplace_back(found->second).face =
                        std::make_shared<const TrueFace>(std::move(face));
                }
                const std::size_t owner = faces_[own].closed ? number : placements_.size();
                for (std::size_t id = firstPatch[own]; id < firstPatch[own + 1]; ++id) {
                    Face face = made.model.faces[id];
                    for (PointId& point : face.points) {
                        if (copies[point].first != owner) {
                            requireUsable(
                                model.points.emplace_back(moved(placement.place, made.model.points[point])));
                            copies[point] = {owner, points_++};
                        }
                        point = copies[point].second;
                    }
                    face.name = name->second;
                    face.source = sources_;
                    face.support = static_cast<std::uint32_t>(model.supports.size() - 1);
                    face.colour = colourOf(faces_[own].shape, placement.colour);
                    face.hidden =
                        placement.hidden || scene_.hidden.contains(faces_[own].shape.TShape().get());
                    if (placement.place.IsNegative())
                        flip(face);
                    model.faces.push_back(face);
                    ++patches_;
                    hiddenPatches_ += face.hidden ? 1 : 0;
                }
                const bool missing = firstPatch[own] == firstPatch[own + 1];
                sources_ += missing ? 0 : 1;
                for (Curve& curve : missing ? faultyOutline(region_, region_.faces[own], tolerance_)
                                            : std::vector<Curve>()) {
                    for (Vec3& point : curve.points)
                        point = moved(placement.place, point);
                    curves_.push_back(std::move(curve));
                }
            }
        }
        opened_.convertedFaces = sources_;
        opened_.conversionError *= largestScale_;
    }

    void addFreeCurves() {
        const std::size_t first = curves_.size();
        for (const FreeEdge& free : freeEdges_) {
            Curve curve = curveAlong(free.edge, tolerance_ / 10);
            if (free.reversed)
                std::reverse(curve.points.begin(), curve.points.end());
            curve.name = free.name.empty() ? "Curve" : free.name;
            if (free.continues && curves_.size() > first &&
                distance(curves_.back().points.back(), curve.points.front()) <= tolerance_)
                curves_.back().points.insert(curves_.back().points.end(), curve.points.begin() + 1,
                                             curve.points.end());
            else if (boxAround(curve.points).diagonal() > 0)
                curves_.push_back(std::move(curve));
        }
        for (Curve& curve : std::span(curves_).subspan(first)) {
            curve.closed = curve.points.size() > 4 &&
                           distance(curve.points.front(), curve.points.back()) <= tolerance_ / 10;
            if (curve.closed)
                curve.points.pop_back();
        }
    }

    struct KnownFace {
        TopoDS_Shape shape;
        std::size_t body;
        bool closed;
    };
    struct FreeEdge {
        RegionEdge edge;
        std::string name;
        bool reversed;
        bool continues; ///< the wire of the one before
    };

    const Scene& scene_;
    const OpenOptions& options_;
    Region region_;
    std::vector<KnownFace> faces_;
    std::vector<Shell> bodies_;
    std::vector<Placement> placements_;
    std::map<std::pair<const void*, TopAbs_Orientation>, std::size_t> known_;
    std::map<std::shared_ptr<const Path>, TopoDS_Edge> edgeShapes_;
    std::vector<FreeEdge> freeEdges_;
    std::vector<Curve> curves_;
    int inWire_ = 0; ///< 1 at the first edge of a wire, and 2 after it
    bool anyLoose_ = false;
    bool anyLost_ = false;
    double largestScale_ = 1;
    double tolerance_ = 0;
    Opened opened_;
    Instances instances_;
    /// So far, with those of the instances.
    std::size_t patches_ = 0;
    std::size_t hiddenPatches_ = 0;
    PointId points_ = 0;
    std::uint32_t sources_ = 0;
};

} // namespace

std::pair<Opened, Instances> convertScene(const Scene& scene, const OpenOptions& options, Stage stage) {
    return SceneConverter(scene, options).run(stage);
}

} // namespace loftsman
