// The disk cache, and the compiler's processes and memory.
#include <sys/stat.h>
#include <sys/wait.h>

#include <fstream>
#include <thread>

#include "msl/clang_process.hpp"
#include "msl/disk_cache.hpp"
#include "shader.hpp"

namespace msl_test {
namespace {

namespace fs = std::filesystem;

struct Folder {
    Folder() : path((fs::temp_directory_path() / "msl_cache_XXXXXX").string()) {
        REQUIRE(mkdtemp(path.data()) != nullptr);
    }
    ~Folder() {
        std::error_code ignored;
        fs::remove_all(path, ignored);
    }

    std::vector<fs::path> files() const {
        std::vector<fs::path> found;
        for (const fs::directory_entry& entry : fs::recursive_directory_iterator(path)) {
            if (entry.is_regular_file()) found.push_back(entry);
        }
        return found;
    }

    std::string path;
};

// A source that no earlier run has left in the cache.
std::string fresh_kernel(uint32_t value) {
    const std::string stamp = std::to_string(std::chrono::system_clock::now().time_since_epoch().count());
    return kernel_of("uint", "uint stamp" + stamp + " = " + std::to_string(value) + "; out[0] = stamp" + stamp + ";");
}

bool stores_its_value(uint32_t value) {
    const CompileResult result = compile_source(fresh_kernel(value));
    if (!result.library) return false;
    std::string error;
    Words out(1);
    Bindings bindings;
    bindings.buffers[0] = buffer_of(out);
    return !result.library->make_function("f", {}, error)->dispatch(bindings, {}) && out[0] == value;
}

bool child_succeeds(pid_t child) {
    int status = 0;
    return waitpid(child, &status, 0) == child && WIFEXITED(status) && WEXITSTATUS(status) == 0;
}

size_t loaded_shader_count() {
    std::ifstream maps("/proc/self/maps");
    size_t count = 0;
    for (std::string line; std::getline(maps, line);)
        count += line.find(" r-xp 00000000 00:00 0 ") != std::string::npos ? 1 : 0;
    return count;
}

}  // namespace

TEST_CASE("The cache returns what was stored, and nothing that is damaged") {
    const Folder folder;
    const DiskCache cache(folder.path, 1 << 20);
    const std::string key = cache_key({"a", "bc"});
    CHECK(key != cache_key({"ab", "c"}));
    CHECK_FALSE(cache.load(key));
    cache.store(key, "code");
    CHECK(cache.load(key) == "code");
    std::fstream(folder.files().at(0)).put('x');
    CHECK_FALSE(cache.load(key));
}

TEST_CASE("The cache stays within its bound") {
    constexpr uint64_t kLimit = DiskCache::kShelves * 2500;
    const Folder folder;
    const DiskCache cache(folder.path, kLimit);
    for (int i = 0; i < 600; ++i) cache.store(cache_key({std::to_string(i)}), std::string(1000, 'x'));
    uint64_t total = 0;
    for (const fs::path& file : folder.files()) total += fs::file_size(file);
    CHECK(total <= kLimit);
    CHECK(total > kLimit / 2);
}

TEST_CASE("A folder that others can write is not used") {
    const Folder folder;
    const std::string key = cache_key({"key"});
    DiskCache(folder.path, 1 << 20).store(key, "code");
    for (const fs::perms writers : {fs::perms::group_write, fs::perms::others_write}) {
        fs::permissions(folder.path, fs::perms::owner_all | writers);
        const DiskCache cache(folder.path, 1 << 20);
        CHECK_FALSE(cache.load(key));
        cache.store(cache_key({"another"}), "code");
        CHECK(folder.files().size() == 1);
    }
}

TEST_CASE("A new cache is its user's alone whatever the umask, and is not reached through a link") {
    const Folder folder;
    const fs::path real = fs::path(folder.path) / "real", link = fs::path(folder.path) / "link";
    const std::string key = cache_key({"key"});
    const mode_t mask = umask(0);
    DiskCache(real, 1 << 20).store(key, "code");
    umask(mask);
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder.path)) {
        CHECK((entry.status().permissions() & ~fs::perms::owner_all) == fs::perms::none);
    }
    fs::create_directory_symlink(real, link);
    CHECK(DiskCache(real, 1 << 20).load(key) == "code");
    CHECK_FALSE(DiskCache(link, 1 << 20).load(key));
}

TEST_CASE("The compiler starts with no shell and no environment") {
    const std::string words = "$HOME * 'a  b'; echo `echo c`";
    CHECK(ClangProcess("/bin/echo", {words}, {}, 1).compile("").bytes == words + " -\n");
    CHECK(ClangProcess("/bin/cat", {"/proc/self/environ"}, {}, 1).compile("input").bytes == "input");
}

TEST_CASE("Processes that share an entry never see half of it") {
    const Folder folder;
    const DiskCache cache(folder.path, 1 << 30);
    const std::string key = cache_key({"key"}), bytes(200000, 'x');
    const auto always_whole = [&] {
        bool whole = true;
        for (int i = 0; i < 30; ++i) {
            cache.store(key, bytes);
            whole &= cache.load(key) == bytes;
        }
        return whole;
    };
    const pid_t child = fork();
    if (child == 0) _exit(always_whole() ? 0 : 1);
    CHECK(always_whole());
    CHECK(child_succeeds(child));
}

TEST_CASE("Threads and forked children compile side by side") {
    REQUIRE(stores_its_value(1));
    const pid_t child = fork();
    if (child == 0) _exit(stores_its_value(2) ? 0 : 1);
    std::array<bool, 6> passed{};
    {
        std::vector<std::jthread> threads;
        threads.reserve(passed.size());
        for (uint32_t i = 0; i < passed.size(); ++i)
            threads.emplace_back([&, i] { passed[i] = stores_its_value(10 + i); });
    }
    CHECK(std::ranges::count(passed, true) == passed.size());
    CHECK(child_succeeds(child));
}

TEST_CASE("Code is unloaded with the last function that uses it") {
    const size_t before = loaded_shader_count();
    auto function = build(kernel_of("uint", "out[0] = 1;"));
    CHECK(loaded_shader_count() == before + 1);
    function.reset();
    CHECK(loaded_shader_count() == before);
}

}  // namespace msl_test
