// Ownership, buffers, heaps, samplers, residency sets, counters and layers.
#include <QuartzCore/QuartzCore.hpp>
#include <thread>

#include "rules/breach.hpp"

namespace plain {
namespace {

CA::MetalLayer* metal_layer(Gpu& gpu) {
    CA::MetalLayer* layer = CA::MetalLayer::layer();
    layer->setDevice(gpu.device);
    layer->setDrawableSize({4, 4});
    return layer;
}

id new_view() {
    if (Class view = objc_lookUpClass("UIView")) return send<id>(view, "new");
    id view = send<id>(objc_lookUpClass("NSView"), "new");
    send<void>(view, "setWantsLayer:", true);
    return view;
}

template <class Change>
void changed_sampler(Gpu& gpu, Change change) {
    auto* descriptor = fresh<MTL::SamplerDescriptor>();
    change(descriptor);
    gpu.device->newSamplerState(descriptor);
}

void on_another_thread(const std::function<void()>& work) {
    std::thread([&] {
        const auto pool = NS::TransferPtr(NS::AutoreleasePool::alloc()->init());
        work();
    }).join();
}

void share_a_set_between_threads(Gpu& gpu) {
    MTL::ResidencySet* set = gpu.resident({});
    MTL::Buffer* buffer = gpu.buffer();
    const auto use_for_ever = [=] {
        while (true) set->containsAllocation(buffer);
    };
    std::thread(use_for_ever).detach();
    use_for_ever();
}

}  // namespace

std::vector<Breach> object_breaches() {
    return {
        {"GEN-1", [](Gpu& gpu) { gpu.blit()->fillBuffer(reinterpret_cast<MTL::Buffer*>(gpu.texture()), {0, 4}, 0); }},
        {"GEN-1", [](Gpu& gpu) { gpu.commands()->popDebugGroup(); }},
        {"GEN-2", [](Gpu&) { fresh<MTL::SamplerDescriptor>()->setLodBias(1); }},
        {"GEN-2", [](Gpu& gpu) { gpu.device->isLowPower(); }, kIos7},
        {"GEN-2", [](Gpu& gpu) { gpu.device->newIndirectCommandBuffer(nullptr, 1, 0); }},
        {"OWN-1",
         [](Gpu& gpu) {
             MTL::Buffer* buffer = gpu.buffer();
             buffer->release();
             buffer->length();
         }},
        {"OWN-1",
         [](Gpu& gpu) {
             MTL::Buffer* buffer = gpu.buffer();
             buffer->release();
             gpu.blit()->fillBuffer(buffer, {0, 4}, 0);
         }},
        {"OWN-1",
         [](Gpu& gpu) {
             NS::AutoreleasePool* pool = NS::AutoreleasePool::alloc()->init();
             gpu.commands()->release();
             pool->drain();
         }},
        {"OWN-3", [](Gpu& gpu) { std::thread([&] { gpu.commands(); }).join(); }},
        {"OWN-4", [](Gpu& gpu) { gpu.blit()->release(); }},
        {"DEV-1",
         [](Gpu& gpu) {
             gpu.blit()->fillBuffer(static_cast<MTL::Device*>(metalsim_other_device())->newBuffer(4, 0), {0, 4}, 0);
         }},
        {"STO-3", [](Gpu& gpu) { gpu.buffer(16, MTL::ResourceStorageModeManaged)->didModifyRange({0, 16}); }, kIos7},
        {"STO-5", [](Gpu& gpu) { gpu.resident({memoryless_texture(gpu)}); }},
        {"BUF-1", [](Gpu& gpu) { gpu.buffer(0); }},
        {"BUF-1", [](Gpu& gpu) { gpu.buffer(gpu.device->maxBufferLength() + 1); }},
        {"BUF-3", [](Gpu& gpu) { gpu.device->newBuffer(gpu.buffer()->contents(), 100, 0, nullptr); }},
        {"BUF-6", [](Gpu& gpu) { gpu.device->newBuffer("abc", 4, MTL::ResourceStorageModePrivate); }},
        {"HEAP-1",
         [](Gpu& gpu) {
             auto* descriptor = fresh<MTL::HeapDescriptor>();
             descriptor->setSize(16);
             descriptor->setStorageMode(MTL::StorageModeManaged);
             gpu.device->newHeap(descriptor);
         }},
        {"HEAP-2", [](Gpu& gpu) { gpu.heap()->newBuffer(16, MTL::ResourceStorageModePrivate, 0); }},
        {"HEAP-3", [](Gpu& gpu) { gpu.heap()->newBuffer(16, MTL::ResourceHazardTrackingModeTracked, 0); }},
        {"HEAP-4", [](Gpu& gpu) { gpu.heap()->newTexture(describe_texture(), 64); }},
        {"HEAP-4", [](Gpu& gpu) { gpu.heap(1 << 16)->newBuffer(512, 0, (1 << 16) - 256); }},
        {"HEAP-5", [](Gpu& gpu) { gpu.heap()->newBuffer(16, 0, 0)->makeAliasable(); }},
        {"SMP-1", [](Gpu& gpu) { changed_sampler(gpu, [](auto* sampler) { sampler->setMaxAnisotropy(0); }); }},
        {"SMP-2",
         [](Gpu& gpu) {
             changed_sampler(gpu, [](auto* sampler) {
                 sampler->setNormalizedCoordinates(false);
                 sampler->setTAddressMode(MTL::SamplerAddressModeRepeat);
             });
         }},
        {"ARG-4", [](Gpu& gpu) { gpu.sampler(false)->gpuResourceID(); }},
        {"ARG-5",
         [](Gpu& gpu) {
             for (int distinct = 0; distinct < 997; ++distinct) {
                 changed_sampler(gpu, [=](auto* sampler) {
                     sampler->setSupportArgumentBuffers(true);
                     sampler->setLodMaxClamp(distinct);
                 });
             }
         },
         kApple7},
        {"RES-4",
         [](Gpu& gpu) {
             for (int count = 0; count < 33; ++count) gpu.resident({});
         }},
        {"RES-6", share_a_set_between_threads},
        {"LIM-17", [](Gpu& gpu) { gpu.timestamps(4097); }},
        {"LIM-17",
         [](Gpu& gpu) {
             for (int count = 0; count < 33; ++count) gpu.timestamps();
         }},
        {"CNT-1", [](Gpu& gpu) { gpu.blit()->sampleCountersInBuffer(gpu.timestamps(), 0, true); }},
        {"CNT-2", [](Gpu& gpu) { gpu.timestamps(4, MTL::StorageModePrivate)->resolveCounterRange({0, 1}); }},
        {"CNT-3",
         [](Gpu& gpu) {
             MTL::BlitPassDescriptor* pass = MTL::BlitPassDescriptor::blitPassDescriptor();
             pass->sampleBufferAttachments()->object(0)->setSampleBuffer(gpu.timestamps());
             pass->sampleBufferAttachments()->object(0)->setStartOfEncoderSampleIndex(0);
             gpu.commands()->blitCommandEncoder(pass);
         }},
        {"WSI-1", [](Gpu& gpu) { metal_layer(gpu)->setPixelFormat(kRgba8); }},
        {"WSI-2", [](Gpu& gpu) { metal_layer(gpu)->setMaximumDrawableCount(4); }},
        {"WSI-5",
         [](Gpu& gpu) { gpu.blit()->copyFromTexture(gpu.texture(), metal_layer(gpu)->nextDrawable()->texture()); }},
        {"WSI-6", [](Gpu& gpu) { metal_layer(gpu)->setDrawableSize({0, 0}); }},
        {"WSI-7",
         [](Gpu& gpu) {
             CA::MetalLayer* layer = metal_layer(gpu);
             send<void>(layer, "setPresentsWithTransaction:", true);
             gpu.commands()->presentDrawable(layer->nextDrawable());
             gpu.run();
         }},
        {"WSI-8", [](Gpu&) { on_another_thread([view = new_view()] { send<id>(view, "layer"); }); }},
        {"WSI-8", [](Gpu&) { on_another_thread([view = new_view()] { send<void>(view, "release"); }); }},
        {"WSI-8", [](Gpu& gpu) { on_another_thread([&] { send<void>(metal_layer(gpu), "setOpaque:", false); }); }},
        {"WSI-8",
         [](Gpu&) {
             on_another_thread([layer = send<id>(new_view(), "layer")] {
                 send<void>(objc_lookUpClass("CATransaction"), "begin");
                 send<void>(layer, "setOpaque:", true);
             });
         }},
        {"GEN-2", [](Gpu& gpu) { metal_layer(gpu)->setDisplaySyncEnabled(false); }, kIos7},
        {"WSI-9",
         [](Gpu& gpu) {
             metalsim_set_background(true);
             gpu.run();
         },
         kIos7},
        {"WSI-10",
         [](Gpu& gpu) {
             CA::MetalDrawable* drawable = metal_layer(gpu)->nextDrawable();
             drawable->present();
             drawable->present();
         }},
        {"WSI-10",
         [](Gpu& gpu) {
             CA::MetalDrawable* drawable = metal_layer(gpu)->nextDrawable();
             MTL::Texture* texture = drawable->texture();
             drawable->present();
             gpu.render(describe_pass(texture));
         }},
    };
}

}  // namespace plain
