#include "core/patch_files/cage_obj.hpp"

#include "core/base/sorted.hpp"
#include "core/base/text.hpp"
#include "core/cage/cage_surface.hpp"
#include "core/cage/mend.hpp"
#include "core/file/source.hpp"

#include <fmt/format.h>

namespace loftsman {

Document documentOfPolygons(const Polygons& polygons, std::vector<Warning>& warnings) {
    Document document{.cages = {{polygons.vertices, {}, polygons.creases}}};
    Cage& cage = document.cages[0];
    std::vector<std::size_t> lines;
    std::vector<Face> looks;
    std::vector<std::size_t> repeating;
    for (const Polygons::Polygon& polygon : polygons.faces) {
        std::vector<std::uint32_t> face = polygon.corners;
        for (const std::uint32_t v : face)
            atLine([&] { return polygon.line; }, [&] { requireUsable(cage.vertices[v]); });
        face.erase(std::unique(face.begin(), face.end()), face.end());
        face.resize(face.size() - (face.front() == face.back() ? 1 : 0));
        if (face.size() < polygon.corners.size())
            repeating.push_back(polygon.line);
        if (face.size() < 3)
            continue;
        if (sortedUnique(face).size() < face.size())
            throw ParseError(polygon.line, "the face passes twice through one vertex");
        cage.faces.push_back(std::move(face));
        lines.push_back(polygon.line);
        looks.push_back({.name = document.model.nameIndex(polygon.name)});
    }
    if (cage.faces.empty())
        throw ParseError(polygons.faces[0].line, "no face has three different vertices");
    if (!repeating.empty())
        warnings.push_back(
            {repeating[0], "left out a repeated vertex in " + counted(repeating.size(), "face")});
    const CageRepairs repairs = mendCage(cage);
    const auto warn = [&](const std::vector<std::uint32_t>& faces, const char* before, const char* what,
                          const char* after) {
        if (!faces.empty())
            warnings.push_back({lines[faces[0]], before + counted(faces.size(), what) + after});
    };
    warn(repairs.turned, "turned ", "face", " over, to agree with the rest");
    warn(repairs.branching, "parted ", "face", " from an edge that has more than two");
    warn(repairs.twisted, "cut a one-sided surface open along ", "edge", "");
    if (cage.creases.size() < polygons.creases.size())
        warnings.push_back({0, "left out " +
                                   counted(polygons.creases.size() - cage.creases.size(), "crease") +
                                   " without an edge"});
    try {
        placeCage(document.model, cage, CageSurface(cage), looks, 0);
    } catch (const CageFault& fault) {
        throw ParseError(lines[fault.face], fault.what());
    }
    return document;
}

void writeCageObj(OutputFile& out, const Document& document) {
    std::size_t base = 0;
    std::string_view name;
    for (const Cage& cage : document.cages) {
        for (const Vec3& p : cage.vertices)
            out.print("v {} {} {}\n", p.x, p.y, p.z);
        std::size_t patch = patchesOfCage(document.model, cage).first;
        for (const std::vector<std::uint32_t>& face : cage.faces) {
            if (document.model.nameOf(patch) != name)
                out.print("g {}\n", escapeName(name = document.model.nameOf(patch)));
            out.write("f");
            for (const std::uint32_t v : face)
                out.print(" {}", base + v + 1);
            out.write("\n");
            patch += 4 * face.size();
        }
        for (const CageCrease& crease : cage.creases)
            out.print("t crease 2/1/0 {} {} {}\n", base + crease.ends[0], base + crease.ends[1],
                      crease.sharpness);
        base += cage.vertices.size();
    }
}

} // namespace loftsman
