// Vertex and fragment functions, and textures.
#include <bit>

#include "shader.hpp"

namespace msl_test {
namespace {

// An input's value is its position in the pixel.
struct PositionInterpolator final : Interpolator {
    uint32_t sample_count() const override { return 4; }
    std::array<float, 2> sample_position(uint32_t sample) const override { return {static_cast<float>(sample) / 4, 0}; }
    std::array<float, 2> centroid(const FragmentQuad& /*quad*/, uint32_t /*lane*/) const override {
        return {0.125F, 0};
    }
    void interpolate(const FragmentQuad& /*quad*/, uint32_t /*lane*/, const Varying& input,
                     std::array<float, 2> position, float* values) const override {
        std::copy_n(position.begin(), input.type.width, values);
    }
};

FragmentQuad shade_quad(const Function& function, uint32_t live_mask, const Bindings& bindings = {},
                        const Words& varyings = {}) {
    FragmentQuad quad{.live_mask = live_mask, .sample_id = 3, .front_facing = true};
    for (uint32_t lane = 0; lane < 4; ++lane) {
        quad.lanes[lane] = {.position = {static_cast<float>(lane & 1), static_cast<float>(lane >> 1), 0, 1},
                            .varyings = varyings.data()};
        quad.lanes[lane].colors[1].u[0] = 40;
    }
    const Outcome outcome = function.run_fragments(bindings, PositionInterpolator(), {&quad, 1});
    INFO((outcome ? outcome->message : ""));
    REQUIRE_FALSE(outcome);
    return quad;
}

std::vector<float> floats_of(const raster::Texel& texel) { return {texel.f, texel.f + 4}; }

}  // namespace

TEST_CASE("A vertex function reads attributes and writes varyings and built-ins") {
    const auto function = build(R"(
        struct In { float2 p [[attribute(5)]]; short n [[attribute(2)]]; };
        struct Out {
            half2 uv [[user(uv)]]; float4 p [[position, invariant]]; int n;
            float clip [[clip_distance]] [2]; ushort layer [[render_target_array_index]];
        };
        vertex Out f(In in [[stage_in]], uint id [[vertex_id]], ushort base [[base_instance]]) {
            return {half2(in.p), float4(in.p, id, 1), in.n, {3, 4}, base};
        })");
    const Reflection& reflection = function->reflection();
    REQUIRE(reflection.varyings.size() == 2);
    CHECK((reflection.varyings[1].name == "n" && reflection.varyings[1].first_word == 2 &&
           reflection.varying_words == 3));
    CHECK((reflection.attributes[1].index == 2 && reflection.clip_distances == 2 && reflection.writes_layer));

    const raster::Texel attributes[] = {{.f = {0.5F, 2}}, {.i = {-7}}};
    const VertexInput input{.vertex_id = 9, .base_instance = 6, .attributes = attributes};
    Words varyings(3);
    VertexOutput output{.varyings = varyings.data()};
    REQUIRE_FALSE(function->run_vertices({}, {&input, 1}, {&output, 1}));
    CHECK(varyings == Words{std::bit_cast<uint32_t>(0.5F), std::bit_cast<uint32_t>(2.0F), ~6U});
    CHECK((output.position[2] == 9 && output.clip_distance[1] == 4 && output.layer == 6));
}

TEST_CASE("A fragment function pulls inputs, fetches colours and exports depth and stencil") {
    const auto function = build(R"(
        struct In { uint n; interpolant<float2, interpolation::no_perspective> pulled; };
        struct Out {
            half4 first [[color(0), index(0)]]; float4 second [[color(0), index(1)]]; uint sum [[color(1)]];
            float depth [[depth(less)]]; uint stencil [[stencil]];
        };
        fragment Out f(In in [[stage_in]], uint old [[color(1)]], uint sample [[sample_id]], bool front [[front_facing]]) {
            return {half4(half2(in.pulled.interpolate_at_offset(float2(0.25, 0.75))), 0, 1),
                    float4(in.pulled.interpolate_at_sample(sample).x, in.pulled.interpolate_at_centroid().x, get_num_samples(), front),
                    old + in.n, 0.5, 9};
        })");
    const Reflection& reflection = function->reflection();
    CHECK((reflection.per_sample && reflection.writes_depth && !reflection.needs_helpers &&
           !reflection.has_side_effects));
    CHECK((reflection.varyings[0].sampling == Sampling::Flat && reflection.varyings[1].pulled &&
           !reflection.varyings[1].perspective));

    const FragmentQuad quad = shade_quad(*function, 0b0010, {}, {2, 0, 0});
    CHECK(floats_of(quad.lanes[1].colors[0]) == std::vector<float>{0.25F, 0.75F, 0, 1});
    CHECK(floats_of(quad.lanes[1].second_source) == std::vector<float>{0.75F, 0.125F, 4, 1});
    CHECK((quad.lanes[1].colors[1].u[0] == 42 && quad.lanes[1].depth == 0.5F && quad.lanes[1].stencil == 9));
    CHECK(quad.lanes[0].colors[1].u[0] == 40);
}

TEST_CASE("Helpers and discarded lanes feed derivatives and write nothing") {
    const auto function = build(R"(
        fragment float4 f(float4 p [[position]], device uint* out [[buffer(0)]]) {
            uint lane = p.y * 2 + p.x;
            out[lane] = 1;
            if (lane == 1) discard_fragment();
            out[lane] = 2;
            float v = 3 * p.x + 5 * p.y;
            return float4(dfdx(v), dfdy(v), fwidth(-v), quad_sum(uint(simd_is_helper_thread())));
        })");
    Words out(4);
    Bindings bindings;
    bindings.buffers[0] = buffer_of(out);
    const FragmentQuad quad = shade_quad(*function, 0b0011, bindings);
    CHECK(quad.live_mask == 0b0001);
    CHECK(floats_of(quad.lanes[0].colors[0]) == std::vector<float>{3, 5, 8, 3});
    CHECK(out == Words{2, 1, 0, 0});
}

TEST_CASE("A discard ends a loop that has no other way out") {
    for (const std::string value : {"p.x", "dfdx(p.x)"}) {
        const auto function = build(
            "fragment float4 f(float4 p [[position]]) { while (p.y == 0) discard_fragment(); return " + value + "; }");
        CHECK(shade_quad(*function, 0b1111).live_mask == 0b1100);
    }
}

TEST_CASE("Sampling takes its level from the quad, or from its options") {
    const Texture texture({.format = raster::PixelFormat::R32Float, .extent = {8, 8}, .levels = 4});
    for (uint32_t level = 0; level < 4; ++level) {
        const std::vector<float> texels(64, static_cast<float>(level));
        raster::copy_from_linear(texture.image, {level}, texture.image.extent(level), texels.data(), {32});
    }
    Bindings bindings;
    bindings.textures[1].image = &texture.image;
    const auto function = build(R"(
        constexpr sampler mips(filter::nearest, mip_filter::nearest, address::repeat, lod_clamp(0, 2));
        fragment float4 f(float4 p [[position]], texture2d<float> t [[texture(1)]]) {
            float2 uv = p.xy / 4;
            return float4(t.sample(mips, uv).x, t.sample(mips, uv, bias(-1), int2(1)).x, t.sample(mips, uv, level(3)).x,
                          t.sample(mips, uv, gradient2d(float2(0), float2(0)), min_lod_clamp(1)).x);
        })");
    CHECK_FALSE(function->reflection().has_side_effects);
    CHECK(floats_of(shade_quad(*function, 0b1000, bindings).lanes[3].colors[0]) == std::vector<float>{1, 0, 2, 1});
}

TEST_CASE("Texels of a cube array are written, updated atomically and read") {
    const Texture texture({.type = raster::TextureType::CubeArray,
                           .format = raster::PixelFormat::R32Sint,
                           .extent = {2, 2},
                           .slices = 12});
    Bindings bindings;
    bindings.textures[0].image = &texture.image;
    const auto function = build(R"(
        kernel void f(device int* out [[buffer(0)]], texturecube_array<int, access::read_write> t [[texture(0)]]) {
            t.write(int4(-5), uint2(1, 0), 4, 1);
            out[0] = t.atomic_fetch_max(uint2(1, 0), 4, 1, 3).x;
            int4 expected = 3;
            out[1] = t.atomic_compare_exchange_weak(ushort2(1, 0), 4, 1, &expected, 8);
            t.fence();
            out[2] = t.read(uint2(1, 0), 4, 1).x;
            out[3] = t.get_array_size() * 10 + t.get_width() + is_null_texture(t);
        })");
    CHECK(run_kernel(*function, std::vector<int32_t>(4), 1, bindings) == std::vector<int32_t>{-5, 1, 8, 22});
    CHECK(raster::read(texture.image, {{1, 0}, 10}).i[0] == 8);
}

}  // namespace msl_test
