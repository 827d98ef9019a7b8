// Heaps, views, IOSurfaces and residency.
#include <metalsim/metalsim.h>
#include <unistd.h>

#include <algorithm>
#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>
#include <cstring>
#include <numeric>

#include "plain/gpu.hpp"

namespace plain {
namespace {

std::vector<uint32_t> numbered(MTL::Texture* texture) {
    std::vector<uint32_t> values(16);
    std::iota(values.begin(), values.end(), 0x44332200);
    texture->replaceRegion({0, 0, 4, 4}, 0, values.data(), 16);
    return values;
}

bool faulted(MTL::CommandBuffer* commands) {
    return commands->error() && commands->error()->code() == MTL::CommandBufferErrorPageFault;
}

TEST_CASE_METHOD(Gpu, "A new buffer holds zeros, and a new heap junk") {
    const NS::UInteger size = GENERATE(NS::UInteger{1} << 14, NS::UInteger{1} << 30);
    const auto zeros_at_end = [&](MTL::Buffer* whole) {
        const uint32_t* end = words(whole) + size / 4;
        return std::count(end - 16, end, 0U);
    };
    CHECK(zeros_at_end(buffer(size)) == 16);
    CHECK(zeros_at_end(pooled(heap(size)->newBuffer(size, 0, 0))) == 0);
}

TEST_CASE_METHOD(Gpu, "Equal textures at one offset of a heap alias, and do not lie in rows") {
    MTL::Heap* placement = heap();
    const std::vector<uint32_t> values = numbered(pooled(placement->newTexture(describe_texture(), 256)));
    CHECK(texels(pooled(placement->newTexture(describe_texture(), 256))) == values);
    CHECK(std::memcmp(pooled(placement->newBuffer(256, 0, 256))->contents(), values.data(), 64) != 0);
    CHECK(placement->newBuffer(256, 0) == nullptr);
}

TEST_CASE_METHOD(Gpu, "An automatic heap hands out what is free") {
    auto* descriptor = fresh<MTL::HeapDescriptor>();
    descriptor->setSize(1 << 16);
    MTL::Heap* automatic = pooled(device->newHeap(descriptor));
    const auto take = [&] { return pooled(automatic->newBuffer(1 << 15, MTL::ResourceStorageModePrivate)); };
    MTL::Buffer* lower = take();
    CHECK(lower->contents() == nullptr);
    CHECK(take()->gpuAddress() == lower->gpuAddress() + (1 << 15));
    CHECK(take() == nullptr);
    lower->makeAliasable();
    CHECK(automatic->maxAvailableSize(256) == 1 << 15);
    CHECK(take()->gpuAddress() == lower->gpuAddress());
}

TEST_CASE_METHOD(Gpu, "A view shares its parent's texels, and a linear texture its buffer's bytes") {
    MTL::Buffer* bytes = buffer(512);
    MTL::Texture* linear =
        pooled(bytes->newTexture(describe_texture(kRgba8, MTL::TextureUsagePixelFormatView), 64, 128));
    MTL::Texture* view = pooled(linear->newTextureView(MTL::PixelFormatR32Uint));
    const std::vector<uint32_t> values = numbered(view);
    CHECK(texels(linear) == values);
    CHECK(words(bytes)[(64 + 128) / 4] == values[4]);
    CHECK(view->parentTexture() == linear);
    CHECK(linear->buffer() == bytes);
}

TEST_CASE_METHOD(Gpu, "A texture over a plane of an IOSurface shares that plane's bytes") {
    IOSurfaceRef surface = make_surface({{8, 8, 1}, {4, 4, 4}});
    REQUIRE(IOSurfaceGetPlaneCount(surface) == 2);
    MTL::Texture* plane = pooled(device->newTexture(describe_texture(), surface, 1));
    const std::vector<uint32_t> values = numbered(plane);
    const auto* rows = static_cast<const uint8_t*>(IOSurfaceGetBaseAddressOfPlane(surface, 1));
    CHECK(std::memcmp(rows + IOSurfaceGetBytesPerRowOfPlane(surface, 1), &values[4], 16) == 0);
    CHECK(plane->iosurface() == surface);
    CHECK(CFGetRetainCount(surface) == 2);
    CHECK(device->newTexture(describe_texture(), surface, 2) == nullptr);
    CHECK(make_surface({{0, 4, 4}}) == nullptr);
}

TEST_CASE_METHOD(Gpu, "A buffer over the caller's pages gives them back when it dies") {
    const NS::UInteger size = getpagesize();
    void* pages = std::aligned_alloc(size, size);
    __block void* returned = nullptr;
    MTL::Buffer* over = device->newBuffer(pages, size, 0, ^(void* pointer, NS::UInteger) {
      returned = pointer;
    });
    CHECK(over->contents() == pages);
    CHECK(over->gpuAddress() != reinterpret_cast<uint64_t>(pages));
    over->release();
    CHECK(returned == pages);
    std::free(pages);
}

TEST_CASE_METHOD(Gpu, "An address is reachable only while it is resident") {
    MTL::Heap* placement = heap();
    MTL::Buffer* placed = pooled(placement->newBuffer(256, 0, 4096));
    *words(placed) = 7;
    MTL::Buffer* result = buffer();
    const auto copies = [&](const std::function<void(MTL::ComputeCommandEncoder*)>& declare = nullptr) {
        *words(result) = 0;
        const uint64_t addresses[] = {placed->gpuAddress(), result->gpuAddress()};
        MTL::ComputeCommandEncoder* encoder = compute("copy_by_address");
        encoder->setBytes(addresses, sizeof addresses, 0);
        if (declare) declare(encoder);
        dispatch_one(encoder);
        const bool failed = faulted(run(encoder));
        CHECK(*words(result) == (failed ? 0 : 7));
        return !failed;
    };

    SECTION("in a set") {
        MTL::ResidencySet* set = resident({result});
        CHECK(!copies());
        set->addAllocation(placement);
        set->addAllocation(placement);
        CHECK(!copies());
        set->commit();
        CHECK(copies());
        set->removeAllocation(placement);
        CHECK(copies());
        set->commit();
        CHECK(!copies());
        CHECK(set->allocationCount() == 1);
    }
    SECTION("in an encoder") {
        for (const MTL::ResourceUsage usage : {MTL::ResourceUsageRead, MTL::ResourceUsageWrite}) {
            CHECK(copies([&](MTL::ComputeCommandEncoder* encoder) {
                      encoder->useHeap(placement);
                      encoder->useResource(result, usage);
                  }) == (usage == MTL::ResourceUsageWrite));
        }
        CHECK(!copies());
    }
}

TEST_CASE_METHOD(Gpu, "An id is usable only while its texture lives and is resident") {
    MTL::Texture* image = device->newTexture(describe_texture());
    const uint32_t first_texel = numbered(image).front();
    const MTL::ResourceID handles[] = {image->gpuResourceID(), sampler(true)->gpuResourceID()};
    MTL::Buffer* result = buffer();
    const auto sample = [&] {
        MTL::ComputeCommandEncoder* encoder = compute("sample_by_id");
        encoder->setBytes(handles, sizeof handles, 0);
        encoder->setBuffer(result, 0, 1);
        dispatch_one(encoder);
        return run(encoder);
    };
    CHECK(faulted(sample()));
    MTL::ResidencySet* set = resident({image});
    CHECK(image->retainCount() == 2);
    CHECK(!faulted(sample()));
    CHECK(*words(result) == first_texel);
    set->removeAllAllocations();
    set->commit();
    image->release();
    CHECK(faulted(sample()));
}

}  // namespace
}  // namespace plain
