#pragma once

#include "core/patch_files/rib_requests.hpp"

#include <map>
#include <memory>

namespace loftsman {

/// The name or number by which a request defines or uses an object or an archive.
std::string handleOf(const RibRequest& request);

/// The requests of a RenderMan file that take effect, in order. Those of an inline archive or a macro come
/// wherever it is used and nowhere else, and of a conditional only the first branch comes.
class RibStream {
public:
    explicit RibStream(std::string_view text) : requests_(text) {}

    /// Null at the end. The request is good until the next call.
    const RibRequest* next();
    [[nodiscard]] std::size_t bytesLeft() const { return requests_.bytesLeft(); }
    /// The line of the first IfBegin, or 0.
    [[nodiscard]] std::size_t firstCondition() const { return firstCondition_; }

private:
    using Archive = std::shared_ptr<const std::vector<RibRequest>>;

    const RibRequest* take();
    std::vector<RibRequest> takeBlock(const std::string& begin, const std::string& end, std::size_t line);
    [[nodiscard]] Archive usedBy(const RibRequest& request) const;

    RibRequests requests_;
    std::optional<RibRequest> current_;
    std::map<std::string, Archive> archives_;
    std::vector<std::pair<Archive, std::size_t>> playing_; ///< each with the number of its next request
    std::size_t played_ = 0;
    std::size_t firstCondition_ = 0;
};

} // namespace loftsman
