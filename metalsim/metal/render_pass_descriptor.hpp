// MTLRenderPassDescriptor. Where Apple's texts disagree on the default actions, they are DontCare (PASS-5).
#pragma once

#include <Metal/MTLRenderPass.hpp>

#include "metal/buffer.hpp"
#include "metal/counter_samples.hpp"
#include "metal/texture.hpp"
#include "raster/draw_state.hpp"

namespace metalsim::metal {

class AttachmentDescriptor : public Object {
    METALSIM_OBJECT(AttachmentDescriptor);

    Ref<Texture> texture;
    uint64_t level = 0;
    uint64_t slice = 0;
    uint64_t depth_plane = 0;
    Ref<Texture> resolve_texture;
    uint64_t resolve_level = 0;
    uint64_t resolve_slice = 0;
    uint64_t resolve_depth_plane = 0;
    MTL::LoadAction load = MTL::LoadActionDontCare;
    MTL::StoreAction store = MTL::StoreActionDontCare;
    // A hint about depth compression, which metalsim does not have.
    MTL::StoreActionOptions store_options = MTL::StoreActionOptionNone;
};

class ColorAttachmentDescriptor : public AttachmentDescriptor {
    METALSIM_OBJECT(ColorAttachmentDescriptor);

    MTL::ClearColor clear{0, 0, 0, 1};
};

class DepthAttachmentDescriptor : public AttachmentDescriptor {
    METALSIM_OBJECT(DepthAttachmentDescriptor);

    double clear = 1;
    MTL::MultisampleDepthResolveFilter filter = MTL::MultisampleDepthResolveFilterSample0;
};

class StencilAttachmentDescriptor : public AttachmentDescriptor {
    METALSIM_OBJECT(StencilAttachmentDescriptor);

    uint32_t clear = 0;
    MTL::MultisampleStencilResolveFilter filter = MTL::MultisampleStencilResolveFilterSample0;
};

class RenderPassDescriptor : public Object {
    METALSIM_OBJECT(RenderPassDescriptor);

    Child<DescriptorArray<ColorAttachmentDescriptor, raster::kMaxColorAttachments>> colors;
    Child<DepthAttachmentDescriptor> depth;
    Child<StencilAttachmentDescriptor> stencil;
    Child<SampleAttachments<RenderSamples>> samples;
    Ref<Buffer> visibility_buffer;
    uint64_t width = 0;
    uint64_t height = 0;
    uint64_t layers = 0;
    uint64_t default_samples = 0;
    std::vector<MTL::SamplePosition> sample_positions;
};

}  // namespace metalsim::metal
