#include "app/ui/shell/file_browser.hpp"

#include "app/system/system.hpp"
#include "app/ui/shell/user_files.hpp"
#include "app/ui/widgets/theme.hpp"
#include "app/ui/widgets/widgets.hpp"
#include "core/base/text.hpp"
#include "core/file/output_file.hpp"

#include <imgui_stdlib.h>

#include <utility>

namespace loftsman {

namespace fs = std::filesystem;

void FileBrowser::open(FileRequest request, const fs::path& near) {
    request_ = std::move(request);
    format_ = 0;
    kind_ = 0;
    toOverwrite_.reset();
    std::error_code ignored;
    if (request_->kinds.empty())
        request_->kinds = {
            {"Those that can be written", {request_->extensions.begin(), request_->extensions.end()}}};
    const fs::path home = homeFolder();
    places_ = {{"Home", home},
               {"Desktop", home / "Desktop"},
               {"Documents", home / "Documents"},
               {"Downloads", home / "Downloads"},
               {"Started in", fs::current_path(ignored)},
               {"Computer", fs::current_path(ignored).root_path()}};
    std::erase_if(places_, [&](const auto& place) {
        return !place.second.is_absolute() || !fs::is_directory(place.second, ignored);
    });
    recent_ = recentFiles();
    std::erase_if(recent_,
                  [&](const fs::path& file) { return !isOfKind(file) || !fs::exists(file, ignored); });
    enter(!near.empty() ? fs::absolute(near, ignored).parent_path()
                        : (folder_.empty() ? fs::current_path(ignored) : folder_));
}

void FileBrowser::enter(const fs::path& folder) {
    std::error_code problem;
    fs::directory_iterator listing(folder, problem);
    problem_ = problem ? fmt::format("cannot open {}: {}", folder.string(), problem.message()) : "";
    focusName_ = true;
    if (problem)
        return;
    folder_ = fs::weakly_canonical(folder, problem);
    entries_.assign(folder_.has_relative_path() ? 1 : 0, {false, ".."});
    for (; listing != fs::directory_iterator(); listing.increment(problem)) {
        const std::string name = listing->path().filename().string();
        if (!name.starts_with('.') && (listing->is_directory(problem) || isOfKind(name)))
            entries_.push_back({!listing->is_directory(problem), name});
    }
    std::sort(entries_.begin(), entries_.end());
}

bool FileBrowser::isOfKind(const fs::path& file) const {
    return !request_ || kind_ >= request_->kinds.size() ||
           std::ranges::count(request_->kinds[kind_].extensions, extensionOf(file)) > 0;
}

void FileBrowser::drawKinds() {
    std::vector<const char*> labels(request_->kinds.size() + 1, "All files");
    std::ranges::transform(request_->kinds, labels.begin(), &FileKind::label);
    row("Show");
    if (comboOf("kind", kind_, labels))
        enter(fs::path(folder_));
}

bool FileBrowser::drawPlaces(float height) {
    constexpr ImGuiSelectableFlags flags =
        ImGuiSelectableFlags_AllowDoubleClick | ImGuiSelectableFlags_DontClosePopups;
    bool chosen = false;
    ImGui::BeginChild("places", {em(10), height}, true);
    ImGui::TextDisabled("Places");
    for (const auto& [label, folder] : places_) {
        if (ImGui::Selectable(label.c_str(), folder == folder_, flags))
            enter(folder);
    }
    if (!recent_.empty())
        ImGui::TextDisabled("Recent");
    for (const fs::path& file : recent_) {
        ImGui::PushID(&file);
        if (ImGui::Selectable(asUtf8(file.filename().string()).c_str(), false, flags)) {
            enter(file.parent_path());
            request_->name = file.filename().string();
            chosen = ImGui::IsMouseDoubleClicked(0);
        }
        tooltip(asUtf8(file.string()));
        ImGui::PopID();
    }
    ImGui::EndChild();
    return chosen;
}

bool FileBrowser::drawEntries() {
    const float height = std::max(em(3), std::min(em(16), ImGui::GetIO().DisplaySize.y - em(24)));
    bool chosen = drawPlaces(height);
    ImGui::SameLine();
    ImGui::BeginChild("entries", {0, height}, true);
    clippedRows(entries_.size(), [&](std::size_t k) {
        const Entry& entry = entries_[k];
        const float left = ImGui::GetCursorPosX();
        if (ImGui::Selectable("##entry", entry.name == request_->name,
                              ImGuiSelectableFlags_AllowDoubleClick | ImGuiSelectableFlags_DontClosePopups)) {
            chosen = ImGui::IsMouseDoubleClicked(0);
            if (entry.isFile || chosen)
                request_->name = entry.name;
        }
        ImGui::SameLine(left);
        ImGui::TextColored(ImGui::GetStyleColorVec4(entry.isFile ? ImGuiCol_Text : ImGuiCol_CheckMark),
                           "%s%s", asUtf8(entry.name).c_str(), entry.isFile ? "" : "/");
    });
    ImGui::EndChild();
    drawKinds();
    return chosen;
}

bool FileBrowser::drawName() {
    row("Name");
    if (std::exchange(focusName_, false))
        ImGui::SetKeyboardFocusHere();
    const bool entered = ImGui::InputText(
        "##name", &request_->name, ImGuiInputTextFlags_EnterReturnsTrue | ImGuiInputTextFlags_AutoSelectAll);
    const std::vector<const char*>& extensions = request_->extensions;
    if (extensions.size() < 2 && request_->options)
        request_->options({});
    if (extensions.size() < 2)
        return entered;
    const auto typed = std::find(extensions.begin(), extensions.end(), extensionOf(request_->name));
    if (typed != extensions.end())
        format_ = static_cast<std::size_t>(typed - extensions.begin());
    row("Format");
    if (segmentsOf("format", format_, extensions))
        request_->name = fs::path(request_->name).replace_extension(extensions[format_]).string();
    if (request_->options)
        request_->options(extensions[format_]);
    return entered;
}

std::optional<fs::path> FileBrowser::settle() {
    std::error_code ignored;
    const fs::path home = homeFolder();
    fs::path path = request_->name.starts_with("~/") && !home.empty() ? home / request_->name.substr(2)
                                                                      : folder_ / request_->name;
    focusName_ = true;
    if (fs::is_directory(path, ignored)) {
        enter(path);
        request_->name.clear();
        return std::nullopt;
    }
    const std::vector<const char*>& extensions = request_->extensions;
    if (!extensions.empty() &&
        std::find(extensions.begin(), extensions.end(), extensionOf(path)) == extensions.end())
        path += extensions[format_];
    if (fs::exists(path, ignored) == extensions.empty())
        return path;
    if (extensions.empty())
        problem_ = "there is no file " + path.string();
    else
        toOverwrite_ = path;
    return std::nullopt;
}

void FileBrowser::draw(bool escape) {
    if (!request_)
        return;
    const std::string id = request_->title + "###files";
    if (!ImGui::IsPopupOpen(id.c_str()))
        ImGui::OpenPopup(id.c_str());
    ImGui::SetNextWindowPos(ImGui::GetMainViewport()->GetCenter(), ImGuiCond_Always, {0.5F, 0.5F});
    ImGui::SetNextWindowSize({em(42), 0});
    if (!ImGui::BeginPopupModal(id.c_str(), nullptr, ImGuiWindowFlags_NoResize | ImGuiWindowFlags_NoMove))
        return;
    std::optional<fs::path> result;
    bool cancelled = false;
    if (toOverwrite_) {
        ImGui::TextWrapped("%s already exists. Replace it?", asUtf8(toOverwrite_->string()).c_str());
        if (ImGui::Button("Replace", {em(7), 0}))
            result = toOverwrite_;
        ImGui::SameLine();
        if (toggleButton("Go back", true, em(7)) || escape)
            toOverwrite_.reset();
    } else {
        note(asUtf8(folder_.string()));
        bool chosen = drawEntries();
        chosen = drawName() || chosen;
        if (!problem_.empty())
            ImGui::TextColored(theme::error, "%s", problem_.c_str());
        chosen = toggleButton(request_->verb.c_str(), true, em(7)) || chosen;
        ImGui::SameLine();
        cancelled = ImGui::Button("Cancel", {em(7), 0}) || escape;
        if (chosen)
            result = settle();
    }
    if (result || cancelled)
        ImGui::CloseCurrentPopup();
    ImGui::EndPopup();
    if (!result && !cancelled)
        return;
    const FileRequest done = *std::exchange(request_, std::nullopt);
    if (result)
        done.accept(*result);
}

} // namespace loftsman
