// Render passes and draws.
#include "rules/breach.hpp"

namespace plain {
namespace {

MTL::RenderCommandEncoder* ready_encoder(Gpu& gpu) { return gpu.painter(describe_pass(gpu.texture())); }

template <class Change>
MTL::RenderCommandEncoder* changed_pass(Gpu& gpu, MTL::Texture* target, Change change) {
    MTL::RenderPassDescriptor* pass = describe_pass(target);
    change(pass, pass->colorAttachments()->object(0));
    return gpu.render(pass);
}

void resolve(Gpu& gpu, MTL::PixelFormat format, MTL::PixelFormat resolved_format) {
    changed_pass(gpu, gpu.multisampled(format), [&](auto*, auto* color) {
        color->setResolveTexture(gpu.texture(resolved_format));
        color->setStoreAction(MTL::StoreActionMultisampleResolve);
    });
}

MTL::RenderCommandEncoder* count_samples(Gpu& gpu, NS::UInteger offset) {
    MTL::RenderCommandEncoder* render =
        changed_pass(gpu, gpu.texture(), [&](auto* pass, auto*) { pass->setVisibilityResultBuffer(gpu.buffer()); });
    render->setVisibilityResultMode(MTL::VisibilityResultModeCounting, offset);
    return render;
}

void draw_indices(Gpu& gpu, NS::UInteger count, NS::UInteger offset) {
    ready_encoder(gpu)->drawIndexedPrimitives(MTL::PrimitiveTypeTriangle, count, MTL::IndexTypeUInt32, gpu.buffer(),
                                              offset);
}

}  // namespace

std::vector<Breach> render_breaches() {
    return {
        {"PASS-1", [](Gpu& gpu) { gpu.render(describe_pass(gpu.texture(kRgba8, MTL::TextureUsageShaderRead))); }},
        {"PASS-1", [](Gpu& gpu) { gpu.render(describe_pass(gpu.texture(MTL::PixelFormatDepth32Float))); }},
        {"PASS-2",
         [](Gpu& gpu) { changed_pass(gpu, gpu.texture(), [](auto* pass, auto*) { pass->setRenderTargetWidth(5); }); }},
        {"PASS-6",
         [](Gpu& gpu) {
             changed_pass(gpu, gpu.texture(), [](auto*, auto* color) {
                 color->setStoreAction(MTL::StoreActionUnknown);
             })->endEncoding();
         }},
        {"PASS-7", [](Gpu& gpu) { gpu.render(describe_pass(memoryless_texture(gpu))); }},
        {"PASS-8", [](Gpu& gpu) { resolve(gpu, MTL::PixelFormatRGBA8Uint, MTL::PixelFormatRGBA8Uint); }},
        {"PASS-8", [](Gpu& gpu) { resolve(gpu, MTL::PixelFormatRGBA16Unorm, MTL::PixelFormatRGBA16Unorm); }},
        {"PASS-8", [](Gpu& gpu) { resolve(gpu, MTL::PixelFormatR32Float, MTL::PixelFormatR32Float); }, kIos7},
        {"PASS-9", [](Gpu& gpu) { gpu.render(describe_pass(nullptr)); }},
        {"PASS-10",
         [](Gpu& gpu) {
             changed_pass(gpu, gpu.texture(), [](auto* pass, auto*) { pass->setRenderTargetArrayLength(2); });
         }},
        {"PASS-11", [](Gpu& gpu) { resolve(gpu, kRgba8, MTL::PixelFormatBGRA8Unorm); }},
        {"PASS-11",
         [](Gpu& gpu) {
             changed_pass(gpu, gpu.texture(), [&](auto* pass, auto*) {
                 pass->depthAttachment()->setTexture(gpu.texture(MTL::PixelFormatDepth32Float_Stencil8));
                 pass->stencilAttachment()->setTexture(gpu.texture(MTL::PixelFormatDepth32Float_Stencil8));
             });
         }},
        {"CRD-8",
         [](Gpu& gpu) {
             const MTL::SamplePosition centre(0.5, 0.5);
             changed_pass(gpu, gpu.texture(), [&](auto* pass, auto*) { pass->setSamplePositions(&centre, 1); });
         }},
        {"PIPE-1",
         [](Gpu& gpu) {
             ready_encoder(gpu)->setRenderPipelineState(
                 gpu.pipeline(gpu.describe_pipeline("cover", "paint", MTL::PixelFormatBGRA8Unorm)));
         }},
        {"BAR-2",
         [](Gpu& gpu) {
             ready_encoder(gpu)->memoryBarrier(MTL::BarrierScopeBuffers, MTL::RenderStageFragment,
                                               MTL::RenderStageFragment);
         }},
        {"BAR-3",
         [](Gpu& gpu) {
             if (gpu.device->supportsFamily(MTL::GPUFamilyMac2)) ready_encoder(gpu)->textureBarrier();
         },
         kMacs},
        {"DRAW-1",
         [](Gpu& gpu) { ready_encoder(gpu)->drawPrimitives(static_cast<MTL::PrimitiveType>(5), NS::UInteger{0}, 3); }},
        {"DRAW-3", [](Gpu& gpu) { draw_indices(gpu, 3, 2); }},
        {"DRAW-4", [](Gpu& gpu) { ready_encoder(gpu)->drawPrimitives(MTL::PrimitiveTypeTriangle, gpu.buffer(), 2); }},
        {"DRAW-6", [](Gpu& gpu) { ready_encoder(gpu)->setScissorRect({1, 0, 4, 4}); }},
        {"DRAW-8", [](Gpu& gpu) { draw_triangle(gpu.render(describe_pass(gpu.texture()))); }},
        {"DRAW-10",
         [](Gpu& gpu) {
             auto* descriptor = fresh<MTL::DepthStencilDescriptor>();
             descriptor->setDepthWriteEnabled(true);
             MTL::RenderCommandEncoder* render = ready_encoder(gpu);
             render->setDepthStencilState(gpu.device->newDepthStencilState(descriptor));
             draw_triangle(render);
         }},
        {"DRAW-11", [](Gpu& gpu) { draw_indices(gpu, 0, 0); }},
        {"DRAW-11", [](Gpu& gpu) { draw_indices(gpu, 3, 248); }},
        {"VTX-6",
         [](Gpu& gpu) {
             MTL::RenderPipelineDescriptor* pipeline = gpu.describe_pipeline("from_attribute");
             add_attribute(pipeline, MTL::VertexFormatFloat2, 0, MTL::BufferLayoutStrideDynamic);
             MTL::RenderCommandEncoder* render = ready_encoder(gpu);
             render->setRenderPipelineState(gpu.pipeline(pipeline));
             render->setVertexBuffer(gpu.buffer(), 0, 1);
             draw_triangle(render);
         }},
        {"VIS-1", [](Gpu& gpu) { count_samples(gpu, 4); }},
        {"VIS-2",
         [](Gpu& gpu) { count_samples(gpu, 8)->setVisibilityResultMode(MTL::VisibilityResultModeCounting, 8); }},
        {"VIS-3",
         [](Gpu& gpu) {
             count_samples(gpu, 0)->endEncoding();
             count_samples(gpu, 8);
         },
         kApple7},
    };
}

}  // namespace plain
