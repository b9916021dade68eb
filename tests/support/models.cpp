#include "core/build/primitives.hpp"
#include "core/surface/join.hpp"
#include "tests/support/support.hpp"

#include <fstream>

std::vector<Vec3> Random::points(std::size_t count) {
    std::vector<Vec3> result(count);
    for (Vec3& point : result)
        point = vector();
    return result;
}

Patch Random::patch(double roughness) {
    Patch result = graphOf([](double, double) { return 0; });
    for (Vec3& point : result)
        point += vector(roughness);
    return result;
}

Scratch::Scratch() {
    std::string name = (std::filesystem::temp_directory_path() / "loftsman-test-XXXXXX").string();
    folder = ::mkdtemp(name.data());
}

Scratch::~Scratch() {
    std::error_code ignored;
    std::filesystem::remove_all(folder, ignored);
}

std::string Scratch::write(const std::string& name, const std::string& contents) const {
    std::ofstream(folder / name, std::ios::binary) << contents;
    return *this / name;
}

std::string contentsOf(const std::filesystem::path& path) {
    std::ifstream in(path, std::ios::binary);
    return {std::istreambuf_iterator<char>(in), {}};
}

std::string errorOf(const std::function<void()>& work) {
    try {
        work();
    } catch (const Error& error) {
        return error.what();
    }
    return "no error";
}

std::filesystem::path corpus() {
    std::filesystem::path folder = LOFTSMAN_ROOT "/../shared/corpus";
    if (std::filesystem::exists(folder / "expected.tsv"))
        return folder;
    return {};
}

Patch graphOf(const std::function<double(double, double)>& height, double low, double high) {
    Patch samples;
    for (unsigned k = 0; k < 16; ++k) {
        const Vec2 at = low + (high - low) * Vec2(k % 4, k / 4) / 3.0;
        samples[k] = {at, height(at.x, at.y)};
    }
    const auto throughThirds = [](const Cubic& f) {
        return Cubic{f[0], f[0] + (18.0 * (f[1] - f[0]) - 9.0 * (f[2] - f[0]) + 2.0 * (f[3] - f[0])) / 6.0,
                     f[3] + (18.0 * (f[2] - f[3]) - 9.0 * (f[1] - f[3]) + 2.0 * (f[0] - f[3])) / 6.0, f[3]};
    };
    return mapRows(mapRows(samples, 0, throughThirds), 1, throughThirds);
}

Model modelOf(const std::vector<Patch>& patches) {
    return joinPatches(patches);
}

Model scrambled(const Model& model, Random& random, double scale, const Vec3& offset) {
    std::vector<Patch> patches;
    for (std::size_t id = 0; id < model.size(); ++id) {
        Patch& patch = patches.emplace_back(model.patch(id));
        for (unsigned turn = random.below(8); turn > 0; --turn)
            patch = turn % 2 == 0 ? flipped(patch) : transposed(patch);
        for (Vec3& point : patch)
            point = offset + scale * point;
    }
    return joinPatches(patches);
}

Model stalledPlanes() {
    const Vec3 along(0.7, 0.2, -0.3);
    const Vec3 up(0.1, 0.9, 0.4);
    Patch patch;
    Patch apart;
    for (unsigned k = 0; k < 16; ++k) {
        patch[k] = static_cast<double>(k % 4) * along + ((k & 4U) == 0 ? -up : up);
        apart[k] = patch[k] + Vec3(0, 0, 1);
    }
    return joinPatches(std::vector{patch, transposed(apart)});
}

std::vector<ClosedModel> closedModels() {
    return {{"sphere", sphere(), 2, 4 * pi / 3},
            {"torus", torus(), 0, 2 * pi * pi * 0.16},
            {"box", box(), 2, 8},
            {"cylinder", cylinder(), 2, 2 * pi}};
}
