#include "app/ui/state/follower.hpp"

#include "app/ui/state/long_work.hpp"
#include "core/document/recipes.hpp"
#include "core/recipe/follow.hpp"
#include "core/recipe/remake.hpp"

#include <utility>

namespace loftsman {
namespace {

/// The borders of its patches; of a dense part, of evenly spread ones.
void drawOutline(Drawing& drawing, const Model& part) {
    constexpr std::size_t most = 2000;
    for (std::size_t id = 0; id < part.size(); id += part.size() / most + 1) {
        for (unsigned side = 0; side < 4; ++side)
            drawing.cubic(sideRow(part.patch(id), side), colours::hover, 1, part.size() < most / 10 ? 12 : 3);
    }
}

} // namespace

void Follower::step(Editor& editor, bool rewound) {
    const Document& document = editor.document();
    if (!needsRemaking(document.recipes, Skipping::Allowed)) {
        if (rewound)
            forget();
        return;
    }
    last_ = {document.recipes, document.curves};
    waiting_ = true;
    outlined_ = isLarge(editor);
    if (!outlined_)
        show(editor);
    advance(editor);
}

void Follower::show(Editor& editor) {
    outlines_ = {};
    if (!outlined_) {
        if (!newest_.empty())
            takeShapes(editor, newest_);
        return;
    }
    for (const Recipe& recipe : editor.document().recipes) {
        const std::uint32_t index = indexOfRecipe(newest_, recipe.id);
        if (index != none && !recipe.anchors.empty() && !recipe.command.empty() &&
            newest_[index].shape != recipe.shape)
            drawOutline(outlines_, *newest_[index].shape.model);
    }
}

bool Follower::advance(Editor& editor) {
    // Quick work is let finish, or a steady drag would never show anything.
    constexpr double patience = 250;
    if (job_ && waiting_ && running_.milliseconds() > patience)
        job_->progress.cancelled = true;
    if (job_ && job_->endsWithin(0)) {
        try {
            std::exchange(job_, nullptr)->take()();
            show(editor);
        } catch (const Cancelled&) {
            waiting_ = true;
        }
    }
    if (!job_ && last_ && std::exchange(waiting_, false)) {
        running_ = {};
        job_ = std::make_unique<Job>("", [this, order = *last_](Stage stage) -> Job::Finish {
            return [this, results = remadeWith(Skipping::Allowed, order.recipes, order.curves, stage)] {
                newest_ = results;
            };
        });
    }
    return job_ != nullptr;
}

Reply Follower::finish(Editor& editor, Stage stage) {
    Reply reply;
    if (!last_)
        return reply;
    if (waiting_) {
        job_.reset();
        newest_ = remadeWith(Skipping::Allowed, last_->recipes, last_->curves, stage);
    } else if (job_) {
        while (!job_->endsWithin(20))
            stage.report(job_->progress.fraction);
        std::exchange(job_, nullptr)->take()();
    }
    outlined_ = false;
    show(editor);
    reply.warnings = warningsOfPartCounts(last_->recipes, newest_);
    for (const Recipe& recipe : newest_) {
        if (!recipe.failure.empty())
            reply.warnings.push_back("'" + labelOf(recipe) + "' cannot follow: " + recipe.failure);
    }
    forget();
    return reply;
}

void Follower::forget() {
    job_.reset();
    last_.reset();
    newest_.clear();
    outlines_ = {};
    waiting_ = false;
}

} // namespace loftsman
