#include "pipeline/pipeline_cache.hpp"

#include <algorithm>
#include <tuple>

#include "device/device.hpp"
#include "generated/entry_points.hpp"
#include "pipeline/cache_format.hpp"

namespace ingot {

PipelineCache::PipelineCache(Device& device, const VkPipelineCacheCreateInfo& info)
    : device_(device), binaries_(device) {
    if (info.initialDataSize == 0 || info.pInitialData == nullptr) return;
    const std::string_view data(static_cast<const char*>(info.pInitialData), info.initialDataSize);
    for (const CacheRecord& record : read_cache_data(device.physical().properties(), data)) {
        if (record.key.low == kArchiveKeyLow) {
            binaries_.insert(record);
        } else {
            payloads_.emplace(record.key, record.payload);
        }
    }
}

std::optional<TranslatedShader> PipelineCache::find(const Digest& key) {
    const std::scoped_lock lock(mutex_);
    const auto found = payloads_.find(key);
    return found != payloads_.end() ? shader_of(found->second) : std::nullopt;
}

void PipelineCache::insert(const Digest& key, const TranslatedShader& shader) {
    std::string payload = payload_of(shader);
    const std::scoped_lock lock(mutex_);
    payloads_[key] = std::move(payload);
}

void PipelineCache::merge(PipelineCache& source) {
    binaries_.merge(source.binaries_);
    const std::scoped_lock lock(mutex_, source.mutex_);
    payloads_.insert(source.payloads_.begin(), source.payloads_.end());
}

VkResult PipelineCache::get_data(size_t* size_bytes, void* data) {
    const CachedBinaries::Archives archives = binaries_.save();
    const std::scoped_lock lock(mutex_);
    std::vector<CacheRecord> records;
    records.reserve(payloads_.size() + archives.size());
    for (const auto& [key, payload] : payloads_) records.push_back({key, payload});
    for (const std::shared_ptr<BinaryArchive>& archive : archives) records.push_back(archive->record());
    // Equal contents give equal bytes.
    std::ranges::sort(records, {},
                      [](const CacheRecord& record) { return std::pair(record.key.low, record.key.high); });
    return write_cache_data(device_.physical().properties(), records, size_bytes, data);
}

namespace entry {

VkResult CreatePipelineCache(VkDevice device, const VkPipelineCacheCreateInfo* info,
                             const VkAllocationCallbacks* callbacks, VkPipelineCache* cache) {
    return from(device)->create<PipelineCache>(callbacks, cache, *info);
}

void DestroyPipelineCache(VkDevice device, VkPipelineCache cache, const VkAllocationCallbacks* callbacks) {
    from(device)->destroy(from(cache), callbacks);
}

VkResult GetPipelineCacheData(VkDevice /*device*/, VkPipelineCache cache, size_t* size_bytes, void* data) {
    return from(cache)->get_data(size_bytes, data);
}

VkResult MergePipelineCaches(VkDevice /*device*/, VkPipelineCache cache, uint32_t count,
                             const VkPipelineCache* sources) {
    for (VkPipelineCache source : std::span(sources, count)) from(cache)->merge(*from(source));
    return VK_SUCCESS;
}

}  // namespace entry
}  // namespace ingot
