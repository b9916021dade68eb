#include "app/cli/subcommand.hpp"
#include "core/base/text.hpp"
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
        const Curvature bend = curvature(patch, uv);
        invocation.print(Report::object({
            {"position", position(patch, uv)},
            {"normal", normal(patch, uv)},
            {"du", partials(patch, uv).du},
            {"dv", partials(patch, uv).dv},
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
