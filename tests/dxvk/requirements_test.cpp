// What DXVK 2.7 requires for Direct3D 11 at feature level 11_1. docs/layers.md says where each group comes from.
#include <catch2/catch_test_macros.hpp>

#include "support/context.hpp"

namespace ingot::test {
namespace {

constexpr const char* kExtensions[] = {
    VK_EXT_ROBUSTNESS_2_EXTENSION_NAME,  VK_EXT_TRANSFORM_FEEDBACK_EXTENSION_NAME,
    VK_KHR_MAINTENANCE_5_EXTENSION_NAME, VK_KHR_PIPELINE_LIBRARY_EXTENSION_NAME,
    VK_KHR_SWAPCHAIN_EXTENSION_NAME,
};

/// The device as DXVK sees it, through an instance of Vulkan 1.3.
struct Adapter {
    Adapter() {
        vkGetPhysicalDeviceFeatures2(instance.physical_device(), &features);
        vkGetPhysicalDeviceProperties2(instance.physical_device(), &properties);
    }

    Instance instance{{.api_version = VK_API_VERSION_1_3, .extensions = {VK_KHR_SURFACE_EXTENSION_NAME}}};

    VkPhysicalDeviceTransformFeedbackFeaturesEXT capture{
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TRANSFORM_FEEDBACK_FEATURES_EXT};
    VkPhysicalDeviceRobustness2FeaturesEXT robustness{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ROBUSTNESS_2_FEATURES_EXT,
                                                      &capture};
    VkPhysicalDeviceMaintenance5Features maintenance{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_5_FEATURES,
                                                     &robustness};
    VkPhysicalDeviceVulkan13Features core13{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES, &maintenance};
    VkPhysicalDeviceVulkan12Features core12{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES, &core13};
    VkPhysicalDeviceVulkan11Features core11{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_FEATURES, &core12};
    VkPhysicalDeviceFeatures2 features{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, &core11};
    const VkPhysicalDeviceFeatures& core10 = features.features;

    VkPhysicalDeviceTransformFeedbackPropertiesEXT capture_limits{
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TRANSFORM_FEEDBACK_PROPERTIES_EXT};
    VkPhysicalDeviceVulkan13Properties limits13{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_PROPERTIES,
                                                &capture_limits};
    VkPhysicalDeviceVulkan12Properties limits12{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_PROPERTIES, &limits13};
    VkPhysicalDeviceVulkan11Properties limits11{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_PROPERTIES, &limits12};
    VkPhysicalDeviceProperties2 properties{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &limits11};
    const VkPhysicalDeviceLimits& limits10 = properties.properties.limits;
};

struct FormatNeeds {
    VkFormatFeatureFlags image;
    VkFormatFeatureFlags buffer;
    std::vector<VkFormat> formats;
};

constexpr VkFormatFeatureFlags kSampled =
    VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT | VK_FORMAT_FEATURE_TRANSFER_SRC_BIT | VK_FORMAT_FEATURE_TRANSFER_DST_BIT;
constexpr VkFormatFeatureFlags kFiltered = kSampled | VK_FORMAT_FEATURE_SAMPLED_IMAGE_FILTER_LINEAR_BIT;
constexpr VkFormatFeatureFlags kBlended =
    kFiltered | VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BIT | VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BLEND_BIT;
constexpr VkFormatFeatureFlags kWritten = VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BIT | VK_FORMAT_FEATURE_STORAGE_IMAGE_BIT;
constexpr VkFormatFeatureFlags kInBuffers = VK_FORMAT_FEATURE_VERTEX_BUFFER_BIT |
                                            VK_FORMAT_FEATURE_UNIFORM_TEXEL_BUFFER_BIT |
                                            VK_FORMAT_FEATURE_STORAGE_TEXEL_BUFFER_BIT;

std::vector<FormatNeeds> format_needs() {
    return {
        {kBlended | kWritten,
         kInBuffers,
         {VK_FORMAT_R8_UNORM,
          VK_FORMAT_R8_SNORM,
          VK_FORMAT_R8G8_UNORM,
          VK_FORMAT_R8G8_SNORM,
          VK_FORMAT_R8G8B8A8_UNORM,
          VK_FORMAT_R8G8B8A8_SNORM,
          VK_FORMAT_R16_UNORM,
          VK_FORMAT_R16_SNORM,
          VK_FORMAT_R16_SFLOAT,
          VK_FORMAT_R16G16_UNORM,
          VK_FORMAT_R16G16_SNORM,
          VK_FORMAT_R16G16_SFLOAT,
          VK_FORMAT_R16G16B16A16_UNORM,
          VK_FORMAT_R16G16B16A16_SNORM,
          VK_FORMAT_R16G16B16A16_SFLOAT,
          VK_FORMAT_R32_SFLOAT,
          VK_FORMAT_R32G32_SFLOAT,
          VK_FORMAT_R32G32B32A32_SFLOAT,
          VK_FORMAT_A2B10G10R10_UNORM_PACK32,
          VK_FORMAT_B10G11R11_UFLOAT_PACK32}},
        {kSampled | kWritten,
         kInBuffers,
         {VK_FORMAT_R8_UINT, VK_FORMAT_R8_SINT, VK_FORMAT_R8G8_UINT, VK_FORMAT_R8G8_SINT, VK_FORMAT_R8G8B8A8_UINT,
          VK_FORMAT_R8G8B8A8_SINT, VK_FORMAT_R16_UINT, VK_FORMAT_R16_SINT, VK_FORMAT_R16G16_UINT, VK_FORMAT_R16G16_SINT,
          VK_FORMAT_R16G16B16A16_UINT, VK_FORMAT_R16G16B16A16_SINT, VK_FORMAT_R32G32_UINT, VK_FORMAT_R32G32_SINT,
          VK_FORMAT_R32G32B32A32_UINT, VK_FORMAT_R32G32B32A32_SINT, VK_FORMAT_A2B10G10R10_UINT_PACK32}},
        {kSampled | kWritten | VK_FORMAT_FEATURE_STORAGE_IMAGE_ATOMIC_BIT,
         kInBuffers | VK_FORMAT_FEATURE_STORAGE_TEXEL_BUFFER_ATOMIC_BIT,
         {VK_FORMAT_R32_UINT, VK_FORMAT_R32_SINT}},
        {0,
         VK_FORMAT_FEATURE_VERTEX_BUFFER_BIT,
         {VK_FORMAT_R32G32B32_SFLOAT, VK_FORMAT_R32G32B32_UINT, VK_FORMAT_R32G32B32_SINT, VK_FORMAT_B8G8R8A8_UNORM}},
        {kBlended,
         0,
         {VK_FORMAT_R8G8B8A8_SRGB, VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_B8G8R8A8_SRGB, VK_FORMAT_R5G6B5_UNORM_PACK16,
          VK_FORMAT_A1R5G5B5_UNORM_PACK16}},
        {kFiltered,
         0,
         {VK_FORMAT_A4R4G4B4_UNORM_PACK16, VK_FORMAT_E5B9G9R9_UFLOAT_PACK32, VK_FORMAT_BC1_RGBA_UNORM_BLOCK,
          VK_FORMAT_BC1_RGBA_SRGB_BLOCK, VK_FORMAT_BC2_UNORM_BLOCK, VK_FORMAT_BC2_SRGB_BLOCK, VK_FORMAT_BC3_UNORM_BLOCK,
          VK_FORMAT_BC3_SRGB_BLOCK, VK_FORMAT_BC4_UNORM_BLOCK, VK_FORMAT_BC4_SNORM_BLOCK, VK_FORMAT_BC5_UNORM_BLOCK,
          VK_FORMAT_BC5_SNORM_BLOCK, VK_FORMAT_BC6H_UFLOAT_BLOCK, VK_FORMAT_BC6H_SFLOAT_BLOCK,
          VK_FORMAT_BC7_UNORM_BLOCK, VK_FORMAT_BC7_SRGB_BLOCK}},
        // DXVK takes the last for 24-bit depth where a device has none.
        {kSampled | VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT,
         0,
         {VK_FORMAT_D16_UNORM, VK_FORMAT_D32_SFLOAT, VK_FORMAT_D32_SFLOAT_S8_UINT}},
    };
}

}  // namespace

TEST_CASE_METHOD(Adapter, "The device has the version, extensions and features without which DXVK does not list it") {
    CHECK(properties.properties.apiVersion >= VK_API_VERSION_1_3);
    for (const char* extension : kExtensions) {
        CAPTURE(extension);
        CHECK(instance.has_device_extension(extension));
    }
    CHECK(core10.depthBiasClamp);
    CHECK(core10.depthClamp);
    CHECK(core10.dualSrcBlend);
    CHECK(core10.fillModeNonSolid);
    CHECK(core10.fullDrawIndexUint32);
    CHECK(core10.geometryShader);
    CHECK(core10.imageCubeArray);
    CHECK(core10.independentBlend);
    CHECK(core10.multiDrawIndirect);
    CHECK(core10.multiViewport);
    CHECK(core10.occlusionQueryPrecise);
    CHECK(core10.robustBufferAccess);
    CHECK(core10.sampleRateShading);
    CHECK(core10.shaderClipDistance);
    CHECK(core10.shaderCullDistance);
    CHECK(core10.shaderImageGatherExtended);
    CHECK(core10.shaderInt64);
    CHECK(core10.shaderSampledImageArrayDynamicIndexing);
    CHECK(core10.textureCompressionBC);
    CHECK(core11.shaderDrawParameters);
    CHECK(core12.bufferDeviceAddress);
    CHECK(core12.descriptorBindingPartiallyBound);
    CHECK(core12.descriptorBindingSampledImageUpdateAfterBind);
    CHECK(core12.descriptorBindingUpdateUnusedWhilePending);
    CHECK(core12.descriptorIndexing);
    CHECK(core12.hostQueryReset);
    CHECK(core12.runtimeDescriptorArray);
    CHECK(core12.samplerMirrorClampToEdge);
    CHECK(core12.timelineSemaphore);
    CHECK(core12.uniformBufferStandardLayout);
    CHECK(core12.vulkanMemoryModel);
    CHECK(core13.dynamicRendering);
    CHECK(core13.maintenance4);
    CHECK(core13.shaderDemoteToHelperInvocation);
    CHECK(core13.shaderZeroInitializeWorkgroupMemory);
    CHECK(core13.synchronization2);
    CHECK(maintenance.maintenance5);
    CHECK(robustness.nullDescriptor);
    CHECK(robustness.robustBufferAccess2);
    CHECK(limits10.maxPushConstantsSize >= 256);
}

TEST_CASE_METHOD(Adapter, "The device has the features from which DXVK derives level 11_1") {
    CHECK(core10.drawIndirectFirstInstance);
    CHECK(core10.fragmentStoresAndAtomics);
    CHECK(core10.tessellationShader);
    CHECK(core10.logicOp);
    CHECK(core10.vertexPipelineStoresAndAtomics);
}

TEST_CASE_METHOD(Adapter, "The device has the rest of DXVK's baseline profile for level 11_1") {
    CHECK(capture.transformFeedback);
    CHECK(capture.geometryStreams);
    CHECK(core11.multiview);
    CHECK(core12.imagelessFramebuffer);
    CHECK(core12.separateDepthStencilLayouts);
    CHECK(core12.shaderSubgroupExtendedTypes);
    CHECK(core12.subgroupBroadcastDynamicId);
    CHECK(core12.vulkanMemoryModelDeviceScope);
    CHECK(core13.computeFullSubgroups);
    CHECK(core13.inlineUniformBlock);
    CHECK(core13.pipelineCreationCacheControl);
    CHECK(core13.robustImageAccess);
    CHECK(core13.shaderIntegerDotProduct);
    CHECK(core13.shaderTerminateInvocation);
    CHECK(core13.subgroupSizeControl);
    CHECK(limits11.maxMultiviewViewCount >= 6);
    CHECK(limits11.maxMultiviewInstanceIndex >= (1U << 27) - 1);
    CHECK(limits12.maxTimelineSemaphoreValueDifference >= (1U << 31) - 1);
    CHECK(limits13.maxBufferSize >= 1U << 30);
    CHECK(limits13.maxInlineUniformBlockSize >= 256);
    CHECK(limits13.maxInlineUniformTotalSize >= 4);
    CHECK(limits13.maxPerStageDescriptorInlineUniformBlocks >= 4);
    CHECK(limits13.maxPerStageDescriptorUpdateAfterBindInlineUniformBlocks >= 4);
    CHECK(limits13.maxDescriptorSetInlineUniformBlocks >= 4);
    CHECK(limits13.maxDescriptorSetUpdateAfterBindInlineUniformBlocks >= 4);
}

TEST_CASE_METHOD(Adapter, "The device's limits reach the sizes that DXVK assumes") {
    CHECK(limits10.maxColorAttachments >= 8);
    CHECK(limits10.maxVertexInputAttributes >= 32);
    CHECK(limits10.maxVertexInputBindings >= 32);
    CHECK(limits10.maxVertexInputBindingStride >= 2048);
    CHECK(limits10.maxViewports >= 16);
    CHECK(limits10.maxUniformBufferRange >= 65536);
    CHECK(limits10.maxSamplerAllocationCount >= 2048);
    CHECK(limits12.maxPerStageDescriptorUpdateAfterBindSamplers >= 2048);
    CHECK(capture_limits.maxTransformFeedbackBuffers >= 4);
    CHECK(capture_limits.maxTransformFeedbackStreams >= 4);
}

TEST_CASE_METHOD(Adapter, "The formats that DXVK maps DXGI's to have their uses") {
    for (const FormatNeeds& needs : format_needs()) {
        for (const VkFormat format : needs.formats) {
            CAPTURE(format);
            VkFormatProperties offered{};
            vkGetPhysicalDeviceFormatProperties(instance.physical_device(), format, &offered);
            CHECK((needs.image & ~offered.optimalTilingFeatures) == 0);
            CHECK((needs.buffer & ~offered.bufferFeatures) == 0);
        }
    }
}

TEST_CASE_METHOD(Adapter, "A device can be made with all of that, on one queue for graphics and compute") {
    uint32_t family_count = 1;
    VkQueueFamilyProperties family{};
    vkGetPhysicalDeviceQueueFamilyProperties(instance.physical_device(), &family_count, &family);
    CHECK((family.queueFlags & VK_QUEUE_GRAPHICS_BIT) != 0);
    CHECK((family.queueFlags & VK_QUEUE_COMPUTE_BIT) != 0);

    const float priority = 1;
    const VkDeviceQueueCreateInfo queue{VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, nullptr, 0, 0, 1, &priority};
    const VkDeviceCreateInfo info{.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                  .pNext = &features,
                                  .queueCreateInfoCount = 1,
                                  .pQueueCreateInfos = &queue,
                                  .enabledExtensionCount = std::size(kExtensions),
                                  .ppEnabledExtensionNames = kExtensions};
    VkDevice device = nullptr;
    REQUIRE(vkCreateDevice(instance.physical_device(), &info, nullptr, &device) == VK_SUCCESS);
    vkDestroyDevice(device, nullptr);
}

}  // namespace ingot::test
