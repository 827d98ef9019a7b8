// Which of a draw's vertices make each primitive.

// VkPrimitiveTopology.
const uint kTriangleStrip = 4;
const uint kTriangleFan = 5;
const uint kLinesWithAdjacency = 6;
const uint kLineStripWithAdjacency = 7;
const uint kTrianglesWithAdjacency = 8;
const uint kTriangleStripWithAdjacency = 9;

// In a restart table, on a primitive's place in its strip.
const uint kEndsStrip = 0x80000000u;

uint primitives_in(Job job, uint vertices) {
    return vertices < job.first_size ? 0 : (vertices - job.first_size) / job.step + 1;
}

// The instance and the primitive id of one of the job's primitives.
uvec2 locate(Job job, uint primitive) {
    const uint before_next = job.per_instance - job.first_primitive;
    if (primitive < before_next) return uvec2(job.first_instance, job.first_primitive + primitive);
    const uint rest = primitive - before_next;
    return uvec2(job.first_instance + 1 + rest / job.per_instance, rest % job.per_instance);
}

// The table starts at the job's first primitive, and wraps round with the instances.
uint restart_entry(Job job, uint primitive_id) {
    return primitive_id - job.first_primitive + (primitive_id < job.first_primitive ? job.per_instance : 0);
}

// An odd triangle's order keeps the winding, and puts its provoking vertex first or last.
uint strip_corner(uint triangle, uint corner, bool last_provokes) {
    if ((triangle & 1) == 0) return corner;
    return ((last_provokes ? 4 : 3) - corner) % 3;
}

uint adjacency_strip_position(uint triangle, uint corner, bool ends_strip, bool last_provokes) {
    const bool is_odd = (triangle & 1) != 0;
    if (is_odd && last_provokes) corner = (corner + 4) % 6;
    // An odd triangle goes round the other way.
    if (is_odd) corner = (6 - corner) % 6;
    const uint first = 2 * triangle;
    if (corner == 1) return triangle == 0 ? 1 : first - 2;
    if (corner == 3) return first + (ends_strip ? 5 : 6);
    return first + (corner == 5 ? 3 : corner);
}

// Counted from the draw's first index or vertex.
uint position_of(Job job, uint primitive_id, uint corner) {
    uint start = 0;
    uint place = primitive_id;
    bool ends_strip = primitive_id + 1 == job.per_instance;
    if (job.restart_table != 0) {
        const uint entry = 2 * restart_entry(job, primitive_id);
        start = Words(job.restart_table).at[entry];
        place = Words(job.restart_table).at[entry + 1];
        ends_strip = (place & kEndsStrip) != 0;
        place &= ~kEndsStrip;
    }
    const uint topology = job.topology;
    const bool last_provokes = has(job, kLastVertexProvokes);
    // Only a geometry shader sees the adjacent vertices.
    if (!has(job, kEmits)) {
        if (topology == kLinesWithAdjacency || topology == kLineStripWithAdjacency) corner += 1;
        if (topology == kTrianglesWithAdjacency || topology == kTriangleStripWithAdjacency) corner *= 2;
    }
    if (topology == kTriangleStrip) corner = strip_corner(place, corner, last_provokes);
    if (topology == kTriangleFan) {
        if (!last_provokes) corner = (corner + 1) % 3;
        if (corner == 0) return start;
    }
    if (topology == kTriangleStripWithAdjacency) return start + adjacency_strip_position(place, corner, ends_strip, last_provokes);
    return start + place * job.step + corner;
}

uint index_of(Job job, uint primitive_id, uint corner) {
    return read_index(job.source, job.draw.first_index, position_of(job, primitive_id, corner));
}
