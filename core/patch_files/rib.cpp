// RenderMan RIB, as text: the patches of the first world block, in world space.
#include "core/base/limits.hpp"
#include "core/base/names.hpp"
#include "core/base/text.hpp"
#include "core/curve/matrix_form.hpp"
#include "core/patch_files/readers.hpp"
#include "core/patch_files/rib_stream.hpp"
#include "core/patch_files/writers.hpp"
#include "core/surface/room.hpp"

#include <fmt/core.h>
#include <glm/ext/matrix_transform.hpp>

namespace loftsman {
namespace {

constexpr std::array otherGeometry{"Polygon",         "GeneralPolygon",
                                   "PointsPolygons",  "PointsGeneralPolygons",
                                   "SubdivisionMesh", "HierarchicalSubdivisionMesh",
                                   "Sphere",          "Cone",
                                   "Cylinder",        "Hyperboloid",
                                   "Paraboloid",      "Disk",
                                   "Torus",           "Points",
                                   "Curves",          "Blobby",
                                   "Procedural",      "Geometry",
                                   "ReadArchive",     "MacroInstance",
                                   "SolidBegin",      "Skew",
                                   "Perspective",     "Deformation"};

struct Basis {
    BasisMatrix toBezier = powerMatrix;
    std::size_t step = 3;
};

struct State {
    glm::dmat4 transform{1};
    std::array<Basis, 2> bases;
    std::string name;
    bool reversed = false; ///< the orientation is not that of the coordinate system
    std::vector<std::vector<TrimCurve>> trims;
    bool keepsOutside = false;

    [[nodiscard]] bool mirrors() const { return determinant(transform) < 0; }
};

Basis basisOf(const RibRequest& request, std::size_t index) {
    constexpr Names<std::size_t, 5> names{"basis", {"bezier", "b-spline", "catmull-rom", "hermite", "power"}};
    constexpr std::array known{bezierMatrix, bsplineMatrix, catmullRomMatrix, hermiteMatrix, powerMatrix};
    const auto standard = [&](std::size_t which) {
        BasisMatrix m = known[which];
        // RenderMan's Hermite data is point, tangent, point, tangent.
        for (std::array<double, 4>& row : m) {
            if (which == 3)
                std::swap(row[1], row[2]);
        }
        return m;
    };
    const std::size_t step = request.whole(index + 1, 1, 4);
    if (request.values[index].text) {
        const std::string& name = request.text(index);
        return {changeOfBasis(
                    standard(names.parse(name == "catmullrom" ? "catmull-rom"
                                                              : (name == "bspline" ? "b-spline" : name))),
                    bezierMatrix),
                step};
    }
    const std::vector<double>& numbers = request.array(index);
    if (numbers.size() != 16)
        throw Error(fmt::format("a basis matrix has 16 numbers, not {}", numbers.size()));
    BasisMatrix m{};
    for (unsigned k = 0; k < 16; ++k)
        m[k / 4][k % 4] = numbers[k];
    // A standard matrix written with a few digits would open the seams a little.
    for (std::size_t which = 0; which < known.size(); ++which) {
        bool same = true;
        for (unsigned k = 0; k < 16; ++k)
            same = same && std::abs(standard(which)[k / 4][k % 4] - numbers[k]) < 1e-3;
        if (same)
            m = standard(which);
    }
    return {changeOfBasis(m, bezierMatrix), step};
}

RationalPatch controlNet(const RibRequest& request, std::size_t columns, std::size_t rows) {
    const std::size_t dimension =
        request.parameter("P") != nullptr ? 3 : (request.parameter("Pw") != nullptr ? 4 : 1);
    const RibValue* value = request.parameter(dimension == 3 ? "P" : (dimension == 4 ? "Pw" : "Pz"));
    if (value == nullptr)
        throw Error(request.name + " has no \"P\", \"Pw\" or \"Pz\"");
    const std::vector<double>& n = value->numbers;
    if (n.size() != columns * rows * dimension)
        throw Error(fmt::format("{} needs {} coordinates, not {}", request.name, columns * rows * dimension,
                                n.size()));
    RationalPatch net{columns, rows, {}};
    for (std::size_t k = 0; k < n.size(); k += dimension) {
        if (dimension == 1)
            net.points.emplace_back(0, 0, n[k], 1);
        else
            net.points.emplace_back(n[k], n[k + 1], n[k + 2], dimension == 4 ? n[k + 3] : 1);
    }
    return net;
}

/// The arrays are: curves in each loop; and for all curves in turn order, knots, start, end, points, wu, wv,
/// w.
std::vector<std::vector<TrimCurve>> trimsOf(const RibRequest& request) {
    std::array<std::size_t, 9> taken{};
    const auto take = [&](std::size_t array) {
        if (taken[array] == request.array(array).size())
            throw Error(fmt::format("array {} of TrimCurve is too short for its curves", array + 1));
        return request.array(array)[taken[array]++];
    };
    const auto whole = [&](std::size_t array) {
        const double value = take(array);
        if (!(value >= 1 && value <= limits::points && value == std::floor(value)))
            throw Error(fmt::format("TrimCurve has {} for a count", value));
        return static_cast<std::size_t>(value);
    };
    std::vector<std::vector<TrimCurve>> loops;
    while (!request.values.empty() && taken[0] < request.array(0).size() &&
           request.array(0) != std::vector{0.0}) {
        std::vector<TrimCurve>& loop = loops.emplace_back();
        for (std::size_t curves = whole(0); curves > 0; --curves) {
            const std::size_t order = whole(1);
            const std::size_t count = whole(5);
            std::vector<double> knots;
            std::vector<Vec3> points;
            while (knots.size() < count + order)
                knots.push_back(take(2));
            while (points.size() < count)
                points.emplace_back(take(6), take(7), take(8));
            loop.push_back(TrimCurve::of(points, {knots, order - 1, count}, take(3), take(4)));
        }
    }
    return loops;
}

class RibReader {
public:
    /// Returns false at the end of the world block.
    bool read(const RibRequest& request) {
        const std::string& name = request.name;
        if (name == "WorldEnd")
            return false;
        if (name == "WorldBegin") {
            cameraMirrors_ = state_.mirrors();
            state_.transform = glm::dmat4(1);
            inWorld_ = true;
        } else if (name == "AttributeBegin" || name == "TransformBegin" || name == "ObjectBegin") {
            begin(request);
        } else if (name == "AttributeEnd" || name == "TransformEnd" || name == "ObjectEnd") {
            end(name);
        } else if (name == "MotionBegin" || name == "MotionEnd") {
            motionSamples_ = name == "MotionBegin" ? 0 : -1;
        } else if (motionSamples_ < 0 || motionSamples_++ == 0) {
            readPlain(request);
        }
        return true;
    }

    Reading finish(bool ended, std::size_t line) {
        if (inWorld_ && !ended)
            reading_.warnings.push_back(
                {line, "the file ends without WorldEnd, so it may have been cut short"});
        for (const auto& [name, at] : skipped_) {
            reading_.warnings.push_back({at, "skipped every " + name});
        }
        return std::move(reading_);
    }

private:
    void begin(const RibRequest& request) {
        if (stack_.size() == limits::nesting)
            throw Error(fmt::format("blocks are nested deeper than the limit of {}", limits::nesting));
        stack_.push_back(state_);
        if (request.name != "ObjectBegin")
            return;
        object_ = &(objects_[handleOf(request)] = {});
        state_.transform = glm::dmat4(1);
        state_.reversed = false;
    }

    void end(const std::string& name) {
        if (stack_.empty())
            throw Error(name + " has no matching Begin");
        if (name == "TransformEnd")
            state_.transform = stack_.back().transform;
        else
            state_ = stack_.back();
        stack_.pop_back();
        if (name == "ObjectEnd")
            object_ = nullptr;
    }

    void readPlain(const RibRequest& request) {
        const std::string& name = request.name;
        if (std::find(otherGeometry.begin(), otherGeometry.end(), name) != otherGeometry.end()) {
            if (inWorld_ || name != "Perspective")
                skipped_.emplace(name, request.line);
        } else if (name == "Attribute") {
            const RibValue* value = request.parameter("name");
            if (value != nullptr && value->text && request.values[0].text == "identifier")
                state_.name = *value->text;
            if (const RibValue* sense = request.parameter("sense");
                sense != nullptr && request.values[0].text == "trimcurve")
                state_.keepsOutside = sense->text == "outside";
        } else if (name == "TrimCurve") {
            state_.trims = trimsOf(sound(request));
        } else if (name == "ReverseOrientation") {
            state_.reversed = !state_.reversed;
        } else if (name == "Orientation") {
            // The camera's coordinate system is left-handed.
            const bool rightHanded = state_.mirrors() != cameraMirrors_;
            const std::size_t word =
                Names<std::size_t, 4>{"orientation", {"outside", "inside", "lh", "rh"}}.parse(
                    request.text(0));
            state_.reversed = std::array{false, true, rightHanded, !rightHanded}[word];
        } else if (name == "ObjectInstance") {
            instance(request);
        } else if (name == "Basis") {
            state_.bases = {basisOf(sound(request), 0), basisOf(request, 2)};
        } else if (name == "Patch" || name == "PatchMesh" || name == "NuPatch") {
            if (object_ != nullptr)
                object_->emplace_back(sound(request), state_);
            else
                addGeometry(sound(request), state_);
        } else {
            readTransform(request);
        }
    }

    static const RibRequest& sound(const RibRequest& request) {
        if (request.problem)
            throw ParseError(request.problem->line, request.problem->what());
        return request;
    }

    void instance(const RibRequest& request) {
        const auto found = objects_.find(handleOf(request));
        if (found == objects_.end() || object_ != nullptr)
            throw Error("the object " + inQuotes(handleOf(request)) +
                        " is not defined, or is used inside another");
        for (auto [geometry, own] : found->second) {
            own.transform = state_.transform * own.transform;
            own.name = state_.name;
            own.reversed = own.reversed != state_.reversed;
            addGeometry(geometry, own);
        }
    }

    void readTransform(const RibRequest& request) {
        const std::string& name = request.name;
        glm::dmat4& m = state_.transform;
        if (name == "Identity") {
            m = glm::dmat4(1);
        } else if (name == "Transform" || name == "ConcatTransform") {
            const std::vector<double> n = sound(request).numbers(16);
            glm::dmat4 given;
            for (int k = 0; k < 16; ++k)
                given[k / 4][k % 4] = n[k];
            m = name == "Transform" ? given : m * given;
        } else if (name == "Translate" || name == "Scale") {
            const std::vector<double> n = sound(request).numbers(3);
            m = name == "Scale" ? scale(m, Vec3(n[0], n[1], n[2])) : translate(m, Vec3(n[0], n[1], n[2]));
        } else if (name == "Rotate") {
            const std::vector<double> n = sound(request).numbers(4);
            if (Vec3(n[1], n[2], n[3]) != Vec3(0))
                m = rotate(m, toRadians(n[0]), Vec3(n[1], n[2], n[3]));
        } else if (name == "CoordinateSystem") {
            systems_[request.text(0)] = m;
        } else if (name == "CoordSysTransform") {
            const auto found = systems_.find(request.text(0));
            if (found == systems_.end())
                throw Error("the coordinate system " + inQuotes(request.text(0)) + " is not supported");
            m = found->second;
        }
    }

    void addGeometry(const RibRequest& request, const State& state) {
        reading_.patches.setName(state.name);
        reading_.patches.setReversed(state.reversed != state.mirrors());
        if (request.name != "NuPatch") {
            addMesh(request, state);
            return;
        }
        const auto knots = [&](std::size_t at) {
            return KnotVector(request.array(at + 2), request.whole(at + 1, 2, limits::degree + 1) - 1,
                              request.whole(at, 2, limits::points));
        };
        const KnotVector u = knots(0);
        const KnotVector v = knots(5);
        RationalPatch net = controlNet(request, u.points(), v.points());
        for (Vec4& point : net.points)
            point = state.transform * point;
        const Vec2 from(request.number(3), request.number(8));
        const Vec2 to(request.number(4), request.number(9));
        if (state.trims.empty()) {
            reading_.patches.add(net, u, v, from, to);
            return;
        }
        requireRoom(reading_.trimmed.size() + 1);
        TrimmedSurface& trimmed =
            reading_.trimmed.emplace_back(TrimmedSurface::of(std::move(net), u, v, from, to));
        trimmed.loops = state.trims;
        trimmed.withinBorder = state.keepsOutside;
        trimmed.reversed = state.reversed != state.mirrors();
        trimmed.name = state.name;
        trimmed.line = request.line;
        trimmed.patchesBefore = reading_.patches.size();
    }

    void addMesh(const RibRequest& request, const State& state) {
        const bool cubic =
            Names<std::size_t, 2>{"patch type", {"bilinear", "bicubic"}}.parse(request.text(0)) == 1;
        const std::size_t order = cubic ? 4 : 2;
        std::array<std::size_t, 2> points{order, order};
        std::array<std::size_t, 2> patches{1, 1};
        const auto step = [&](std::size_t axis) { return cubic ? state.bases[axis].step : 1; };
        for (std::size_t axis = 0; axis < 2 && request.name == "PatchMesh"; ++axis) {
            const bool periodic = Names<std::size_t, 2>{"wrap mode", {"nonperiodic", "periodic"}}.parse(
                                      request.text(2 * axis + 2)) == 1;
            points[axis] = request.whole(2 * axis + 1, periodic ? 1 : order, limits::points);
            const std::size_t stepped = points[axis] - (periodic ? 0 : order);
            if (stepped % step(axis) != 0)
                throw Error(fmt::format("{} points in a row do not fit a basis with step {}", points[axis],
                                        step(axis)));
            patches[axis] = stepped / step(axis) + (periodic ? 0 : 1);
        }
        const RationalPatch net = controlNet(request, points[0], points[1]);
        const bool heights = request.parameter("P") == nullptr && request.parameter("Pw") == nullptr;
        for (std::size_t id = 0; id < patches[0] * patches[1]; ++id) {
            const std::array<std::size_t, 2> cell{id % patches[0], id / patches[0]};
            RationalPatch patch{order, order, {}};
            for (std::size_t k = 0; k < order * order; ++k) {
                patch.points.push_back(net.at((cell[0] * step(0) + k % order) % points[0],
                                              (cell[1] * step(1) + k / order) % points[1]));
            }
            if (cubic)
                patch = toBezier(patch, state, request.parameter("Pw") != nullptr);
            for (std::size_t k = 0; k < order * order; ++k) {
                Vec4& point = patch.points[k];
                const Vec2 place =
                    Vec2(cell[0], cell[1]) + Vec2(k % order, k / order) / static_cast<double>(order - 1);
                if (heights)
                    point = Vec4(place / Vec2(patches[0], patches[1]), point.z, 1);
                point = state.transform * point;
            }
            reading_.patches.add(std::move(patch));
        }
    }

    static RationalPatch toBezier(RationalPatch patch, const State& state, bool rational) {
        for (unsigned axis = 0; axis < 2; ++axis) {
            patch = patch.mapLines(axis, [&](const std::vector<Vec4>& p) {
                const std::array<Vec4, 4> line =
                    powerCoefficients(state.bases[axis].toBezier, std::array{p[0], p[1], p[2], p[3]});
                return std::vector(line.begin(), line.end());
            });
        }
        for (Vec4& point : patch.points)
            point.w = rational ? point.w : 1;
        return patch;
    }

    using Object = std::vector<std::pair<RibRequest, State>>;

    Reading reading_;
    State state_;
    std::vector<State> stack_;
    std::map<std::string, Object> objects_;
    std::map<std::string, glm::dmat4> systems_{{"world", glm::dmat4(1)}};
    std::map<std::string, std::size_t> skipped_;
    Object* object_ = nullptr;
    int motionSamples_ = -1; ///< of a motion block only the first sample is read
    bool inWorld_ = false;
    bool cameraMirrors_ = false;
};

std::string ribString(std::string_view text) {
    std::string result = "\"";
    for (const char c : text) {
        if (static_cast<unsigned char>(c) < ' ' || c == '"' || c == '\\')
            result += fmt::format("\\{:03o}", static_cast<unsigned>(c));
        else
            result += c;
    }
    return result + "\"";
}

} // namespace

Reading readRib(std::string_view text, Stage stage) {
    RibStream requests(text);
    RibReader reader;
    bool more = true;
    std::size_t line = 1;
    while (more) {
        const RibRequest* request = requests.next();
        if (request == nullptr)
            break;
        stage.report(static_cast<double>(text.size() - requests.bytesLeft()),
                     static_cast<double>(text.size()));
        line = request->line;
        atLine([&] { return line; }, [&] { more = reader.read(*request); });
    }
    Reading reading = reader.finish(!more, line);
    if (requests.firstCondition() > 0)
        reading.warnings.push_back(
            {requests.firstCondition(),
             "conditions are not evaluated: the first branch of each IfBegin is read"});
    return reading;
}

void writeRib(OutputFile& out, const Model& model) {
    out.write("##RenderMan RIB\nversion 3.03\nWorldBegin\nBasis \"bezier\" 3 \"bezier\" 3\n");
    for (std::size_t id = 0; id < model.size(); ++id) {
        out.progress(id, model.size());
        if (startsGroup(model, id))
            out.print("Attribute \"identifier\" \"name\" [{}]\n", ribString(model.nameOf(id)));
        out.write("Patch \"bicubic\" \"P\" [");
        for (const Vec3& p : model.patch(id))
            out.print(" {} {} {}", p.x, p.y, p.z);
        out.write(" ]\n");
    }
    out.write("WorldEnd\n");
}

} // namespace loftsman
