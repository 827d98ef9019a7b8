// Short ways to make Metal objects, in plain metal-cpp that builds on a Mac too. Everything is autoreleased.
#pragma once

#include <IOSurface/IOSurfaceRef.h>

#include <Metal/Metal.hpp>
#include <array>
#include <cstdint>
#include <initializer_list>
#include <vector>

namespace plain {

inline constexpr MTL::ResourceOptions kUntracked = MTL::ResourceHazardTrackingModeUntracked;
inline constexpr MTL::TextureUsage kTargetUsage = MTL::TextureUsageRenderTarget | MTL::TextureUsageShaderRead;
inline constexpr MTL::PixelFormat kRgba8 = MTL::PixelFormatRGBA8Unorm;
inline const MTL::Size kOneThread{1, 1, 1};

using Color = std::array<float, 4>;

template <class T>
T* pooled(T* object) {
    return object ? static_cast<T*>(object->autorelease()) : nullptr;
}

template <class T>
T* fresh() {
    return pooled(T::alloc()->init());
}

// For the selectors that metal-cpp lacks.
template <class Result, class... Arguments>
Result send(const void* receiver, const char* selector, Arguments... arguments) {
    const auto function = reinterpret_cast<Result (*)(const void*, SEL, Arguments...)>(&objc_msgSend);
    return function(receiver, sel_registerName(selector), arguments...);
}

inline NS::String* text(const char* utf8) { return NS::String::string(utf8, NS::UTF8StringEncoding); }
inline uint32_t* words(MTL::Buffer* buffer) { return static_cast<uint32_t*>(buffer->contents()); }

// Shared, 2D and of one level.
MTL::TextureDescriptor* describe_texture(MTL::PixelFormat format = kRgba8, MTL::TextureUsage usage = kTargetUsage,
                                         NS::UInteger size = 4);
// Clears to zero and stores.
MTL::RenderPassDescriptor* describe_pass(MTL::Texture* color);
// The texels of a shared texture of 32-bit texels, row by row.
std::vector<uint32_t> texels(MTL::Texture* texture);

struct PlaneSize {
    int width, height, element_bytes;
};
// A surface without planes if one is given.
IOSurfaceRef make_surface(std::initializer_list<PlaneSize> planes);

// Holds the autorelease pool.
class Gpu {
public:
    MTL::Buffer* buffer(NS::UInteger length = 256, MTL::ResourceOptions options = 0) const;
    MTL::Buffer* buffer_of(std::initializer_list<uint32_t> values) const;
    MTL::Texture* texture(MTL::TextureDescriptor* descriptor = describe_texture()) const;
    MTL::Texture* texture(MTL::PixelFormat format, MTL::TextureUsage usage = kTargetUsage) const;
    MTL::Texture* multisampled(MTL::PixelFormat format = kRgba8) const;
    // Shared, untracked and for placement.
    MTL::Heap* heap(NS::UInteger size = 1 << 20) const;
    MTL::SamplerState* sampler(bool for_argument_buffers = false) const;
    MTL::CounterSampleBuffer* timestamps(NS::UInteger count = 4, MTL::StorageMode storage = MTL::StorageModeShared);
    // Commits the set and adds it to the queue.
    MTL::ResidencySet* resident(std::initializer_list<MTL::Allocation*> allocations) const;

    // These take the functions of shaders.metal.
    MTL::Library* library();
    MTL::Function* function(const char* name);
    MTL::ComputePipelineState* kernel(const char* name);
    MTL::RenderPipelineDescriptor* describe_pipeline(const char* vertex = "cover", const char* fragment = "paint",
                                                     MTL::PixelFormat format = kRgba8);
    MTL::RenderPipelineState* pipeline(MTL::RenderPipelineDescriptor* descriptor);

    // The command buffer that `run` commits. Each encoder below is opened on it.
    MTL::CommandBuffer* commands();
    MTL::BlitCommandEncoder* blit() { return commands()->blitCommandEncoder(); }
    MTL::ComputeCommandEncoder* compute(const char* kernel_name, MTL::DispatchType type = MTL::DispatchTypeSerial);
    MTL::RenderCommandEncoder* render(MTL::RenderPassDescriptor* pass) {
        return commands()->renderCommandEncoder(pass);
    }
    // With a pipeline that paints the whole target in `color`.
    MTL::RenderCommandEncoder* painter(MTL::RenderPassDescriptor* pass, Color color = {1, 1, 1, 1});
    // Commits without waiting.
    MTL::CommandBuffer* commit();
    // Ends the encoder, if there is one, then commits and waits.
    MTL::CommandBuffer* run(MTL::CommandEncoder* encoder = nullptr);

    NS::SharedPtr<NS::AutoreleasePool> pool = NS::TransferPtr(NS::AutoreleasePool::alloc()->init());
    MTL::Device* device = pooled(MTL::CreateSystemDefaultDevice());
    MTL::CommandQueue* queue = pooled(device->newCommandQueue());
    NS::Error* error = nullptr;  // Of the last call that failed.

private:
    MTL::Library* library_ = nullptr;
    MTL::CommandBuffer* commands_ = nullptr;
};

inline void draw_triangle(MTL::RenderCommandEncoder* encoder) {
    encoder->drawPrimitives(MTL::PrimitiveTypeTriangle, NS::UInteger{0}, 3);
}

// Binds the buffers to the slots from 0, and runs one thread.
void dispatch_one(MTL::ComputeCommandEncoder* encoder, std::initializer_list<MTL::Buffer*> buffers = {});

// Gives attribute 0 of `from_attribute` its format and its layout, in buffer 1.
MTL::VertexBufferLayoutDescriptor* add_attribute(MTL::RenderPipelineDescriptor* pipeline, MTL::VertexFormat format,
                                                 NS::UInteger offset, NS::UInteger stride);

}  // namespace plain
