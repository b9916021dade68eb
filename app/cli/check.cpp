#include "app/cli/subcommand.hpp"
#include "core/analysis/survey.hpp"
#include "core/base/text.hpp"

#include <ostream>

namespace loftsman {
namespace {

Report describe(const Survey& found, const Model& model, const Topology& topology) {
    const auto patchesAt = [&](EdgeId edge) { return Report::list(topology.sidesOf(edge), patchOfSide); };
    std::vector<Report> parts;
    double volume = 0;
    for (std::size_t part = 0; part < found.volumes.size(); ++part) {
        volume += found.volumes[part].value_or(0);
        parts.push_back(
            Report::object({{"name", partName(model, topology, part)},
                            {"patches", topology.patchesOf(part).size()},
                            {"volume", found.volumes[part] ? Report(*found.volumes[part]) : Report()}}));
    }
    return Report::object({
        {"seams", Report::list(found.seams,
                               [](const SeamReport& seam) {
                                   return Report::object({{"patches", Report::list(seam.patches)},
                                                          {"gap", seam.gap},
                                                          {"angle_degrees", seam.degrees},
                                                          {"curvature_jump", seam.curvatureJump},
                                                          {"continuity", geometricNames[seam.geometric]},
                                                          {"parametric", parametricNames[seam.parametric]}});
                               })},
        {"open_edges",
         Report::list(found.openEdges,
                      [](SideId side) {
                          return Report::object({{"patch", patchOfSide(side)}, {"side", side % 4}});
                      })},
        {"near_misses",
         Report::list(found.nearMisses,
                      [](const CurveMatch& pair) {
                          return Report::object(
                              {{"patches", Report::list(std::array{pair.first, pair.second}, patchOfSide)},
                               {"gap", pair.gap}});
                      })},
        {"branching_edges", Report::list(found.branching, patchesAt)},
        {"flipped_neighbours", Report::list(found.flipped, patchesAt)},
        {"folded_patches", Report::list(found.folded)},
        {"intersections",
         Report::list(
             found.intersections,
             [](const Intersection& each) {
                 return Report::object({{"patches", Report::list(each.patches)}, {"point", each.point}});
             })},
        {"parts", Report::list(parts)},
        {"area", found.area},
        {"volume", volume},
        {"closed", found.closed()},
    });
}

class Check : public Subcommand {
public:
    std::vector<Option> options() override {
        return {{"--require", &required_,
                 "Exit with 1 unless every seam is this smooth and no edges nearly meet", false,
                 continuityWords.all()},
                {"--closed", &closed_, "Exit with 1 unless every part is closed"},
                {"--angle", &degrees_,
                 "A seam within this many degrees is G1; by default 0.1, and more where converting bent it"},
                {"--curvature", &share_,
                 "And G2 if its curvature jumps by less than this share; 0.01 by default"}};
    }

    int run(const Invocation& invocation) override {
        requireRange("--angle", degrees_, 1e-9, 45);
        requireRange("--curvature", share_, 1e-9, 1);
        const Document document = invocation.open().document;
        const Topology topology(document.model);
        const SeamTolerances tolerances{degrees_.value_or(document.settings.smooth.degrees),
                                        share_.value_or(document.settings.smooth.curvatureShare),
                                        degrees_.has_value()};
        Survey found;
        invocation.withProgress(
            [&](Stage stage) { found = survey(document.model, topology, tolerances, stage); });
        invocation.print(describe(found, document.model, topology));
        if (!found.intersections.empty() &&
            std::any_of(found.volumes.begin(), found.volumes.end(),
                        [](std::optional<double> volume) { return volume.has_value(); }))
            invocation.warn({"the model crosses itself at " + placeText(found.intersections[0].point) +
                             ", so the volume counts twice what overlaps"});

        std::vector<std::string> failures;
        if (!required_.empty()) {
            const Continuity wanted = continuityWords.parse(required_);
            const auto poor = static_cast<std::size_t>(
                std::count_if(found.seams.begin(), found.seams.end(),
                              [&](const SeamReport& seam) { return seam.geometric < wanted; }));
            if (poor > 0)
                failures.push_back(counted(poor, "seam is", "seams are") + " not " + geometricNames[wanted]);
            if (!found.nearMisses.empty())
                failures.push_back(counted(found.nearMisses.size(), "pair") +
                                   " of edges nearly meet, but are not joined");
        }
        if (closed_ && !found.closed())
            failures.push_back("the model is not closed: it has " +
                               counted(found.openEdges.size(), "open edge"));
        for (const std::string& failure : failures)
            invocation.streams.err << "error: " << failure << '\n';
        return failures.empty() ? 0 : 1;
    }

private:
    std::string required_;
    bool closed_ = false;
    std::optional<double> degrees_;
    std::optional<double> share_;
};

} // namespace

std::unique_ptr<Subcommand> checkCommand() {
    return std::make_unique<Check>();
}

} // namespace loftsman
