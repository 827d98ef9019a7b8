// Samples NV12 video frames in Vulkan where the decoder left them, with no copy.
#include <cstdio>
#include <cstdlib>
#include <stdexcept>

#include "scene/gpu.hpp"
#include "video_frames/decoder.hpp"

namespace example {
namespace {

constexpr VkFormat kNv12 = VK_FORMAT_G8_B8R8_2PLANE_420_UNORM;
constexpr uint32_t kWidth = 64;
constexpr uint32_t kHeight = 32;
constexpr uint32_t kShader[] = {
#include "convert.comp.inc"
};

// Red, green and blue in narrow-range BT.709.
constexpr struct {
    uint8_t y, cb, cr;
} kFrames[] = {{63, 102, 240}, {173, 42, 26}, {32, 240, 118}};

/// The image is bound from creation, and keeps the surface alive.
Image import_frame(const Gpu& gpu, Lifetime& lifetime, IOSurfaceRef surface, const void* conversion) {
    const VkImportMetalIOSurfaceInfoEXT import{VK_STRUCTURE_TYPE_IMPORT_METAL_IO_SURFACE_INFO_EXT, nullptr, surface};
    VkImage image = lifetime.make(gpu.device(), vkCreateImage, vkDestroyImage,
                                  {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                                   .pNext = &import,
                                   .imageType = VK_IMAGE_TYPE_2D,
                                   .format = kNv12,
                                   .extent = {kWidth, kHeight, 1},
                                   .mipLevels = 1,
                                   .arrayLayers = 1,
                                   .samples = VK_SAMPLE_COUNT_1_BIT,
                                   .usage = VK_IMAGE_USAGE_SAMPLED_BIT});
    return {image, gpu.make_view(lifetime, image, kNv12, conversion)};
}

void play() {
    const Gpu gpu({}, {VK_EXT_METAL_OBJECTS_EXTENSION_NAME, VK_KHR_PUSH_DESCRIPTOR_EXTENSION_NAME});
    VkDevice device = gpu.device();
    Lifetime lifetime;

    const VkSamplerYcbcrConversionInfo conversion{
        .sType = VK_STRUCTURE_TYPE_SAMPLER_YCBCR_CONVERSION_INFO,
        .conversion = lifetime.make(device, vkCreateSamplerYcbcrConversion, vkDestroySamplerYcbcrConversion,
                                    {.sType = VK_STRUCTURE_TYPE_SAMPLER_YCBCR_CONVERSION_CREATE_INFO,
                                     .format = kNv12,
                                     .ycbcrModel = VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_709,
                                     .ycbcrRange = VK_SAMPLER_YCBCR_RANGE_ITU_NARROW,
                                     .yChromaOffset = VK_CHROMA_LOCATION_MIDPOINT})};
    VkSampler sampler = lifetime.make(device, vkCreateSampler, vkDestroySampler,
                                      {.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
                                       .pNext = &conversion,
                                       .addressModeU = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                                       .addressModeV = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                                       .addressModeW = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE});
    // A sampler with a conversion must be immutable.
    const VkDescriptorSetLayoutBinding bindings[] = {
        {0, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, 1, VK_SHADER_STAGE_COMPUTE_BIT, &sampler},
        {1, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, VK_SHADER_STAGE_COMPUTE_BIT}};
    VkDescriptorSetLayout set = lifetime.make(device, vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
                                              {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, nullptr,
                                               VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT, 2, bindings});
    VkPipelineLayout layout = lifetime.make(device, vkCreatePipelineLayout, vkDestroyPipelineLayout,
                                            {VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, nullptr, 0, 1, &set});
    VkShaderModule shader =
        lifetime.make(device, vkCreateShaderModule, vkDestroyShaderModule,
                      {VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, nullptr, 0, sizeof kShader, kShader});
    const VkComputePipelineCreateInfo pipeline_info{.sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
                                                    .stage = {VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
                                                              nullptr, 0, VK_SHADER_STAGE_COMPUTE_BIT, shader, "main"},
                                                    .layout = layout};
    VkPipeline pipeline = nullptr;
    check(vkCreateComputePipelines(device, nullptr, 1, &pipeline_info, nullptr, &pipeline), "making the pipeline");
    lifetime.at_end([=] { vkDestroyPipeline(device, pipeline, nullptr); });
    const Buffer pixels =
        gpu.make_buffer(lifetime, VkDeviceSize{4} * kWidth * kHeight, VK_BUFFER_USAGE_STORAGE_BUFFER_BIT);

    for (int index = 0; index < 3; ++index) {
        Lifetime frame_lifetime;
        IOSurfaceRef surface = decode_frame(kWidth, kHeight, kFrames[index].y, kFrames[index].cb, kFrames[index].cr);
        const Image frame = import_frame(gpu, frame_lifetime, surface, &conversion);
        CFRelease(surface);

        gpu.run([&](VkCommandBuffer commands) {
            // Ingot keeps the contents through this.
            transition(commands, frame.handle, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_READ_ONLY_OPTIMAL);
            const VkDescriptorImageInfo source{nullptr, frame.view, VK_IMAGE_LAYOUT_READ_ONLY_OPTIMAL};
            const VkDescriptorBufferInfo target{pixels.handle, 0, VK_WHOLE_SIZE};
            for (const VkDescriptorSetLayoutBinding& binding : bindings) {
                const VkWriteDescriptorSet write{.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                                 .dstBinding = binding.binding,
                                                 .descriptorCount = 1,
                                                 .descriptorType = binding.descriptorType,
                                                 .pImageInfo = &source,
                                                 .pBufferInfo = &target};
                vkCmdPushDescriptorSetKHR(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout, 0, 1, &write);
            }
            vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
            vkCmdDispatch(commands, kWidth / 8, kHeight / 8, 1);
            make_visible_to_host(commands);
        });

        const auto* rgb = static_cast<const uint8_t*>(pixels.mapped);
        std::printf("frame %d: RGB %d %d %d\n", index, rgb[0], rgb[1], rgb[2]);
        for (int channel = 0; channel < 3; ++channel) {
            if (std::abs(rgb[channel] - (channel == index ? 255 : 0)) > 2) throw std::runtime_error("wrong colour");
        }
    }
}

}  // namespace
}  // namespace example

int main() { return example::run_main("video_frames", example::play); }
