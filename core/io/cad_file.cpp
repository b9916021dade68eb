#include "core/io/cad_file.hpp"

#include "core/base/stopwatch.hpp"
#include "core/base/system.hpp"
#include "core/base/temporary.hpp"
#include "core/base/text.hpp"
#include "core/exchange/cad_text.hpp"
#include "core/exchange/step_bodies.hpp"
#include "core/io/cad_exchange.hpp"
#include "core/io/cad_work.hpp"

#include <fmt/core.h>

#include <cstring>
#include <utility>

#ifndef LOFTSMAN_LIBEXEC
#define LOFTSMAN_LIBEXEC "/usr/libexec/loftsman"
#endif

namespace loftsman {
namespace {

std::filesystem::path findReader() {
    namespace fs = std::filesystem;
    if (const char* given = std::getenv("LOFTSMAN_CAD_READER"))
        return given;
    const fs::path own = ownProgram().parent_path();
    for (const fs::path& folder :
         {own, own / "../libexec/loftsman", fs::path(LOFTSMAN_LIBEXEC), fs::path("/usr/libexec/loftsman")}) {
        std::error_code ignored;
        for (const char* name : {"loftsman-cad", "loftsman-cad.exe"}) {
            if (folder.is_absolute() && fs::is_regular_file(folder / name, ignored))
                return folder / name;
        }
    }
    throw Error("STEP and IGES are read by the program loftsman-cad, which is not installed: it is built "
                "with Open CASCADE, unless LOFTSMAN_CAD is off");
}

/// A file that only its owner can read, and that goes with this object.
class PrivateCopy {
public:
    explicit PrivateCopy(std::string_view contents) {
        namespace fs = std::filesystem;
        std::error_code problem;
        std::FILE* file = nullptr;
        const fs::path folder = fs::temp_directory_path(problem);
        for (int attempt = 0; file == nullptr && !problem && (attempt == 0 || errno == EEXIST); ++attempt) {
            path = folder / fmt::format("loftsman-{}-{}.cad", processId(), attempt);
            mark_.emplace(path);
            file = createNewFile(path);
        }
        if (file == nullptr)
            throw Error("cannot make a temporary file for Open CASCADE: " +
                        (problem ? problem.message() : std::strerror(errno)));
        fs::permissions(path, fs::perms::owner_read | fs::perms::owner_write, problem);
        const bool written = std::fwrite(contents.data(), 1, contents.size(), file) == contents.size();
        if (std::fclose(file) == 0 && written)
            return;
        const std::string cause = std::strerror(errno);
        fs::remove(path, problem);
        throw Error("cannot write a temporary file for Open CASCADE: " + cause);
    }
    ~PrivateCopy() {
        std::error_code ignored;
        std::filesystem::remove(path, ignored);
    }
    PrivateCopy(const PrivateCopy&) = delete;
    PrivateCopy& operator=(const PrivateCopy&) = delete;

    std::filesystem::path path;

private:
    std::optional<TemporaryMark> mark_;
};

Opened askReader(const PrivateCopy& copy, Format format, const OpenOptions& options, double patience,
                 const std::vector<std::string>& more, Stage stage) {
    std::vector<std::string> words{cadExchangeVersion,
                                   formatNames[format],
                                   copy.path.string(),
                                   fmt::format("{}", options.tolerance),
                                   fmt::format("{}", options.degrees),
                                   options.folder.empty() ? "" : (options.folder / ".").string()};
    words.insert(words.end(), more.begin(), more.end());
    ChildProcess reader(findReader(), words);
    std::string received;
    double done = 0;
    // A wait that takes many times as long as it may means that this process was suspended, and does not
    // count.
    constexpr int wait = 50;
    double still = 0;
    for (Stopwatch lap; reader.read(received, wait);) {
        still += std::min(std::exchange(lap, {}).milliseconds(), 4.0 * wait);
        while (const auto message = takeMessage(received)) {
            if (message->first == CadMessage::Failure)
                throw Error(message->second);
            if (message->first == CadMessage::Result) {
                Opened opened = unpackOpened(message->second);
                opened.format = format;
                opened.document.unit = Unit::Millimetre;
                return opened;
            }
            const double now = toNumber(message->second).value_or(done);
            if (std::exchange(done, now) != now)
                still = 0;
        }
        stage.report(done);
        if (still > 1000 * patience)
            throw Error(fmt::format("Open CASCADE got no further with this file for {:.3g} seconds, and was "
                                    "stopped: the file is probably damaged",
                                    patience));
    }
    throw Error("Open CASCADE failed on this file, which is probably damaged (loftsman-cad " +
                reader.ending() + ")");
}

} // namespace

Opened readCad(std::string_view text, Format format, const OpenOptions& options, Stage stage) {
    const PrivateCopy copy(format == Format::Step ? tidyStep(text) : tidyIges(text));
    return askReader(copy, format, options,
                     options.patience > 0 ? options.patience : 30 + 1e-5 * static_cast<double>(text.size()),
                     {}, stage);
}

std::optional<Model> reworkByCad(const Model& solid, const CadWork& work, Stage stage) try {
    constexpr double patience = 3; // seconds: the user is waiting for a refusal
    static_cast<void>(findReader());
    const PrivateCopy copy("");
    OutputFile out(copy.path, stage.part(0, 0.1));
    writeStepBodies(out, solid, Unit::Millimetre);
    out.commit();
    std::vector<std::string> words{CadWork::kindNames[work.kind], fmt::format("{}", work.size)};
    for (std::size_t k = 0; k < 3 * work.places.size(); ++k)
        words.push_back(fmt::format("{}", work.places[k / 3][static_cast<int>(k % 3)]));
    return askReader(copy, Format::Step, {}, patience, words, stage.part(0.1, 1)).document.model;
} catch (const Cancelled&) {
    throw;
} catch (const Error&) {
    return std::nullopt;
}

} // namespace loftsman
