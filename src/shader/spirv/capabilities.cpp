#include "shader/spirv/capabilities.hpp"

#include <algorithm>

namespace ingot::spirv {

namespace {

using namespace spv;

constexpr Capability kLoweredCapabilities[] = {
    CapabilityShader,
    CapabilityFloat16,
    CapabilityInt64,
    CapabilityInt16,
    CapabilityInt8,
    CapabilityImageGatherExtended,
    CapabilityClipDistance,
    CapabilityInputAttachment,
    CapabilityMinLod,
    CapabilitySampledCubeArray,
    CapabilitySampledBuffer,
    CapabilityImageBuffer,
    CapabilityImageQuery,
    CapabilityDerivativeControl,
    CapabilityInterpolationFunction,
    CapabilityStorageImageReadWithoutFormat,
    CapabilityStorageImageWriteWithoutFormat,
    CapabilityStorageImageMultisample,
    CapabilityStorageImageExtendedFormats,
    CapabilityImageMSArray,
    CapabilityGeometry,
    CapabilityGroupNonUniformVote,
    CapabilityGroupNonUniformArithmetic,
    CapabilityGroupNonUniformBallot,
    CapabilityGroupNonUniformShuffle,
    CapabilityGroupNonUniformShuffleRelative,
    CapabilityGroupNonUniformQuad,
    CapabilityShaderLayer,
    CapabilityShaderViewportIndex,
    CapabilityDrawParameters,
    CapabilityVariablePointers,
    CapabilityStencilExportEXT,
    CapabilityPhysicalStorageBufferAddresses,
    CapabilityDemoteToHelperInvocation,
};

// Those that the passes do away with. A stage or built-in that Ingot lacks is refused only where it is used.
constexpr Capability kAbsorbedCapabilities[] = {
    CapabilityMatrix,
    CapabilityCullDistance,
    CapabilityTessellation,
    CapabilityTessellationPointSize,
    CapabilityGeometryPointSize,
    CapabilityGeometryStreams,
    CapabilityTransformFeedback,
    CapabilityUniformBufferArrayDynamicIndexing,
    CapabilitySampledImageArrayDynamicIndexing,
    CapabilityStorageBufferArrayDynamicIndexing,
    CapabilityStorageImageArrayDynamicIndexing,
    CapabilityImageCubeArray,
    CapabilitySampleRateShading,
    CapabilitySampled1D,
    CapabilityImage1D,
    CapabilityMultiViewport,
    CapabilityGroupNonUniform,
    CapabilityGroupNonUniformClustered,
    CapabilityGroupNonUniformRotateKHR,
    CapabilityStorageBuffer16BitAccess,
    CapabilityUniformAndStorageBuffer16BitAccess,
    CapabilityStoragePushConstant16,
    CapabilityStorageInputOutput16,
    CapabilityStorageBuffer8BitAccess,
    CapabilityUniformAndStorageBuffer8BitAccess,
    CapabilityStoragePushConstant8,
    CapabilityDeviceGroup,
    CapabilityMultiView,
    CapabilityVariablePointersStorageBuffer,
    CapabilityDenormPreserve,
    CapabilityDenormFlushToZero,
    CapabilitySignedZeroInfNanPreserve,
    CapabilityRoundingModeRTE,
    CapabilityRoundingModeRTZ,
    CapabilityFloatControls2,
    CapabilityShaderViewportIndexLayerEXT,
    CapabilityShaderNonUniform,
    CapabilityRuntimeDescriptorArray,
    CapabilityInputAttachmentArrayDynamicIndexing,
    CapabilityUniformTexelBufferArrayDynamicIndexing,
    CapabilityStorageTexelBufferArrayDynamicIndexing,
    CapabilityUniformBufferArrayNonUniformIndexing,
    CapabilitySampledImageArrayNonUniformIndexing,
    CapabilityStorageBufferArrayNonUniformIndexing,
    CapabilityStorageImageArrayNonUniformIndexing,
    CapabilityInputAttachmentArrayNonUniformIndexing,
    CapabilityUniformTexelBufferArrayNonUniformIndexing,
    CapabilityStorageTexelBufferArrayNonUniformIndexing,
    CapabilityVulkanMemoryModel,
    CapabilityVulkanMemoryModelDeviceScope,
    CapabilityExpectAssumeKHR,
    CapabilityDotProductInputAll,
    CapabilityDotProductInput4x8Bit,
    CapabilityDotProductInput4x8BitPacked,
    CapabilityDotProduct,
};

struct MissingCapability {
    Capability capability;
    const char* name;
};

// Those that applications are likeliest to ask for, so that the message can name them.
constexpr MissingCapability kMissingCapabilities[] = {
    {CapabilityKernel, "Kernel"},
    {CapabilityFloat64, "Float64"},
    {CapabilityInt64Atomics, "Int64Atomics"},

    {CapabilitySparseResidency, "SparseResidency"},
    {CapabilityRayQueryKHR, "RayQuery"},
    {CapabilityRayTracingKHR, "RayTracing"},
    {CapabilityMeshShadingEXT, "MeshShading"},
    {CapabilityAtomicFloat32AddEXT, "AtomicFloat32Add"},
};

}  // namespace

void require_supported_capability(uint32_t capability) {
    const auto matches = [&](Capability listed) { return listed == capability; };
    if (std::ranges::any_of(kLoweredCapabilities, matches) || std::ranges::any_of(kAbsorbedCapabilities, matches))
        return;
    for (const MissingCapability& missing : kMissingCapabilities) {
        if (matches(missing.capability)) refuse("the SPIR-V capability %s is not supported", missing.name);
    }
    refuse("the SPIR-V capability with number %u is not supported", capability);
}

std::span<const spv::Capability> lowered_capabilities() { return kLoweredCapabilities; }

}  // namespace ingot::spirv
