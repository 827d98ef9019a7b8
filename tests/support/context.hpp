#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string_view>
#include <vector>

#include "support/owned.hpp"

/// An extension's command, which the loader does not export: `VK_FUNCTION(context, vkFooEXT)(arguments)`.
#define VK_FUNCTION(context, name) reinterpret_cast<PFN_##name>((context).function(#name))

namespace ingot::test {

/// Lavapipe is the oracle. A test that asks for it is skipped in a binary that is linked directly to Ingot.
enum class Driver { kIngot, kLavapipe };

/// Ingot, unless INGOT_TEST_DRIVER=lavapipe asks whether the test itself is right.
Driver default_driver();

/// False in a binary that is linked directly to libingot.
bool through_loader();

/// Null when the driver is not installed.
const char* manifest_path(Driver driver);

inline bool has_lavapipe() { return through_loader() && manifest_path(Driver::kLavapipe); }

struct InstanceOptions {
    Driver driver = default_driver();
    uint32_t api_version = VK_API_VERSION_1_4;
    std::vector<const char*> extensions;
    const void* next = nullptr;
    /// It must outlive the instance.
    const VkAllocationCallbacks* allocator = nullptr;
};

/// An instance and its one physical device.
class Instance {
public:
    explicit Instance(const InstanceOptions& options = {});

    operator VkInstance() const { return handle_.get(); }
    VkPhysicalDevice physical_device() const { return physical_device_; }
    bool has_device_extension(std::string_view name) const;
    PFN_vkVoidFunction function(const char* name) const;

private:
    struct Destroy {
        const VkAllocationCallbacks* allocator;
        void operator()(VkInstance instance) const { vkDestroyInstance(instance, allocator); }
    };
    std::unique_ptr<VkInstance_T, Destroy> handle_;
    VkPhysicalDevice physical_device_ = nullptr;
};

struct ContextOptions {
    Driver driver = default_driver();
    uint32_t api_version = VK_API_VERSION_1_4;
    std::vector<const char*> instance_extensions;
    std::vector<const char*> device_extensions;
    const void* instance_next = nullptr;
    /// A chain of extension feature structs. It is filled with what the device supports, and all of that is enabled.
    void* features = nullptr;
    /// A chain for VkDeviceCreateInfo that is passed as it is.
    const void* device_next = nullptr;
    /// Core robustness changes how every pipeline is built, so it is the one supported feature that is off by default.
    bool robust = false;
    const VkAllocationCallbacks* instance_allocator = nullptr;
};

/// A device with every supported feature enabled and one queue from each family.
class Context {
public:
    explicit Context(const ContextOptions& options = {});

    const Instance& instance() const { return instance_; }
    VkPhysicalDevice physical_device() const { return instance_.physical_device(); }
    VkDevice device() const { return device_.get(); }
    VkQueue queue(uint32_t family = 0) const { return queues_.at(family); }
    uint32_t queue_family_count() const { return static_cast<uint32_t>(queues_.size()); }
    const VkPhysicalDeviceProperties& properties() const { return properties_; }
    const VkPhysicalDeviceFeatures& features() const { return features_; }
    bool has_device_addresses() const { return has_device_addresses_; }
    /// A device's or an instance's command. Fails the test when there is none.
    PFN_vkVoidFunction function(const char* name) const;

    /// The first of the allowed memory types that has the properties.
    uint32_t memory_type(uint32_t allowed_types, VkMemoryPropertyFlags properties) const;
    Owned<VkDeviceMemory> allocate(const VkMemoryRequirements& requirements, VkMemoryPropertyFlags properties,
                                   const void* next = nullptr) const;

    /// Records a command buffer, submits it and waits. The host then sees all that it wrote.
    void submit(const std::function<void(VkCommandBuffer)>& record, uint32_t family = 0) const;

    // Each sets sType itself: `context.create(VkSamplerCreateInfo{.magFilter = VK_FILTER_LINEAR})`.
    Owned<VkBuffer> create(VkBufferCreateInfo info) const;
    Owned<VkBufferView> create(VkBufferViewCreateInfo info) const;
    Owned<VkCommandPool> create(VkCommandPoolCreateInfo info) const;
    Owned<VkDescriptorPool> create(VkDescriptorPoolCreateInfo info) const;
    Owned<VkDescriptorSetLayout> create(VkDescriptorSetLayoutCreateInfo info) const;
    Owned<VkDeviceMemory> create(VkMemoryAllocateInfo info) const;
    Owned<VkEvent> create(VkEventCreateInfo info) const;
    Owned<VkFence> create(VkFenceCreateInfo info) const;
    Owned<VkFramebuffer> create(VkFramebufferCreateInfo info) const;
    Owned<VkImage> create(VkImageCreateInfo info) const;
    Owned<VkImageView> create(VkImageViewCreateInfo info) const;
    Owned<VkPipelineCache> create(VkPipelineCacheCreateInfo info) const;
    Owned<VkPipelineLayout> create(VkPipelineLayoutCreateInfo info) const;
    Owned<VkQueryPool> create(VkQueryPoolCreateInfo info) const;
    Owned<VkRenderPass> create(VkRenderPassCreateInfo info) const;
    Owned<VkRenderPass> create(VkRenderPassCreateInfo2 info) const;
    Owned<VkSampler> create(VkSamplerCreateInfo info) const;
    Owned<VkSemaphore> create(VkSemaphoreCreateInfo info) const;
    Owned<VkShaderModule> create(VkShaderModuleCreateInfo info) const;

private:
    struct Destroy {
        void operator()(VkDevice device) const;
    };
    Instance instance_;
    std::unique_ptr<VkDevice_T, Destroy> device_;
    std::vector<VkQueue> queues_;
    VkPhysicalDeviceProperties properties_{};
    VkPhysicalDeviceFeatures features_{};
    bool has_device_addresses_ = false;
};

}  // namespace ingot::test
