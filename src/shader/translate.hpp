// SPIR-V to MSL.
#pragma once

#include <vulkan/vulkan_core.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>

#include "device/workarounds.hpp"
#include "shader/geometry_job.hpp"
#include "shader/interface.hpp"
#include "shader/resource_layout.hpp"

namespace ingot {

// Options and reflection are hashed and stored as bytes, so they hold no pointers and no padding.

enum class Robustness : uint8_t { kNone, kRobust, kRobust2 };

struct VertexAttribute {
    // VK_FORMAT_UNDEFINED where the pipeline has none at this location.
    VkFormat format = VK_FORMAT_UNDEFINED;
    uint32_t offset_bytes = 0;
    uint32_t binding = 0;
    VkBool32 per_instance = VK_FALSE;
    uint32_t divisor = 1;
};

// The inputs that a fragment function declares, which the vertex function must match exactly (MSL-13).
struct VaryingInterface {
    static constexpr uint8_t kInteger = 0x80;
    static constexpr uint8_t kFlat = 0x40;

    // By RecordWord: the length of the vector that starts there, and those flags.
    std::array<uint8_t, kPositionWords> components{};

    uint32_t length_at(uint32_t word) const { return components.at(word) & ~(kInteger | kFlat); }
    bool is_flat(uint32_t word) const { return (components.at(word) & kFlat) != 0; }
    // Of the application's own.
    bool has_flat() const {
        return std::any_of(components.begin(), components.begin() + kDistanceWords,
                           [](uint8_t code) { return (code & kFlat) != 0; });
    }
};

struct VertexOptions {
    std::array<VertexAttribute, kMaxVertexAttributes> attributes{};
    // The fragment shader's Reflection::varyings.
    VaryingInterface varyings;
    // Write a point size, 1 if the shader gives none (CRD-5). Otherwise write none (PIPE-6).
    VkBool32 draws_points = VK_FALSE;
    // Depth runs from -1 to 1.
    VkBool32 halves_depth = VK_FALSE;
};

enum class NumericKind : uint8_t { kNone, kFloat, kSint, kUint };

constexpr uint8_t kNoColorSlot = 0xff;

// How a colour attachment stores its components, for a logic operation.
struct LogicTarget {
    // All 0 where the operation does not apply.
    std::array<uint8_t, 4> component_bits{};
    bool is_signed = false;

    bool applies() const { return component_bits != std::array<uint8_t, 4>{}; }
};

struct FragmentOptions {
    // By Metal colour slot; kNone where the pass has no attachment.
    std::array<NumericKind, kMaxColorAttachments> slot_kinds{};
    // By output location; kNoColorSlot drops the output.
    std::array<uint8_t, kMaxColorAttachments> output_slots{};
    // By input attachment index: the slot to fetch from, or kNoColorSlot to read kInputAttachmentSlot.
    std::array<uint8_t, kMaxInputAttachments> input_slots{};
    // By Metal colour slot.
    std::array<LogicTarget, kMaxColorAttachments> logic_targets{};
    VkLogicOp logic_op = VK_LOGIC_OP_COPY;
    uint32_t sample_count = 1;
    uint32_t sample_mask = ~0U;
    // What Metal rasterises is not the application's primitive, so the vertex function gives these two.
    uint16_t facing_is_varying = 0;
    uint16_t primitive_id_is_varying = 0;
    bool has_depth = false;
    bool has_stencil = false;
    bool per_sample = false;
    bool dual_source = false;
    // Coverage comes from location 0's alpha, even when that output is dropped or goes to another slot.
    bool alpha_to_coverage = false;
    bool alpha_to_one = false;
    bool clamps_depth = false;
    bool draws_points = false;
};

enum class StageForm : uint16_t {
    // A vertex or evaluation shader is Metal's vertex function.
    kMetalStage,
    // It runs ahead of the pass, and writes records.
    kKernel,
    // No shader of the application's: the vertex function that draws records.
    kRecordReader,
};

// What a record reader has Metal draw for each primitive.
enum class PrimitiveFill : uint16_t { kAsItIs, kCorners, kWideLine, kWideEdges };

// Of the kernels but a control shader's, which has one patch in each workgroup.
constexpr uint32_t kStageGroupSize = 64;

struct StagedOptions {
    // The stage before's records, of a vertex and of a patch.
    RecordLayout inputs;
    RecordLayout patch_inputs;
    uint32_t patch_vertices = 0;
    StageForm form{};
    PrimitiveFill fill{};
};

struct ShaderOptions {
    VkShaderStageFlagBits stage{};
    Robustness uniform_buffers = Robustness::kNone;
    Robustness storage_buffers = Robustness::kNone;
    Robustness vertex_buffers = Robustness::kNone;
    Robustness images = Robustness::kNone;
    bool null_descriptors = false;
    bool multiview = false;
    bool dispatch_base = false;
    bool is_mac = false;
    Workarounds workarounds;
    VkBool32 custom_borders = VK_FALSE;
    VkBool32 view_index_is_device_index = VK_FALSE;
    // Left at their defaults for other stages.
    VertexOptions vertex;
    FragmentOptions fragment;
    StagedOptions staged;
};

struct ShaderSource {
    std::span<const uint32_t> spirv;
    std::string_view entry_point = "main";
    const VkSpecializationInfo* specialization = nullptr;
    // shaders/stage_library.vert, for anything but an ordinary vertex, fragment or compute shader.
    std::span<const uint32_t> library;
};

struct TessellationModes {
    TessellationDomain domain{};
    TessellationSpacing spacing{};
    VkBool32 is_counter_clockwise = VK_FALSE;
    VkBool32 makes_points = VK_FALSE;
    // 0 if the stage does not state it.
    uint32_t patch_vertices = 0;
    // No level of a control shader is above this.
    uint32_t max_level = 0;
};

struct GeometryModes {
    uint32_t corners = 0;
    uint32_t max_vertices = 0;
    uint32_t invocations = 0;
    uint32_t stream_count = 0;
};

// Of the stages before the rasteriser.
struct StagedReflection {
    RecordLayout outputs;
    RecordLayout patch_outputs;
    TessellationModes tessellation;
    GeometryModes geometry;
    VkBool32 has_capture = VK_FALSE;
    CaptureLayout capture;
};

struct Reflection {
    // Bit n: the function reads BufferSlot n.
    uint32_t used_slots = 0;
    // How many bytes each used slot past the sets must be given (DRAW-8).
    std::array<uint32_t, kBufferSlotCount> slot_bytes{};
    std::array<uint32_t, 3> workgroup_size{};
    VaryingInterface varyings;
    StagedReflection staged;
    // Bit n: the function writes colour slot n.
    uint32_t written_color_slots = 0;
    bool writes_memory = false;
    bool reads_draw_index = false;
    // Compile with safe math (MSL-18), and with preserveInvariance.
    bool needs_safe_math = false;
    bool has_invariant_position = false;
    // FragmentOptions::alpha_to_coverage is done by the function, so the pipeline must not do it again.
    bool computes_alpha_coverage = false;
    // Texel buffers do not count as images here.
    bool uses_images = false;
    bool writes_images = false;
    uint8_t reserved = 0;
};

static_assert(std::has_unique_object_representations_v<ShaderOptions>);
static_assert(std::has_unique_object_representations_v<Reflection>);

struct TranslatedShader {
    std::string msl;
    Reflection reflection;
};

// The MSL function's name, whatever the SPIR-V calls it.
constexpr const char* kMslEntryPoint = "main0";

// Throws Error, after a log line with the stage, the entry point, the cause and how to dump the shader.
TranslatedShader translate(const ShaderSource& source, const ResourceLayout& layout, const ShaderOptions& options);

const char* stage_name(VkShaderStageFlagBits stage);

// Logs why a shader cannot be used, and throws Error.
[[noreturn]] void fail_shader(VkShaderStageFlagBits stage, std::string_view entry_point, const std::string& cause);

// Changes whenever the same input could give other MSL; it covers SPIRV-Cross's version.
std::string_view translator_version();

}  // namespace ingot
