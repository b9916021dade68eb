#include "core/patch_files/rib_stream.hpp"

#include "core/base/limits.hpp"

#include <fmt/core.h>

namespace loftsman {

std::string handleOf(const RibRequest& request) {
    return !request.values.empty() && request.values[0].text ? request.text(0)
                                                             : fmt::format("{}", request.number(0));
}

const RibRequest* RibStream::take() {
    while (!playing_.empty() && playing_.back().second == playing_.back().first->size())
        playing_.pop_back();
    if (playing_.empty()) {
        current_ = requests_.next();
        return current_ ? &*current_ : nullptr;
    }
    const RibRequest& request = (*playing_.back().first)[playing_.back().second++];
    if (++played_ > limits::archivedRequests)
        throw ParseError(request.line, fmt::format("archives repeat more than the limit of {} requests",
                                                   limits::archivedRequests));
    return &request;
}

std::vector<RibRequest> RibStream::takeBlock(const std::string& begin, const std::string& end,
                                             std::size_t line) {
    std::vector<RibRequest> block;
    for (std::size_t depth = 1;;) {
        const RibRequest* request = take();
        if (request == nullptr)
            throw ParseError(line, fmt::format("{} has no {}", begin, end));
        depth += request->name == begin ? 1 : 0;
        if (request->name == end && --depth == 0)
            return block;
        block.push_back(*request);
    }
}

RibStream::Archive RibStream::usedBy(const RibRequest& request) const {
    const bool delayed = request.name == "Procedural" && request.values.size() > 1 &&
                         request.values[0].text == "DelayedReadArchive" && request.values[1].text;
    if (!delayed && request.name != "ReadArchive" && request.name != "MacroInstance")
        return nullptr;
    const auto found = archives_.find(delayed ? request.text(1) : handleOf(request));
    return found == archives_.end() ? nullptr : found->second;
}

const RibRequest* RibStream::next() {
    while (const RibRequest* request = take()) {
        const std::string name = request->name;
        const std::size_t line = request->line;
        bool passed = false;
        atLine([&] { return line; },
               [&] {
                   if (name == "ArchiveBegin" || name == "MacroBegin") {
                       const std::string handle = handleOf(*request);
                       archives_[handle] = std::make_shared<std::vector<RibRequest>>(
                           takeBlock(name, name == "MacroBegin" ? "MacroEnd" : "ArchiveEnd", line));
                   } else if (name == "IfBegin") {
                       firstCondition_ = firstCondition_ > 0 ? firstCondition_ : line;
                   } else if (name == "ElseIf" || name == "Else") {
                       takeBlock("IfBegin", "IfEnd", line);
                   } else if (Archive archive = usedBy(*request)) {
                       if (playing_.size() == limits::nesting)
                           throw Error(fmt::format("archives use each other deeper than the limit of {}",
                                                   limits::nesting));
                       playing_.emplace_back(std::move(archive), 0);
                   } else {
                       passed = true;
                   }
               });
        if (passed)
            return request;
    }
    return nullptr;
}

} // namespace loftsman
