// Renders the scene once through the Vulkan loader, and writes it as a PNG.
#include <png.h>

#include <cinttypes>
#include <cstdio>
#include <stdexcept>
#include <string>

#include "scene/scene.hpp"

#if __has_include(<metalsim/metalsim.h>)
#include <metalsim/metalsim.h>
#endif

namespace example {
namespace {

constexpr VkExtent2D kExtent{960, 540};

void print_device(const Gpu& gpu) {
    VkPhysicalDeviceDriverProperties driver{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRIVER_PROPERTIES};
    VkPhysicalDeviceProperties2 device{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &driver};
    vkGetPhysicalDeviceProperties2(gpu.physical_device(), &device);
    const uint32_t version = device.properties.apiVersion;
    std::printf("Device:      %s\nDriver:      %s, Vulkan %u.%u.%u\n", device.properties.deviceName, driver.driverInfo,
                VK_API_VERSION_MAJOR(version), VK_API_VERSION_MINOR(version), VK_API_VERSION_PATCH(version));
    std::fflush(stdout);
}

#if __has_include(<metalsim/metalsim.h>)
void print_metal_calls() {
    std::printf("Metal calls: %" PRIu64 " on metalsim (%s), making %" PRIu64 " render passes, %" PRIu64
                " draws and %" PRIu64 " MSL libraries\n",
                metalsim_counter(METALSIM_COUNTER_MESSAGES), metalsim_device_name(),
                metalsim_counter(METALSIM_COUNTER_RENDER_PASSES), metalsim_counter(METALSIM_COUNTER_DRAWS),
                metalsim_counter(METALSIM_COUNTER_LIBRARIES_COMPILED));
    metalsim_visit_messages(
        [](void*, const char* selector, uint64_t count) {
            const std::string_view name = selector;
            for (const char* part : {"new", "draw", "copyFrom", "CommandEncoder", "commit", "Fence:"}) {
                if (name.find(part) == std::string_view::npos) continue;
                std::printf("  %6" PRIu64 "  %.90s\n", count, selector);
                return;
            }
        },
        nullptr);
}
#else
void print_metal_calls() { std::puts("Metal calls: only metalsim counts them; an Xcode frame capture shows them"); }
#endif

void render(const char* path) {
    const Gpu gpu;
    print_device(gpu);
    Lifetime lifetime;
    constexpr VkFormat kFormat = VK_FORMAT_R8G8B8A8_SRGB;
    const Scene scene(gpu, kFormat, kExtent);
    const Image target = gpu.make_image(
        lifetime, {kFormat, kExtent, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT});
    const Buffer pixels =
        gpu.make_buffer(lifetime, VkDeviceSize{4} * kExtent.width * kExtent.height, VK_BUFFER_USAGE_TRANSFER_DST_BIT);
    gpu.run([&](VkCommandBuffer commands) {
        scene.record(commands, target, 0);
        transition(commands, target.handle, VK_IMAGE_LAYOUT_ATTACHMENT_OPTIMAL, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
        const VkBufferImageCopy copy{.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                                     .imageExtent = {kExtent.width, kExtent.height, 1}};
        vkCmdCopyImageToBuffer(commands, target.handle, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, pixels.handle, 1, &copy);
        make_visible_to_host(commands);
    });
    print_metal_calls();

    png_image png{
        .version = PNG_IMAGE_VERSION, .width = kExtent.width, .height = kExtent.height, .format = PNG_FORMAT_RGBA};
    if (!png_image_write_to_file(&png, path, 0, pixels.mapped, 0, nullptr)) {
        throw std::runtime_error(std::string("cannot write ") + path + ": " + png.message);
    }
    std::printf("Picture:     %s\n", path);
}

}  // namespace
}  // namespace example

int main(int argc, char** argv) {
    if (argc != 2) {
        std::fputs("usage: ingot-demo PICTURE.png\n", stderr);
        return 2;
    }
    return example::run_main("ingot-demo", [&] { example::render(argv[1]); });
}
