#include "app/gl/thickness_buffer.hpp"

#include <bit>

namespace loftsman {

void ThicknessBuffer::bind(const Driver& driver, const Program& program,
                           const std::shared_ptr<const ThicknessMap>& map) {
    glActiveTexture(GL_TEXTURE5);
    glBindTexture(GL_TEXTURE_BUFFER, texture_);
    if (map && map != uploaded_) {
        // For each patch where its grid starts; then each grid's two counts and its values.
        std::vector<std::uint32_t> words(map->grids.size() + 1);
        for (std::size_t id = 0; id < map->grids.size(); ++id) {
            words[id] = static_cast<std::uint32_t>(words.size());
            words.insert(words.end(), map->grids[id].counts.begin(), map->grids[id].counts.end());
            for (const float value : map->grids[id].values)
                words.push_back(std::bit_cast<std::uint32_t>(value));
        }
        driver.requireTexels(words.size(), "this shading");
        words_.allocate(words.size() * sizeof(std::uint32_t));
        words_.write(0, words);
        glTexBuffer(GL_TEXTURE_BUFFER, GL_R32UI, words_);
    }
    uploaded_ = map;
    glActiveTexture(GL_TEXTURE0);
    program.set("thicknesses", 5);
}

} // namespace loftsman
