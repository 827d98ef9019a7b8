// What the driver costs, in counts. scripts/bench has the times.
#include <unistd.h>

#include <catch2/catch_test_macros.hpp>
#include <cstdlib>
#include <filesystem>
#include <set>

#include "common/measure.hpp"
#include "support/commands.hpp"
#include "support/pipeline.hpp"

namespace bench {
namespace {

Counts warm_frame(Api& api, std::string_view name, uint32_t count) {
    const std::unique_ptr<Workload> workload = api.make(name, count);
    REQUIRE(workload);
    time_frame(*workload);
    return count_frame(*workload);
}

std::vector<uint32_t> pixels_of(Api& api, std::string_view name) {
    const std::unique_ptr<Workload> workload = api.make(name, 200);
    time_frame(*workload);
    time_frame(*workload);
    return workload->pixels();
}

struct BothApis {
    const std::unique_ptr<Api> ingot = open_vulkan();
    const std::unique_ptr<Api> by_hand = open_metal();
};

TEST_CASE_METHOD(BothApis, "Each workload gives the pixels of its hand-written version", "[pixels]") {
    for (const char* name : {"draws", "sets", "pipelines", "indirect", "dispatches", "deferred", "writes", "bindless",
                             "reused", "video", "cold", "cached", "fans", "counted", "tessellation", "geometry"}) {
        CAPTURE(name);
        const std::vector<uint32_t> pixels = pixels_of(*ingot, name);
        CHECK(std::set(pixels.begin(), pixels.end()).size() > 1);
        CHECK((pixels == pixels_of(*by_hand, name)));
    }
}

TEST_CASE_METHOD(BothApis, "A frame takes at most 1.1 times the Metal messages of a hand-written one") {
    for (const char* name :
         {"draws", "sets", "pipelines", "indirect", "dispatches", "deferred", "bindless", "reused", "empty"}) {
        CAPTURE(name);
        CHECK(warm_frame(*ingot, name, 500).at("messages") * 10 <= warm_frame(*by_hand, name, 500).at("messages") * 11);
    }
}

TEST_CASE_METHOD(BothApis, "Importing and destroying a video frame takes five messages more than by hand") {
    const auto messages_of = [](Counts counts) {
        std::erase_if(counts, [](const auto& entry) { return !entry.first.starts_with("messages:"); });
        return counts;
    };
    Counts expected = {{"messages:newTextureWithDescriptor:iosurface:plane:", 2}, {"messages:release", 2}};
    CHECK(messages_of(warm_frame(*by_hand, "video", 1)) == expected);
    expected.insert({{"messages:gpuResourceID", 2},
                     {"messages:addAllocations:count:", 1},
                     {"messages:removeAllocations:count:", 1},
                     {"messages:commit", 1}});
    CHECK(messages_of(warm_frame(*ingot, "video", 1)) == expected);
}

TEST_CASE_METHOD(BothApis, "A deferred frame has the passes, loads and stores of a hand-written one") {
    const Counts ours = warm_frame(*ingot, "deferred", 10);
    const Counts theirs = warm_frame(*by_hand, "deferred", 10);
    CHECK(ours.at("render_passes") == 3);
    for (const char* name :
         {"render_passes", "attachment_loads", "attachment_stores", "compute_passes", "blit_passes"}) {
        CAPTURE(name);
        CHECK(ours.at(name) == theirs.at(name));
    }
}

TEST_CASE("A pass of 100 fans, or of counted, tessellated or geometry draws, is one Metal pass") {
    const std::unique_ptr<Api> ingot = open_vulkan();
    for (const char* name : {"fans", "counted", "tessellation", "geometry"}) {
        CAPTURE(name);
        const Counts counts = warm_frame(*ingot, name, 100);
        CHECK(counts.at("draws") == 100);
        CHECK(counts.at("render_passes") == 1);
        CHECK(counts.at("compute_passes") == 1);
    }
}

TEST_CASE("Dispatches take a serial encoder only if a barrier follows each") {
    using namespace ingot::test;
    constexpr VkPipelineStageFlags2 kCompute = VK_PIPELINE_STAGE_2_COMPUTE_SHADER_BIT;
    struct Dispatches : Workload {
        void record() override {
            context.submit([&](VkCommandBuffer commands) {
                pipeline.bind(commands);
                for (const char step : steps) {
                    if (step == 'd') vkCmdDispatch(commands, 1, 1, 1);
                    if (step == '|') barrier(commands, kCompute, kCompute);
                }
            });
        }
        std::vector<uint32_t> pixels() override { return {}; }

        Context context;
        Pipeline pipeline = Pipeline::compute(context, {.source = "void main() {}"});
        std::string_view steps;
    } dispatches;
    // Only a concurrent encoder is sent barriers.
    for (const auto& [steps, barriers] : {std::pair("d|d|d", 0), {"dd|d", 1}, {"d|d|dd", 2}}) {
        dispatches.steps = steps;
        CHECK(count_frame(dispatches).at("barriers") == barriers);
    }
}

TEST_CASE("Once warm, a draw, a dispatch or a descriptor write takes no heap memory and no lock") {
    const std::unique_ptr<Api> ingot = open_vulkan();
    for (const char* name : {"draws", "sets", "pipelines", "indirect", "dispatches", "deferred", "writes", "reused"}) {
        CAPTURE(name);
        const Counts few = warm_frame(*ingot, name, 100);
        const Counts many = warm_frame(*ingot, name, 10'000);
        // A submit's own vary a little, as it races with its completion.
        CHECK(many.at("allocations") < few.at("allocations") + 20);
        CHECK(many.at("locks") < few.at("locks") + 20);
    }
    const Counts submit = warm_frame(*ingot, "draws", 1);
    CHECK(submit.at("allocations") > 0);
    CHECK(submit.at("locks") > 0);
}

TEST_CASE("A recorded plain draw takes at most 48 bytes") {
    const std::unique_ptr<Api> ingot = open_vulkan();
    for (const int64_t draws : {10'000, 100'000}) {
        const int64_t bytes = count_frame(*ingot->make("draws", draws)).at("recording_bytes");
        CHECK(bytes >= 16 * draws);
        CHECK(bytes <= 48 * draws);
    }
}

TEST_CASE("A frame's messages do not grow with live allocations or with a bindless set") {
    const std::unique_ptr<Api> ingot = open_vulkan();
    for (const char* name : {"allocations", "bindless"}) {
        CAPTURE(name);
        CHECK(warm_frame(*ingot, name, 1'000).at("messages") == warm_frame(*ingot, name, 100).at("messages"));
    }
}

TEST_CASE("F17: each of 1,000 submits of a reused command buffer costs a few messages, and one for each draw") {
    const std::unique_ptr<Api> ingot = open_vulkan();
    for (const int64_t draws : {1, 10'000}) {
        const std::unique_ptr<Workload> workload = ingot->make("reused", draws);
        time_frame(*workload);
        const Counts early = count_frame(*workload);
        for (int submit = 0; submit < 1'000; ++submit) time_frame(*workload);
        const Counts late = count_frame(*workload);
        CHECK(late.at("draws") == draws);
        CHECK(late.at("messages") == early.at("messages"));
        CHECK(late.at("messages") <= draws + 40);
        CHECK(late.at("live_objects") == 0);
    }
}

TEST_CASE("Pipelines with equal shaders share their Metal libraries") {
    struct Pipelines : Workload {
        void record() override {
            for (const VkPrimitiveTopology topology :
                 {VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP}) {
                made.push_back(ingot::test::Pipeline::graphics(
                    context, {.fragment = "layout(location = 0) out vec4 color; void main() { color = vec4(1); }",
                              .topology = topology}));
            }
        }
        std::vector<uint32_t> pixels() override { return {}; }

        ingot::test::Context context;
        std::vector<ingot::test::Pipeline> made;
    } pipelines;
    CHECK(count_frame(pipelines).at("libraries_compiled") == 2);
    CHECK(count_frame(pipelines).at("libraries_compiled") == 0);
}

TEST_CASE("A pipeline from saved cache data is not translated") {
    namespace fs = std::filesystem;
    // Each translation writes its shader here.
    const fs::path dumps = fs::temp_directory_path() / ("ingot-translations-" + std::to_string(getpid()));
    setenv("INGOT_DUMP_SHADERS", dumps.c_str(), 1);
    const std::unique_ptr<Api> ingot = open_vulkan();
    unsetenv("INGOT_DUMP_SHADERS");
    for (const std::string_view name : {"cold", "cached"}) {
        const std::unique_ptr<Workload> workload = ingot->make(name, 1);
        fs::remove_all(dumps);
        time_frame(*workload);
        CHECK((fs::remove_all(dumps) == 0) == (name == "cached"));
    }
}

}  // namespace
}  // namespace bench
