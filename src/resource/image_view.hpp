#pragma once

#include <array>
#include <mutex>

#include "resource/image.hpp"
#include "shader/interface.hpp"

namespace ingot {

// What a render pass attachment is set to.
struct AttachmentTarget {
    MTL::Texture* texture = nullptr;
    uint32_t level = 0;
    uint32_t slice = 0;
    uint32_t depth_plane = 0;
};

class ImageView : public Object {
public:
    ImageView(Device& device, const VkImageViewCreateInfo& info);

    VkFormat format() const { return format_.vulkan; }
    Image& image() const { return image_; }
    uint32_t sample_count() const { return image_.sample_count(); }
    // Of the base level.
    VkExtent2D extent() const { return extent_; }
    // Of a 3D view: its depth.
    uint32_t layer_count() const { return layer_count_; }
    // With no VK_REMAINING counts.
    const VkImageSubresourceRange& range() const { return range_; }

    // More than 1 only for a view of all the planes of a multi-planar image.
    uint32_t plane_count() const { return format_.plane_count; }
    const ImageDescriptor& sampled_descriptor(uint32_t plane = 0) const { return descriptors_[plane]; }
    // A storage view has no swizzle, so the same texture serves.
    const ImageDescriptor& storage_descriptor() const { return descriptors_[0]; }

    // These three are safe from any thread.
    // Unswizzled, and with both depth and stencil if the format has them.
    AttachmentTarget attachment(bool needs_storage);
    bool is_memoryless() const { return image_.memoryless_texture() != nullptr; }
    // Gives a memoryless image storage.
    InputAttachmentDescriptor input_descriptor();

    // The view as native code sees it, with its range and swizzle; null if Metal has no such view.
    MTL::Texture* texture(uint32_t plane = 0);

    void set_label(const char* label);

private:
    struct Source {
        MTL::Texture* texture;
        uint32_t first_level;
    };

    uint32_t image_plane(uint32_t view_plane) const;
    Source source(uint32_t view_plane) const;
    TextureViewRange view_range(const Source& parent, uint32_t view_plane, VkImageAspectFlags aspect,
                                MTL::TextureType type, const Swizzle& swizzle) const;
    Ref<MTL::Texture> make_view(uint32_t view_plane, VkImageAspectFlags aspect, MTL::TextureType type,
                                const Swizzle& swizzle) const;
    bool slices_a_volume() const;
    bool views_blocks() const;

    Image& image_;
    const FormatInfo& format_;
    VkImageViewType type_;
    VkImageSubresourceRange range_;
    Swizzle swizzle_;
    VkExtent2D extent_{};
    uint32_t layer_count_ = 0;
    std::array<ImageDescriptor, kMaxPlanes> descriptors_{};
    Ref<MTL::Texture> layered_;

    // Guards the textures below, which are made when they are first needed.
    std::mutex mutex_;
    // Null where the image's own texture serves.
    std::array<Ref<MTL::Texture>, kMaxPlanes> textures_;
    Ref<MTL::Texture> attachment_;
    Ref<MTL::Texture> input_;
    Ref<MTL::Texture> stencil_input_;
    InputAttachmentDescriptor input_descriptor_{};
};

}  // namespace ingot
