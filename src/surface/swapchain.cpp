#include "surface/swapchain.hpp"

#include <Metal/MTLDevice.hpp>
#include <Metal/MTLTexture.hpp>
#include <QuartzCore/CAMetalDrawable.hpp>
#include <algorithm>

#include "device/device.hpp"
#include "resource/memory.hpp"
#include "surface/surface.hpp"
#include "surface/surface_formats.hpp"
#include "sync/command_writer.hpp"
#include "sync/fence.hpp"
#include "sync/host_progress.hpp"
#include "sync/semaphore.hpp"
#include "util/chain.hpp"
#include "util/error.hpp"

namespace ingot {
namespace {

void check_swapchain_info(const Device& device, const VkSwapchainCreateInfoKHR& info) {
    constexpr VkResult kRefused = VK_ERROR_INITIALIZATION_FAILED;
    if (find_layer_color_space({info.imageFormat, info.imageColorSpace}) == nullptr) {
        fail(kRefused, "a layer cannot show format %d in colour space %d", info.imageFormat, info.imageColorSpace);
    }
    const auto [width, height] = info.imageExtent;
    if (std::min(width, height) == 0 || std::max(width, height) > kMaxImageSize || info.imageArrayLayers != 1) {
        fail(kRefused, "a swapchain cannot have %u layers of %u x %u", info.imageArrayLayers, width, height);
    }
    if (info.minImageCount > kMaxSwapchainImages) {
        fail(kRefused, "a swapchain has at most %u images, not %u", kMaxSwapchainImages, info.minImageCount);
    }
    if (std::ranges::count(present_modes(device.capabilities()), info.presentMode) == 0) {
        fail(kRefused, "this system lacks the present mode %d", info.presentMode);
    }
}

std::unique_ptr<Image> make_swapchain_image(Device& device, const VkSwapchainCreateInfoKHR& swapchain) {
    VkImageCreateInfo info{.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                           .imageType = VK_IMAGE_TYPE_2D,
                           .format = swapchain.imageFormat,
                           .extent = {swapchain.imageExtent.width, swapchain.imageExtent.height, 1},
                           .mipLevels = 1,
                           .arrayLayers = 1,
                           .samples = VK_SAMPLE_COUNT_1_BIT,
                           .usage = swapchain.imageUsage};
    if ((swapchain.flags & VK_SWAPCHAIN_CREATE_MUTABLE_FORMAT_BIT_KHR) != 0) {
        info.flags = VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_EXTENDED_USAGE_BIT;
        info.pNext = find_in_chain<VkImageFormatListCreateInfo>(swapchain.pNext);
    }
    const Ref<MTL::TextureDescriptor> descriptor = ImageShape(info).describe_plane(0, MTL::StorageModePrivate);
    check_working_set(device, device.metal()->heapTextureSizeAndAlign(descriptor.get()).size);
    Ref<MTL::Texture> texture = adopt(device.metal()->newTexture(descriptor.get()));
    if (!texture) fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "Metal made no texture for a swapchain image");
    return std::make_unique<Image>(device, info, PlaneTextures{std::move(texture)});
}

}  // namespace

Swapchain::Swapchain(Device& device, const VkSwapchainCreateInfoKHR& info)
    : device_(device),
      window_(window_of(info.surface)),
      fitting_extent_(info.imageExtent),
      mode_(info.presentMode),
      presents_(std::make_shared<Timeline>(device, EventSharing{})) {
    check_swapchain_info(device, info);
    const std::optional<VkExtent2D> window_extent = window_->extent();
    if (!window_extent) throw Error{VK_ERROR_SURFACE_LOST_KHR};
    const auto* scaling = find_in_chain<VkSwapchainPresentScalingCreateInfoEXT>(info.pNext);
    if (scaling != nullptr && scaling->scalingBehavior != 0) fitting_extent_ = *window_extent;

    slots_.resize(std::max(info.minImageCount, kMinSwapchainImages));
    // Descriptors and views in other formats would name a texture before its drawable exists.
    const bool is_direct =
        device.settings().direct_drawable && info.imageUsage == VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT && info.flags == 0;
    for (Slot& slot : slots_) {
        slot.image = make_swapchain_image(device, info);
        if (is_direct) slot.image->allow_stand_in();
    }
    presenter_.emplace(device, window_->layer(), info);
}

Swapchain::~Swapchain() {
    retire();
    // vkDeviceWaitIdle does not cover the copies.
    device_.progress()->wait(UINT64_MAX, [this] {
        return std::ranges::none_of(slots_, [](const Slot& slot) { return slot.in_use->load(); });
    });
}

Image& Swapchain::image(uint32_t index) const {
    if (index >= image_count()) fail(VK_ERROR_VALIDATION_FAILED_EXT, "the swapchain has no image %u", index);
    return *slots_[index].image;
}

VkResult Swapchain::status() {
    const std::optional<VkExtent2D> extent = window_->extent();
    if (!extent) return VK_ERROR_SURFACE_LOST_KHR;
    if (!presenter_) return VK_ERROR_OUT_OF_DATE_KHR;
    // The layer scales images of any size, so a change never makes a swapchain unusable.
    const bool has_size = *extent != kAnyExtent && *extent != kEmptyExtent;
    const bool fits = (!has_size || *extent == fitting_extent_) && !presenter_->is_cropping();
    return fits ? VK_SUCCESS : VK_SUBOPTIMAL_KHR;
}

Swapchain::Slot* Swapchain::oldest_free_slot() {
    const uint64_t presents_done = presents_->value();
    Slot* oldest = nullptr;
    for (Slot& slot : slots_) {
        if (slot.acquired || *slot.in_use || slot.last_present > presents_done) continue;
        if (oldest == nullptr || slot.last_present < oldest->last_present) oldest = &slot;
    }
    return oldest;
}

void Swapchain::take_drawable(Slot& slot, uint64_t timeout_ns) {
    constexpr uint64_t kDrawableTimeoutNs = 1'000'000'000;
    if (presenter_ && timeout_ns >= kDrawableTimeoutNs)
        slot.drawable = presenter_->take_drawable(slot.image->texture(), mode_);
    slot.image->set_stand_in(slot.drawable ? slot.drawable->texture() : nullptr);
}

VkResult Swapchain::acquire(uint64_t timeout_ns, Semaphore* semaphore, Fence* fence, uint32_t* index) {
    const VkResult fit = status();
    if (fit < 0) return fit;
    if (timeout_ns == UINT64_MAX && std::ranges::all_of(slots_, &Slot::acquired)) {
        fail(VK_ERROR_VALIDATION_FAILED_EXT, "every image is already acquired, so this wait would never end");
    }
    Slot* slot = nullptr;
    const VkResult waited = device_.progress()->wait(timeout_ns, [&] {
        slot = oldest_free_slot();
        return slot != nullptr;
    });
    if (waited != VK_SUCCESS) return waited == VK_TIMEOUT && timeout_ns == 0 ? VK_NOT_READY : waited;

    // Before anything changes, because it allocates.
    const std::function<void()> signal_fence = fence != nullptr ? fence->signaler() : nullptr;
    if (slot->image->allows_stand_in()) take_drawable(*slot, timeout_ns);
    slot->acquired = true;
    *index = static_cast<uint32_t>(slot - slots_.data());
    if (semaphore != nullptr) semaphore->timeline().signal_from_host(semaphore->next_signal().value);
    if (signal_fence) signal_fence();
    return fit;
}

void Swapchain::check_acquired(uint32_t index) const {
    if (index >= image_count() || !slots_[index].acquired) {
        fail(VK_ERROR_VALIDATION_FAILED_EXT, "image %u of the swapchain is not acquired", index);
    }
}

void Swapchain::release(uint32_t index) {
    check_acquired(index);
    slots_[index].acquired = false;
    slots_[index].drawable = {};
}

Swapchain::PreparedPresent Swapchain::prepare_present(uint32_t index, VkPresentModeKHR mode, Batch& batch) {
    const Slot& slot = slots_[index];
    const TimelinePoint& ready = batch.signals.emplace_back(TimelinePoint{presents_, present_count_ + 1});
    // Work that is held has yet to be encoded into it, even if the frame is dropped.
    if (slot.drawable) {
        batch.parts.emplace_back([drawable = slot.drawable](CommandWriter& writer) { writer.keep_alive(drawable); });
    }
    PreparedPresent prepared{index, mode, status()};
    if (prepared.result >= 0)
        prepared.frame.push_back({retain(slot.image->texture()), ready, mode, slot.in_use, slot.drawable});
    return prepared;
}

void Swapchain::present(PreparedPresent& prepared) {
    Slot& slot = slots_[prepared.index];
    slot.acquired = false;
    slot.drawable = {};
    slot.last_present = ++present_count_;
    mode_ = prepared.mode;
    if (prepared.frame.empty() || !presenter_) return;
    *slot.in_use = true;
    presenter_->enqueue(prepared.frame);
}

}  // namespace ingot
