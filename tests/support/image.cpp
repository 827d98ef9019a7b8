#include "support/image.hpp"

#include <algorithm>
#include <cstdlib>
#include <ostream>

#include "support/commands.hpp"

namespace ingot::test {
namespace {

constexpr VkImageUsageFlags kTransferUsage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT;

VkImageUsageFlags allowed_usage(const Context& context, const ImageOptions& options) {
    constexpr std::pair<VkFormatFeatureFlags, VkImageUsageFlags> kUsageByFeature[] = {
        {VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT, VK_IMAGE_USAGE_SAMPLED_BIT},
        {VK_FORMAT_FEATURE_STORAGE_IMAGE_BIT, VK_IMAGE_USAGE_STORAGE_BIT},
        {VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BIT,
         VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT},
        {VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT,
         VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT},
    };
    VkFormatProperties properties;
    vkGetPhysicalDeviceFormatProperties(context.physical_device(), options.format, &properties);
    VkFormatFeatureFlags features =
        options.tiling == VK_IMAGE_TILING_LINEAR ? properties.linearTilingFeatures : properties.optimalTilingFeatures;
    if (options.samples != VK_SAMPLE_COUNT_1_BIT) features &= ~VK_FORMAT_FEATURE_STORAGE_IMAGE_BIT;
    VkImageUsageFlags usage = kTransferUsage;
    for (const auto& [feature, allowed] : kUsageByFeature) {
        if (features & feature) usage |= allowed;
    }
    return usage;
}

VkImageViewType whole_view_type(const ImageOptions& options) {
    const bool layered = options.layers > 1;
    if (options.type == VK_IMAGE_TYPE_3D) return VK_IMAGE_VIEW_TYPE_3D;
    if (options.type == VK_IMAGE_TYPE_1D) return layered ? VK_IMAGE_VIEW_TYPE_1D_ARRAY : VK_IMAGE_VIEW_TYPE_1D;
    if (options.flags & VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT) {
        return options.layers > 6 ? VK_IMAGE_VIEW_TYPE_CUBE_ARRAY : VK_IMAGE_VIEW_TYPE_CUBE;
    }
    return layered ? VK_IMAGE_VIEW_TYPE_2D_ARRAY : VK_IMAGE_VIEW_TYPE_2D;
}

}  // namespace

std::ostream& operator<<(std::ostream& stream, const Rgba8& color) {
    return stream << '(' << +color.r << ' ' << +color.g << ' ' << +color.b << ' ' << +color.a << ')';
}

int distance(Rgba8 first, Rgba8 second) {
    return std::max({std::abs(first.r - second.r), std::abs(first.g - second.g), std::abs(first.b - second.b),
                     std::abs(first.a - second.a)});
}

VkImageAspectFlags format_aspects(VkFormat format) {
    if (format < VK_FORMAT_D16_UNORM || format > VK_FORMAT_D32_SFLOAT_S8_UINT) return VK_IMAGE_ASPECT_COLOR_BIT;
    return (format != VK_FORMAT_S8_UINT ? VK_IMAGE_ASPECT_DEPTH_BIT : 0) |
           (format >= VK_FORMAT_S8_UINT ? VK_IMAGE_ASPECT_STENCIL_BIT : 0);
}

Image::Image(const Context& context, const ImageOptions& options) : context_(&context), options_(options) {
    if (!options_.usage) options_.usage = allowed_usage(context, options);
    handle_ = context.create(VkImageCreateInfo{.pNext = options.next,
                                               .flags = options.flags,
                                               .imageType = options.type,
                                               .format = options.format,
                                               .extent = extent(),
                                               .mipLevels = options.mip_levels,
                                               .arrayLayers = options.layers,
                                               .samples = options.samples,
                                               .tiling = options.tiling,
                                               .usage = options_.usage});
    VkMemoryRequirements requirements;
    vkGetImageMemoryRequirements(context.device(), handle_, &requirements);
    memory_ =
        context.allocate(requirements, options.tiling == VK_IMAGE_TILING_LINEAR ? VK_MEMORY_PROPERTY_HOST_COHERENT_BIT
                                                                                : VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT);
    VK_CHECK(vkBindImageMemory(context.device(), handle_, memory_, 0));
    if (options_.usage & ~(kTransferUsage | VK_IMAGE_USAGE_HOST_TRANSFER_BIT)) view_ = context.create(view_info());
    context.submit([&](VkCommandBuffer commands) {
        transition(commands, handle_, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL,
                   format_aspects(options.format));
    });
}

VkImageViewCreateInfo Image::view_info() const {
    return {.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
            .image = handle_,
            .viewType = whole_view_type(options_),
            .format = options_.format,
            .subresourceRange = {format_aspects(options_.format), 0, options_.mip_levels, 0, options_.layers}};
}

VkExtent3D Image::extent(uint32_t level) const {
    return {std::max(options_.width >> level, 1u), std::max(options_.height >> level, 1u),
            std::max(options_.depth >> level, 1u)};
}

VkBufferImageCopy Image::region(const Subresource& where) const {
    const VkImageAspectFlags aspects = where.aspect ? where.aspect : format_aspects(options_.format);
    const VkImageAspectFlags first_aspect = aspects & -aspects;
    return {.imageSubresource = {first_aspect, where.level, where.layer, 1}, .imageExtent = extent(where.level)};
}

void Image::copy_from(VkBuffer source, const Subresource& where) const {
    const VkBufferImageCopy copy = region(where);
    context_->submit([&](VkCommandBuffer commands) {
        vkCmdCopyBufferToImage(commands, source, handle_, VK_IMAGE_LAYOUT_GENERAL, 1, &copy);
    });
}

void Image::copy_to(VkBuffer destination, const Subresource& where) const {
    const VkBufferImageCopy copy = region(where);
    context_->submit([&](VkCommandBuffer commands) {
        vkCmdCopyImageToBuffer(commands, handle_, VK_IMAGE_LAYOUT_GENERAL, destination, 1, &copy);
    });
}

Owned<VkSampler> make_sampler(const Context& context, VkFilter filter, VkSamplerAddressMode address_mode) {
    return context.create(VkSamplerCreateInfo{
        .magFilter = filter,
        .minFilter = filter,
        .mipmapMode = filter == VK_FILTER_LINEAR ? VK_SAMPLER_MIPMAP_MODE_LINEAR : VK_SAMPLER_MIPMAP_MODE_NEAREST,
        .addressModeU = address_mode,
        .addressModeV = address_mode,
        .addressModeW = address_mode,
        .maxLod = VK_LOD_CLAMP_NONE});
}

}  // namespace ingot::test
