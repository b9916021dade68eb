#include "app/ui/shell/print_verdict.hpp"

#include "app/ui/widgets/theme.hpp"
#include "app/ui/widgets/widgets.hpp"
#include "core/document/recipes.hpp"

#include <utility>

namespace loftsman {

PrintVerdict::PrintVerdict(const Editor& editor) : unit_(editor.document().unit) {
    job_ = std::make_unique<Job>(
        "", [this, model = withoutGhosts(editor.document())](Stage stage) -> Job::Finish {
            return [this, found = printabilityOf(model, stage)] { found_ = found; };
        });
}

bool PrintVerdict::draw() {
    // The dialog takes one more frame to fit its lines.
    const bool settled = found_.has_value();
    if (job_ && job_->endsWithin(0))
        std::exchange(job_, nullptr)->take()();
    row("Printing");
    if (!found_) {
        ImGui::ProgressBar(job_ ? static_cast<float>(job_->progress.fraction) : 0, {-1, 0}, "checking");
        return false;
    }
    ImGui::BeginGroup();
    if (found_->printable())
        text("Printable: closed, and free of intersections");
    if (found_->opening)
        ImGui::TextColored(theme::error, "Not printable: open at %s", placeText(*found_->opening).c_str());
    if (found_->crossing)
        ImGui::TextColored(theme::error, "Not printable: it crosses itself at %s",
                           placeText(*found_->crossing).c_str());
    if (found_->thinnest)
        text(withUnit(fmt::format("Thinnest wall: {:.3g} units, at {}", found_->thinnest->thickness,
                                  placeText(found_->thinnest->place)),
                      unit_));
    ImGui::EndGroup();
    return settled;
}

} // namespace loftsman
