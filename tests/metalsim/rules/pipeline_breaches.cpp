// Libraries, functions, pipelines and vertex descriptors.
#include <string>

#include "rules/breach.hpp"

namespace plain {
namespace {

template <class Change>
void changed_pipeline(Gpu& gpu, Change change, const char* vertex = "cover") {
    MTL::RenderPipelineDescriptor* descriptor = gpu.describe_pipeline(vertex);
    change(descriptor);
    gpu.pipeline(descriptor);
}

void attribute_pipeline(Gpu& gpu, NS::UInteger offset, NS::UInteger stride, NS::UInteger step_rate = 1) {
    changed_pipeline(
        gpu,
        [=](auto* pipeline) {
            add_attribute(pipeline, MTL::VertexFormatFloat2, offset, stride)->setStepRate(step_rate);
        },
        "from_attribute");
}

void take_too_many_inputs(Gpu& gpu) {
    std::string source = "struct Many {";
    for (int index = 0; index < 32; ++index) source += " float4 v" + std::to_string(index) + ";";
    source += " }; fragment float4 many(Many in [[stage_in]]) { return in.v0; }";
    MTL::Library* library = gpu.device->newLibrary(text(source.c_str()), nullptr, &gpu.error);
    changed_pipeline(gpu, [=](auto* pipeline) { pipeline->setFragmentFunction(library->newFunction(text("many"))); });
}

void leave_unspecialised(Gpu& gpu) {
    const char* source =
        "constant int k [[function_constant(0)]]; kernel void f(device int* to [[buffer(0)]]) { *to = k; }";
    MTL::Library* library = gpu.device->newLibrary(text(source), nullptr, &gpu.error);
    gpu.device->newComputePipelineState(library->newFunction(text("f")), &gpu.error);
}

}  // namespace

std::vector<Breach> pipeline_breaches() {
    return {
        {"MSL-13", [](Gpu& gpu) { gpu.pipeline(gpu.describe_pipeline("one_point", "show_texture")); }},
        {"MSL-19",
         [](Gpu& gpu) {
             auto* options = fresh<MTL::CompileOptions>();
             options->setLanguageVersion(MTL::LanguageVersion4_0);
             gpu.device->newLibrary(text(""), options, &gpu.error);
         }},
        {"LIM-3", [](Gpu& gpu) { gpu.describe_pipeline()->colorAttachments()->object(8); }},
        {"LIM-10",
         [](Gpu& gpu) {
             auto* descriptor = fresh<MTL::ComputePipelineDescriptor>();
             descriptor->setComputeFunction(gpu.function("copy_word"));
             descriptor->setMaxTotalThreadsPerThreadgroup(2048);
             gpu.device->newComputePipelineState(descriptor, 0, nullptr, &gpu.error);
         }},
        {"LIM-11", take_too_many_inputs},
        {"LIM-12", [](Gpu& gpu) { changed_pipeline(gpu, [](auto* pipeline) { pipeline->setRasterSampleCount(8); }); }},
        {"PIPE-2",
         [](Gpu& gpu) {
             changed_pipeline(
                 gpu, [](auto* pipeline) { pipeline->colorAttachments()->object(1)->setBlendingEnabled(true); });
         }},
        {"PIPE-3", [](Gpu& gpu) { gpu.pipeline(gpu.describe_pipeline("cover", "paint", MTL::PixelFormatRGBA8Uint)); }},
        {"PIPE-4", [](Gpu& gpu) { gpu.pipeline(gpu.describe_pipeline("cover", "write_depth")); }},
        {"PIPE-5",
         [](Gpu& gpu) { changed_pipeline(gpu, [](auto* pipeline) { pipeline->setRasterizationEnabled(false); }); }},
        {"PIPE-6",
         [](Gpu& gpu) {
             changed_pipeline(
                 gpu, [](auto* pipeline) { pipeline->setInputPrimitiveTopology(MTL::PrimitiveTopologyClassTriangle); },
                 "one_point");
         }},
        {"PIPE-7",
         [](Gpu& gpu) {
             changed_pipeline(gpu, [](auto* pipeline) {
                 pipeline->colorAttachments()->object(0)->setBlendingEnabled(true);
                 pipeline->colorAttachments()->object(0)->setSourceRGBBlendFactor(MTL::BlendFactorSource1Color);
             });
         }},
        {"PIPE-8", leave_unspecialised},
        {"VTX-1", [](Gpu& gpu) { attribute_pipeline(gpu, 0, 0); }},
        {"VTX-2", [](Gpu& gpu) { attribute_pipeline(gpu, 2, 16); }},
        {"VTX-3", [](Gpu& gpu) { attribute_pipeline(gpu, 4, 8); }},
        {"VTX-4", [](Gpu& gpu) { attribute_pipeline(gpu, 0, 8, 2); }},
        {"VTX-5", [](Gpu& gpu) { gpu.pipeline(gpu.describe_pipeline("from_attribute")); }},
    };
}

}  // namespace plain
