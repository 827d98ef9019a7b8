// Queues, command buffers, fences, events and compute encoders.
#include "rules/breach.hpp"

namespace plain {
namespace {

// Returns the buffer that an unretaining command buffer has been given.
MTL::Buffer* fill_unretained(Gpu& gpu, MTL::CommandBuffer* commands) {
    MTL::Buffer* buffer = gpu.device->newBuffer(4, 0);
    MTL::BlitCommandEncoder* blit = commands->blitCommandEncoder();
    blit->fillBuffer(buffer, {0, 4}, 0);
    blit->endEncoding();
    return buffer;
}

void dispatch_with_texture(Gpu& gpu, const char* kernel, MTL::Texture* texture) {
    MTL::ComputeCommandEncoder* compute = gpu.compute(kernel);
    compute->setTexture(texture, 0);
    dispatch_one(compute, {gpu.buffer()});
}

}  // namespace

std::vector<Breach> command_breaches() {
    return {
        {"CMD-1",
         [](Gpu& gpu) {
             metalsim_set_event_timeout(1);
             for (int count = 0; count < 65; ++count) gpu.queue->commandBuffer();
         }},
        {"CMD-3", [](Gpu& gpu) { gpu.run()->commit(); }},
        {"CMD-4",
         [](Gpu& gpu) {
             gpu.blit();
             gpu.blit();
         }},
        {"CMD-4",
         [](Gpu& gpu) {
             gpu.blit();
             gpu.commit();
         }},
        {"CMD-5", [](Gpu& gpu) { gpu.commit()->blitCommandEncoder(); }},
        {"CMD-7",
         [](Gpu& gpu) {
             MTL::CommandBuffer* commands = gpu.queue->commandBufferWithUnretainedReferences();
             fill_unretained(gpu, commands)->release();
             commands->commit();
         }},
        {"CMD-7",
         [](Gpu& gpu) {
             MTL::CommandBuffer* commands = gpu.queue->commandBufferWithUnretainedReferences();
             commands->encodeWait(gpu.device->newEvent(), 1);
             MTL::Buffer* buffer = fill_unretained(gpu, commands);
             commands->commit();
             buffer->release();
         }},
        {"CMD-8",
         [](Gpu& gpu) {
             gpu.commands()->addCompletedHandler([](MTL::CommandBuffer* commands) { commands->waitUntilCompleted(); });
             gpu.run();
         }},
        {"CMD-11",
         [](Gpu& gpu) {
             MTL::BlitCommandEncoder* blit = gpu.blit();
             blit->endEncoding();
             blit->fillBuffer(gpu.buffer(), {0, 4}, 0);
         }},
        {"LIM-18",
         [](Gpu& gpu) {
             for (int count = 0; count < 32769; ++count) gpu.device->newFence();
         }},
        {"FEN-2",
         [](Gpu& gpu) {
             MTL::Fence* fence = gpu.device->newFence();
             MTL::BlitCommandEncoder* blit = gpu.blit();
             blit->updateFence(fence);
             blit->waitForFence(fence);
         }},
        {"EVT-2",
         [](Gpu& gpu) {
             gpu.blit();
             gpu.commands()->encodeSignalEvent(gpu.device->newEvent(), 1);
         }},
        {"EVT-7",
         [](Gpu& gpu) {
             metalsim_set_event_timeout(1);
             gpu.commands()->encodeWait(gpu.device->newEvent(), 1);
             gpu.run();
         }},
        {"BAR-1", [](Gpu& gpu) { gpu.compute("copy_word")->memoryBarrier(MTL::BarrierScopeRenderTargets); }},
        {"LIM-1", [](Gpu& gpu) { gpu.compute("copy_word")->setBuffer(gpu.buffer(), 0, 31); }},
        {"LIM-4",
         [](Gpu& gpu) {
             MTL::ComputeCommandEncoder* compute = gpu.compute("copy_constant");
             compute->setBuffer(gpu.buffer(), 2, 0);
             compute->setBuffer(gpu.buffer(), 0, 1);
             dispatch_one(compute);
         }},
        {"BUF-6", [](Gpu& gpu) { gpu.compute("copy_word")->setBuffer(gpu.buffer(16), 16, 0); }},
        {"CMP-1",
         [](Gpu& gpu) {
             const NS::UInteger limit = gpu.kernel("copy_word")->maxTotalThreadsPerThreadgroup();
             gpu.compute("copy_word")->dispatchThreadgroups(kOneThread, {limit + 1, 1, 1});
         }},
        {"CMP-2",
         [](Gpu& gpu) {
             auto* descriptor = fresh<MTL::ComputePipelineDescriptor>();
             descriptor->setComputeFunction(gpu.function("copy_word"));
             descriptor->setThreadGroupSizeIsMultipleOfThreadExecutionWidth(true);
             MTL::ComputeCommandEncoder* compute = gpu.commands()->computeCommandEncoder();
             compute->setComputePipelineState(gpu.device->newComputePipelineState(descriptor, 0, nullptr, &gpu.error));
             dispatch_one(compute);
         }},
        {"CMP-3", [](Gpu& gpu) { gpu.compute("copy_word")->dispatchThreadgroups({1, 0, 1}, kOneThread); }},
        {"CMP-3", [](Gpu& gpu) { gpu.compute("copy_word")->dispatchThreadgroups(gpu.buffer(), 2, kOneThread); }},
        {"CMP-4", [](Gpu& gpu) { gpu.compute("sum_groups")->setThreadgroupMemoryLength(20, 0); }},
        {"DRAW-7", [](Gpu& gpu) { gpu.compute("copy_word")->setBytes(gpu.buffer(8192)->contents(), 4097, 0); }},
        {"DRAW-8", [](Gpu& gpu) { dispatch_one(gpu.compute("copy_word"), {gpu.buffer()}); }},
        {"DRAW-8", [](Gpu& gpu) { dispatch_one(gpu.compute("copy_by_address"), {gpu.buffer(12)}); }},
        {"DRAW-9", [](Gpu& gpu) { dispatch_with_texture(gpu, "read_texel", gpu.texture(MTL::PixelFormatRGBA8Uint)); }},
        {"DRAW-11", [](Gpu& gpu) { dispatch_with_texture(gpu, "read_texel", gpu.multisampled()); }},
        {"DRAW-11", [](Gpu& gpu) { gpu.compute("copy_word")->setBufferOffset(0, 0); }},
        {"TEX-4", [](Gpu& gpu) { dispatch_with_texture(gpu, "double_texel", swizzled_view(gpu.texture(kRgba8, 0))); }},
        {"TEX-7",
         [](Gpu& gpu) {
             dispatch_with_texture(gpu, "read_texel", gpu.texture(kRgba8, MTL::TextureUsageRenderTarget));
         }},
        {"TEX-7", [](Gpu& gpu) { dispatch_with_texture(gpu, "double_texel", gpu.texture()); }},
        {"PIX-1",
         [](Gpu& gpu) { dispatch_with_texture(gpu, "double_texel", gpu.texture(MTL::PixelFormatRG8Unorm, 0)); }},
    };
}

}  // namespace plain
