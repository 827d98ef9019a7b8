// A recorded render pass, and how the GPU runs it: all of its geometry, and then its fragments (ORD-6).
#pragma once

#include <deque>

#include "metal/argument_table.hpp"
#include "metal/shader_residency.hpp"
#include "raster/pass.hpp"

namespace metalsim::metal {

struct VisibilityResult {
    uint8_t* bytes;
    bool is_boolean;
    bool has_draws = false;
    uint64_t samples = 0;
};

struct DrawRange {
    uint32_t count;
    uint32_t instance_count;
    uint32_t first_index;
    uint32_t base_vertex;
    uint32_t base_instance;
};

struct Draw {
    const raster::Pipeline* pipeline = nullptr;
    const raster::EncoderState* state = nullptr;
    BoundArguments vertex_arguments;
    BoundArguments fragment_arguments;
    BoundArguments::Slots<raster::VertexBuffer> vertex_buffers;
    VisibilityResult* visibility = nullptr;

    raster::PrimitiveType primitive = raster::PrimitiveType::Triangle;
    DrawRange range{};
    const void* indirect_range = nullptr;
    std::span<const uint8_t> indices;  // From the offset to the buffer's end; null if the draw has none.
    raster::IndexType index_type = raster::IndexType::UInt16;
};

class RenderWork {
public:
    msl::Outcome run_vertex_stage(std::span<const Ref<ResidencySet>> sets);
    msl::Outcome run_fragment_stage(std::span<const Ref<ResidencySet>> sets);

    raster::PassDescription pass;
    std::vector<Draw> draws;
    // The draws point into these two.
    std::deque<raster::EncoderState> states;
    std::deque<VisibilityResult> visibility_results;
    DeclaredResources declared;

private:
    std::vector<raster::Geometry> geometry_;
};

inline uint64_t index_bytes(raster::IndexType type) { return type == raster::IndexType::UInt16 ? 2 : 4; }

}  // namespace metalsim::metal
