// Metal's binaries in a pipeline cache. Only metalsim can tell a hit from a compile.
#if __has_include(<metalsim/metalsim.h>)
#include <metalsim/metalsim.h>
#include <unistd.h>

#include <catch2/generators/catch_generators.hpp>
#include <cstdlib>
#include <filesystem>
#include <thread>

#include "vulkan/cached_pipelines.hpp"

namespace ingot::test::binaries {
namespace {

namespace fs = std::filesystem;

/// Sets an environment variable while it lives.
class Variable {
public:
    Variable(const char* name, const std::string& value) : name_(name) {
        if (const char* old = std::getenv(name)) old_ = old;
        setenv(name, value.c_str(), 1);
    }
    Variable(const Variable&) = delete;
    ~Variable() { old_ ? setenv(name_, old_->c_str(), 1) : unsetenv(name_); }

private:
    const char* name_;
    std::optional<std::string> old_;
};

/// Gives the driver a temporary folder of its own. It must leave no file and no Metal object behind.
struct Binaries {
    Binaries() { fs::create_directory(folder); }
    Binaries(const Binaries&) = delete;
    ~Binaries() {
        CHECK(folder_count() == 0);
        fs::remove_all(folder);
    }

    size_t folder_count() const {
        return std::ranges::count_if(fs::directory_iterator(folder), [](const fs::directory_entry& entry) {
            return entry.path().filename().string().starts_with("ingot-temporary-");
        });
    }

    const LeakCheck leak_check;
    const fs::path folder = fs::temp_directory_path() / ("ingot-binaries-" + std::to_string(getpid()));
    const Variable temporary{"TMPDIR", folder};
};

CachedPipelines collector() {
    const Variable collect("INGOT_COLLECT_BINARIES", "1");
    return CachedPipelines();
}

/// Makes and runs a pipeline. Returns whether an archive had it, in which case Metal must have compiled none.
bool is_archived(const std::function<void()>& make_and_run) {
    const uint64_t hits = metalsim_counter(METALSIM_COUNTER_ARCHIVE_HITS);
    const uint64_t compiles = metalsim_counter(METALSIM_COUNTER_PIPELINES_COMPILED);
    make_and_run();
    const bool is_hit = metalsim_counter(METALSIM_COUNTER_ARCHIVE_HITS) > hits;
    CHECK(is_hit == (metalsim_counter(METALSIM_COUNTER_PIPELINES_COMPILED) == compiles));
    return is_hit;
}

bool is_archived(const CachedPipelines& pipelines, VkPipelineCache cache, uint32_t constant) {
    return is_archived([&] { pipelines.run(cache, constant); });
}

std::string collected(std::initializer_list<uint32_t> constants, const std::string& start = {}) {
    const CachedPipelines pipelines = collector();
    const Owned<VkPipelineCache> cache = pipelines.open(start);
    for (const uint32_t constant : constants) pipelines.run(cache, constant);
    return pipelines.data_of(cache);
}

std::string shaders_alone(uint32_t constant) {
    const CachedPipelines pipelines;
    const Owned<VkPipelineCache> cache = pipelines.open({});
    pipelines.run(cache, constant);
    return pipelines.data_of(cache);
}

TEST_CASE_METHOD(Binaries, "F14: collected data spares another device Metal's pipeline compile", "[binaries]") {
    const std::string data = collected({1, 2});
    const CachedPipelines pipelines;
    const Owned<VkPipelineCache> cache = pipelines.open(data);
    CHECK(folder_count() == 0);
    CHECK(is_archived(pipelines, cache, 1));
    CHECK(is_archived(pipelines, cache, 2));
    CHECK(folder_count() == 1);
    CHECK(pipelines.data_of(cache) == data);
    CHECK(!is_archived(pipelines, nullptr, 1));

    // Without the setting, a new pipeline adds only its shader.
    CHECK(!is_archived(pipelines, cache, 3));
    CHECK(!is_archived(pipelines, pipelines.open(pipelines.data_of(cache)), 3));
}

TEST_CASE_METHOD(Binaries, "A graphics pipeline is archived with its fixed state", "[binaries]") {
    const auto draw = [](const CachedPipelines& pipelines, VkPipelineCache cache, VkColorComponentFlags mask) {
        std::optional<Pipeline> pipeline;
        const bool is_hit = is_archived([&] {
            pipeline = Pipeline::graphics(
                pipelines.context, {.fragment = "layout(location = 0) out vec4 color; void main() { color = vec4(1); }",
                                    .adjust = [&](GraphicsState& state) { state.blend[0].colorWriteMask = mask; },
                                    .cache = cache});
        });
        const Image image(pipelines.context);
        pipelines.context.submit([&](VkCommandBuffer commands) {
            begin_rendering(commands, {.colors = {&image}});
            pipeline->bind(commands);
            vkCmdDraw(commands, 3, 1, 0, 0);
            vkCmdEndRendering(commands);
        });
        CHECK(image.read()[0] == (mask == 0xf ? Rgba8{255, 255, 255, 255} : Rgba8{255, 0, 0, 255}));
        return is_hit;
    };
    const CachedPipelines first = collector();
    const Owned<VkPipelineCache> cache = first.open({});
    CHECK(!draw(first, cache, 0xf));
    const CachedPipelines second;
    const Owned<VkPipelineCache> shipped = second.open(first.data_of(cache));
    CHECK(draw(second, shipped, 0xf));
    CHECK(!draw(second, shipped, VK_COLOR_COMPONENT_R_BIT | VK_COLOR_COMPONENT_A_BIT));
}

TEST_CASE_METHOD(Binaries, "Collecting again adds only the pipelines that are new", "[binaries]") {
    const std::string first = collected({1});
    CHECK(collected({1}, first) == first);
    const std::string both = collected({1, 2}, first);
    CHECK(collected({2, 1}, both) == both);
    const CachedPipelines pipelines;
    const Owned<VkPipelineCache> cache = pipelines.open(both);
    CHECK(is_archived(pipelines, cache, 1));
    CHECK(is_archived(pipelines, cache, 2));
}

TEST_CASE_METHOD(Binaries, "A merge brings archives, and pipelines that are not yet in one", "[binaries]") {
    const CachedPipelines pipelines = collector();
    const Owned<VkPipelineCache> merged = pipelines.open({});
    {
        const Owned<VkPipelineCache> saved = pipelines.open(collected({1}));
        const Owned<VkPipelineCache> unsaved = pipelines.open({});
        CHECK(is_archived(pipelines, saved, 1));
        pipelines.run(unsaved, 1);
        const VkPipelineCache sources[] = {saved, unsaved, saved};
        VK_CHECK(vkMergePipelineCaches(pipelines.context.device(), merged, 3, sources));
        CHECK(pipelines.data_of(merged) == pipelines.data_of(saved));
        pipelines.run(unsaved, 2);
        VK_CHECK(vkMergePipelineCaches(pipelines.context.device(), merged, 3, sources));
    }
    CHECK(is_archived(pipelines, merged, 1));
    CHECK(is_archived(pipelines, pipelines.open(pipelines.data_of(merged)), 2));
}

TEST_CASE_METHOD(Binaries, "Data that does not fit loses its archive and keeps its shaders", "[binaries]") {
    const CachedPipelines pipelines = collector();
    const Owned<VkPipelineCache> cache = pipelines.open({});
    pipelines.run(cache, 1);
    std::string data(pipelines.data_of(cache).size() - 1, '\0');
    size_t size = data.size();
    CHECK(vkGetPipelineCacheData(pipelines.context.device(), cache, &size, data.data()) == VK_INCOMPLETE);
    CHECK(data.substr(0, size) == shaders_alone(1));
}

TEST_CASE_METHOD(Binaries, "After an update of the system, pipelines are compiled and collected again", "[binaries]") {
    const std::string outdated = collected({1});
    metalsim_update_system();
    const CachedPipelines pipelines;
    CHECK(!is_archived(pipelines, pipelines.open(outdated), 1));
    CHECK(is_archived(pipelines, pipelines.open(collected({1}, outdated)), 1));
}

TEST_CASE_METHOD(Binaries, "Another GPU's archive is offered, refused and kept", "[binaries]") {
    const Variable level("INGOT_LOG", "info");
    const CachedPipelines pipelines;
    const std::string data = pipelines.sample("pipeline-cache-v1-archive.bin");
    const Owned<VkPipelineCache> cache = pipelines.open(data);
    const LogCapture log;
    CHECK(!is_archived(pipelines, cache, 9));
    // The sample is from apple9-mac.
    CHECK(log.contains("Metal refused the pipeline cache's binary archive from") ==
          (std::string_view(metalsim_device_name()) != "apple9-mac"));
    CHECK(pipelines.data_of(cache).ends_with(data.substr(data.rfind("metalsim binary archive"))));
}

TEST_CASE_METHOD(Binaries, "Whichever step of saving fails, the data has its shaders and keeps its size",
                 "[binaries]") {
    const auto [step, cause] = GENERATE(table<uint32_t, const char*>(
        {{0, "made no binary archive"}, {1, "could not add a pipeline"}, {2, "could not write a binary archive"}}));
    const CachedPipelines pipelines = collector();
    const Owned<VkPipelineCache> cache = pipelines.open({});
    pipelines.run(cache, 1);
    const LogCapture log;
    metalsim_inject_fault(METALSIM_FAULT_ARCHIVE, step, 1);
    CHECK(pipelines.data_of(cache) == shaders_alone(1));
    CHECK(log.contains(cause));
}

TEST_CASE_METHOD(Binaries, "A pipeline is compiled if its archive does not open, or cannot make it", "[binaries]") {
    const std::string data = collected({1});
    const CachedPipelines pipelines;
    for (const MetalsimFault fault : {METALSIM_FAULT_ARCHIVE, METALSIM_FAULT_PIPELINE}) {
        const Owned<VkPipelineCache> cache = pipelines.open(data);
        const LogCapture log;
        metalsim_inject_fault(fault, 0, 1);
        CHECK(!is_archived(pipelines, cache, 1));
        CHECK(log.contains("Metal refused the pipeline cache's binary archive") == (fault == METALSIM_FAULT_ARCHIVE));
        CHECK(folder_count() == (fault == METALSIM_FAULT_ARCHIVE ? 0 : 1));
        CHECK(pipelines.data_of(cache) == data);
    }
}

TEST_CASE_METHOD(Binaries, "With no temporary folder, pipelines and data do without archives", "[binaries]") {
    const std::string data = collected({1});
    const CachedPipelines pipelines = collector();
    const Owned<VkPipelineCache> cache = pipelines.open(data);
    const Variable missing("TMPDIR", folder / "missing");
    const LogCapture log;
    CHECK(!is_archived(pipelines, cache, 1));
    CHECK(pipelines.data_of(cache) == data);
    CHECK(log.contains("cannot make a temporary folder"));
}

TEST_CASE_METHOD(Binaries, "Folders of processes that have ended are removed, and no others", "[binaries]") {
    // No system has a process id this high.
    const fs::path abandoned = folder / "ingot-temporary-2000000000-abcdef";
    const fs::path kept[] = {folder / ("ingot-temporary-" + std::to_string(getpid()) + "-abcdef"),
                             folder / "ingot-temporary-notes", folder / "2000000000-abcdef"};
    fs::create_directories(abandoned / "contents");
    for (const fs::path& path : kept) fs::create_directory(path);
    collected({1});
    CHECK(!fs::exists(abandoned));
    for (const fs::path& path : kept) CHECK(fs::remove(path));
}

TEST_CASE_METHOD(Binaries, "Under shader validation, archives are kept but neither used nor made", "[binaries]") {
    const std::string data = collected({1});
    const Variable validation("MTL_SHADER_VALIDATION", "1");
    CHECK(collected({1}, data) == data);
    CHECK(collected({1}) == shaders_alone(1));
}

TEST_CASE_METHOD(Binaries, "Threads that create, merge and save through one cache lose no pipeline", "[binaries]") {
    const CachedPipelines pipelines = collector();
    const Owned<VkPipelineCache> cache = pipelines.open(collected({0}));
    constexpr uint32_t kThreads = 4;
    VkDevice device = pipelines.context.device();
    std::atomic<uint32_t> failures = 0;
    std::vector<std::thread> threads;
    threads.reserve(kThreads);
    for (uint32_t thread = 0; thread < kThreads; ++thread) {
        threads.emplace_back([&, thread, own = pipelines.open({})] {
            for (const uint32_t constant : {thread, (thread + 1) % kThreads}) {
                size_t size = 0;
                failures += pipelines.make(cache, constant).result != VK_SUCCESS;
                failures += vkMergePipelineCaches(device, own, 1, &cache.get()) != VK_SUCCESS;
                failures += vkGetPipelineCacheData(device, own, &size, nullptr) != VK_SUCCESS;
                failures += vkGetPipelineCacheData(device, cache, &size, nullptr) != VK_SUCCESS;
            }
        });
    }
    for (std::thread& thread : threads) thread.join();
    CHECK(failures == 0);
    const Owned<VkPipelineCache> shipped = pipelines.open(pipelines.data_of(cache));
    for (uint32_t constant = 0; constant < kThreads; ++constant) CHECK(is_archived(pipelines, shipped, constant));
}

}  // namespace
}  // namespace ingot::test::binaries
#endif
