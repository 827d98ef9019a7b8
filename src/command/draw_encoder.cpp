#include "command/draw_encoder.hpp"

#include <Metal/MTLRenderCommandEncoder.hpp>
#include <algorithm>
#include <cstring>
#include <limits>

#include "device/device.hpp"
#include "pipeline/depth_stencil_cache.hpp"
#include "pipeline/graphics_pipeline.hpp"
#include "resource/image_view.hpp"

namespace ingot {
namespace {

// By the corners of a primitive, from 1.
constexpr std::array kListTypes = {MTL::PrimitiveTypePoint, MTL::PrimitiveTypeLine, MTL::PrimitiveTypeTriangle};

// A topology that Metal lacks has been rewritten as a list.
MTL::PrimitiveType primitive_type_of(const DrawState& state) {
    if (state.shape.listed_corners != 0) return kListTypes[state.shape.listed_corners - 1];
    if (state.topology == VK_PRIMITIVE_TOPOLOGY_LINE_STRIP) return MTL::PrimitiveTypeLineStrip;
    if (state.topology == VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP) return MTL::PrimitiveTypeTriangleStrip;
    return kListTypes[corners_of(static_cast<VkPrimitiveTopology>(state.topology)) - 1];
}

struct VertexStage {
    MTL::RenderCommandEncoder* encoder;

    void set_buffer(MTL::Buffer* buffer, uint64_t offset, uint32_t slot) const {
        encoder->setVertexBuffer(buffer, offset, slot);
    }
    void set_offset(uint64_t offset, uint32_t slot) const { encoder->setVertexBufferOffset(offset, slot); }
    void set_bytes(const void* bytes, size_t size, uint32_t slot) const { encoder->setVertexBytes(bytes, size, slot); }
};

struct FragmentStage {
    MTL::RenderCommandEncoder* encoder;

    void set_buffer(MTL::Buffer* buffer, uint64_t offset, uint32_t slot) const {
        encoder->setFragmentBuffer(buffer, offset, slot);
    }
    void set_offset(uint64_t offset, uint32_t slot) const { encoder->setFragmentBufferOffset(offset, slot); }
    void set_bytes(const void* bytes, size_t size, uint32_t slot) const {
        encoder->setFragmentBytes(bytes, size, slot);
    }
};

MTL::IndexType index_type_of(const IndexSource& indices) {
    return indices.is_32_bit ? MTL::IndexTypeUInt32 : MTL::IndexTypeUInt16;
}

// Copies `from` over `to`, and returns whether that changed anything.
template <class T>
bool overwrite(T* to, std::span<const T> from) {
    if (from.empty() || std::memcmp(static_cast<const void*>(to), from.data(), from.size_bytes()) == 0) return false;
    std::ranges::copy(from, to);
    return true;
}

// Metal has no render area, and wants the scissor inside the attachments (PASS-3, DRAW-6).
MTL::ScissorRect clipped_scissor(const VkRect2D& scissor, const VkRect2D& area, VkExtent2D extent) {
    const auto end = [](int32_t offset, uint32_t size) { return int64_t{offset} + size; };
    const int64_t left = std::max(scissor.offset.x, area.offset.x);
    const int64_t top = std::max(scissor.offset.y, area.offset.y);
    const int64_t right = std::min(
        {end(scissor.offset.x, scissor.extent.width), end(area.offset.x, area.extent.width), int64_t{extent.width}});
    const int64_t bottom = std::min(
        {end(scissor.offset.y, scissor.extent.height), end(area.offset.y, area.extent.height), int64_t{extent.height}});
    if (right <= left || bottom <= top) return {};
    return {.x = NS::UInteger(left),
            .y = NS::UInteger(top),
            .width = NS::UInteger(right - left),
            .height = NS::UInteger(bottom - top)};
}

}  // namespace

void DrawEncoder::bind_pipeline(const GraphicsPipeline& pipeline) {
    const StaticState& fixed = pipeline.static_state();
    const bool same_aspects = pipeline_ != nullptr && pipeline_->used() == pipeline.used();
    if (fixed.apply_to(state_) || !same_aspects) stale_ |= kStateStale;
    if (pipeline_ == nullptr || pipeline_->samples() != pipeline.samples()) stale_ |= kEncoderStale;
    pipeline_ = &pipeline;
    stale_ |= kPipelineStale | kSlotsStale;
    set_viewports(0, fixed.viewports);
    set_scissors(0, fixed.scissors);
    for (const uint32_t binding : SetBits(fixed.stride_bindings)) {
        if (contents_.vertex_buffers[binding].stride_bytes == fixed.strides[binding]) continue;
        edit(1U << kVertexBufferSlot).vertex_buffers[binding].stride_bytes = fixed.strides[binding];
    }
    vertex_slots_.use_function(pipeline.vertex());
    fragment_slots_.use_function(pipeline.fragment());
}

void DrawEncoder::set_viewports(uint32_t first, std::span<const VkViewport> viewports) {
    if (overwrite(viewports_.data() + first, viewports)) stale_ |= kViewportsStale;
}

void DrawEncoder::set_scissors(uint32_t first, std::span<const VkRect2D> scissors) {
    if (overwrite(scissors_.data() + first, scissors)) stale_ |= kScissorsStale;
}

void DrawEncoder::set_input_attachments(std::span<ImageView* const> views) {
    input_views_ = views;
    stale_ |= kInputsStale;
}

RasterState DrawEncoder::raster_state(float line_width) const {
    constexpr float kUnbounded = std::numeric_limits<float>::max();
    const DepthBias bias = state_.depth_bias_enable != 0 ? state_.depth_bias : DepthBias{};
    RasterState raster{.cull_mode = state_.cull_mode,
                       .front_is_clockwise = state_.front_face == VK_FRONT_FACE_CLOCKWISE ? 1U : 0U,
                       .line_width = line_width,
                       .depth_unit = pass_->formats().depth_stencil == VK_FORMAT_D16_UNORM ? 0x1p-16F : 0,
                       .bias_constant = bias.constant,
                       .bias_slope = bias.slope,
                       .bias_least = bias.clamp < 0 ? bias.clamp : -kUnbounded,
                       .bias_most = bias.clamp > 0 ? bias.clamp : kUnbounded};
    std::ranges::transform(viewports_, raster.viewports.begin(), [](const VkViewport& viewport) {
        return std::array{viewport.width / 2, viewport.height / 2, viewport.maxDepth - viewport.minDepth};
    });
    return raster;
}

void DrawEncoder::flush() {
    if (stale_ != kSlotsStale) flush_all_but_slots();
    vertex_slots_.flush(contents_, VertexStage{encoder_});
    fragment_slots_.flush(contents_, FragmentStage{encoder_});
    stale_ = 0;
}

[[gnu::noinline]] void DrawEncoder::flush_all_but_slots() {
    const bool send_all = (stale_ & kEverythingLost) != 0 && !pass_->has_default_state();
    if ((stale_ & kPipelineStale) != 0) {
        MTL::RenderPipelineState* pipeline = pipeline_->metal(pass_->formats());
        if (std::exchange(sent_.pipeline, pipeline) != pipeline) encoder_->setRenderPipelineState(pipeline);
    }
    if ((stale_ & kStateStale) != 0) flush_state(send_all);
    if ((stale_ & kViewportsStale) != 0) flush_viewports();
    if ((stale_ & kScissorsStale) != 0) flush_scissors();
    if ((stale_ & kInputsStale) != 0) flush_inputs();
}

void DrawEncoder::flush_encoder() {
    encoder_ = pass_->for_drawing(pipeline_->used().rasterizes ? pipeline_->samples() : pass_->samples());
    view_mask_ = pass_->plan().view_mask;
    queries_->flush(encoder_);
    if (std::exchange(encoder_serial_, pass_->encoder_serial()) != pass_->encoder_serial()) stale_ |= kEverythingLost;
    if ((stale_ & kEverythingLost) == 0) return;
    stale_ |= kPipelineStale | kStateStale | kViewportsStale | kScissorsStale;
    sent_ = {};
    vertex_slots_.forget_encoder();
    fragment_slots_.forget_encoder();
}

void DrawEncoder::flush_state(bool send_all) {
    const auto changes = [&](auto& sent, const auto& wanted) {
        return std::exchange(sent, wanted) != wanted || send_all;
    };
    primitive_ = primitive_type_of(state_);
    const bool hides_faces = state_.shape.faces == Faces::kLeftToShader;
    if (changes(sent_.fills_with_lines, state_.shape.fills_with_lines)) {
        encoder_->setTriangleFillMode(sent_.fills_with_lines ? MTL::TriangleFillModeLines : MTL::TriangleFillModeFill);
    }
    // Metal can neither cull both faces nor stop rasterising between draws, so an empty scissor does it.
    const bool culls_all = state_.cull_mode == VK_CULL_MODE_FRONT_AND_BACK;
    const bool drops = state_.discards != 0 || (culls_all && state_.shape.faces == Faces::kLeftToMetal);
    if (changes(sent_.drops_fragments, drops)) stale_ |= kScissorsStale;
    if (changes(sent_.viewport_count, state_.viewport_count)) stale_ |= kViewportsStale | kScissorsStale;

    static_assert(MTL::CullModeBack == static_cast<int>(VK_CULL_MODE_BACK_BIT));
    if (changes(sent_.cull_mode, static_cast<uint8_t>(culls_all || hides_faces ? 0 : state_.cull_mode))) {
        encoder_->setCullMode(static_cast<MTL::CullMode>(sent_.cull_mode));
    }
    if (changes(sent_.front_face, state_.front_face)) {
        encoder_->setFrontFacingWinding(state_.front_face == VK_FRONT_FACE_CLOCKWISE ? MTL::WindingClockwise
                                                                                     : MTL::WindingCounterClockwise);
    }
    if (changes(sent_.clamps_depth, state_.clamps_depth)) {
        encoder_->setDepthClipMode(state_.clamps_depth != 0 ? MTL::DepthClipModeClamp : MTL::DepthClipModeClip);
    }
    if (changes(sent_.depth_bias, state_.depth_bias_enable != 0 && !hides_faces ? state_.depth_bias : DepthBias{})) {
        encoder_->setDepthBias(sent_.depth_bias.constant, sent_.depth_bias.slope, sent_.depth_bias.clamp);
    }
    if (changes(sent_.blend_constants, state_.blend_constants)) {
        const auto [red, green, blue, alpha] = state_.blend_constants;
        encoder_->setBlendColor(red, green, blue, alpha);
    }
    if (changes(sent_.stencil_references, state_.stencil_references)) {
        encoder_->setStencilReferenceValues(state_.stencil_references[0], state_.stencil_references[1]);
    }
    const UsedState used = pipeline_->used();
    if (changes(sent_.depth_stencil, effective_state(state_.depth_stencil, used.has_depth, used.has_stencil))) {
        encoder_->setDepthStencilState(sent_.depth_stencil == pipeline_->depth_stencil_state()
                                           ? pipeline_->metal_depth_stencil()
                                           : device_->service<DepthStencilCache>().get(sent_.depth_stencil));
    }
}

void DrawEncoder::flush_viewports() {
    std::array<MTL::Viewport, kMaxViewports> metal;
    const uint32_t count = std::max<uint32_t>(state_.viewport_count, 1);
    for (uint32_t i = 0; i < count; ++i) {
        const VkViewport& viewport = viewports_[i];
        metal[i] = {viewport.x, viewport.y, viewport.width, viewport.height, viewport.minDepth, viewport.maxDepth};
    }
    // A pipeline that never rasterises has none.
    if (metal[0].width == 0) metal[0] = {0, 0, 1, 1, 0, 1};
    encoder_->setViewports(metal.data(), count);
}

void DrawEncoder::flush_scissors() {
    std::array<MTL::ScissorRect, kMaxViewports> metal;
    const uint32_t count = std::max<uint32_t>(state_.viewport_count, 1);
    for (uint32_t i = 0; i < count; ++i) {
        metal[i] =
            clipped_scissor(sent_.drops_fragments ? VkRect2D{} : scissors_[i], pass_->plan().area, pass_->extent());
    }
    encoder_->setScissorRects(metal.data(), count);
}

void DrawEncoder::flush_inputs() {
    SlotContents& contents = edit(1U << kInputAttachmentSlot);
    for (size_t i = 0; i < input_views_.size(); ++i) {
        if (input_views_[i] != nullptr) contents.input_attachments[i] = input_views_[i]->input_descriptor();
    }
}

template <class Draw>
void DrawEncoder::for_each_view(uint32_t draw_index, Draw draw) {
    draw_index += first_draw_index_;
    if (contents_.system_values.draw_index != draw_index && pipeline_->vertex().reads_draw_index) [[unlikely]] {
        edit(1U << kSystemValueSlot).system_values.draw_index = draw_index;
    }
    if ((stale_ & kEncoderStale) != 0) flush_encoder();
    if (view_mask_ == 0) [[likely]] {
        if (stale_ != 0) flush();
        return draw(static_cast<MTL::PrimitiveType>(primitive_));
    }
    for (const uint32_t view : SetBits(view_mask_)) {
        edit(1U << kSystemValueSlot).system_values.view_index = view;
        flush();
        draw(static_cast<MTL::PrimitiveType>(primitive_));
    }
}

void DrawEncoder::draw(const VkDrawIndirectCommand& arguments) {
    for_each_view(0, [&](MTL::PrimitiveType primitive) {
        encoder_->drawPrimitives(primitive, arguments.firstVertex, arguments.vertexCount, arguments.instanceCount,
                                 arguments.firstInstance);
    });
}

void DrawEncoder::draw_indexed(const VkDrawIndexedIndirectCommand& arguments, const IndexSource& indices) {
    const uint64_t offset = indices.offset_bytes + uint64_t{arguments.firstIndex} * (indices.is_32_bit ? 4 : 2);
    for_each_view(0, [&](MTL::PrimitiveType primitive) {
        encoder_->drawIndexedPrimitives(primitive, arguments.indexCount, index_type_of(indices), indices.buffer, offset,
                                        arguments.instanceCount, arguments.vertexOffset, arguments.firstInstance);
    });
}

void DrawEncoder::draw_indirect(const IndirectDraws& draws, uint32_t index, const IndexSource& indices) {
    const uint64_t offset = draws.offset_bytes + uint64_t{index} * draws.stride_bytes;
    for_each_view(index, [&](MTL::PrimitiveType primitive) {
        if (indices.buffer == nullptr) return encoder_->drawPrimitives(primitive, draws.buffer, offset);
        encoder_->drawIndexedPrimitives(primitive, index_type_of(indices), indices.buffer, indices.offset_bytes,
                                        draws.buffer, offset);
    });
}

void DrawEncoder::draw_job(const GraphicsPipeline& pipeline, const TransientSpan& job, uint32_t view) {
    const GraphicsPipeline& bound = *pipeline_;
    if (&pipeline != &bound) bind_pipeline(pipeline);
    SystemValues& values = edit(1U << kSystemValueSlot).system_values;
    values.view_index = view;
    values.job = job.address;
    if ((stale_ & kEncoderStale) != 0) flush_encoder();
    flush();
    encoder_->drawPrimitives(static_cast<MTL::PrimitiveType>(primitive_), job.buffer,
                             job.offset_bytes + offsetof(GeometryJob, progress.arguments));
    if (&pipeline != &bound) bind_pipeline(bound);
}

}  // namespace ingot
