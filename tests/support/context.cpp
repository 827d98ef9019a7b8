#include "support/context.hpp"

#include <algorithm>
#include <catch2/catch_test_macros.hpp>
#include <cstdlib>

#include "support/commands.hpp"

namespace ingot::test {
namespace {

/// The loader reads its driver list again for each instance, so one process can hold both drivers.
void choose_driver(Driver driver) {
    if (driver == Driver::kLavapipe && !through_loader()) SKIP("lavapipe is reached only through the loader");
    const char* manifest = manifest_path(driver);
    if (!manifest) SKIP("lavapipe is not installed");
    setenv("VK_DRIVER_FILES", manifest, 1);
}

void append(void* chain, const void* tail) {
    auto* last = static_cast<VkBaseOutStructure*>(chain);
    while (last->pNext) last = last->pNext;
    last->pNext = static_cast<VkBaseOutStructure*>(const_cast<void*>(tail));
}

template <typename Handle, typename Info>
Owned<Handle> create_owned(VkDevice device, Info info, VkStructureType type,
                           VkResult (*create)(VkDevice, const Info*, const VkAllocationCallbacks*, Handle*),
                           typename Owned<Handle>::Destroy destroy) {
    info.sType = type;
    Handle handle = nullptr;
    // Catch2 is not thread-safe, so it hears nothing of a call that works.
    const VkResult result = create(device, &info, nullptr, &handle);
    if (result != VK_SUCCESS) FAIL("creating from sType " << type << " returned VkResult " << result);
    return {device, handle, destroy};
}

}  // namespace

void check(VkResult result, const char* call, const char* file, int line) {
    if (result != VK_SUCCESS) FAIL(file << ':' << line << ": " << call << " returned VkResult " << result);
}

Driver default_driver() {
    const char* name = std::getenv("INGOT_TEST_DRIVER");
    return name && std::string_view(name) == "lavapipe" ? Driver::kLavapipe : Driver::kIngot;
}

Instance::Instance(const InstanceOptions& options) {
    choose_driver(options.driver);
    const VkApplicationInfo application{.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = options.api_version};
    const bool lists_portability_drivers = std::ranges::any_of(options.extensions, [](std::string_view name) {
        return name == VK_KHR_PORTABILITY_ENUMERATION_EXTENSION_NAME;
    });
    const VkInstanceCreateInfo info{
        .sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
        .pNext = options.next,
        .flags = lists_portability_drivers ? VK_INSTANCE_CREATE_ENUMERATE_PORTABILITY_BIT_KHR : 0U,
        .pApplicationInfo = &application,
        .enabledExtensionCount = static_cast<uint32_t>(options.extensions.size()),
        .ppEnabledExtensionNames = options.extensions.data()};
    VkInstance instance = nullptr;
    VK_CHECK(vkCreateInstance(&info, options.allocator, &instance));
    handle_ = {instance, Destroy{options.allocator}};
    uint32_t count = 1;
    VK_CHECK(vkEnumeratePhysicalDevices(instance, &count, &physical_device_));
    if (count == 0) FAIL("the driver lists no device");
}

bool Instance::has_device_extension(std::string_view name) const {
    uint32_t count = 0;
    VK_CHECK(vkEnumerateDeviceExtensionProperties(physical_device_, nullptr, &count, nullptr));
    std::vector<VkExtensionProperties> extensions(count);
    VK_CHECK(vkEnumerateDeviceExtensionProperties(physical_device_, nullptr, &count, extensions.data()));
    return std::ranges::any_of(extensions, [&](const auto& extension) { return name == extension.extensionName; });
}

PFN_vkVoidFunction Instance::function(const char* name) const {
    const PFN_vkVoidFunction found = vkGetInstanceProcAddr(*this, name);
    if (!found) FAIL("the driver has no " << name);
    return found;
}

Context::Context(const ContextOptions& options)
    : instance_({options.driver, options.api_version, options.instance_extensions, options.instance_next,
                 options.instance_allocator}) {
    vkGetPhysicalDeviceProperties(physical_device(), &properties_);
    const uint32_t minor_version = VK_API_VERSION_MINOR(std::min(properties_.apiVersion, options.api_version));

    VkPhysicalDeviceFeatures2 all{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2};
    VkPhysicalDeviceVulkan11Features core11{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_FEATURES};
    VkPhysicalDeviceVulkan12Features core12{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES};
    VkPhysicalDeviceVulkan13Features core13{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES};
    VkPhysicalDeviceVulkan14Features core14{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_4_FEATURES};
    if (minor_version >= 2) {
        append(&all, &core11);
        append(&all, &core12);
    }
    if (minor_version >= 3) append(&all, &core13);
    if (minor_version >= 4) append(&all, &core14);
    append(&all, options.features);
    vkGetPhysicalDeviceFeatures2(physical_device(), &all);
    if (!options.robust) all.features.robustBufferAccess = core13.robustImageAccess = VK_FALSE;
    append(&all, options.device_next);
    features_ = all.features;
    has_device_addresses_ = core12.bufferDeviceAddress;

    uint32_t family_count = 0;
    vkGetPhysicalDeviceQueueFamilyProperties(physical_device(), &family_count, nullptr);
    const float priority = 1;
    std::vector<VkDeviceQueueCreateInfo> families(family_count);
    for (uint32_t family = 0; family < family_count; ++family) {
        families[family] = {VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, nullptr, 0, family, 1, &priority};
    }
    const VkDeviceCreateInfo info{.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                  .pNext = &all,
                                  .queueCreateInfoCount = family_count,
                                  .pQueueCreateInfos = families.data(),
                                  .enabledExtensionCount = static_cast<uint32_t>(options.device_extensions.size()),
                                  .ppEnabledExtensionNames = options.device_extensions.data()};
    VkDevice created = nullptr;
    VK_CHECK(vkCreateDevice(physical_device(), &info, nullptr, &created));
    device_.reset(created);
    queues_.resize(family_count);
    for (uint32_t family = 0; family < family_count; ++family) vkGetDeviceQueue(created, family, 0, &queues_[family]);
}

void Context::Destroy::operator()(VkDevice device) const {
    vkDeviceWaitIdle(device);
    vkDestroyDevice(device, nullptr);
}

PFN_vkVoidFunction Context::function(const char* name) const {
    const PFN_vkVoidFunction found = vkGetDeviceProcAddr(device(), name);
    return found ? found : instance_.function(name);
}

uint32_t Context::memory_type(uint32_t allowed_types, VkMemoryPropertyFlags properties) const {
    VkPhysicalDeviceMemoryProperties memory;
    vkGetPhysicalDeviceMemoryProperties(physical_device(), &memory);
    for (uint32_t type = 0; type < memory.memoryTypeCount; ++type) {
        if ((allowed_types >> type & 1) && (memory.memoryTypes[type].propertyFlags & properties) == properties) {
            return type;
        }
    }
    FAIL("no memory type of mask " << allowed_types << " has the properties " << properties);
    return 0;
}

Owned<VkDeviceMemory> Context::allocate(const VkMemoryRequirements& requirements, VkMemoryPropertyFlags properties,
                                        const void* next) const {
    return create(VkMemoryAllocateInfo{.pNext = next,
                                       .allocationSize = requirements.size,
                                       .memoryTypeIndex = memory_type(requirements.memoryTypeBits, properties)});
}

void Context::submit(const std::function<void(VkCommandBuffer)>& record, uint32_t family) const {
    const CommandBuffer commands(*this,
                                 [&](VkCommandBuffer recording) {
                                     record(recording);
                                     barrier(recording, VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT,
                                             VK_PIPELINE_STAGE_2_HOST_BIT);
                                 },
                                 {.family = family, .usage = VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT});
    commands.submit_and_wait();
}

#define DEFINE_CREATE(Handle, Info, TYPE, create_function, destroy_function)                              \
    Owned<Handle> Context::create(Info info) const {                                                      \
        return create_owned(device(), info, VK_STRUCTURE_TYPE_##TYPE, create_function, destroy_function); \
    }
#define DEFINE_USUAL_CREATE(Name, TYPE) \
    DEFINE_CREATE(Vk##Name, Vk##Name##CreateInfo, TYPE##_CREATE_INFO, vkCreate##Name, vkDestroy##Name)

DEFINE_CREATE(VkDeviceMemory, VkMemoryAllocateInfo, MEMORY_ALLOCATE_INFO, vkAllocateMemory, vkFreeMemory)
DEFINE_CREATE(VkRenderPass, VkRenderPassCreateInfo2, RENDER_PASS_CREATE_INFO_2, vkCreateRenderPass2,
              vkDestroyRenderPass)
DEFINE_USUAL_CREATE(Buffer, BUFFER)
DEFINE_USUAL_CREATE(BufferView, BUFFER_VIEW)
DEFINE_USUAL_CREATE(CommandPool, COMMAND_POOL)
DEFINE_USUAL_CREATE(DescriptorPool, DESCRIPTOR_POOL)
DEFINE_USUAL_CREATE(DescriptorSetLayout, DESCRIPTOR_SET_LAYOUT)
DEFINE_USUAL_CREATE(Event, EVENT)
DEFINE_USUAL_CREATE(Fence, FENCE)
DEFINE_USUAL_CREATE(Framebuffer, FRAMEBUFFER)
DEFINE_USUAL_CREATE(Image, IMAGE)
DEFINE_USUAL_CREATE(ImageView, IMAGE_VIEW)
DEFINE_USUAL_CREATE(PipelineCache, PIPELINE_CACHE)
DEFINE_USUAL_CREATE(PipelineLayout, PIPELINE_LAYOUT)
DEFINE_USUAL_CREATE(QueryPool, QUERY_POOL)
DEFINE_USUAL_CREATE(RenderPass, RENDER_PASS)
DEFINE_USUAL_CREATE(Sampler, SAMPLER)
DEFINE_USUAL_CREATE(Semaphore, SEMAPHORE)
DEFINE_USUAL_CREATE(ShaderModule, SHADER_MODULE)

}  // namespace ingot::test
