#pragma once

#include <mutex>
#include <optional>
#include <string>
#include <unordered_map>

#include "device/object.hpp"
#include "pipeline/cached_binaries.hpp"
#include "shader/translate.hpp"
#include "util/hash.hpp"

namespace ingot {

// Translated shaders, by a digest of everything that went into them, and Metal's binaries.
class PipelineCache : public Object {
public:
    PipelineCache(Device& device, const VkPipelineCacheCreateInfo& info);

    std::optional<TranslatedShader> find(const Digest& key);
    void insert(const Digest& key, const TranslatedShader& shader);
    CachedBinaries& binaries() { return binaries_; }
    void merge(PipelineCache& source);
    VkResult get_data(size_t* size_bytes, void* data);

private:
    Device& device_;
    std::mutex mutex_;
    std::unordered_map<Digest, std::string, DigestHash> payloads_;
    CachedBinaries binaries_;
};

}  // namespace ingot
