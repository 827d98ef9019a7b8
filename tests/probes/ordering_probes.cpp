// Fences and events. A race may go unseen, so "same" says less here than it does elsewhere.
#include "probe.hpp"

namespace plain {
namespace {

bool fresh_fence_does_not_block(Gpu& gpu) {
    MTL::BlitCommandEncoder* encoder = gpu.blit();
    encoder->waitForFence(pooled(gpu.device->newFence()));
    encoder->fillBuffer(gpu.buffer(), {0, 4}, 1);
    return completes(gpu.run(encoder));
}

bool one_fence_orders_a_chain(Gpu& gpu) {
    constexpr NS::UInteger kSteps = 48;
    constexpr NS::UInteger kStepBytes = 1 << 18;
    MTL::Fence* fence = pooled(gpu.device->newFence());
    MTL::Buffer* chain = gpu.buffer((kSteps + 1) * kStepBytes, kUntracked);
    words(chain)[kStepBytes / 4 - 1] = 7;
    for (NS::UInteger step = 0; step < kSteps; ++step) {
        MTL::BlitCommandEncoder* encoder = gpu.blit();
        encoder->waitForFence(fence);
        encoder->copyFromBuffer(chain, step * kStepBytes, chain, (step + 1) * kStepBytes, kStepBytes);
        encoder->updateFence(fence);
        encoder->endEncoding();
        if (step % 3 == 0) gpu.commit();
    }
    return completes(gpu.run()) && words(chain)[chain->length() / 4 - 1] == 7;
}

bool clear_only_pass_keeps_its_fences(Gpu& gpu) {
    constexpr NS::UInteger kSize = 512;
    MTL::Fence* fence = pooled(gpu.device->newFence());
    MTL::Texture* target = pooled(gpu.heap(4 << 20)->newTexture(describe_texture(kRgba8, kTargetUsage, kSize), 0));
    for (const double red : {0.0, 1.0}) {
        MTL::RenderPassDescriptor* pass = describe_pass(target);
        pass->colorAttachments()->object(0)->setClearColor({red, 0, 0, 1});
        MTL::RenderCommandEncoder* encoder = gpu.render(pass);
        encoder->waitForFence(fence, MTL::RenderStageFragment);
        encoder->updateFence(fence, MTL::RenderStageFragment);
        encoder->endEncoding();
    }
    MTL::Buffer* result = gpu.buffer(4, kUntracked);
    MTL::BlitCommandEncoder* reader = gpu.blit();
    reader->waitForFence(fence);
    reader->copyFromTexture(target, 0, 0, {kSize - 1, kSize - 1, 0}, kOneThread, result, 0, 4, 0);
    gpu.run(reader);
    return *words(result) == 0xFF0000FF;
}

bool wait_holds_later_command_buffers(Gpu& gpu) {
    MTL::SharedEvent* start = pooled(gpu.device->newSharedEvent());
    MTL::SharedEvent* passed = pooled(gpu.device->newSharedEvent());
    gpu.commands()->encodeWait(start, 1);
    gpu.commit();
    gpu.commands()->encodeSignalEvent(passed, 1);
    MTL::CommandBuffer* later = gpu.commit();
    const bool overtook = passed->waitUntilSignaledValue(1, 100);
    start->setSignaledValue(1);
    later->waitUntilCompleted();
    return !overtook && passed->signaledValue() == 1;
}

}  // namespace

std::vector<Probe> ordering_probes() {
    return {
        {"FEN-3", "a wait for a fence that was never updated passes", fresh_fence_does_not_block},
        {"FEN-1", "one fence, awaited and updated by each encoder, orders them all", one_fence_orders_a_chain},
        {"FEN-4", "a pass that only clears still waits for and updates its fences", clear_only_pass_keeps_its_fences},
        {"EVT-3", "a wait for an event holds the command buffers behind it", wait_holds_later_command_buffers},
    };
}

}  // namespace plain
