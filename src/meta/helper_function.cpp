#include "meta/helper_function.hpp"

#include <algorithm>

#include "device/device.hpp"
#include "meta/once_cache.hpp"

namespace ingot {
namespace {

constexpr BindingLayout kHelperBindings[] = {
    {0, VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, 1, offsetof(HelperDescriptors, image), kDescriptorBytes},
    {1, VK_DESCRIPTOR_TYPE_SAMPLER, 1, offsetof(HelperDescriptors, sampler), kDescriptorBytes},
};

struct HelperFunctions : OnceCache<HelperFunction> {
    explicit HelperFunctions(Device& /*device*/) {}
};

}  // namespace

const HelperFunction& helper_function(Device& device, const HelperShader& shader, const ShaderOptions& options) {
    const Digest key = Hasher().add_text(shader.name).add(options).digest();
    return device.service<HelperFunctions>().get(key, [&] {
        const ResourceLayout layout{SetLayoutView{.bindings = kHelperBindings}};
        const TranslatedShader translated = translate_for_device(device, {.spirv = shader.spirv}, layout, options);
        return HelperFunction{compile_function(device, translated, options.stage, shader.name), translated.reflection};
    });
}

HelperConstants::HelperConstants(const Reflection& reflection, std::span<const std::byte> values)
    : size_bytes_(reflection.slot_bytes[kPushConstantSlot]) {
    std::ranges::copy(values, bytes_.begin());
}

}  // namespace ingot
