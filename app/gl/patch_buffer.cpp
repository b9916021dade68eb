#include "app/gl/patch_buffer.hpp"

#include "core/base/parallel.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

struct ControlPoint {
    Vec4f point;
    Vec4f residual;
};
using Record = std::array<ControlPoint, 16>;

/// The layout of the spare floats is in shaders/record.glsl.
Record recordOf(const Shape& shape, const RateTable& rates, PatchId id, const Vec3& origin,
                const Glide* glide = nullptr) {
    const std::span<const PatchId> gliders =
        glide != nullptr ? std::span(glide->patches) : std::span<const PatchId>();
    const auto place = std::ranges::lower_bound(gliders, id);
    const bool glides = glide != nullptr && place != gliders.end() && *place == id;
    const auto [patch, steps] =
        glides ? glide->on(shape.model, id) : std::array{shape.model.patch(id), Patch{}};
    Record record{};
    for (unsigned k = 0; k < 16; ++k) {
        const Vec3 local = patch[k] - origin;
        record[k].point = Vec4f(local, 0);
        record[k].residual = Vec4f(local - Vec3(record[k].point), 0);
    }
    const auto setSpare = [&](unsigned at, double first, double second) {
        record[at].point.w = static_cast<float>(first);
        record[at].residual.w = static_cast<float>(second);
    };
    const auto setRate = [&](unsigned at, const GridRate& rate) {
        setSpare(at, rate.density.x, rate.density.y);
        setSpare(at + 1, rate.quartic.x, rate.quartic.y);
    };
    const double size = boxAround(patch).diagonal();
    setSpare(0, id, size > 1e-30 ? 1 / size : 0);
    unsigned poles = 0;
    for (unsigned side = 0; side < 4; ++side) {
        if (polygonLength(sideRow(patch, side)) == 0 && polygonLength(sideRow(steps, side)) == 0)
            poles |= 1U << side;

        const Rate rate = rates.ofSide(shape.topology, 4 * id + side);
        setRate(4 + 3 * side, rates.gridBeyond(shape.topology, 4 * id + side));
        setSpare(6 + 3 * side, rate.reach, rate.radius);
    }
    setSpare(1, poles, glides ? static_cast<double>(place - gliders.begin() + 1) : 0);
    setRate(2, rates.gridAlong(id, 0));
    return record;
}

std::uint32_t stateOf(const Shape& shape, PatchId id) {
    const Face& face = shape.model.faces[id];
    std::uint32_t state = (face.hidden ? PatchBuffer::Hidden : 0) | (face.faulty ? PatchBuffer::Faulty : 0);
    for (unsigned side = 0; side < 4; ++side)
        state |= isWithinFace(shape.model, shape.topology, 4 * id + side) ? 16U << side : 0;
    return face.colour == none ? state : state | std::max(face.colour & ~1U, 2U) << 8U;
}

} // namespace

PatchBuffer::PatchBuffer(bool slides) {
    rates_.allowSliding(slides);
    glGetIntegerv(GL_MAX_TEXTURE_BUFFER_SIZE, &mostTexels_);
    glBindVertexArray(array_);
    records_.feed(0, 4, sizeof(ControlPoint), offsetof(ControlPoint, point));
    records_.feed(1, 4, sizeof(ControlPoint), offsetof(ControlPoint, residual));
}

void PatchBuffer::update(const Shape& shape, const Changes& changes, const Gliding& gliding) {
    // One that is made only once, as by a dab, is quicker to send as it is.
    const bool repeats = gliding.glide && std::exchange(lastGlide_, gliding.glide).lock() == gliding.glide;
    if (changes.structure) {
        beginRebuild(shape);
        rebuild(shape);
        endRebuild();
        return;
    }
    if (changes.empty() && (!gliding_.glide || gliding.glide == gliding_.glide))
        return;
    const bool glides = repeats && changes.patches == gliding.glide->patches &&
                        16 * changes.patches.size() <= static_cast<std::size_t>(mostTexels_);
    if (glides && gliding.glide == gliding_.glide && largestMagnitude(gliding.scale) <= coveredScale_)
        gliding_ = gliding;
    else
        upload(shape, changes, glides ? gliding : Gliding());
    for (const PatchId id :
         marking && marking->seams ? marks_.update(shape, changes, *marking) : std::vector<PatchId>())
        markBuffer_.write(id, std::span(marks_.words()).subspan(id, 1));
}

bool PatchBuffer::allowSliding(const Shape& shape, bool allowed) {
    const Changes changes{false, rates_.allowSliding(allowed)};
    if (!changes.empty())
        upload(shape, changes, Gliding(gliding_));
    return !changes.empty();
}

void PatchBuffer::uploadSteps(const Model& model, const Glide& glide) {
    std::vector<std::array<Vec4f, 16>> steps(glide.patches.size());
    parallelFor(steps.size(), 128, [&](std::size_t k) {
        std::ranges::transform(glide.on(model, glide.patches[k])[1], steps[k].begin(),
                               [](const Vec3& step) { return Vec4f(step, 0); });
    });
    glideBuffer_.assign(steps);
    glBindTexture(GL_TEXTURE_BUFFER, glideTexture_);
    glTexBuffer(GL_TEXTURE_BUFFER, GL_RGBA32F, glideBuffer_);
}

void PatchBuffer::upload(const Shape& shape, Changes changes, const Gliding& next) {
    if (gliding_.glide)
        changes.add({false, gliding_.glide->patches});
    gliding_ = next;
    const std::vector<PatchId> stale = rates_.update(shape, changes);
    if (next.glide) {
        coveredScale_ = largestMagnitude(next.scale) <= 1 ? 1 : 2 * largestMagnitude(next.scale);
        rates_.cover(shape, *next.glide, coveredScale_);
        uploadSteps(shape.model, *next.glide);
    }
    constexpr std::size_t mostAtOnce = 4096;
    std::vector<Record> records(std::min(stale.size(), mostAtOnce));
    for (std::size_t first = 0; first < stale.size(); first += mostAtOnce) {
        const std::span<const PatchId> some =
            std::span(stale).subspan(first, std::min(mostAtOnce, stale.size() - first));
        parallelFor(some.size(), 128, [&](std::size_t k) {
            records[k] = recordOf(shape, rates_, some[k], origin_, next.glide.get());
        });
        for (std::size_t start = 0, k = 0; k < some.size(); ++k) {
            if (k + 1 == some.size() || some[k + 1] != some[k] + 1) {
                records_.write(some[start], std::span(records).subspan(start, k + 1 - start));
                start = k + 1;
            }
        }
    }
}

void PatchBuffer::beginRebuild(const Shape& shape) {
    gliding_ = {};
    mapped_ = records_.allocateMapped(std::max<std::size_t>(shape.model.size(), 1) * sizeof(Record));
    if (mapped_ == nullptr)
        throw Error("the graphics driver has no memory for this model");
}

void PatchBuffer::rebuild(const Shape& shape) {
    rates_.update(shape, {true, {}});
    origin_ = shape.tree.bounds().centre();
    states_.resize(shape.model.size());
    materials_.resize(size() + 1);
    parallelFor(size(), 1024, [&](std::size_t id) {
        static_cast<Record*>(mapped_)[id] = recordOf(shape, rates_, static_cast<PatchId>(id), origin_);
        states_[id] = stateOf(shape, static_cast<PatchId>(id));
        materials_[id] = shape.model.faces[id].material;
    });
    marks_ = {};
    if (marking)
        marks_.update(shape, {true, {}}, *marking);
}

void PatchBuffer::endRebuild() {
    records_.unmap();
    const std::size_t count = size();
    markBuffer_.allocate((marks_.words().size() + 1) * sizeof(std::uint16_t));
    markBuffer_.write(0, marks_.words());
    glBindTexture(GL_TEXTURE_BUFFER, markTexture_);
    glTexBuffer(GL_TEXTURE_BUFFER, GL_R16UI, markBuffer_);
    materialBuffer_.assign(materials_);
    glBindTexture(GL_TEXTURE_BUFFER, materialTexture_);
    glTexBuffer(GL_TEXTURE_BUFFER, GL_R8UI, materialBuffer_);
    marked_.clear();
    stateBuffer_.allocate((count + 1) * sizeof(std::uint32_t));
    stateBuffer_.write(0, states_);
    glBindTexture(GL_TEXTURE_BUFFER, recordTexture_);
    glTexBuffer(GL_TEXTURE_BUFFER, GL_RGBA32F, records_);
    glBindTexture(GL_TEXTURE_BUFFER, stateTexture_);
    glTexBuffer(GL_TEXTURE_BUFFER, GL_R32UI, stateBuffer_);
}

void PatchBuffer::setLevels(const Shape& shape, std::span<const Vec2> levels) {
    for (PatchId id = 0; id < size(); ++id)
        rates_.setLevels(id, levels[id]);
    std::vector<Record> records(size());
    parallelFor(size(), 1024, [&](std::size_t id) {
        records[id] = recordOf(shape, rates_, static_cast<PatchId>(id), origin_);
    });
    records_.write(0, records);
}

void PatchBuffer::mark(StateBit bit, const std::vector<PatchId>& patches) {
    std::vector<PatchId>& marked = marked_[bit];
    std::vector<PatchId> changed;
    std::set_symmetric_difference(marked.begin(), marked.end(), patches.begin(), patches.end(),
                                  std::back_inserter(changed));
    if (changed.empty())
        return;
    for (const PatchId id : changed)
        states_[id] ^= bit;
    stateBuffer_.write(changed.front(),
                       std::span(states_).subspan(changed.front(), changed.back() - changed.front() + 1));
    marked = patches;
}

void PatchBuffer::bind(const Program& program, const Projection& projection) const {
    bindVertices();
    glActiveTexture(GL_TEXTURE1);
    glBindTexture(GL_TEXTURE_BUFFER, recordTexture_);
    glActiveTexture(GL_TEXTURE2);
    glBindTexture(GL_TEXTURE_BUFFER, stateTexture_);
    glActiveTexture(GL_TEXTURE6);
    glBindTexture(GL_TEXTURE_BUFFER, markTexture_);
    glActiveTexture(GL_TEXTURE8);
    glBindTexture(GL_TEXTURE_BUFFER, materialTexture_);
    glActiveTexture(GL_TEXTURE11);
    glBindTexture(GL_TEXTURE_BUFFER, glideTexture_);
    glActiveTexture(GL_TEXTURE0);
    program.set("glideSteps", 11);
    program.set("glideScale", Vec3f(gliding_.scale));
    program.set("patchMaterials", 8);
    program.set("edgeMarks", 6);
    program.set("marksEdges", marking.has_value());
    for (std::size_t k = 1; marking && k < markColours.size(); ++k)
        program.set(fmt::format("markColours[{}]", k).c_str(),
                    Vec3f(markColours[k][0], markColours[k][1], markColours[k][2]) / 255.0F);
    program.set("patchRecords", 1);
    program.set("patchStates", 2);
    program.setCamera(projection, origin_);
}

} // namespace loftsman
