#include "app/cli/subcommand.hpp"
#include "core/commands/commands.hpp"

#include <iostream>
#include <iterator>

namespace loftsman {
namespace {

class Run : public Subcommand {
public:
    std::vector<Option> options() override {
        return {
            {"SCRIPT", &script_,
             "A file with one command on each line, or - for standard input. The command 'help' lists them",
             true}};
    }

    int run(const Invocation& invocation) override {
        const bool piped = script_ == "-";
        std::string text;
        try {
            text = piped ? std::string(std::istreambuf_iterator<char>(invocation.streams.in), {})
                         : readFile(script_);
        } catch (const ParseError& error) {
            throw Error(script_ + ": " + error.what());
        }
        Editor editor;
        runScript(editor, std::move(text), piped ? "standard input" : script_, [&](const Reply& reply) {
            for (const std::string& note : reply.notes)
                invocation.streams.out << note << '\n';
            invocation.warn(reply.warnings);
        });
        return 0;
    }

private:
    std::string script_;
};

} // namespace

std::unique_ptr<Subcommand> runCommand() {
    return std::make_unique<Run>();
}

} // namespace loftsman
