#include "core/build/primitives.hpp"
#include "core/io/open.hpp"
#include "core/mesh/method_report.hpp"
#include "core/surface/differential.hpp"
#include "tests/support/support.hpp"

#include <hwy/targets.h>

#include <set>

namespace {

template <class Real>
void checkAgainstPlainFormula(double tolerance, double degrees) {
    // Scrambled, so that poles lie on every side.
    Random random(3);
    const Model model = scrambled(teapot(), random, 1, Vec3(0));
    for (const auto& [level, rows] :
         {std::pair(1, 1), {2, 2}, {7, 7}, {16, 16}, {20, 20}, {16, 2}, {4, 31}, {160, 17}, {64, 64}}) {
        const BasisTable<Real> table(uniformKnots(level));
        const BasisTable<Real> inV(uniformKnots(rows));
        std::vector<glm::vec<3, Real>> positions(table.size() * inV.size());
        std::vector<glm::vec<3, Real>> normals(positions.size());
        double away = 0;
        double turn = 0;
        for (std::size_t id = 0; id < model.size(); id += level >= 64 ? 7 : 1) {
            evaluateGrid(model.patch(id), Vec3(0), table, inV, GridOutput<Real>{positions, normals});
            for (std::size_t k = 0; k < positions.size(); ++k) {
                const Vec2 uv = Vec2(k % table.size(), k / table.size()) / Vec2(level, rows);
                REQUIRE(std::isfinite(length(positions[k]) + length(normals[k])));
                away = std::max(away, distance(Vec3(positions[k]), referencePoint(model.patch(id), uv)));
                turn = std::max(turn, distance(Vec3(normals[k]), normal(model.patch(id), uv)));
            }
        }
        CHECK_LE(away, tolerance);
        CHECK_LE(toDegrees(turn), degrees);
    }
}

void checkStalled(Method method) {
    const Model model = stalledPlanes();
    for (std::size_t id = 0; id < model.size(); ++id) {
        const Patch patch = model.patch(id);
        const Vec3 expected = normalize(cross(patch[3] - patch[0], patch[12] - patch[0]));
        for (const std::size_t level : {2, 16, 20}) {
            const BasisTable<float> table(uniformKnots(level));
            std::vector<Vec3f> positions(table.size() * table.size());
            std::vector<Vec3f> normals(positions.size());
            evaluateUniform(method, patch, Vec3(0), table, {positions, normals});
            for (const Vec3f& n : normals)
                REQUIRE_LE(toDegrees(distance(Vec3(n), expected)), method == Method::Simd ? 0.01 : 0.05);
        }
    }
}

void checkSeamsAgree(std::size_t level) {
    Random random(4);
    const Model model = scrambled(torus(), random, 1.37, {0.1, 0.2, 0.3});
    const BasisTable<float> table(uniformKnots(level));
    std::vector<Vec3f> positions(table.size() * table.size());
    std::vector<Vec3f> normals(positions.size());
    std::set<std::array<float, 3>> distinct;
    for (std::size_t id = 0; id < model.size(); ++id) {
        evaluateGrid(model.patch(id), Vec3(0), table, table, {positions, normals});
        for (const Vec3f& p : positions)
            distinct.insert({p.x, p.y, p.z});
    }
    CHECK_EQ(distinct.size(), model.size() * level * level);
}

} // namespace

TEST_CASE("every SIMD target of this machine agrees with the plain formula, and with itself across seams") {
    for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
        INFO(std::string(hwy::TargetName(target)));
        hwy::SetSupportedTargetsForTest(target);
        checkAgainstPlainFormula<float>(2e-6, 0.01);
        checkAgainstPlainFormula<double>(1e-14, 1e-4);
        checkStalled(Method::Simd);
        checkSeamsAgree(21);
        checkSeamsAgree(48);
    }
    hwy::SetSupportedTargetsForTest(0);
}

TEST_CASE("every CPU method gives the teapot, to the precision that it can") {
    for (std::size_t k = 0; k < methodNames.words.size(); ++k) {
        INFO(std::string(methodNames.words[k]));
        const MethodReport report = measureMethod(teapot(), static_cast<Method>(k), 12);
        CHECK_EQ(report.triangles, 32 * 2 * 144);
        CHECK_LE(report.discrepancy.position, 1e-5);
        CHECK_GT(report.discrepancy.position, 0);
        CHECK_LE(report.discrepancy.normalDegrees, 0.05);
        checkStalled(static_cast<Method>(k));
    }
}
