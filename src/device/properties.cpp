#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstring>

#include "device/instance.hpp"
#include "device/limits.hpp"
#include "device/physical_device.hpp"
#include "util/hash.hpp"

namespace ingot {
namespace {

constexpr uint32_t kAppleVendorId = 0x106b;
constexpr uint32_t kDriverVersion[] = {INGOT_DRIVER_VERSION};
// Descriptors are plain memory, so only Metal's limit on textures per stage bounds them (LIM-15).
constexpr uint32_t kMaxDescriptors = 1'000'000;
constexpr uint32_t kMaxStageInputAttachments = 8;
constexpr uint32_t kMaxRecordComponents = 4 * kMaxVaryingLocations;
// LIM-11. Vulkan counts the built-ins too.
constexpr uint32_t kMaxRasterComponents = 124;

void write_uuid(uint8_t (&uuid)[VK_UUID_SIZE], const Hasher& hasher) {
    const Digest digest = hasher.digest();
    std::memcpy(uuid, &digest, VK_UUID_SIZE);
}

void set_identity(Properties& to, const Capabilities& capabilities) {
    to.apiVersion = kApiVersion;
    to.driverVersion = VK_MAKE_API_VERSION(0, kDriverVersion[0], kDriverVersion[1], kDriverVersion[2]);
    to.vendorID = kAppleVendorId;
    to.deviceID = capabilities.apple_family << 8 | (capabilities.is_mac ? 1 : 0);
    to.deviceType = VK_PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU;
    // driverID and conformanceVersion stay 0: Khronos has given Ingot neither.
    std::snprintf(to.deviceName, sizeof to.deviceName, "Ingot (%s)", capabilities.name.c_str());
    std::snprintf(to.driverName, sizeof to.driverName, "Ingot");
    std::snprintf(to.driverInfo, sizeof to.driverInfo, "Ingot %u.%u.%u on Metal, Apple%u, %s %u", kDriverVersion[0],
                  kDriverVersion[1], kDriverVersion[2], capabilities.apple_family,
                  capabilities.is_mac ? "macOS" : "iOS", capabilities.os_major_version);
    write_uuid(to.deviceUUID, Hasher().add_text(capabilities.name).add(capabilities.registry_id));
    write_uuid(to.driverUUID, Hasher().add_text("Ingot").add(to.driverVersion));
    // Fixed, so that stored data opens in every release; the translator's version is in each record's key.
    write_uuid(to.pipelineCacheUUID, Hasher().add_text("Ingot pipeline cache"));
    write_uuid(to.optimalTilingLayoutUUID, Hasher().add_text("Ingot host copies"));
}

VkPhysicalDeviceLimits core_limits(const Capabilities& capabilities) {
    const VkSampleCountFlags samples = capabilities.sample_counts;
    const auto max_range = static_cast<uint32_t>(std::min<uint64_t>(capabilities.max_buffer_bytes, INT32_MAX));
    return {
        .maxImageDimension1D = kMaxImageSize,
        .maxImageDimension2D = kMaxImageSize,
        .maxImageDimension3D = kMaxImageSize3D,
        .maxImageDimensionCube = kMaxImageSize,
        .maxImageArrayLayers = kMaxImageLayers,
        .maxTexelBufferElements = kMaxTexelBufferElements,
        .maxUniformBufferRange = 65536,
        .maxStorageBufferRange = max_range,
        .maxPushConstantsSize = kMaxPushConstantBytes,
        .maxMemoryAllocationCount = 1U << 20,
        .maxSamplerAllocationCount = kMaxSamplers,
        .bufferImageGranularity = 1,
        .maxBoundDescriptorSets = kMaxDescriptorSets,
        .maxPerStageDescriptorSamplers = kMaxDescriptors,
        .maxPerStageDescriptorUniformBuffers = kMaxDescriptors,
        .maxPerStageDescriptorStorageBuffers = kMaxDescriptors,
        .maxPerStageDescriptorSampledImages = kMaxDescriptors,
        .maxPerStageDescriptorStorageImages = kMaxDescriptors,
        .maxPerStageDescriptorInputAttachments = kMaxStageInputAttachments,
        .maxPerStageResources = kMaxDescriptors,
        .maxDescriptorSetSamplers = kMaxDescriptors,
        .maxDescriptorSetUniformBuffers = kMaxDescriptors,
        .maxDescriptorSetUniformBuffersDynamic = kMaxDynamicBuffers / 2,
        .maxDescriptorSetStorageBuffers = kMaxDescriptors,
        .maxDescriptorSetStorageBuffersDynamic = kMaxDynamicBuffers / 2,
        .maxDescriptorSetSampledImages = kMaxDescriptors,
        .maxDescriptorSetStorageImages = kMaxDescriptors,
        .maxDescriptorSetInputAttachments = kMaxStageInputAttachments,
        .maxVertexInputAttributes = kMaxVertexAttributes,
        .maxVertexInputBindings = kMaxVertexBindings,
        .maxVertexInputAttributeOffset = 65535,
        .maxVertexInputBindingStride = 65536,
        .maxVertexOutputComponents = kMaxRasterComponents,
        .maxTessellationGenerationLevel = kMaxTessellationLevel,
        .maxTessellationPatchSize = kMaxPatchSize,
        .maxTessellationControlPerVertexInputComponents = kMaxRecordComponents,
        .maxTessellationControlPerVertexOutputComponents = kMaxRecordComponents,
        .maxTessellationControlPerPatchOutputComponents = 120,
        .maxTessellationControlTotalOutputComponents = kMaxPatchSize * kMaxRecordComponents,
        .maxTessellationEvaluationInputComponents = kMaxRecordComponents,
        .maxTessellationEvaluationOutputComponents = kMaxRasterComponents,
        .maxGeometryShaderInvocations = kMaxGeometryInvocations,
        .maxGeometryInputComponents = kMaxRecordComponents,
        .maxGeometryOutputComponents = kMaxRasterComponents,
        .maxGeometryOutputVertices = kMaxEmittedVertices,
        .maxGeometryTotalOutputComponents = 4 * kMaxEmittedVertices,
        .maxFragmentInputComponents = kMaxRasterComponents,
        .maxFragmentOutputAttachments = kMaxColorAttachments,
        .maxFragmentDualSrcAttachments = 1,
        .maxFragmentCombinedOutputResources = kMaxDescriptors,
        .maxComputeSharedMemorySize = 32768,
        .maxComputeWorkGroupCount = {65535, 65535, 65535},
        .maxComputeWorkGroupInvocations = 1024,
        .maxComputeWorkGroupSize = {1024, 1024, 1024},
        .subPixelPrecisionBits = 8,
        .subTexelPrecisionBits = 8,
        .mipmapPrecisionBits = 6,
        .maxDrawIndexedIndexValue = UINT32_MAX,
        .maxDrawIndirectCount = 1U << 30,
        .maxSamplerLodBias = 16,
        .maxSamplerAnisotropy = 16,
        .maxViewports = kMaxViewports,
        .maxViewportDimensions = {kMaxImageSize, kMaxImageSize},
        .viewportBoundsRange = {-2.0F * kMaxImageSize, 2.0F * kMaxImageSize - 1},
        .viewportSubPixelBits = 8,
        .minMemoryMapAlignment = 256,
        .minTexelBufferOffsetAlignment = 16,
        .minUniformBufferOffsetAlignment = kBufferAlignment,
        .minStorageBufferOffsetAlignment = kBufferAlignment,
        .minTexelOffset = -8,
        .maxTexelOffset = 7,
        .minTexelGatherOffset = -8,
        .maxTexelGatherOffset = 7,
        .minInterpolationOffset = -0.5F,
        .maxInterpolationOffset = 0.4375F,
        .subPixelInterpolationOffsetBits = 4,
        .maxFramebufferWidth = kMaxImageSize,
        .maxFramebufferHeight = kMaxImageSize,
        .maxFramebufferLayers = kMaxImageLayers,
        .framebufferColorSampleCounts = samples,
        .framebufferDepthSampleCounts = samples,
        .framebufferStencilSampleCounts = samples,
        .framebufferNoAttachmentsSampleCounts = samples,
        .maxColorAttachments = kMaxColorAttachments,
        .sampledImageColorSampleCounts = samples,
        .sampledImageIntegerSampleCounts = samples,
        .sampledImageDepthSampleCounts = samples,
        .sampledImageStencilSampleCounts = samples,
        .storageImageSampleCounts = VK_SAMPLE_COUNT_1_BIT,
        .maxSampleMaskWords = 1,
        .timestampComputeAndGraphics = VK_TRUE,
        // Apple GPUs count nanoseconds, on the CPU's clock (CNT-4).
        .timestampPeriod = 1,
        .maxClipDistances = kMaxDistances,
        .maxCullDistances = kMaxDistances,
        .maxCombinedClipAndCullDistances = kMaxDistances,
        .discreteQueuePriorities = 2,
        .pointSizeRange = {1, 511},
        .lineWidthRange = {1, kMaxLineWidth},
        .pointSizeGranularity = 0.125F,
        .lineWidthGranularity = 0.125F,
        .strictLines = VK_FALSE,
        .standardSampleLocations = VK_TRUE,
        .optimalBufferCopyOffsetAlignment = 16,
        .optimalBufferCopyRowPitchAlignment = 16,
        .nonCoherentAtomSize = 16,
    };
}

void set_descriptor_limits(Properties& to) {
    to.maxPerSetDescriptors = to.maxUpdateAfterBindDescriptorsInAllPools = 16 * kMaxDescriptors;
    to.maxPerStageDescriptorUpdateAfterBindSamplers = to.maxDescriptorSetUpdateAfterBindSamplers =
        to.maxPerStageDescriptorUpdateAfterBindUniformBuffers = to.maxDescriptorSetUpdateAfterBindUniformBuffers =
            to.maxPerStageDescriptorUpdateAfterBindStorageBuffers = to.maxDescriptorSetUpdateAfterBindStorageBuffers =
                kMaxDescriptors;
    to.maxPerStageDescriptorUpdateAfterBindSampledImages = to.maxDescriptorSetUpdateAfterBindSampledImages =
        to.maxPerStageDescriptorUpdateAfterBindStorageImages = to.maxDescriptorSetUpdateAfterBindStorageImages =
            to.maxPerStageUpdateAfterBindResources = kMaxDescriptors;
    to.maxDescriptorSetUpdateAfterBindUniformBuffersDynamic = to.limits.maxDescriptorSetUniformBuffersDynamic;
    to.maxDescriptorSetUpdateAfterBindStorageBuffersDynamic = to.limits.maxDescriptorSetStorageBuffersDynamic;
    to.maxPerStageDescriptorUpdateAfterBindInputAttachments = to.maxDescriptorSetUpdateAfterBindInputAttachments =
        kMaxStageInputAttachments;
    to.robustBufferAccessUpdateAfterBind = VK_TRUE;
    to.maxInlineUniformBlockSize = 4096;
    to.maxPerStageDescriptorInlineUniformBlocks = to.maxPerStageDescriptorUpdateAfterBindInlineUniformBlocks =
        to.maxDescriptorSetInlineUniformBlocks = to.maxDescriptorSetUpdateAfterBindInlineUniformBlocks = 32;
    to.maxInlineUniformTotalSize = to.maxInlineUniformBlockSize * to.maxDescriptorSetInlineUniformBlocks;
    to.maxCustomBorderColorSamplers = kMaxSamplers;
    to.maxPushDescriptors = kMaxPushDescriptors;
    to.maxCombinedImageSamplerDescriptorCount = kMaxPlanes;
}

void set_shader_properties(Properties& to) {
    to.subgroupSize = to.minSubgroupSize = to.maxSubgroupSize = kSubgroupSize;
    to.subgroupSupportedStages = VK_SHADER_STAGE_COMPUTE_BIT | VK_SHADER_STAGE_FRAGMENT_BIT;
    to.subgroupSupportedOperations = VK_SUBGROUP_FEATURE_BASIC_BIT | VK_SUBGROUP_FEATURE_VOTE_BIT |
                                     VK_SUBGROUP_FEATURE_ARITHMETIC_BIT | VK_SUBGROUP_FEATURE_BALLOT_BIT |
                                     VK_SUBGROUP_FEATURE_SHUFFLE_BIT | VK_SUBGROUP_FEATURE_SHUFFLE_RELATIVE_BIT |
                                     VK_SUBGROUP_FEATURE_CLUSTERED_BIT | VK_SUBGROUP_FEATURE_QUAD_BIT |
                                     VK_SUBGROUP_FEATURE_ROTATE_BIT | VK_SUBGROUP_FEATURE_ROTATE_CLUSTERED_BIT;
    to.maxComputeWorkgroupSubgroups = to.limits.maxComputeWorkGroupInvocations / kSubgroupSize;
    to.requiredSubgroupSizeStages = VK_SHADER_STAGE_COMPUTE_BIT;
    to.denormBehaviorIndependence = to.roundingModeIndependence = VK_SHADER_FLOAT_CONTROLS_INDEPENDENCE_NONE;
    to.shaderSignedZeroInfNanPreserveFloat16 = to.shaderSignedZeroInfNanPreserveFloat32 = VK_TRUE;
    to.defaultRobustnessStorageBuffers = to.defaultRobustnessUniformBuffers = to.defaultRobustnessVertexInputs =
        VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_DISABLED;
    to.defaultRobustnessImages = VK_PIPELINE_ROBUSTNESS_IMAGE_BEHAVIOR_DISABLED;
    to.robustStorageBufferAccessSizeAlignment = to.robustUniformBufferAccessSizeAlignment = 1;
}

void set_rendering_properties(Properties& to) {
    to.pointClippingBehavior = VK_POINT_CLIPPING_BEHAVIOR_USER_CLIP_PLANES_ONLY;
    to.maxMultiviewViewCount = kMaxViews;
    to.maxMultiviewInstanceIndex = UINT32_MAX;
    to.supportedDepthResolveModes = to.supportedStencilResolveModes =
        VK_RESOLVE_MODE_SAMPLE_ZERO_BIT | VK_RESOLVE_MODE_MIN_BIT | VK_RESOLVE_MODE_MAX_BIT;
    to.independentResolveNone = to.independentResolve = VK_TRUE;
    to.framebufferIntegerColorSampleCounts = to.limits.framebufferColorSampleCounts;
    to.polygonModePointSize = VK_TRUE;
    to.maxMultiDrawCount = 1U << 30;
    // Encoding recurses once for each level.
    to.maxCommandBufferNestingLevel = 256;
    to.lineSubPixelPrecisionBits = 4;
    to.maxVertexAttribDivisor = UINT32_MAX;
    to.supportsNonZeroFirstInstance = VK_TRUE;
    // A link compiles, so it is not fast. It takes the interpolation from the fragment shader alone.
    to.graphicsPipelineLibraryFastLinking = VK_FALSE;
    to.graphicsPipelineLibraryIndependentInterpolationDecoration = VK_TRUE;
}

void set_geometry_properties(Properties& to) {
    to.nonStrictWideLinesUseParallelogram = VK_TRUE;
    to.provokingVertexModePerPipeline = to.transformFeedbackPreservesTriangleFanProvokingVertex = VK_TRUE;
    to.maxTransformFeedbackStreams = kMaxStreams;
    to.maxTransformFeedbackBuffers = kMaxCaptureBuffers;
    to.maxTransformFeedbackBufferSize = to.limits.maxStorageBufferRange;
    to.maxTransformFeedbackBufferDataSize = to.maxTransformFeedbackBufferDataStride = kMaxCaptureStride;
    to.maxTransformFeedbackStreamDataSize = kMaxCaptureStride;
    to.transformFeedbackQueries = to.transformFeedbackStreamsLinesTriangles = VK_TRUE;
    to.transformFeedbackRasterizationStreamSelect = to.transformFeedbackDraw = VK_TRUE;
}

void set_memory_properties(Properties& to, const Capabilities& capabilities) {
    // Each allocation has one buffer over all of it.
    to.maxMemoryAllocationSize = to.maxBufferSize = capabilities.max_buffer_bytes;
    to.storageTexelBufferOffsetAlignmentBytes = to.uniformTexelBufferOffsetAlignmentBytes =
        to.limits.minTexelBufferOffsetAlignment;
    to.storageTexelBufferOffsetSingleTexelAlignment = to.uniformTexelBufferOffsetSingleTexelAlignment = VK_TRUE;
    // A buffer over host memory takes whole pages (BUF-3), and those of arm64 are the largest.
    to.minImportedHostPointerAlignment = std::max(sysconf(_SC_PAGESIZE), 16384L);
    to.maxTimelineSemaphoreValueDifference = UINT64_MAX;
}

}  // namespace

Properties device_properties(const Capabilities& capabilities) {
    Properties properties;
    properties.limits = core_limits(capabilities);
    set_identity(properties, capabilities);
    set_descriptor_limits(properties);
    set_shader_properties(properties);
    set_rendering_properties(properties);
    set_geometry_properties(properties);
    set_memory_properties(properties, capabilities);
    return properties;
}

}  // namespace ingot
