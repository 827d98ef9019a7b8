// What enters and leaves vertex and fragment shaders.
#include <array>
#include <bit>

#include "shader_support.hpp"

namespace ingot::test {
namespace {

using Vec4 = std::array<float, 4>;

constexpr const char* kCoverTheTarget =
    "gl_Position = vec4((gl_VertexIndex & 2) * 2 - 1, (gl_VertexIndex & 1) * 4 - 1, 0, 1);";

void draw_to(const Context& context, const RenderingOptions& targets, const Pipeline& pipeline,
             const std::vector<VkDescriptorSet>& sets = {}, const std::function<void(VkCommandBuffer)>& draw = {}) {
    context.submit([&](VkCommandBuffer commands) {
        begin_rendering(commands, targets);
        pipeline.bind(commands, sets);
        if (draw) {
            draw(commands);
        } else {
            vkCmdDraw(commands, 3, 1, 0, 0);
        }
        vkCmdEndRendering(commands);
    });
}

/// The pixels of a 4x4 float target.
std::vector<Vec4> shade(const Context& context, GraphicsOptions options, const std::vector<VkDescriptorSet>& sets = {},
                        const std::function<void(VkCommandBuffer)>& draw = {}) {
    const Image target(context, {.format = VK_FORMAT_R32G32B32A32_SFLOAT});
    options.color_formats = {target.options().format};
    draw_to(context, {.colors = {&target}}, Pipeline::graphics(context, options), sets, draw);
    return target.read<Vec4>();
}

/// What a vertex shader without a position stores in `values[]`, from points whose data is in one buffer.
std::vector<Vec4> fetch_vertices(const Context& context, GraphicsOptions options, const Buffer& vertices, size_t count,
                                 const VkDrawIndirectCommand& draw) {
    const Buffer values(context, count * sizeof(Vec4));
    const DescriptorSet set(context, {storage_buffer(values)});
    options.vertex = with_extensions("layout(binding = 0) buffer Values { vec4 values[]; };\n" + options.vertex);
    options.sets = {set.layout()};
    options.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
    shade(context, options, {set}, [&](VkCommandBuffer commands) {
        const VkDeviceSize offset = 0;
        for (const auto& binding : options.vertex_bindings)
            vkCmdBindVertexBuffers(commands, binding.binding, 1, &vertices.get(), &offset);
        vkCmdDraw(commands, draw.vertexCount, draw.instanceCount, draw.firstVertex, draw.firstInstance);
    });
    return values.read<Vec4>();
}

TEST_CASE("Vertex formats are decoded from offsets aligned only to their component", "[shader]") {
    const Context context;
    const Buffer vertices(context, std::vector<uint32_t>{0x8000ff00, 0xc000817f, 0x0003fffe, 0x801ffe00, 0x682003c0,
                                                         std::bit_cast<uint32_t>(2.5F)});
    const auto values = fetch_vertices(context,
                                       {.vertex = R"(
        layout(location = 0) in vec4 floats[6];
        layout(location = 6) in ivec4 integers;
        layout(location = 7, component = 1) in float second;
        void main() {
            for (int i = 0; i < 6; ++i) values[i] = floats[i];
            values[6] = integers;
            values[7].x = second;
        })",
                                        .vertex_bindings = {{0, 4, VK_VERTEX_INPUT_RATE_VERTEX}},
                                        .vertex_attributes = {{0, 0, VK_FORMAT_R8G8_UNORM, 1},
                                                              {1, 0, VK_FORMAT_R8G8B8_SNORM, 3},
                                                              {2, 0, VK_FORMAT_R16_SFLOAT, 6},
                                                              {3, 0, VK_FORMAT_A2R10G10B10_SSCALED_PACK32, 12},
                                                              {4, 0, VK_FORMAT_B10G11R11_UFLOAT_PACK32, 16},
                                                              {5, 0, VK_FORMAT_R32_SFLOAT, 20},
                                                              {6, 0, VK_FORMAT_R16G16_SINT, 8},
                                                              {7, 0, VK_FORMAT_R8G8_USCALED, 9}}},
                                       vertices, 8, {1, 1, 0, 0});
    CHECK(values == std::vector<Vec4>{{1, 0, 0, 1},
                                      {-1, 1, -1, 1},
                                      {-2, 0, 0, 1},
                                      {1, -1, -512, -2},
                                      {1, 2, 0.25, 1},
                                      {2.5, 0, 0, 1},
                                      {-2, 3, 0, 1},
                                      {3}});
}

TEST_CASE("Instances step by their divisor from the first instance", "[shader]") {
    const Context context;
    const Buffer vertices(context, counting_floats(16));
    const VkVertexInputBindingDivisorDescription divisors[] = {{1, 2}, {2, 0}};
    const VkPipelineVertexInputDivisorStateCreateInfo divisor_state{
        VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_DIVISOR_STATE_CREATE_INFO, nullptr, 2, divisors};
    const auto values =
        fetch_vertices(context,
                       {.vertex = R"(
        layout(location = 0) in float inputs[3];
        void main() { values[gl_InstanceIndex - gl_BaseInstance] = vec4(inputs[0], inputs[1], inputs[2], gl_BaseVertex); })",
                        .vertex_bindings = {{0, 8, VK_VERTEX_INPUT_RATE_VERTEX},
                                            {1, 4, VK_VERTEX_INPUT_RATE_INSTANCE},
                                            {2, 4, VK_VERTEX_INPUT_RATE_INSTANCE}},
                        .vertex_attributes = {{0, 0, VK_FORMAT_R32_SFLOAT, 0},
                                              {1, 1, VK_FORMAT_R32_SFLOAT, 0},
                                              {2, 2, VK_FORMAT_R32_SFLOAT, 0}},
                        .adjust = [&](GraphicsState& state) { state.vertex_input.pNext = &divisor_state; }},
                       vertices, 3, {1, 3, 2, 5});
    CHECK(values == std::vector<Vec4>{{4, 5, 5, 2}, {4, 5, 5, 2}, {4, 6, 5, 2}});
}

TEST_CASE("A robust vertex past its buffer's end is zero", "[shader][robustness]") {
    const Context context = robust2_context();
    const Buffer vertices(context, counting_floats(4, 1));
    const auto values =
        fetch_vertices(context,
                       {.vertex = "layout(location = 0) in vec4 v; void main() { values[gl_VertexIndex] = v; }",
                        .vertex_bindings = {{0, 8, VK_VERTEX_INPUT_RATE_VERTEX}},
                        .vertex_attributes = {{0, 0, VK_FORMAT_R32G32_SFLOAT, 0}}},
                       vertices, 3, {3, 1, 0, 0});
    CHECK(values == std::vector<Vec4>{{1, 2, 0, 1}, {3, 4, 0, 1}, {0, 0, 0, 1}});
}

TEST_CASE("Varyings match by location and component, whatever their shape", "[shader]") {
    const Context context;
    const auto pixels = shade(context, {.vertex = with_extensions(R"(
        layout(location = 0) out vec4 wider;
        layout(location = 1) out Block { mat2 matrix; flat int64_t wide; } block;
        layout(location = 4, component = 2) out float16_t narrow;
        layout(location = 6) out vec4 unread;
        void main() {)" + std::string(kCoverTheTarget) + R"(
            wider = unread = vec4(1, 2, 3, 4);
            block.matrix = mat2(5, 6, 7, 8);
            block.wide = -(9l << 32);
            narrow = 0.5hf;
        })"),
                                        .fragment = with_extensions(R"(
        layout(location = 0) flat in vec2 wider;
        layout(location = 1) in Block { flat mat2 matrix; flat int64_t wide; } block;
        layout(location = 4, component = 2) flat in float16_t narrow;
        layout(location = 5) in vec3 unwritten;
        layout(location = 0) out vec4 color;
        void main() { color = gl_FragCoord.x < 2 ? vec4(wider.y, block.matrix[1][0], block.wide >> 32, narrow) : vec4(unwritten, gl_Layer + 1); })")});
    CHECK(pixels[0] == Vec4{2, 7, -9, 0.5});
    CHECK(pixels[3][3] == 1);
}

TEST_CASE("Y points down, clip distances cut and reach the fragment, and inputs interpolate at an offset", "[shader]") {
    const Context context;
    const auto pixels = shade(context, {.vertex = R"(
        layout(location = 0) out vec2 positions[2];
        void main() {)" + std::string(kCoverTheTarget) +
                                                  R"(
            positions[0] = positions[1] = gl_Position.xy * 2 + 2;
            gl_ClipDistance[0] = -gl_Position.y;
        })",
                                        .fragment = R"(
        layout(location = 0) in vec2 positions[2];
        layout(location = 0) out vec4 color;
        void main() { color = round(16 * vec4(positions[0].y, gl_ClipDistance[0], interpolateAtOffset(positions[int(gl_FragCoord.y)], vec2(0.25, -0.125)))); })"});
    CHECK(pixels[5] == Vec4{24, 4, 28, 22});
    CHECK(pixels[9] == Vec4{});
}

TEST_CASE("Outputs are padded, joined or dropped to fit the attachments", "[shader]") {
    const Context context;
    const Image floats(context, {.format = VK_FORMAT_R32G32B32A32_SFLOAT});
    const Image integers(context, {.format = VK_FORMAT_R32G32_SINT});
    const Pipeline pipeline =
        Pipeline::graphics(context, {.fragment = with_extensions(R"(
        layout(location = 0) out float16_t red;
        layout(location = 1, component = 0) out int first;
        layout(location = 1, component = 1) out ivec3 rest;
        layout(location = 2) out vec4 nowhere;
        void main() { red = 2.0hf; first = -3; rest = ivec3(4); nowhere = vec4(5); gl_FragDepth = 0.5; })"),
                                     .color_formats = {floats.options().format, integers.options().format}});
    draw_to(context, {.colors = {&floats, &integers}}, pipeline);
    CHECK(floats.read<Vec4>()[0][0] == 2);
    CHECK(integers.read<std::array<int32_t, 2>>()[0] == std::array{-3, 4});
}

TEST_CASE("A discarded fragment stores nothing more; a demoted one helps, and a terminated one stops", "[shader]") {
    const Context context;
    const Buffer counts(context, 12);
    const DescriptorSet set(context, {storage_buffer(counts)});
    const auto pixels = shade(context,
                              {.fragment = with_extensions(R"(
        layout(binding = 0) buffer Counts { uint before, after, zero; };
        layout(location = 0) out vec4 color;
        uint stop() { if (zero == 0) terminateInvocation; return 1; }
        void main() {
            atomicAdd(before, 1);
            if (int(gl_FragCoord.x) == 1) demote;
            color = vec4(dFdxFine(float(helperInvocationEXT())), 0, 0, 1);
            if (gl_FragCoord.y > 3) { while (zero == 0) color.y += stop(); }
            atomicAdd(after, 1);
        })"),
                               .sets = {set.layout()}},
                              {set});
    CHECK(counts.read<uint32_t>() == std::vector<uint32_t>{16, 9, 0});
    CHECK(pixels[0] == Vec4{1, 0, 0, 1});
    CHECK(pixels[1] == Vec4{});
    CHECK(pixels[12] == Vec4{});
}

TEST_CASE("Sample masks, alpha to coverage and per-sample shading decide each sample", "[shader]") {
    const Context context;
    const Image samples(context, {.samples = VK_SAMPLE_COUNT_4_BIT});
    const Image average(context);
    const auto resolved_red = [&](const std::string& body, VkSampleMask mask, VkBool32 alpha_to_coverage) {
        const Pipeline pipeline =
            Pipeline::graphics(context, {.fragment = "layout(location = 0) out vec4 color; void main() {" + body + "}",
                                         .samples = VK_SAMPLE_COUNT_4_BIT,
                                         .adjust = [&](GraphicsState& state) {
                                             state.multisample.pSampleMask = &mask;
                                             state.multisample.alphaToCoverageEnable = alpha_to_coverage;
                                         }});
        draw_to(context, {.colors = {&samples}, .resolve = &average}, pipeline);
        return (average.read()[5].r + 32) / 64;
    };
    CHECK(resolved_red("color = vec4(1); gl_SampleMask[0] = 7;", 0xe, VK_FALSE) == 2);
    CHECK(resolved_red("color = vec4(1, 1, 1, 0.5); gl_SampleMask[0] = 15;", 0xf, VK_TRUE) == 2);
    CHECK(resolved_red("color = vec4(gl_SampleMaskIn[0] == 1 << gl_SampleID && gl_SamplePosition.x > 0.25 && "
                       "fract(gl_FragCoord.xy) == gl_SamplePosition);",
                       0xf, VK_FALSE) == 3);
}

}  // namespace
}  // namespace ingot::test
