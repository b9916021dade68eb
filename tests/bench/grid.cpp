// Positions and unit normals on a grid, by Loftsman and by each peer, into the same floats.
#include "core/base/parallel.hpp"
#include "core/build/primitives.hpp"
#include "core/curve/matrix_form.hpp"
#include "core/io/open.hpp"
#include "core/mesh/grid_evaluator.hpp"
#include "core/surface/differential.hpp"
#include "tests/bench/bench.hpp"
#include "tests/bench/occt.hpp"

#include <GeomAdaptor_Surface.hxx>
#include <hwy/targets.h>
#include <opensubdiv/bfr/refinerSurfaceFactory.h>
#include <opensubdiv/bfr/surface.h>
#include <opensubdiv/far/topologyDescriptor.h>
#include <sisl.h>

#include <memory>

namespace loftsman {
namespace {

struct Grids {
    Grids(Model from, std::size_t level)
        : model(std::move(from)), knots(uniformKnots(level)), table(knots), each(knots.size() * knots.size()),
          positions(model.size() * each), normals(positions.size()) {}

    [[nodiscard]] Vec2 place(std::size_t k) const {
        return {knots[k % knots.size()], knots[k / knots.size()]};
    }
    [[nodiscard]] GridOutput<float> of(std::size_t id) {
        return {std::span(positions).subspan(id * each, each), std::span(normals).subspan(id * each, each)};
    }

    /// The peers have no normal at a pole, so those are not compared.
    void requireRight() const {
        for (std::size_t k = 0; k < positions.size(); k += 7) {
            const Patch patch = model.patch(k / each);
            const Vec2 uv = place(k % each);
            const bool regular = length(partials(patch, uv).du) > 0.05;
            if (!(distance(Vec3(positions[k]), position(patch, uv)) < 1e-4 &&
                  (!regular || distance(Vec3(normals[k]), normal(patch, uv)) < 1e-2)))
                throw Error("the outputs disagree");
        }
    }

    Model model;
    Knots knots;
    BasisTable<float> table;
    std::size_t each;
    std::vector<Vec3f> positions;
    std::vector<Vec3f> normals;
    std::vector<float> stencils; ///< OpenSubdiv's
};

using Evaluator = std::function<void(GridOutput<float>)>;

Evaluator bySisl(Grids& grids, Patch patch) {
    std::array<double, 8> knots{0, 0, 0, 0, 1, 1, 1, 1};
    const std::shared_ptr<SISLSurf> surface(
        newSurf(4, 4, 4, 4, knots.data(), knots.data(), &patch[0].x, 1, 3, 1), freeSurf);
    return [&grids, surface, derivatives = std::vector<Vec3>(3 * grids.each),
            normals = std::vector<Vec3>(grids.each)](GridOutput<float> out) mutable {
        const auto count = static_cast<int>(grids.knots.size());
        int status = 0;
        s1506(surface.get(), 1, count, grids.knots.data(), count, grids.knots.data(), &derivatives[0].x,
              &normals[0].x, &status);
        for (std::size_t k = 0; k < grids.each; ++k) {
            out.positions[k] = derivatives[3 * k];
            out.normals[k] = normalize(Vec3f(normals[k]));
        }
    };
}

Evaluator byOcct(Grids& grids, Patch patch) {
    return
        [&grids, surface = std::make_shared<GeomAdaptor_Surface>(occtSurface(patch))](GridOutput<float> out) {
            gp_Pnt point;
            gp_Vec du;
            gp_Vec dv;
            std::size_t k = 0;
            for (const double v : grids.knots) {
                for (const double u : grids.knots) {
                    surface->D1(u, v, point, du, dv);
                    du.Cross(dv);
                    out.positions[k] = {point.X(), point.Y(), point.Z()};
                    out.normals[k++] = normalize(Vec3f(du.X(), du.Y(), du.Z()));
                }
            }
        };
}

/// The patch as the middle face of a regular mesh, whose limit surface is a B-spline.
Evaluator byOpenSubdiv(Grids& grids, Patch patch) {
    namespace osd = OpenSubdiv;
    const auto toBSpline = [](const Cubic& row) {
        return powerCoefficients(changeOfBasis(bezierMatrix, bsplineMatrix), row);
    };
    patch = mapRows(mapRows(patch, 0, toBSpline), 1, toBSpline);
    const std::vector<Vec3f> net(patch.begin(), patch.end());
    const std::vector<int> sizes(9, 4);
    std::vector<int> corners;
    for (const int first : {0, 1, 2, 4, 5, 6, 8, 9, 10})
        corners.insert(corners.end(), {first, first + 1, first + 5, first + 4});
    osd::Far::TopologyDescriptor mesh;
    mesh.numVertices = 16;
    mesh.numFaces = 9;
    mesh.numVertsPerFace = sizes.data();
    mesh.vertIndicesPerFace = corners.data();
    using Factory = osd::Far::TopologyRefinerFactory<osd::Far::TopologyDescriptor>;
    const std::unique_ptr<osd::Far::TopologyRefiner> refiner(
        Factory::Create(mesh, Factory::Options(osd::Sdc::SCHEME_CATMARK)));
    const auto surface = std::make_shared<osd::Bfr::Surface<float>>();
    osd::Bfr::RefinerSurfaceFactory<>(*refiner).InitVertexSurface(4, surface.get());
    std::vector<Vec3f> points(static_cast<std::size_t>(surface->GetNumPatchPoints()));
    surface->PreparePatchPoints(&net[0].x, 3, &points[0].x, 3);
    // Every regular face has the same stencils, as every patch has the same basis table.
    if (grids.stencils.empty()) {
        grids.stencils.resize(48 * grids.each);
        for (std::size_t k = 0; k < grids.each; ++k) {
            const Vec2f uv(grids.place(k));
            float* weights = &grids.stencils[48 * k];
            surface->EvaluateStencil(&uv.x, weights, weights + 16, weights + 32);
        }
    }
    return [&grids, surface, points](GridOutput<float> out) {
        Vec3f du;
        Vec3f dv;
        for (std::size_t k = 0; k < grids.each; ++k) {
            const float* weights = &grids.stencils[48 * k];
            surface->ApplyStencil(weights, &points[0].x, 3, &out.positions[k].x);
            surface->ApplyStencil(weights + 16, &points[0].x, 3, &du.x);
            surface->ApplyStencil(weights + 32, &points[0].x, 3, &dv.x);
            out.normals[k] = normalize(cross(du, dv));
        }
    };
}

Evaluator byLoftsman(Grids& grids, Patch patch) {
    return [&grids, patch](GridOutput<float> out) {
        evaluateGrid(patch, Vec3(0), grids.table, grids.table, out);
    };
}

Evaluator byFilling(Grids& /*grids*/, Patch /*patch*/) {
    return [](GridOutput<float> out) {
        std::memset(&out.positions[0].x, 1, out.positions.size_bytes());
        std::memset(&out.normals[0].x, 1, out.normals.size_bytes());
    };
}

void timeGrids(const std::string& name, Evaluator (*make)(Grids&, Patch), bool large, int threads,
               std::int64_t targets = 0) {
    Suite::time(name, [=]() -> Suite::Work {
        const std::shared_ptr<void> restore(nullptr, [](void*) { hwy::SetSupportedTargetsForTest(0); });
        hwy::SetSupportedTargetsForTest(targets);
        const auto grids =
            large ? std::make_shared<Grids>(sheet(100, 100), 16) : std::make_shared<Grids>(teapot(), 64);
        std::vector<Evaluator> evaluators(grids->model.size());
        for (std::size_t id = 0; id < evaluators.size(); ++id)
            evaluators[id] = make(*grids, grids->model.patch(id));
        const Suite::Work work = [=] {
            parallelFor(evaluators.size(), threads == 1 ? evaluators.size() : 32,
                        [&](std::size_t id) { evaluators[id](grids->of(id)); });
        };
        work();
        if (make != byFilling)
            grids->requireRight();
        return [work, threads, restore] { threads == 1 ? work() : withThreads(threads, work); };
    });
}

} // namespace

void addGridBenchmarks(Suite& suite) {
    timeGrids("grid/loftsman", byLoftsman, false, 1);
    if ((hwy::SupportedTargets() & HWY_AVX2) != 0)
        timeGrids("grid/loftsman/avx2", byLoftsman, false, 1, HWY_AVX2);
    timeGrids("grid/sisl", bySisl, false, 1);
    timeGrids("grid/opencascade", byOcct, false, 1);
    timeGrids("grid/opensubdiv", byOpenSubdiv, false, 1);
    timeGrids("grid/fill", byFilling, false, 1);
    for (const int threads : {1, 2}) {
        timeGrids(fmt::format("threads/loftsman/{}", threads), byLoftsman, true, threads);
        timeGrids(fmt::format("threads/fill/{}", threads), byFilling, true, threads);
    }
    suite.ratio("Teapot at level 64: times as fast as SISL", "grid/sisl", {"grid/loftsman"}, "at least 25");
    suite.ratio("  as SISL, held to AVX2", "grid/sisl", {"grid/loftsman/avx2"}, "at least 40");
    suite.ratio("  as Open CASCADE", "grid/opencascade", {"grid/loftsman"}, "at least 25");
    suite.ratio("  as OpenSubdiv with precomputed stencils", "grid/opensubdiv", {"grid/loftsman"},
                "at least 25");
    suite.ratio("  share of the speed of filling the memory", "grid/fill", {"grid/loftsman"}, "");
    suite.ratio("10,000 patches at level 16: two threads against one", "threads/loftsman/1",
                {"threads/loftsman/2"}, "at least 1.6");
    suite.ratio("  the same for filling the memory", "threads/fill/1", {"threads/fill/2"}, "");
    suite.ratio("  share of the speed of filling it, on two threads", "threads/fill/2",
                {"threads/loftsman/2"}, "");
}

} // namespace loftsman
