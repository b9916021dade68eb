#include "app/cli/subcommand.hpp"
#include "app/system/system.hpp"
#include "app/ui/shell/launch.hpp"
#include "core/base/text.hpp"

#include <CLI/CLI.hpp>

namespace loftsman {
namespace {

struct Listing {
    const char* name;
    const char* help;
    std::unique_ptr<Subcommand> (*make)();
    bool takesModel;
};

constexpr std::array<Listing, 10> listings{{
    {"info", "Describe a model", infoCommand, true},
    {"eval", "Evaluate one point of a surface", evalCommand, true},
    {"mesh", "Write a triangle mesh: .obj, .stl, .ply, .glb or .3mf", meshCommand, true},
    {"render", "Draw a picture, or the frames of an animation", renderCommand, true},
    {"compare", "Compare the CPU's tessellation with the GPU's", compareCommand, true},
    {"check", "Report the continuity of every seam, and other faults", checkCommand, true},
    {"convert", "Write the patches as .loft, .bpt, .obj, .rib, .bv or .step", convertCommand, true},
    {"fit", "Make a cage whose surface is near a mesh", fitCommand, true},
    {"curve", "Evaluate a curve", curveCommand, false},
    {"run", "Run a script of commands", runCommand, false},
}};

void declare(CLI::App& app, const Option& option) {
    CLI::Option* made = std::visit(
        [&](auto* target) {
            if constexpr (std::is_same_v<decltype(target), bool*>)
                return app.add_flag(option.name, *target, option.help);
            else
                return app.add_option(option.name, *target, option.help);
        },
        option.target);
    made->required(option.required);
    if (option.words > 0)
        made->expected(option.words)->allow_extra_args(false);
    if (!option.choices.empty())
        made->check(CLI::IsMember(option.choices));
}

void declareModel(CLI::App& app, Invocation& invocation, bool required) {
    declare(app,
            {"MODEL", &invocation.model, "A file of patches, STEP or IGES, a mesh, or 'teapot'", required});
    declare(app, {"--as", &invocation.polygons, "What the polygons of an OBJ file become", false,
                  polygonsNames.all()});
    declare(app, {"--format", &invocation.format, "Read the file as this, whatever it looks like", false,
                  formatNames.all()});
    declare(app, {"--convert-tolerance", &invocation.conversionTolerance,
                  "How near what is not bicubic is matched; by default 1e-4 of the diagonal"});
    declare(app,
            {"--convert-angle", &invocation.conversionDegrees,
             "The most degrees between the normals of a trimmed face and of its patches; 0.5 by default"});
}

int dispatch(std::vector<std::string> words, const Streams& streams) {
    CLI::App app("Loftsman, a Bézier surface modeller. Without a subcommand it opens its window.",
                 "loftsman");
    Invocation invocation{streams};
    std::optional<double> scale;
    app.set_version_flag("--version", "loftsman " LOFTSMAN_VERSION);
    app.require_subcommand(0, 1);
    // With a subcommand, a stray word must be an error rather than the window's model.
    if (words.empty() || std::none_of(listings.begin(), listings.end(),
                                      [&](const Listing& listing) { return words[0] == listing.name; })) {
        declareModel(app, invocation, false);
        declare(app, {"--scale", &scale, "The size of the interface; by default that of the display"});
    }
    std::vector<std::pair<CLI::App*, std::unique_ptr<Subcommand>>> subcommands;
    for (const Listing& listing : listings) {
        const auto& [parser, subcommand] =
            subcommands.emplace_back(app.add_subcommand(listing.name, listing.help), listing.make());
        if (listing.takesModel)
            declareModel(*parser, invocation, true);
        for (const Option& option : subcommand->options())
            declare(*parser, option);
        if (std::string_view(listing.name) != "run")
            declare(*parser, {"--json", &invocation.json, "Print the result as JSON"});
    }
    // The parser takes -1,2 for a value, but -.5 for an option.
    for (std::string& word : words) {
        if (word.size() > 2 && word.starts_with("-.") && isDigit(word[2]))
            word.insert(1, "0");
    }
    std::reverse(words.begin(), words.end());
    try {
        app.parse(words);
    } catch (const CLI::ParseError& error) {
        return app.exit(error, streams.out, streams.err) == 0 ? 0 : 2;
    }
    for (const auto& [parser, subcommand] : subcommands) {
        if (parser->parsed())
            return subcommand->run(invocation);
    }
    requireRange("--scale", scale, 0.5, 4);
    runWindow({invocation.model.empty() ? "teapot" : invocation.model, invocation.openOptions(),
               scale.value_or(0)});
    return 0;
}

} // namespace

int runCli(std::vector<std::string> words, const Streams& streams) {
    surviveFileSizeLimit();
    try {
        const int status = dispatch(std::move(words), streams);
        if (!streams.out.flush())
            throw Error("cannot write to standard output");
        return status;
    } catch (const UsageError& error) {
        streams.err << "error: " << error.what() << "\nRun with --help for more information.\n";
        return 2;
    } catch (const std::bad_alloc&) {
        streams.err << "error: there is not enough memory for this\n";
    } catch (const std::exception& error) {
        streams.err << "error: " << error.what() << '\n';
    }
    return 1;
}

} // namespace loftsman
