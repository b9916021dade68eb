#pragma once

#include "core/base/text.hpp"

#include <filesystem>
#include <fstream>
#include <optional>
#include <sstream>
#include <vector>

/// A row of features.tsv in the public corpus: one operation on one part.
struct FeatureRow {
    std::string name, file, operation, size, places;
    std::optional<double> area, volume; ///< their changes
    std::string peer;

    [[nodiscard]] bool isBlend() const { return operation == "fillet" || operation == "chamfer"; }
    [[nodiscard]] std::string selection() const {
        return places == "-" ? "select all"
                             : (isBlend() ? "select edge --near " : "select face --near ") + places;
    }
    [[nodiscard]] std::string command() const {
        return operation + (operation == "heal" ? "" : (operation == "offset" ? " 0 " : " ") + size);
    }
};

inline std::vector<FeatureRow> featureRows(const std::filesystem::path& table) {
    std::ifstream file(table);
    std::vector<FeatureRow> rows;
    std::string line;
    for (std::getline(file, line); std::getline(file, line);) {
        std::istringstream cells(line);
        const auto next = [&] {
            std::string cell;
            std::getline(cells, cell, '\t');
            return cell;
        };
        rows.push_back({next(), next(), next(), next(), next(), loftsman::toNumber(next()),
                        loftsman::toNumber(next()), next()});
    }
    return rows;
}
