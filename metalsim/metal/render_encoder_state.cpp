// The fixed-function state of a render encoder.
#include "metal/gpu_model.hpp"
#include "metal/render_encoder.hpp"

namespace metalsim::metal {
namespace {

uint32_t checked_viewport_count(uint64_t count) {
    RULE("LIM-3", count >= 1 && count <= raster::kMaxViewports, "%lu is not from 1 to %u", count,
         raster::kMaxViewports);
    return count;
}

const char* format_name(const raster::FormatInfo* format) { return format ? format->name : "Invalid"; }

}  // namespace

void RenderEncoder::describe_state(ClassBuilder<RenderEncoder>& cls) {
    cls.method<&RenderEncoder::set_pipeline>("setRenderPipelineState:");
    cls.method<&RenderEncoder::set_depth_stencil>("setDepthStencilState:");
    cls.method<&RenderEncoder::set_viewport>("setViewport:");
    cls.method<&RenderEncoder::set_viewports>("setViewports:count:");
    cls.method<&RenderEncoder::set_scissor>("setScissorRect:");
    cls.method<&RenderEncoder::set_scissors>("setScissorRects:count:");
    cls.method<&RenderEncoder::set_stencil_reference>("setStencilReferenceValue:");
    cls.method<&RenderEncoder::set_stencil_references>("setStencilFrontReferenceValue:backReferenceValue:");
    cls.method<&RenderEncoder::set_blend_color>("setBlendColorRed:green:blue:alpha:");
    cls.method<&RenderEncoder::set_depth_bias>("setDepthBias:slopeScale:clamp:");
    cls.method<&RenderEncoder::set_cull_mode>("setCullMode:");
    cls.method<&RenderEncoder::set_winding>("setFrontFacingWinding:");
    cls.method<&RenderEncoder::set_fill_mode>("setTriangleFillMode:");
    cls.method<&RenderEncoder::set_depth_clip_mode>("setDepthClipMode:");
}

raster::EncoderState& RenderEncoder::change_state() {
    state_changed_ = true;
    return state_;
}

void RenderEncoder::set_pipeline(RenderPipeline* pipeline) {
    RULE("GEN-1", pipeline, "the pipeline is nil");
    const TargetFormats& wanted = pipeline->targets;
    const TargetFormats& actual = targets_.formats();
    for (size_t index = 0; index < TargetFormats::kCount; ++index) {
        RULE("PIPE-1", wanted.formats[index] == actual.formats[index], "%s is %s in pipeline \"%s\" and %s in the pass",
             TargetFormats::name(index).c_str(), format_name(wanted.formats[index]), pipeline->debug_label(),
             format_name(actual.formats[index]));
    }
    RULE("PIPE-1", wanted.samples == actual.samples, "pipeline \"%s\" has %lu samples and the pass %lu",
         pipeline->debug_label(), wanted.samples, actual.samples);
    commands->use(*pipeline);
    pipeline_ = pipeline;
}

void RenderEncoder::set_depth_stencil(DepthStencilState* state) {
    if (state) commands->use(*state);
    change_state().depth_stencil = state ? state->state : raster::DepthStencilState();
}

void RenderEncoder::set_viewports(const MTL::Viewport* viewports, uint64_t count) {
    change_state().viewport_count = checked_viewport_count(count);
    for (uint64_t index = 0; index < count; ++index) {
        const MTL::Viewport& box = viewports[index];
        state_.viewports[index] = {box.originX, box.originY, box.width, box.height, box.znear, box.zfar};
    }
}

void RenderEncoder::set_scissors(const MTL::ScissorRect* scissors, uint64_t count) {
    change_state().scissor_count = checked_viewport_count(count);
    for (uint64_t index = 0; index < count; ++index) {
        const MTL::ScissorRect& box = scissors[index];
        RULE("DRAW-6", fits(box.x, box.width, targets_.width()) && fits(box.y, box.height, targets_.height()),
             "the scissor %lu x %lu at (%lu, %lu) leaves the target of %lu x %lu", +box.width, +box.height, +box.x,
             +box.y, targets_.width(), targets_.height());
        state_.scissors[index] = {static_cast<uint32_t>(box.x), static_cast<uint32_t>(box.y),
                                  static_cast<uint32_t>(box.width), static_cast<uint32_t>(box.height)};
    }
}

void RenderEncoder::set_stencil_references(uint32_t front, uint32_t back) {
    change_state().front_stencil_reference = front;
    state_.back_stencil_reference = back;
}

void RenderEncoder::set_blend_color(float red, float green, float blue, float alpha) {
    change_state().blend_color = {red, green, blue, alpha};
}

void RenderEncoder::set_depth_bias(float constant, float slope_scale, float clamp) {
    change_state().depth_bias = {constant, slope_scale, clamp};
}

void RenderEncoder::set_cull_mode(MTL::CullMode mode) {
    change_state().cull_mode = to_raster(mode, raster::CullMode::Back, "cull mode");
}

void RenderEncoder::set_winding(MTL::Winding winding) {
    change_state().front_facing = to_raster(winding, raster::Winding::CounterClockwise, "winding");
}

void RenderEncoder::set_fill_mode(MTL::TriangleFillMode mode) {
    change_state().fill_mode = to_raster(mode, raster::FillMode::Lines, "fill mode");
}

void RenderEncoder::set_depth_clip_mode(MTL::DepthClipMode mode) {
    change_state().depth_clip_mode = to_raster(mode, raster::DepthClipMode::Clamp, "depth clip mode");
}

}  // namespace metalsim::metal
