// After the 3MF Core Specification 1.3, and its extension for materials.
#include "core/base/text.hpp"
#include "core/mesh_files/mesh_file.hpp"
#include "core/surface/orientation.hpp"

#include <minizip/zip.h>

#include <exception>
#include <functional>
#include <map>
#include <utility>

namespace loftsman {
namespace {

class Zip {
public:
    explicit Zip(OutputFile& out) : out_(out) {
        zlib_filefunc64_def calls{};
        calls.opaque = this;
        calls.zopen64_file = [](voidpf self, const void*, int) { return self; };
        calls.zwrite_file = [](voidpf self, voidpf, const void* bytes, uLong size) {
            auto& own = *static_cast<Zip*>(self);
            own.at_ += size;
            own.size_ = std::max(own.size_, own.at_);
            return own.succeeds([&] { own.out_.write({static_cast<const char*>(bytes), size}); }) ? size : 0;
        };
        calls.ztell64_file = [](voidpf self, voidpf) -> ZPOS64_T { return static_cast<Zip*>(self)->at_; };
        calls.zseek64_file = [](voidpf self, voidpf, ZPOS64_T offset, int origin) {
            auto& own = *static_cast<Zip*>(self);
            own.at_ = offset + (origin == ZLIB_FILEFUNC_SEEK_SET
                                    ? 0
                                    : (origin == ZLIB_FILEFUNC_SEEK_CUR ? own.at_ : own.size_));
            return own.succeeds([&] { own.out_.seek(own.at_); }) ? 0L : -1L;
        };
        calls.zclose_file = calls.zerror_file = [](voidpf, voidpf) { return 0; };
        zip_ = zipOpen2_64("", APPEND_STATUS_CREATE, nullptr, &calls);
        check(zip_ != nullptr ? ZIP_OK : ZIP_INTERNALERROR);
    }
    ~Zip() {
        if (zip_ != nullptr)
            zipClose(zip_, nullptr);
    }
    Zip(const Zip&) = delete;
    Zip& operator=(const Zip&) = delete;

    void begin(const char* name) {
        flush();
        zip_fileinfo info{};
        info.tmz_date = {0, 0, 0, 1, 0, 1980};
        check(zipOpenNewFileInZip(zip_, name, &info, nullptr, 0, nullptr, 0, nullptr, Z_DEFLATED, 3));
        add(R"(<?xml version="1.0" encoding="UTF-8"?>)"
            "\n");
    }
    void add(std::string_view text) {
        waiting_ += text;
        if (waiting_.size() > 1U << 16U)
            flush();
    }
    void finish() {
        flush();
        check(zipClose(std::exchange(zip_, nullptr), nullptr));
    }

private:
    /// An exception must not pass through the C library, so it waits for check().
    bool succeeds(const std::function<void()>& work) {
        try {
            if (!failure_)
                work();
        } catch (...) {
            failure_ = std::current_exception();
        }
        return !failure_;
    }
    void check(int status) const {
        if (failure_)
            std::rethrow_exception(failure_);
        if (status != ZIP_OK)
            throw Error("the 3MF file could not be put together");
    }
    void flush() {
        written_ += waiting_.size();
        if (written_ >= none)
            throw Error("the mesh is too large for 3MF, at more than 4 GiB of text: ask for a coarser one");
        if (!waiting_.empty())
            check(zipWriteInFileInZip(zip_, waiting_.data(), static_cast<unsigned>(waiting_.size())));
        waiting_.clear();
    }

    OutputFile& out_;
    std::exception_ptr failure_;
    zipFile zip_ = nullptr;
    std::size_t size_ = 0;
    std::size_t at_ = 0;
    std::string waiting_;
    std::size_t written_ = 0;
};

/// lib3mf knows only the named entities. What XML cannot hold becomes a space.
std::string asXmlValue(std::string_view name) {
    const std::string valid = asUtf8(name);
    std::string escaped;
    for (std::string_view rest = valid; !rest.empty();) {
        const char32_t code = takeUtf8(rest).value();
        switch (code) {
        case '&': escaped += "&amp;"; break;
        case '<': escaped += "&lt;"; break;
        case '>': escaped += "&gt;"; break;
        case '"': escaped += "&quot;"; break;
        case '\'': escaped += "&apos;"; break;
        default: appendUtf8(escaped, code < ' ' || code == 0xFFFE || code == 0xFFFF ? ' ' : code);
        }
    }
    return escaped;
}

/// `materials` numbers the colours. The object itself has that of its first patch.
void addObject(Zip& zip, const MeshSource& source, const std::vector<PatchId>& patches,
               const std::map<std::uint32_t, std::size_t>& materials, const OutputFile& out) {
    const Mesh& mesh = source.mesh;
    std::vector<std::uint32_t> numbers(mesh.positions.size(), none);
    std::uint32_t count = 0;
    zip.add("<mesh>\n<vertices>\n");
    for (const PatchId id : patches) {
        out.progress(id, 2 * source.model.size());
        for (const Triangle& triangle : mesh.trianglesOf(id)) {
            for (const std::uint32_t vertex : mesh.vertices(triangle)) {
                if (numbers[vertex] != none)
                    continue;
                numbers[vertex] = count++;
                const Vec3& p = mesh.positions[vertex];
                zip.add(fmt::format("<vertex x=\"{}\" y=\"{}\" z=\"{}\"/>\n", p.x, p.y, p.z));
            }
        }
    }
    zip.add("</vertices>\n<triangles>\n");
    for (const PatchId id : patches) {
        out.progress(source.model.size() + id, 2 * source.model.size());
        const std::uint32_t colour = source.model.faces[id].colour;
        const std::string paint = colour == source.model.faces[patches[0]].colour
                                      ? ""
                                      : fmt::format(R"( pid="1" p1="{}")", materials.at(colour));
        for (const Triangle& triangle : mesh.trianglesOf(id)) {
            const Triangle v = mesh.vertices(triangle);
            zip.add(fmt::format("<triangle v1=\"{}\" v2=\"{}\" v3=\"{}\"{}/>\n", numbers[v[0]], numbers[v[1]],
                                numbers[v[2]], paint));
        }
    }
    zip.add("</triangles>\n</mesh>\n");
}

} // namespace

void write3mf(OutputFile& out, const MeshSource& source) {
    const Model& model = source.model;
    const std::vector<std::uint32_t> cavityOf = orient(model, source.topology).cavityOf;
    std::map<std::uint32_t, std::vector<PatchId>> objects;
    std::map<std::uint32_t, std::size_t> materials;
    for (PatchId id = 0; id < model.size(); ++id) {
        const std::uint32_t part = source.topology.partOf(id);
        if (source.mesh.trianglesOf(id).empty())
            continue;
        objects[cavityOf[part] == none ? part : cavityOf[part]].push_back(id);
        materials[model.faces[id].colour] = 0;
    }
    const bool coloured = !materials.empty() && materials.begin()->first != none;
    Zip zip(out);
    zip.begin("[Content_Types].xml");
    zip.add(
        R"(<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">)"
        R"(<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>)"
        R"(<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/></Types>)");
    zip.begin("_rels/.rels");
    zip.add(R"(<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">)"
            R"(<Relationship Target="/3D/3dmodel.model" Id="rel0" )"
            R"(Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>)");
    zip.begin("3D/3dmodel.model");
    constexpr std::array units{"millimeter", "centimeter", "meter", "inch"};
    zip.add(fmt::format(
        "<model unit=\"{}\" xmlns=\"http://schemas.microsoft.com/3dmanufacturing/core/2015/02\"{}>\n"
        "<metadata name=\"Application\">Loftsman</metadata>\n<resources>\n",
        units[static_cast<std::size_t>(source.unit.value_or(Unit::Millimetre))],
        coloured ? R"( xmlns:m="http://schemas.microsoft.com/3dmanufacturing/material/2015/02")" : ""));
    if (coloured) {
        zip.add("<m:colorgroup id=\"1\">\n");
        for (std::size_t next = 0; auto& [colour, number] : materials) {
            number = next++;
            zip.add(fmt::format("<m:color color=\"#{:06X}\"/>\n", colour == none ? 0xCCCCCC : colour));
        }
        zip.add("</m:colorgroup>\n");
    }
    std::string items;
    for (const auto& [part, patches] : objects) {
        zip.add(fmt::format(
            "<object id=\"{}\" type=\"{}\" name=\"{}\"{}>\n", part + 2,
            source.topology.isClosed(part) ? "model" : "surface",
            asXmlValue(partName(model, source.topology, part)),
            coloured ? fmt::format(R"( pid="1" pindex="{}")", materials[model.faces[patches[0]].colour])
                     : ""));
        addObject(zip, source, patches, materials, out);
        zip.add("</object>\n");
        items += fmt::format("<item objectid=\"{}\"/>\n", part + 2);
    }
    zip.add("</resources>\n<build>\n" + items + "</build>\n</model>\n");
    zip.finish();
}

} // namespace loftsman
