#include <catch2/generators/catch_generators.hpp>
#include <deque>

#include "vulkan/painting.hpp"
#include "vulkan/shader_support.hpp"

namespace ingot::test::painting {
namespace {

using Bytes = std::vector<uint8_t>;

struct LogicFormat {
    VkFormat format;
    uint32_t texel_bytes;
    /// The fragment's colour, which starts with its type.
    std::string source;
    bool is_combined = true;
};

uint8_t combine_bits(VkLogicOp op, int s, int d) {
    const int results[] = {0,        s & d,    s & ~d, s,      ~s & d, d,      s ^ d,    s | d,
                           ~(s | d), ~(s ^ d), ~d,     s | ~d, ~s,     ~s | d, ~(s & d), ~0};
    return static_cast<uint8_t>(results[op]);
}

void enable_logic_op(GraphicsState& state, VkLogicOp op) {
    state.color_blend.logicOpEnable = VK_TRUE;
    state.color_blend.logicOp = op;
}

/// One pixel in each of several formats, which are drawn together.
class LogicPixels {
public:
    explicit LogicPixels(std::vector<LogicFormat> formats) : formats_(std::move(formats)) {
        for (const LogicFormat& row : formats_)
            images_.emplace_back(context_, ImageOptions{.format = row.format, .width = 1, .height = 1});
        sources_ = draw(std::nullopt);
    }

    void check(VkLogicOp op) const {
        const std::vector<Bytes> results = draw(op);
        for (size_t i = 0; i < formats_.size(); ++i) {
            Bytes expected = sources_[i];
            for (size_t at = 0; at < expected.size() && formats_[i].is_combined; ++at)
                expected[at] = combine_bits(op, expected[at], kBefore[at]);
            CAPTURE(op, formats_[i].format);
            CHECK(results[i] == expected);
        }
    }

private:
    static constexpr std::array<uint8_t, 16> kBefore = {0x35, 0xc6, 0x5a, 0x9c, 0x0f, 0xe1, 0x63, 0x2d,
                                                        0xb4, 0x47, 0xd2, 0x78, 0x1e, 0xa5, 0x69, 0xcb};

    std::vector<Bytes> draw(std::optional<VkLogicOp> op) const {
        GraphicsOptions options{.color_formats = {}};
        RenderingOptions rendering{.clear_color = std::nullopt};
        std::string body;
        for (size_t i = 0; i < formats_.size(); ++i) {
            const std::string& source = formats_[i].source;
            const std::string number = std::to_string(i);
            options.fragment.append("layout(location = ").append(number).append(") out ");
            options.fragment.append(source, 0, source.find('(')).append(" color").append(number).append(";\n");
            body.append("color").append(number).append(" = ").append(source).append(";\n");
            options.color_formats.push_back(formats_[i].format);
            rendering.colors.push_back(&images_[i]);
            images_[i].upload(Bytes(kBefore.begin(), kBefore.end()));
        }
        options.fragment += "void main() {" + body + "}";
        options.adjust = [&](GraphicsState& state) {
            if (op) enable_logic_op(state, *op);
            // Its factors are zero, so it would show.
            for (size_t i = 0; i < formats_.size(); ++i)
                state.blend[i].blendEnable = op && formats_[i].source.starts_with("vec");
        };
        const Pipeline pipeline = Pipeline::graphics(context_, options);
        context_.submit([&](VkCommandBuffer commands) {
            begin_rendering(commands, rendering);
            pipeline.bind(commands);
            vkCmdDraw(commands, 3, 1, 0, 0);
            vkCmdEndRendering(commands);
        });
        std::vector<Bytes> texels;
        for (size_t i = 0; i < formats_.size(); ++i) {
            const Buffer staging(context_, formats_[i].texel_bytes);
            images_[i].copy_to(staging);
            texels.push_back(staging.read<uint8_t>());
        }
        return texels;
    }

    const Context context_;
    std::vector<LogicFormat> formats_;
    std::deque<Image> images_;
    std::vector<Bytes> sources_;
};

constexpr const char* kUnormSource = "vec4(0.34, 1.5, -2, 0.71)";
// No result is the least value, which Metal can neither read nor write apart from the next.
constexpr const char* kSnormSource = "vec4(-0.34, 0.25, -1.5, 0.71)";

TEST_CASE("Each logic operation combines the bits of normalised and integer formats, and blends nothing") {
    const LogicPixels pixels({{VK_FORMAT_B8G8R8A8_UNORM, 4, kUnormSource},
                              {VK_FORMAT_R8G8B8A8_SNORM, 4, kSnormSource},
                              {VK_FORMAT_R5G6B5_UNORM_PACK16, 2, "vec4(0.34, 0.8, 0.6, 1)"},
                              {VK_FORMAT_R8G8_SINT, 2, "ivec4(-77, 23, 0, 0)"},
                              {VK_FORMAT_R32G32_UINT, 8, "uvec4(0xf0e1d2c3u, 0x12345678u, 0, 0)"},
                              {VK_FORMAT_R8G8B8A8_SRGB, 4, kUnormSource, false},
                              {VK_FORMAT_R16G16_SFLOAT, 4, kUnormSource, false}});
    for (int op = VK_LOGIC_OP_CLEAR; op <= VK_LOGIC_OP_SET; ++op) pixels.check(static_cast<VkLogicOp>(op));
}

TEST_CASE("A logic operation knows the width of each component") {
    const LogicPixels pixels(
        GENERATE(std::vector<LogicFormat>{{VK_FORMAT_R16G16B16A16_UNORM, 8, kUnormSource},
                                          {VK_FORMAT_R16G16B16A16_SNORM, 8, kSnormSource},
                                          {VK_FORMAT_A2R10G10B10_UNORM_PACK32, 4, kUnormSource},
                                          {VK_FORMAT_A1R5G5B5_UNORM_PACK16, 2, kUnormSource},
                                          {VK_FORMAT_R5G5B5A1_UNORM_PACK16, 2, kUnormSource},
                                          {VK_FORMAT_R4G4B4A4_UNORM_PACK16, 2, kUnormSource},
                                          {VK_FORMAT_A8_UNORM, 1, kUnormSource},
                                          {VK_FORMAT_B10G11R11_UFLOAT_PACK32, 4, kUnormSource, false}},
                 std::vector<LogicFormat>{{VK_FORMAT_R8_UINT, 1, "uvec4(200)"},
                                          {VK_FORMAT_R16G16_UINT, 4, "uvec4(60000, 300, 0, 0)"},
                                          {VK_FORMAT_R16G16_SINT, 4, "ivec4(-30000, 300, 0, 0)"},
                                          {VK_FORMAT_R32G32B32A32_SINT, 16, "ivec4(-2000000000, 2000000000, -1, 5)"},
                                          {VK_FORMAT_A2B10G10R10_UINT_PACK32, 4, "uvec4(1000, 3, 512, 2)"}}));
    pixels.check(VK_LOGIC_OP_EQUIVALENT);
}

TEST_CASE("A logic operation follows coverage and alpha-to-one, acts on each sample, and keeps the write mask") {
    const Context context;
    const Image target(context, {.samples = VK_SAMPLE_COUNT_4_BIT});
    const VkSampleMask first_two = 0b0011;
    const Pipeline red = Pipeline::graphics(
        context, {.fragment = kRedShader, .samples = VK_SAMPLE_COUNT_4_BIT, .adjust = [&](GraphicsState& state) {
                      state.multisample.pSampleMask = &first_two;
                  }});
    const bool alpha_to_one = GENERATE(true, false);
    const Pipeline inverting = Pipeline::graphics(
        context, {.fragment = "layout(location = 0) out vec4 color; void main() { color = vec4(1); }",
                  .samples = VK_SAMPLE_COUNT_4_BIT,
                  .adjust = [&](GraphicsState& state) {
                      enable_logic_op(state, VK_LOGIC_OP_XOR);
                      state.multisample.alphaToCoverageEnable = VK_TRUE;
                      state.multisample.alphaToOneEnable = alpha_to_one;
                      state.blend[0].colorWriteMask &= ~VK_COLOR_COMPONENT_B_BIT;
                  }});
    context.submit([&](VkCommandBuffer commands) {
        paint(commands, target, [&] {
            for (const Pipeline* pipeline : {&red, &inverting}) {
                pipeline->bind(commands);
                vkCmdDraw(commands, 3, 1, 0, 0);
            }
        });
    });
    CHECK(run_kernel(context, {image_descriptor(VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, target.view())}, 16, R"(
        layout(binding = 0) uniform texture2DMS samples;
        void main() { for (int i = 0; i < 16; ++i) results[i] = texelFetch(samples, ivec2(1), i / 4)[i % 4]; })") ==
          Floats{0, 1, 0, 0, 0, 1, 0, 0, 1, 1, 0, 1, 1, 1, 0, 1});
}

}  // namespace
}  // namespace ingot::test::painting
