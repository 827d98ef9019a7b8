// Pipeline cache data: the input is read as a whole cache, and as the payload of one record.
#include <algorithm>
#include <cstdlib>
#include <cstring>

#include "pipeline/cache_format.hpp"
#include "pipeline/slot_capacity.hpp"
#include "util/log.hpp"

namespace ingot {
namespace {

void require(bool condition) {
    if (!condition) std::abort();
}

// The device that the data claims to be from, so that the reader gets past the header.
Properties device_named_by(std::string_view data) {
    VkPipelineCacheHeaderVersionOne header{};
    data.copy(reinterpret_cast<char*>(&header), sizeof header);
    Properties device{};
    device.vendorID = header.vendorID;
    device.deviceID = header.deviceID;
    std::ranges::copy(header.pipelineCacheUUID, device.pipelineCacheUUID);
    return device;
}

void check_payload(std::string_view payload) {
    const ArchiveContents archive = archive_of(payload);
    require(archive.file.empty() || payload_of(archive) == payload);
    const std::optional<TranslatedShader> shader = shader_of(payload);
    if (!shader) return;
    require(payload_of(*shader) == payload);
    const Reflection& reflection = shader->reflection;
    require(reflection.used_slots < 1U << kBufferSlotCount);
    for (uint32_t slot = kMaxDescriptorSets; slot < kBufferSlotCount; ++slot) {
        require(reflection.slot_bytes[slot] <= slot_capacity_bytes(slot));
    }
    // UBSan reports the load of a bool that is neither true nor false.
    for (const bool flag : {reflection.writes_memory, reflection.reads_draw_index, reflection.needs_safe_math,
                            reflection.has_invariant_position, reflection.computes_alpha_coverage,
                            reflection.uses_images, reflection.writes_images}) {
        [[maybe_unused]] const volatile bool loaded = flag;
    }
}

// However little room there is, what is written reads back as the first records.
void check_rewriting(const Properties& device, std::span<const CacheRecord> records, size_t room_bytes) {
    std::vector<char> written(room_bytes + 1);
    const VkResult result = write_cache_data(device, records, &room_bytes, written.data());
    require(room_bytes < written.size());
    const std::vector<CacheRecord> read = read_cache_data(device, {written.data(), room_bytes});
    require(result == VK_SUCCESS ? read.size() == records.size() : read.empty() || read.size() < records.size());
    for (size_t index = 0; index < read.size(); ++index) {
        require(read[index].key == records[index].key && read[index].payload == records[index].payload);
    }
}

void check_cache(std::string_view data) {
    const Properties device = device_named_by(data);
    std::vector<CacheRecord> records = read_cache_data(device, data);
    // No mutation keeps a checksum right, so the input is a payload as well.
    records.push_back({{}, data});
    for (const CacheRecord& record : records) check_payload(record.payload);
    size_t whole_bytes = 0;
    write_cache_data(device, records, &whole_bytes, nullptr);
    check_rewriting(device, records, whole_bytes);
    check_rewriting(device, records, device.deviceID % whole_bytes);
}

}  // namespace
}  // namespace ingot

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size_bytes) {
    ingot::set_log_level(ingot::LogLevel::kError);
    ingot::check_cache({reinterpret_cast<const char*>(data), size_bytes});
    return 0;
}
