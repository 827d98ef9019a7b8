#include "metal/render_pipeline.hpp"

#include <algorithm>

#include "metal/binary_archive.hpp"
#include "metal/gpu_model.hpp"
#include "objc/faults.hpp"

namespace metalsim::metal {
namespace {

constexpr uint32_t kMaxFragmentInputWords = 124;  // LIM-11

TargetFormats checked_targets(const RenderPipelineDescriptor& descriptor) {
    const auto optional_format = [](MTL::PixelFormat format) {
        return format == MTL::PixelFormatInvalid ? nullptr : &format_of(format);
    };
    TargetFormats targets{.samples = descriptor.samples};
    for (size_t index = 0; index < raster::kMaxColorAttachments; ++index) {
        targets.formats[index] = optional_format((*descriptor.colors)[index].format);
    }
    targets.formats[TargetFormats::kDepth] = optional_format(descriptor.depth_format);
    targets.formats[TargetFormats::kStencil] = optional_format(descriptor.stencil_format);
    targets.check();
    return targets;
}

raster::ColorTargetState checked_color_state(const PipelineColorDescriptor& color, const raster::FormatInfo* format) {
    RULE("PIPE-2", !color.blends || (format && can(*format, raster::kBlend)), "%s cannot be blended",
         format ? format->name : "Invalid");
    RULE("GEN-2", color.write_mask <= MTL::ColorWriteMaskAll, "0x%lx is no write mask of this system",
         color.write_mask);
    const MTL::ColorWriteMask rgb_mask = color.write_mask & ~MTL::ColorWriteMaskAlpha;
    RULE("PIPE-2",
         color.format != MTL::PixelFormatRGB9E5Float || rgb_mask == 0 ||
             (rgb_mask | MTL::ColorWriteMaskAlpha) == MTL::ColorWriteMaskAll,
         "RGB9E5Float takes no partial write mask");
    const auto equation = [](uint64_t operation, uint64_t source, uint64_t destination) {
        return raster::BlendEquation{to_raster(operation, raster::BlendOperation::Max, "blend operation"),
                                     to_raster(source, raster::BlendFactor::OneMinusSource1Alpha, "blend factor"),
                                     to_raster(destination, raster::BlendFactor::OneMinusSource1Alpha, "blend factor")};
    };
    return {color.blends, equation(color.rgb_operation, color.rgb_source, color.rgb_destination),
            equation(color.alpha_operation, color.alpha_source, color.alpha_destination),
            static_cast<uint8_t>(color.write_mask)};
}

// Each of these returns why the pipeline cannot be built, or nothing.

std::string vertex_failure(const RenderPipelineDescriptor& descriptor, const msl::Reflection& vertex) {
    if (descriptor.rasterizes == vertex.returns_void) {
        return "PIPE-5: rasterisation must be off exactly when the vertex function returns void";
    }
    if (vertex.writes_layer && descriptor.topology == MTL::PrimitiveTopologyClassUnspecified) {
        return "PIPE-6: a vertex function that writes the layer needs inputPrimitiveTopology";
    }
    if (vertex.writes_point_size && descriptor.topology > MTL::PrimitiveTopologyClassPoint) {
        return "PIPE-6: the vertex function writes the point size, and inputPrimitiveTopology is not points";
    }
    return {};
}

std::string varying_failure(const msl::Reflection& vertex, const msl::Reflection& fragment) {
    if (fragment.varying_words > kMaxFragmentInputWords) return "LIM-11: the fragment function has too many inputs";
    for (const msl::Varying& input : fragment.varyings) {
        const auto output = std::ranges::find(vertex.varyings, input.name, &msl::Varying::name);
        if (output == vertex.varyings.end() || output->type != input.type) {
            return "MSL-13: the vertex function has no output " + msl::type_name(input.type) + " " + input.name;
        }
    }
    return {};
}

std::string target_failure(const msl::Reflection& fragment, const TargetFormats& targets) {
    for (const msl::ColorBinding& output : fragment.color_outputs) {
        const raster::FormatInfo* format = targets.formats[output.index];
        if (format && (format->kind != output.type.kind() || format->components > output.type.width)) {
            return "PIPE-3: " + TargetFormats::name(output.index) + " is " + format->name + " and the output is " +
                   msl::type_name(output.type);
        }
    }
    for (const msl::ColorBinding& input : fragment.color_inputs) {
        const raster::FormatInfo* format = targets.formats[input.index];
        if (!format || format->kind != input.type.kind()) {
            return "PIPE-3: " + TargetFormats::name(input.index) + " cannot be read as " + msl::type_name(input.type);
        }
    }
    if ((fragment.writes_depth && !targets.formats[TargetFormats::kDepth]) ||
        (fragment.writes_stencil && !targets.formats[TargetFormats::kStencil])) {
        return "PIPE-4: the fragment function writes depth or stencil, and the pipeline has no format for it";
    }
    return {};
}

std::string dual_source_failure(const raster::PipelineState& state, const TargetFormats& targets,
                                const msl::Reflection& fragment) {
    const auto reads_second = [](const raster::ColorTargetState& color) {
        return color.blending && std::max({color.rgb.source, color.rgb.destination, color.alpha.source,
                                           color.alpha.destination}) >= raster::BlendFactor::Source1Color;
    };
    if (std::ranges::none_of(state.colors, reads_second)) return {};
    for (size_t index = 1; index < raster::kMaxColorAttachments; ++index) {
        if (targets.formats[index]) return "PIPE-7: dual-source blending allows only colour attachment 0";
    }
    if (std::ranges::count(fragment.color_outputs, 1U, &msl::ColorBinding::source) == 0) {
        return "PIPE-7: a blend factor names a second source, which the fragment function does not write";
    }
    return {};
}

}  // namespace

std::string TargetFormats::name(size_t index) {
    if (index < kDepth) return "colour attachment " + std::to_string(index);
    return index == kDepth ? "the depth attachment" : "the stencil attachment";
}

void TargetFormats::check() const {
    RULE("LIM-12", supports_sample_count(samples), "the device cannot draw with %lu samples", samples);
    for (size_t index = 0; index < kCount; ++index) {
        const raster::FormatInfo* format = formats[index];
        if (!format) continue;
        const bool suits = index < kDepth    ? can(*format, raster::kColorTarget)
                           : index == kDepth ? format->has_depth()
                                             : format->has_stencil();
        RULE("PASS-1", suits && (samples == 1 || can(*format, raster::kMultisample)),
             "%s cannot be %s with %lu samples (%s)", name(index).c_str(), format->name, samples, format->rule);
    }
    const raster::FormatInfo* depth = formats[kDepth];
    const raster::FormatInfo* stencil = formats[kStencil];
    RULE("PASS-11", !depth || !stencil || depth == stencil || (!depth->has_stencil() && !stencil->has_depth()),
         "depth is %s and stencil is %s, and a combined format must serve both", depth->name, stencil->name);
}

METALSIM_CLASS(PipelineColorDescriptor, Object, "MTLRenderPipelineColorAttachmentDescriptor") {
    cls.property<&PipelineColorDescriptor::format>("pixelFormat");
    cls.property<&PipelineColorDescriptor::blends>("isBlendingEnabled");
    cls.property<&PipelineColorDescriptor::rgb_operation>("rgbBlendOperation");
    cls.property<&PipelineColorDescriptor::rgb_source>("sourceRGBBlendFactor");
    cls.property<&PipelineColorDescriptor::rgb_destination>("destinationRGBBlendFactor");
    cls.property<&PipelineColorDescriptor::alpha_operation>("alphaBlendOperation");
    cls.property<&PipelineColorDescriptor::alpha_source>("sourceAlphaBlendFactor");
    cls.property<&PipelineColorDescriptor::alpha_destination>("destinationAlphaBlendFactor");
    cls.property<&PipelineColorDescriptor::write_mask>("writeMask");
    cls.copyable();
}

METALSIM_CLASS(RenderPipelineDescriptor, Object, "MTLRenderPipelineDescriptor") {
    using Self = RenderPipelineDescriptor;
    cls.property<&Self::label>("label");
    cls.property<&Self::vertex_function>("vertexFunction");
    cls.property<&Self::fragment_function>("fragmentFunction");
    cls.property<&Self::depth_format>("depthAttachmentPixelFormat");
    cls.property<&Self::stencil_format>("stencilAttachmentPixelFormat");
    cls.property<&Self::samples>("rasterSampleCount");
    cls.property<&Self::samples>("sampleCount");
    cls.property<&Self::topology>("inputPrimitiveTopology");
    cls.property<&Self::alpha_to_coverage>("isAlphaToCoverageEnabled");
    cls.property<&Self::alpha_to_one>("isAlphaToOneEnabled");
    cls.property<&Self::rasterizes>("isRasterizationEnabled");
    cls.property<&Self::archives>("binaryArchives");
    add_child<&Self::vertex_descriptor>(cls, "vertexDescriptor", "setVertexDescriptor:");
    add_child<&Self::colors>(cls, "colorAttachments");
    add_child<&Self::vertex_buffers>(cls, "vertexBuffers");
    add_child<&Self::fragment_buffers>(cls, "fragmentBuffers");
    cls.method<&reset_descriptor<Self>>("reset");
    cls.copyable();
}

METALSIM_PROTOCOL(RenderPipeline, DeviceChild, "MTLRenderPipelineState") {}

Ref<RenderPipeline> new_render_pipeline(Device& device, RenderPipelineDescriptor* descriptor, Error** error) {
    return new_optioned_render_pipeline(device, descriptor, MTL::PipelineOptionNone, nullptr, error);
}

Ref<RenderPipeline> new_optioned_render_pipeline(Device& device, RenderPipelineDescriptor* descriptor, uint64_t options,
                                                 id* reflection, Error** error) {
    check_pipeline_options(options, reflection);
    RULE("GEN-1", descriptor && descriptor->vertex_function, "the descriptor or its vertex function is nil");
    RULE("GEN-2", descriptor->topology <= MTL::PrimitiveTopologyClassTriangle, "%lu is no topology",
         descriptor->topology);
    const Function& vertex = *descriptor->vertex_function;
    const Function* fragment = descriptor->fragment_function.get();
    vertex.check_use(&device, msl::Stage::Vertex);
    if (fragment) fragment->check_use(&device, msl::Stage::Fragment);
    if (take_fault(METALSIM_FAULT_PIPELINE)) return pipeline_error(error, "injected fault");
    if (!find_or_compile(device, *descriptor, options, error)) return nullptr;

    Ref<RenderPipeline> result = make<RenderPipeline>(&device, descriptor->label.get());
    if (!vertex.code) return result;
    blame(result.get(), "newRenderPipelineStateWithDescriptor:error:");
    result->targets = checked_targets(*descriptor);
    result->topology = descriptor->topology;

    const msl::Reflection& vertex_reflection = vertex.code->reflection();
    const msl::Reflection no_function;
    const msl::Reflection& fragment_reflection = fragment ? fragment->code->reflection() : no_function;
    VertexInputs inputs = checked_vertex_inputs(*descriptor->vertex_descriptor, vertex_reflection);
    raster::PipelineState state{inputs.attributes, {}, descriptor->alpha_to_coverage, descriptor->alpha_to_one};
    for (size_t index = 0; index < state.colors.size(); ++index) {
        state.colors[index] = checked_color_state((*descriptor->colors)[index], result->targets.formats[index]);
    }
    for (const std::string& failure :
         {inputs.failure, vertex_failure(*descriptor, vertex_reflection),
          varying_failure(vertex_reflection, fragment_reflection), target_failure(fragment_reflection, result->targets),
          dual_source_failure(state, result->targets, fragment_reflection)}) {
        if (!failure.empty()) return pipeline_error(error, failure);
    }
    result->layouts = std::move(inputs.layouts);
    result->pipeline = std::make_unique<raster::Pipeline>(state, vertex.code, fragment ? fragment->code : nullptr);
    return result;
}

}  // namespace metalsim::metal
