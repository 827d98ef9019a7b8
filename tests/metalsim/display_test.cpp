// What layers and drawables do that is no breach: defaults, nil drawables, reuse and the display's clock.
#include <metalsim/display.h>

#include <QuartzCore/QuartzCore.hpp>
#include <catch2/catch_test_macros.hpp>
#include <future>

#include "plain/gpu.hpp"

namespace plain {
namespace {

CA::MetalLayer* small_layer(const Gpu& gpu) {
    CA::MetalLayer* layer = CA::MetalLayer::layer();
    layer->setDevice(gpu.device);
    layer->setDrawableSize({1, 1});
    return layer;
}

// Presents a drawable cleared to that blue, and lets go of it.
void present_blue(Gpu& gpu, CA::MetalLayer* layer, int blue, void (*adjust)(CA::MetalDrawable*) = nullptr) {
    const auto pool = NS::TransferPtr(NS::AutoreleasePool::alloc()->init());
    CA::MetalDrawable* drawable = layer->nextDrawable();
    REQUIRE(drawable);
    if (adjust) adjust(drawable);
    MTL::RenderPassDescriptor* pass = describe_pass(drawable->texture());
    pass->colorAttachments()->object(0)->setClearColor({0, 0, blue / 255.0, 0});
    gpu.render(pass)->endEncoding();
    gpu.commands()->presentDrawable(drawable);
    gpu.run();
}

uint32_t shown_texel(CA::MetalLayer* layer) {
    uint32_t texel = 0;
    return metalsim_read_layer(layer, &texel, sizeof texel) ? texel : UINT32_MAX;
}

struct StoppedClock {
    StoppedClock() { metalsim_set_display_stepped(true); }
    ~StoppedClock() { metalsim_set_display_stepped(false); }
};

TEST_CASE("WSI-6: drawableSize follows the bounds and the scale until it is set") {
    const Gpu gpu;
    CA::MetalLayer* layer = CA::MetalLayer::layer();
    send<void>(layer, "setBounds:", CGRectMake(0, 0, 5, 3));
    send<void>(layer, "setContentsScale:", 2.0);
    CHECK(layer->drawableSize().width == 10);
    layer->setDrawableSize({7, 7});
    send<void>(layer, "setBounds:", CGRectMake(0, 0, 50, 30));
    CHECK(layer->drawableSize().width == 7);
}

TEST_CASE("WSI-3: a layer with no device or no size has no drawable") {
    const Gpu gpu;
    CA::MetalLayer* layer = CA::MetalLayer::layer();
    layer->setDevice(gpu.device);
    CHECK_FALSE(layer->nextDrawable());
    layer->setDrawableSize({1, 1});
    CHECK(layer->nextDrawable());
    layer->setDevice(nullptr);
    CHECK_FALSE(layer->nextDrawable());
}

TEST_CASE("WSI-3, WSI-4: an undrained pool starves the layer, until nextDrawable gives up") {
    const Gpu gpu;
    CA::MetalLayer* layer = small_layer(gpu);
    layer->setMaximumDrawableCount(2);
    {
        const auto pool = NS::TransferPtr(NS::AutoreleasePool::alloc()->init());
        MTL::Texture* first = layer->nextDrawable()->texture();
        CHECK(layer->nextDrawable()->texture() != first);
        CHECK_FALSE(layer->nextDrawable());
    }
    CHECK(layer->nextDrawable());
}

TEST_CASE("WSI-4, WSI-10: a drawable comes back when it has left the display, holding junk") {
    Gpu gpu;
    CA::MetalLayer* layer = small_layer(gpu);
    layer->setMaximumDrawableCount(2);
    const StoppedClock clock;
    present_blue(gpu, layer, 1);
    present_blue(gpu, layer, 2);
    CHECK(shown_texel(layer) == UINT32_MAX);
    metalsim_refresh_display();
    CHECK(shown_texel(layer) == 1);

    auto third = std::async(std::launch::async, [layer] {
        const auto pool = NS::TransferPtr(NS::AutoreleasePool::alloc()->init());
        CA::MetalDrawable* drawable = layer->nextDrawable();
        const uint64_t shown_by_then = metalsim_layer_state(layer).frames_shown;
        drawable->present();
        return shown_by_then;
    });
    metalsim_refresh_display();
    CHECK(third.get() == 2);
    CHECK(shown_texel(layer) == 2);
    metalsim_refresh_display();
    CHECK(shown_texel(layer) > 2);
}

TEST_CASE("WSI-7: a presented handler runs when its frame is shown, and sees the time") {
    static double shown_at;
    shown_at = -1;
    Gpu gpu;
    CA::MetalLayer* layer = small_layer(gpu);
    const StoppedClock clock;
    present_blue(gpu, layer, 1, [](CA::MetalDrawable* drawable) {
        CHECK(drawable->presentedTime() == 0);
        drawable->addPresentedHandler(^(MTL::Drawable* shown) {
          shown_at = shown->presentedTime();
        });
    });
    CHECK(shown_at == -1);
    metalsim_refresh_display();
    CHECK(shown_at > 0);

    layer->nextDrawable()->presentAfterMinimumDuration(2.0 / 60);
    metalsim_refresh_display();
    CHECK(metalsim_layer_state(layer).frames_shown == 1);
    metalsim_refresh_display();
    CHECK(metalsim_layer_state(layer).frames_shown == 2);
}

}  // namespace
}  // namespace plain
