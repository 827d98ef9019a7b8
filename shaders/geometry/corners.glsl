// What Metal's rasteriser lacks (PIPE-7, CRD-4), done by the vertex function that draws a job's outputs:
// cull distances, the provoking vertex, wide lines, and triangles drawn as their corners or wide edges.

// RasterState in shader/geometry_job.hpp.
layout(buffer_reference, scalar, buffer_reference_align = 4) readonly buffer Raster {
    uint cull_mode;
    uint front_is_clockwise;
    float line_width;
    float depth_unit;
    float bias_constant;
    float bias_slope;
    float bias_least;
    float bias_most;
    // Half the width, half the height and the depth range.
    vec3 viewports[16];
};

layout(buffer_reference, scalar, buffer_reference_align = 4) readonly buffer Position { vec4 value; };

// shader/passes/wrap_record_reader.cpp reads this by position.
struct Corner {
    vec4 position;
    uint64_t record;
    // Where flat values come from.
    uint64_t provoking;
    uint primitive_id;
    uint is_front;
};

// Clipped away whatever the primitive.
const vec4 kNowhere = vec4(0, 0, 0, -1);

struct Primitive {
    uvec3 vertices;
    uint64_t provoking;
    uint id;
    bool is_drawn;
};

Primitive read_primitive(Job job, uint index) {
    const uvec3 vertices = output_primitive(job, job.raster_stream, index);
    const uint corners = job.outputs.corners;
    bool is_drawn = true;
    for (uint plane = 0; plane < job.cull_count; ++plane) {
        bool is_outside = true;
        for (uint corner = 0; corner < corners; ++corner) {
            if (Floats(record_at(job.outputs, vertices[corner]) + job.cull_offset).at[plane] >= 0) is_outside = false;
        }
        if (is_outside) is_drawn = false;
    }
    return Primitive(vertices, record_at(job.outputs, vertices[has(job, kLastVertexProvokes) ? corners - 1 : 0]),
                     has(job, kEmits) ? 0 : input_primitive_id(job, index), is_drawn);
}

vec4 position_at(Job job, uint vertex) {
    vec4 position = Position(record_at(job.outputs, vertex) + job.position_offset).value;
    if (has(job, kHalvesDepth)) position.z = (position.z + position.w) * 0.5;
    return position;
}

Corner make_corner(Job job, Primitive primitive, uint corner, vec4 position, bool is_front) {
    return Corner(primitive.is_drawn ? position : kNowhere, record_at(job.outputs, primitive.vertices[corner]),
                  primitive.provoking, primitive.id, is_front ? 1 : 0);
}

vec3 viewport_of(Job job, Primitive primitive) {
    const uint index = job.viewport_offset == kAbsent ? 0 : Words(primitive.provoking + job.viewport_offset).at[0];
    return Raster(job.raster).viewports[index < 16 ? index : 0];
}

struct Face {
    mat3x4 positions;
    bool is_front;
};

// The bias comes after clipping, so it must neither clip a corner nor save one.
vec4 biased(Raster raster, vec4 position, float slope, float range) {
    const float depth = position.z / position.w;
    const float unit = raster.depth_unit != 0 ? raster.depth_unit : uintBitsToFloat(floatBitsToUint(depth) & 0x7f800000) / (1 << 23);
    const float bias = clamp(slope * raster.bias_slope + unit * raster.bias_constant, raster.bias_least, raster.bias_most);
    if (depth >= 0 && depth <= 1 && bias * range != 0) position.z = clamp(depth + bias / range, 0, 1) * position.w;
    return position;
}

// Metal culls and biases only what it draws as a triangle (CRD-6).
Face read_face(Job job, inout Primitive primitive, vec3 viewport) {
    Raster raster = Raster(job.raster);
    mat3x4 positions = mat3x4(position_at(job, primitive.vertices.x), position_at(job, primitive.vertices.y), position_at(job, primitive.vertices.z));
    const mat4x3 axes = transpose(positions);
    const float area = dot(axes[0], cross(axes[1], axes[3]));
    const bool is_front = (raster.front_is_clockwise != 0) == (viewport.y > 0) ? area > 0 : area < 0;
    if ((raster.cull_mode & (is_front ? 1 : 2)) != 0) primitive.is_drawn = false;

    const vec2 rise = abs(vec2(dot(axes[2], cross(axes[1], axes[3])), dot(axes[0], cross(axes[2], axes[3]))) / viewport.xy);
    const float slope = area != 0 ? abs(max(rise.x, rise.y) * viewport.z / area) : 0;
    for (uint corner = 0; corner < 3; ++corner) positions[corner] = biased(raster, positions[corner], slope, viewport.z);
    return Face(positions, is_front);
}

// A wide line is a parallelogram of two triangles. These give the end and the side of each of their six vertices.
uint line_end(uint vertex) { return 0x2cu >> vertex & 1; }

vec4 widened(Job job, vec4 start, vec4 end, uint vertex, vec3 viewport) {
    const vec2 direction = abs((end.xy * start.w - start.xy * end.w) * viewport.xy);
    const uint minor_axis = direction.x >= direction.y ? 1 : 0;
    vec4 position = line_end(vertex) != 0 ? end : start;
    const float side = (0x32u >> vertex & 1) != 0 ? 0.5 : -0.5;
    position[minor_axis] += side * Raster(job.raster).line_width / viewport[minor_axis] * position.w;
    return position;
}

// One of these for each PrimitiveFill.

Corner plain_corner(const uint64_t address, const uint vertex) {
    Job job = Job(address);
    const Primitive primitive = read_primitive(job, vertex / job.outputs.corners);
    const uint corner = vertex % job.outputs.corners;
    return make_corner(job, primitive, corner, position_at(job, primitive.vertices[corner]), true);
}

Corner point_corner(const uint64_t address, const uint vertex) {
    Job job = Job(address);
    Primitive primitive = read_primitive(job, vertex / 3);
    const Face face = read_face(job, primitive, viewport_of(job, primitive));
    return make_corner(job, primitive, vertex % 3, face.positions[vertex % 3], face.is_front);
}

Corner wide_line_corner(const uint64_t address, const uint vertex) {
    Job job = Job(address);
    const Primitive primitive = read_primitive(job, vertex / 6);
    const vec4 position = widened(job, position_at(job, primitive.vertices.x), position_at(job, primitive.vertices.y), vertex % 6,
                                  viewport_of(job, primitive));
    return make_corner(job, primitive, line_end(vertex % 6), position, true);
}

Corner wide_edge_corner(const uint64_t address, const uint vertex) {
    Job job = Job(address);
    Primitive primitive = read_primitive(job, vertex / 18);
    const vec3 viewport = viewport_of(job, primitive);
    const Face face = read_face(job, primitive, viewport);
    const uint edge = vertex / 6 % 3;
    const vec4 position = widened(job, face.positions[edge], face.positions[(edge + 1) % 3], vertex % 6, viewport);
    return make_corner(job, primitive, (edge + line_end(vertex % 6)) % 3, position, face.is_front);
}
