#include "core/cage/cage_edits.hpp"
#include "core/cage/cage_shapes.hpp"
#include "core/cage/cage_surface.hpp"
#include "core/io/open.hpp"
#include "core/surface/walk.hpp"
#include "tests/support/cages.hpp"
#include "tests/support/support.hpp"

#include <opensubdiv/bfr/refinerSurfaceFactory.h>
#include <opensubdiv/bfr/surface.h>
#include <opensubdiv/far/topologyDescriptor.h>

namespace {

namespace osd = OpenSubdiv;

/// The largest distances from OpenSubdiv's limit surface, as shares of its diagonal.
struct Misses {
    double regular = 0; ///< at equal parameters, on the faces that it calls regular
    double any = 0;
    double crease = 0; ///< at equal parameters, along fully sharp edges that do not end in a dart
};

std::unique_ptr<osd::Far::TopologyRefiner> refinerOf(const Cage& cage) {
    std::vector<int> sizes;
    std::vector<int> corners;
    std::vector<int> ends;
    std::vector<float> weights;
    for (const auto& face : cage.faces) {
        sizes.push_back(static_cast<int>(face.size()));
        corners.insert(corners.end(), face.begin(), face.end());
    }
    for (const CageCrease& crease : cage.creases) {
        ends.insert(ends.end(), crease.ends.begin(), crease.ends.end());
        weights.push_back(static_cast<float>(crease.sharpness));
    }
    osd::Far::TopologyDescriptor described;
    described.numVertices = static_cast<int>(cage.vertices.size());
    described.numFaces = static_cast<int>(sizes.size());
    described.numVertsPerFace = sizes.data();
    described.vertIndicesPerFace = corners.data();
    described.numCreases = static_cast<int>(weights.size());
    described.creaseVertexIndexPairs = ends.data();
    described.creaseWeights = weights.data();
    osd::Sdc::Options rules;
    rules.SetVtxBoundaryInterpolation(osd::Sdc::Options::VTX_BOUNDARY_EDGE_AND_CORNER);
    using Factory = osd::Far::TopologyRefinerFactory<osd::Far::TopologyDescriptor>;
    return std::unique_ptr<osd::Far::TopologyRefiner>(
        Factory::Create(described, {osd::Sdc::SCHEME_CATMARK, rules}));
}

Misses missesOf(const Cage& cage) {
    const Model model = documentOf(cage).model;
    const Topology topology(model);
    const HalfEdges mesh(cage);
    const auto refiner = refinerOf(cage);
    const osd::Bfr::RefinerSurfaceFactory<> factory(
        *refiner, osd::Bfr::SurfaceFactory::Options().SetApproxLevelSmooth(5).SetApproxLevelSharp(8));
    const auto isDart = [&](std::uint32_t v) {
        int sharp = 0;
        mesh.forEdgesAt(v, [&](std::uint32_t id, std::uint32_t) {
            sharp += mesh.sharpness[id] >= fullSharpness ? 1 : 0;
        });
        return sharp == 1;
    };
    Misses misses;
    for (std::uint32_t f = 0; f < mesh.faceCount(); ++f) {
        osd::Bfr::Surface<double> surface;
        REQUIRE(factory.InitVertexSurface(static_cast<int>(f), &surface));
        std::vector<Vec3> points(surface.GetNumPatchPoints());
        surface.PreparePatchPoints(&cage.vertices[0].x, 3, &points[0].x, 3);
        for (std::uint32_t h = mesh.first[f]; h < mesh.first[f + 1]; ++h) {
            for (int k = 0; k < 49; ++k) {
                const Vec2 inBlock = Vec2(k % 7, k / 7) / 6.5;
                const auto corner = static_cast<int>(h - mesh.first[f]);
                Vec2 uv = inBlock / 2.0;
                for (int turn = 0; turn < corner; ++turn)
                    uv = {1 - uv.y, uv.x};
                if (mesh.sidesAt(h) != 4)
                    surface.GetParameterization().ConvertNormalizedSubFaceToCoord(corner, &inBlock.x, &uv.x);
                Vec3 limit;
                surface.Evaluate(&uv.x, &points[0].x, 3, &limit.x);
                const unsigned part = inBlock.y < 0.5 ? (inBlock.x < 0.5 ? 0 : 1) : (inBlock.x < 0.5 ? 3 : 2);
                Spot spot{4 * h + part, 2.0 * inBlock};
                for (unsigned turn = 0; turn < part; ++turn)
                    spot.uv = {spot.uv.y, 2 - spot.uv.x};
                const double apart = distance(position(model.patch(spot.patch), spot.uv), limit);
                misses.regular = std::max(misses.regular, surface.IsRegular() ? apart : 0);
                if (k < 7 && mesh.sharpness[mesh.edge[h]] >= fullSharpness && !isDart(mesh.vertex[h]))
                    misses.crease = std::max(misses.crease, apart);
                spot = walkTowards(model, topology, spot, limit);
                misses.any = std::max(
                    misses.any, std::min(apart, distance(position(model.patch(spot.patch), spot.uv), limit)));
            }
        }
    }
    const double size = controlBox(model).diagonal();
    return {misses.regular / size, misses.any / size, misses.crease / size};
}

/// The edges of a polyhedron as bars: each face has a window, which leads to the same polyhedron inside.
Cage frameOf(const Cage& solid, double window) {
    Cage frame{solid.vertices};
    const auto count = static_cast<std::uint32_t>(solid.vertices.size());
    for (const Vec3& vertex : solid.vertices)
        frame.vertices.push_back(window * vertex);
    for (std::uint32_t f = 0; f < solid.faces.size(); ++f) {
        const std::vector<std::uint32_t>& face = solid.faces[f];
        const auto first = static_cast<std::uint32_t>(frame.vertices.size());
        const auto sides = static_cast<std::uint32_t>(face.size());
        for (std::uint32_t k = 0; k < sides; ++k) {
            const std::uint32_t next = (k + 1) % sides;
            frame.vertices.push_back(between(centreOfFace(solid, f), solid.vertices[face[k]], window));
            frame.faces.push_back({face[k], face[next], first + next, first + k});
            frame.faces.push_back({first + k, first + next, count + face[next], count + face[k]});
        }
    }
    return frame;
}

void checkLimit(const Cage& cage) {
    const Misses misses = missesOf(cage);
    CHECK(misses.regular < 1e-12);
    CHECK(misses.any < 0.005);
    CHECK(misses.crease < 1e-6);
}

} // namespace

TEST_CASE("a cage's patches are OpenSubdiv's limit surface where it is regular, and near it elsewhere") {
    Random random(16);
    checkLimit(boxCage());
    checkLimit(
        {{{1, 1, 1}, {1, -1, -1}, {-1, 1, -1}, {-1, -1, 1}}, {{0, 1, 2}, {0, 3, 1}, {0, 2, 3}, {1, 3, 2}}});
    checkLimit(shaken(boxCage({3, 4, 3}), random, 0.2));
    checkLimit(shaken(planeCage(4, 3), random, 0.15));
    for (std::uint32_t valence = 3; valence <= 12; ++valence) {
        CAPTURE(valence);
        checkLimit(shaken(spindleCage(valence), random, 0.5 / valence));
        checkLimit(shaken(cylinderCage(valence, 1), random, 0.5 / valence));
    }
}

TEST_CASE("sharp creases are exact, and semi-sharp ones near") {
    Random random(17);
    for (int round = 0; round < 60; ++round) {
        CAPTURE(round);
        Cage cage = shaken(round % 2 == 0 ? boxCage({2, 2, 2}) : spindleCage(5), random, 0.1);
        const HalfEdges mesh(cage);
        for (const std::uint32_t h : mesh.along) {
            if (random.below(4) == 0)
                cage.creases.push_back(
                    {{std::min(mesh.vertex[h], mesh.target(h)), std::max(mesh.vertex[h], mesh.target(h))}});
        }
        checkLimit(cage);
    }
    for (const double sharpness : {0.5, 1.0, 1.7, 2.0, 2.5, 2.99, 3.0, 4.0, 6.0}) {
        CAPTURE(sharpness);
        Cage cage = boxCage();
        cage.creases = {{{4, 5}, sharpness}, {{5, 7}, sharpness}, {{6, 7}, sharpness}, {{4, 6}, sharpness}};
        CHECK(missesOf(cage).any < (sharpness <= 2 ? 0.005 : 0.018));
    }
}

CORPUS_TEST_CASE("the public cages open, and are near their limit surfaces") {
    for (const auto& entry : std::filesystem::directory_iterator(corpus() / "cage")) {
        INFO(entry.path().string());
        checkLimit(openModel(entry.path()).document.cages.at(0));
    }
}

TEST_CASE("frames, whose irregular vertices are neighbours, are near their limit surfaces") {
    const Cage tetrahedron{{{1, 1, 1}, {1, -1, -1}, {-1, 1, -1}, {-1, -1, 1}},
                           {{0, 1, 2}, {0, 3, 1}, {0, 2, 3}, {1, 3, 2}}};
    for (const Cage& solid : {tetrahedron, boxCage(), spindleCage(4), spindleCage(5), cylinderCage(3, 1)}) {
        for (const double window : {0.2, 0.6, 0.9}) {
            CAPTURE(window);
            const Cage frame = frameOf(solid, window);
            CHECK(missesOf(frame).any < 0.015);
            if (solid.faces.size() < 7)
                CHECK(missesOf(subdivideCage(frame, CageSurface(frame)).cage).any < 0.006);
        }
    }
}
