#include "ios/renderer.hpp"

#include <metalsim/display.h>

#include <Foundation/NSAutoreleasePool.hpp>
#include <QuartzCore/CAMetalLayer.hpp>

#include "support/harness.hpp"

namespace ingot::test {
namespace {

struct Bgra8 {
    uint8_t b, g, r, a;
};

void resize(CA::MetalLayer* layer, VkExtent2D size) {
    const CGRect bounds{{0, 0}, {static_cast<CGFloat>(size.width), static_cast<CGFloat>(size.height)}};
    reinterpret_cast<void (*)(void*, SEL, CGRect)>(objc_msgSend)(layer, sel_registerName("setBounds:"), bounds);
}

TEST_CASE("The iOS example shows gold on blue stone, and follows a rotation", "[example]") {
    const LeakCheck leak_check;
    const auto pool = NS::TransferPtr(NS::AutoreleasePool::alloc()->init());
    CA::MetalLayer* layer = CA::MetalLayer::layer();
    example::Renderer renderer(layer);
    uint64_t frames = 0;
    for (const VkExtent2D size : {VkExtent2D{90, 160}, VkExtent2D{160, 90}}) {
        resize(layer, size);
        renderer.draw_frame(0);
        REQUIRE(metalsim_wait_for_frames(layer, ++frames));
        std::vector<Bgra8> pixels(size_t{size.width} * size.height);
        REQUIRE(metalsim_read_layer(layer, pixels.data(), pixels.size() * sizeof(Bgra8)));

        const Bgra8 bar = pixels[size.height / 2 * size.width + size.width * 2 / 5];
        const Bgra8 floor = pixels[size.height * 5 / 8 * size.width + size.width / 10];
        CHECK(bar.r > bar.b + 50);
        CHECK(floor.b > floor.r);
    }
}

}  // namespace
}  // namespace ingot::test
