#include "device/device.hpp"

#include <span>

#include "device/app_lifecycle.hpp"
#include "device/extension_list.hpp"
#include "device/queue.hpp"
#include "generated/entry_points.hpp"
#include "sync/host_progress.hpp"
#include "util/chain.hpp"
#include "util/error.hpp"

namespace ingot {
namespace {

Features requested_features(const PhysicalDevice& physical, const VkDeviceCreateInfo& info) {
    Features features;
    if (info.pEnabledFeatures != nullptr) enable_features(features, *info.pEnabledFeatures);
    enable_chained_features(features, info.pNext);
    for (const FeatureName& feature : feature_names()) {
        if (features.*feature.member != VK_FALSE && physical.features().*feature.member == VK_FALSE) {
            fail(VK_ERROR_FEATURE_NOT_PRESENT, "this device lacks the feature %s", feature.name);
        }
    }
    return features;
}

void check_queue_request(const Features& features, const VkDeviceQueueCreateInfo& request) {
    if (request.queueFamilyIndex >= kQueueFamilyCount || request.queueCount != 1 || request.flags != 0) {
        fail(VK_ERROR_INITIALIZATION_FAILED, "cannot make %u queues in family %u: there are %u families of one queue",
             request.queueCount, request.queueFamilyIndex, kQueueFamilyCount);
    }
    const auto* priority = find_in_chain<VkDeviceQueueGlobalPriorityCreateInfo>(request.pNext);
    if (priority == nullptr || priority->globalPriority == VK_QUEUE_GLOBAL_PRIORITY_MEDIUM) return;
    if (features.globalPriorityQuery != VK_FALSE) {
        fail(VK_ERROR_INITIALIZATION_FAILED, "Metal's queues have only the medium global priority");
    }
    if (priority->globalPriority > VK_QUEUE_GLOBAL_PRIORITY_MEDIUM) {
        fail(VK_ERROR_NOT_PERMITTED, "Metal's queues have no global priority above medium");
    }
}

}  // namespace

Device::Device(PhysicalDevice& physical, const VkDeviceCreateInfo& info, const HostAllocator& allocator)
    : physical_(physical),
      allocator_(allocator),
      extensions_(
          enable_extensions(ExtensionLevel::kDevice, {info.ppEnabledExtensionNames, info.enabledExtensionCount})),
      features_(requested_features(physical, info)),
      residency_(physical.metal()),
      progress_(std::make_shared<HostProgress>()) {
    for (const VkDeviceQueueCreateInfo& request : std::span(info.pQueueCreateInfos, info.queueCreateInfoCount)) {
        check_queue_request(features_, request);
        queues_[request.queueFamilyIndex] = std::make_unique<Queue>(*this);
    }
    lifecycle_ = std::make_unique<AppLifecycle>(*this);
    log(LogLevel::kInfo, "made a device on %s", capabilities().name.c_str());
}

Device::~Device() {
    lifecycle_ = nullptr;
    for (const std::unique_ptr<Queue>& queue : queues_) {
        if (queue) queue->close();
    }
    while (!service_owners_.empty()) service_owners_.pop_back();
}

VkResult Device::wait_idle() {
    VkResult result = VK_SUCCESS;
    for (const std::unique_ptr<Queue>& queue : queues_) {
        if (queue) result = std::min(result, queue->wait_idle());
    }
    return result;
}

void Device::set_suspended(bool suspended) {
    progress_->set_suspended(suspended);
    for (const std::unique_ptr<Queue>& queue : queues_) {
        if (queue && suspended) queue->wait_for_committed();
    }
    // Swapchains commit their copies themselves.
    if (suspended) progress_->wait(UINT64_MAX, [this] { return progress_->is_gpu_idle(); });
}

uint32_t Device::next_service_index() {
    static std::atomic<uint32_t> next = 0;
    const uint32_t index = next++;
    if (index >= kMaxServices) fail(VK_ERROR_UNKNOWN, "the driver has more than %u kinds of service", kMaxServices);
    return index;
}

void* Device::make_service(uint32_t index, std::shared_ptr<void> (*make)(Device&)) {
    const std::scoped_lock lock(service_mutex_);
    if (services_[index] == nullptr) {
        service_owners_.push_back(make(*this));
        services_[index] = service_owners_.back().get();
    }
    return services_[index];
}

namespace entry {

VkResult CreateDevice(VkPhysicalDevice physical, const VkDeviceCreateInfo* info, const VkAllocationCallbacks* callbacks,
                      VkDevice* device) {
    const HostAllocator allocator = from(physical)->instance().allocator().overridden_by(callbacks);
    *device = handle_of(allocator.make<Device>(VK_SYSTEM_ALLOCATION_SCOPE_DEVICE, *from(physical), *info, allocator));
    return VK_SUCCESS;
}

void DestroyDevice(VkDevice device, const VkAllocationCallbacks* callbacks) {
    if (device != VK_NULL_HANDLE) from(device)->destroy(from(device), callbacks);
}

void GetDeviceQueue2(VkDevice device, const VkDeviceQueueInfo2* info, VkQueue* queue) {
    const bool exists = info->flags == 0 && info->queueFamilyIndex < kQueueFamilyCount && info->queueIndex == 0;
    *queue = exists ? handle_of(from(device)->queue(info->queueFamilyIndex)) : VK_NULL_HANDLE;
}

VkResult DeviceWaitIdle(VkDevice device) { return from(device)->wait_idle(); }

}  // namespace entry
}  // namespace ingot
