#pragma once

#include <iosfwd>

#include "support/buffer.hpp"

namespace ingot::test {

struct Rgba8 {
    uint8_t r, g, b, a;
    bool operator==(const Rgba8&) const = default;
};
std::ostream& operator<<(std::ostream& stream, const Rgba8& color);

/// The largest difference of any channel.
int distance(Rgba8 first, Rgba8 second);

VkImageAspectFlags format_aspects(VkFormat format);

struct ImageOptions {
    VkFormat format = VK_FORMAT_R8G8B8A8_UNORM;
    uint32_t width = 4;
    uint32_t height = 4;
    uint32_t depth = 1;
    uint32_t mip_levels = 1;
    uint32_t layers = 1;
    VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT;
    /// By default, every use that the format allows.
    VkImageUsageFlags usage = 0;
    VkImageCreateFlags flags = 0;
    VkImageType type = VK_IMAGE_TYPE_2D;
    VkImageTiling tiling = VK_IMAGE_TILING_OPTIMAL;
    const void* next = nullptr;
};

/// One level of one layer. By default the aspect is colour, or else depth, or else stencil.
struct Subresource {
    uint32_t level = 0;
    uint32_t layer = 0;
    VkImageAspectFlags aspect = 0;
};

/// An image with its memory and a view of all of it. It starts in VK_IMAGE_LAYOUT_GENERAL, which the helpers expect.
class Image {
public:
    explicit Image(const Context& context, const ImageOptions& options = {});

    operator VkImage() const { return handle_; }
    VkImageView view() const { return view_; }
    VkDeviceMemory memory() const { return memory_; }
    const ImageOptions& options() const { return options_; }
    /// What view() was made from, to change and pass to Context::create.
    VkImageViewCreateInfo view_info() const;
    VkExtent3D extent(uint32_t level = 0) const;

    template <typename T>
    void upload(const std::vector<T>& texels, const Subresource& where = {}) const {
        copy_from(Buffer(*context_, texels), where);
    }
    /// Row by row from the top. `Texel` must have the size of one texel.
    template <typename Texel = Rgba8>
    std::vector<Texel> read(const Subresource& where = {}) const {
        const VkExtent3D size = extent(where.level);
        const Buffer staging(*context_, sizeof(Texel) * size.width * size.height * size.depth);
        copy_to(staging, where);
        return staging.read<Texel>();
    }
    void copy_from(VkBuffer source, const Subresource& where = {}) const;
    void copy_to(VkBuffer destination, const Subresource& where = {}) const;

private:
    VkBufferImageCopy region(const Subresource& where) const;

    const Context* context_;
    ImageOptions options_;
    Owned<VkDeviceMemory> memory_;
    Owned<VkImage> handle_;
    Owned<VkImageView> view_;
};

/// Reaches every mip level.
Owned<VkSampler> make_sampler(const Context& context, VkFilter filter = VK_FILTER_NEAREST,
                              VkSamplerAddressMode address_mode = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE);

}  // namespace ingot::test
