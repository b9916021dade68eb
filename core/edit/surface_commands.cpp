#include "core/build/from_curves.hpp"
#include "core/edit/commands.hpp"
#include "core/edit/import.hpp"

namespace loftsman {
namespace {

Profile profile(Call& call) {
    return Profile::of(toSpline(call.editor.document().curves[call.curve()]));
}

std::vector<Profile> profiles(Call& call) {
    std::vector<Profile> all;
    while (!call.args.empty())
        all.push_back(profile(call));
    return all;
}

/// A command that adds a surface, named after its first curve.
template <Model (*Make)(Call&)>
void addSurface(Call& call) {
    const std::string name(call.args.peek());
    Document made{Make(call)};
    made.model.names = {name};
    for (Face& face : made.model.faces)
        face.name = 0;
    importInto(call.editor, made);
}

Model makeRevolved(Call& call) {
    std::optional<Arguments> roundness = call.args.option("--tolerance", 1);
    const Profile section = profile(call);
    const int axis = call.args.axis();
    const double degrees = call.args.empty() ? 360 : call.args.number("angle");
    return revolve(section, axis, degrees, roundness ? roundness->number("tolerance") : defaultRoundness);
}

Model makeExtruded(Call& call) {
    const bool cap = call.args.flag("--cap");
    const Profile section = profile(call);
    return extrude(section, call.args.vector("offset"), cap);
}

Model makeLofted(Call& call) {
    const bool cap = call.args.flag("--cap");
    const bool loop = call.args.flag("--closed");
    return loft(profiles(call), loop, cap);
}

Model makeSwept(Call& call) {
    const bool cap = call.args.flag("--cap");
    const Profile section = profile(call);
    return sweep(section, profile(call), cap);
}

Model makeFilled(Call& call) {
    return fill(profiles(call));
}

Model makeFromGrid(Call& call) {
    const std::array closed{call.args.flag("--closed-u"), call.args.flag("--closed-v")};
    const CurveKind kind = call.args.choice(curveKindNames);
    std::vector<Vec3> points;
    std::size_t columns = 0;
    if (std::optional<Arguments> given = call.args.option("--columns", 1)) {
        columns = given->whole("number of columns", 2, 100'000);
        while (!call.args.empty())
            points.push_back(call.args.point());
    }
    while (!call.args.empty() || points.empty()) {
        const std::vector<Vec3>& row = call.editor.document().curves[call.curve()].points;
        if (!points.empty() && row.size() != columns)
            throw Error("the curves of a grid need the same number of points");
        columns = row.size();
        points.insert(points.end(), row.begin(), row.end());
    }
    return gridSurface(kind, columns, points, closed);
}

} // namespace

std::vector<Command> surfaceCommands() {
    return {
        {"revolve", "NAME x|y|z [DEGREES] [--tolerance SHARE]",
         "Turns a curve about an axis, circular within that share of the radius.", addSurface<makeRevolved>},
        {"extrude", "NAME DX DY DZ [--cap]", "Draws a curve along a straight line.",
         addSurface<makeExtruded>},
        {"loft", "NAME NAME... [--closed] [--cap]",
         "A C² surface through the curves; with --closed it returns to the first.", addSurface<makeLofted>},
        {"sweep", "PROFILE RAIL [--cap]", "Carries a curve along another without twisting.",
         addSurface<makeSwept>},
        {"fill", "A B C D", "The Coons surface between four curves that meet.", addSurface<makeFilled>},
        {"grid", "KIND NAME NAME... | KIND --columns N POINT..., [--closed-u] [--closed-v]",
         "The surface of that kind over rows of points: the curves' own, or those given.",
         addSurface<makeFromGrid>},
    };
}

} // namespace loftsman
