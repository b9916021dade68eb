#include "app/cli/subcommand.hpp"
#include "core/base/text.hpp"
#include "core/body/facts.hpp"
#include "core/surface/differential.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

class Eval : public Subcommand {
public:
    std::vector<Option> options() override {
        return {{"--patch", &patch_, "Its number, from 0", true},
                {"--uv", &uv_, "U and V, each from 0 to 1", true}};
    }

    int run(const Invocation& invocation) override {
        if (uv_.size() != 2)
            throw UsageError("--uv takes two numbers");
        for (const double t : uv_)
            requireRange("--uv", t, 0, 1);
        const Model model = invocation.open().document.model;
        if (*patch_ < 0 || static_cast<std::size_t>(*patch_) >= model.size()) {
            throw Error(fmt::format("there is no patch {}: {} has {}, numbered from 0", *patch_,
                                    invocation.model, counted(model.size(), "patch", "patches")));
        }
        const Patch patch = model.patch(static_cast<std::size_t>(*patch_));
        const Vec2 uv(uv_[0], uv_[1]);
        const TruePoint on = truePointAt(model, static_cast<PatchId>(*patch_), uv);
        const Curvature& bend = on.curvature;
        // The tangents are the patch's, turned with its normal.
        const auto flat = [&](const Vec3& tangent) {
            return on.normal == normal(patch, uv) ? tangent : tangent - dot(tangent, on.normal) * on.normal;
        };
        invocation.print(Report::object({
            {"position", on.point},
            {"normal", on.normal},
            {"du", flat(partials(patch, uv).du)},
            {"dv", flat(partials(patch, uv).dv)},
            {"gaussian_curvature", bend.gaussian},
            {"mean_curvature", bend.mean},
            {"principal_curvatures", Report::list(std::array{bend.largest, bend.smallest})},
        }));
        return 0;
    }

private:
    std::optional<int> patch_;
    std::vector<double> uv_;
};

} // namespace

std::unique_ptr<Subcommand> evalCommand() {
    return std::make_unique<Eval>();
}

} // namespace loftsman
