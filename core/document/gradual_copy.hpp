#pragma once

#include "core/document/document.hpp"
#include "core/surface/shape.hpp"

namespace loftsman {

/// A copy of a document that is made in short steps, between which the document may be edited.
class GradualCopy {
public:
    /// It must be told of all changes to the patches since it began.
    void note(const Changes& changes);
    /// Once done(), the copy is the document as the last step saw it.
    void step(const Document& document);
    [[nodiscard]] bool done() const { return done_; }
    Document take() { return std::move(copy_); }

private:
    void finish(const Document& document);

    Document copy_;
    Changes changes_;
    bool done_ = false;
};

} // namespace loftsman
