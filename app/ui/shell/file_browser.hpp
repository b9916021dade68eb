#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace loftsman {

struct FileKind {
    const char* label;
    std::vector<std::string> extensions;
};

struct FileRequest {
    std::string title;
    std::string verb;
    std::string name;                    ///< the one to start with
    std::vector<const char*> extensions; ///< those that can be written; empty to choose a file that exists
    std::function<void(const std::filesystem::path&)> accept;
    std::function<void(const std::string& extension)> options; ///< draws further settings
    std::vector<FileKind>
        kinds{}; ///< by which the files that exist are filtered; otherwise by the extensions
};

/// A dialog for choosing a file, which asks before one is overwritten.
class FileBrowser {
public:
    void open(FileRequest request, const std::filesystem::path& near);
    void draw(bool escape);
    [[nodiscard]] bool isOpen() const { return request_.has_value(); }

private:
    struct Entry {
        bool isFile;
        std::string name;

        auto operator<=>(const Entry&) const = default;
    };

    void enter(const std::filesystem::path& folder);
    [[nodiscard]] bool isOfKind(const std::filesystem::path& file) const;
    void drawKinds();
    /// These return whether the name is to be taken.
    bool drawPlaces(float height);
    bool drawEntries();
    bool drawName();
    std::optional<std::filesystem::path> settle();

    std::optional<FileRequest> request_;
    std::filesystem::path folder_;
    std::vector<Entry> entries_;
    std::vector<std::pair<std::string, std::filesystem::path>> places_;
    std::vector<std::filesystem::path> recent_;
    std::size_t kind_ = 0; ///< among the request's; one past them for all files
    std::string problem_;
    std::optional<std::filesystem::path> toOverwrite_;
    std::size_t format_ = 0; ///< among the request's extensions
    bool focusName_ = false;
};

} // namespace loftsman
