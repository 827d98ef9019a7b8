#include <fstream>
#include <iterator>

#include "support/harness.hpp"

namespace ingot::test {
namespace {

struct CachedPipelines {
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

    /// Makes and runs a pipeline that writes `constant`. Returns whether the cache had it.
    std::optional<bool> run(VkPipelineCache cache, uint32_t constant, VkPipelineCreateFlags flags = 0) const {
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
        const Owned<VkPipeline> pipeline(context.device(), handle, vkDestroyPipeline);
        if (result == VK_PIPELINE_COMPILE_REQUIRED && handle == nullptr) return std::nullopt;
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

std::string cache_data_with_two_pipelines() {
    const CachedPipelines pipelines;
    const Owned<VkPipelineCache> cache = pipelines.open({});
    CHECK(pipelines.run(cache, 1) == false);
    CHECK(pipelines.run(cache, 2) == false);
    return pipelines.data_of(cache);
}

TEST_CASE("F14, F15: saved cache data spares another device the translation, for the same constants only") {
    const std::string data = cache_data_with_two_pipelines();
    const CachedPipelines pipelines;
    const Owned<VkPipelineCache> cache = pipelines.open(data);
    CHECK(pipelines.data_of(cache) == data);
    const Owned<VkPipelineCache> merged = pipelines.open({});
    VK_CHECK(vkMergePipelineCaches(pipelines.context.device(), merged, 1, &cache.get()));
    CHECK(pipelines.run(cache, 2) == true);
    CHECK(pipelines.run(merged, 1) == true);
    CHECK(pipelines.run(cache, 3) == false);
}

TEST_CASE("F16: a pipeline that may not be compiled is made only once the cache has it") {
    const CachedPipelines pipelines;
    const Owned<VkPipelineCache> cache = pipelines.open({});
    CHECK(pipelines.run(cache, 1, VK_PIPELINE_CREATE_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT) == std::nullopt);
    CHECK(pipelines.run(cache, 1) == false);
    CHECK(pipelines.run(cache, 1, VK_PIPELINE_CREATE_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT) == true);
}

TEST_CASE("Cache data that is cut or damaged anywhere keeps only the records before the damage") {
    const std::string data = cache_data_with_two_pipelines();
    const CachedPipelines pipelines;
    const LogCapture log;
    for (size_t at = 0; at < data.size(); ++at) {
        std::string damaged = data;
        damaged[at] ^= 0x10;
        for (const std::string& bad : {damaged, data.substr(0, at)}) {
            const std::string kept = pipelines.data_of(pipelines.open(bad));
            REQUIRE((kept.size() < data.size() && data.starts_with(kept)));
        }
    }
    CHECK(log.contains("another driver's or device's"));
    CHECK(log.contains("cut short or damaged"));
}

TEST_CASE("Cache data of format version 1 opens whole") {
    std::ifstream file(INGOT_TEST_DATA "/pipeline-cache-v1.bin", std::ios::binary);
    std::string data{std::istreambuf_iterator<char>(file), {}};
    REQUIRE(data.size() > 1000);
    const CachedPipelines pipelines;
    // Vulkan's header names the device, and the sample must open on each.
    const uint32_t device_id = pipelines.context.properties().deviceID;
    std::memcpy(&data[offsetof(VkPipelineCacheHeaderVersionOne, deviceID)], &device_id, sizeof device_id);
    CHECK(pipelines.data_of(pipelines.open(data)) == data);
}

}  // namespace
}  // namespace ingot::test
