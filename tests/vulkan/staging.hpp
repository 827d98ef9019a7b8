// What the tests of the geometry pipeline share.
#pragma once

#include "vulkan/painting.hpp"

namespace ingot::test::staging {

using namespace painting;

/// The extensions' features, and the scratch memory's setting.
struct Wishes {
    explicit Wishes(uint32_t megabytes) : memory_mb(megabytes) {}
    Wishes(const Wishes&) = delete;
    Wishes& operator=(const Wishes&) = delete;

    ContextOptions options() {
        ContextOptions options{.device_extensions = {"VK_EXT_transform_feedback", "VK_EXT_primitives_generated_query",
                                                     "VK_EXT_conditional_rendering", "VK_EXT_provoking_vertex",
                                                     "VK_EXT_primitive_topology_list_restart",
                                                     "VK_EXT_depth_clip_control", "VK_EXT_extended_dynamic_state2"},
                               .features = &dynamic};
        if (memory_mb == 0 || options.driver != Driver::kIngot) return options;
        options.instance_extensions = {"VK_EXT_layer_settings"};
        options.instance_next = &settings;
        return options;
    }

    uint32_t memory_mb;
    VkLayerSettingEXT setting{"ingot", "geometry_memory_mb", VK_LAYER_SETTING_TYPE_UINT32_EXT, 1, &memory_mb};
    VkLayerSettingsCreateInfoEXT settings{VK_STRUCTURE_TYPE_LAYER_SETTINGS_CREATE_INFO_EXT, nullptr, 1, &setting};
    VkPhysicalDeviceTransformFeedbackFeaturesEXT capture{
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TRANSFORM_FEEDBACK_FEATURES_EXT};
    VkPhysicalDevicePrimitivesGeneratedQueryFeaturesEXT generated{
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRIMITIVES_GENERATED_QUERY_FEATURES_EXT, &capture};
    VkPhysicalDeviceConditionalRenderingFeaturesEXT conditional{
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_CONDITIONAL_RENDERING_FEATURES_EXT, &generated};
    VkPhysicalDeviceProvokingVertexFeaturesEXT provoking{
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROVOKING_VERTEX_FEATURES_EXT, &conditional};
    VkPhysicalDevicePrimitiveTopologyListRestartFeaturesEXT restart{
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRIMITIVE_TOPOLOGY_LIST_RESTART_FEATURES_EXT, &provoking};
    VkPhysicalDeviceDepthClipControlFeaturesEXT depth{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEPTH_CLIP_CONTROL_FEATURES_EXT,
                                                      &restart};
    VkPhysicalDeviceExtendedDynamicState2FeaturesEXT dynamic{
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTENDED_DYNAMIC_STATE_2_FEATURES_EXT, &depth};
};

using Draws = std::function<void(VkCommandBuffer)>;
using Words = std::vector<uint32_t>;

/// Gives each vertex its index, and nothing else.
constexpr const char* kIndexShader = "layout(location = 0) out uint index; void main() { index = gl_VertexIndex; }";
constexpr const char* kCapturedIndexShader = R"(
    layout(location = 0, xfb_buffer = 0, xfb_offset = 0, xfb_stride = 4) out uint index;
    void main() { index = gl_VertexIndex + 1000 * gl_InstanceIndex; gl_PointSize = 1; })";

inline void discard(GraphicsState& state) { state.rasterization.rasterizerDiscardEnable = VK_TRUE; }

/// A device with all of the geometry pipeline, and a target of 8 x 8.
struct Stage {
    explicit Stage(uint32_t memory_mb = 0) : wishes(memory_mb) {}

    std::vector<Rgba8> render(const Pipeline& pipeline, const Draws& draws) const {
        context.submit([&](VkCommandBuffer commands) {
            paint(commands, target, [&] {
                pipeline.bind(commands);
                draws(commands);
            });
        });
        return target.read();
    }

    void bind_capture(VkCommandBuffer commands, const Buffer& buffer, uint32_t index = 0,
                      VkDeviceSize size = VK_WHOLE_SIZE) const {
        const VkDeviceSize offset = 0;
        VK_FUNCTION(context, vkCmdBindTransformFeedbackBuffersEXT)(commands, index, 1, &buffer.get(), &offset, &size);
    }
    void begin_capture(VkCommandBuffer commands, const VkBuffer* counter = nullptr) const {
        VK_FUNCTION(context, vkCmdBeginTransformFeedbackEXT)(commands, 0, counter ? 1 : 0, counter, nullptr);
    }
    void end_capture(VkCommandBuffer commands, const VkBuffer* counter = nullptr) const {
        VK_FUNCTION(context, vkCmdEndTransformFeedbackEXT)(commands, 0, counter ? 1 : 0, counter, nullptr);
    }

    /// All that the draws write to transform feedback buffer 0.
    template <class T = uint32_t>
    std::vector<T> capture(const Pipeline& pipeline, const Draws& draws, VkDeviceSize room_bytes = 1 << 20) const {
        const Buffer captured(context, room_bytes);
        const Buffer counter(context, sizeof(uint32_t));
        render(pipeline, [&](VkCommandBuffer commands) {
            bind_capture(commands, captured);
            begin_capture(commands);
            draws(commands);
            end_capture(commands, &counter.get());
        });
        return {captured.data<T>(), captured.data<T>() + *counter.data<uint32_t>() / sizeof(T)};
    }

    /// One query's results over a pass.
    std::vector<uint64_t> query(VkQueryPoolCreateInfo info, size_t count, const Pipeline& pipeline,
                                const Draws& draws) const {
        info.queryCount = 1;
        const Owned<VkQueryPool> pool = context.create(info);
        vkResetQueryPool(context.device(), pool, 0, 1);
        render(pipeline, [&](VkCommandBuffer commands) {
            vkCmdBeginQuery(commands, pool, 0, 0);
            draws(commands);
            vkCmdEndQuery(commands, pool, 0);
        });
        return results(pool, 0, count);
    }

    std::vector<uint64_t> results(VkQueryPool pool, uint32_t query, size_t count) const {
        std::vector<uint64_t> values(count);
        VK_CHECK(vkGetQueryPoolResults(context.device(), pool, query, 1, count * 8, values.data(), count * 8,
                                       VK_QUERY_RESULT_64_BIT));
        return values;
    }

    const LeakCheck leak_check;
    Wishes wishes;
    const Context context{wishes.options()};
    const Image target{context, {.width = 8, .height = 8}};
};

inline Draws vertices(uint32_t count, uint32_t instances = 1) {
    return [=](VkCommandBuffer commands) { vkCmdDraw(commands, count, instances, 0, 0); };
}

/// Rows from the top, each followed by a space: r, g and y for those colours, a dot for clear, and ? for any other.
inline std::string picture_of(const std::vector<Rgba8>& pixels, size_t width = 8) {
    std::string text;
    for (size_t i = 0; i < pixels.size(); ++i) {
        const Rgba8 pixel = pixels[i];
        text += pixel == kRed ? 'r' : pixel == kGreen ? 'g' : pixel == kYellow ? 'y' : pixel == kClear ? '.' : '?';
        if (i % width == width - 1) text += ' ';
    }
    return text;
}

}  // namespace ingot::test::staging
