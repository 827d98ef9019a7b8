#pragma once

#include <string>
#include <vector>

#include "support/harness.hpp"

namespace ingot::test {

/// Starts a GLSL source that may use the extensions that the shader tests need.
inline std::string with_extensions(const std::string& source) {
    std::string text = "#version 460\n";
    for (const char* name :
         {"EXT_shader_explicit_arithmetic_types", "EXT_scalar_block_layout", "EXT_buffer_reference2",
          "EXT_nonuniform_qualifier", "EXT_null_initializer", "EXT_samplerless_texture_functions",
          "EXT_shader_image_load_formatted", "EXT_terminate_invocation", "EXT_demote_to_helper_invocation",
          "EXT_shader_subgroup_extended_types_int64", "KHR_shader_subgroup_arithmetic", "KHR_shader_subgroup_ballot",
          "KHR_shader_subgroup_clustered", "KHR_shader_subgroup_shuffle_relative", "KHR_shader_subgroup_vote",
          "KHR_shader_subgroup_quad"}) {
        text.append("#extension GL_").append(name).append(" : enable\n");
    }
    return text + source;
}

/// Runs one workgroup. `results[]`, an array of floats, is bound in set 1, and the bindings in set 0.
inline std::vector<float> run_kernel(const Context& context, const std::vector<Binding>& bindings, size_t result_count,
                                     const std::string& source, const std::vector<uint32_t>& constants = {}) {
    const Buffer results(context, result_count * sizeof(float));
    const DescriptorSet inputs(context, bindings.empty() ? std::vector<Binding>{storage_buffer(results)} : bindings);
    const DescriptorSet outputs(context, {storage_buffer(results)});
    const Pipeline pipeline = Pipeline::compute(
        context,
        {.source = with_extensions("layout(set = 1, binding = 0) buffer Results { float results[]; };\n" + source),
         .sets = {inputs.layout(), outputs.layout()},
         .constants = constants});
    context.submit([&](VkCommandBuffer commands) {
        pipeline.bind(commands, {inputs, outputs});
        vkCmdDispatch(commands, 1, 1, 1);
    });
    return results.read<float>();
}

using Floats = std::vector<float>;

/// 0, 1, 2 and so on, from `first`.
inline Floats counting_floats(size_t count, float first = 0) {
    Floats values(count);
    for (float& value : values) value = first++;
    return values;
}

/// A device with robustness2, null descriptors included.
inline Context robust2_context() {
    VkPhysicalDeviceRobustness2FeaturesEXT features{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ROBUSTNESS_2_FEATURES_EXT};
    return Context({.device_extensions = {VK_EXT_ROBUSTNESS_2_EXTENSION_NAME}, .features = &features, .robust = true});
}

}  // namespace ingot::test
