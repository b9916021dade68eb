// Wavefront OBJ: its free-form surfaces, or else its polygons.
#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/patch_files/readers.hpp"
#include "core/patch_files/writers.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

/// Statements that have no bearing on the shape of a surface.
constexpr std::array passedOver{"vt",         "vn",        "s",     "mg",       "usemtl",   "mtllib",
                                "usemap",     "maplib",    "bevel", "c_interp", "d_interp", "lod",
                                "shadow_obj", "trace_obj", "ctech", "stech",    "con",      "scrv",
                                "sp",         "step",      "bmat"};

std::vector<double> bezierKnots(const std::vector<double>& breaks, std::size_t degree) {
    std::vector<double> knots{breaks.front()};
    for (const double t : breaks)
        knots.insert(knots.end(), degree, t);
    knots.push_back(breaks.back());
    return knots;
}

/// From 0. The file's start at 1, or count back from the last.
std::size_t indexOf(std::string_view word, std::size_t count, const char* one, const char* many) {
    const double index = parseNumber(word.substr(0, word.find('/')));
    if (index == 0 || std::abs(index) > static_cast<double>(count) || index != std::floor(index))
        throw Error(fmt::format("the {} index {} is out of range: {} come before it", one, index,
                                counted(count, one, many)));
    return static_cast<std::size_t>(index < 0 ? static_cast<double>(count) + index : index - 1);
}

class ObjReader {
public:
    void read(std::string_view statement, std::size_t line) {
        line_ = line;
        std::string plain = plainSpacing(statement);
        split(plain);
        if (words_.empty())
            return;
        const std::string keyword = lowercase(words_[0]);
        if (keyword == "v")
            readVertex();
        else if (keyword == "cstype")
            readType();
        else if (keyword == "deg")
            degrees_ = {degree(1), words_.size() > 2 ? degree(2) : 0};
        else if (keyword == "surf")
            startSurface();
        else if (keyword == "parm")
            readKnots();
        else if (keyword == "end")
            finishSurface();
        else if (keyword == "g" || keyword == "o")
            setName(keyword, statement);
        else if (keyword == "trim" || keyword == "hole")
            readLoop(keyword == "trim");
        else if (keyword == "vp")
            places_.push_back(unparsed());
        else if (keyword == "curv2")
            startCurve();
        else if (keyword == "f" || keyword == "fo")
            readPolygon();
        else if (keyword == "t")
            readTag();
        else if (keyword == "l" || keyword == "p" || keyword == "curv")
            note("line or curve statement");
        else if (std::find(passedOver.begin(), passedOver.end(), keyword) == passedOver.end() && started_) {
            throw Error(inQuotes(words_[0]) + " is not an OBJ statement that Loftsman knows");
        }
        if (keyword == "curv")
            finishSurface();
        // Lines of text before the first vertex are a title.
        started_ = started_ || keyword == "v" || keyword == "cstype";
    }

    Reading finish() {
        finishSurface();
        if (reading_.patches.size() == 0 && reading_.trimmed.empty() && notes_.contains("polygon")) {
            if (polygonProblem_)
                throw ParseError(polygonProblem_->line, polygonProblem_->what());
            polygons_.vertices.assign(vertices_.begin(), vertices_.end());
            reading_.polygons = std::move(polygons_);
            notes_.erase("polygon");
        }
        for (const auto& [what, note] : notes_)
            reading_.warnings.push_back({note.line, "skipped " + counted(note.count, what)});
        return std::move(reading_);
    }

private:
    struct Surface {
        std::size_t line;
        Vec2 from, to;
        std::vector<Vec4> points;
        std::array<std::vector<double>, 2> knots;
        std::array<std::size_t, 2> knotLines{};
        std::vector<std::vector<TrimCurve>> loops;
        bool hasOuterLoop = false;
    };
    /// Points and curves in (u, v) are looked into only when a loop uses them.
    struct Unparsed {
        std::size_t line;
        std::vector<std::string> words;
    };
    struct PlanCurve {
        Unparsed statement;
        std::size_t placesBefore;
        std::string type;
        bool rational;
        std::size_t degree;
        std::vector<double> knots;
    };
    struct Note {
        std::size_t line;
        std::size_t count = 0;
    };

    void split(std::string& statement) {
        // A comma between digits can only be decimal here, unless the statement has decimal points as well.
        const bool decimal = statement.find('.') == std::string::npos;
        words_.clear();
        for (std::size_t start = 0, at = 0; at <= statement.size(); ++at) {
            if (at + 1 < statement.size() && statement[at] == ',' && decimal && isDigit(statement[at + 1]))
                statement[at] = '.';
            if (at < statement.size() && !isSpace(statement[at]) && statement[at] != ';' &&
                statement[at] != ',')
                continue;
            if (at > start)
                words_.push_back(std::string_view(statement).substr(start, at - start));
            start = at + 1;
        }
    }

    [[nodiscard]] std::string_view word(std::size_t k) const {
        if (k >= words_.size())
            throw Error(fmt::format("the {} statement ends too soon", inQuotes(words_[0])));
        return words_[k];
    }

    [[nodiscard]] double number(std::size_t k) const {
        if (std::count(word(k).begin(), word(k).end(), '.') > 1)
            throw Error("a number has several decimal commas or points: set numbers apart with spaces");
        return parseNumber(word(k));
    }

    [[nodiscard]] std::size_t degree(std::size_t k) const {
        const double value = number(k);
        if (value < 1 || value > limits::degree || value != std::floor(value)) {
            throw Error(
                fmt::format("a degree must be a whole number from 1 to {}, not {}", limits::degree, value));
        }
        return static_cast<std::size_t>(value);
    }

    void note(const std::string& what) { ++notes_.try_emplace(what, Note{line_}).first->second.count; }

    /// Polygons are skipped in a file that has surfaces, so what is wrong with them waits until the end.
    void forCage(const std::function<void()>& work) {
        try {
            if (!polygonProblem_)
                work();
        } catch (const Error& error) {
            polygonProblem_ = ParseError(line_, error.what());
        }
    }

    void readPolygon() {
        note("polygon");
        forCage([&] {
            corners_ += words_.size() - 1;
            if (corners_ > limits::cageCorners)
                throw Error(fmt::format("this is a dense mesh, not a cage: each corner of a face becomes "
                                        "four patches, and the limit is {} "
                                        "quads or {} triangles; open it as a mesh, and fit that",
                                        limits::cageCorners / 4, limits::cageCorners / 3));
            Polygons::Polygon& face = polygons_.faces.emplace_back(Polygons::Polygon{{}, name_, line_});
            for (std::size_t k = 1; k < std::max<std::size_t>(words_.size(), 4); ++k)
                face.corners.push_back(
                    static_cast<std::uint32_t>(indexOf(word(k), vertices_.size(), "vertex", "vertices")));
        });
    }

    /// OpenSubdiv's: t crease I/F/0, then I vertices from 0 that are taken in pairs, then F sharpnesses: one
    /// for each pair, or one for all.
    void readTag() {
        if (words_.size() < 6 || words_[1] != "crease") {
            note("tag");
            return;
        }
        forCage([&] {
            const std::string_view counts = words_[2];
            const std::size_t given = words_.size() - 3;
            const double ends = toNumber(counts.substr(0, counts.find('/'))).value_or(0);
            if (!(ends >= 2 && ends < static_cast<double>(given)) || std::fmod(ends, 2) != 0)
                throw Error("a crease is pairs of vertices, and then a sharpness");
            const auto pairs = static_cast<std::size_t>(ends) / 2;
            for (std::size_t k = 0; k < pairs; ++k) {
                const auto [low, high] = std::minmax({number(3 + 2 * k), number(4 + 2 * k)});
                if (low < 0 || high >= static_cast<double>(vertices_.size()))
                    throw Error("the crease names a vertex that is not there");
                const double sharpness = number(3 + 2 * pairs + (given >= 3 * pairs ? k : 0));
                polygons_.creases.push_back(
                    {{static_cast<std::uint32_t>(low), static_cast<std::uint32_t>(high)},
                     std::clamp(sharpness, 0.0, fullSharpness)});
            }
        });
    }

    void readVertex() {
        if (vertices_.size() == limits::points)
            throw Error(fmt::format("the file has more than the limit of {} vertices", limits::points));
        // Six numbers are a position and a colour.
        vertices_.push_back({number(1), number(2), number(3), words_.size() == 5 ? number(4) : 1});
        requireUsable(vertices_.back());
    }

    void readType() {
        finishSurface();
        rational_ = lowercase(word(1)) == "rat";
        type_ = lowercase(word(rational_ ? 2 : 1));
    }

    void setName(const std::string& keyword, std::string_view statement) {
        finishSurface();
        const std::string name = unescapeName(trimmed(trimmed(statement).substr(1)));
        if (keyword == "o")
            object_ = name;
        name_ = name.empty() ? object_ : name;
        reading_.patches.setName(name_);
    }

    void startSurface() {
        finishSurface();
        if (type_ != "bezier" && type_ != "bspline") {
            throw Error(type_.empty() ? "the surface has no cstype before it"
                                      : "cstype " + inQuotes(type_) +
                                            " is not supported: Loftsman reads bezier and bspline");
        }
        if (degrees_[1] == 0)
            throw Error("the surface has no deg statement with two degrees before it");
        Surface surface{line_, {number(1), number(3)}, {number(2), number(4)}, {}, {}};
        surfaceDegrees_ = degrees_;
        for (std::size_t k = 5; k < words_.size(); ++k) {
            const Vec4& vertex = vertices_[indexOf(words_[k], vertices_.size(), "vertex", "vertices")];
            surface.points.push_back((rational_ ? vertex.w : 1.0) * Vec4(Vec3(vertex), 1));
        }
        surface_ = std::move(surface);
    }

    void readKnots() {
        for (std::size_t k = 2; inCurve_ && k < words_.size(); ++k)
            curves_.back().knots.push_back(number(k));
        if (!surface_)
            return;
        const std::string direction = lowercase(word(1));
        if (direction != "u" && direction != "v")
            throw Error("parm is followed by u or v, not " + inQuotes(word(1)));
        const std::size_t axis = direction == "u" ? 0 : 1;
        for (std::size_t k = 2; k < words_.size(); ++k)
            surface_->knots[axis].push_back(number(k));
        surface_->knotLines[axis] = line_;
    }

    [[nodiscard]] KnotVector knotVector(const Surface& surface, int axis) const {
        std::vector<double> knots = surface.knots[axis];
        const std::size_t degree = surfaceDegrees_[axis];
        if (type_ == "bezier")
            knots = bezierKnots(knots.empty() ? std::vector{surface.from[axis], surface.to[axis]} : knots,
                                degree);
        if (knots.empty())
            throw ParseError(surface.line, fmt::format("the surface has no parm {} statement", "uv"[axis]));
        const std::size_t points = knots.size() - std::min(knots.size(), degree + 1);
        try {
            return {std::move(knots), degree, points};
        } catch (const Error& error) {
            throw ParseError(std::max(surface.knotLines[axis], surface.line), error.what());
        }
    }

    [[nodiscard]] Unparsed unparsed() const { return {line_, {words_.begin() + 1, words_.end()}}; }

    void startCurve() {
        finishSurface();
        curves_.push_back({unparsed(), places_.size(), type_, rational_, degrees_[0], {}});
        inCurve_ = true;
    }

    [[nodiscard]] TrimCurve trimCurve(const PlanCurve& curve, double from, double to) const {
        std::optional<TrimCurve> made;
        atLine(
            [&] { return curve.statement.line; },
            [&] {
                if ((curve.type != "bezier" && curve.type != "bspline") || curve.degree == 0)
                    throw Error("a trimming curve needs cstype bezier or bspline, and deg, before it");
                std::vector<Vec3> points;
                for (const std::string& index : curve.statement.words) {
                    const Unparsed& place =
                        places_[indexOf(index, curve.placesBefore, "parameter vertex", "parameter vertices")];
                    atLine([&] { return place.line; },
                           [&] {
                               if (place.words.size() < 2)
                                   throw Error("a point of a trimming curve needs u and v");
                               const double weight =
                                   curve.rational && place.words.size() > 2 ? parseNumber(place.words[2]) : 1;
                               points.push_back(weight * Vec3(parseNumber(place.words[0]),
                                                              parseNumber(place.words[1]), 1));
                           });
                }
                std::vector<double> knots = curve.knots;
                if (curve.type == "bezier")
                    knots = bezierKnots(knots.empty() ? std::vector{std::min(from, to), std::max(from, to)}
                                                      : knots,
                                        curve.degree);
                made = TrimCurve::of(points, {knots, curve.degree, points.size()}, from, to);
            });
        return *made;
    }

    void readLoop(bool outer) {
        if (!surface_)
            throw Error(inQuotes(words_[0]) + " must come between surf and end");
        std::vector<TrimCurve> loop;
        for (std::size_t k = 1; k == 1 || k < words_.size(); k += 3)
            loop.push_back(trimCurve(curves_[indexOf(word(k + 2), curves_.size(), "curve", "curves")],
                                     number(k), number(k + 1)));
        surface_->loops.push_back(std::move(loop));
        surface_->hasOuterLoop = surface_->hasOuterLoop || outer;
    }

    void finishSurface() {
        inCurve_ = false;
        if (!surface_)
            return;
        Surface surface = std::move(*surface_);
        surface_.reset();
        atLine([&] { return surface.line; },
               [&] {
                   const KnotVector u = knotVector(surface, 0);
                   const KnotVector v = knotVector(surface, 1);
                   if (u.points() * v.points() != surface.points.size()) {
                       throw Error(fmt::format(
                           "the surface lists {} points, where its degrees and knots need {} × {}",
                           surface.points.size(), u.points(), v.points()));
                   }
                   RationalPatch net{u.points(), v.points(), std::move(surface.points)};
                   if (surface.loops.empty()) {
                       reading_.patches.add(net, u, v, surface.from, surface.to);
                       return;
                   }
                   TrimmedSurface& trimmed = reading_.trimmed.emplace_back(
                       TrimmedSurface::of(std::move(net), u, v, surface.from, surface.to));
                   trimmed.loops = std::move(surface.loops);
                   trimmed.withinBorder = !surface.hasOuterLoop;
                   trimmed.name = name_;
                   trimmed.line = surface.line;
                   trimmed.patchesBefore = reading_.patches.size();
               });
    }

    Reading reading_;
    Polygons polygons_;
    std::size_t corners_ = 0;
    std::optional<ParseError> polygonProblem_;
    std::vector<std::string_view> words_;
    std::vector<Vec4> vertices_;
    std::optional<Surface> surface_;
    std::map<std::string, Note> notes_;
    std::string type_;
    std::string object_;
    std::string name_;
    std::vector<Unparsed> places_;
    std::vector<PlanCurve> curves_;
    bool inCurve_ = false;
    std::array<std::size_t, 2> degrees_{};
    std::array<std::size_t, 2> surfaceDegrees_{};
    std::size_t line_ = 0;
    bool rational_ = false;
    bool started_ = false;
};

} // namespace

Reading readObj(std::string_view text, Stage stage) {
    ObjReader reader;
    const auto size = static_cast<double>(text.size());
    std::string statement;
    std::size_t first = 1;
    for (std::size_t number = 1; !text.empty(); ++number) {
        if (number % 4096 == 0)
            stage.report(size - static_cast<double>(text.size()), size);
        std::string_view line = takeLine(text);
        line = trimmed(line.substr(0, line.find('#')));
        statement += line;
        if (line.ends_with('\\')) {
            statement.back() = ' ';
            if (!text.empty())
                continue;
        }
        atLine([&] { return first; }, [&] { reader.read(statement, first); });
        statement.clear();
        first = number + 1;
    }
    return reader.finish();
}

void writeObj(OutputFile& out, const Model& model) {
    const std::vector<PointId> numbers = compactNumbers(model);
    PointId written = 0;
    for (const Face& face : model.faces) {
        for (const PointId id : face.points) {
            if (numbers[id] != written)
                continue;
            out.print("v {} {} {}\n", model.points[id].x, model.points[id].y, model.points[id].z);
            ++written;
        }
    }
    out.write("cstype bezier\ndeg 3 3\n");
    for (std::size_t id = 0; id < model.size(); ++id) {
        out.progress(id, model.size());
        if (startsGroup(model, id))
            out.print("g {}\n", escapeName(model.nameOf(id)));
        out.write("surf 0 1 0 1");
        for (const PointId point : model.faces[id].points)
            out.print(" {}", numbers[point] + 1);
        out.write("\nparm u 0 1\nparm v 0 1\nend\n");
    }
}

} // namespace loftsman
