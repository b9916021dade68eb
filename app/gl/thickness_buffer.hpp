#pragma once

#include "app/gl/handles.hpp"
#include "app/gl/program.hpp"
#include "core/analysis/thickness.hpp"

#include <memory>

namespace loftsman {

/// A map of thickness as the shaders see it.
class ThicknessBuffer {
public:
    /// For the program that is in use. A map is uploaded only once, and may be null.
    void bind(const Driver& driver, const Program& program, const std::shared_ptr<const ThicknessMap>& map);

private:
    Buffer words_;
    Texture texture_;
    std::shared_ptr<const ThicknessMap> uploaded_;
};

} // namespace loftsman
