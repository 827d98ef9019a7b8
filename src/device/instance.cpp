#include "device/instance.hpp"

#include <dlfcn.h>

#include <Foundation/NSString.hpp>
#include <Metal/MTLDevice.hpp>
#include <list>

#include "device/debug_messenger.hpp"
#include "device/extension_list.hpp"
#include "device/physical_device.hpp"
#include "generated/entry_points.hpp"
#include "util/chain.hpp"
#include "util/error.hpp"

namespace ingot {

namespace {

// Metal may release a handler's block, which runs our code, after the loader has closed the driver.
void keep_library_loaded() {
    Dl_info library;
    if (dladdr(reinterpret_cast<void*>(&keep_library_loaded), &library) == 0) return;
    if (void* handle = dlopen(library.dli_fname, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE)) dlclose(handle);
}

}  // namespace

Instance::Instance(const VkInstanceCreateInfo& info, const HostAllocator& allocator) : allocator_(allocator) {
    std::list<DebugMessenger> creation_messengers;
    for (auto* messenger = find_in_chain<VkDebugUtilsMessengerCreateInfoEXT>(info.pNext); messenger != nullptr;
         messenger = find_in_chain<VkDebugUtilsMessengerCreateInfoEXT>(messenger->pNext)) {
        creation_messengers.emplace_back(*messenger);
    }
    settings_ = read_settings(info.pNext);
    set_log_level(settings_.log_level);
    extensions_ =
        enable_extensions(ExtensionLevel::kInstance, {info.ppEnabledExtensionNames, info.enabledExtensionCount});
    if (info.pApplicationInfo != nullptr && info.pApplicationInfo->apiVersion != 0) {
        api_version_ = info.pApplicationInfo->apiVersion;
    }

    keep_library_loaded();
    // Every system with an Apple GPU has exactly one.
    Ref<MTL::Device> metal = adopt(MTL::CreateSystemDefaultDevice());
    if (!metal) {
        log(LogLevel::kWarn, "this system has no Metal device");
    } else if (const char* reason = reason_unsupported(metal.get())) {
        log(LogLevel::kWarn, "not listing %s: %s", metal->name()->utf8String(), reason);
    } else {
        physical_devices_.push_back(std::make_unique<PhysicalDevice>(*this, std::move(metal)));
    }
}

Instance::~Instance() = default;

void Instance::add_messenger(DebugMessenger* messenger) {
    const std::scoped_lock lock(messenger_mutex_);
    messengers_.push_back(messenger);
}

void Instance::remove_messenger(DebugMessenger* messenger) {
    const std::scoped_lock lock(messenger_mutex_);
    std::erase(messengers_, messenger);
}

void Instance::for_each_messenger(const std::function<void(const DebugMessenger&)>& visit) {
    const std::scoped_lock lock(messenger_mutex_);
    for (const DebugMessenger* messenger : messengers_) visit(*messenger);
}

namespace entry {

VkResult EnumerateInstanceVersion(uint32_t* version) {
    *version = kApiVersion;
    return VK_SUCCESS;
}

VkResult EnumerateInstanceLayerProperties(uint32_t* count, VkLayerProperties* /*layers*/) {
    *count = 0;
    return VK_SUCCESS;
}

VkResult EnumerateInstanceExtensionProperties(const char* layer, uint32_t* count, VkExtensionProperties* extensions) {
    if (layer != nullptr) return VK_ERROR_LAYER_NOT_PRESENT;
    return enumerate(offered_extensions(ExtensionLevel::kInstance), count, extensions);
}

VkResult CreateInstance(const VkInstanceCreateInfo* info, const VkAllocationCallbacks* callbacks,
                        VkInstance* instance) {
    // A loader leaves the names of its layers in place, and says that it is there with a struct of its own.
    bool has_loader = false;
    for (auto* link = static_cast<const VkBaseInStructure*>(info->pNext); link != nullptr; link = link->pNext) {
        has_loader |= link->sType == VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO;
    }
    if (info->enabledLayerCount != 0 && !has_loader) {
        fail(VK_ERROR_LAYER_NOT_PRESENT, "the layer %s needs the Vulkan loader", info->ppEnabledLayerNames[0]);
    }
    const HostAllocator allocator = HostAllocator().overridden_by(callbacks);
    *instance = handle_of(allocator.make<Instance>(VK_SYSTEM_ALLOCATION_SCOPE_INSTANCE, *info, allocator));
    return VK_SUCCESS;
}

void DestroyInstance(VkInstance instance, const VkAllocationCallbacks* callbacks) {
    if (instance != VK_NULL_HANDLE) from(instance)->allocator().overridden_by(callbacks).destroy(from(instance));
}

VkResult EnumeratePhysicalDevices(VkInstance instance, uint32_t* count, VkPhysicalDevice* devices) {
    return enumerate(from(instance)->physical_devices(), count, devices,
                     [](VkPhysicalDevice& to, const auto& device) { to = handle_of(device.get()); });
}

VkResult EnumeratePhysicalDeviceGroups(VkInstance instance, uint32_t* count, VkPhysicalDeviceGroupProperties* groups) {
    return enumerate(from(instance)->physical_devices(), count, groups,
                     [](VkPhysicalDeviceGroupProperties& to, const auto& device) {
                         to = {to.sType, to.pNext, 1, {handle_of(device.get())}, VK_FALSE};
                     });
}

}  // namespace entry
}  // namespace ingot
