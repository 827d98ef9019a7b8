#include "support/sampling.hpp"

#include "support/descriptor_set.hpp"
#include "support/pipeline.hpp"

namespace ingot::test {

Owned<VkSamplerYcbcrConversion> make_ycbcr_conversion(const Context& context, VkFormat format) {
    const VkSamplerYcbcrConversionCreateInfo info{.sType = VK_STRUCTURE_TYPE_SAMPLER_YCBCR_CONVERSION_CREATE_INFO,
                                                  .format = format,
                                                  .ycbcrModel = VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_709,
                                                  .ycbcrRange = VK_SAMPLER_YCBCR_RANGE_ITU_NARROW,
                                                  .xChromaOffset = VK_CHROMA_LOCATION_MIDPOINT,
                                                  .yChromaOffset = VK_CHROMA_LOCATION_MIDPOINT};
    VkSamplerYcbcrConversion conversion = nullptr;
    VK_CHECK(vkCreateSamplerYcbcrConversion(context.device(), &info, nullptr, &conversion));
    return {context.device(), conversion, vkDestroySamplerYcbcrConversion};
}

std::vector<Rgba8> sample_texels(const Context& context, VkImageView view, VkSampler sampler) {
    const Buffer texels(context, 16 * sizeof(Rgba8));
    Descriptor source = combined_image_sampler(view, sampler);
    source.has_immutable_sampler = true;
    const DescriptorSet set(context, {source, storage_buffer(texels)});
    const Pipeline pipeline = Pipeline::compute(context, {.source = R"(
        layout(local_size_x = 4, local_size_y = 4) in;
        layout(binding = 0) uniform sampler2D source;
        layout(binding = 1) buffer Texels { uint texels[]; };
        void main() {
            vec2 centre = (vec2(gl_LocalInvocationID.xy) + 0.5) / 4;
            texels[gl_LocalInvocationIndex] = packUnorm4x8(textureLod(source, centre, 0));
        })",
                                                          .sets = {set.layout()}});
    context.submit([&](VkCommandBuffer commands) {
        pipeline.bind(commands, {set});
        vkCmdDispatch(commands, 1, 1, 1);
    });
    return texels.read<Rgba8>();
}

}  // namespace ingot::test
