// What the kernels of shaders/geometry share with the driver. docs/geometry.md describes the mechanism.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstdint>

#include "device/limits.hpp"
#include "shader/record_layout.hpp"

namespace ingot {

enum JobFlag : uint32_t {
    kRunsVertexKernel = 1,
    // In place of that, it writes the indices of a plain list for an ordinary pipeline. With neither, it only counts.
    kListsIndices = 2,
    kTessellates = 4,
    // Otherwise the evaluation shader is Metal's vertex function.
    kStoresEvaluated = 8,
    kEmits = 16,
    kLastVertexProvokes = 32,
    kTessellatesToPoints = 64,
    kFlipsWinding = 128,
    kHalvesDepth = 256,
};

enum class TessellationDomain : uint32_t { kUnstated, kTriangles, kQuads, kIsolines };
enum class TessellationSpacing : uint32_t { kUnstated, kEqual, kFractionalEven, kFractionalOdd };

// One stage's outputs.
struct RecordList {
    uint64_t address = 0;
    uint32_t stride_bytes = 0;
    // The vertices of a primitive.
    uint32_t corners = 0;
};

constexpr uint32_t kAbsentOffset = ~0U;

// The part of a job that its pipeline fixes.
struct GeometryShape {
    // The vertex shader's records, one for each corner of each primitive.
    RecordList assembled;
    // The control shader's: a patch's own values, and then its vertices.
    RecordList patches;
    RecordList evaluated;
    // Each geometry invocation has room for all that it may emit.
    RecordList emitted;
    uint32_t flags = 0;
    TessellationDomain domain{};
    TessellationSpacing spacing{};
    uint32_t levels_offset_bytes = 0;
    uint32_t invocations = 0;
    // The most vertices of an invocation, and the most primitives in each of its streams.
    uint32_t max_emitted = 0;
    uint32_t max_listed = 0;
    uint32_t stream_count = 0;
    uint32_t raster_stream = 0;
    // How many vertices Metal draws for each primitive.
    uint32_t raster_vertices = 0;
    // In the last stage's records.
    uint32_t position_offset_bytes = 0;
    uint32_t viewport_offset_bytes = kAbsentOffset;
    uint32_t cull_offset_bytes = 0;
    uint32_t cull_count = 0;
};

// The part of a job that only the GPU writes.
struct GeometryProgress {
    // The records that the geometry shader reads, and those that are captured and drawn.
    RecordList inputs;
    RecordList outputs;
    // For each primitive, where its strip starts and its place there.
    uint64_t restart_table = 0;
    uint64_t patch_ends = 0;
    uint64_t emitted_lists = 0;
    uint64_t emitted_ends = 0;
    uint64_t counted_vertices = 0;
    uint64_t counted_primitives = 0;
    VkDrawIndexedIndirectCommand draw{};
    uint32_t primitives_per_instance = 0;
    uint32_t first_instance = 0;
    uint32_t first_primitive = 0;
    uint32_t assembled_count = 0;
    uint32_t generated_total = 0;
    uint32_t input_count = 0;
    std::array<uint32_t, kMaxStreams> output_counts{};
    std::array<uint32_t, kMaxStreams> captured_counts{};
    std::array<uint32_t, kMaxCaptureBuffers> capture_offsets{};
    VkDispatchIndirectCommand vertex_groups{0, 1, 1};
    VkDispatchIndirectCommand control_groups{0, 1, 1};
    VkDispatchIndirectCommand evaluation_groups{0, 1, 1};
    VkDispatchIndirectCommand geometry_groups{0, 1, 1};
    VkDispatchIndirectCommand capture_groups{0, 1, 1};
    VkDrawIndexedIndirectCommand arguments{0, 1};
};

// One draw, or a part of one, on its way through compute.
struct GeometryJob {
    GeometryShape shape;
    // The addresses of a DrawSource, a ScratchHeap, a RasterState, Tallies, a CaptureState and a CaptureLayout.
    uint64_t source = 0;
    uint64_t heap = 0;
    uint64_t raster = 0;
    uint64_t tallies = 0;
    uint64_t capture = 0;
    uint64_t capture_layout = 0;
    // Its part of the draw's primitives, counted through all instances.
    uint64_t first_assembled = 0;
    uint64_t max_assembled = UINT64_MAX;
    // Its part of what the tessellator makes of those.
    uint32_t first_generated = 0;
    uint32_t max_generated = UINT32_MAX;
    // The room for each assembled primitive, and for each that then goes on or comes from the tessellator.
    uint32_t front_words = 0;
    uint32_t back_words = 0;
    uint32_t draw_index = 0;
    uint32_t topology = 0;
    // The vertices that the first primitive takes, and that each further one adds.
    uint32_t first_size = 0;
    uint32_t step = 0;
    uint32_t counted_views = 1;
    uint32_t reserved = 0;
    GeometryProgress progress;
};
static_assert(sizeof(GeometryShape) == 120 && offsetof(GeometryJob, progress.arguments) == 456);

// For a vertex function that does part of the rasteriser's work.
struct RasterState {
    uint32_t cull_mode = 0;
    uint32_t front_is_clockwise = 0;
    float line_width = 1;
    // The depth format's smallest step; 0 for a float format.
    float depth_unit = 0;
    float bias_constant = 0;
    float bias_slope = 0;
    float bias_least = 0;
    float bias_most = 0;
    // Half the width, half the height and the depth range.
    std::array<std::array<float, 3>, kMaxViewports> viewports{};
};

// Where transform feedback puts a record.
struct CaptureLayout {
    static constexpr uint16_t kCaptured = 0x8000;
    static constexpr uint32_t kPlaceBits = 12;

    // By buffer. A stride of 0 is for one that the shader does not write.
    std::array<uint32_t, kMaxCaptureBuffers> strides_bytes{};
    std::array<uint32_t, kMaxCaptureBuffers> streams{};
    // For each word of the record: kCaptured, the buffer, and in the low bits the word of the captured vertex.
    std::array<uint16_t, kRecordWordCount> places{};
};

}  // namespace ingot
