#pragma once

#include "app/ui/state/session.hpp"
#include "core/script/declaration.hpp"

namespace loftsman {

/// The fields of a command's parameters, but for its inputs.
class CommandForm {
public:
    /// `suggest` is asked again whenever a choice changes, and is given the choices. `size` is that of the
    /// inputs.
    using Suggest = std::function<Suggestions(const Suggestions&)>;
    CommandForm(const Declaration& declaration, Suggest suggest, double size);

    [[nodiscard]] const Declaration& declaration() const { return *declaration_; }
    void draw(const Session& session);
    /// Makes the fields and the grip's handles agree, whichever has been changed.
    void follow(Grip& grip);
    /// The command, with `inputsFor` giving the words of each input.
    [[nodiscard]] std::string line(const std::function<std::string(const Parameter&)>& inputsFor) const;

private:
    struct Field {
        const Parameter* parameter;
        bool on = true;                 ///< off for a flag that is not set, or an option that is left out
        std::size_t choice = 0;         ///< a number among its choices; one past them for a value
        std::vector<std::string> words; ///< of its value
        std::string length;             ///< of an offset, as it was last typed

        [[nodiscard]] bool mayBeOff() const { return parameter->least == 0 && parameter->usual.empty(); }
        [[nodiscard]] std::string text() const;
        void take(const std::string& text);
        /// For an offset. Zero is not taken, since the direction would be lost.
        void takeLength(const std::string& wanted, const Vec3& way);
    };

    static bool drawChoice(Field& field);
    void drawValue(const Session& session, Field& field) const;
    void drawLengthOf(const Session& session, Field& offset) const;
    void takeSuggestions();

    const Declaration* declaration_;
    Suggest suggest_;
    Suggestions suggested_;
    double size_;
    std::vector<Field> fields_;
};

} // namespace loftsman
