// Pipeline cache data, the one format that users store. docs/pipeline-cache.md describes version 1.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "generated/features.hpp"
#include "shader/translate.hpp"
#include "util/hash.hpp"

namespace ingot {

// A shader's payload means something only to the translator whose version is part of its key, so it is kept as bytes.
struct CacheRecord {
    Digest key;
    std::string_view payload;
};

// The records of `data`, which they point into. Data from elsewhere gives none; damage ends the list. Both are logged.
std::vector<CacheRecord> read_cache_data(const Properties& device, std::string_view data);

// Writes as many whole records as fit, as vkGetPipelineCacheData does.
VkResult write_cache_data(const Properties& device, std::span<const CacheRecord> records, size_t* size_bytes,
                          void* data);

std::string payload_of(const TranslatedShader& shader);
// Nothing if the payload is not one that the driver could have made.
std::optional<TranslatedShader> shader_of(std::string_view payload);

// A record holds one of Metal's binary archives if its key has this low half, which also sorts it after the shaders.
// A release that does not know of archives takes it for a shader that never matches.
constexpr uint64_t kArchiveKeyLow = UINT64_MAX;

struct ArchiveContents {
    // The GPU and system that made it, for the log.
    std::string_view origin;
    std::string_view file;
};

std::string payload_of(const ArchiveContents& archive);
// It points into the payload. Only Metal can judge the file.
ArchiveContents archive_of(std::string_view payload);
Digest archive_key(std::string_view payload);

}  // namespace ingot
