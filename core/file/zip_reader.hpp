#pragma once

#include <functional>
#include <string>

namespace loftsman {

/// Hands the contents of one entry of a zip to `take`, piece by piece. Returns false if there is none of that
/// name, in any case of letters. Throws if the zip is damaged, or the entry is beyond limits::fileBytes.
bool readZipEntry(std::string_view zip, const std::string& name,
                  const std::function<void(std::string_view piece, double share)>& take);

} // namespace loftsman
