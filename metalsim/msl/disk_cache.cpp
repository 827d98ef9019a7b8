#include "msl/disk_cache.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <vector>

#define XXH_INLINE_ALL
#include <xxhash.h>

namespace metalsim::msl {
namespace {

namespace fs = std::filesystem;

constexpr uint64_t kCacheLimitBytes = uint64_t{256} << 20;
constexpr uint64_t kHeaderLimitBytes = uint64_t{128} << 20;
constexpr size_t kKeyLength = 32;

bool make_private_folder(const fs::path& folder) {
    std::error_code ignored;
    fs::create_directories(folder.parent_path(), ignored);
    mkdir(folder.c_str(), S_IRWXU);
    struct stat status{};
    return lstat(folder.c_str(), &status) == 0 && S_ISDIR(status.st_mode) && status.st_uid == geteuid() &&
           (status.st_mode & (S_IWGRP | S_IWOTH)) == 0;
}

fs::path default_folder() {
    if (const char* chosen = std::getenv("METALSIM_CACHE"); chosen != nullptr && *chosen != '\0') return chosen;
    if (const char* base = std::getenv("XDG_CACHE_HOME"); base != nullptr && *base == '/')
        return fs::path(base) / "metalsim";
    if (const char* home = std::getenv("HOME"); home != nullptr && access(home, W_OK) == 0)
        return fs::path(home) / ".cache/metalsim";
    return "/tmp/metalsim-" + std::to_string(geteuid());
}

std::string shelf_of(const std::string& key) {
    return std::to_string(XXH3_64bits(key.data(), key.size()) % DiskCache::kShelves);
}

// Removes the entries used longest ago until the rest fit.
void trim_shelf(const fs::path& shelf, uint64_t limit_bytes) {
    struct Entry {
        fs::path path;
        std::pair<int64_t, int64_t> used;
        uint64_t size_bytes;
    };
    std::vector<Entry> entries;
    uint64_t total_bytes = 0;
    std::error_code error;
    for (fs::directory_iterator file(shelf, error); !error && file != fs::directory_iterator(); file.increment(error)) {
        struct stat status{};
        if (lstat(file->path().c_str(), &status) != 0) continue;
        entries.push_back(
            {file->path(), {status.st_mtim.tv_sec, status.st_mtim.tv_nsec}, static_cast<uint64_t>(status.st_size)});
        total_bytes += entries.back().size_bytes;
    }
    if (total_bytes <= limit_bytes) return;
    std::ranges::sort(entries, std::greater(), &Entry::used);
    for (; total_bytes > limit_bytes; entries.pop_back()) {
        unlink(entries.back().path.c_str());
        total_bytes -= entries.back().size_bytes;
    }
}

}  // namespace

std::string cache_key(std::initializer_list<std::string_view> parts) {
    std::vector<XXH128_hash_t> hashes;
    for (const std::string_view part : parts) hashes.push_back(XXH3_128bits(part.data(), part.size()));
    const XXH128_hash_t hash = XXH3_128bits(hashes.data(), hashes.size() * sizeof(XXH128_hash_t));
    char text[kKeyLength + 1];
    std::snprintf(text, sizeof(text), "%016lx%016lx", hash.high64, hash.low64);
    return text;
}

DiskCache::DiskCache(const fs::path& folder, uint64_t limit_bytes) : shelf_limit_bytes_(limit_bytes / kShelves) {
    std::error_code error;
    const fs::path whole = fs::absolute(folder.has_filename() ? folder : folder.parent_path(), error);
    if (!error && make_private_folder(whole)) {
        folder_ = whole;
    } else {
        std::fprintf(stderr, "metalsim: shaders are not cached, because %s is not a folder that only you can write\n",
                     folder.c_str());
    }
}

const DiskCache& DiskCache::shared() {
    static const auto* cache = new DiskCache(default_folder(), kCacheLimitBytes);  // outlives threads at exit
    return *cache;
}

std::optional<std::string> DiskCache::load(const std::string& key) const {
    const Descriptor file = open_entry(shelf_of(key), key);
    std::string bytes;
    while (file && file.read_some(bytes)) {
    }
    if (bytes.size() < kKeyLength) return std::nullopt;
    const std::string checksum = bytes.substr(bytes.size() - kKeyLength);
    bytes.resize(bytes.size() - kKeyLength);
    return checksum == cache_key({key, bytes}) ? std::optional(std::move(bytes)) : std::nullopt;
}

void DiskCache::store(const std::string& key, std::string_view bytes) const {
    write_entry(shelf_of(key), key, std::string(bytes) + cache_key({key, bytes}), shelf_limit_bytes_);
}

Descriptor DiskCache::open_header(const std::string& key) const { return open_entry("headers", key); }

void DiskCache::store_header(const std::string& key, std::string_view bytes) const {
    write_entry("headers", key, bytes, kHeaderLimitBytes);
}

Descriptor DiskCache::open_entry(const std::string& shelf, const std::string& key) const {
    if (folder_.empty()) return {};
    Descriptor file(open((folder_ / shelf / key).c_str(), O_RDONLY | O_CLOEXEC | O_NOFOLLOW));
    if (file) futimens(file.number(), nullptr);
    return file;
}

// An entry appears whole or not at all. What a killed writer leaves is evicted like any entry.
void DiskCache::write_entry(const std::string& shelf, const std::string& key, std::string_view bytes,
                            uint64_t limit_bytes) const {
    if (folder_.empty() || !make_private_folder(folder_) || !make_private_folder(folder_ / shelf)) return;
    const fs::path path = folder_ / shelf / key;
    std::string draft = path.string() + ".XXXXXX";
    const Descriptor file(mkostemp(draft.data(), O_CLOEXEC));
    if (!file) return;
    if (!file.write_all(bytes) || rename(draft.c_str(), path.c_str()) != 0) unlink(draft.c_str());
    trim_shelf(folder_ / shelf, limit_bytes);
}

}  // namespace metalsim::msl
