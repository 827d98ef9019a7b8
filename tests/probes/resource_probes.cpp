// Buffers, textures, samplers and residency.
#include <QuartzCore/QuartzCore.hpp>
#include <algorithm>
#include <cstdio>
#include <cstring>
#include <thread>

#include "probe.hpp"

namespace plain {
namespace {

constexpr uint32_t kTexel = 0x40302010;

MTL::Texture* with_first_texel(MTL::Texture* texture, uint32_t value = kTexel, NS::UInteger level = 0) {
    texture->replaceRegion({0, 0, 1, 1}, level, &value, sizeof value);
    return texture;
}

uint32_t sample_by_id(Gpu& gpu, MTL::Texture* texture, MTL::SamplerState* sampler) {
    const MTL::ResourceID handles[] = {texture->gpuResourceID(), sampler->gpuResourceID()};
    MTL::Buffer* result = gpu.buffer();
    MTL::ComputeCommandEncoder* encoder = gpu.compute("sample_by_id");
    encoder->setBytes(handles, sizeof handles, 0);
    encoder->setBuffer(result, 0, 1);
    dispatch_one(encoder);
    gpu.run(encoder);
    return *words(result);
}

MTL::SamplerState* clamped_sampler(Gpu& gpu, float lod_min) {
    auto* descriptor = fresh<MTL::SamplerDescriptor>();
    descriptor->setSupportArgumentBuffers(true);
    descriptor->setMipFilter(MTL::SamplerMipFilterNearest);
    descriptor->setLodMinClamp(lod_min);
    return pooled(gpu.device->newSamplerState(descriptor));
}

bool disjoint_writes_survive(Gpu& gpu) {
    MTL::Buffer* shared = gpu.buffer(64, kUntracked);
    MTL::BlitCommandEncoder* encoder = gpu.blit();
    encoder->fillBuffer(shared, {0, 4}, 1);
    encoder->endEncoding();
    MTL::CommandBuffer* commands = gpu.commit();
    volatile uint32_t& neighbor = words(shared)[1];
    uint32_t writes = 0;
    do {
        neighbor = neighbor + 1;
        ++writes;
        std::this_thread::yield();
    } while (commands->status() < MTL::CommandBufferStatusCompleted);
    return words(shared)[0] == 0x01010101 && neighbor == writes;
}

bool argument_buffer_may_change(Gpu& gpu) {
    MTL::Buffer* values = gpu.buffer_of({1, 2, 0});
    gpu.resident({values});
    MTL::Buffer* arguments = gpu.buffer(64, kUntracked);
    auto* addresses = static_cast<uint64_t*>(arguments->contents());
    addresses[0] = values->gpuAddress();
    addresses[1] = values->gpuAddress() + 8;
    MTL::SharedEvent* start = pooled(gpu.device->newSharedEvent());
    gpu.commands()->encodeWait(start, 1);
    MTL::ComputeCommandEncoder* encoder = gpu.compute("copy_by_address");
    dispatch_one(encoder, {arguments});
    encoder->endEncoding();
    addresses[0] += 4;
    MTL::CommandBuffer* commands = gpu.commit();
    addresses[2] = ~uint64_t{0};
    start->setSignaledValue(1);
    commands->waitUntilCompleted();
    return words(values)[2] == 2;
}

bool device_arguments_may_share_a_buffer(Gpu& gpu) {
    MTL::Buffer* values = gpu.buffer_of({7, 0});
    MTL::ComputeCommandEncoder* encoder = gpu.compute("copy_word");
    encoder->setBuffer(values, 0, 0);
    encoder->setBuffer(values, 4, 1);
    dispatch_one(encoder);
    gpu.run(encoder);
    return words(values)[1] == 7;
}

bool many_samplers_work(Gpu& gpu) {
    MTL::SamplerState* last = nullptr;
    for (int distinct = 0; distinct < 996; ++distinct) last = clamped_sampler(gpu, static_cast<float>(distinct) / 64);
    MTL::Texture* texture = with_first_texel(gpu.texture());
    gpu.resident({texture});
    return gpu.device->maxArgumentBufferSamplerCount() >= 996 && last && sample_by_id(gpu, texture, last) == kTexel;
}

bool texel_alignment_is_enough(Gpu& gpu) {
    MTL::Texture* texture = gpu.texture(MTL::PixelFormatR8Unorm);
    MTL::Buffer* source = gpu.buffer();
    MTL::Buffer* result = gpu.buffer();
    std::memcpy(source->contents(), "...abcd...efgh", 14);
    MTL::BlitCommandEncoder* encoder = gpu.blit();
    encoder->copyFromBuffer(source, 3, 7, 0, {4, 2, 1}, texture, 0, 0, {0, 0, 0});
    encoder->endEncoding();
    encoder = gpu.blit();
    encoder->copyFromTexture(texture, 0, 0, {0, 0, 0}, {4, 2, 1}, result, 1, 5, 0);
    gpu.run(encoder);
    return std::memcmp(result->contents(), "\0abcd\0efgh", 11) == 0;
}

bool blits_need_no_usage(Gpu& gpu) {
    MTL::Texture* copy = gpu.texture(kRgba8, MTL::TextureUsageShaderRead);
    MTL::BlitCommandEncoder* encoder = gpu.blit();
    encoder->copyFromTexture(with_first_texel(gpu.texture(kRgba8, MTL::TextureUsageRenderTarget)), copy);
    gpu.run(encoder);
    return texels(copy)[0] == kTexel;
}

bool children_retain_parents(Gpu& gpu) {
    MTL::Heap* heap = gpu.heap();
    const NS::UInteger heap_count = heap->retainCount();
    MTL::Buffer* buffer = pooled(heap->newBuffer(4096, kUntracked, 0));
    const NS::UInteger buffer_count = buffer->retainCount();
    MTL::TextureDescriptor* descriptor = describe_texture();
    descriptor->setResourceOptions(buffer->resourceOptions());
    pooled(buffer->newTexture(descriptor, 0, 256));
    MTL::Texture* texture = gpu.texture(descriptor);
    const NS::UInteger texture_count = texture->retainCount();
    pooled(texture->newTextureView(kRgba8));
    descriptor->setWidth(1);
    return heap->retainCount() > heap_count && buffer->retainCount() > buffer_count &&
           texture->retainCount() > texture_count && texture->width() == 4;
}

bool equal_textures_alias(Gpu& gpu) {
    MTL::Heap* heap = gpu.heap();
    MTL::RenderCommandEncoder* encoder = gpu.painter(describe_pass(pooled(heap->newTexture(describe_texture(), 0))));
    draw_triangle(encoder);
    gpu.run(encoder);
    gpu.resident({heap});
    return sample_by_id(gpu, pooled(heap->newTexture(describe_texture(), 0)), gpu.sampler(true)) == 0xFFFFFFFF;
}

bool resident_heap_covers_later_views(Gpu& gpu) {
    MTL::Heap* heap = gpu.heap();
    gpu.resident({heap});
    MTL::Texture* texture = with_first_texel(pooled(heap->newTexture(describe_texture(kRgba8, 0), 0)));
    return sample_by_id(gpu, pooled(texture->newTextureView(kRgba8)), gpu.sampler(true)) == kTexel;
}

bool clamps_apply_to_explicit_levels(Gpu& gpu) {
    MTL::TextureDescriptor* descriptor = describe_texture();
    descriptor->setMipmapLevelCount(2);
    MTL::Texture* texture = with_first_texel(with_first_texel(gpu.texture(descriptor), 0), kTexel, 1);
    gpu.resident({texture});
    return sample_by_id(gpu, texture, clamped_sampler(gpu, 1)) == kTexel;
}

// As the driver's shaders read descriptors. It has a library of its own, since Metal might not compile it.
uint32_t read_through_addresses(Gpu& gpu, uint32_t x) {
    const char* source = R"(
        #include <metal_stdlib>
        using namespace metal;
        struct Slot { ulong first; };
        kernel void read_texel(constant Slot& slot [[buffer(0)]]) {
            ulong start = reinterpret_cast<ulong>(&slot);
            uint x = *reinterpret_cast<constant uint*>(start + 16);
            float4 texel = (*reinterpret_cast<constant texture2d<float>*>(start + 8)).read(uint2(x, 0));
            ulong result = *reinterpret_cast<constant ulong*>(start);
            *reinterpret_cast<coherent device uint*>(result) = pack_float_to_unorm4x8(texel);
        })";
    auto* options = fresh<MTL::CompileOptions>();
    options->setLanguageVersion(MTL::LanguageVersion3_2);
    MTL::Library* library = pooled(gpu.device->newLibrary(text(source), options, &gpu.error));
    if (library == nullptr) {
        std::puts(gpu.error->localizedDescription()->utf8String());
        return ~0U;
    }
    MTL::Texture* texture = with_first_texel(gpu.texture());
    MTL::Buffer* result = gpu.buffer_of({~0U});
    gpu.resident({texture, result});
    const uint64_t slot[] = {result->gpuAddress(), texture->gpuResourceID()._impl, x};
    MTL::ComputeCommandEncoder* encoder = gpu.commands()->computeCommandEncoder();
    encoder->setComputePipelineState(
        pooled(gpu.device->newComputePipelineState(pooled(library->newFunction(text("read_texel"))), &gpu.error)));
    encoder->setBytes(slot, sizeof slot, 0);
    dispatch_one(encoder);
    gpu.run(encoder);
    return *words(result);
}

bool omitted_view_types_work(Gpu& gpu) {
    MTL::Texture* array =
        pooled(gpu.multisampled()->newTextureView(kRgba8, MTL::TextureType2DMultisampleArray, {0, 1}, {0, 1}));
    return array && pooled(array->newTextureView(kRgba8, MTL::TextureType2DMultisample, {0, 1}, {0, 1}));
}

bool drawables_come_off_the_main_thread(Gpu& gpu) {
    CA::MetalLayer* layer = CA::MetalLayer::layer();
    layer->setDevice(gpu.device);
    layer->setDrawableSize({4, 4});
    bool came = false;
    std::thread([&] {
        const auto pool = NS::TransferPtr(NS::AutoreleasePool::alloc()->init());
        came = layer->nextDrawable() != nullptr;
    }).join();
    return came;
}

}  // namespace

std::vector<Probe> resource_probes() {
    return {
        {"BUF-5", "CPU and GPU may write different bytes of one buffer at once", disjoint_writes_survive},
        {"ARG-6", "an argument buffer may change until commit, and its unread bytes after it",
         argument_buffer_may_change},
        {"MSL-11", "two device arguments may be different bytes of one buffer", device_arguments_may_share_a_buffer},
        {"ARG-1", "a shader can read textures and pointers at addresses that it computes, past its argument's type",
         [](Gpu& gpu) { return read_through_addresses(gpu, 0) == kTexel; }},
        {"ARG-1", "a texture read in that way gives zero outside its extent",
         [](Gpu& gpu) { return read_through_addresses(gpu, 4) == 0; }},
        {"ARG-5", "996 distinct samplers can be in argument buffers", many_samplers_work},
        {"BLIT-3", "a buffer's offset and pitch need only be whole texels", texel_alignment_is_enough},
        {"BLIT-10", "a blit needs no usage flag", blits_need_no_usage},
        {"OWN-5", "views and placed resources retain their parents; descriptors are copied", children_retain_parents},
        {"HEAP-6", "textures of equal descriptors at one offset share their texels", equal_textures_alias},
        {"RES-5", "a resident heap covers textures and views that are made later", resident_heap_covers_later_views},
        {"SMP-5", "LOD clamps apply to an explicit level", clamps_apply_to_explicit_levels},
        {"TEX-11", "multisample textures and multisample arrays view each other", omitted_view_types_work},
        {"WSI-10", "nextDrawable works off the main thread", drawables_come_off_the_main_thread},
    };
}

}  // namespace plain
