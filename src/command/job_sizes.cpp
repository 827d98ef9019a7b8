#include "command/job_sizes.hpp"

#include <algorithm>

#include "pipeline/graphics_pipeline.hpp"

namespace ingot {
namespace {

// So that no job passes kMaxPrimitivesPerThread in shaders/count_patches.comp.
constexpr uint64_t kMaxPatchesPerJob = 1U << 17;

struct TopologyRow {
    uint32_t first_size;
    uint32_t step;
};

// By VkPrimitiveTopology, up to patches.
constexpr TopologyRow kTopologyRows[] = {{1, 1}, {2, 2}, {2, 1}, {3, 3}, {3, 1},
                                         {3, 1}, {4, 4}, {4, 1}, {6, 6}, {6, 2}};

uint32_t words_of_primitive(const RecordList& list) { return list.corners * list.stride_bytes / 4; }

// As plan_front() and plan_back() of shaders/geometry/planning.glsl lay the room out.
void size_job(GeometryJob& job, bool restarts) {
    const GeometryShape& shape = job.shape;
    job.front_words = words_of_primitive(shape.assembled) + (restarts ? 2 : 0);
    if ((shape.flags & kTessellates) != 0) job.front_words += shape.patches.stride_bytes / 4 + 1;
    const uint32_t emitted_words = shape.max_emitted * shape.emitted.stride_bytes / 4;
    job.back_words = words_of_primitive(shape.evaluated) +
                     shape.invocations * (emitted_words + shape.stream_count * (shape.max_listed + 1));
}

}  // namespace

GeometryJob describe_job(const AssistedDraw& draw) {
    const InputAssembly& assembly = draw.assembly;
    const uint32_t patch_size = std::clamp(assembly.patch_size, 1U, kMaxPatchSize);
    const bool has_patches = assembly.topology >= std::size(kTopologyRows);
    const TopologyRow row = has_patches ? TopologyRow{patch_size, patch_size} : kTopologyRows[assembly.topology];
    GeometryJob job{.topology = assembly.topology, .first_size = row.first_size, .step = row.step};
    GeometryShape& shape = job.shape;
    if (assembly.staged != nullptr) {
        shape = assembly.staged->staged()->shape;
    } else if (draw.lists_indices()) {
        shape.flags = kListsIndices;
        shape.assembled.stride_bytes = sizeof(uint32_t);
    } else {
        return job;
    }
    const bool sees_all_vertices = (shape.flags & (kTessellates | kEmits)) != 0;
    shape.assembled.corners = sees_all_vertices ? row.first_size : corners_of(assembly.topology);
    size_job(job, draw.restarts());
    return job;
}

void for_each_part(const AssistedDraw& draw, GeometryJob job, uint64_t budget_bytes,
                   const std::function<void(const GeometryJob&, uint64_t)>& add) {
    // Restarts can only make it fewer.
    const uint32_t vertices = draw.direct.indexCount;
    const uint64_t per_instance = vertices < job.first_size ? 0 : (vertices - job.first_size) / job.step + 1;
    const uint64_t front_bytes = uint64_t{4} * job.front_words;
    const uint64_t back_bytes = uint64_t{4} * job.back_words;
    // A list of indices is drawn once for all instances, so cutting it would change their order.
    if (draw.assembly.staged == nullptr || per_instance == 0) return add(job, per_instance * front_bytes);

    const uint32_t generated = draw.assembly.staged->staged()->max_patch_primitives;
    const uint64_t primitive_bytes = front_bytes + generated * back_bytes;
    uint64_t most_assembled = std::max<uint64_t>(budget_bytes / primitive_bytes, 1);
    if ((job.shape.flags & kTessellates) != 0) most_assembled = std::min(most_assembled, kMaxPatchesPerJob);
    // One patch can make too much for the budget.
    const bool cuts_patches = primitive_bytes > budget_bytes && back_bytes != 0;
    const uint32_t window =
        cuts_patches
            ? std::clamp<uint64_t>((budget_bytes - std::min(budget_bytes, front_bytes)) / back_bytes, 1, generated)
            : generated;
    if (cuts_patches) job.max_generated = window;

    const uint64_t total = per_instance * draw.direct.instanceCount;
    for (job.first_assembled = 0; job.first_assembled < total; job.first_assembled += job.max_assembled) {
        job.max_assembled = std::min(most_assembled, total - job.first_assembled);
        for (job.first_generated = 0; job.first_generated < generated; job.first_generated += window) {
            add(job, job.max_assembled * (front_bytes + window * back_bytes));
        }
    }
}

}  // namespace ingot
