// What every Vulkan object shares: handle casts, the loader's slot, private data and allocation callbacks.
#pragma once

#include <vulkan/vulkan_core.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>
#include <type_traits>
#include <utility>
#include <vector>

namespace ingot {

// from(handle) and handle_of(object) for one kind of object.
// NOLINTBEGIN(bugprone-macro-parentheses)
#define INGOT_HANDLE(Class, Handle)                                                \
    class Class;                                                                   \
    inline Class* from(Handle handle) { return reinterpret_cast<Class*>(handle); } \
    inline Handle handle_of(Class* object) { return reinterpret_cast<Handle>(object); }
// NOLINTEND(bugprone-macro-parentheses)

INGOT_HANDLE(Buffer, VkBuffer)
INGOT_HANDLE(BufferView, VkBufferView)
INGOT_HANDLE(CommandBuffer, VkCommandBuffer)
INGOT_HANDLE(CommandPool, VkCommandPool)
INGOT_HANDLE(DebugMessenger, VkDebugUtilsMessengerEXT)
INGOT_HANDLE(DescriptorPool, VkDescriptorPool)
INGOT_HANDLE(DescriptorSet, VkDescriptorSet)
INGOT_HANDLE(DescriptorSetLayout, VkDescriptorSetLayout)
INGOT_HANDLE(DescriptorUpdateTemplate, VkDescriptorUpdateTemplate)
INGOT_HANDLE(Device, VkDevice)
INGOT_HANDLE(DeviceMemory, VkDeviceMemory)
INGOT_HANDLE(Event, VkEvent)
INGOT_HANDLE(Fence, VkFence)
INGOT_HANDLE(Framebuffer, VkFramebuffer)
INGOT_HANDLE(Image, VkImage)
INGOT_HANDLE(ImageView, VkImageView)
INGOT_HANDLE(Instance, VkInstance)
INGOT_HANDLE(PhysicalDevice, VkPhysicalDevice)
INGOT_HANDLE(Pipeline, VkPipeline)
INGOT_HANDLE(PipelineCache, VkPipelineCache)
INGOT_HANDLE(PipelineLayout, VkPipelineLayout)
INGOT_HANDLE(PrivateDataSlot, VkPrivateDataSlot)
INGOT_HANDLE(QueryPool, VkQueryPool)
INGOT_HANDLE(Queue, VkQueue)
INGOT_HANDLE(RenderPass, VkRenderPass)
INGOT_HANDLE(Sampler, VkSampler)
INGOT_HANDLE(SamplerYcbcrConversion, VkSamplerYcbcrConversion)
INGOT_HANDLE(Semaphore, VkSemaphore)
INGOT_HANDLE(ShaderModule, VkShaderModule)
INGOT_HANDLE(Swapchain, VkSwapchainKHR)

// The first and only base of every object. Objects have no virtual functions, so a handle points at this.
class Object {
public:
    Object() = default;
    Object(const Object&) = delete;
    Object& operator=(const Object&) = delete;

    uint64_t private_data(uint64_t slot_id) const;
    void set_private_data(uint64_t slot_id, uint64_t value);
    void clear_private_data() { private_data_ = nullptr; }

private:
    static constexpr uintptr_t kLoaderMagic = 0x01CDC0DE;

    // The loader overwrites this in dispatchable objects.
    [[maybe_unused]] uintptr_t loader_slot_ = kLoaderMagic;
    std::unique_ptr<std::vector<std::pair<uint64_t, uint64_t>>> private_data_;
};

// Makes objects in memory from the application's callbacks, or else from the C++ heap.
class HostAllocator {
public:
    HostAllocator() = default;

    // These callbacks, unless the call brought its own.
    HostAllocator overridden_by(const VkAllocationCallbacks* callbacks) const {
        HostAllocator result = *this;
        if (callbacks != nullptr) result.callbacks_ = *callbacks;
        return result;
    }

    void* allocate(size_t size_bytes, VkSystemAllocationScope scope) const;
    void free(void* memory) const;

    template <class T, class... Arguments>
    T* make(VkSystemAllocationScope scope, Arguments&&... arguments) const {
        static_assert(!std::is_polymorphic_v<T> && alignof(T) <= alignof(std::max_align_t));
        void* memory = allocate(sizeof(T), scope);
        try {
            return new (memory) T(std::forward<Arguments>(arguments)...);
        } catch (...) {
            free(memory);
            throw;
        }
    }

    template <class T>
    void destroy(T* object) const {
        if (object == nullptr) return;
        // The object may be the one that holds this allocator.
        const HostAllocator self = *this;
        object->~T();
        self.free(object);
    }

private:
    VkAllocationCallbacks callbacks_{};
};

}  // namespace ingot
