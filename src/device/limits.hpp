// Limits that size the driver's own arrays. properties.cpp reports them.
#pragma once

#include <cstdint>

namespace ingot {

constexpr uint32_t kMaxDescriptorSets = 8;
constexpr uint32_t kMaxDynamicBuffers = 32;
// In a layout of independent sets, each set has room for all of them.
constexpr uint32_t kDynamicBufferTableSize = kMaxDescriptorSets * kMaxDynamicBuffers;
constexpr uint32_t kMaxPushConstantBytes = 256;
constexpr uint32_t kMaxPushDescriptors = 32;
// Equal samplers count once against Metal's own limit (ARG-5).
constexpr uint32_t kMaxSamplers = 4000;
constexpr uint32_t kMaxVertexAttributes = 32;
constexpr uint32_t kMaxVertexBindings = 32;
constexpr uint32_t kMaxVaryingLocations = 32;
// Clip and cull distances together.
constexpr uint32_t kMaxDistances = 8;
constexpr uint32_t kMaxPatchSize = 32;
constexpr uint32_t kMaxTessellationLevel = 64;
constexpr uint32_t kMaxGeometryInvocations = 32;
constexpr uint32_t kMaxEmittedVertices = 1024;
constexpr uint32_t kMaxStreams = 4;
constexpr uint32_t kMaxCaptureBuffers = 4;
constexpr uint32_t kMaxCaptureStride = 2048;
constexpr float kMaxLineWidth = 256;
constexpr uint32_t kMaxColorAttachments = 8;
constexpr uint32_t kMaxInputAttachments = 32;
constexpr uint32_t kMaxViewports = 16;
constexpr uint32_t kMaxViews = 32;
constexpr uint32_t kMaxPlanes = 3;
constexpr uint32_t kMaxImageSize = 16384;
constexpr uint32_t kMaxImageSize3D = 2048;
constexpr uint32_t kMaxImageLayers = 2048;
constexpr uint32_t kMaxTexelBufferElements = 1U << 27;
constexpr uint32_t kSubgroupSize = 32;
// Of uniform and storage buffer offsets: the alignment of the widest MSL vector, ulong4.
constexpr uint32_t kBufferAlignment = 32;
constexpr uint32_t kQueueFamilyCount = 4;

}  // namespace ingot
