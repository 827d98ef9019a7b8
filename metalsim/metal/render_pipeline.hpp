// MTLRenderPipelineState.
#pragma once

#include <Metal/MTLRenderPipeline.hpp>
#include <optional>

#include "metal/compute_pipeline.hpp"
#include "metal/vertex_descriptor.hpp"
#include "raster/pipeline.hpp"

namespace metalsim::metal {

class PipelineColorDescriptor : public Object {
    METALSIM_OBJECT(PipelineColorDescriptor);

    MTL::PixelFormat format = MTL::PixelFormatInvalid;
    bool blends = false;
    MTL::BlendOperation rgb_operation = MTL::BlendOperationAdd;
    MTL::BlendFactor rgb_source = MTL::BlendFactorOne;
    MTL::BlendFactor rgb_destination = MTL::BlendFactorZero;
    MTL::BlendOperation alpha_operation = MTL::BlendOperationAdd;
    MTL::BlendFactor alpha_source = MTL::BlendFactorOne;
    MTL::BlendFactor alpha_destination = MTL::BlendFactorZero;
    MTL::ColorWriteMask write_mask = MTL::ColorWriteMaskAll;
};

class RenderPipelineDescriptor : public Object {
    METALSIM_OBJECT(RenderPipelineDescriptor);

    Ref<String> label;
    Ref<Function> vertex_function;
    Ref<Function> fragment_function;
    Child<VertexDescriptor> vertex_descriptor;
    Child<DescriptorArray<PipelineColorDescriptor, raster::kMaxColorAttachments>> colors;
    Child<PipelineBufferDescriptors> vertex_buffers;
    Child<PipelineBufferDescriptors> fragment_buffers;
    MTL::PixelFormat depth_format = MTL::PixelFormatInvalid;
    MTL::PixelFormat stencil_format = MTL::PixelFormatInvalid;
    uint64_t samples = 1;
    MTL::PrimitiveTopologyClass topology = MTL::PrimitiveTopologyClassUnspecified;
    bool alpha_to_coverage = false;
    bool alpha_to_one = false;
    bool rasterizes = true;
    Ref<Array> archives;
};

// What a pipeline and a pass must agree on (PIPE-1).
struct TargetFormats {
    // The colour targets come first. Null stands for Invalid.
    static constexpr size_t kDepth = raster::kMaxColorAttachments, kStencil = kDepth + 1, kCount = kStencil + 1;
    static std::string name(size_t index);

    std::array<const raster::FormatInfo*, kCount> formats{};
    uint64_t samples = 1;

    // PASS-1 and PASS-11: each format suits its role and the sample count.
    void check() const;
};

class RenderPipeline : public DeviceChild {
    METALSIM_OBJECT(RenderPipeline);

    using DeviceChild::DeviceChild;

    std::unique_ptr<const raster::Pipeline> pipeline;  // Null with METALSIM_MODE=null.
    TargetFormats targets;
    std::vector<VertexLayout> layouts;
    MTL::PrimitiveTopologyClass topology = MTL::PrimitiveTopologyClassUnspecified;
};

Ref<RenderPipeline> new_render_pipeline(Device& device, RenderPipelineDescriptor* descriptor, Error** error);
Ref<RenderPipeline> new_optioned_render_pipeline(Device& device, RenderPipelineDescriptor* descriptor, uint64_t options,
                                                 id* reflection, Error** error);

}  // namespace metalsim::metal
