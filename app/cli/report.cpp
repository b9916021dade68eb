#include "app/cli/report.hpp"

#include "core/base/text.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

std::string label(std::string key) {
    std::replace(key.begin(), key.end(), '_', ' ');
    return key;
}

} // namespace

Report::Report(bool value) : json_(value ? "true" : "false"), plain_(value ? "yes" : "no") {}
Report::Report(double value)
    : json_(std::isfinite(value) ? fmt::format("{}", value + 0.0) : "null"),
      plain_(fmt::format("{:.7g}", value + 0.0)) {}
Report::Report(std::size_t value) : json_(std::to_string(value)), plain_(json_) {}
Report::Report(const std::string& text) : json_(jsonString(text)), plain_(text) {}
Report::Report(const Vec3& vector) : kind_(Kind::List), items_{vector.x, vector.y, vector.z} {}

Report Report::object(std::vector<Member> members) {
    Report result;
    result.kind_ = Kind::Object;
    for (Member& member : members) {
        result.keys_.push_back(std::move(member.key));
        result.items_.push_back(std::move(member.value));
    }
    return result;
}

std::string Report::json() const {
    if (kind_ == Kind::Value)
        return json_;
    std::string text;
    for (std::size_t k = 0; k < items_.size(); ++k)
        text += (k == 0 ? "" : ", ") + (kind_ == Kind::Object ? jsonString(keys_[k]) + ": " : "") +
                items_[k].json();
    return kind_ == Kind::Object ? "{" + text + "}" : "[" + text + "]";
}

std::string Report::brief() const {
    if (kind_ == Kind::Value)
        return plain_;
    std::string text;
    for (std::size_t k = 0; k < items_.size(); ++k) {
        const bool nested = items_[k].kind_ != Kind::Value;
        text += (k == 0 ? "" : ", ") + (kind_ == Kind::Object ? label(keys_[k]) + " " : "") +
                (nested ? "(" + items_[k].brief() + ")" : items_[k].brief());
    }
    return items_.empty() ? "none" : text;
}

std::string Report::table() const {
    std::vector<std::string> lines(items_.size() + 1);
    for (std::size_t column = 0; column < items_[0].keys_.size(); ++column) {
        std::vector<std::string> cells{label(items_[0].keys_[column])};
        for (const Report& row : items_)
            cells.push_back(row.items_[column].brief());
        std::size_t width = 0;
        for (const std::string& cell : cells)
            width = std::max(width, cell.size());
        for (std::size_t k = 0; k < cells.size(); ++k)
            lines[k] += fmt::format("  {:>{}}", cells[k], width);
    }
    std::string text;
    for (const std::string& line : lines)
        text += line + "\n";
    return text;
}

std::string Report::text() const {
    std::string text;
    for (std::size_t k = 0; k < keys_.size(); ++k) {
        const Report& value = items_[k];
        const bool tabular =
            value.kind_ == Kind::List && !value.items_.empty() && value.items_[0].kind_ == Kind::Object;
        text += tabular ? label(keys_[k]) + "\n" + value.table()
                        : fmt::format("{:25}{}\n", label(keys_[k]), value.brief());
    }
    return text;
}

std::string Report::csv() const {
    std::string text;
    for (std::size_t row = 0; row <= items_.size() && !items_.empty(); ++row) {
        for (std::size_t column = 0; column < items_[0].keys_.size(); ++column) {
            text += (column == 0 ? "" : ",") +
                    (row == 0 ? items_[0].keys_[column] : items_[row - 1].items_[column].json());
        }
        text += '\n';
    }
    return text;
}

} // namespace loftsman
