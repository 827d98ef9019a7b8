// What translated shaders read: the buffer slots, and the bytes behind each.
#pragma once

#include <cstdint>

#include "device/limits.hpp"

namespace ingot {

// Metal buffer indices, the same in every stage. Descriptor set n is at index n.
enum BufferSlot : uint32_t {
    kPushConstantSlot = kMaxDescriptorSets,
    // BufferDescriptor[], with the dynamic offsets added.
    kDynamicBufferSlot,
    kSystemValueSlot,
    // VertexBufferDescriptor[], by binding. Shaders fetch their own vertices.
    kVertexBufferSlot,
    // InputAttachmentDescriptor[], by input attachment index.
    kInputAttachmentSlot,
    kBufferSlotCount,
};

// A set is an array of these for each binding. All zeros is a null descriptor.

struct BufferDescriptor {
    uint64_t address;
    uint32_t range_bytes;
    uint32_t reserved;
};

// What a custom border colour must know of the view that it surrounds.
struct BorderView {
    // For each component that a shader sees, the colour's component: 0 to 3.
    uint8_t sources[4];
    // A depth comparison clamps its reference.
    uint32_t is_unorm_depth;
};

struct ImageDescriptor {
    uint64_t texture_id;
    union {
        // Of a cube storage image: the same texels as a 2D array, for atomics.
        uint64_t layered_texture_id;
        // Of any view but a cube, which has no border.
        BorderView border;
    };
};

struct TexelBufferDescriptor {
    uint64_t texture_id;
    // The texture starts this many texels before the view, since Metal aligns it more coarsely (TEX-14).
    uint32_t first_texel;
    uint32_t texel_count;
};

struct SamplerDescriptor {
    // With a custom border colour, the address of a CustomBorderRecord.
    uint64_t sampler_id;
    // Metal 3 samplers have no bias (SMP-4), so shaders add it.
    float lod_bias;
    uint32_t has_custom_border;
};

struct CustomBorderRecord {
    // The sampler with a border of zeros, and with one of ones.
    uint64_t zero_sampler_id;
    uint64_t one_sampler_id;
    // Floats or integers.
    uint32_t color[4];
    uint32_t compare_op;
    // A reference for which the comparison passes on one of those borders only, if any does.
    float telling_reference;
};

// A combined image sampler is a SamplerDescriptor and then one ImageDescriptor for each plane.
// A mutable descriptor that can be one has two records, and a descriptor of any other type fills both.
// An input attachment takes no room in its set: it is fetched from the tile, or found through kInputAttachmentSlot.
constexpr uint32_t kDescriptorBytes = 16;

struct VertexBufferDescriptor {
    uint64_t address;
    uint32_t size_bytes;
    uint32_t stride_bytes;
};

// Both are 2D arrays (multisampled if the attachment is), whose layer is the view index or the fragment's layer.
struct InputAttachmentDescriptor {
    // Colour or depth.
    uint64_t texture_id;
    uint64_t stencil_texture_id;
};

// Stands for a depth or stencil input attachment that the shader gives no index.
constexpr uint32_t kUnindexedInputAttachment = kMaxInputAttachments - 1;

struct SystemValues {
    uint32_t base_workgroup[3];
    uint32_t draw_index;
    // A multiview draw is encoded once for each view, and the vertex function sends it to that layer.
    uint32_t view_index;

    uint32_t reserved;
    // The GeometryJob of a stage that runs as a kernel, or of the vertex function after it.
    uint64_t job;
};

static_assert(sizeof(BufferDescriptor) == kDescriptorBytes && sizeof(ImageDescriptor) == kDescriptorBytes);
static_assert(sizeof(TexelBufferDescriptor) == kDescriptorBytes && sizeof(SamplerDescriptor) == kDescriptorBytes);
static_assert(sizeof(CustomBorderRecord) == 40);
static_assert(sizeof(VertexBufferDescriptor) == 16 && sizeof(InputAttachmentDescriptor) == 16);
static_assert(sizeof(SystemValues) == 32);

}  // namespace ingot
