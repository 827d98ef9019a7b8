#include "resource/format_features.hpp"

#include <bit>

#include "device/physical_device.hpp"
#include "generated/entry_points.hpp"
#include "util/chain.hpp"
#include "util/error.hpp"

namespace ingot {
namespace {

constexpr VkFormatFeatureFlags2 kWithoutFormat =
    VK_FORMAT_FEATURE_2_STORAGE_READ_WITHOUT_FORMAT_BIT | VK_FORMAT_FEATURE_2_STORAGE_WRITE_WITHOUT_FORMAT_BIT;
constexpr VkFormatFeatureFlags2 kAnyAttachment =
    VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BIT | VK_FORMAT_FEATURE_2_DEPTH_STENCIL_ATTACHMENT_BIT;
constexpr VkFormatFeatureFlags2 kConversionFeatures =
    VK_FORMAT_FEATURE_2_MIDPOINT_CHROMA_SAMPLES_BIT | VK_FORMAT_FEATURE_2_COSITED_CHROMA_SAMPLES_BIT |
    VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_YCBCR_CONVERSION_LINEAR_FILTER_BIT;
constexpr VkImageCreateFlags kSupportedImageFlags =
    VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT | VK_IMAGE_CREATE_ALIAS_BIT |
    VK_IMAGE_CREATE_2D_ARRAY_COMPATIBLE_BIT | VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT |
    VK_IMAGE_CREATE_EXTENDED_USAGE_BIT | VK_IMAGE_CREATE_DISJOINT_BIT;
// Vulkan's least maxResourceSize.
constexpr uint64_t kLeastResourceBytes = uint64_t{1} << 31;

// Each usage needs one of its features.
constexpr struct {
    VkImageUsageFlags usage;
    VkFormatFeatureFlags2 features;
} kFeaturesOfUsage[] = {
    {VK_IMAGE_USAGE_TRANSFER_SRC_BIT, VK_FORMAT_FEATURE_2_TRANSFER_SRC_BIT},
    {VK_IMAGE_USAGE_TRANSFER_DST_BIT, VK_FORMAT_FEATURE_2_TRANSFER_DST_BIT},
    {VK_IMAGE_USAGE_SAMPLED_BIT, VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_BIT},
    {VK_IMAGE_USAGE_STORAGE_BIT, VK_FORMAT_FEATURE_2_STORAGE_IMAGE_BIT},
    {VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT, VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BIT},
    {VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT, VK_FORMAT_FEATURE_2_DEPTH_STENCIL_ATTACHMENT_BIT},
    {VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT, kAnyAttachment},
    {VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT, kAnyAttachment},
    {VK_IMAGE_USAGE_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT, kAnyAttachment},
    {VK_IMAGE_USAGE_HOST_TRANSFER_BIT, VK_FORMAT_FEATURE_2_HOST_IMAGE_TRANSFER_BIT},
};

VkFormatFeatureFlags2 color_output_features(const FormatInfo& format, const Capabilities& capabilities) {
    if (format.has(kFormatPadded)) return 0;
    // A blit undoes the swizzle as it reads, and writes every channel.
    VkFormatFeatureFlags2 features = format.has(kFormatRender) ? VK_FORMAT_FEATURE_2_BLIT_DST_BIT : 0;
    // Nothing is written through a swizzle (TEX-12), and RGB9E5 takes no write mask (PIPE-2).
    if (format.swizzle != kNoSwizzle || format.vulkan == VK_FORMAT_E5B9G9R9_UFLOAT_PACK32) return features;
    if (format.has(kFormatRender)) features |= VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BIT;
    // PIX-2.
    const bool blend_is_disputed = format.block_bytes == 16 && !format.can_filter(capabilities);
    if (format.has(kFormatBlend) && !blend_is_disputed) features |= VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BLEND_BIT;
    if (format.has(kFormatWrite) && !format.has(kFormatSrgb)) {
        features |= VK_FORMAT_FEATURE_2_STORAGE_IMAGE_BIT | kWithoutFormat;
    }
    if (format.has(kFormatAtomic)) features |= VK_FORMAT_FEATURE_2_STORAGE_IMAGE_ATOMIC_BIT;
    return features;
}

// With extended usage, what any view's format can do counts. The raw format of a size can do the most.
VkFormatFeatureFlags2 view_features(const FormatInfo& format, const VkPhysicalDeviceImageFormatInfo2& info,
                                    const Capabilities& capabilities) {
    const bool views_blocks = (info.flags & VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT) != 0;
    const bool has_raw_view =
        format.is_color() && format.vulkan != VK_FORMAT_A8_UNORM && (!format.is_compressed() || views_blocks);
    if ((info.flags & VK_IMAGE_CREATE_EXTENDED_USAGE_BIT) == 0 || !has_raw_view) return 0;
    return image_features(raw_format(format.plane(0).block_bytes), info.tiling, capabilities);
}

bool is_etc(const FormatInfo& format) {
    return format.vulkan >= VK_FORMAT_ETC2_R8G8B8_UNORM_BLOCK && format.vulkan <= VK_FORMAT_EAC_R11G11_SNORM_BLOCK;
}

bool supports_image_type(const FormatInfo& format, const VkPhysicalDeviceImageFormatInfo2& info) {
    const bool is_plain = info.tiling == VK_IMAGE_TILING_LINEAR || format.plane_count > 1;
    if ((info.flags & VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT) != 0 && (is_plain || info.type != VK_IMAGE_TYPE_2D)) {
        return false;
    }
    switch (info.type) {
        case VK_IMAGE_TYPE_1D: return format.plane_count == 1;
        case VK_IMAGE_TYPE_2D: return true;
        // TEX-5. Nor is Metal known to have volumes of ETC2 or EAC.
        case VK_IMAGE_TYPE_3D: return !is_plain && format.is_color() && !is_etc(format);
        default: return false;
    }
}

}  // namespace

VkFormatFeatureFlags2 image_features(const FormatInfo& format, VkImageTiling tiling, const Capabilities& capabilities) {
    // A linear image is a texture over a buffer (TEX-13).
    const bool can_tile = tiling == VK_IMAGE_TILING_OPTIMAL ||
                          (tiling == VK_IMAGE_TILING_LINEAR && format.is_color() && !format.is_compressed());
    if (!can_tile || !format.is_available(capabilities)) return 0;

    VkFormatFeatureFlags2 features = VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_BIT | VK_FORMAT_FEATURE_2_TRANSFER_SRC_BIT |
                                     VK_FORMAT_FEATURE_2_TRANSFER_DST_BIT;
    if (format.can_filter(capabilities)) features |= VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_LINEAR_BIT;
    // The CPU cannot name one aspect of a texture that has two.
    if (!format.is_depth_and_stencil()) features |= VK_FORMAT_FEATURE_2_HOST_IMAGE_TRANSFER_BIT;
    if (format.component_bits != 0 && !format.has(kFormatPadded)) features |= kConversionFeatures;
    if (format.plane_count > 1) return features | VK_FORMAT_FEATURE_2_DISJOINT_BIT;

    features |= VK_FORMAT_FEATURE_2_BLIT_SRC_BIT;
    if (format.is_color()) return features | color_output_features(format, capabilities);
    if (format.has_depth()) features |= VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_DEPTH_COMPARISON_BIT;
    return features | VK_FORMAT_FEATURE_2_DEPTH_STENCIL_ATTACHMENT_BIT | VK_FORMAT_FEATURE_2_BLIT_DST_BIT;
}

VkFormatFeatureFlags2 buffer_features(const FormatInfo& format) {
    VkFormatFeatureFlags2 features = 0;
    if (format.has(kFormatVertex)) features |= VK_FORMAT_FEATURE_2_VERTEX_BUFFER_BIT;
    if (format.has(kFormatTexelBuffer)) features |= VK_FORMAT_FEATURE_2_UNIFORM_TEXEL_BUFFER_BIT;
    // PIX-4.
    if (format.has(kFormatTexelBuffer) && format.vulkan != VK_FORMAT_B8G8R8A8_UNORM) {
        features |= VK_FORMAT_FEATURE_2_STORAGE_TEXEL_BUFFER_BIT | kWithoutFormat;
    }
    if (format.has(kFormatAtomic)) features |= VK_FORMAT_FEATURE_2_STORAGE_TEXEL_BUFFER_ATOMIC_BIT;
    return features;
}

std::optional<VkImageFormatProperties> image_limits(const VkPhysicalDeviceImageFormatInfo2& info,
                                                    const Capabilities& capabilities) {
    const FormatInfo& format = format_info(info.format);
    const VkFormatFeatureFlags2 features = image_features(format, info.tiling, capabilities);
    if (features == 0 || (info.flags & ~kSupportedImageFlags) != 0 || !supports_image_type(format, info)) return {};

    VkImageUsageFlags usage = info.usage;
    if (const auto* stencil = find_in_chain<VkImageStencilUsageCreateInfo>(info.pNext)) {
        if (format.has_stencil()) usage |= stencil->stencilUsage;
    }
    VkImageUsageFlags unmet = usage;
    const VkFormatFeatureFlags2 usable = features | view_features(format, info, capabilities);
    for (const auto& row : kFeaturesOfUsage) {
        if ((usable & row.features) != 0) unmet &= ~row.usage;
    }
    if (unmet != 0) return {};

    const bool is_3d = info.type == VK_IMAGE_TYPE_3D;
    const bool is_plain = info.tiling == VK_IMAGE_TILING_LINEAR || format.plane_count > 1;
    const bool can_multisample = info.type == VK_IMAGE_TYPE_2D && !is_plain && (features & kAnyAttachment) != 0 &&
                                 (info.flags & VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT) == 0 &&
                                 (usage & (VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_HOST_TRANSFER_BIT)) == 0;
    const uint32_t size = is_3d ? kMaxImageSize3D : kMaxImageSize;
    return VkImageFormatProperties{
        .maxExtent = {size, info.type == VK_IMAGE_TYPE_1D ? 1 : size, is_3d ? size : 1},
        .maxMipLevels = is_plain ? 1 : static_cast<uint32_t>(std::bit_width(size)),
        .maxArrayLayers = is_plain || is_3d ? 1 : kMaxImageLayers,
        .sampleCounts = can_multisample ? capabilities.sample_counts : VK_SAMPLE_COUNT_1_BIT,
        .maxResourceSize = std::max(capabilities.max_buffer_bytes, kLeastResourceBytes),
    };
}

void check_image_supported(const VkImageCreateInfo& info, const Capabilities& capabilities) {
    const auto limits = image_limits({.pNext = info.pNext,
                                      .format = info.format,
                                      .type = info.imageType,
                                      .tiling = info.tiling,
                                      .usage = info.usage,
                                      .flags = info.flags},
                                     capabilities);
    if (!limits) {
        fail(VK_ERROR_VALIDATION_FAILED_EXT, "no image has format %d, type %d, tiling %d, usage 0x%x and flags 0x%x",
             info.format, info.imageType, info.tiling, info.usage, info.flags);
    }
    const auto [width, height, depth] = info.extent;
    const auto fits = [](uint32_t value, uint32_t most) { return value >= 1 && value <= most; };
    const FormatInfo& format = format_info(info.format);
    const uint32_t full_chain = std::bit_width(std::max({width, height, depth}));
    if (!fits(width / format.x_subsampling, limits->maxExtent.width / format.x_subsampling) ||
        !fits(height / format.y_subsampling, limits->maxExtent.height / format.y_subsampling) ||
        !fits(depth, limits->maxExtent.depth) || !fits(info.arrayLayers, limits->maxArrayLayers) ||
        !fits(info.mipLevels, info.samples > 1 ? 1 : std::min(limits->maxMipLevels, full_chain)) ||
        (info.samples & limits->sampleCounts) == 0) {
        fail(VK_ERROR_VALIDATION_FAILED_EXT,
             "an image of %ux%ux%u with %u levels, %u layers and %u samples is beyond the limits of format %d", width,
             height, depth, info.mipLevels, info.arrayLayers, info.samples, info.format);
    }
}

void entry::GetPhysicalDeviceFormatProperties2(VkPhysicalDevice physical_device, VkFormat format,
                                               VkFormatProperties2* properties) {
    const Capabilities& capabilities = from(physical_device)->capabilities();
    const FormatInfo& info = format_info(format);
    const VkFormatFeatureFlags2 linear = image_features(info, VK_IMAGE_TILING_LINEAR, capabilities);
    const VkFormatFeatureFlags2 optimal = image_features(info, VK_IMAGE_TILING_OPTIMAL, capabilities);
    const VkFormatFeatureFlags2 buffer = buffer_features(info);
    const auto narrow = [](VkFormatFeatureFlags2 features) {
        return static_cast<VkFormatFeatureFlags>(features & VK_FORMAT_FEATURE_FLAG_BITS_MAX_ENUM);
    };
    properties->formatProperties = {narrow(linear), narrow(optimal), narrow(buffer)};
    if (auto* wide = find_output<VkFormatProperties3>(properties->pNext)) {
        wide->linearTilingFeatures = linear;
        wide->optimalTilingFeatures = optimal;
        wide->bufferFeatures = buffer;
    }
}

}  // namespace ingot
