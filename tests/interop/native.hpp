// The native side of a test: plain metal-cpp, with no Vulkan.
#pragma once

#include <IOSurface/IOSurfaceRef.h>

#include <Metal/Metal.hpp>
#include <cstring>
#include <functional>
#include <memory>
#include <vector>

namespace ingot::test {

template <class T>
using Metal = NS::SharedPtr<T>;

constexpr MTL::TextureUsage kReadAndRender = MTL::TextureUsageShaderRead | MTL::TextureUsageRenderTarget;

struct NativeTexture {
    MTL::PixelFormat format = MTL::PixelFormatRGBA8Unorm;
    uint32_t width = 4;
    uint32_t height = 4;
    uint32_t levels = 1;
    uint32_t layers = 1;
    MTL::TextureUsage usage = kReadAndRender;
    MTL::StorageMode storage = MTL::StorageModePrivate;
};

struct NativeSlice {
    uint32_t level = 0;
    uint32_t layer = 0;
};

class Native {
public:
    explicit Native(MTL::Device* device);

    MTL::Device* device() const { return device_; }
    MTL::CommandQueue* queue() const { return queue_.get(); }

    Metal<MTL::Buffer> buffer(size_t size_bytes, MTL::ResourceOptions options = MTL::ResourceStorageModeShared) const;
    Metal<MTL::Texture> texture(const NativeTexture& shape = {}) const;
    Metal<MTL::Heap> heap(size_t size_bytes, MTL::StorageMode storage,
                          MTL::HeapType type = MTL::HeapTypePlacement) const;
    Metal<MTL::SharedEvent> event(uint64_t value = 0) const;

    /// Commits a command buffer to `queue`, by default this side's own, and does not wait.
    Metal<MTL::CommandBuffer> commit(const std::function<void(MTL::CommandBuffer*)>& encode,
                                     MTL::CommandQueue* queue = nullptr) const;
    /// Runs a blit pass and waits.
    void blit(const std::function<void(MTL::BlitCommandEncoder*)>& encode) const;

    template <class Texel>
    std::vector<Texel> read(MTL::Texture* texture, NativeSlice slice = {}) const {
        const Metal<MTL::Buffer> bytes = download(texture, sizeof(Texel), slice);
        const auto* first = static_cast<const Texel*>(bytes->contents());
        return {first, first + bytes->length() / sizeof(Texel)};
    }
    template <class Texel>
    void write(MTL::Texture* texture, const std::vector<Texel>& texels) const {
        upload(texture, texels.data(), sizeof(Texel));
    }

private:
    Metal<MTL::Buffer> download(MTL::Texture* texture, size_t texel_bytes, NativeSlice slice) const;
    void upload(MTL::Texture* texture, const void* texels, size_t texel_bytes) const;

    MTL::Device* device_;
    Metal<MTL::CommandQueue> queue_;
};

/// Fails the test unless the command buffer ends without an error.
void finish(const Metal<MTL::CommandBuffer>& commands);

/// The object's reference count, once Metal has let go of finished work.
long references(const void* object);

struct SurfacePlane {
    size_t width;
    size_t height;
    size_t element_bytes;
};

using Surface = std::unique_ptr<std::remove_pointer_t<IOSurfaceRef>, void (*)(CFTypeRef)>;

/// One entry makes a surface without planes.
Surface make_surface(const std::vector<SurfacePlane>& planes);

/// These copy a plane's tightly packed bytes under the surface's lock.
void write_plane(IOSurfaceRef surface, size_t plane, const void* bytes);
void read_plane(IOSurfaceRef surface, size_t plane, void* bytes);

/// It answers as a buffer, texture or heap does that belongs to some other MTLDevice.
Metal<NS::Object> make_object_of_another_device();

}  // namespace ingot::test
