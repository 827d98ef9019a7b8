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
        : layout_(layout),
          memory_(memory),
          index_(layout.index_of(binding)),
          binding_(layout.bindings().data() + index_),
          element_(element) {}

    // Moves to the next element that exists, and returns how many its binding has left.
    uint32_t settle() {
        for (; element_ >= binding_->count; ++binding_, ++index_) element_ -= binding_->count;
        return binding_->count - element_;
    }
    void advance(uint32_t count) { element_ += count; }

    const BindingLayout& binding() const { return *binding_; }
    bool has_immutable_sampler() const { return layout_.has_immutable_samplers(index_); }
    std::byte* element() const { return memory_ + binding_->offset_bytes + size_t{element_} * binding_->stride_bytes; }

    // After a write of one record. In a mutable element of two, shaders look for a buffer or sampler in the first
    // and an image in the second, and a copy to a narrower element takes the first without knowing the type.
    void repeat_record() const {
        if (binding_->stride_bytes > kDescriptorBytes) [[unlikely]] {
            std::memcpy(element() + kDescriptorBytes, element(), kDescriptorBytes);
        }
    }

private:
    const SetLayout& layout_;
    std::byte* memory_;
    size_t index_;
    const BindingLayout* binding_;
    uint32_t element_;
};

// The two places that an update's elements come from.

struct WriteSource {
    const VkWriteDescriptorSet& write;

    const VkDescriptorImageInfo& image(size_t index) const { return write.pImageInfo[index]; }
    const VkDescriptorBufferInfo& buffer(size_t index) const { return write.pBufferInfo[index]; }
    VkBufferView texel_buffer(size_t index) const { return write.pTexelBufferView[index]; }
    const void* bytes() const { return find_in_chain<VkWriteDescriptorSetInlineUniformBlock>(write.pNext)->pData; }
};

struct TemplateSource {
    const std::byte* data;
    size_t stride_bytes;

    // Template data need not be aligned.
    template <class Info>
    Info load(size_t index) const {
        Info info;
        // NOLINTNEXTLINE(bugprone-sizeof-expression): a handle is a pointer
        std::memcpy(static_cast<void*>(&info), data + index * stride_bytes, sizeof(Info));
        return info;
    }
    VkDescriptorImageInfo image(size_t index) const { return load<VkDescriptorImageInfo>(index); }
    VkDescriptorBufferInfo buffer(size_t index) const { return load<VkDescriptorBufferInfo>(index); }
    VkBufferView texel_buffer(size_t index) const { return load<VkBufferView>(index); }
    const void* bytes() const { return data; }
};

template <class Descriptor>
void store(std::byte* to, const Descriptor& descriptor) {
    std::memcpy(to, &descriptor, sizeof descriptor);
}

void store_sampler(std::byte* to, VkSampler sampler) {
    store(to, sampler != VK_NULL_HANDLE ? from(sampler)->descriptor() : SamplerDescriptor{});
}

void store_plane(std::byte* to, const ImageView* view, uint32_t plane) {
    // A view's descriptors are null for the planes that it lacks.
    store(to, view != nullptr ? view->sampled_descriptor(plane) : ImageDescriptor{});
}

BufferDescriptor describe_buffer(const VkDescriptorBufferInfo& info) {
    const Buffer* buffer = from(info.buffer);
    if (buffer == nullptr) return {};
    const uint64_t range = std::min<uint64_t>(buffer->range(info.offset, info.range), UINT32_MAX);
    return {buffer->address() + info.offset, static_cast<uint32_t>(range), 0};
}

void write_bytes(ElementCursor cursor, uint32_t count, const std::byte* bytes) {
    while (count != 0) {
        const uint32_t run = std::min(count, cursor.settle());
        std::memcpy(cursor.element(), bytes, run);
        cursor.advance(run);
        bytes += run;
        count -= run;
    }
}

// Most updates are of one element, where a call would cost as much as the work.
template <class Source>
[[gnu::always_inline]] inline void write_elements(ElementCursor cursor, VkDescriptorType type, uint32_t count,
                                                  Source source) {
    const auto for_each = [&](auto write) __attribute__((always_inline)) {
        for (uint32_t i = 0; i < count; ++i, cursor.advance(1)) {
            cursor.settle();
            write(cursor.element(), i);
            if (type != VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER) cursor.repeat_record();
        }
    };
    switch (type) {
        case VK_DESCRIPTOR_TYPE_SAMPLER:
            return for_each([&](std::byte* to, uint32_t i) {
                if (!cursor.has_immutable_sampler()) store_sampler(to, source.image(i).sampler);
            });
        case VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER:
            return for_each([&](std::byte* to, uint32_t i) {
                const ImageView* view = from(source.image(i).imageView);
                store_plane(to + kDescriptorBytes, view, 0);
                if (!cursor.has_immutable_sampler()) return store_sampler(to, source.image(i).sampler);
                // Only an immutable sampler can convert Y'CbCr, and so make room for more planes.
                for (size_t plane = 1; plane < cursor.binding().stride_bytes / kDescriptorBytes - 1; ++plane) {
                    store_plane(to + (plane + 1) * kDescriptorBytes, view, plane);
                }
            });
        case VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE:
            return for_each([&](std::byte* to, uint32_t i) { store_plane(to, from(source.image(i).imageView), 0); });
        case VK_DESCRIPTOR_TYPE_STORAGE_IMAGE:
            return for_each([&](std::byte* to, uint32_t i) {
                const ImageView* view = from(source.image(i).imageView);
                store(to, view != nullptr ? view->storage_descriptor() : ImageDescriptor{});
            });
        case VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER:
        case VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER:
            return for_each([&](std::byte* to, uint32_t i) {
                const BufferView* view = from(source.texel_buffer(i));
                store(to, view != nullptr ? view->descriptor() : TexelBufferDescriptor{});
            });
        case VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK:
            return write_bytes(cursor, count, static_cast<const std::byte*>(source.bytes()));
        case VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT: return;
        default: return for_each([&](std::byte* to, uint32_t i) { store(to, describe_buffer(source.buffer(i))); });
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
        if (size == kDescriptorBytes) destination.repeat_record();
    }
}

}  // namespace

void write_descriptors(const SetLayout& layout, std::byte* memory, const VkWriteDescriptorSet& write) {
    write_elements({layout, memory, write.dstBinding, write.dstArrayElement}, write.descriptorType,
                   write.descriptorCount, WriteSource{write});
}

DescriptorUpdateTemplate::DescriptorUpdateTemplate(Device& /*device*/, const VkDescriptorUpdateTemplateCreateInfo& info)
    : entries_(info.pDescriptorUpdateEntries, info.pDescriptorUpdateEntries + info.descriptorUpdateEntryCount),
      bind_point_(info.templateType == VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_PUSH_DESCRIPTORS
                      ? info.pipelineBindPoint
                      : VK_PIPELINE_BIND_POINT_GRAPHICS) {}

void DescriptorUpdateTemplate::apply(const SetLayout& layout, std::byte* memory, const void* data) const {
    for (const VkDescriptorUpdateTemplateEntry& update : entries_) {
        write_elements({layout, memory, update.dstBinding, update.dstArrayElement}, update.descriptorType,
                       update.descriptorCount,
                       TemplateSource{static_cast<const std::byte*>(data) + update.offset, update.stride});
    }
}

namespace entry {

void UpdateDescriptorSets(VkDevice /*device*/, uint32_t write_count, const VkWriteDescriptorSet* writes,
                          uint32_t copy_count, const VkCopyDescriptorSet* copies) {
    for (const VkWriteDescriptorSet& write : std::span(writes, write_count)) {
        [[clang::always_inline]] write_descriptors(*from(write.dstSet)->layout, from(write.dstSet)->memory, write);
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
