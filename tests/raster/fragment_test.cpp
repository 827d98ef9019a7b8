#include "canvas.hpp"

namespace metalsim::raster::test {

TEST_CASE("Depth and stencil tests pick the operation") {
    Canvas canvas;
    canvas.state.depth_stencil = {CompareFunction::Less,
                                  true,
                                  {CompareFunction::LessEqual, StencilOperation::Invert,
                                   StencilOperation::DecrementClamp, StencilOperation::IncrementWrap}};
    canvas.state.front_stencil_reference = 3;
    CHECK(canvas.draw({{0, 0, 0}, {8, 0, 2}, {0, 8, 0}}) == 8);
    canvas.state.depth_stencil.front.write_mask = 0x0F;
    CHECK(canvas.draw(backdrop(0.25F, 2)) == 4);
    CHECK(canvas.picture() == "1200 1200 1200 1200");
    CHECK(canvas.stencil_at(0, 0) == 3);
    CHECK(canvas.stencil_at(1, 0) == 5);
    CHECK(canvas.stencil_at(2, 0) == 13);
}

TEST_CASE("Depth bias counts in the format's units, and is clamped") {
    Canvas canvas;
    canvas.state.depth_stencil.depth_write = true;
    const auto depth_with = [&](DepthBias bias) {
        canvas.state.depth_bias = bias;
        canvas.draw({{0.5F, 0, 0.25F}, {8.5F, 0, 0.75F}, {0.5F, 8, 0.25F}});
        canvas.end_pass();
        return canvas.depth_stencil.at(0, 0).f[0];
    };
    CHECK(depth_with({.constant = 4}) == 0.25F + 4 * 0x1p-24F);
    CHECK(depth_with({.slope_scale = 2}) == 0.375F);
    CHECK(depth_with({.slope_scale = -2, .clamp = -0.0625F}) == 0.1875F);
}

TEST_CASE("Tests run after a shader that can tell, unless it asks for early ones") {
    Canvas canvas;
    canvas.state.depth_stencil = {CompareFunction::Less, true};
    canvas.fragment->traits.has_side_effects = canvas.fragment->traits.may_discard = true;
    int invocations = 0;
    canvas.fragment->on_fragment = [&](const msl::FragmentQuad&, msl::Fragment&) { return ++invocations < 0; };
    canvas.draw(backdrop(0.75F));
    CHECK(canvas.draw(backdrop(0.125F)) == 0);
    CHECK(invocations == 32);
    canvas.fragment->traits.early_fragment_tests = true;
    canvas.draw(backdrop(0.25F));
    canvas.draw(backdrop(0.375F));
    CHECK(invocations == 48);
}

TEST_CASE("A shader's depth and stencil replace the primitive's") {
    Canvas canvas;
    canvas.state.depth_stencil = {CompareFunction::Less, true, {.pass = StencilOperation::Replace}};
    canvas.fragment->traits.writes_depth = canvas.fragment->traits.writes_stencil = true;
    canvas.fragment->on_fragment = [](const msl::FragmentQuad&, msl::Fragment& fragment) {
        fragment.depth = -1;
        fragment.stencil = 0x142;
        return true;
    };
    canvas.draw(backdrop(0.75F));
    canvas.end_pass();
    CHECK(canvas.depth_stencil.at(0, 0).f[0] == 0);
    CHECK(canvas.stencil_at(0, 0) == 0x42);
}

TEST_CASE("Blending clamps its inputs for a normalised target, and obeys the write mask") {
    Canvas canvas(1, 1, PixelFormat::RGBA8Unorm);
    canvas.description.colors[0].clear = {0.2, 0.4, 0.6, 0.8};
    canvas.pipeline.colors[0] = {
        true, {BlendOperation::Subtract, BlendFactor::One, BlendFactor::Source1Color}, {BlendOperation::Min}, 0b1101};
    canvas.fragment->on_fragment = [](const msl::FragmentQuad&, msl::Fragment& fragment) {
        fragment.colors[0] = {.f = {7, 1, 1, 0.4F}};
        fragment.second_source = {.f = {9, 0.5F, 1, 1}};
        return true;
    };
    canvas.draw(backdrop());
    canvas.end_pass();
    CHECK(color_of(canvas.color.at(0, 0)) == Color{0.8F, 0.8F, 0.6F, 0.4F});
}

TEST_CASE("A blend factor can exceed one for a signed target") {
    Canvas canvas(1, 1, PixelFormat::R8Snorm);
    canvas.description.colors[0].clear = {-1};
    canvas.pipeline.colors[0] = {.blending = true, .rgb = {.source = BlendFactor::OneMinusDestinationColor}};
    canvas.draw(backdrop(0, 0.5F));
    CHECK(canvas.picture() == "1111 1111 1111 1111");
}

TEST_CASE("Only framebuffer fetch sees a pass's own output") {
    Canvas canvas;
    canvas.color.paint(0, [](int x, int, int) { return x; });
    canvas.description.colors[0].load = LoadAction::Load;
    canvas.fragment->traits.color_inputs = {{}};
    canvas.fragment->on_fragment = [&](const msl::FragmentQuad& quad, msl::Fragment& fragment) {
        fragment.colors[0].f[0] += canvas.color.at(1, 0).f[0] + quad.primitive_id;
        return true;
    };
    canvas.draw({{0, 0}, {8, 0}, {0, 8}, {0, 0}, {8, 0}, {0, 8}});
    CHECK(canvas.picture() == "3456 3456 3456 3456");
}

TEST_CASE("Don't-care actions leave junk, in their own aspect only") {
    Canvas canvas(1, 1, PixelFormat::R32Uint);
    canvas.description.colors[0].load = LoadAction::DontCare;
    canvas.description.depth.store = StoreAction::DontCare;
    canvas.end_pass();
    CHECK(canvas.color.at(3, 3).u[0] != 0);
    CHECK(canvas.depth_stencil.at(3, 3).f[0] != 0.5F);
    CHECK(canvas.stencil_at(3, 3) == 3);
}

TEST_CASE("A pass with no attachments takes its size and samples from the description") {
    Canvas canvas;
    canvas.description = {.width = 3, .height = 5, .default_samples = 2};
    CHECK(canvas.draw(backdrop()) == 30);
}

TEST_CASE("Samples are covered one by one, and resolved") {
    Canvas canvas(4);
    const OwnedImage color(Canvas::describe(PixelFormat::RGBA32Float)),
        depth(Canvas::describe(PixelFormat::Depth32Float_Stencil8));
    canvas.description.colors[0].resolve = {&color.image};
    canvas.description.depth.resolve = canvas.description.stencil.resolve = {&depth.image};
    canvas.description.colors[0].store = canvas.description.depth.store = canvas.description.stencil.store =
        StoreAction::Resolve;
    canvas.description.depth_filter = DepthResolveFilter::Min;
    canvas.description.stencil_filter = StencilResolveFilter::DepthResolvedSample;
    canvas.state.depth_stencil = {CompareFunction::Always, true, {.pass = StencilOperation::Zero}};
    canvas.fragment->traits.varyings[0].sampling = msl::Sampling::Centroid;
    // Only sample 2, at x = 2/16, lies in the first quarter of a pixel.
    CHECK(canvas.draw({{0.25F, -64, 0.25F, 1, 0.25F}, {0.25F, 64, 0.25F, 1, 0.25F}, {-7.75F, 0, 0.25F, 1, -7.75F}}) ==
          4);
    canvas.end_pass();
    CHECK(color.at(0, 0).f[0] == 0.125F / 4);
    CHECK(depth.at(0, 0).f[0] == 0.25F);
    CHECK(read(depth.image.view({.format = PixelFormat::X32_Stencil8}), {}).u[0] == 0);
}

TEST_CASE("Per-sample shading interpolates at custom positions") {
    Canvas canvas(2);
    canvas.description.custom_sample_positions = true;
    canvas.description.sample_positions = {{{0.0625F, 0}, {0.875F, 0.5F}}};
    canvas.fragment->traits.per_sample = true;
    canvas.fragment->traits.varyings[0].sampling = msl::Sampling::Sample;
    canvas.draw({{0, 0, 0, 1, 0}, {8, 0, 0, 1, 8}, {0, 8, 0, 1, 0}});
    canvas.end_pass();
    CHECK(canvas.color.at(1, 0, 0, 0).f[0] == 1.0625F);
    CHECK(canvas.color.at(1, 0, 0, 1).f[0] == 1.875F);
}

TEST_CASE("Alpha becomes coverage before it becomes one") {
    Canvas canvas(4);
    canvas.pipeline.alpha_to_coverage = canvas.pipeline.alpha_to_one = true;
    CHECK(canvas.draw(backdrop(0, 0.5F)) == 32);
    canvas.end_pass();
    CHECK(color_of(canvas.color.at(0, 0)) == Color{0.5F, 0.5F, 0.5F, 1});
}

}  // namespace metalsim::raster::test
