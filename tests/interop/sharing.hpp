// The Vulkan side of a test, beside a native side on the same MTLDevice.
#pragma once

#include "interop/chains.hpp"
#include "interop/native.hpp"
#include "support/harness.hpp"

namespace ingot::test {

constexpr VkMemoryPropertyFlags kDeviceLocal = VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT;
constexpr VkMemoryPropertyFlags kHostCoherent = VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
constexpr VkFormat kNv12 = VK_FORMAT_G8_B8R8_2PLANE_420_UNORM;
constexpr Rgba8 kOrange = {255, 128, 0, 255};
constexpr Rgba8 kTeal = {0, 128, 128, 255};

/// The 16 texels of a 4x4 image, all different, and different for each seed.
std::vector<Rgba8> pattern(uint8_t seed = 0);
inline std::vector<Rgba8> filled(Rgba8 color, size_t count = 16) { return std::vector<Rgba8>(count, color); }

/// A 4x4 optimal image that can be sampled and copied.
VkImageCreateInfo image_info(const void* next, VkFormat format = VK_FORMAT_R8G8B8A8_UNORM);

/// A test fixture. It fails the test if any Metal object outlives it.
class Sharing {
    std::unique_ptr<LeakCheck> leak_check_;
    Metal<NS::AutoreleasePool> pool_;

public:
    /// A second device within a test leaves the checking to the first.
    enum class Role { kFirst, kSecond };
    explicit Sharing(Role role = Role::kFirst, const void* instance_next = nullptr);

    /// Fills in a chain of export structs.
    void export_objects(void* chain) const;
    MTL::Device* export_device() const;
    MTL::CommandQueue* export_queue(uint32_t family) const;
    MTL::Buffer* export_buffer(VkDeviceMemory memory) const;
    MTL::Texture* export_texture(VkImage image, VkImageAspectFlagBits plane = kPlanes[0]) const;
    MTL::Texture* export_texture(VkImageView view, VkImageAspectFlagBits plane = kPlanes[0]) const;
    MTL::Texture* export_texture(VkBufferView view) const;
    IOSurfaceRef export_surface(VkImage image) const;
    MTL::SharedEvent* export_event(VkSemaphore semaphore, VkEvent event = nullptr) const;
    void* export_handle(VkDeviceMemory memory, VkExternalMemoryHandleTypeFlagBits type) const;
    /// From vkGetMemoryMetalHandlePropertiesEXT.
    uint32_t handle_memory_types(VkExternalMemoryHandleTypeFlagBits type, const void* handle) const;

    Owned<VkDeviceMemory> allocate(const void* next, VkDeviceSize size, VkMemoryPropertyFlags properties) const;
    /// Allocates for the image and binds it.
    Owned<VkDeviceMemory> back(VkImage image, const void* next = nullptr) const;
    Owned<VkBuffer> buffer_in(VkDeviceMemory memory, VkDeviceSize size, VkDeviceSize offset = 0) const;
    Owned<VkImageView> view_of(VkImage image, VkFormat format = VK_FORMAT_R8G8B8A8_UNORM,
                               const void* next = nullptr) const;
    uint32_t* map(VkDeviceMemory memory) const;

    /// These expect a failure that makes nothing, with `cause` in the log, and return its code.
    VkResult refused_image(const VkImageCreateInfo& info, const char* cause) const;
    VkResult refused_memory(const void* next, VkDeviceSize size, VkMemoryPropertyFlags properties,
                            const char* cause) const;

    // Each of these waits for the GPU, and starts from VK_IMAGE_LAYOUT_UNDEFINED, as an import does.
    void clear(VkImage image, Rgba8 color) const;
    template <class Texel = Rgba8>
    std::vector<Texel> read(VkImage image, VkImageAspectFlags aspect = VK_IMAGE_ASPECT_COLOR_BIT,
                            uint32_t size = 4) const {
        const Buffer staging(context, sizeof(Texel) * size * size);
        copy_out(image, aspect, size, staging);
        return staging.read<Texel>();
    }
    /// What a shader sees of a 4x4 image. A multi-planar one is converted from narrow-range BT.709.
    std::vector<Rgba8> sample(VkImage image, VkFormat format = VK_FORMAT_R8G8B8A8_UNORM) const;
    /// A shader writes first, first + 1 and so on to 16 words.
    void count_into(VkBuffer buffer, uint32_t first) const;

    /// Submits without waiting. A null handle leaves that part out.
    struct Point {
        VkSemaphore semaphore = nullptr;
        uint64_t value = 0;
    };
    void submit(Point wait, VkCommandBuffer commands, Point signal, uint32_t family = 0, VkFence fence = nullptr) const;

    const Context context;
    const Native native;

private:
    void copy_out(VkImage image, VkImageAspectFlags aspect, uint32_t size, VkBuffer destination) const;
};

}  // namespace ingot::test
