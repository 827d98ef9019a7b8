// What each thread of an application's stage is to do. The wrappers of shader/passes read these structs by position.

struct VertexWork {
    bool exists;
    uint64_t record;
    uint vertex_index;
    uint instance_index;
    uint base_vertex;
    uint base_instance;
};

VertexWork vertex_work(const uint64_t address, const uint thread) {
    Job job = Job(address);
    const uint corners = job.assembled.corners;
    if (thread / corners >= job.assembled_count) return VertexWork(false, 0, 0, 0, 0, 0);
    const uvec2 at = locate(job, thread / corners);
    const uint base_vertex = job.draw.vertex_offset;
    return VertexWork(true, record_at(job.assembled, thread), base_vertex + index_of(job, at.y, thread % corners), at.x,
                      base_vertex, job.draw.first_instance);
}

struct ControlWork {
    uint64_t patch_record;
    uint64_t inputs;
    uint input_count;
    uint primitive_id;
};

ControlWork control_work(const uint64_t address, const uint patch_index) {
    Job job = Job(address);
    const uint corners = job.assembled.corners;
    return ControlWork(record_at(job.patches, patch_index), record_at(job.assembled, patch_index * corners), corners,
                       locate(job, patch_index).y);
}

// The patch of one of the job's tessellated primitives, and its place there.
uvec2 find_patch(Job job, uint primitive) {
    return find_group(Words(job.patch_ends), job.assembled_count, job.generated_total, job.first_generated + primitive);
}

uint input_primitive_id(Job job, uint primitive) {
    return locate(job, has(job, kTessellates) ? find_patch(job, primitive).x : primitive).y;
}

struct EvaluationWork {
    bool exists;
    uint64_t record;
    uint64_t patch_record;
    vec3 coordinate;
    uint primitive_id;
};

EvaluationWork evaluation_work(const uint64_t address, const uint thread) {
    Job job = Job(address);
    const uint corners = job.evaluated.corners;
    if (thread / corners >= job.input_count) return EvaluationWork(false, 0, 0, vec3(0), 0);
    const uvec2 at = find_patch(job, thread / corners);
    return EvaluationWork(true, record_at(job.evaluated, thread), record_at(job.patches, at.x),
                          tessellation_coordinate(job, at.x, at.y, thread % corners), locate(job, at.x).y);
}

struct GeometryWork {
    bool exists;
    uint64_t inputs;
    uint input_count;
    uint primitive_id;
    uint invocation_id;
};

// What a geometry invocation has emitted so far.
struct Emission {
    uint64_t job;
    uint thread;
    uint vertices;
    // By stream. `recent` is the strip's last three vertices, the newest highest.
    uvec4 primitives;
    uvec4 strip_length;
    uvec4 recent;
} emission;

GeometryWork begin_geometry(const uint64_t address, const uint thread) {
    Job job = Job(address);
    emission = Emission(address, thread, 0, uvec4(0), uvec4(0), uvec4(0));
    const uint primitive = thread / job.invocations;
    if (primitive >= job.input_count) return GeometryWork(false, 0, 0, 0, 0);
    const uint corners = job.inputs.corners;
    return GeometryWork(true, record_at(job.inputs, primitive * corners), corners, input_primitive_id(job, primitive),
                        thread % job.invocations);
}

// Gives the vertex's record, or 0 for one more than the shader declared.
uint64_t emit_vertex(const uint stream) {
    Job job = Job(emission.job);
    if (emission.vertices >= job.max_emitted) return 0;
    const uint vertex = emission.vertices++;
    const uint recent = emission.recent[stream] >> kListedBits | vertex << 2 * kListedBits;
    emission.recent[stream] = recent;
    const uint length = ++emission.strip_length[stream];
    const uint corners = job.emitted.corners;
    if (length >= corners) {
        uint listed = recent >> (3 - corners) * kListedBits;
        if (corners == 3) {
            listed = 0;
            for (uint corner = 0; corner < 3; ++corner) {
                const uint from = strip_corner(length - 3, corner, has(job, kLastVertexProvokes));
                listed |= (recent >> from * kListedBits & (1u << kListedBits) - 1) << corner * kListedBits;
            }
        }
        Words(emitted_list(job, emission.thread, stream)).at[emission.primitives[stream]++] = listed;
    }
    return record_at(job.emitted, emission.thread * job.max_emitted + vertex);
}

void end_primitive(const uint stream) { emission.strip_length[stream] = 0; }

void end_geometry() {
    Job job = Job(emission.job);
    for (uint stream = 0; stream < job.stream_count; ++stream) {
        emitted_ends(job, stream).at[emission.thread] = emission.primitives[stream];
    }
}
