// Takes a job's room, and writes the arguments of its dispatches and its draw, as their sizes become known.
#include "../heap.glsl"

// 0 if there is no room.
uint64_t take_room(Job job, uint64_t count, uint words_each) {
    Heap heap = Heap(job.heap);
    if (words_each == 0) return heap.address;
    const uint first = take_words(heap, min(count, uint64_t(kNoRoom)) * words_each);
    return first == kNoRoom ? 0 : heap.address + 4 * uint64_t(first);
}

void set_output_count(Job job, uint stream, uint count) {
    job.output_counts[stream] = count;
    if (stream == job.raster_stream) job.arguments.count = count * job.raster_vertices;
}

// For all that follows primitive assembly or the tessellator.
void plan_back(Job job, uint count) {
    if (count == 0) return;
    uint64_t room = take_room(job, count, job.back_words);
    if (room == 0) return;
    job.input_count = count;
    job.inputs = job.assembled;
    if (has(job, kTessellates)) {
        job.evaluated.address = room;
        job.inputs = job.evaluated;
    }
    if (has(job, kStoresEvaluated)) {
        job.evaluation_groups[0] = groups_for(count * job.evaluated.corners);
        room = record_at(job.evaluated, count * job.evaluated.corners);
    }
    if (!has(job, kEmits)) {
        job.outputs = job.inputs;
        set_output_count(job, 0, count);
        return;
    }
    const uint threads = count * job.invocations;
    job.geometry_groups[0] = groups_for(threads);
    job.emitted.address = room;
    job.outputs = job.emitted;
    job.emitted_ends = record_at(job.emitted, threads * job.max_emitted);
    job.emitted_lists = job.emitted_ends + 4 * uint64_t(threads * job.stream_count);
}

void plan_front(Job job, Draw draw, uint vertices, uint per_instance) {
    const uint64_t total = uint64_t(per_instance) * draw.instance_count;
    const uint64_t wanted = min(total - min(total, job.first_assembled), job.max_assembled);
    if (job.first_generated == 0) {
        job.counted_vertices = job.first_assembled == 0 ? uint64_t(vertices) * draw.instance_count : 0;
        job.counted_primitives = wanted;
    }
    if (wanted == 0 || !has(job, kRunsVertexKernel | kListsIndices)) return;

    // A list of indices serves every instance.
    const uint64_t kept = has(job, kListsIndices) ? per_instance : wanted;
    uint64_t room = take_room(job, kept, job.front_words);
    if (room == 0) return;
    const uint count = uint(kept);
    const uint corners = count * job.assembled.corners;
    job.draw = draw;
    job.per_instance = per_instance;
    job.first_instance = draw.first_instance + uint(job.first_assembled / per_instance);
    job.first_primitive = uint(job.first_assembled % per_instance);
    job.assembled_count = count;
    job.assembled.address = room;
    job.vertex_groups[0] = groups_for(corners);
    if (has(job, kListsIndices)) {
        const uint first_index = uint((room - Heap(job.heap).address) / 4);
        job.arguments = Draw(corners, draw.instance_count, first_index, draw.vertex_offset, draw.first_instance);
    }
    room = record_at(job.assembled, corners);
    if (job.source.restarts != 0) {
        job.restart_table = room;
        room += 8 * uint64_t(count);
    }
    if (has(job, kTessellates)) {
        job.patches.address = room;
        job.patch_ends = record_at(job.patches, count);
        job.control_groups[0] = count;
    } else if (has(job, kRunsVertexKernel)) {
        plan_back(job, count);
    }
}
