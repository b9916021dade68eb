#pragma once

#include "app/cli/cli.hpp"
#include "app/cli/report.hpp"
#include "core/io/open.hpp"

#include <functional>
#include <variant>

namespace loftsman {

/// Arguments that do not go together, or are out of range whatever the model: exit status 2.
class UsageError : public Error {
public:
    using Error::Error;
};

/// An option, or a positional argument, and where its value goes. It keeps the parser's header out of this
/// one.
struct Option {
    using Target = std::variant<bool*, std::string*, std::optional<int>*, std::optional<double>*,
                                std::vector<double>*, std::vector<std::string>*>;

    std::string name;
    Target target;
    std::string help;
    bool required = false;
    std::vector<std::string> choices;
    int words = 0; ///< how many it takes, if not as its type says
};

/// What every subcommand is given.
struct Invocation {
    const Streams& streams;
    std::string model;
    std::string format;
    std::optional<double> conversionTolerance;
    std::optional<double> conversionDegrees;
    bool json = false;
    std::string polygons;

    [[nodiscard]] OpenOptions openOptions() const;
    /// Opens the model, and passes its warnings on.
    [[nodiscard]] Opened open() const;
    void warn(const std::vector<std::string>& warnings) const;
    void print(const Report& report) const;
    /// Runs `work`, with a progress bar if standard error is a terminal.
    void withProgress(const std::function<void(Stage)>& work) const;
};

class Subcommand {
public:
    virtual ~Subcommand() = default;

    virtual std::vector<Option> options() = 0;
    /// Returns the exit status.
    virtual int run(const Invocation& invocation) = 0;
};

std::unique_ptr<Subcommand> infoCommand();
std::unique_ptr<Subcommand> evalCommand();
std::unique_ptr<Subcommand> meshCommand();
std::unique_ptr<Subcommand> renderCommand();
std::unique_ptr<Subcommand> compareCommand();
std::unique_ptr<Subcommand> checkCommand();
std::unique_ptr<Subcommand> convertCommand();
std::unique_ptr<Subcommand> fitCommand();
std::unique_ptr<Subcommand> curveCommand();
std::unique_ptr<Subcommand> runCommand();

/// Throws a UsageError unless the value, if given, is within the range.
void requireRange(std::string_view option, std::optional<double> value, double low, double high);

} // namespace loftsman
