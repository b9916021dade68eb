#include "core/commands/commands.hpp"
#include "core/script/usage.hpp"
#include "tests/support/support.hpp"

#include <map>
#include <regex>
#include <sstream>

namespace fs = std::filesystem;

TEST_CASE("the commands and scripts that the manual shows all run") {
    int blocks = 0;
    for (const char* page :
         {"README.md", "docs/tutorial.md", "docs/command-line.md", "docs/building.md", "docs/faces.md",
          "docs/solids.md", "docs/surfacing.md", "docs/meshes.md", "docs/pictures.md"}) {
        const Scratch scratch;
        std::istringstream lines(contentsOf(fs::path(LOFTSMAN_ROOT) / page));
        for (std::string fence; std::getline(lines, fence);) {
            if (fence != "```sh" && fence != "```loftsman")
                continue;
            std::string block;
            for (std::string line; std::getline(lines, line) && line != "```";)
                block += line + "\n";
            if (block.starts_with("./run"))
                continue;
            static_cast<void>(scratch.write("block", block));
            const std::string command =
                fmt::format("cd {} && PATH={}:$PATH {} block >log 2>&1", scratch.folder.string(),
                            fs::path(LOFTSMAN_PROGRAM).parent_path().string(),
                            fence == "```sh" ? "sh -e" : "loftsman run");
            CHECK_MESSAGE(std::system(command.c_str()) == 0, block, contentsOf(scratch / "log"));
            ++blocks;
        }
    }
    CHECK_EQ(blocks, 15);
}

TEST_CASE("the manual lists every command as the program does") {
    const std::string page =
        std::regex_replace(contentsOf(LOFTSMAN_ROOT "/docs/command-line.md"), std::regex(R"(\\\|)"), "|");
    for (const Declaration* form : listedForms()) {
        const std::string usage = usageOf(*form);
        const std::string row =
            fmt::format("| `{}{}{}` | {} |", form->name(), usage.empty() ? "" : " ", usage, form->help);
        CHECK_MESSAGE(page.find(row) != std::string::npos, row);
    }
}

TEST_CASE("includes point the way that the architecture page says") {
    const std::string page = contentsOf(LOFTSMAN_ROOT "/docs/architecture.md");
    const auto rank = [&](const std::string& folder) { return page.find("| `" + folder + "` |"); };
    const std::regex include(R"(#include "([\w/]+)/\w+\.hpp)");
    for (const char* top : {"core", "app"}) {
        for (const fs::directory_entry& entry :
             fs::recursive_directory_iterator(fs::path(LOFTSMAN_ROOT) / top)) {
            const std::string folder = fs::relative(entry.path().parent_path(), LOFTSMAN_ROOT).string();
            if (folder == top || entry.is_directory())
                continue;
            REQUIRE_NE(rank(folder), std::string::npos);
            const std::string text = contentsOf(entry.path());
            CHECK((folder == "app/ui/shell" || text.find("Workspace") == std::string::npos));
            for (std::sregex_iterator found(text.begin(), text.end(), include);
                 found != std::sregex_iterator(); ++found) {
                CHECK_MESSAGE(rank((*found)[1]) <= rank(folder), entry.path().string(), " includes ",
                              (*found)[1].str());
            }
        }
    }
}

// The linker keeps one copy of a template for each type name, so two types of one name corrupt memory.
TEST_CASE("no two types share a name outside their own files") {
    const std::regex definition(R"((?:struct|class|union|enum class|enum) ((?:\w|::)+)[^;(<]*\{.*)");
    std::map<std::string, std::string> homes;
    for (const char* top : {"core", "app"}) {
        for (const fs::directory_entry& entry :
             fs::recursive_directory_iterator(fs::path(LOFTSMAN_ROOT) / top)) {
            if (entry.is_directory())
                continue;
            std::istringstream lines(contentsOf(entry.path()));
            bool local = false;
            for (std::string line; std::getline(lines, line);) {
                local = line == "namespace {" || (local && line != "} // namespace");
                std::smatch found;
                if (local || !std::regex_match(line, found, definition))
                    continue;
                const auto [home, first] = homes.emplace(found[1], entry.path().string());
                CHECK_MESSAGE(first, home->first, " is in ", home->second, " and ", entry.path().string());
            }
        }
    }
    CHECK(homes.contains("Model"));
}
