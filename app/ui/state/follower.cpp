#include "app/ui/state/follower.hpp"

#include "core/edit/follow.hpp"

#include <utility>

namespace loftsman {

void Follower::step(Editor& editor, bool rewound) {
    const Document& document = editor.document();
    if (std::ranges::none_of(document.recipes, &Recipe::stale)) {
        if (rewound)
            forget();
        return;
    }
    last_ = {document.recipes, document.curves};
    waiting_ = true;
    show(editor);
    advance(editor);
}

void Follower::show(Editor& editor) const {
    if (!newest_.empty())
        takeShapes(editor, newest_);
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
            return [this, results = remade(order.recipes, order.curves, stage)] { newest_ = results; };
        });
    }
    return job_ != nullptr;
}

Reply Follower::finish(Editor& editor) {
    Reply reply;
    if (!last_)
        return reply;
    if (waiting_)
        newest_ = remade(last_->recipes, last_->curves);
    else if (job_)
        std::exchange(job_, nullptr)->take()();
    show(editor);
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
    waiting_ = false;
}

} // namespace loftsman
