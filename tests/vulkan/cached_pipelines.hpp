// A device that makes pipelines through pipeline caches.
#pragma once

#include <cstring>
#include <fstream>
#include <iterator>

#include "support/harness.hpp"

namespace ingot::test {

struct CachedPipelines {
    explicit CachedPipelines(const ContextOptions& options = {}) : context(options) {}

    Owned<VkPipelineCache> open(const std::string& data) const {
        return context.create(VkPipelineCacheCreateInfo{.initialDataSize = data.size(), .pInitialData = data.data()});
    }

    std::string data_of(VkPipelineCache cache) const {
        size_t size = 0;
        VK_CHECK(vkGetPipelineCacheData(context.device(), cache, &size, nullptr));
        std::string data(size, '\0');
        VK_CHECK(vkGetPipelineCacheData(context.device(), cache, &size, data.data()));
        return data;
    }

    /// A file of tests/vulkan/data.
    std::string sample(const char* name) const {
        std::ifstream file(std::string(INGOT_TEST_DATA "/") + name, std::ios::binary);
        std::string data{std::istreambuf_iterator<char>(file), {}};
        REQUIRE(data.size() > 1000);
        // Vulkan's header names the device, and the sample must open on each.
        const uint32_t device_id = context.properties().deviceID;
        std::memcpy(&data[offsetof(VkPipelineCacheHeaderVersionOne, deviceID)], &device_id, sizeof device_id);
        return data;
    }

    struct Made {
        VkResult result;
        Owned<VkPipeline> pipeline;
        VkPipelineCreationFeedback feedback;
    };

    /// Makes a pipeline that writes `constant`. It is safe from any thread.
    Made make(VkPipelineCache cache, uint32_t constant, VkPipelineCreateFlags flags = 0) const {
        const VkSpecializationMapEntry entry{0, 0, 4};
        const VkSpecializationInfo constants{1, &entry, 4, &constant};
        VkPipelineCreationFeedback feedback{};
        const VkPipelineCreationFeedbackCreateInfo chain{VK_STRUCTURE_TYPE_PIPELINE_CREATION_FEEDBACK_CREATE_INFO,
                                                         nullptr, &feedback};
        const VkComputePipelineCreateInfo info{VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
                                               &chain,
                                               flags,
                                               {VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, nullptr, 0,
                                                VK_SHADER_STAGE_COMPUTE_BIT, shader, "main", &constants},
                                               layout};
        VkPipeline handle = nullptr;
        const VkResult result = vkCreateComputePipelines(context.device(), cache, 1, &info, nullptr, &handle);
        return {result, {context.device(), handle, vkDestroyPipeline}, feedback};
    }

    /// Makes and runs such a pipeline. Returns whether the cache had it.
    std::optional<bool> run(VkPipelineCache cache, uint32_t constant, VkPipelineCreateFlags flags = 0) const {
        const auto [result, pipeline, feedback] = make(cache, constant, flags);
        if (result == VK_PIPELINE_COMPILE_REQUIRED && pipeline.get() == nullptr) return std::nullopt;
        VK_CHECK(result);
        context.submit([&](VkCommandBuffer commands) {
            const VkDeviceAddress address = output.address();
            vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
            vkCmdPushConstants(commands, layout, VK_SHADER_STAGE_COMPUTE_BIT, 0, sizeof address, &address);
            vkCmdDispatch(commands, 1, 1, 1);
        });
        CHECK(*output.data<uint32_t>() == constant);
        return (feedback.flags & VK_PIPELINE_CREATION_FEEDBACK_APPLICATION_PIPELINE_CACHE_HIT_BIT) != 0;
    }

    Context context;
    Buffer output{context, 4};
    VkPushConstantRange range{VK_SHADER_STAGE_COMPUTE_BIT, 0, 8};
    Owned<VkPipelineLayout> layout =
        context.create(VkPipelineLayoutCreateInfo{.pushConstantRangeCount = 1, .pPushConstantRanges = &range});
    Owned<VkShaderModule> shader = make_shader_module(context, VK_SHADER_STAGE_COMPUTE_BIT, R"(
        #extension GL_EXT_buffer_reference : require
        layout(constant_id = 0) const uint kValue = 0;
        layout(buffer_reference) buffer Output { uint value; };
        layout(push_constant) uniform Push { Output result; };
        void main() { result.value = kValue; })");
};

}  // namespace ingot::test
