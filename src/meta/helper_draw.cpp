#include "meta/helper_draw.hpp"

#include <Metal/Metal.hpp>

#include "device/device.hpp"
#include "meta/once_cache.hpp"
#include "metal/strings.hpp"
#include "util/error.hpp"

namespace ingot {
namespace {

struct HelperPipeline {
    Ref<MTL::RenderPipelineState> state;
    // Empty with no fragment function.
    Reflection fragment;
};

struct HelperDrawStates {
    explicit HelperDrawStates(Device& /*device*/) {}

    OnceCache<HelperPipeline> pipelines;
    OnceCache<Ref<MTL::DepthStencilState>> depth_stencil;
};

ShaderOptions helper_fragment_options(const Device& device, const PassFormats& formats, const HelperDraw& draw) {
    ShaderOptions options = device_shader_options(device, VK_SHADER_STAGE_FRAGMENT_BIT);
    FragmentOptions& fragment = options.fragment;
    fragment.output_slots.fill(kNoColorSlot);
    fragment.input_slots.fill(kNoColorSlot);
    if (draw.aspects == VK_IMAGE_ASPECT_COLOR_BIT) {
        fragment.output_slots[0] = draw.color_slot;
        fragment.slot_kinds[draw.color_slot] = format_info(formats.color[draw.color_slot]).kind;
    }
    fragment.sample_count = formats.sample_count;
    fragment.has_depth = (draw.aspects & VK_IMAGE_ASPECT_DEPTH_BIT) != 0;
    fragment.has_stencil = (draw.aspects & VK_IMAGE_ASPECT_STENCIL_BIT) != 0;
    return options;
}

void describe_helper_targets(MTL::RenderPipelineDescriptor* descriptor, const PassFormats& formats,
                             const HelperDraw& draw) {
    for (uint32_t slot = 0; slot < kMaxColorAttachments; ++slot) {
        if (formats.color[slot] == VK_FORMAT_UNDEFINED) continue;
        const bool written = draw.aspects == VK_IMAGE_ASPECT_COLOR_BIT && slot == draw.color_slot;
        MTL::RenderPipelineColorAttachmentDescriptor* color = descriptor->colorAttachments()->object(slot);
        color->setPixelFormat(format_info(formats.color[slot]).metal);
        color->setWriteMask(written ? MTL::ColorWriteMaskAll : MTL::ColorWriteMaskNone);
    }
    const FormatInfo& depth_stencil = format_info(formats.depth_stencil);
    if (depth_stencil.has_depth()) descriptor->setDepthAttachmentPixelFormat(depth_stencil.metal);
    if (depth_stencil.has_stencil()) descriptor->setStencilAttachmentPixelFormat(depth_stencil.metal);
    descriptor->setRasterSampleCount(formats.sample_count);
}

const HelperShader& cover_shader(bool layered, const HelperDraw& draw) {
    if (draw.predicate.address == 0) return layered ? helper_shaders::cover_layered : helper_shaders::cover_flat;
    return layered ? helper_shaders::cover_layered_predicated : helper_shaders::cover_flat_predicated;
}

HelperPipeline make_helper_pipeline(Device& device, const PassFormats& formats, bool layered, const HelperDraw& draw) {
    HelperPipeline pipeline;
    const auto descriptor = make_metal<MTL::RenderPipelineDescriptor>();
    if (draw.fragment != nullptr) {
        const HelperFunction& fragment =
            helper_function(device, *draw.fragment, helper_fragment_options(device, formats, draw));
        descriptor->setFragmentFunction(fragment.metal());
        pipeline.fragment = fragment.reflection;
    }
    ShaderOptions options = device_shader_options(device, VK_SHADER_STAGE_VERTEX_BIT);
    options.vertex.varyings = pipeline.fragment.varyings;
    const HelperShader& vertex = cover_shader(layered, draw);
    descriptor->setVertexFunction(helper_function(device, vertex, options).metal());
    descriptor->setInputPrimitiveTopology(MTL::PrimitiveTopologyClassTriangle);
    describe_helper_targets(descriptor.get(), formats, draw);

    NS::Error* error = nullptr;
    pipeline.state = adopt(device.metal()->newRenderPipelineState(descriptor.get(), &error));
    if (!pipeline.state) {
        fail(VK_ERROR_UNKNOWN, "Metal refused the helper pipeline %s: %s",
             (draw.fragment != nullptr ? *draw.fragment : vertex).name, describe(error).c_str());
    }
    return pipeline;
}

// Writes these aspects and tests nothing.
Ref<MTL::DepthStencilState> make_overwriting_state(Device& device, VkImageAspectFlags aspects) {
    const auto descriptor = make_metal<MTL::DepthStencilDescriptor>();
    descriptor->setDepthWriteEnabled((aspects & VK_IMAGE_ASPECT_DEPTH_BIT) != 0);
    if ((aspects & VK_IMAGE_ASPECT_STENCIL_BIT) != 0) {
        const auto stencil = make_metal<MTL::StencilDescriptor>();
        stencil->setDepthStencilPassOperation(MTL::StencilOperationReplace);
        descriptor->setFrontFaceStencil(stencil.get());
        descriptor->setBackFaceStencil(stencil.get());
    }
    return adopt(device.metal()->newDepthStencilState(descriptor.get()));
}

}  // namespace

const HelperShader* TexelVariants::choose(const FormatInfo& format, VkImageAspectFlags aspect) const {
    if (aspect == VK_IMAGE_ASPECT_DEPTH_BIT) return depth;
    if (aspect == VK_IMAGE_ASPECT_STENCIL_BIT) return stencil;
    if (format.kind == NumericKind::kSint) return sint;
    return format.kind == NumericKind::kUint ? uint : floating;
}

void bind_helper_draw(Device& device, MTL::RenderCommandEncoder* encoder, const PassFormats& formats, bool layered,
                      const HelperDraw& draw) {
    auto& states = device.service<HelperDrawStates>();
    const char* name = draw.fragment != nullptr ? draw.fragment->name : "";
    const Digest key = Hasher()
                           .add(formats)
                           .add_text(cover_shader(layered, draw).name)
                           .add_text(name)
                           .add(draw.aspects)
                           .add(draw.color_slot)
                           .digest();
    const HelperPipeline& pipeline =
        states.pipelines.get(key, [&] { return make_helper_pipeline(device, formats, layered, draw); });
    encoder->setRenderPipelineState(pipeline.state.get());

    const auto make_state = [&] { return make_overwriting_state(device, draw.aspects); };
    encoder->setDepthStencilState(states.depth_stencil.get({.low = draw.aspects}, make_state).get());
    if ((draw.aspects & VK_IMAGE_ASPECT_STENCIL_BIT) != 0) {
        encoder->setStencilReferenceValue(static_cast<uint8_t>(draw.depth_stencil.stencil));
    }

    if (draw.predicate.address != 0) encoder->setVertexBytes(&draw.predicate, sizeof draw.predicate, kPushConstantSlot);
    if ((pipeline.fragment.used_slots & 1U) != 0) {
        encoder->setFragmentBytes(&draw.descriptors, sizeof draw.descriptors, 0);
    }
    const HelperConstants constants(pipeline.fragment, draw.constants);
    if (constants.size_bytes() != 0) {
        encoder->setFragmentBytes(constants.data(), constants.size_bytes(), kPushConstantSlot);
    }
}

void draw_helper_rect(MTL::RenderCommandEncoder* encoder, const HelperDraw& draw, const VkClearRect& rect) {
    const NS::UInteger x = rect.rect.offset.x;
    const NS::UInteger y = rect.rect.offset.y;
    const VkExtent2D extent = rect.rect.extent;
    // A depth range of one value gives exactly that value, which interpolation would not.
    const double depth = draw.depth_stencil.depth;
    encoder->setViewport({static_cast<double>(x), static_cast<double>(y), static_cast<double>(extent.width),
                          static_cast<double>(extent.height), depth, depth});
    encoder->setScissorRect({x, y, extent.width, extent.height});
    encoder->drawPrimitives(MTL::PrimitiveTypeTriangle, 0, 3, rect.layerCount, rect.baseArrayLayer);
}

}  // namespace ingot
