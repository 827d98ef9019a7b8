#pragma once

#include <vulkan/vulkan.h>

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

namespace example {

/// Throws std::runtime_error for an error code.
void check(VkResult result, const char* what);

/// The body of a main function: prints what `program` throws, and gives the exit status.
int run_main(const char* name, const std::function<void()>& program);

/// Destroys Vulkan objects in the reverse of the order in which they were made.
class Lifetime {
public:
    Lifetime() = default;
    Lifetime(const Lifetime&) = delete;
    Lifetime& operator=(const Lifetime&) = delete;
    ~Lifetime();

    void at_end(std::function<void()> destroy) { destructors_.push_back(std::move(destroy)); }

    template <typename Info, typename Handle>
    Handle make(VkDevice device, VkResult (*create)(VkDevice, const Info*, const VkAllocationCallbacks*, Handle*),
                void (*destroy)(VkDevice, Handle, const VkAllocationCallbacks*), const Info& info) {
        Handle handle = nullptr;
        check(create(device, &info, nullptr, &handle), "creating an object");
        at_end([=] { destroy(device, handle, nullptr); });
        return handle;
    }

private:
    std::vector<std::function<void()>> destructors_;
};

struct Buffer {
    VkBuffer handle;
    void* mapped;
};

struct Image {
    VkImage handle;
    VkImageView view;
};

struct ImageShape {
    VkFormat format;
    VkExtent2D extent;
    VkImageUsageFlags usage;
    VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT;
    uint32_t mip_levels = 1;
};

/// The first device, with one queue.
class Gpu {
public:
    explicit Gpu(const std::vector<const char*>& instance_extensions = {},
                 const std::vector<const char*>& device_extensions = {});

    VkInstance instance() const { return instance_; }
    VkPhysicalDevice physical_device() const { return physical_device_; }
    VkDevice device() const { return device_; }
    VkQueue queue() const { return queue_; }

    Buffer make_buffer(Lifetime& lifetime, VkDeviceSize size_bytes, VkBufferUsageFlags usage) const;
    Buffer make_buffer(Lifetime& lifetime, std::span<const std::byte> contents, VkBufferUsageFlags usage) const;
    Image make_image(Lifetime& lifetime, const ImageShape& shape, const void* next = nullptr) const;
    VkImageView make_view(Lifetime& lifetime, VkImage image, VkFormat format, const void* next = nullptr) const;

    /// Records and submits commands, and waits for them.
    void run(const std::function<void(VkCommandBuffer)>& record, VkSemaphore wait = nullptr,
             VkSemaphore signal = nullptr) const;

private:
    VkDeviceMemory allocate(Lifetime& lifetime, const VkMemoryRequirements& requirements,
                            VkMemoryPropertyFlags properties) const;

    Lifetime lifetime_;
    VkInstance instance_ = nullptr;
    VkPhysicalDevice physical_device_ = nullptr;
    VkDevice device_ = nullptr;
    VkQueue queue_ = nullptr;
    VkCommandBuffer commands_ = nullptr;
    VkFence fence_ = nullptr;
};

/// Changes the layout of all levels, with a full barrier.
void transition(VkCommandBuffer commands, VkImage image, VkImageLayout from, VkImageLayout to,
                VkImageAspectFlags aspect = VK_IMAGE_ASPECT_COLOR_BIT);

/// Lets the host read all that the commands so far write.
void make_visible_to_host(VkCommandBuffer commands);

}  // namespace example
