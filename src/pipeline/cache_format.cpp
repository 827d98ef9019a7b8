#include "pipeline/cache_format.hpp"

#include <algorithm>
#include <cstring>

#include "pipeline/slot_capacity.hpp"
#include "util/log.hpp"

namespace ingot {
namespace {

struct FormatHeader {
    char magic[4] = {'I', 'N', 'G', 'T'};
    uint32_t version = 1;
};

struct RecordHeader {
    Digest key;
    uint64_t payload_bytes = 0;
    Digest checksum;
};

static_assert(sizeof(VkPipelineCacheHeaderVersionOne) == 32 && sizeof(FormatHeader) == 8 && sizeof(RecordHeader) == 40);

VkPipelineCacheHeaderVersionOne vulkan_header(const Properties& device) {
    VkPipelineCacheHeaderVersionOne header{sizeof header, VK_PIPELINE_CACHE_HEADER_VERSION_ONE, device.vendorID,
                                           device.deviceID};
    std::memcpy(header.pipelineCacheUUID, device.pipelineCacheUUID, VK_UUID_SIZE);
    return header;
}

Digest checksum_of(const CacheRecord& record) { return Hasher().add(record.key).add_text(record.payload).digest(); }

template <class T>
std::string_view bytes_of(const T& value) {
    return {reinterpret_cast<const char*>(&value), sizeof value};
}

bool skip_prefix(std::string_view& data, std::string_view prefix) {
    if (!data.starts_with(prefix)) return false;
    data.remove_prefix(prefix.size());
    return true;
}

std::optional<CacheRecord> take_record(std::string_view& data) {
    RecordHeader header;
    if (data.size() < sizeof header) return std::nullopt;
    std::memcpy(&header, data.data(), sizeof header);
    data.remove_prefix(sizeof header);
    if (data.size() < header.payload_bytes) return std::nullopt;
    const CacheRecord record{header.key, data.substr(0, header.payload_bytes)};
    data.remove_prefix(header.payload_bytes);
    return checksum_of(record) == header.checksum ? std::optional(record) : std::nullopt;
}

// Pipelines size their scratch memory by these, and translate their next stage with them.
bool is_within_limits(const StagedReflection& staged) {
    const GeometryModes& geometry = staged.geometry;
    return staged.outputs.clip_count + staged.outputs.cull_count <= kMaxDistances && geometry.corners <= 3 &&
           geometry.max_vertices <= kMaxEmittedVertices && geometry.invocations <= kMaxGeometryInvocations &&
           geometry.stream_count <= kMaxStreams;
}

}  // namespace

std::vector<CacheRecord> read_cache_data(const Properties& device, std::string_view data) {
    std::vector<CacheRecord> records;
    if (!skip_prefix(data, bytes_of(vulkan_header(device)))) {
        log(LogLevel::kWarn,
            "ignoring pipeline cache data: its header is cut short, or is another driver's or device's");
    } else if (!data.empty() && !skip_prefix(data, bytes_of(FormatHeader{}))) {
        log(LogLevel::kWarn, "ignoring pipeline cache data: it is damaged, or in a later version of the format");
    } else {
        while (!data.empty()) {
            const std::optional<CacheRecord> record = take_record(data);
            if (!record) {
                log(LogLevel::kWarn, "ignoring pipeline cache data after record %zu: it is cut short or damaged",
                    records.size());
                break;
            }
            records.push_back(*record);
        }
    }
    return records;
}

VkResult write_cache_data(const Properties& device, std::span<const CacheRecord> records, size_t* size_bytes,
                          void* data) {
    const size_t room = data != nullptr ? *size_bytes : SIZE_MAX;
    *size_bytes = 0;
    const auto append = [&](std::string_view header, std::string_view payload) {
        if (header.size() + payload.size() > room - *size_bytes) return false;
        if (data != nullptr) {
            std::ranges::copy(payload, std::ranges::copy(header, static_cast<char*>(data) + *size_bytes).out);
        }
        *size_bytes += header.size() + payload.size();
        return true;
    };
    if (!append(bytes_of(vulkan_header(device)), {}) || !append(bytes_of(FormatHeader{}), {})) return VK_INCOMPLETE;
    for (const CacheRecord& record : records) {
        const RecordHeader header{record.key, record.payload.size(), data != nullptr ? checksum_of(record) : Digest{}};
        if (!append(bytes_of(header), record.payload)) return VK_INCOMPLETE;
    }
    return VK_SUCCESS;
}

std::string payload_of(const TranslatedShader& shader) {
    return std::string(bytes_of(shader.reflection)).append(shader.msl);
}

std::optional<TranslatedShader> shader_of(std::string_view payload) {
    TranslatedShader shader;
    if (payload.size() < sizeof(Reflection)) return std::nullopt;
    // The reflection ends with its flags, and a bool can hold only 0 or 1.
    for (size_t at = offsetof(Reflection, writes_memory); at < sizeof(Reflection); ++at) {
        if (static_cast<uint8_t>(payload[at]) > 1) return std::nullopt;
    }
    std::memcpy(&shader.reflection, payload.data(), sizeof(Reflection));
    // The encoder trusts these to index and copy its own memory.
    if (shader.reflection.used_slots >> kBufferSlotCount != 0) return std::nullopt;
    for (uint32_t slot = kMaxDescriptorSets; slot < kBufferSlotCount; ++slot) {
        if (shader.reflection.slot_bytes[slot] > slot_capacity_bytes(slot)) return std::nullopt;
    }
    if (!is_within_limits(shader.reflection.staged)) return std::nullopt;
    shader.msl = payload.substr(sizeof(Reflection));
    return shader;
}

std::string payload_of(const ArchiveContents& archive) {
    return std::string(archive.origin).append(1, '\0').append(archive.file);
}

ArchiveContents archive_of(std::string_view payload) {
    const size_t end = payload.find('\0');
    if (end == std::string_view::npos) return {};
    return {payload.substr(0, end), payload.substr(end + 1)};
}

Digest archive_key(std::string_view payload) { return {kArchiveKeyLow, Hasher().add_text(payload).digest().high}; }

}  // namespace ingot
