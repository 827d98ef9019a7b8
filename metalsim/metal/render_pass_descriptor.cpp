#include "metal/render_pass_descriptor.hpp"

#include <algorithm>

namespace metalsim::metal {
namespace {

void set_sample_positions(RenderPassDescriptor& self, const MTL::SamplePosition* positions, uint64_t count) {
    self.sample_positions.assign(positions, positions + count);
}

uint64_t get_sample_positions(RenderPassDescriptor& self, MTL::SamplePosition* positions, uint64_t count) {
    if (positions && count == self.sample_positions.size()) std::ranges::copy(self.sample_positions, positions);
    return self.sample_positions.size();
}

}  // namespace

METALSIM_CLASS(AttachmentDescriptor, Object, "MTLRenderPassAttachmentDescriptor") {
    cls.property<&AttachmentDescriptor::texture>("texture");
    cls.property<&AttachmentDescriptor::level>("level");
    cls.property<&AttachmentDescriptor::slice>("slice");
    cls.property<&AttachmentDescriptor::depth_plane>("depthPlane");
    cls.property<&AttachmentDescriptor::resolve_texture>("resolveTexture");
    cls.property<&AttachmentDescriptor::resolve_level>("resolveLevel");
    cls.property<&AttachmentDescriptor::resolve_slice>("resolveSlice");
    cls.property<&AttachmentDescriptor::resolve_depth_plane>("resolveDepthPlane");
    cls.property<&AttachmentDescriptor::load>("loadAction");
    cls.property<&AttachmentDescriptor::store>("storeAction");
    cls.property<&AttachmentDescriptor::store_options>("storeActionOptions");
}

METALSIM_CLASS(ColorAttachmentDescriptor, AttachmentDescriptor, "MTLRenderPassColorAttachmentDescriptor") {
    cls.property<&ColorAttachmentDescriptor::clear>("clearColor");
    cls.copyable();
}

METALSIM_CLASS(DepthAttachmentDescriptor, AttachmentDescriptor, "MTLRenderPassDepthAttachmentDescriptor") {
    cls.property<&DepthAttachmentDescriptor::clear>("clearDepth");
    cls.property<&DepthAttachmentDescriptor::filter>("depthResolveFilter");
    cls.copyable();
}

METALSIM_CLASS(StencilAttachmentDescriptor, AttachmentDescriptor, "MTLRenderPassStencilAttachmentDescriptor") {
    cls.property<&StencilAttachmentDescriptor::clear>("clearStencil");
    cls.property<&StencilAttachmentDescriptor::filter>("stencilResolveFilter");
    cls.copyable();
}

METALSIM_CLASS(RenderPassDescriptor, Object, "MTLRenderPassDescriptor") {
    cls.class_method<&make_descriptor<RenderPassDescriptor>>("renderPassDescriptor");
    add_child<&RenderPassDescriptor::colors>(cls, "colorAttachments");
    add_child<&RenderPassDescriptor::depth>(cls, "depthAttachment", "setDepthAttachment:");
    add_child<&RenderPassDescriptor::stencil>(cls, "stencilAttachment", "setStencilAttachment:");
    add_child<&RenderPassDescriptor::samples>(cls, "sampleBufferAttachments");
    cls.property<&RenderPassDescriptor::visibility_buffer>("visibilityResultBuffer");
    cls.property<&RenderPassDescriptor::width>("renderTargetWidth");
    cls.property<&RenderPassDescriptor::height>("renderTargetHeight");
    cls.property<&RenderPassDescriptor::layers>("renderTargetArrayLength");
    cls.property<&RenderPassDescriptor::default_samples>("defaultRasterSampleCount");
    cls.method<&set_sample_positions>("setSamplePositions:count:");
    cls.method<&get_sample_positions>("getSamplePositions:count:");
    cls.copyable();
}

}  // namespace metalsim::metal
