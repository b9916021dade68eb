#include "core/exchange/step_file.hpp"

#include "core/base/text.hpp"

namespace loftsman {

/// A real always has its point, and its exponent is a capital.
std::string stepReal(double value) {
    std::string text = fmt::format("{}", value);
    const std::size_t exponent = std::min(text.find('e'), text.size());
    if (exponent < text.size())
        text[exponent] = 'E';
    if (text.find('.') == std::string::npos)
        text.insert(exponent, ".");
    return text;
}

/// ISO 10303-21 allows a string 32,769 bytes, and Open CASCADE fails above half of that. A longer name is cut
/// short.
constexpr std::size_t longestStepString = 16'300;

std::string stepString(const std::string& name) {
    const std::string valid = asUtf8(name);
    std::string result = "'";
    int open = 0; // the bytes of each character in the run of hexadecimal that is under way
    for (std::string_view text = valid; !text.empty() && result.size() < longestStepString;) {
        const auto code = static_cast<std::uint32_t>(*takeUtf8(text));
        const int bytes =
            code > 0xFFFF ? 4 : (code < ' ' || code > '~' || code == '\'' || code == '\\' ? 2 : 0);
        if (bytes != open)
            result += (open > 0 ? R"(\X0\)" : "") + (bytes > 0 ? fmt::format(R"(\X{}\)", bytes) : "");
        open = bytes;
        result +=
            bytes > 0 ? fmt::format("{:0{}X}", code, 2 * bytes) : std::string(1, static_cast<char>(code));
    }
    return result + (open > 0 ? R"(\X0\')" : "'");
}

StepFile::StepFile(OutputFile& out, Unit unit, double accuracy) : out_(out), unit_(unit) {
    out_.write("ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('Bezier patch model'),'2;1');\n"
               "FILE_NAME('','',(''),(''),'Loftsman','Loftsman','');\n"
               "FILE_SCHEMA(('AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }'));\nENDSEC;\nDATA;\n");
    const StepEntity application =
        add("APPLICATION_CONTEXT('core data for automotive mechanical design processes')");
    add("APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,#{})",
        application);
    productContext_ = add("PRODUCT_CONTEXT('',#{},'mechanical')", application);
    definitionContext_ = add("PRODUCT_DEFINITION_CONTEXT('part definition',#{},'design')", application);
    context_ = geometricContext(unit, accuracy);
}

StepEntity StepFile::geometricContext(Unit unit, double accuracy) {
    constexpr std::array prefixes{".MILLI.", ".CENTI.", "$", ".MILLI."};
    StepEntity length =
        add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT({},.METRE.))", prefixes[static_cast<std::size_t>(unit)]);
    if (unit == Unit::Inch) {
        const StepEntity factor = add("LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#{})", length);
        length = add("(CONVERSION_BASED_UNIT('INCH',#{})LENGTH_UNIT()NAMED_UNIT(#{}))", factor,
                     add("DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)"));
    }
    const StepEntity angle = add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))");
    const StepEntity solidAngle = add("(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())");
    const StepEntity uncertainty =
        add("UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({}),#{},'distance_accuracy_value','')",
            stepReal(accuracy), length);
    return add("(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((#{}))GLOBAL_"
               "UNIT_ASSIGNED_CONTEXT((#{},#{},#{}))"
               "REPRESENTATION_CONTEXT('','3D'))",
               uncertainty, length, angle, solidAngle);
}

StepEntity StepFile::style(std::uint32_t colour) {
    StepEntity& known = styles_[colour];
    if (known != 0)
        return known;
    const auto channel = [&](unsigned shift) { return stepReal((colour >> shift & 255U) / 255.0); };
    known = add("COLOUR_RGB('',{},{},{})", channel(16), channel(8), channel(0));
    known = add("FILL_AREA_STYLE('',(#{}))", add("FILL_AREA_STYLE_COLOUR('',#{})", known));
    known = add("SURFACE_SIDE_STYLE('',(#{}))", add("SURFACE_STYLE_FILL_AREA(#{})", known));
    return known = add("PRESENTATION_STYLE_ASSIGNMENT((#{}))", add("SURFACE_STYLE_USAGE(.BOTH.,#{})", known));
}

StepEntity StepFile::contextWith(double accuracy) {
    StepEntity& known = contexts_[accuracy];
    return known = known != 0 ? known : geometricContext(unit_, accuracy);
}

void StepFile::paint(StepEntity item, std::uint32_t colour) {
    styled_.push_back(add("STYLED_ITEM('',(#{}),#{})", style(colour), item));
}

StepEntity StepFile::solid(const std::string& name, StepEntity shell, const std::vector<StepEntity>& voids) {
    return voids.empty() ? add("MANIFOLD_SOLID_BREP({},#{})", name, shell)
                         : add("BREP_WITH_VOIDS({},#{},{})", name, shell, stepList(voids));
}

StepEntity StepFile::product(const std::string& name, StepEntity shape) {
    const StepEntity product = add("PRODUCT({0},{0},'',(#{1}))", name, productContext_);
    add("PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#{}))", product);
    const StepEntity definition =
        add("PRODUCT_DEFINITION('design','',#{},#{})",
            add("PRODUCT_DEFINITION_FORMATION('','',#{})", product), definitionContext_);
    add("SHAPE_DEFINITION_REPRESENTATION(#{},#{})", add("PRODUCT_DEFINITION_SHAPE('','',#{})", definition),
        shape);
    return definition;
}

void StepFile::finish() {
    if (!styled_.empty())
        add("MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',{},#{})", stepList(styled_),
            context_);
    out_.write("ENDSEC;\nEND-ISO-10303-21;\n");
}

} // namespace loftsman
