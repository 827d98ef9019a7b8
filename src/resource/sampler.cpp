#include "resource/sampler.hpp"

#include <Metal/MTLSampler.hpp>
#include <algorithm>
#include <bit>

#include "device/device.hpp"
#include "generated/entry_points.hpp"
#include "resource/format.hpp"
#include "util/chain.hpp"

namespace ingot {
namespace {

// No image has a level beyond this, so higher clamps are all the same.
constexpr float kHighestLod = std::bit_width(kMaxImageSize);
constexpr float kHighestAnisotropy = 16;

uint8_t metal_address_mode(VkSamplerAddressMode mode) {
    switch (mode) {
        case VK_SAMPLER_ADDRESS_MODE_REPEAT: return MTL::SamplerAddressModeRepeat;
        case VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT: return MTL::SamplerAddressModeMirrorRepeat;
        case VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER: return MTL::SamplerAddressModeClampToBorderColor;
        case VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE: return MTL::SamplerAddressModeMirrorClampToEdge;
        default: return MTL::SamplerAddressModeClampToEdge;
    }
}

uint8_t metal_border(VkBorderColor color) {
    switch (color) {
        case VK_BORDER_COLOR_FLOAT_OPAQUE_BLACK:
        case VK_BORDER_COLOR_INT_OPAQUE_BLACK: return MTL::SamplerBorderColorOpaqueBlack;
        case VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE:
        case VK_BORDER_COLOR_INT_OPAQUE_WHITE: return MTL::SamplerBorderColorOpaqueWhite;
        default: return MTL::SamplerBorderColorTransparentBlack;
    }
}

bool has_border(const SamplerState& state) {
    constexpr uint8_t kBorder = MTL::SamplerAddressModeClampToBorderColor;
    return state.address_s == kBorder || state.address_t == kBorder || state.address_r == kBorder;
}

// Null if one of Metal's colours serves.
const VkClearColorValue* custom_border_color(const Device& device, const VkSamplerCreateInfo& info) {
    // Without the feature, shaders would take the record's address for a sampler.
    const bool is_enabled = device.features().customBorderColors != VK_FALSE;
    // Metal's own is wrong for the 4-bit formats that keep alpha in its red channel.
    static constexpr VkClearColorValue kOpaqueBlack{.float32 = {0, 0, 0, 1}};
    if (is_enabled && info.borderColor == VK_BORDER_COLOR_FLOAT_OPAQUE_BLACK && info.compareEnable == VK_FALSE)
        return &kOpaqueBlack;
    if (info.borderColor != VK_BORDER_COLOR_FLOAT_CUSTOM_EXT && info.borderColor != VK_BORDER_COLOR_INT_CUSTOM_EXT)
        return nullptr;
    const auto* custom = find_in_chain<VkSamplerCustomBorderColorCreateInfoEXT>(info.pNext);
    if (custom == nullptr || !is_enabled) {
        fail(VK_ERROR_VALIDATION_FAILED_EXT,
             "a custom border colour needs the customBorderColors feature and a "
             "VkSamplerCustomBorderColorCreateInfoEXT");
    }
    return &custom->customBorderColor;
}

// Unlike std::clamp, it turns NaN into `low`.
float clamp_number(float value, float low, float high) { return value > low ? std::min(value, high) : low; }

SamplerState sampler_state(const Device& device, const VkSamplerCreateInfo& info) {
    SamplerState state;
    state.min_filter = info.minFilter == VK_FILTER_LINEAR;
    state.mag_filter = info.magFilter == VK_FILTER_LINEAR;
    state.address_s = metal_address_mode(info.addressModeU);
    state.address_t = metal_address_mode(info.addressModeV);
    state.normalized = info.unnormalizedCoordinates == VK_FALSE;
    // Pixel coordinates allow none of this (SMP-2).
    if (state.normalized) {
        state.address_r = metal_address_mode(info.addressModeW);
        state.mip_filter = info.mipmapMode == VK_SAMPLER_MIPMAP_MODE_LINEAR ? MTL::SamplerMipFilterLinear
                                                                            : MTL::SamplerMipFilterNearest;
        state.min_lod = clamp_number(info.minLod, 0, kHighestLod);
        state.max_lod = clamp_number(info.maxLod, state.min_lod, kHighestLod);
        if (info.anisotropyEnable) {
            state.anisotropy = static_cast<uint8_t>(clamp_number(info.maxAnisotropy, 1, kHighestAnisotropy));
        }
    }
    if (has_border(state) && custom_border_color(device, info) == nullptr)
        state.border = metal_border(info.borderColor);
    // Metal numbers its comparisons as Vulkan does.
    if (info.compareEnable) state.compare = info.compareOp;
    return state;
}

}  // namespace

SamplerYcbcrConversion::SamplerYcbcrConversion(Device& /*device*/, const VkSamplerYcbcrConversionCreateInfo& info) {
    const FormatInfo& format = format_info(info.format);
    sampling_ = {.format = info.format,
                 .model = info.ycbcrModel,
                 .range = info.ycbcrRange,
                 .components = info.components,
                 .x_chroma_offset = info.xChromaOffset,
                 .y_chroma_offset = info.yChromaOffset,
                 .chroma_filter = info.chromaFilter,
                 .plane_count = format.plane_count,
                 .x_subsampling = format.x_subsampling,
                 .y_subsampling = format.y_subsampling};
    if (format.component_bits != 0) sampling_.component_bits = format.component_bits;
}

Sampler::Sampler(Device& device, const VkSamplerCreateInfo& info) : metal_(device, sampler_state(device, info)) {
    const auto* conversion = find_in_chain<VkSamplerYcbcrConversionInfo>(info.pNext);
    if (conversion != nullptr && conversion->conversion != VK_NULL_HANDLE) {
        ycbcr_ = from(conversion->conversion)->sampling();
    }
    const float most_bias = device.physical().properties().limits.maxSamplerLodBias;
    descriptor_ = {metal_.id(), clamp_number(info.mipLodBias, -most_bias, most_bias), VK_FALSE};
    if (const VkClearColorValue* color = has_border(metal_.state()) ? custom_border_color(device, info) : nullptr) {
        descriptor_.sampler_id = border_.emplace(device, metal_, *color).address();
        descriptor_.has_custom_border = VK_TRUE;
    }
}

VkResult entry::CreateSampler(VkDevice device, const VkSamplerCreateInfo* info, const VkAllocationCallbacks* callbacks,
                              VkSampler* sampler) {
    return from(device)->create<Sampler>(callbacks, sampler, *info);
}

void entry::DestroySampler(VkDevice device, VkSampler sampler, const VkAllocationCallbacks* callbacks) {
    from(device)->destroy(from(sampler), callbacks);
}

VkResult entry::CreateSamplerYcbcrConversion(VkDevice device, const VkSamplerYcbcrConversionCreateInfo* info,
                                             const VkAllocationCallbacks* callbacks,
                                             VkSamplerYcbcrConversion* conversion) {
    return from(device)->create<SamplerYcbcrConversion>(callbacks, conversion, *info);
}

void entry::DestroySamplerYcbcrConversion(VkDevice device, VkSamplerYcbcrConversion conversion,
                                          const VkAllocationCallbacks* callbacks) {
    from(device)->destroy(from(conversion), callbacks);
}

}  // namespace ingot
