#include "descriptor/descriptor_writes.hpp"

#include <algorithm>
#include <cstring>

#include "descriptor/descriptor_pool.hpp"
#include "device/device.hpp"
#include "generated/entry_points.hpp"
#include "resource/buffer.hpp"
#include "resource/buffer_view.hpp"
#include "resource/image_view.hpp"
#include "resource/sampler.hpp"
#include "util/chain.hpp"

namespace ingot {
namespace {

// Walks a set's elements; an update that runs past the end of one binding goes on in the next.
class ElementCursor {
public:
    ElementCursor(const SetLayout& layout, std::byte* memory, uint32_t binding, uint32_t element)
        : layout_(layout), memory_(memory), index_(layout.index_of(binding)), element_(element) {}

    // Moves to the next element that exists, and returns how many its binding has left.
    uint32_t settle() {
        while (element_ >= binding().count) element_ -= layout_.bindings()[index_++].count;
        return binding().count - element_;
    }
    void advance(uint32_t count) { element_ += count; }

    const BindingLayout& binding() const { return layout_.bindings()[index_]; }
    bool has_immutable_sampler() const { return layout_.has_immutable_samplers(index_); }
    std::byte* element() const { return memory_ + binding().offset_bytes + size_t{element_} * binding().stride_bytes; }

private:
    const SetLayout& layout_;
    std::byte* memory_;
    size_t index_;
    uint32_t element_;
};

template <class Descriptor>
void store(std::byte* to, const Descriptor& descriptor) {
    std::memcpy(to, &descriptor, sizeof descriptor);
}

void store_sampler(std::byte* to, VkSampler sampler) {
    store(to, sampler != VK_NULL_HANDLE ? from(sampler)->descriptor() : SamplerDescriptor{});
}

void store_planes(std::byte* to, uint32_t room, const ImageView* view) {
    for (uint32_t plane = 0; plane < room; ++plane) {
        const bool exists = view != nullptr && plane < view->plane_count();
        store(to + size_t{plane} * kDescriptorBytes, exists ? view->sampled_descriptor(plane) : ImageDescriptor{});
    }
}

BufferDescriptor describe_buffer(const VkDescriptorBufferInfo& info) {
    const Buffer* buffer = from(info.buffer);
    if (buffer == nullptr) return {};
    const uint64_t range = std::min<uint64_t>(buffer->range(info.offset, info.range), UINT32_MAX);
    return {buffer->address() + info.offset, static_cast<uint32_t>(range), 0};
}

// Writes `count` elements of one binding.
void write_run(const ElementCursor& cursor, uint32_t count, const std::byte* source, size_t source_stride) {
    const BindingLayout& binding = cursor.binding();
    const bool keeps_sampler = cursor.has_immutable_sampler();
    // Template data need not be aligned.
    const auto for_each = [&]<class Info>(Info info, auto write) {
        std::byte* to = cursor.element();
        for (uint32_t i = 0; i < count; ++i, to += binding.stride_bytes, source += source_stride) {
            std::memcpy(&info, source, sizeof(Info));  // NOLINT(bugprone-sizeof-expression): a handle is a pointer
            write(to, info);
        }
    };
    switch (binding.type) {
        case VK_DESCRIPTOR_TYPE_SAMPLER:
            if (keeps_sampler) return;
            return for_each(VkSampler{}, store_sampler);
        case VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER:
            return for_each(VkDescriptorImageInfo{}, [&](std::byte* to, const VkDescriptorImageInfo& info) {
                if (!keeps_sampler) store_sampler(to, info.sampler);
                store_planes(to + kDescriptorBytes, binding.stride_bytes / kDescriptorBytes - 1, from(info.imageView));
            });
        case VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE:
            return for_each(VkDescriptorImageInfo{}, [](std::byte* to, const VkDescriptorImageInfo& info) {
                store_planes(to, 1, from(info.imageView));
            });
        case VK_DESCRIPTOR_TYPE_STORAGE_IMAGE:
            return for_each(VkDescriptorImageInfo{}, [](std::byte* to, const VkDescriptorImageInfo& info) {
                const ImageView* view = from(info.imageView);
                store(to, view != nullptr ? view->storage_descriptor() : ImageDescriptor{});
            });
        case VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER:
        case VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER:
            return for_each(VkBufferView{}, [](std::byte* to, VkBufferView view) {
                store(to, view != VK_NULL_HANDLE ? from(view)->descriptor() : TexelBufferDescriptor{});
            });
        case VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK: std::memcpy(cursor.element(), source, count); return;
        case VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT: return;
        default:
            return for_each(VkDescriptorBufferInfo{}, [](std::byte* to, const VkDescriptorBufferInfo& info) {
                store(to, describe_buffer(info));
            });
    }
}

void write_elements(ElementCursor cursor, uint32_t count, const void* data, size_t stride) {
    const auto* source = static_cast<const std::byte*>(data);
    while (count != 0) {
        const uint32_t run = std::min(count, cursor.settle());
        write_run(cursor, run, source, stride);
        cursor.advance(run);
        source += run * stride;
        count -= run;
    }
}

void copy_descriptors(const VkCopyDescriptorSet& copy) {
    const DescriptorSet& source_set = *from(copy.srcSet);
    const DescriptorSet& destination_set = *from(copy.dstSet);
    ElementCursor source(*source_set.layout, source_set.memory, copy.srcBinding, copy.srcArrayElement);
    ElementCursor destination(*destination_set.layout, destination_set.memory, copy.dstBinding, copy.dstArrayElement);
    for (uint32_t i = 0; i < copy.descriptorCount; ++i, source.advance(1), destination.advance(1)) {
        source.settle();
        destination.settle();
        const uint32_t size = std::min(source.binding().stride_bytes, destination.binding().stride_bytes);
        const uint32_t kept = destination.has_immutable_sampler() ? kDescriptorBytes : 0;
        std::memmove(destination.element() + kept, source.element() + kept, size - kept);
    }
}

}  // namespace

void write_descriptors(const SetLayout& layout, std::byte* memory, const VkWriteDescriptorSet& write) {
    const ElementCursor cursor(layout, memory, write.dstBinding, write.dstArrayElement);
    switch (write.descriptorType) {
        case VK_DESCRIPTOR_TYPE_SAMPLER:
        case VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER:
        case VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE:
        case VK_DESCRIPTOR_TYPE_STORAGE_IMAGE:
        case VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT:
            return write_elements(cursor, write.descriptorCount, write.pImageInfo, sizeof(VkDescriptorImageInfo));
        case VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER:
        case VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER:
            return write_elements(cursor, write.descriptorCount, write.pTexelBufferView, sizeof(uint64_t));
        case VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK:
            return write_elements(cursor, write.descriptorCount,
                                  find_in_chain<VkWriteDescriptorSetInlineUniformBlock>(write.pNext)->pData, 1);
        default:
            return write_elements(cursor, write.descriptorCount, write.pBufferInfo, sizeof(VkDescriptorBufferInfo));
    }
}

DescriptorUpdateTemplate::DescriptorUpdateTemplate(Device& /*device*/, const VkDescriptorUpdateTemplateCreateInfo& info)
    : entries_(info.pDescriptorUpdateEntries, info.pDescriptorUpdateEntries + info.descriptorUpdateEntryCount),
      bind_point_(info.templateType == VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_PUSH_DESCRIPTORS
                      ? info.pipelineBindPoint
                      : VK_PIPELINE_BIND_POINT_GRAPHICS) {
    for (VkDescriptorUpdateTemplateEntry& update : entries_) {
        if (update.descriptorType == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK) update.stride = 1;
    }
}

void DescriptorUpdateTemplate::apply(const SetLayout& layout, std::byte* memory, const void* data) const {
    for (const VkDescriptorUpdateTemplateEntry& update : entries_) {
        write_elements({layout, memory, update.dstBinding, update.dstArrayElement}, update.descriptorCount,
                       static_cast<const std::byte*>(data) + update.offset, update.stride);
    }
}

namespace entry {

void UpdateDescriptorSets(VkDevice /*device*/, uint32_t write_count, const VkWriteDescriptorSet* writes,
                          uint32_t copy_count, const VkCopyDescriptorSet* copies) {
    for (const VkWriteDescriptorSet& write : std::span(writes, write_count)) {
        write_descriptors(*from(write.dstSet)->layout, from(write.dstSet)->memory, write);
    }
    for (const VkCopyDescriptorSet& copy : std::span(copies, copy_count)) copy_descriptors(copy);
}

VkResult CreateDescriptorUpdateTemplate(VkDevice device, const VkDescriptorUpdateTemplateCreateInfo* info,
                                        const VkAllocationCallbacks* callbacks, VkDescriptorUpdateTemplate* update) {
    return from(device)->create<DescriptorUpdateTemplate>(callbacks, update, *info);
}

void DestroyDescriptorUpdateTemplate(VkDevice device, VkDescriptorUpdateTemplate update,
                                     const VkAllocationCallbacks* callbacks) {
    from(device)->destroy(from(update), callbacks);
}

void UpdateDescriptorSetWithTemplate(VkDevice /*device*/, VkDescriptorSet set, VkDescriptorUpdateTemplate update,
                                     const void* data) {
    from(update)->apply(*from(set)->layout, from(set)->memory, data);
}

}  // namespace entry
}  // namespace ingot
