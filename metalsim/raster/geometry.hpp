#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "raster/draw_state.hpp"
#include "raster/pipeline.hpp"

namespace metalsim::raster {

// A point, line or triangle before clipping. Its first vertex is the provoking one (CRD-4).
struct Primitive {
    std::array<uint32_t, 3> vertices;
    uint32_t id;
};

// What the vertex stage of one draw leaves for its fragment stage. The pipeline must outlive it.
struct Geometry {
    const Pipeline* pipeline = nullptr;
    EncoderState state;
    uint32_t vertices_per_primitive = 3;
    std::vector<msl::VertexOutput> vertices;
    std::vector<unsigned> varyings;  // the vertices point into this, so a Geometry moves but is not copied
    std::vector<Primitive> primitives;

    Geometry() = default;
    Geometry(Geometry&&) = default;
    Geometry& operator=(Geometry&&) = default;
};

// Fetches and shades a draw's vertices and assembles its primitives. It touches no attachment.
msl::Outcome run_geometry(const Pipeline& pipeline, const EncoderState& state, const DrawCall& draw,
                          const msl::Bindings& vertex_bindings, Geometry& result);

}  // namespace metalsim::raster
