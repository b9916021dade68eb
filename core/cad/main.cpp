// loftsman-cad: reads one STEP or IGES file for core/io/cad_file.hpp, and answers on standard output.
#include "core/base/system.hpp"
#include "core/base/text.hpp"
#include "core/cad/rework.hpp"
#include "core/cad/scene.hpp"
#include "core/io/cad_exchange.hpp"

#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <OSD.hxx>
#include <Standard_Failure.hxx>
#include <fmt/core.h>

#include <mutex>
#include <thread>

namespace {

using namespace loftsman;

/// Its kind, its size, and the coordinates of its places.
CadWork workOf(std::span<char*> words) {
    CadWork work{CadWork::kindNames.parse(words[0]), parseNumber(words[1])};
    for (std::size_t k = 2; k + 2 < words.size(); k += 3)
        work.places.emplace_back(parseNumber(words[k]), parseNumber(words[k + 1]), parseNumber(words[k + 2]));
    return work;
}

std::pair<CadMessage, std::string> answer(std::span<char*> words, Stage stage) try {
    if (words.size() < 7 || std::string_view(words[1]) != cadExchangeVersion)
        throw Error("loftsman-cad is of another version than the program that started it");
    const OpenOptions options{formatNames.parse(words[2]), parseNumber(words[4]), parseNumber(words[5])};
    Message::DefaultMessenger()->ChangePrinters().Clear();
    // Open CASCADE then passes over an entity that it trips on, which is reported, and reads the rest.
    OSD::SetSignal(false);
    Scene scene = readScene(words[3], *options.format, stage.part(0, 0.5), words[6]);
    if (words.size() > 8)
        scene = reworked(scene, workOf(words.subspan(7)));
    const auto [opened, instances] = convertScene(scene, options, stage.part(0.5, 1));
    return {CadMessage::Result, packOpened(opened, instances)};
} catch (const std::bad_alloc&) {
    return {CadMessage::Failure, "there is not enough memory for this file"};
} catch (const Standard_Failure& failure) {
    return {CadMessage::Failure,
            fmt::format("Open CASCADE failed on this file, which is probably damaged ({}: {})",
                        failure.DynamicType()->Name(), trimmed(failure.GetMessageString()))};
} catch (const std::exception& error) {
    return {CadMessage::Failure, error.what()};
}

} // namespace

int main(int count, char** words) try {
    if (count < 2) {
        std::fputs("Loftsman starts this program to read STEP and IGES. Try: loftsman info FILE\n", stderr);
        return 2;
    }
    std::FILE* out = takeOverOutput();
    std::mutex speaking;
    // The process ends at once after its last word, or when nobody listens: nothing needs tidying.
    const auto say = [&](CadMessage kind, std::string_view contents) {
        const std::string bytes = packMessage(kind, contents);
        const std::lock_guard lock(speaking);
        const bool heard = out != nullptr &&
                           std::fwrite(bytes.data(), 1, bytes.size(), out) == bytes.size() &&
                           std::fflush(out) == 0;
        if (!heard || kind != CadMessage::Progress)
            std::_Exit(heard ? 0 : 1);
    };
    Progress progress;
    std::thread([&] {
        for (;; std::this_thread::sleep_for(std::chrono::milliseconds(50)))
            say(CadMessage::Progress, fmt::format("{}", progress.fraction.load()));
    }).detach();
    const auto [kind, contents] = answer({words, static_cast<std::size_t>(count)}, Stage(progress));
    say(kind, contents);
} catch (...) {
    std::_Exit(1);
}
