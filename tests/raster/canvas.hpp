// A 4x4 render pass whose shaders are C++ functions.
#pragma once

#include <catch2/catch_test_macros.hpp>
#include <functional>
#include <optional>
#include <string>

#include "raster/pass.hpp"
#include "test_image.hpp"

namespace metalsim::raster::test {

inline constexpr uint32_t kCanvasSize = 4;

// In pixels. `value` is the one varying.
struct Vertex {
    float x, y, z = 0, w = 1, value = 1;
};

// Covers the canvas, clockwise.
inline std::vector<Vertex> backdrop(float z = 0, float value = 1) {
    return {{0, 0, z, 1, value}, {8, 0, z, 1, value}, {0, 8, z, 1, value}};
}

struct StandInFunction final : msl::Function {
    const msl::Reflection& reflection() const override { return traits; }
    msl::Outcome dispatch(const msl::Bindings&, const msl::Grid&) const override { return {}; }

    msl::Outcome run_vertices(const msl::Bindings&, std::span<const msl::VertexInput> inputs,
                              std::span<msl::VertexOutput> outputs) const override {
        for (size_t i = 0; i < inputs.size(); ++i) {
            const Vertex& in = vertices.at(inputs[i].vertex_id);
            const Color position = {(2 * in.x / kCanvasSize - 1) * in.w, (1 - 2 * in.y / kCanvasSize) * in.w,
                                    in.z * in.w, in.w};
            std::copy(position.begin(), position.end(), outputs[i].position);
            outputs[i].varyings[0] = std::bit_cast<unsigned>(in.value);
            if (on_vertex) on_vertex(inputs[i], outputs[i]);
        }
        return {};
    }

    msl::Outcome run_fragments(const msl::Bindings&, const msl::Interpolator&,
                               std::span<msl::FragmentQuad> quads) const override {
        for (msl::FragmentQuad& quad : quads) {
            for (uint32_t lane = 0; lane < 4; ++lane) {
                if ((quad.live_mask >> lane & 1) != 0 && !on_fragment(quad, quad.lanes[lane]))
                    quad.live_mask &= ~(1U << lane);
            }
        }
        return {};
    }

    msl::Reflection traits = {
        .varyings = {{.name = "value"}}, .varying_words = 1, .color_outputs = {{.type = {.width = 4}}}};
    std::vector<Vertex> vertices;
    std::function<void(const msl::VertexInput&, msl::VertexOutput&)> on_vertex;
    // Returns false to discard.
    std::function<bool(const msl::FragmentQuad&, msl::Fragment&)> on_fragment = [](const msl::FragmentQuad&,
                                                                                   msl::Fragment& fragment) {
        std::fill_n(fragment.colors[0].u, 4, fragment.varyings[0]);
        return true;
    };
};

class Canvas {
public:
    explicit Canvas(uint32_t samples = 1, uint32_t layers = 1, PixelFormat format = PixelFormat::RGBA32Float)
        : color(describe(format, samples, layers)),
          depth_stencil(describe(PixelFormat::Depth32Float_Stencil8, samples, layers)) {
        description.layers = layers;
        description.colors[0] = {{&color.image}, {}, LoadAction::Clear, StoreAction::Store};
        description.depth = {{&depth_stencil.image}, {}, LoadAction::Clear, StoreAction::Store, {0.5}};
        description.stencil = {{&depth_stencil.image}, {}, LoadAction::Clear, StoreAction::Store, {3}};
    }

    static ImageDescription describe(PixelFormat format, uint32_t samples = 1, uint32_t layers = 1) {
        return {TextureType::Type2DArray, format, {kCanvasSize, kCanvasSize}, 1, layers, samples};
    }

    void add_up() { pipeline.colors[0] = {.blending = true, .rgb = {.destination = BlendFactor::One}}; }

    // Returns the number of visible samples.
    uint64_t draw(std::vector<Vertex> vertices, DrawCall call = {}) {
        if (!call.indices) call.count = vertices.size();
        vertex->vertices = std::move(vertices);
        const Pipeline linked(pipeline, vertex, fragment);
        Geometry geometry;
        REQUIRE_FALSE(run_geometry(linked, state, call, {}, geometry));
        uint64_t visible = 0;
        REQUIRE_FALSE(pass().shade(geometry, {}, visible));
        return visible;
    }

    void end_pass() {
        pass().store();
        pass_.reset();
    }

    // Ends the pass. Each pixel's red becomes a digit, and a space ends each row but the last.
    std::string picture(uint32_t layer = 0) {
        if (pass_) end_pass();
        std::string text;
        for (uint32_t y = 0; y < kCanvasSize; ++y) {
            if (y != 0) text += ' ';
            for (uint32_t x = 0; x < kCanvasSize; ++x)
                text += std::to_string(static_cast<int>(color.at(x, y, layer).f[0]));
        }
        return text;
    }

    uint32_t stencil_at(uint32_t x, uint32_t y) const {
        return read(depth_stencil.image.view({.format = PixelFormat::X32_Stencil8}), {.coord = {x, y}}).u[0];
    }

    OwnedImage color, depth_stencil;
    PassDescription description;
    PipelineState pipeline;
    EncoderState state;
    std::shared_ptr<StandInFunction> vertex = std::make_shared<StandInFunction>();
    std::shared_ptr<StandInFunction> fragment = std::make_shared<StandInFunction>();

private:
    Pass& pass() { return pass_ ? *pass_ : pass_.emplace(description); }

    std::optional<Pass> pass_;
};

}  // namespace metalsim::raster::test
