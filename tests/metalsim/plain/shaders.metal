// The functions that the simulator's tests and the probes run.
#include <metal_stdlib>
using namespace metal;

kernel void copy_word(device const uint* from [[buffer(0)]], device uint* to [[buffer(1)]]) { *to = *from; }

kernel void copy_constant(constant uint& from [[buffer(0)]], device uint* to [[buffer(1)]]) { *to = from; }

struct Pointers {
    device uint* from;
    device uint* to;
};

kernel void copy_by_address(constant Pointers& pointers [[buffer(0)]]) { *pointers.to = *pointers.from; }

struct Handles {
    texture2d<float> image;
    sampler nearest;
};

kernel void sample_by_id(constant Handles& handles [[buffer(0)]], device uint* to [[buffer(1)]]) {
    *to = pack_float_to_unorm4x8(handles.image.sample(handles.nearest, float2(0.0), level(0.0)));
}

kernel void read_texel(texture2d<float> image [[texture(0)]], device uint* to [[buffer(0)]]) {
    *to = pack_float_to_unorm4x8(image.read(uint2(0)));
}

kernel void double_texel(texture2d<float, access::read_write> image [[texture(0)]]) {
    image.write(image.read(uint2(0)) * 2.0, uint2(0));
}

// Each threadgroup sums its own part.
kernel void sum_groups(device const uint* values [[buffer(0)]], device uint* sums [[buffer(1)]],
                       threadgroup uint* partial [[threadgroup(0)]], uint thread_index [[thread_position_in_grid]],
                       uint lane [[thread_position_in_threadgroup]], uint lanes [[threads_per_threadgroup]],
                       uint group [[threadgroup_position_in_grid]]) {
    partial[lane] = values[thread_index];
    for (uint step = lanes / 2; step > 0; step /= 2) {
        threadgroup_barrier(mem_flags::mem_threadgroup);
        if (lane < step) partial[lane] += partial[lane + step];
    }
    if (lane == 0) sums[group] = partial[0];
}

constant uint kChosen [[function_constant(3)]];

kernel void write_chosen(device uint* to [[buffer(0)]]) { *to = kChosen; }

struct Corner {
    float4 position [[position]];
    float2 coordinate [[user(coordinate)]];
};

// One triangle over the whole target, clockwise as it appears.
static Corner covering_corner(uint index) {
    Corner corner;
    corner.coordinate = float2(float((index << 1) & 2), float(index & 2));
    corner.position = float4(corner.coordinate.x * 2.0 - 1.0, 1.0 - corner.coordinate.y * 2.0, 0.5, 1.0);
    return corner;
}

vertex Corner cover(uint index [[vertex_id]]) { return covering_corner(index); }

vertex Corner cover_and_copy(uint index [[vertex_id]], device const uint* from [[buffer(0)]], device uint* to [[buffer(1)]]) {
    *to = *from;
    return covering_corner(index);
}

struct Attributes {
    float2 position [[attribute(0)]];
};

vertex float4 from_attribute(Attributes in [[stage_in]]) { return float4(in.position, 0.5, 1.0); }

struct Point {
    float4 position [[position]];
    float size [[point_size]];
};

vertex Point one_point() {
    Point point;
    point.position = float4(0.0, 0.0, 0.5, 1.0);
    point.size = 2.0;
    return point;
}

fragment float4 paint(constant float4& color [[buffer(0)]]) { return color; }

fragment float4 show_texture(Corner in [[stage_in]], texture2d<float> image [[texture(0)]], sampler filter [[sampler(0)]]) {
    return image.sample(filter, in.coordinate);
}

struct Depth {
    float value [[depth(any)]];
};

fragment Depth write_depth() {
    Depth depth;
    depth.value = 0.25;
    return depth;
}
