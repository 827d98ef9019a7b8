#include <algorithm>

#include "painting.hpp"

namespace ingot::test::libraries {
namespace {

using namespace painting;

constexpr VkGraphicsPipelineLibraryFlagsEXT kInput = VK_GRAPHICS_PIPELINE_LIBRARY_VERTEX_INPUT_INTERFACE_BIT_EXT;
constexpr VkGraphicsPipelineLibraryFlagsEXT kVertex = VK_GRAPHICS_PIPELINE_LIBRARY_PRE_RASTERIZATION_SHADERS_BIT_EXT;
constexpr VkGraphicsPipelineLibraryFlagsEXT kFragment = VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_SHADER_BIT_EXT;
constexpr VkGraphicsPipelineLibraryFlagsEXT kOutput = VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_OUTPUT_INTERFACE_BIT_EXT;

constexpr const char* kTintingVertexShader = R"(
    layout(location = 0) in vec4 tint;
    layout(location = 0) out vec4 tinted;
    void main() {
        tinted = tint;
        gl_Position = vec4(vec2(gl_VertexIndex & 2, (gl_VertexIndex & 1) * 2) * 2 - 1, 0, 1);
    })";
constexpr const char* kTintedFragmentShader = R"(
    layout(location = 0) flat in vec4 tinted;
    layout(location = 0) out vec4 color;
    void main() { color = tinted; })";

/// Reading through them faults. Lavapipe reads some that it should ignore, so it is given null.
template <typename... T>
void dangle(T*&... pointers) {
    const uintptr_t address = default_driver() == Driver::kIngot ? alignof(std::max_align_t) : 0;
    ((pointers = reinterpret_cast<T*>(address)), ...);
}

using Change = std::function<void(GraphicsState&)>;

struct Linker {
    VkPhysicalDeviceGraphicsPipelineLibraryFeaturesEXT features{
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_GRAPHICS_PIPELINE_LIBRARY_FEATURES_EXT};
    LeakCheck leak_check;
    Context context{
        {.device_extensions = {VK_KHR_PIPELINE_LIBRARY_EXTENSION_NAME, VK_EXT_GRAPHICS_PIPELINE_LIBRARY_EXTENSION_NAME},
         .features = &features}};

    /// A library of those parts of a pipeline. Every pointer of the other parts dangles, and the shader modules and
    /// all structs are gone when it returns.
    Pipeline library(VkGraphicsPipelineLibraryFlagsEXT parts, GraphicsOptions options = {}) const {
        VkGraphicsPipelineLibraryCreateInfoEXT subset{VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_LIBRARY_CREATE_INFO_EXT};
        std::vector<VkPipelineShaderStageCreateInfo> stages;
        const Change change = options.adjust;
        options.adjust = [&](GraphicsState& state) {
            VkGraphicsPipelineCreateInfo& info = state.info;
            stages.assign(info.pStages, info.pStages + info.stageCount);
            std::erase_if(stages, [&](const VkPipelineShaderStageCreateInfo& stage) {
                return (parts & (stage.stage == VK_SHADER_STAGE_FRAGMENT_BIT ? kFragment : kVertex)) == 0;
            });
            info.stageCount = static_cast<uint32_t>(stages.size());
            info.pStages = stages.data();
            if ((parts & kInput) == 0) dangle(info.pVertexInputState, info.pInputAssemblyState);
            if ((parts & kVertex) == 0) dangle(info.pViewportState, info.pRasterizationState);
            if ((parts & kFragment) == 0) dangle(info.pDepthStencilState);
            if ((parts & kOutput) == 0) dangle(info.pColorBlendState, state.rendering.pColorAttachmentFormats);
            if ((parts & (kVertex | kFragment)) == 0) dangle(info.pStages, info.layout);
            if ((parts & (kFragment | kOutput)) == 0) dangle(info.pMultisampleState);
            dangle(info.pTessellationState, state.viewport.pViewports, state.viewport.pScissors);
            info.flags = VK_PIPELINE_CREATE_LIBRARY_BIT_KHR;
            if (change) change(state);
            subset.flags = parts;
            subset.pNext = std::exchange(info.pNext, &subset);
        };
        return Pipeline::graphics(context, options);
    }

    VkResult try_link(const std::vector<VkPipeline>& parts, VkGraphicsPipelineCreateInfo info,
                      Owned<VkPipeline>& linked, VkPipelineCache cache = nullptr) const {
        const VkPipelineLibraryCreateInfoKHR list{VK_STRUCTURE_TYPE_PIPELINE_LIBRARY_CREATE_INFO_KHR, info.pNext,
                                                  static_cast<uint32_t>(parts.size()), parts.data()};
        info.sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO;
        info.pNext = &list;
        VkPipeline handle = nullptr;
        const VkResult result = vkCreateGraphicsPipelines(context.device(), cache, 1, &info, nullptr, &handle);
        linked = {context.device(), handle, vkDestroyPipeline};
        return result;
    }

    Owned<VkPipeline> link(const std::vector<VkPipeline>& parts, const VkGraphicsPipelineCreateInfo& info = {}) const {
        Owned<VkPipeline> linked;
        VK_CHECK(try_link(parts, info, linked));
        return linked;
    }

    /// The colour that one triangle gives to the whole of an image.
    Rgba8 draw(VkPipeline pipeline, const std::function<void(VkCommandBuffer)>& prepare = {}) const {
        const Image target(context);
        context.submit([&](VkCommandBuffer commands) {
            paint(commands, target, [&] {
                vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
                if (prepare) prepare(commands);
                vkCmdDraw(commands, 3, 1, 0, 0);
            });
        });
        const Rgba8 color = target.read()[0];
        CHECK(count_of(target, color) == 16);
        return color;
    }
};

Owned<VkPipelineLayout> independent_layout(const Context& context, const std::vector<VkDescriptorSetLayout>& sets) {
    return context.create(VkPipelineLayoutCreateInfo{.flags = VK_PIPELINE_LAYOUT_CREATE_INDEPENDENT_SETS_BIT_EXT,
                                                     .setLayoutCount = static_cast<uint32_t>(sets.size()),
                                                     .pSetLayouts = sets.data()});
}

Owned<VkRenderPass> one_color_pass(const Context& context) {
    const VkAttachmentDescription attachment{.format = VK_FORMAT_R8G8B8A8_UNORM,
                                             .samples = VK_SAMPLE_COUNT_1_BIT,
                                             .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                             .finalLayout = VK_IMAGE_LAYOUT_GENERAL};
    const VkAttachmentReference color{0, VK_IMAGE_LAYOUT_GENERAL};
    const VkSubpassDescription subpass{.colorAttachmentCount = 1, .pColorAttachments = &color};
    return context.create(VkRenderPassCreateInfo{
        .attachmentCount = 1, .pAttachments = &attachment, .subpassCount = 1, .pSubpasses = &subpass});
}

}  // namespace

TEST_CASE_METHOD(Linker, "Pipeline libraries outlive all that they were made from", "[library]") {
    Owned<VkPipeline> linked;
    {
        Owned<VkRenderPass> pass = one_color_pass(context);
        VkVertexInputBindingDivisorDescription divisor{0, 0};
        const VkPipelineVertexInputDivisorStateCreateInfo divisors{
            VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_DIVISOR_STATE_CREATE_INFO, nullptr, 1, &divisor};
        VkRect2D scissor{{0, 0}, {4, 2}};
        const VkPipelineDynamicStateCreateInfo nothing_dynamic{VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO};
        VkViewport viewport{0, 0, 4, 4, 0, 1};
        VkSampleMask sample_mask = 1;
        const GraphicsOptions options{.vertex = kTintingVertexShader,
                                      .fragment = R"(
                                          layout(constant_id = 0) const uint green = 0;
                                          layout(location = 0) in vec4 tinted;
                                          layout(location = 0) out vec4 color;
                                          void main() { color = tinted + vec4(0, green / 255.0, 1, 0); })",
                                      .constants = {77},
                                      .vertex_bindings = {{0, 4, VK_VERTEX_INPUT_RATE_INSTANCE}},
                                      .vertex_attributes = {{0, 0, VK_FORMAT_R8G8B8A8_UNORM, 0}},
                                      .render_pass = pass,
                                      .adjust = [&](GraphicsState& state) {
                                          state.vertex_input.pNext = &divisors;
                                          state.info.pDynamicState = &nothing_dynamic;
                                          state.viewport.pViewports = &viewport;
                                          state.viewport.pScissors = &scissor;
                                          state.multisample.pSampleMask = &sample_mask;
                                          state.blend[0].colorWriteMask &= ~VK_COLOR_COMPONENT_B_BIT;
                                          // The subpass has no depth.
                                          dangle(state.info.pDepthStencilState);
                                      }};
        const Owned<VkPipeline> shaders = link({library(kVertex, options), library(kFragment, options)},
                                               {.flags = VK_PIPELINE_CREATE_LIBRARY_BIT_KHR});
        const Pipeline input = library(kInput, options);
        const Pipeline output = library(kOutput, options);
        pass.reset();
        divisor.divisor = 1;
        scissor = {};
        viewport = {};
        sample_mask = 0;
        linked = link({output, shaders, input});
    }

    const Image target(context);
    const Buffer tints(context, std::vector<Rgba8>{{10, 0, 0, 255}, {20, 0, 0, 255}});
    const Owned<VkRenderPass> pass = one_color_pass(context);
    const VkImageView view = target.view();
    const Owned<VkFramebuffer> framebuffer = context.create(VkFramebufferCreateInfo{
        .renderPass = pass, .attachmentCount = 1, .pAttachments = &view, .width = 4, .height = 4, .layers = 1});
    context.submit([&](VkCommandBuffer commands) {
        const VkClearValue clear{};
        const VkRenderPassBeginInfo begin{
            VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO, nullptr, pass, framebuffer, {{0, 0}, {4, 4}}, 1, &clear};
        const VkDeviceSize offset = 0;
        vkCmdBeginRenderPass(commands, &begin, VK_SUBPASS_CONTENTS_INLINE);
        vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, linked);
        vkCmdBindVertexBuffers(commands, 0, 1, &tints.get(), &offset);
        vkCmdDraw(commands, 3, 2, 0, 0);
        vkCmdEndRenderPass(commands);
    });
    std::vector<Rgba8> expected(16, kClear);
    std::fill_n(expected.begin(), 8, Rgba8{10, 77, 0, 255});
    CHECK(target.read() == expected);
}

TEST_CASE_METHOD(Linker, "A dynamic state counts only in the library that has its part", "[library]") {
    const Change blend_with_red = [](GraphicsState& state) {
        state.blend[0].blendEnable = VK_TRUE;
        state.blend[0].srcColorBlendFactor = state.blend[0].srcAlphaBlendFactor = VK_BLEND_FACTOR_CONSTANT_COLOR;
        state.color_blend.blendConstants[0] = state.color_blend.blendConstants[3] = 1;
    };
    const GraphicsOptions dynamic{.fragment = "layout(location = 0) out vec4 color; void main() { color = vec4(1); }",
                                  .dynamic_states = {VK_DYNAMIC_STATE_BLEND_CONSTANTS},
                                  .adjust = blend_with_red};
    const Pipeline rest = library(kInput | kVertex | kFragment, dynamic);
    const auto draw_with = [&](const Pipeline& output) {
        const Owned<VkPipeline> linked = link({rest, output});
        const Image target(context);
        context.submit([&](VkCommandBuffer commands) {
            const float green[] = {0, 1, 0, 1};
            vkCmdSetBlendConstants(commands, green);
            paint(commands, target, [&] {
                vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, linked);
                vkCmdDraw(commands, 3, 1, 0, 0);
            });
        });
        return target.read()[0];
    };
    CHECK(draw_with(library(kOutput, {.adjust = blend_with_red})) == kRed);
    CHECK(draw_with(library(kOutput, dynamic)) == kGreen);
}

TEST_CASE_METHOD(Linker, "Independent sets keep their dynamic buffers, whichever layout binds them", "[library]") {
    // One vec4 in each 256 bytes.
    std::vector<float> values(192);
    values[64 + 0] = 1;
    values[128 + 1] = values[128 + 3] = 1;
    const Buffer buffer(context, values);
    const Descriptor window{.type = VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC, .buffer = {buffer, 0, 16}};
    const DescriptorSet first(context, {window, window});
    const DescriptorSet second(context, {window});
    const Owned<VkPipelineLayout> vertex_layout = independent_layout(context, {first.layout(), nullptr});
    const Owned<VkPipelineLayout> fragment_layout = independent_layout(context, {nullptr, second.layout()});
    const Owned<VkPipelineLayout> whole_layout = independent_layout(context, {first.layout(), second.layout()});
    const Owned<VkPipelineLayout> plain_layout = context.create(VkPipelineLayoutCreateInfo{
        .setLayoutCount = 2, .pSetLayouts = std::array{first.layout(), second.layout()}.data()});

    const auto part = [&](VkGraphicsPipelineLibraryFlagsEXT parts, VkPipelineLayout layout) {
        return library(parts, {.vertex = R"(
                                   layout(set = 0, binding = 1) uniform Tint { vec4 tint; };
                                   layout(location = 0) out vec4 tinted;
                                   void main() {
                                       tinted = tint;
                                       gl_Position = vec4((gl_VertexIndex & 2) * 2 - 1, (gl_VertexIndex & 1) * 4 - 1, 0, 1);
                                   })",
                               .fragment = R"(
                                   layout(set = 1, binding = 0) uniform Added { vec4 added; };
                                   layout(location = 0) in vec4 tinted;
                                   layout(location = 0) out vec4 color;
                                   void main() { color = tinted + added; })",
                               .adjust = [&](GraphicsState& state) {
                                   state.info.layout = layout;
                                   state.info.flags |= VK_PIPELINE_CREATE_RETAIN_LINK_TIME_OPTIMIZATION_INFO_BIT_EXT;
                               }});
    };
    const Pipeline front = part(kInput | kVertex, vertex_layout);
    const Pipeline back = part(kFragment | kOutput, fragment_layout);
    const auto draw_with = [&](VkPipeline pipeline, VkPipelineLayout for_first, VkPipelineLayout for_second) {
        return draw(pipeline, [&](VkCommandBuffer commands) {
            const VkDescriptorSet sets[] = {first, second};
            const uint32_t offsets[] = {0, 256, 512};
            vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, for_first, 0, 1, sets, 2, offsets);
            vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, for_second, 1, 1, sets + 1, 1,
                                    offsets + 2);
        });
    };
    const Owned<VkPipeline> linked = link({front, back}, {.layout = whole_layout});
    CHECK(draw_with(linked, whole_layout, whole_layout) == kYellow);
    CHECK(draw_with(linked, vertex_layout, fragment_layout) == kYellow);
    CHECK(draw_with(link({front, back}), whole_layout, whole_layout) == kYellow);
    CHECK(draw_with(
              link({front, back}, {.flags = VK_PIPELINE_CREATE_LINK_TIME_OPTIMIZATION_BIT_EXT, .layout = plain_layout}),
              plain_layout, plain_layout) == kYellow);
}

TEST_CASE_METHOD(Linker, "A library that discards needs no fragment state", "[library]") {
    if (default_driver() != Driver::kIngot) SKIP("lavapipe reads the fragment state all the same");
    const Buffer written(context, 12);
    const DescriptorSet set(context, {storage_buffer(written)});
    const Pipeline whole =
        library(kInput | kVertex | kFragment | kOutput, {.vertex = R"(
                                        layout(binding = 0) buffer Written { uint words[]; };
                                        void main() { words[gl_VertexIndex] = 5 + gl_VertexIndex; })",
                                                         .sets = {set.layout()},
                                                         .adjust = [](GraphicsState& state) {
                                                             state.rasterization.rasterizerDiscardEnable = VK_TRUE;
                                                             dangle(state.info.pViewportState);
                                                             dangle(state.info.pMultisampleState);
                                                             dangle(state.info.pDepthStencilState);
                                                             dangle(state.info.pColorBlendState);
                                                         }});
    CHECK(draw(link({whole}, {.layout = whole.layout()}), [&](VkCommandBuffer commands) {
              const VkDescriptorSet handle = set;
              vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, whole.layout(), 0, 1, &handle, 0,
                                      nullptr);
          }) == kClear);
    CHECK(written.read<uint32_t>() == std::vector<uint32_t>{5, 6, 7});
}

TEST_CASE_METHOD(Linker, "A pipeline that names no attachments leaves those of its pass alone", "[library]") {
    const Buffer fragments(context, 4);
    const DescriptorSet set(context, {storage_buffer(fragments)});
    const Pipeline pipeline = Pipeline::graphics(context, {.fragment = R"(
                                                               layout(binding = 0) buffer Count { uint count; };
                                                               void main() { atomicAdd(count, 1); })",
                                                           .sets = {set.layout()},
                                                           .color_formats = {}});
    CHECK(draw(pipeline, [&](VkCommandBuffer commands) { pipeline.bind(commands, {set}); }) == kClear);
    CHECK(fragments.read<uint32_t>()[0] == 16);
}

TEST_CASE_METHOD(Linker, "A library keeps its tessellation and geometry stages, and their state", "[library]") {
    const Pipeline rest = library(kInput | kFragment | kOutput,
                                  {.fragment = kTintedFragmentShader, .topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST});
    const auto tessellating = [&](VkTessellationDomainOrigin origin) {
        const std::pair<VkShaderStageFlagBits, const char*> sources[] = {
            {VK_SHADER_STAGE_VERTEX_BIT, "void main() {}"},
            {VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, R"(
                layout(vertices = 1) out;
                void main() {
                    gl_TessLevelInner = float[](1, 1);
                    gl_TessLevelOuter = float[](1, 1, 1, 1);
                })"},
            {VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, R"(
                layout(quads, ccw) in;
                void main() { gl_Position = vec4(gl_TessCoord.xy * 2 - 1, 0, 1); })"},
            {VK_SHADER_STAGE_GEOMETRY_BIT, R"(
                layout(triangles) in;
                layout(triangle_strip, max_vertices = 3) out;
                layout(location = 0) out vec4 tinted;
                void main() {
                    for (int i = 0; i < 3; ++i) {
                        tinted = vec4(0, 1, 0, 1);
                        gl_Position = gl_in[i].gl_Position;
                        EmitVertex();
                    }
                })"}};
        std::vector<Owned<VkShaderModule>> modules;
        std::vector<VkPipelineShaderStageCreateInfo> stages;
        for (const auto& [stage, source] : sources) {
            stages.push_back({VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, nullptr, 0, stage,
                              modules.emplace_back(make_shader_module(context, stage, source)), "main"});
        }
        const VkPipelineTessellationDomainOriginStateCreateInfo domain{
            VK_STRUCTURE_TYPE_PIPELINE_TESSELLATION_DOMAIN_ORIGIN_STATE_CREATE_INFO, nullptr, origin};
        const VkPipelineTessellationStateCreateInfo patches{VK_STRUCTURE_TYPE_PIPELINE_TESSELLATION_STATE_CREATE_INFO,
                                                            &domain, 0, 3};
        return library(kVertex, {.adjust = [&](GraphicsState& state) {
                           state.info.stageCount = std::size(sources);
                           state.info.pStages = stages.data();
                           state.info.pTessellationState = &patches;
                           state.rasterization.cullMode = VK_CULL_MODE_BACK_BIT;
                       }});
    };
    // The other origin turns the triangles over.
    CHECK(draw(link({rest, tessellating(VK_TESSELLATION_DOMAIN_ORIGIN_UPPER_LEFT)})) == kGreen);
    CHECK(draw(link({rest, tessellating(VK_TESSELLATION_DOMAIN_ORIGIN_LOWER_LEFT)})) == kClear);
}

TEST_CASE_METHOD(Linker, "Either library can make vertex input robust", "[library]") {
    const VkPipelineRobustnessCreateInfo robust{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_ROBUSTNESS_CREATE_INFO,
        .vertexInputs = VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_ROBUST_BUFFER_ACCESS_2};
    const GraphicsOptions plain{.vertex = kTintingVertexShader,
                                .fragment = kTintedFragmentShader,
                                .vertex_bindings = {{0, 0, VK_VERTEX_INPUT_RATE_VERTEX}},
                                .vertex_attributes = {{0, 0, VK_FORMAT_R8G8B8A8_UNORM, 4}}};
    GraphicsOptions guarded = plain;
    guarded.adjust = [&](GraphicsState& state) { state.rendering.pNext = &robust; };
    const Buffer tints(context, std::vector<Rgba8>{kRed, kGreen});
    const Pipeline back = library(kFragment | kOutput, plain);
    const auto fetch = [&](const GraphicsOptions& input, const GraphicsOptions& vertex, VkDeviceSize size_bytes) {
        return draw(link({library(kInput, input), library(kVertex, vertex), back}), [&](VkCommandBuffer commands) {
            const VkDeviceSize offset = 0;
            vkCmdBindVertexBuffers2(commands, 0, 1, &tints.get(), &offset, &size_bytes, nullptr);
        });
    };
    CHECK(fetch(guarded, plain, 8) == kGreen);
    CHECK(fetch(guarded, plain, 4).g == 0);
    CHECK(fetch(plain, guarded, 4).g == 0);
}

TEST_CASE_METHOD(Linker, "The view index comes from the device index only where a library asks", "[library]") {
    const auto part = [&](VkGraphicsPipelineLibraryFlagsEXT parts, VkPipelineCreateFlags flags) {
        return library(parts, {.vertex = R"(
                                   #extension GL_EXT_multiview : require
                                   layout(location = 0) out float view;
                                   void main() {
                                       view = gl_ViewIndex;
                                       gl_Position = vec4((gl_VertexIndex & 2) * 2 - 1, (gl_VertexIndex & 1) * 4 - 1, 0, 1);
                                   })",
                               .fragment = R"(
                                   #extension GL_EXT_multiview : require
                                   layout(location = 0) in float view;
                                   layout(location = 0) out vec4 color;
                                   void main() { color = vec4(view, gl_ViewIndex, 0, 1); })",
                               .adjust = [&](GraphicsState& state) {
                                   state.rendering.viewMask = 0b11;
                                   state.info.flags |= flags;
                               }});
    };
    const auto second_view = [&](VkPipelineCreateFlags vertex_flags, VkPipelineCreateFlags fragment_flags) {
        const Owned<VkPipeline> linked =
            link({part(kInput | kVertex, vertex_flags), part(kFragment | kOutput, fragment_flags)});
        const Image target(context, {.layers = 2});
        context.submit([&](VkCommandBuffer commands) {
            begin_rendering(commands, {.colors = {&target}, .view_mask = 0b11});
            vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, linked);
            vkCmdDraw(commands, 3, 1, 0, 0);
            vkCmdEndRendering(commands);
        });
        return target.read({.layer = 1})[0];
    };
    CHECK(second_view(VK_PIPELINE_CREATE_VIEW_INDEX_FROM_DEVICE_INDEX_BIT, 0) == kGreen);
    CHECK(second_view(0, VK_PIPELINE_CREATE_VIEW_INDEX_FROM_DEVICE_INDEX_BIT) == kRed);
}

TEST_CASE_METHOD(Linker, "A link reuses what earlier links translated, and reports only the application's cache",
                 "[library]") {
    if (default_driver() != Driver::kIngot) SKIP("when a driver compiles is its own choice");
    const Pipeline front = library(kInput | kVertex | kFragment, {.fragment = kRedShader});
    const Pipeline output = library(kOutput);
    const Pipeline no_red = library(
        kOutput, {.adjust = [](GraphicsState& state) { state.blend[0].colorWriteMask = VK_COLOR_COMPONENT_A_BIT; }});
    VkPipelineCreationFeedback feedback{};
    const VkPipelineCreationFeedbackCreateInfo report{VK_STRUCTURE_TYPE_PIPELINE_CREATION_FEEDBACK_CREATE_INFO, nullptr,
                                                      &feedback};
    const VkGraphicsPipelineCreateInfo no_compile{.pNext = &report,
                                                  .flags = VK_PIPELINE_CREATE_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT};
    Owned<VkPipeline> linked;
    CHECK(try_link({front, output}, no_compile, linked) == VK_PIPELINE_COMPILE_REQUIRED);
    CHECK(feedback.flags == 0);
    CHECK(draw(link({front, output})) == kRed);
    CHECK(draw(link({front, no_red}, no_compile)) == Rgba8{0, 0, 0, 255});
    CHECK(feedback.flags == VK_PIPELINE_CREATION_FEEDBACK_VALID_BIT);

    const Owned<VkPipelineCache> cache = context.create(VkPipelineCacheCreateInfo{});
    VK_CHECK(try_link({front, output}, {}, linked, cache));
    VK_CHECK(
        try_link({library(kInput | kVertex | kFragment, {.fragment = kRedShader}), output}, no_compile, linked, cache));
    CHECK(feedback.flags ==
          (VK_PIPELINE_CREATION_FEEDBACK_VALID_BIT | VK_PIPELINE_CREATION_FEEDBACK_APPLICATION_PIPELINE_CACHE_HIT_BIT));
    CHECK(draw(linked) == kRed);
}

TEST_CASE_METHOD(Linker, "Bad libraries and links fail with their cause", "[library]") {
    if (default_driver() != Driver::kIngot) SKIP("the usage is invalid");
    const auto check_refused = [&](const std::vector<VkPipeline>& parts, const VkGraphicsPipelineCreateInfo& info,
                                   VkResult expected, const char* cause) {
        const LogCapture log;
        Owned<VkPipeline> linked;
        CHECK(try_link(parts, info, linked) == expected);
        CHECK(linked.get() == nullptr);
        CHECK(log.contains(cause));
    };
    const Pipeline front = library(kInput | kVertex | kFragment, {.fragment = kRedShader});
    const Pipeline output = library(kOutput);
    check_refused({front}, {}, VK_ERROR_UNKNOWN, "has no fragment output state");
    check_refused({front, output, output}, {}, VK_ERROR_UNKNOWN, "fragment output state twice");
    check_refused({link({front, output})}, {}, VK_ERROR_UNKNOWN, "pLibraries[0] is not a pipeline library");

    std::vector<uint32_t> code = compile_glsl(VK_SHADER_STAGE_FRAGMENT_BIT, kRedShader);
    code.pop_back();
    const VkShaderModuleCreateInfo module{VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, nullptr, 0,
                                          code.size() * sizeof(uint32_t), code.data()};
    const VkPipelineShaderStageCreateInfo stage{
        VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, &module, 0, VK_SHADER_STAGE_FRAGMENT_BIT, nullptr, "main"};
    const VkGraphicsPipelineLibraryCreateInfoEXT subset{VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_LIBRARY_CREATE_INFO_EXT,
                                                        nullptr, kFragment};
    check_refused({},
                  {.pNext = &subset,
                   .flags = VK_PIPELINE_CREATE_LIBRARY_BIT_KHR,
                   .stageCount = 1,
                   .pStages = &stage,
                   .layout = front.layout()},
                  VK_ERROR_INITIALIZATION_FAILED, "the fragment shader \"main\" cannot be used");
}

}  // namespace ingot::test::libraries
