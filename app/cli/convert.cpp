#include "app/cli/subcommand.hpp"
#include "core/io/save.hpp"

namespace loftsman {
namespace {

class Convert : public Subcommand {
public:
    std::vector<Option> options() override {
        return {{"OUT", &output_, "The file to write; its extension names the format", true},
                {"--unit", &unit_,
                 "For STEP: its unit. A model that has one is converted; by default it keeps its own, or is "
                 "in mm",
                 false, unitNames.all()},
                {"--patches", &patches_, "For STEP: a face for each patch, and not for each face"}};
    }

    int run(const Invocation& invocation) override {
        const Opened opened = invocation.open();
        std::vector<std::string> warnings;
        invocation.withProgress([&](Stage stage) {
            warnings = saveDocument(output_, opened.document,
                                    unit_.empty() ? std::nullopt : std::optional(unitNames.parse(unit_)),
                                    stage, patches_ ? StepFaces::Patches : StepFaces::True);
        });
        invocation.warn(warnings);
        if (invocation.json)
            invocation.print(Report::object(
                {{"patches", opened.document.model.size()}, {"conversion_error", opened.conversionError}}));
        return 0;
    }

private:
    std::string output_;
    std::string unit_;
    bool patches_ = false;
};

} // namespace

std::unique_ptr<Subcommand> convertCommand() {
    return std::make_unique<Convert>();
}

} // namespace loftsman
