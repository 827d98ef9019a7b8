// The fixed-function state of a draw. Enums have Metal's values and members Metal's defaults.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "raster/texel.hpp"
#include "raster/vertex_format.hpp"

namespace metalsim::raster {

inline constexpr uint32_t kMaxColorAttachments = 8;
inline constexpr uint32_t kMaxVertexAttributes = 31;
inline constexpr uint32_t kMaxVertexBuffers = 31;
inline constexpr uint32_t kMaxViewports = 16;
inline constexpr uint32_t kMaxSamples = 4;

enum class StepFunction : uint8_t { Constant, PerVertex, PerInstance };

struct VertexAttribute {
    VertexFormat format = VertexFormat::Invalid;
    uint32_t offset = 0;
    uint32_t buffer = 0;
};

// A layout of the vertex descriptor together with the buffer bound to its slot.
struct VertexBuffer {
    const uint8_t* bytes = nullptr;  // at the binding's offset
    size_t size = 0;                 // from there to the buffer's end
    size_t stride = 0;
    StepFunction step_function = StepFunction::PerVertex;
    uint32_t step_rate = 1;
};

enum class BlendFactor : uint8_t {
    Zero,
    One,
    SourceColor,
    OneMinusSourceColor,
    SourceAlpha,
    OneMinusSourceAlpha,
    DestinationColor,
    OneMinusDestinationColor,
    DestinationAlpha,
    OneMinusDestinationAlpha,
    SourceAlphaSaturated,
    BlendColor,
    OneMinusBlendColor,
    BlendAlpha,
    OneMinusBlendAlpha,
    Source1Color,
    OneMinusSource1Color,
    Source1Alpha,
    OneMinusSource1Alpha,
};

enum class BlendOperation : uint8_t { Add, Subtract, ReverseSubtract, Min, Max };

struct BlendEquation {
    BlendOperation operation = BlendOperation::Add;
    BlendFactor source = BlendFactor::One;
    BlendFactor destination = BlendFactor::Zero;

    bool operator==(const BlendEquation&) const = default;
};

struct ColorTargetState {
    bool blending = false;
    BlendEquation rgb;
    BlendEquation alpha;
    uint8_t write_mask = 0xF;  // MTLColorWriteMask: red is 8 and alpha is 1
};

// What a render pipeline descriptor fixes.
struct PipelineState {
    std::array<VertexAttribute, kMaxVertexAttributes> attributes;
    std::array<ColorTargetState, kMaxColorAttachments> colors;
    bool alpha_to_coverage = false;
    bool alpha_to_one = false;
};

enum class StencilOperation : uint8_t {
    Keep,
    Zero,
    Replace,
    IncrementClamp,
    DecrementClamp,
    Invert,
    IncrementWrap,
    DecrementWrap
};

struct StencilState {
    CompareFunction compare = CompareFunction::Always;
    StencilOperation stencil_failure = StencilOperation::Keep;
    StencilOperation depth_failure = StencilOperation::Keep;
    StencilOperation pass = StencilOperation::Keep;
    uint32_t read_mask = ~0U;
    uint32_t write_mask = ~0U;
};

struct DepthStencilState {
    CompareFunction depth_compare = CompareFunction::Always;
    bool depth_write = false;
    StencilState front;
    StencilState back;
};

struct Viewport {
    double x = 0, y = 0, width = 0, height = 0, z_near = 0, z_far = 1;
};

struct Scissor {
    uint32_t x = 0, y = 0, width = 0, height = 0;
};

struct DepthBias {
    float constant = 0, slope_scale = 0, clamp = 0;
};

enum class CullMode : uint8_t { None, Front, Back };
enum class Winding : uint8_t { Clockwise, CounterClockwise };
enum class FillMode : uint8_t { Fill, Lines };
enum class DepthClipMode : uint8_t { Clip, Clamp };

// What a render encoder's setters fix.
struct EncoderState {
    DepthStencilState depth_stencil;
    uint32_t front_stencil_reference = 0;
    uint32_t back_stencil_reference = 0;
    std::array<float, 4> blend_color = {};
    DepthBias depth_bias;
    CullMode cull_mode = CullMode::None;
    Winding front_facing = Winding::Clockwise;
    FillMode fill_mode = FillMode::Fill;
    DepthClipMode depth_clip_mode = DepthClipMode::Clip;
    uint32_t viewport_count = 0;  // 0 means the whole target (CRD-2)
    uint32_t scissor_count = 0;   // likewise (DRAW-6)
    std::array<Viewport, kMaxViewports> viewports;
    std::array<Scissor, kMaxViewports> scissors;
};

enum class PrimitiveType : uint8_t { Point, Line, LineStrip, Triangle, TriangleStrip };
enum class IndexType : uint8_t { UInt16, UInt32 };

struct DrawCall {
    PrimitiveType primitive = PrimitiveType::Triangle;
    uint32_t count = 0;  // of vertices or indices
    uint32_t instance_count = 1;
    uint32_t base_vertex = 0;  // the first vertex, or what is added to each index (which wraps, so it may be negative)
    uint32_t base_instance = 0;
    const void* indices = nullptr;  // at the first index; null if the draw has none
    IndexType index_type = IndexType::UInt16;
    std::array<VertexBuffer, kMaxVertexBuffers> vertex_buffers;
};

}  // namespace metalsim::raster
