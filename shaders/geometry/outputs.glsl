// The primitives that leave a job's last shader.

// A geometry invocation lists each primitive as one word, with so many bits for each vertex.
const uint kListedBits = 10;

uint64_t emitted_list(Job job, uint thread, uint stream) {
    return job.emitted_lists + 4 * uint64_t(thread * job.stream_count + stream) * job.max_listed;
}

Words emitted_ends(Job job, uint stream) {
    return Words(job.emitted_ends + 4 * uint64_t(stream * job.input_count * job.invocations));
}

// The places of a primitive's vertices among the job's outputs.
uvec3 output_primitive(Job job, uint stream, uint primitive) {
    if (!has(job, kEmits)) return primitive * job.outputs.corners + uvec3(0, 1, 2);
    const uvec2 at = find_group(emitted_ends(job, stream), job.input_count * job.invocations, job.output_counts[stream], primitive);
    const uint listed = Words(emitted_list(job, at.x, stream)).at[at.y];
    return at.x * job.max_emitted + (uvec3(listed) >> uvec3(0, kListedBits, 2 * kListedBits) & (1u << kListedBits) - 1);
}
