#pragma once

#include "core/cad/entities.hpp"

/// The parts of a STEP assembly that are in files of their own.
namespace loftsman {

struct FileReference {
    opencascade::handle<Standard_Transient> product;
    std::string name; ///< as the assembly spells it
};

/// Lists them, and takes them out of a file that has been parsed: Open CASCADE would follow them anywhere.
std::vector<FileReference> takeReferences(const CadSession& session);

/// The ordinary file of that name in a folder or below it. One that the name puts elsewhere is looked for in
/// the folder itself. Throws if there is none.
std::filesystem::path findBelow(const std::filesystem::path& folder, std::string name);

} // namespace loftsman
