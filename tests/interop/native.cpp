#include "interop/native.hpp"

#include <objc/runtime.h>

#include <catch2/catch_test_macros.hpp>

#include "support/leak_check.hpp"

namespace ingot::test {
namespace {

Metal<NS::AutoreleasePool> make_pool() { return NS::TransferPtr(NS::AutoreleasePool::alloc()->init()); }

void put(CFMutableDictionaryRef dictionary, CFStringRef key, size_t value) {
    CFNumberRef number = CFNumberCreate(nullptr, kCFNumberLongType, &value);
    CFDictionarySetValue(dictionary, key, number);
    CFRelease(number);
}

CFMutableDictionaryRef new_dictionary() {
    return CFDictionaryCreateMutable(nullptr, 0, &kCFTypeDictionaryKeyCallBacks, &kCFTypeDictionaryValueCallBacks);
}

void for_each_row(IOSurfaceRef surface, size_t plane, const std::function<void(char*, size_t, size_t)>& visit) {
    const size_t size = IOSurfaceGetWidthOfPlane(surface, plane) * IOSurfaceGetBytesPerElementOfPlane(surface, plane);
    IOSurfaceLock(surface, 0, nullptr);
    auto* base = static_cast<char*>(IOSurfaceGetBaseAddressOfPlane(surface, plane));
    for (size_t y = 0; y < IOSurfaceGetHeightOfPlane(surface, plane); ++y) {
        visit(base + y * IOSurfaceGetBytesPerRowOfPlane(surface, plane), y * size, size);
    }
    IOSurfaceUnlock(surface, 0, nullptr);
}

struct Impostor : NS::Referencing<Impostor> {
    static Impostor* make() {
        static const Class kClass = [] {
            Class made = objc_allocateClassPair(objc_getClass("NSObject"), "IngotTestImpostor", 0);
            class_addMethod(made, sel_registerName("conformsToProtocol:"),
                            reinterpret_cast<IMP>(+[](id, SEL, void*) { return true; }), "B@:@");
            class_addMethod(made, sel_registerName("device"), reinterpret_cast<IMP>(+[](id self, SEL) { return self; }),
                            "@@:");
            objc_registerClassPair(made);
            return made;
        }();
        return alloc<Impostor>(static_cast<const void*>(kClass))->init<Impostor>();
    }
};

}  // namespace

Native::Native(MTL::Device* device) : device_(device), queue_(NS::TransferPtr(device->newCommandQueue())) {}

Metal<MTL::Buffer> Native::buffer(size_t size_bytes, MTL::ResourceOptions options) const {
    return NS::TransferPtr(device_->newBuffer(size_bytes, options));
}

Metal<MTL::Texture> Native::texture(const NativeTexture& shape) const {
    const auto descriptor = NS::TransferPtr(MTL::TextureDescriptor::alloc()->init());
    descriptor->setTextureType(shape.layers > 1 ? MTL::TextureType2DArray : MTL::TextureType2D);
    descriptor->setPixelFormat(shape.format);
    descriptor->setWidth(shape.width);
    descriptor->setHeight(shape.height);
    descriptor->setMipmapLevelCount(shape.levels);
    descriptor->setArrayLength(shape.layers);
    descriptor->setUsage(shape.usage);
    descriptor->setStorageMode(shape.storage);
    return NS::TransferPtr(device_->newTexture(descriptor.get()));
}

Metal<MTL::Heap> Native::heap(size_t size_bytes, MTL::StorageMode storage, MTL::HeapType type) const {
    const auto descriptor = NS::TransferPtr(MTL::HeapDescriptor::alloc()->init());
    descriptor->setSize(size_bytes);
    descriptor->setStorageMode(storage);
    descriptor->setType(type);
    return NS::TransferPtr(device_->newHeap(descriptor.get()));
}

Metal<MTL::SharedEvent> Native::event(uint64_t value) const {
    auto event = NS::TransferPtr(device_->newSharedEvent());
    event->setSignaledValue(value);
    return event;
}

Metal<MTL::CommandBuffer> Native::commit(const std::function<void(MTL::CommandBuffer*)>& encode,
                                         MTL::CommandQueue* queue) const {
    const auto pool = make_pool();
    auto commands = NS::RetainPtr((queue != nullptr ? queue : queue_.get())->commandBuffer());
    encode(commands.get());
    commands->commit();
    return commands;
}

void Native::blit(const std::function<void(MTL::BlitCommandEncoder*)>& encode) const {
    finish(commit([&](MTL::CommandBuffer* commands) {
        MTL::BlitCommandEncoder* encoder = commands->blitCommandEncoder();
        encode(encoder);
        encoder->endEncoding();
    }));
}

Metal<MTL::Buffer> Native::download(MTL::Texture* texture, size_t texel_bytes, NativeSlice slice) const {
    const MTL::Size size(texture->width() >> slice.level, texture->height() >> slice.level, 1);
    Metal<MTL::Buffer> bytes = buffer(size.width * size.height * texel_bytes);
    blit([&](MTL::BlitCommandEncoder* encoder) {
        encoder->copyFromTexture(texture, slice.layer, slice.level, {0, 0, 0}, size, bytes.get(), 0,
                                 size.width * texel_bytes, 0);
    });
    return bytes;
}

void Native::upload(MTL::Texture* texture, const void* texels, size_t texel_bytes) const {
    const MTL::Size size(texture->width(), texture->height(), 1);
    const Metal<MTL::Buffer> bytes = buffer(size.width * size.height * texel_bytes);
    std::memcpy(bytes->contents(), texels, bytes->length());
    blit([&](MTL::BlitCommandEncoder* encoder) {
        encoder->copyFromBuffer(bytes.get(), 0, size.width * texel_bytes, 0, size, texture, 0, 0, {0, 0, 0});
    });
}

void finish(const Metal<MTL::CommandBuffer>& commands) {
    commands->waitUntilCompleted();
    if (commands->status() != MTL::CommandBufferStatusCompleted) FAIL("a native command buffer failed");
}

long references(const void* object) {
    live_metal_objects();
    return CFGetRetainCount(object);
}

Surface make_surface(const std::vector<SurfacePlane>& planes) {
    CFMutableDictionaryRef properties = new_dictionary();
    put(properties, kIOSurfaceWidth, planes[0].width);
    put(properties, kIOSurfaceHeight, planes[0].height);
    if (planes.size() == 1) {
        put(properties, kIOSurfaceBytesPerElement, planes[0].element_bytes);
    } else {
        CFMutableArrayRef list = CFArrayCreateMutable(nullptr, 0, &kCFTypeArrayCallBacks);
        size_t end = 0;
        for (const auto [width, height, element_bytes] : planes) {
            const size_t pitch = IOSurfaceAlignProperty(kIOSurfacePlaneBytesPerRow, width * element_bytes);
            const size_t offset = IOSurfaceAlignProperty(kIOSurfacePlaneOffset, end);
            end = offset + pitch * height;
            CFMutableDictionaryRef plane = new_dictionary();
            for (const auto& [key, value] : {std::pair{kIOSurfacePlaneWidth, width},
                                             {kIOSurfacePlaneHeight, height},
                                             {kIOSurfacePlaneBytesPerElement, element_bytes},
                                             {kIOSurfacePlaneBytesPerRow, pitch},
                                             {kIOSurfacePlaneOffset, offset},
                                             {kIOSurfacePlaneSize, pitch * height}}) {
                put(plane, key, value);
            }
            CFArrayAppendValue(list, plane);
            CFRelease(plane);
        }
        CFDictionarySetValue(properties, kIOSurfacePlaneInfo, list);
        put(properties, kIOSurfaceAllocSize, end);
        CFRelease(list);
    }
    Surface surface(IOSurfaceCreate(properties), CFRelease);
    CFRelease(properties);
    REQUIRE(surface);
    return surface;
}

void write_plane(IOSurfaceRef surface, size_t plane, const void* bytes) {
    for_each_row(surface, plane, [&](char* row, size_t offset, size_t size) {
        std::memcpy(row, static_cast<const char*>(bytes) + offset, size);
    });
}

void read_plane(IOSurfaceRef surface, size_t plane, void* bytes) {
    for_each_row(surface, plane, [&](char* row, size_t offset, size_t size) {
        std::memcpy(static_cast<char*>(bytes) + offset, row, size);
    });
}

Metal<NS::Object> make_object_of_another_device() { return NS::TransferPtr<NS::Object>(Impostor::make()); }

}  // namespace ingot::test
