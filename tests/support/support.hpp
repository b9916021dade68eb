#pragma once

#include "core/base/error.hpp"
#include "core/mesh/mesh.hpp"
#include "core/surface/topology.hpp"
#include "tests/support/random.hpp"

#include <doctest/doctest.h>
#include <fmt/core.h>

#include <filesystem>
#include <functional>

using namespace loftsman;

/// A folder that is removed with everything in it.
class Scratch {
public:
    Scratch();
    ~Scratch();
    Scratch(const Scratch&) = delete;
    Scratch& operator=(const Scratch&) = delete;

    [[nodiscard]] std::string operator/(const std::string& name) const { return (folder / name).string(); }
    std::string write(const std::string& name, const std::string& contents) const;

    std::filesystem::path folder;
};

std::string contentsOf(const std::filesystem::path& path);
/// The message of the Error that `work` throws, or "no error".
std::string errorOf(const std::function<void()>& work);
inline doctest::Contains has(const std::string& text) {
    return doctest::Contains(text.c_str());
}
#define CHECK_ERROR(work, text)                                                                              \
    CHECK_EQ(doctest::String(errorOf([&] { static_cast<void>(work); }).c_str()), has(text))
#define CHECK_HAS(whole, text) CHECK_EQ(doctest::String(std::string(whole).c_str()), has(text))
#define CHECK_NEAR(a, b, tolerance) CHECK_LE(glm::length((a) - (b)), tolerance)

/// The folder of public models, or nothing where it is absent.
std::filesystem::path corpus();
/// A test that needs it, and is otherwise skipped.
#define CORPUS_TEST_CASE(name)                                                                               \
    TEST_CASE((name)*doctest::test_suite("corpus") * doctest::skip(corpus().empty()))

// Models.

/// The graph of a polynomial that is at most cubic in x and in y, over a square, exactly.
Patch graphOf(const std::function<double(double, double)>& height, double low = 0, double high = 1);
Model modelOf(const std::vector<Patch>& patches);
/// The same surface with each patch turned and flipped at random, scaled and moved, and joined again by
/// position.
Model scrambled(const Model& model, Random& random, double scale = 1, const Vec3& offset = Vec3(0));

/// Two tilted planes, whose heights are (2v − 1)³ and (2u − 1)³. Along the middle a tangent is only rounding.
Model stalledPlanes();

struct ClosedModel {
    const char* name;
    Model model;
    int euler;
    double volume;
};
std::vector<ClosedModel> closedModels();

// Oracles, written apart from the code that they check.

/// By de Casteljau's construction.
Vec3 referencePoint(const Patch& patch, Vec2 uv);
/// The distance to the nearest surface point found from a start in (u, v): never less than the true distance.
double distanceToPatch(const Patch& patch, const Vec3& point, Vec2 start);
/// The largest such distance over a grid of samples on up to `most` triangles of each patch.
double sampledError(const Model& model, const Mesh& mesh, std::size_t most = 400);

struct MeshFacts {
    bool manifold; ///< every edge is used once in each direction
    int euler;
    double volume;
    double smallestArea;
};
MeshFacts factsOf(const Mesh& mesh);
