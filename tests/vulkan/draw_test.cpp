#include <catch2/generators/catch_generators.hpp>

#include "vulkan/painting.hpp"

namespace ingot::test::painting {
namespace {

// Vertices 0 to 3 go round the left half of the image and 4 to 7 round the right half, and so on modulo 8.
constexpr const char* kHalvesShader = R"(
    void main() {
        int corner = gl_VertexIndex & 3;
        gl_Position = vec4(((gl_VertexIndex >> 2) & 1) - (corner == 1 || corner == 2 ? 0 : 1), corner < 2 ? -1 : 1, 0, 1);
    })";

struct Halves {
    explicit Halves(VkPrimitiveTopology topology, bool restart = false)
        : pipeline(Pipeline::graphics(context, {.vertex = kHalvesShader,
                                                .fragment = kRedShader,
                                                .topology = topology,
                                                .adjust = [=](GraphicsState& state) {
                                                    state.input_assembly.primitiveRestartEnable = restart;
                                                }})) {}

    /// How many pixels of the left and right halves `draw` covers, of 8 each.
    std::array<int, 2> covered(const std::function<void(VkCommandBuffer)>& draw) const {
        check_metal_passes(1, [&] {
            context.submit([&](VkCommandBuffer commands) {
                paint(commands, target, [&] {
                    pipeline.bind(commands);
                    draw(commands);
                });
            });
        });
        std::array<int, 2> counts{};
        const std::vector<Rgba8> pixels = target.read();
        for (size_t i = 0; i < pixels.size(); ++i) counts[i % 4 / 2] += pixels[i] == kRed ? 1 : 0;
        return counts;
    }

    Context context;
    Image target{context};
    Pipeline pipeline;
};

constexpr std::array kLeft{8, 0};
constexpr std::array kRight{0, 8};
constexpr std::array kBoth{8, 8};

TEST_CASE("Vulkan's y points down, and a negative viewport height turns it up") {
    const bool flipped = GENERATE(false, true);
    const Context context;
    const Image target(context);
    const Pipeline pipeline = Pipeline::graphics(context, {.fragment = R"(
        layout(location = 0) in vec2 uv;
        layout(location = 0) out vec4 color;
        void main() { color = uv.y < 0.5 ? vec4(1, 0, 0, 1) : vec4(0, 1, 0, 1); })"});
    context.submit([&](VkCommandBuffer commands) {
        paint(commands, target, [&] {
            const VkViewport upside_down{0, 4, 4, -4, 0, 1};
            if (flipped) vkCmdSetViewport(commands, 0, 1, &upside_down);
            pipeline.bind(commands);
            vkCmdDraw(commands, 3, 1, 0, 0);
        });
    });
    CHECK(target.read().front() == (flipped ? kGreen : kRed));
    CHECK(target.read().back() == (flipped ? kRed : kGreen));
}

TEST_CASE("Fans are drawn in one Metal pass, directly and indirectly") {
    const Halves halves(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN, true);
    const auto draw_100_fans = [](VkCommandBuffer commands) {
        for (int i = 0; i < 100; ++i) vkCmdDraw(commands, 4, 1, 4, 0);
    };
    CHECK(halves.covered(draw_100_fans) == kRight);

    const Buffer arguments(halves.context, std::vector<VkDrawIndirectCommand>{{4, 1, 0, 0}, {4, 0, 4, 0}});
    CHECK(halves.covered([&](VkCommandBuffer commands) { vkCmdDrawIndirect(commands, arguments, 0, 2, 16); }) == kLeft);

    const Buffer indices(halves.context, std::vector<uint16_t>{0, 1, 2, 3, 0xffff, 0, 0xffff, 4, 5, 6, 7});
    const Buffer indexed(halves.context, std::vector<VkDrawIndexedIndirectCommand>{{4, 1, 7, 0, 0}});
    CHECK(halves.covered([&](VkCommandBuffer commands) {
        vkCmdBindIndexBuffer(commands, indices, 0, VK_INDEX_TYPE_UINT16);
        vkCmdDrawIndexed(commands, 11, 1, 0, 0, 0);
    }) == kBoth);
    CHECK(halves.covered([&](VkCommandBuffer commands) {
        vkCmdBindIndexBuffer(commands, indices, 0, VK_INDEX_TYPE_UINT16);
        vkCmdDrawIndexedIndirect(commands, indexed, 0, 1, 0);
    }) == kRight);
}

TEST_CASE("A strip with restart off draws the index 0xffff") {
    const Halves halves(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP);
    const Buffer indices(halves.context, std::vector<uint16_t>{4, 5, 0xffff, 6});
    const Buffer arguments(halves.context, std::vector<VkDrawIndexedIndirectCommand>{{4, 1, 0, 0, 0}});
    const bool indirect = GENERATE(false, true);
    CHECK(halves.covered([&](VkCommandBuffer commands) {
        vkCmdBindIndexBuffer(commands, indices, 0, VK_INDEX_TYPE_UINT16);
        indirect ? vkCmdDrawIndexedIndirect(commands, arguments, 0, 1, 0) : vkCmdDrawIndexed(commands, 4, 1, 0, 0, 0);
    }) == kRight);
}

TEST_CASE("Indices of 8 bits take an odd offset, a vertex offset and restarts") {
    const Halves halves(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP, true);
    const Buffer indices(halves.context, std::vector<uint8_t>{9, 4, 0xff, 0, 1, 3, 2, 0});
    CHECK(halves.covered([&](VkCommandBuffer commands) {
        vkCmdBindIndexBuffer(commands, indices, 1, VK_INDEX_TYPE_UINT8);
        vkCmdDrawIndexed(commands, 6, 1, 0, 4, 0);
    }) == kRight);
}

TEST_CASE("A draw count that an earlier command wrote limits indirect draws") {
    const Halves halves(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST);
    const Buffer indices(halves.context, std::vector<uint32_t>{0, 1, 2, 0, 2, 3});
    const Buffer arguments(halves.context, std::vector<VkDrawIndexedIndirectCommand>{{6, 1, 0, 0, 0}, {6, 1, 0, 4, 0}});
    const Buffer count(halves.context, 4);
    const uint32_t wanted = GENERATE(1, 2, 9);
    const CommandBuffer write_count(halves.context, [&](VkCommandBuffer commands) {
        vkCmdUpdateBuffer(commands, count, 0, 4, &wanted);
        barrier(commands, VK_PIPELINE_STAGE_2_TRANSFER_BIT, VK_PIPELINE_STAGE_2_DRAW_INDIRECT_BIT);
    });
    write_count.submit();
    CHECK(halves.covered([&](VkCommandBuffer commands) {
        vkCmdBindIndexBuffer(commands, indices, 0, VK_INDEX_TYPE_UINT32);
        vkCmdDrawIndexedIndirectCount(commands, arguments, 0, count, 0, 2, sizeof(VkDrawIndexedIndirectCommand));
    }) == (wanted == 1 ? kLeft : kBoth));
}

TEST_CASE("Each draw of a multi-draw has its own draw index, and the next draw has 0") {
    VkPhysicalDeviceMultiDrawFeaturesEXT features{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MULTI_DRAW_FEATURES_EXT};
    const Context context({.device_extensions = {"VK_EXT_multi_draw"}, .features = &features});
    const Image target(context);
    const Buffer seen(context, std::vector<uint32_t>(4, 9));
    const DescriptorSet set(context, {storage_buffer(seen)});
    const Pipeline pipeline = Pipeline::graphics(
        context, {.vertex = R"(
        layout(binding = 0) buffer Seen { uint seen[]; };
        void main() { seen[gl_VertexIndex / 3] = gl_DrawID; gl_Position = vec4(0); })",
                  .sets = {set.layout()},
                  .topology = GENERATE(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN)});
    context.submit([&](VkCommandBuffer commands) {
        pipeline.bind(commands, {set});
        paint(commands, target, [&] {
            const std::array<VkMultiDrawInfoEXT, 3> draws{{{0, 3}, {3, 0}, {6, 3}}};
            VK_FUNCTION(context, vkCmdDrawMultiEXT)(commands, 3, draws.data(), 1, 0, sizeof draws[0]);
            vkCmdDraw(commands, 3, 1, 9, 0);
        });
    });
    CHECK(seen.read<uint32_t>() == std::vector<uint32_t>{0, 9, 2, 0});
}

TEST_CASE("Culling both faces, or discarding, drops fragments but runs the vertex shader") {
    const Context context;
    const Image target(context);
    const Buffer runs(context, 4);
    const DescriptorSet set(context, {storage_buffer(runs)});
    const int how = GENERATE(0, 1, 2);
    const Pipeline pipeline = Pipeline::graphics(
        context,
        {.vertex = R"(
        layout(binding = 0) buffer Runs { uint seen; };
        void main() {
            atomicOr(seen, 1u << gl_VertexIndex);
            gl_Position = vec4(vec2(gl_VertexIndex & 2, (gl_VertexIndex & 1) * 2) * 2 - 1, 0, 1);
        })",
         .fragment = kRedShader,
         .sets = {set.layout()},
         .dynamic_states = {how == 2 ? VK_DYNAMIC_STATE_CULL_MODE : VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE},
         .adjust = [&](GraphicsState& state) {
             state.rasterization.cullMode = how == 0 ? VK_CULL_MODE_FRONT_AND_BACK : VK_CULL_MODE_NONE;
             state.rasterization.rasterizerDiscardEnable = how == 2;
         }});
    context.submit([&](VkCommandBuffer commands) {
        paint(commands, target, [&] {
            pipeline.bind(commands, {set});
            how == 2 ? vkCmdSetCullMode(commands, VK_CULL_MODE_NONE)
                     : vkCmdSetRasterizerDiscardEnable(commands, how == 1);
            vkCmdDraw(commands, 3, 1, 0, 0);
        });
    });
    CHECK(count_of(target, kClear) == 16);
    CHECK(*runs.data<uint32_t>() == 0b111);
}

TEST_CASE("Triangles drawn as points are culled, face and take flat inputs as triangles do") {
    const VkCullModeFlags cull_mode = GENERATE(VK_CULL_MODE_NONE, VK_CULL_MODE_FRONT_BIT, VK_CULL_MODE_BACK_BIT);
    const Context context;
    const Image target(context);
    const Pipeline pipeline = Pipeline::graphics(context, {.vertex = R"(
        layout(location = 0) flat out float provoking;
        layout(location = 1) out float own;
        const vec2 kPixels[] = {{0, 0}, {0, 1}, {1, 0}, {2, 2}, {3, 2}, {2, 3}};
        void main() {
            provoking = own = gl_VertexIndex;
            gl_PointSize = 1;
            gl_Position = vec4((kPixels[gl_VertexIndex - 1] + 0.5) / 2 - 1, 0, 1);
        })",
                                                           .fragment = R"(
        layout(location = 0) flat in float provoking;
        layout(location = 1) in float own;
        layout(location = 0) out vec4 color;
        void main() { color = vec4(provoking, own, gl_FrontFacing, 255) / 255; })",
                                                           .adjust = [&](GraphicsState& state) {
                                                               state.rasterization.polygonMode = VK_POLYGON_MODE_POINT;
                                                               state.rasterization.cullMode = cull_mode;
                                                           }});
    context.submit([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        paint(commands, target, [&] { vkCmdDraw(commands, 6, 1, 1, 0); });
    });
    std::vector<Rgba8> expected(16);
    if (cull_mode != VK_CULL_MODE_FRONT_BIT)
        expected[0] = {1, 1, 1, 255}, expected[4] = {1, 2, 1, 255}, expected[1] = {1, 3, 1, 255};
    if (cull_mode != VK_CULL_MODE_BACK_BIT)
        expected[10] = {4, 4, 0, 255}, expected[11] = {4, 5, 0, 255}, expected[14] = {4, 6, 0, 255};
    CHECK(target.read() == expected);
}

TEST_CASE("A triangle drawn as lines is empty inside") {
    const Context context;
    const Image target(context, {.width = 16, .height = 16});
    const Pipeline pipeline = Pipeline::graphics(
        context, {.vertex = R"(
        void main() { gl_Position = vec4(vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 1.5 - 0.8125, 0, 1); })",
                  .fragment = kRedShader,
                  .adjust = [](GraphicsState& state) { state.rasterization.polygonMode = VK_POLYGON_MODE_LINE; }});
    context.submit([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        paint(commands, target, [&] { vkCmdDraw(commands, 3, 1, 0, 0); });
    });
    CHECK(target.read()[1 * 16 + 4] == kRed);
    CHECK(target.read()[4 * 16 + 4] == kClear);
}

TEST_CASE("A multisampled Bresenham line covers whole pixels, and the triangle after it does not") {
    const Context context;
    const Image samples(
        context,
        {.width = 8, .height = 8, .samples = VK_SAMPLE_COUNT_4_BIT, .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT});
    const Image target(context, {.width = 8, .height = 8});
    const VkPipelineRasterizationLineStateCreateInfo bresenham{
        VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_LINE_STATE_CREATE_INFO, nullptr, VK_LINE_RASTERIZATION_MODE_BRESENHAM};
    const auto pipeline_of = [&](VkPrimitiveTopology topology) {
        return Pipeline::graphics(context,
                                  {.vertex = R"(
            const vec2 kPoints[] = {{-1, -0.95}, {1, -0.3}, {-1, 0.2}, {1, 0.9}, {-1, 1}};
            void main() { gl_Position = vec4(kPoints[gl_VertexIndex], 0, 1); })",
                                   .fragment = kRedShader,
                                   .samples = VK_SAMPLE_COUNT_4_BIT,
                                   .topology = topology,
                                   .adjust = [&](GraphicsState& state) { state.rasterization.pNext = &bresenham; }});
    };
    const Pipeline line = pipeline_of(VK_PRIMITIVE_TOPOLOGY_LINE_LIST);
    const Pipeline triangle = pipeline_of(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST);
    context.submit([&](VkCommandBuffer commands) {
        begin_rendering(commands, {.colors = {&samples}, .resolve = &target});
        line.bind(commands);
        vkCmdDraw(commands, 2, 1, 0, 0);
        triangle.bind(commands);
        vkCmdDraw(commands, 3, 1, 2, 0);
        vkCmdEndRendering(commands);
    });
    const std::vector<Rgba8> pixels = target.read();
    const auto is_partial = [](Rgba8 pixel) { return pixel != kRed && pixel != kClear; };
    CHECK(std::count(pixels.begin(), pixels.begin() + 32, kRed) >= 7);
    CHECK(std::none_of(pixels.begin(), pixels.begin() + 32, is_partial));
    CHECK(std::any_of(pixels.begin() + 32, pixels.end(), is_partial));
}

TEST_CASE("Multiview draws and clears only the views of its mask") {
    const Context context;
    const Image target(context, {.layers = 3});
    for (uint32_t layer = 0; layer < 3; ++layer) target.upload(std::vector(16, kYellow), {.layer = layer});
    const Pipeline pipeline =
        Pipeline::graphics(context, {.fragment = R"(
        #extension GL_EXT_multiview : require
        layout(location = 0) out vec4 color;
        void main() {
            if (gl_FragCoord.x > 1) discard;
            color = gl_ViewIndex == 0 ? vec4(1, 0, 0, 1) : vec4(0, 1, 0, 1);
        })",
                                     .adjust = [](GraphicsState& state) { state.rendering.viewMask = 0b101; }});
    context.submit([&](VkCommandBuffer commands) {
        begin_rendering(commands, {.colors = {&target}, .view_mask = 0b101});
        pipeline.bind(commands);
        vkCmdDraw(commands, 3, 1, 0, 0);
        vkCmdEndRendering(commands);
    });
    CHECK(count_of(target, kRed, 0) == 4);
    CHECK(count_of(target, kClear, 0) == 12);
    CHECK(count_of(target, kYellow, 1) == 16);
    CHECK(count_of(target, kGreen, 2) == 4);
}

TEST_CASE("A draw after vkCmdClearAttachments has its own state again") {
    const Context context;
    const Image target(context);
    const Pipeline pipeline = Pipeline::graphics(context, {.fragment = kRedShader});
    context.submit([&](VkCommandBuffer commands) {
        paint(commands, target, [&] {
            const VkRect2D column{{0, 0}, {1, 4}};
            vkCmdSetScissor(commands, 0, 1, &column);
            pipeline.bind(commands);
            vkCmdDraw(commands, 3, 1, 0, 0);
            const VkClearAttachment green{VK_IMAGE_ASPECT_COLOR_BIT, 0, {{{0, 1, 0, 1}}}};
            const VkClearRect top{{{0, 0}, {4, 2}}, 0, 1};
            vkCmdClearAttachments(commands, 1, &green, 1, &top);
            vkCmdDraw(commands, 3, 1, 0, 0);
        });
    });
    CHECK(count_of(target, kRed) == 4);
    CHECK(count_of(target, kGreen) == 6);
}

}  // namespace
}  // namespace ingot::test::painting
