// What one invocation receives and returns. The shader library includes this text, so it uses no system header.
#pragma once

#include "raster/texel.hpp"

namespace metalsim::msl {

constexpr unsigned kMaxAttributes = 31;
constexpr unsigned kMaxColors = 8;
constexpr unsigned kMaxClipDistances = 8;

struct VertexInput {
    unsigned vertex_id;    // includes the base vertex (DRAW-5)
    unsigned instance_id;  // includes the base instance
    unsigned base_vertex;
    unsigned base_instance;
    const raster::Texel* attributes;  // in the order of Reflection::attributes, each in its type's kind()
};

// Only what the function writes is touched.
struct VertexOutput {
    float position[4];
    float point_size;
    unsigned layer;
    unsigned viewport;
    float clip_distance[kMaxClipDistances];
    unsigned* varyings;  // set by the caller: room for Reflection::varying_words
};

// One lane of a quad. The caller fills the inputs that Reflection names, in helper lanes too if needs_helpers.
struct Fragment {
    float position[4];  // x, y, depth, 1 / w
    float point_coord[2];
    float barycentrics[3];
    unsigned coverage;         // [[sample_mask]]
    const unsigned* varyings;  // laid out by the fragment function's own Reflection::varyings
    // Framebuffer fetch on the way in and outputs on the way out, by colour index, each in its type's kind().
    raster::Texel colors[kMaxColors];

    raster::Texel second_source;
    float depth;
    unsigned stencil;
    unsigned sample_mask;
};

// Lanes are top left, top right, bottom left, bottom right.
struct FragmentQuad {
    Fragment lanes[4];
    unsigned live_mask;  // bit n is clear for a helper lane; a discard clears it
    unsigned primitive_id;
    unsigned layer;
    unsigned viewport;
    unsigned sample_id;
    bool front_facing;
    const void* primitive;  // the caller's own, for its Interpolator
};

}  // namespace metalsim::msl
