#pragma once

#include "core/base/units.hpp"
#include "core/base/vec.hpp"
#include "core/file/output_file.hpp"

#include <fmt/format.h>

#include <map>

namespace loftsman {

using StepEntity = std::size_t;

std::string stepReal(double value);
std::string stepString(const std::string& name);
inline const char* stepBool(bool value) {
    return value ? ".T." : ".F.";
}
template <class Entities>
std::string stepList(const Entities& entities) {
    return fmt::format("(#{})", fmt::join(entities, ",#"));
}

/// What every AP214 file has: its header, its contexts, its products and its colours.
class StepFile {
public:
    StepFile(OutputFile& out, Unit unit, double accuracy);

    template <class... Values>
    StepEntity add(fmt::format_string<Values...> format, Values&&... values) {
        out_.print("#{}={};\n", ++last_, fmt::format(format, std::forward<Values>(values)...));
        return last_;
    }
    StepEntity point(const Vec3& p) {
        return add("CARTESIAN_POINT('',({},{},{}))", stepReal(p.x), stepReal(p.y), stepReal(p.z));
    }
    void paint(StepEntity item, std::uint32_t colour);
    /// A closed shell with its cavities, which are written facing outward.
    StepEntity solid(const std::string& name, StepEntity shell, const std::vector<StepEntity>& voids);
    /// Returns its definition. The name has its quotes.
    StepEntity product(const std::string& name, StepEntity shape);
    StepEntity contextWith(double accuracy);
    /// That of a representation which needs no other.
    [[nodiscard]] StepEntity context() const { return context_; }
    void finish();

private:
    StepEntity geometricContext(Unit unit, double accuracy);
    StepEntity style(std::uint32_t colour);

    OutputFile& out_;
    StepEntity last_ = 0;
    StepEntity productContext_ = 0;
    StepEntity definitionContext_ = 0;
    StepEntity context_ = 0;
    Unit unit_;
    std::map<double, StepEntity> contexts_;
    std::map<std::uint32_t, StepEntity> styles_;
    std::vector<StepEntity> styled_;
};

} // namespace loftsman
