#include "tests/support/script.hpp"

#include <Model/COM/NMR_DLLInterfaces.h>

namespace {

/// An object of a 3MF file as lib3mf reads it in its strict mode.
struct Object3mf {
    std::string name;
    DWORD type = 0;
    std::uint32_t colour = 0; ///< of its first triangle
};

std::vector<Object3mf> readByLib3mf(const std::string& path) {
    NMR::PLib3MFModel* model = nullptr;
    NMR::PLib3MFModelReader* reader = nullptr;
    NMR::PLib3MFModelResourceIterator* objects = nullptr;
    REQUIRE(NMR::lib3mf_createmodel(&model) == LIB3MF_OK);
    NMR::lib3mf_model_queryreader(model, "3mf", &reader);
    NMR::lib3mf_reader_setstrictmodeactive(reader, 1);
    REQUIRE(NMR::lib3mf_reader_readfromfileutf8(reader, path.c_str()) == LIB3MF_OK);
    DWORD warnings = 0;
    NMR::lib3mf_reader_getwarningcount(reader, &warnings);
    CHECK(warnings == 0);
    NMR::lib3mf_model_getmeshobjects(model, &objects);
    std::vector<Object3mf> all;
    for (BOOL more = 0; NMR::lib3mf_resourceiterator_movenext(objects, &more) == LIB3MF_OK && more != 0;) {
        NMR::PLib3MFModelResource* object = nullptr;
        NMR::PLib3MFPropertyHandler* properties = nullptr;
        NMR::lib3mf_resourceiterator_getcurrent(objects, &object);
        std::array<char, 256> name{};
        ULONG size = 0;
        NMR::lib3mf_object_getnameutf8(object, name.data(), name.size(), &size);
        Object3mf& found = all.emplace_back(Object3mf{name.data()});
        NMR::lib3mf_object_gettype(object, &found.type);
        NMR::MODELMESH_TRIANGLECOLOR_SRGB colours{};
        NMR::lib3mf_meshobject_createpropertyhandler(object, &properties);
        NMR::lib3mf_propertyhandler_getcolor(properties, 0, &colours);
        found.colour =
            colours.m_Colors[0].m_Red << 16U | colours.m_Colors[0].m_Green << 8U | colours.m_Colors[0].m_Blue;
        NMR::lib3mf_release(properties);
        NMR::lib3mf_release(object);
    }
    for (NMR::PLib3MFBase* each : {objects, reader, model})
        NMR::lib3mf_release(each);
    return all;
}

} // namespace

TEST_CASE("lib3mf reads the names, the colours and the types of a 3MF file") {
    const Scratch scratch;
    Document document = after("add box\nadd sheet 1 1 --at 5,0,0").document();
    Model& model = document.model;
    const std::string awkward = "Nuts & <\"bolts\"> 'n' \u00e9";
    for (PatchId id = 0; id < model.size(); ++id) {
        model.faces[id].name = model.nameIndex(id < 6 ? awkward : "a\xEF\xBF\xBE\x01z");
        model.faces[id].colour = id < 6 ? 0xFF8000 : 0x0000FF;
    }
    Editor editor(document);
    run(editor, "export " + scratch / "a.3mf");
    const std::vector<Object3mf> objects = readByLib3mf(scratch / "a.3mf");
    REQUIRE(objects.size() == 2);
    CHECK(objects[0].name == awkward);
    CHECK(objects[0].type == NMR::MODELOBJECTTYPE_MODEL);
    CHECK(objects[0].colour == 0xFF8000);
    CHECK(objects[1].name == "a  z");
    CHECK(objects[1].type == NMR::MODELOBJECTTYPE_SURFACE);
    CHECK(objects[1].colour == 0x0000FF);
}
