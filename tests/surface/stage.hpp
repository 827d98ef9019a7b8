// The application's Vulkan side: a device that can present, and a swapchain that draws numbered frames.
#pragma once

#include <deque>

#include "support/harness.hpp"
#include "surface/native.hpp"

namespace ingot::test {

using Surface = Owned<VkSurfaceKHR, VkInstance>;

constexpr VkExtent2D kWindowExtent = {12, 8};
constexpr uint64_t kHangTimeout = 60'000'000'000;

enum class SurfaceCommand { kMetal, kIos, kMacos };
/// The MVK command of the simulated system.
inline SurfaceCommand view_command() { return is_ios() ? SurfaceCommand::kIos : SurfaceCommand::kMacos; }

struct StageOptions {
    std::vector<const char*> extra_instance_extensions;
    bool color_spaces = true;
};

/// A device with all that presenting can use, and a layer with its surface. No Metal object may outlive it.
class Stage {
    LeakCheck leak_check_;

public:
    explicit Stage(const StageOptions& options = {});

    VkResult try_surface(SurfaceCommand command, const void* native, Surface& made) const;
    Surface make_surface(SurfaceCommand command, const void* native) const;
    VkResult try_capabilities(VkSurfaceKHR of, VkSurfaceCapabilitiesKHR& capabilities) const;
    VkSurfaceCapabilitiesKHR capabilities(VkSurfaceKHR of) const;
    std::vector<VkSurfaceFormatKHR> formats() const;

    Context context;
    NativeObject layer = make_layer(kWindowExtent.width, kWindowExtent.height);
    Surface surface;
};

VkSwapchainCreateInfoKHR swapchain_info(VkSurfaceKHR surface, VkExtent2D extent = kWindowExtent,
                                        uint32_t image_count = 2);
VkResult try_swapchain(const Context& context, const VkSwapchainCreateInfoKHR& info, Owned<VkSwapchainKHR>& made);

/// The bytes of a frame. They differ from texel to texel and from frame to frame.
std::vector<uint8_t> frame_bytes(uint32_t number, VkExtent2D extent, uint32_t texel_bytes = 4);
/// What a layer shows; empty if nothing.
std::vector<uint8_t> shown_bytes(const void* layer, uint32_t texel_bytes = 4);
/// Waits until the layer has been given that many frames in all, and returns what it shows.
std::vector<uint8_t> shown_after(const void* layer, uint64_t frame_count, uint32_t texel_bytes = 4);

struct FrameOptions {
    uint32_t family = 0;
    /// A timeline semaphore that holds the frame's GPU work until it reaches the frame's number.
    VkSemaphore gate = nullptr;
    const void* present_next = nullptr;
};

class Swapchain {
public:
    Swapchain(const Context& context, const VkSwapchainCreateInfoKHR& info);
    ~Swapchain();

    operator VkSwapchainKHR() const { return handle_; }
    const std::vector<VkImage>& images() const { return images_; }

    struct Acquired {
        VkResult result;
        uint32_t index;
        VkSemaphore semaphore;
    };
    Acquired acquire(uint64_t timeout = kHangTimeout, VkFence fence = nullptr);
    /// Submits commands that wait for the image, and returns the semaphore that they signal. Nothing waits on the host.
    VkSemaphore submit(const Acquired& image, const std::function<void(VkCommandBuffer)>& record,
                       const FrameOptions& options = {}, uint64_t gate_value = 0);
    VkSemaphore draw(const Acquired& image, uint32_t number, const FrameOptions& options = {});
    VkResult present(uint32_t index, VkSemaphore wait, const FrameOptions& options = {}) const;
    /// Acquires, draws and presents, and returns the present's result.
    VkResult show(uint32_t number, const FrameOptions& options = {});

private:
    VkSemaphore new_semaphore();

    const Context& context_;
    VkExtent2D extent_;
    uint32_t texel_bytes_;
    Owned<VkSwapchainKHR> handle_;
    std::vector<VkImage> images_;
    std::deque<Owned<VkSemaphore>> semaphores_;
    std::deque<Buffer> buffers_;
    std::deque<CommandBuffer> commands_;
};

}  // namespace ingot::test
