#include "app/gl/true_grid_buffer.hpp"

namespace loftsman {

void TrueGridBuffer::bind(const Driver& driver, const Program& program, const Model& model) {
    glActiveTexture(GL_TEXTURE7);
    glBindTexture(GL_TEXTURE_BUFFER, texture_);
    if (grids_.update(model, stale_)) {
        // A texel for each patch, with the number of its grid or −1. Then each grid: a texel of normal and
        // mean curvature for each sample, and its Gaussian curvatures, four to a texel.
        std::vector<Vec4f> texels(grids_.size() + 1, Vec4f(-1));
        float count = 0;
        for (PatchId id = 0; id < grids_.size(); ++id) {
            const TrueGrids::Grid* grid = grids_.of(id);
            if (grid == nullptr)
                continue;
            texels[id].x = count++;
            for (const TrueGrids::Sample& sample : *grid)
                texels.emplace_back(sample.normal, sample.mean);
            for (std::size_t k = 0; k < grid->size(); ++k)
                (k % 4 == 0 ? texels.emplace_back(0) : texels.back())[static_cast<int>(k % 4)] =
                    (*grid)[k].gaussian;
        }
        glActiveTexture(GL_TEXTURE0);
        stale_.structure = true;
        driver.requireTexels(texels.size(), "this shading");
        glActiveTexture(GL_TEXTURE7);
        texels_.allocate(texels.size() * sizeof(Vec4f));
        texels_.write(0, texels);
        glTexBuffer(GL_TEXTURE_BUFFER, GL_RGBA32F, texels_);
    }
    stale_ = {};
    glActiveTexture(GL_TEXTURE0);
    program.set("trueGrids", 7);
    program.set("firstGrid", static_cast<int>(grids_.size() + 1));
}

} // namespace loftsman
