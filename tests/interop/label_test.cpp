// VK_EXT_debug_utils names and labels, as Metal gets them.
#include "interop/sharing.hpp"

#if __has_include(<metalsim/metalsim.h>)
#include <metalsim/metalsim.h>
#endif

namespace ingot::test {
namespace {

ContextOptions with_debug_utils() {
    return {.instance_extensions = {"VK_EXT_debug_utils"}, .device_extensions = {"VK_EXT_metal_objects"}};
}

TEST_CASE("An image's name becomes its texture's label", "[label]") {
    const auto pool = NS::TransferPtr(NS::AutoreleasePool::alloc()->init());
    const Context context(with_debug_utils());
    const Image image(context, {.next = &kExportsTexture});
    VkExportMetalTextureInfoEXT texture{
        .sType = VK_STRUCTURE_TYPE_EXPORT_METAL_TEXTURE_INFO_EXT, .image = image, .plane = kPlanes[0]};
    VkExportMetalObjectsInfoEXT objects{VK_STRUCTURE_TYPE_EXPORT_METAL_OBJECTS_INFO_EXT, &texture};
    VK_FUNCTION(context, vkExportMetalObjectsEXT)(context.device(), &objects);

    const VkDebugUtilsObjectNameInfoEXT name{VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT, nullptr,
                                             VK_OBJECT_TYPE_IMAGE,
                                             reinterpret_cast<uint64_t>(static_cast<VkImage>(image)), "shadow map"};
    VK_CHECK(VK_FUNCTION(context, vkSetDebugUtilsObjectNameEXT)(context.device(), &name));
    CHECK(std::string(static_cast<MTL::Texture*>(texture.mtlTexture)->label()->utf8String()) == "shadow map");
}

#if __has_include(<metalsim/metalsim.h>)
TEST_CASE("Labels become balanced debug groups, wherever they begin and end", "[label]") {
    const Context context(with_debug_utils());
    const Buffer buffer(context, 16);
    const uint64_t pushes = metalsim_messages("pushDebugGroup:");
    const uint64_t pops = metalsim_messages("popDebugGroup");
    context.submit([&](VkCommandBuffer commands) {
        const VkDebugUtilsLabelEXT label{VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT, nullptr, "not UTF-8: \xff"};
        for (const char step : std::string_view(")(f)(f|f(f")) {
            if (step == '(') VK_FUNCTION(context, vkCmdBeginDebugUtilsLabelEXT)(commands, &label);
            if (step == ')') VK_FUNCTION(context, vkCmdEndDebugUtilsLabelEXT)(commands);
            if (step == 'f') vkCmdFillBuffer(commands, buffer, 0, 16, 0);
            if (step == '|') barrier(commands);
        }
    });
    CHECK(metalsim_messages("pushDebugGroup:") - pushes >= 3);
    CHECK(metalsim_messages("pushDebugGroup:") - pushes == metalsim_messages("popDebugGroup") - pops);
}
#endif

}  // namespace
}  // namespace ingot::test
