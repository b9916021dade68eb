#include "app/gl/comparison.hpp"

#include "core/base/parallel.hpp"

#include <bit>
#include <mutex>

namespace loftsman {

GpuReport measureGpu(GpuSession& session, const GpuLevels& levels) {
    GpuReport report;
    const Model& model = session.shape().model;
    const Vec3 origin = session.patches().origin();
    std::mutex mutex;
    session.tessellator().capture(levels, [&](std::span<const CapturedVertex> vertices) {
        report.triangles += vertices.size() / 3;
        parallelRanges(vertices.size(), 4096, [&](std::size_t begin, std::size_t end) {
            Discrepancy worst;
            // Most vertices come six times, close together.
            std::array<const CapturedVertex*, 1021> recent{};
            for (const CapturedVertex& vertex : vertices.subspan(begin, end - begin)) {
                const CapturedVertex*& last = recent[std::bit_cast<std::uint64_t>(vertex.uv) % recent.size()];
                if (last != nullptr && last->uv == vertex.uv && last->patch == vertex.patch &&
                    last->position == vertex.position && last->normal == vertex.normal)
                    continue;
                last = &vertex;
                const auto id = std::min(static_cast<std::size_t>(vertex.patch), model.size() - 1);
                worst.add(translated(model.patch(id), -origin), vertex.uv, vertex.position, vertex.normal);
            }
            const std::lock_guard lock(mutex);
            report.discrepancy.add(worst);
        });
    });
    report.milliseconds = session.tessellator().milliseconds(levels);
    for (int run = 0; run < 4 && report.milliseconds < 200; ++run)
        report.milliseconds = std::min(report.milliseconds, session.tessellator().milliseconds(levels));
    return report;
}

} // namespace loftsman
