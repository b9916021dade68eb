#include "core/base/sorted.hpp"
#include "core/envelope/envelope.hpp"
#include "core/solid/shells.hpp"
#include "core/surface/measure.hpp"
#include "tests/support/finishing.hpp"
#include "tests/support/random.hpp"

namespace {

/// Of a function, over points of all patches.
template <class Measure>
Vec2 rangeOver(const Model& model, const Measure& measure) {
    Vec2 range(infinity, -infinity);
    for (std::size_t k = 0; k < 9 * model.size(); ++k) {
        const double value = measure(position(model.patch(k / 9), Vec2(k % 3, k / 3 % 3) * 0.43));
        range = {std::min(range.x, value), std::max(range.y, value)};
    }
    return range;
}

} // namespace

TEST_CASE("two balls whose offsets run into each other get their envelope, with its crease") {
    Editor editor = after("version 3\nadd sphere --at -1.2 0 0\nrename A\nadd sphere --at 1.2 0 0\nrename A");
    CHECK_HAS(run(editor, "offset A 0.4 --round"), "it is approximated");
    const double cap = pi * 0.04 * (3 * 1.4 - 0.2) / 3;
    CHECK_NEAR(volumeIn(checkSound(editor)), 2 * (4 * pi * std::pow(1.4, 3) / 3 - cap), 0.02);
    CHECK_EQ(editor.topology().partCount(), 1);
    const Vec2 range = rangeOver(editor.model(), [](const Vec3& point) {
        return distance(Vec3(std::abs(point.x), point.y, point.z), Vec3(1.2, 0, 0)) - 1;
    });
    CHECK((range.x > 0.395 && range.y < 0.405));
}

TEST_CASE("a hole closes under an offset, and parts grow together") {
    Editor editor =
        withFaces("add box\nadd cylinder --radius 0.2 --height 3\nadd box --size 2 2 2 --at 2.3 0 0\n"
                  "difference box cylinder\nselect all\nrename A");
    Editor sharp = editor;
    run(sharp, "offset A 0.5");
    CHECK_NEAR(volumeIn(checkSound(sharp)), 5.3 * 3 * 3, 1e-6);
    CHECK_HAS(run(editor, "offset A 0.5 --round"), "it is approximated");
    checkSound(editor);
    CHECK_EQ(editor.topology().partCount(), 1);
    const Vec2 range = rangeOver(editor.model(), [](const Vec3& point) {
        const double toHole = std::max(0.2 - length(Vec2(point)), 0.0);
        return std::min(std::hypot(Box{Vec3(-1), Vec3(1)}.distanceTo(point), toHole),
                        Box{{1.3, -1, -1}, {3.3, 1, 1}}.distanceTo(point));
    });
    CHECK((range.x > 0.49 && range.y < 0.51));
}

TEST_CASE("a clearance of a three thousandth of a part has the volume of Steiner's formula") {
    const double by = 0.03;
    const Model made = envelopeOf(withFaces("add box --size 80 40 10").model(), by).model;
    CHECK_NEAR(volumeIn(checkSound(Editor({made}))),
               32000 + 8800 * by + 130 * pi * by * by + 4 * pi * by * by * by / 3, 0.2);
    CHECK(made.size() < 3000);
    const Vec2 range = rangeOver(made, [](const Vec3& point) {
        return Box{{-40, -20, -5}, {40, 20, 5}}.distanceTo(point);
    });
    CHECK((range.x > 0.95 * by && range.y < 1.05 * by));
}

TEST_CASE("the envelope has no pit at the tip of a conical hole") {
    const Editor part = withFaces("curve A polyline 0,0,0 2,0,0 2,0,2 1,0,2 0,0,1\nrevolve A z");
    const Model made = envelopeOf(part.model(), 0.2).model;
    checkSound(Editor({made}));
    for (const double share : {0.2, 0.6, 0.9, 1.1})
        CHECK_EQ(windingNumber(made, {1e-4, 2e-4, 1 + share * 0.2 * std::sqrt(2)}), share < 1 ? 1 : 0);
}

TEST_CASE("a thin neck stays solid in an envelope's wall, which is open where it was asked to be") {
    Editor editor =
        withFaces("curve A polyline 0,0 4,0 4,1.6 6,1.6 6,0 10,0 10,4 6,4 6,2.4 4,2.4 4,4 0,4 --closed\n"
                  "extrude A 0 0 3 --cap\nselect face --facing 0 0 1");
    const Editor wall({envelopeWall(editor.model(), sortedUnique(editor.selection.patches), 0.5).model});
    // Each end has a pit of 3 × 3 × 2.5, and a cusp between the arcs about the corners of the neck.
    const double cusp = 0.8 * 0.5 - (0.4 * 0.3 + 0.25 * std::asin(0.8));
    CHECK_NEAR(volumeIn(checkSound(wall)), 3 * 33.6 - 2 * 2.5 * (9 + cusp), 0.03);
}

TEST_CASE("a wall outside fills a narrow slot, and ends in the plane of its opening") {
    Editor editor =
        withFaces("curve A polyline 0,0 2,0 2,2 0,2 0,1.7 1.7,1.7 1.7,0.3 0.3,0.3 0.3,1.4 0,1.4 --closed\n"
                  "extrude A 0 0 1 --cap\nselect face --facing 0 0 1");
    CHECK_HAS(run(editor, "shell -0.25"), "it is from 0.24");
    checkSound(editor);
    CHECK_NEAR(surfaceBounds(editor.model()).max.z, 1.0, 1e-4);
    CHECK_NEAR(surfaceBounds(editor.model()).min.z, -0.25, 0.005);
    CHECK_EQ(windingNumber(editor.model(), {0.15, 1.55, 0.5}), 1);
    CHECK_EQ(windingNumber(editor.model(), {1.85, 1, 0.5}), 0);
}

TEST_CASE("a wall outside whose opening is curved ends square to the part") {
    Editor editor = withFaces(
        "add sphere\nadd sphere --at 0 0 1.6\nrename B\ndifference sphere B\nselect face --near 0,0,0.6");
    const Envelope made = envelopeWall(editor.model(), sortedUnique(editor.selection.patches), -0.2);
    CHECK(made.hasSquareRim);
    // It is a hollow ball, less the cone from its middle through the rim of the dent.
    CHECK_NEAR(volumeIn(checkSound(Editor({made.model}))), 2 * pi / 3 * (1 + 0.8) * (std::pow(1.2, 3) - 1),
               0.02);
}

TEST_CASE("an envelope that cannot be made says why") {
    CHECK_HAS(errorOf([] { envelopeOf(withFaces("add box").model(), 1e-4); }), "only within 0.00035");
    CHECK_HAS(errorOf([] { envelopeOf(withFaces("add sheet 2 2").model(), 0.1); }), "the part is open");
}

TEST_CASE("the envelopes of seeded heaps of balls are sound, and as far off as they say") {
    Random random(27);
    for (int heap = 0; heap < 3; ++heap) {
        std::vector<Vec3> centres;
        std::string lines;
        for (int k = 0; k < 3; ++k) {
            centres.emplace_back(Vec2(random.vector(2)), 2.05 * k);
            lines += fmt::format("add sphere --at {} {} {}\n", centres[k].x, centres[k].y, centres[k].z);
        }
        const double by = random.between(0.5, 1);
        const Envelope made = envelopeOf(withFaces(lines).model(), by);
        checkSound(Editor({made.model}));
        const Vec2 range = rangeOver(made.model, [&](const Vec3& point) {
            return std::min({distance(point, centres[0]), distance(point, centres[1]),
                             distance(point, centres[2])}) -
                   1;
        });
        CHECK((range.x > made.distances.x - 0.002 && range.y < made.distances.y + 0.002));
        CHECK((made.distances.x > 0.98 * by && made.distances.y < 1.02 * by));
    }
}

TEST_CASE(
    "the envelopes of seeded boxes and rods with round numbers hold all that is near, and nothing else") {
    // The last three have gaps that only just close.
    for (const int heap : {0, 1, 2, 3, 4, 5, 86, 284, 336}) {
        Random random(heap);
        const auto halves = [&](double low, double high) {
            return std::round(2 * random.between(low, high)) / 2;
        };
        std::array<std::function<double(const Vec3&)>, 4> distances;
        std::string lines;
        for (int k = 0; k < 4; ++k) {
            const Vec3 at{halves(-2, 2), halves(-2, 2), halves(-1, 1)};
            const Vec3 half{halves(0.5, 2), halves(0.5, 2), halves(0.5, 2)};
            const bool rod = random.between(0, 1) < 0.4;
            lines += rod ? fmt::format("add cylinder --radius {} --height {}", half.x, 2 * half.z)
                         : fmt::format("add box --size {} {} {}", 2 * half.x, 2 * half.y, 2 * half.z);
            lines += fmt::format(" --at {} {} {}\n", at.x, at.y, at.z);
            distances[k] = [=](const Vec3& point) {
                const Vec3 over = abs(point - at) - half;
                return length(max(rod ? Vec3(length(Vec2(point - at)) - half.x, 0, over.z) : over, 0.0));
            };
        }
        const double by = std::array{0.02, 0.1, 0.25, 0.5, 1.0, 2.0}[heap % 6];
        INFO(heap, ": ", lines, by);
        const auto share = [&](const Vec3& point) {
            return std::min(
                       {distances[0](point), distances[1](point), distances[2](point), distances[3](point)}) /
                   by;
        };
        const Model made = envelopeOf(withFaces(lines).model(), by).model;
        checkSound(Editor({made}));
        const Vec2 range = rangeOver(made, share);
        CHECK_GT(range.x, 0.95);
        CHECK_LT(range.y, 1.05);
        for (int k = 0; k < 20; ++k) {
            const Vec3 point = random.vector(4 + by);
            if (std::abs(share(point) - 1) > 0.05)
                CHECK_EQ(windingNumber(made, point), share(point) < 1 ? 1 : 0);
        }
    }
}
