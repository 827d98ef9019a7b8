#include <catch2/generators/catch_generators.hpp>

#include "vulkan/cached_pipelines.hpp"

namespace ingot::test {
namespace {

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
    const CachedPipelines pipelines;
    const std::string data = pipelines.sample(GENERATE("pipeline-cache-v1.bin", "pipeline-cache-v1-archive.bin"));
    CHECK(pipelines.data_of(pipelines.open(data)) == data);
}

}  // namespace
}  // namespace ingot::test
