#pragma once

#include "core/base/vec.hpp"

#include <string>
#include <vector>

namespace loftsman {

/// A result, which prints as JSON or for people: a value, a list, or named members.
class Report {
public:
    struct Member;

    /// JSON's null.
    Report() = default;
    Report(bool value);
    Report(double value);
    Report(std::size_t value);
    Report(std::uint32_t value) : Report(std::size_t{value}) {}
    Report(int value) : Report(static_cast<double>(value)) {}
    Report(const char* text) : Report(std::string(text)) {}
    Report(const std::string& text);
    Report(const Vec3& vector);

    static Report object(std::vector<Member> members);

    template <class Items, class ReportOf>
    static Report list(const Items& items, const ReportOf& reportOf) {
        Report result;
        result.kind_ = Kind::List;
        for (const auto& item : items)
            result.items_.push_back(reportOf(item));
        return result;
    }
    template <class Items>
    static Report list(const Items& items) {
        return list(items, [](const auto& item) { return Report(item); });
    }

    [[nodiscard]] std::string json() const;
    /// A line for each member; a list of objects becomes a table.
    [[nodiscard]] std::string text() const;
    /// For a list of objects.
    [[nodiscard]] std::string csv() const;

private:
    enum class Kind : std::uint8_t { Value, List, Object };

    [[nodiscard]] std::string brief() const;
    [[nodiscard]] std::string table() const;

    Kind kind_ = Kind::Value;
    std::string json_ = "null";
    std::string plain_ = "-";
    std::vector<std::string> keys_;
    std::vector<Report> items_;
};

struct Report::Member {
    std::string key;
    Report value;
};

} // namespace loftsman
