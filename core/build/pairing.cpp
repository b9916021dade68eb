#include "core/build/pairing.hpp"

#include "core/base/error.hpp"
#include "core/build/pairing_faults.hpp"
#include "core/build/ruler.hpp"
#include "core/surface/walk.hpp"

namespace loftsman {
namespace {

/// Reverses and restarts a section so that, segment for segment, it lies most like the one before it.
Profile alignedWith(const Profile& previous, const Profile& section) {
    const Vec3 shift = section.centre() - previous.centre();
    Profile best = section;
    double least = infinity;
    for (Profile option : {section, section.reversed()}) {
        for (std::size_t start = 0; start < (section.closed ? section.cubics.size() : 1); ++start) {
            double cost = 0;
            for (int k = 0; k <= 48; ++k)
                cost += lengthSquared(option.at(k / 48.0) - previous.at(k / 48.0) - shift);
            if (cost < least * (1 - 1e-9)) {
                least = cost;
                best = option;
            }
            std::rotate(option.cubics.begin(), option.cubics.begin() + 1, option.cubics.end());
        }
    }
    return best;
}

/// A rising, piecewise linear map between shares of two lengths. Its last knot is its first plus (1, 1), and
/// it goes on like that in both directions.
struct ShareMap {
    std::vector<Vec2> knots{{0, 0}, {1, 1}};

    /// With axis 1, the inverse.
    [[nodiscard]] double operator()(double x, int axis = 0) const {
        const double laps = std::floor(x - knots[0][axis]);
        const auto above = std::partition_point(knots.begin() + 1, knots.end() - 1,
                                                [&](Vec2 knot) { return knot[axis] <= x - laps; });
        return laps + between(above[-1], *above,
                              (x - laps - above[-1][axis]) / (*above - above[-1])[axis])[1 - axis];
    }

    [[nodiscard]] ShareMap after(const ShareMap& inner) const {
        std::vector<double> xs{0};
        for (const Vec2& knot : inner.knots)
            xs.push_back(glm::fract(knot.x));
        for (const Vec2& knot : knots)
            xs.push_back(glm::fract(inner(knot.x, 1)));
        std::sort(xs.begin(), xs.end());
        ShareMap both{{}};
        for (const double x : xs) {
            if (x < 1 - 1e-12 && (both.knots.empty() || x > both.knots.back().x + 1e-12))
                both.knots.emplace_back(x, (*this)(inner(x)));
        }
        both.knots.push_back(both.knots[0] + 1.0);
        return both;
    }
};

/// Takes a section to where shapes are compared: about the origin, of size 1, and facing as the other does.
struct Likeness {
    Vec3 centre{0};
    double size = 1;
    Vec3 from{0}, to{0}; ///< the normal that is turned, and where to

    [[nodiscard]] Vec3 turned(const Vec3& vector) const {
        return from == Vec3(0) ? vector : reflect(reflect(vector, unitOrZero(from + to)), to);
    }
    [[nodiscard]] Vec3 operator()(const Vec3& point) const { return turned(point - centre) / size; }
};

struct LoftSection {
    explicit LoftSection(const Profile& profile) : ruler(profile), likeness{profile.centre()} {
        double sum = 0;
        for (int k = 0; k < 64; ++k)
            sum += lengthSquared(at((k + 0.5) / 64) - likeness.centre);
        likeness.size = std::sqrt(sum / 64);
        for (std::size_t k = 0; k < profile.cubics.size(); ++k) {
            if (profile.hasCornerAt(k))
                corners.push_back(k);
        }
    }

    [[nodiscard]] double parameterAt(double share) const { return ruler.parameterAt(share * ruler.total()); }
    [[nodiscard]] Vec3 at(double share) const { return ruler.pointAt(parameterAt(share)); }
    [[nodiscard]] double shareOf(std::size_t joint) const {
        return ruler.lengthAt(static_cast<double>(joint)) / ruler.total();
    }

    Ruler ruler;
    Likeness likeness;
    std::vector<std::size_t> corners;
    ShareMap map; ///< from the share that all sections have in common
};

Likeness facingLike(const LoftSection& model, const LoftSection& section) {
    Likeness likeness = section.likeness;
    if (section.ruler.profile().closed && model.ruler.profile().normal() != Vec3(0)) {
        likeness.from = section.ruler.profile().normal();
        likeness.to = model.ruler.profile().normal();
    }
    return likeness;
}

/// The sum of squared distances when the second section is shifted by a share of its length.
double slipOf(const LoftSection& a, const LoftSection& b, const Likeness& like, double shift) {
    double sum = 0;
    for (int k = 0; k < 96; ++k)
        sum += lengthSquared(a.likeness(a.at((k + 0.5) / 96)) - like(b.at((k + 0.5) / 96 + shift)));
    return sum;
}

bool runsAgainst(const LoftSection& a, const LoftSection& b) {
    const Vec3 first = a.ruler.profile().normal();
    const Vec3 second = b.ruler.profile().normal();
    if (!b.ruler.profile().closed) {
        const LoftSection turned(b.ruler.profile().reversed());
        return slipOf(a, turned, turned.likeness, 0) < (1 - 1e-9) * slipOf(a, b, b.likeness, 0);
    }
    // Around a bend, both should face the way that the loft goes.
    const Vec3 way = b.likeness.centre - a.likeness.centre;
    const double onward = dot(first, way) * dot(second, way);
    return std::abs(dot(first, second)) < 0.7 && std::abs(onward) > 0.01 * lengthSquared(way)
               ? onward < 0
               : dot(first, second) < 0;
}

double bestShift(const LoftSection& a, const LoftSection& b) {
    const Likeness like = facingLike(a, b);
    std::pair best(infinity, 0.0);
    for (int k = 0; k < 48; ++k)
        best = std::min(best, {slipOf(a, b, like, k / 48.0), k / 48.0});
    for (int halving = 0; halving < 24; ++halving) {
        const double step = std::ldexp(1.0 / 96, -halving);
        const double from = best.second;
        for (const double shift : {from - step, from + step})
            best = std::min(best, {slipOf(a, b, like, shift), shift});
    }
    return best.second;
}

/// The pairs of corners, in order along both, that are most alike in place and direction; by dynamic
/// programming.
std::vector<Vec2> matchCorners(const LoftSection& a, const LoftSection& b) {
    const bool closed = a.ruler.profile().closed;
    const Likeness like = facingLike(a, b);
    const std::size_t rows = a.corners.size();
    const std::size_t columns = b.corners.size();
    if (rows * columns > 4'000'000)
        return {};
    struct Corner {
        Vec3 place, in, out;
    };
    const auto describe = [](const LoftSection& section, const Likeness& seen) {
        std::vector<Corner> all;
        all.reserve(section.corners.size());
        for (const double joint : section.corners)
            all.push_back({seen(section.ruler.pointAt(joint)),
                           seen.turned(section.ruler.directionAt(joint, true)),
                           seen.turned(section.ruler.directionAt(joint))});
        return all;
    };
    const std::vector<Corner> first = describe(a, a.likeness);
    const std::vector<Corner> second = describe(b, like);
    std::vector<double> gains;
    for (const Corner& p : first) {
        for (const Corner& q : second)
            gains.push_back(std::min(angleBetween(p.in, p.out), angleBetween(q.in, q.out)) *
                            ((closed ? 5 : 14) - lengthSquared(p.place - q.place) -
                             (lengthSquared(p.in - q.in) + lengthSquared(p.out - q.out)) / 2));
    }
    // A closed section is tried from the corners that suit the other's sharpest best.
    std::size_t top = 0;
    std::vector<std::pair<double, std::size_t>> starts{{0, 0}};
    if (closed && !gains.empty()) {
        top =
            static_cast<std::size_t>(std::max_element(gains.begin(), gains.end()) - gains.begin()) / columns;
        starts.clear();
        for (std::size_t j = 0; j < columns; ++j)
            starts.emplace_back(-gains[top * columns + j], j);
        std::sort(starts.begin(), starts.end());
        starts.resize(std::min<std::size_t>(columns, 8));
    }
    std::vector<Vec2> pairs;
    double most = 0;
    for (const auto& start : starts) {
        std::vector<double> table((rows + 1) * (columns + 1));
        const auto cell = [&](std::size_t i, std::size_t j) -> double& {
            return table[i * (columns + 1) + j];
        };
        for (std::size_t i = 0; i < rows; ++i) {
            for (std::size_t j = 0; j < columns; ++j)
                cell(i + 1, j + 1) =
                    std::max({cell(i, j + 1), cell(i + 1, j),
                              cell(i, j) + gains[(i + top) % rows * columns + (j + start.second) % columns]});
        }
        if (!(table.back() > most * (1 + 1e-9)))
            continue;
        most = table.back();
        pairs.clear();
        const auto shareOf = [](const LoftSection& of, std::size_t k) {
            return of.shareOf(of.corners[k % of.corners.size()]) + (k < of.corners.size() ? 0 : 1);
        };
        for (std::size_t i = rows, j = columns; i > 0 && j > 0;) {
            if (cell(i, j) == cell(i - 1, j))
                --i;
            else if (cell(i, j) == cell(i, j - 1))
                --j;
            else
                pairs.emplace(pairs.begin(), shareOf(a, --i + top), shareOf(b, --j + start.second));
        }
    }
    return pairs;
}

std::vector<LoftSection> lineUp(const std::vector<Profile>& profiles) {
    std::vector<LoftSection> sections;
    std::size_t cornered = 0;
    for (const Profile& profile : profiles) {
        LoftSection section(profile);
        if (!sections.empty()) {
            if (runsAgainst(sections.back(), section))
                section = LoftSection(profile.reversed());
            // Corners look for corners beyond any round sections between them.
            ShareMap step{matchCorners(sections[cornered], section)};
            const LoftSection& model = step.knots.empty() ? sections.back() : sections[cornered];
            if (!profile.closed)
                step.knots.insert(step.knots.begin(), Vec2(0));
            else if (step.knots.empty())
                step.knots.emplace_back(0, bestShift(model, section));
            step.knots.push_back(step.knots[0] + 1.0);
            section.map = step.after(model.map);
        }
        cornered = section.corners.empty() ? cornered : sections.size();
        sections.push_back(std::move(section));
    }
    return sections;
}

/// Cuts all sections at the same common shares. A fitted piece has handles in proportion to its share, so
/// each joint has one ratio of handles in all sections, which is what makes the seam along it smooth.
class SectionCutter {
public:
    SectionCutter(const std::vector<LoftSection>& sections, const std::vector<bool>& exact)
        : sections_(sections), exact_(exact), cut_(sections.size()) {}

    std::vector<Profile> run() {
        std::vector<double> breaks{0, 1};
        for (const bool needed : {true, false}) {
            for (std::size_t s = 0; s < sections_.size(); ++s) {
                const Profile& profile = sections_[s].ruler.profile();
                for (std::size_t k = 0; k < profile.cubics.size(); ++k) {
                    const double x = glm::fract(sections_[s].map(sections_[s].shareOf(k), 1));
                    const auto above = std::upper_bound(breaks.begin() + 1, breaks.end() - 1, x);
                    if ((exact_[s] || profile.hasCornerAt(k)) == needed &&
                        std::min(*above - x, x - above[-1]) > (needed ? snap : 2e-3))
                        breaks.insert(above, x);
                }
            }
        }
        for (std::size_t k = 1; k < breaks.size(); ++k)
            add(breaks[k - 1], breaks[k], 0);
        for (std::size_t s = 0; s < sections_.size(); ++s)
            cut_[s].closed = sections_[s].ruler.profile().closed;
        return std::move(cut_);
    }

private:
    static constexpr double snap = 1e-6;

    /// At a joint that has given way to a break beside it, the joint.
    static double parameterOf(const LoftSection& section, double x) {
        const double parameter = section.parameterAt(section.map(x));
        const double joint = std::round(parameter);
        return std::abs(section.map(section.ruler.lengthAt(joint) / section.ruler.total(), 1) - x) <=
                       1.01 * snap
                   ? joint
                   : parameter;
    }

    void add(double from, double to, int depth) {
        std::vector<Cubic> pieces(sections_.size());
        Vec2 stretch(1); // the handles of the first exact section, against even ones
        bool fits = true;
        for (const bool exact : {true, false}) {
            for (std::size_t s = sections_.size(); s-- > 0;) {
                if (exact_[s] != exact)
                    continue;
                const Ruler& ruler = sections_[s].ruler;
                const double start = parameterOf(sections_[s], from);
                const double end = parameterOf(sections_[s], to);
                const double third = (ruler.lengthAt(end) - ruler.lengthAt(start)) / 3;
                const std::vector<Cubic> part = ruler.part(start, end);
                Cubic& cubic = pieces[s] = straightCubic(ruler.pointAt(start), ruler.pointAt(end));
                if (exact && part.size() == 1) {
                    cubic = part[0];
                    stretch = glm::clamp(
                        Vec2(distance(cubic[0], cubic[1]), distance(cubic[2], cubic[3])) / third, 0.3, 1.5);
                    continue;
                }
                cubic[1] = cubic[0] + stretch.x * third * ruler.directionAt(start);
                cubic[2] = cubic[3] - stretch.y * third * ruler.directionAt(end, true);
                for (const double share : {0.2, 0.5, 0.8}) {
                    const Vec3 point = sections_[s].at(sections_[s].map(between(from, to, share)));
                    fits = fits && distance(pointAt(cubic, nearestOnCubic(cubic, point)), point) <=
                                       2 * Profile::fitTolerance * sections_[s].likeness.size;
                }
            }
        }
        if (!fits && depth < 10) {
            add(from, (from + to) / 2, depth + 1);
            add((from + to) / 2, to, depth + 1);
            return;
        }
        for (std::size_t s = 0; s < sections_.size(); ++s)
            cut_[s].cubics.push_back(pieces[s]);
    }

    const std::vector<LoftSection>& sections_;
    const std::vector<bool>& exact_;
    std::vector<Profile> cut_;
};

/// How well two sections that are cut alike go together.
struct PairingScore {
    std::size_t corners = 0; ///< that meet corners
    double slip = 0;         ///< the root mean square of the distances between their likenesses
};

PairingScore scoreOf(const Profile& a, const Likeness& first, const Profile& b, const Likeness& second) {
    PairingScore score;
    double weights = 0;
    for (std::size_t k = 0; k < a.cubics.size(); ++k) {
        score.corners += a.hasCornerAt(k) && b.hasCornerAt(k) ? 1 : 0;
        for (int step = 0; step < 8; ++step) {
            const double t = (step + 0.5) / 8;
            const double weight = length(tangentAt(a.cubics[k], t)) / first.size +
                                  length(tangentAt(b.cubics[k], t)) / second.size;
            score.slip +=
                weight * lengthSquared(first(pointAt(a.cubics[k], t)) - second(pointAt(b.cubics[k], t)));
            weights += weight;
        }
    }
    score.slip = std::sqrt(score.slip / weights);
    return score;
}

/// Whether the sections' own segments would crease or twist a loft that need not be so.
bool isSpoiled(const std::vector<Profile>& own, const std::vector<Profile>& byShape) {
    constexpr double leastCrease = toRadians(0.1); // the angle up to which `check` calls a seam smooth
    constexpr double leastAsymmetry = 1e-3; // well above how far fitted sections are from the given ones
    if (own.size() < 2)
        return false;
    if (const double crease = creaseOfPairing(own);
        crease > leastCrease && crease > 2 * creaseOfPairing(byShape))
        return true;
    for (std::size_t k = 1; k < own.size(); ++k) {
        if (const double miss = asymmetryOfPairing(own[k - 1], own[k]);
            miss > leastAsymmetry && miss > 2 * asymmetryOfPairing(byShape[k - 1], byShape[k]))
            return true;
    }
    return false;
}

} // namespace

void pairSections(std::vector<Profile>& sections, const std::vector<bool>& exact) {
    std::vector<Profile> curves;
    std::vector<std::size_t> numbers;
    std::vector<bool> onlyCut;
    std::vector<Profile> bySegments = sections;
    for (std::size_t k = 0; k < sections.size(); ++k) {
        if (isPoint(sections[k]))
            continue;
        if (!curves.empty() && sections[k].closed != curves.back().closed)
            throw Error("the curves of a loft must be all open or all closed");
        if (k > 0 && !isPoint(sections[k - 1]))
            bySegments[k] = alignedWith(bySegments[k - 1], sections[k]);
        curves.push_back(sections[k]);
        numbers.push_back(k);
        onlyCut.push_back(k < exact.size() && exact[k]);
    }
    makeCompatible(bySegments);
    const std::vector<LoftSection> lined = lineUp(curves);
    const std::vector<Profile> byShape = SectionCutter(lined, onlyCut).run();
    bool pairWell = true;
    for (std::size_t k = 1; k < lined.size(); ++k) {
        const Likeness like = facingLike(lined[k - 1], lined[k]);
        const PairingScore own =
            scoreOf(bySegments[numbers[k - 1]], lined[k - 1].likeness, bySegments[numbers[k]], like);
        const PairingScore best = scoreOf(byShape[k - 1], lined[k - 1].likeness, byShape[k], like);
        // Between sections of one shape any slip shows as a waist. The more they differ, the less it does.
        const bool sameCount = curves[k - 1].cubics.size() == curves[k].cubics.size();
        const double allowed =
            std::max((sameCount ? 1.6 : 1.25) * best.slip, std::min(2.5 * best.slip, best.slip + 0.2));
        pairWell = pairWell && own.corners >= best.corners && own.slip <= allowed + 0.03;
    }
    std::vector<Profile> own;
    own.reserve(numbers.size());
    for (const std::size_t k : numbers)
        own.push_back(bySegments[k]);
    if (pairWell && !isSpoiled(own, byShape)) {
        sections = std::move(bySegments);
        return;
    }
    for (Profile& section : sections)
        section.cubics.resize(byShape[0].cubics.size(), Cubic(section.cubics[0]));
    for (std::size_t k = 0; k < numbers.size(); ++k)
        sections[numbers[k]] = byShape[k];
}

} // namespace loftsman
