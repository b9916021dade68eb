#pragma once

#include "core/io/open.hpp"

/// What the program loftsman-cad tells the one that started it. They are of one build, so values go as they
/// are in memory. Each message is a kind, a size and that many bytes.
namespace loftsman {

struct Instances;

enum class CadMessage : char { Progress = 'P', Failure = 'F', Result = 'R' };

/// The first argument of loftsman-cad, by which it knows a caller of another version.
inline constexpr const char* cadExchangeVersion = "exchange-6";

std::string packMessage(CadMessage kind, std::string_view contents);
/// Takes a whole message off the front, if there is one.
std::optional<std::pair<CadMessage, std::string>> takeMessage(std::string& received);

std::string packOpened(const Opened& opened);
/// The model lacks the instances, as restoreInstances() takes it; unpacking puts them in.
std::string packOpened(const Opened& opened, const Instances& instances);
/// Throws if the bytes are cut short.
Opened unpackOpened(std::string_view bytes);

} // namespace loftsman
