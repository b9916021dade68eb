#include "core/cad/other_files.hpp"

#include <Interface_InterfaceModel.hxx>
#include <STEPConstruct_ExternRefs.hxx>
#include <StepAP214_AppliedDocumentReference.hxx>
#include <StepAP214_HArray1OfDocumentReferenceItem.hxx>
#include <StepBasic_Document.hxx>
#include <StepBasic_ExternalIdentificationAssignment.hxx>
#include <StepBasic_ExternalSource.hxx>
#include <StepBasic_ProductDefinition.hxx>
#include <TCollection_HAsciiString.hxx>

namespace loftsman {
namespace {

std::vector<FileReference> referencesIn(const CadSession& session) {
    STEPConstruct_ExternRefs all(session);
    all.LoadExternRefs();
    std::vector<FileReference> references;
    for (int k = 1; k <= all.NbExternRefs(); ++k) {
        if (const char* name = all.FileName(k); name != nullptr && *name != 0)
            references.push_back({all.ProdDef(k), name});
    }
    return references;
}

} // namespace

std::vector<FileReference> takeReferences(const CadSession& session) {
    std::vector<FileReference> references = referencesIn(session);
    const opencascade::handle<Interface_InterfaceModel> model = session->Model();
    for (int number = 1; number <= model->NbEntities() && !references.empty(); ++number) {
        if (const auto use =
                opencascade::handle<StepAP214_AppliedDocumentReference>::DownCast(model->Value(number)))
            use->SetItems(new StepAP214_HArray1OfDocumentReferenceItem(1, 1));
        if (const auto place = opencascade::handle<StepBasic_ExternalIdentificationAssignment>::DownCast(
                model->Value(number))) {
            place->SetAssignedId(new TCollection_HAsciiString(""));
            place->SetSource(new StepBasic_ExternalSource());
        }
        if (const auto document = opencascade::handle<StepBasic_Document>::DownCast(model->Value(number))) {
            document->SetId(new TCollection_HAsciiString(""));
            document->SetName(new TCollection_HAsciiString(""));
            document->SetDescription(new TCollection_HAsciiString(""));
        }
    }
    if (!references.empty() && !referencesIn(session).empty())
        throw Error("the file refers to other files in a way that cannot be kept to its own folder");
    return references;
}

std::filesystem::path findBelow(const std::filesystem::path& folder, std::string name) {
    namespace fs = std::filesystem;
    if (folder.empty())
        throw Error("the assembly was not read from a folder");
    std::ranges::replace(name, '\\', '/');
    std::error_code ignored;
    const fs::path top = fs::canonical(folder, ignored);
    for (const fs::path& given : {fs::path(name), fs::path(name).filename()}) {
        // With links resolved, since one may lead out of the folder.
        fs::path file = fs::canonical(top / given, ignored);
        if (!top.empty() && std::ranges::mismatch(top, file).in1 == top.end() &&
            fs::is_regular_file(file, ignored))
            return file;
    }
    throw Error("it is not in the assembly's folder, or below it");
}

} // namespace loftsman
