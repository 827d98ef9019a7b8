// The hand-written twins of the GLSL in bench/vulkan. Metal's y points up.
#include <metal_stdlib>
using namespace metal;

struct Plain {
    float4 position [[position]];
};

struct Shaded {
    float4 position [[position]];
    float blue [[flat]];
};

struct Placement {
    float2 offset;
    float depth;
    float shade;
};

struct Material {
    constant float* red;
    texture2d<float> image;
    sampler filtering;
};

struct Slot {
    texture2d<float> image;
};

struct GBuffer {
    float4 albedo [[color(1)]];
    float4 normal [[color(2)]];
};

vertex Plain triangle(uint id [[vertex_id]], const device float2* corners [[buffer(0)]]) {
    return Plain{float4(corners[id].x, -corners[id].y, 0.0, 1.0)};
}

vertex Shaded mesh(uint id [[vertex_id]], const device float2* corners [[buffer(0)]],
                   constant Placement& placement [[buffer(1)]]) {
    float2 corner = corners[id] + placement.offset;
    return Shaded{float4(corner.x, -corner.y, placement.depth, 1.0), placement.shade};
}

vertex Plain cover(uint id [[vertex_id]]) {
    return Plain{float4(id == 1 ? 3.0 : -1.0, id == 2 ? 3.0 : -1.0, 0.0, 1.0)};
}

fragment float4 red() { return float4(1.0, 0.0, 0.0, 1.0); }

fragment float4 green() { return float4(0.0, 1.0, 0.0, 1.0); }

static float4 color_of(constant Material& material, float blue) {
    return float4(*material.red, material.image.sample(material.filtering, float2(0.5)).y, blue, 1.0);
}

fragment float4 paint_material(Shaded in [[stage_in]], constant Material& material [[buffer(0)]]) {
    return color_of(material, in.blue);
}

fragment float4 bindless(const device Slot* textures [[buffer(0)]], constant uint& index [[buffer(1)]]) {
    return textures[index].image.read(uint2(0));
}

fragment GBuffer fill_g_buffer(Shaded in [[stage_in]], constant Material& material [[buffer(0)]]) {
    float4 albedo = color_of(material, in.blue);
    return GBuffer{albedo, albedo.yzxw};
}

fragment float4 light(float4 position [[position]], float4 albedo [[color(1)]], float4 normal [[color(2)]],
                      depth2d<float> shadow [[texture(0)]]) {
    return shadow.read(uint2(position.xy)) < 0.5 ? albedo : normal;
}

fragment float4 post_process(float4 position [[position]], texture2d<float> lit [[texture(0)]]) {
    return lit.read(uint2(position.yx));
}

// Samples the planes at the centres of a 4 x 4 grid.
fragment float4 video(float4 position [[position]], texture2d<float> luma [[texture(0)]],
                      texture2d<float> chroma [[texture(1)]]) {
    constexpr sampler nearest;
    float2 at = position.xy / 4.0;
    float4 both = chroma.sample(nearest, at);
    return float4(both.y, luma.sample(nearest, at).x, both.x, 1.0);
}

kernel void mix_in(uint at [[thread_position_in_grid]], device uint* values [[buffer(0)]],
                   constant uint& step_index [[buffer(1)]]) {
    values[at] = values[at] * 3 + step_index + at;
}
