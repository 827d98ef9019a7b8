// Files named by a hash of what made them. Any number of processes may share the folder.
#pragma once

#include <cstdint>
#include <filesystem>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>

#include "msl/descriptor.hpp"

namespace metalsim::msl {

std::string cache_key(std::initializer_list<std::string_view> parts);

class DiskCache {
public:
    static constexpr uint64_t kShelves = 64;

    // A folder that anyone but its user can write would let them plant code, so the cache then holds nothing.
    DiskCache(const std::filesystem::path& folder, uint64_t limit_bytes);

    // The folder that METALSIM_CACHE names, or else the user's own.
    static const DiskCache& shared();

    // Compiled shaders. An entry that fails its checksum is a miss.
    std::optional<std::string> load(const std::string& key) const;
    void store(const std::string& key, std::string_view bytes) const;

    // Precompiled headers, of which a few are kept. An open one outlives its eviction.
    Descriptor open_header(const std::string& key) const;
    void store_header(const std::string& key, std::string_view bytes) const;

private:
    Descriptor open_entry(const std::string& shelf, const std::string& key) const;
    void write_entry(const std::string& shelf, const std::string& key, std::string_view bytes,
                     uint64_t limit_bytes) const;

    std::filesystem::path folder_;  // empty if unusable
    uint64_t shelf_limit_bytes_;
};

}  // namespace metalsim::msl
