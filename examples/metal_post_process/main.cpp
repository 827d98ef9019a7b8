// Vulkan draws a scene, and native Metal code turns it grey. One shared event orders the two queues.
#include <Metal/Metal.hpp>
#include <cstdio>
#include <stdexcept>

#include "scene/scene.hpp"

namespace example {
namespace {

constexpr VkExtent2D kExtent{160, 88};
constexpr VkFormat kFormat = VK_FORMAT_R8G8B8A8_SRGB;
constexpr const char* kGreyKernel = R"(
    #include <metal_stdlib>
    using namespace metal;
    kernel void grey(texture2d<float> scene [[texture(0)]], device uchar* greys [[buffer(0)]],
                     uint2 at [[thread_position_in_grid]]) {
        float luminance = dot(scene.read(at).rgb, float3(0.2126, 0.7152, 0.0722));
        greys[at.y * scene.get_width() + at.x] = uchar(sqrt(luminance) * 255);
    })";

NS::SharedPtr<MTL::ComputePipelineState> make_grey_pipeline(MTL::Device* metal) {
    NS::Error* error = nullptr;
    const auto library =
        NS::TransferPtr(metal->newLibrary(NS::String::string(kGreyKernel, NS::UTF8StringEncoding), nullptr, &error));
    if (!library) throw std::runtime_error(error->localizedDescription()->utf8String());
    const auto function = NS::TransferPtr(library->newFunction(NS::String::string("grey", NS::UTF8StringEncoding)));
    return NS::TransferPtr(metal->newComputePipelineState(function.get(), &error));
}

void post_process() {
    const auto pool = NS::TransferPtr(NS::AutoreleasePool::alloc()->init());
    const auto declare = [](VkExportMetalObjectTypeFlagBitsEXT type) {
        return VkExportMetalObjectCreateInfoEXT{VK_STRUCTURE_TYPE_EXPORT_METAL_OBJECT_CREATE_INFO_EXT, nullptr, type};
    };
    const auto exports_texture = declare(VK_EXPORT_METAL_OBJECT_TYPE_METAL_TEXTURE_BIT_EXT);
    const auto exports_event = declare(VK_EXPORT_METAL_OBJECT_TYPE_METAL_SHARED_EVENT_BIT_EXT);

    const Gpu gpu({}, {VK_EXT_METAL_OBJECTS_EXTENSION_NAME});
    const Scene scene(gpu, kFormat, kExtent);
    Lifetime lifetime;
    const Image target =
        gpu.make_image(lifetime, {kFormat, kExtent, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_SAMPLED_BIT},
                       &exports_texture);
    VkSemaphore drawn = lifetime.make(gpu.device(), vkCreateSemaphore, vkDestroySemaphore,
                                      {VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, &exports_event});

    // Both are borrowed: they live as long as the image and the semaphore.
    VkExportMetalSharedEventInfoEXT event_export{VK_STRUCTURE_TYPE_EXPORT_METAL_SHARED_EVENT_INFO_EXT, nullptr, drawn};
    VkExportMetalTextureInfoEXT texture_export{.sType = VK_STRUCTURE_TYPE_EXPORT_METAL_TEXTURE_INFO_EXT,
                                               .pNext = &event_export,
                                               .image = target.handle,
                                               .plane = VK_IMAGE_ASPECT_PLANE_0_BIT};
    VkExportMetalObjectsInfoEXT exports{VK_STRUCTURE_TYPE_EXPORT_METAL_OBJECTS_INFO_EXT, &texture_export};
    vkExportMetalObjectsEXT(gpu.device(), &exports);
    auto* texture = static_cast<MTL::Texture*>(texture_export.mtlTexture);
    auto* event = static_cast<MTL::SharedEvent*>(event_export.mtlSharedEvent);

    MTL::Device* metal = texture->device();
    const auto queue = NS::TransferPtr(metal->newCommandQueue());
    const auto pipeline = make_grey_pipeline(metal);
    const auto greys =
        NS::TransferPtr(metal->newBuffer(size_t{kExtent.width} * kExtent.height, MTL::ResourceStorageModeShared));

    // The semaphore's first signal is the event's starting value + 1.
    const uint64_t first_signal = event->signaledValue() + 1;
    gpu.run([&](VkCommandBuffer commands) { scene.record(commands, target, 0); }, nullptr, drawn);

    MTL::CommandBuffer* commands = queue->commandBuffer();
    commands->encodeWait(event, first_signal);
    MTL::ComputeCommandEncoder* encoder = commands->computeCommandEncoder();
    encoder->setComputePipelineState(pipeline.get());
    encoder->setTexture(texture, 0);
    encoder->setBuffer(greys.get(), 0, 0);
    encoder->dispatchThreadgroups({kExtent.width / 8, kExtent.height / 8, 1}, {8, 8, 1});
    encoder->endEncoding();
    commands->commit();
    commands->waitUntilCompleted();

    const auto* grey = static_cast<const uint8_t*>(greys->contents());
    int bright = 0;
    for (uint32_t y = 0; y < kExtent.height; y += 4) {
        for (uint32_t x = 0; x < kExtent.width; x += 2) {
            bright += grey[y * kExtent.width + x] >= 128;
            std::putchar(" .:-=+*#%@"[grey[y * kExtent.width + x] / 26]);
        }
        std::putchar('\n');
    }
    if (bright == 0 || grey[0] >= 128) throw std::runtime_error("the picture is not bright bars on a dark ground");
}

}  // namespace
}  // namespace example

int main() { return example::run_main("metal_post_process", example::post_process); }
