#include "msl/run.hpp"

#include <algorithm>
#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <ctime>

namespace metalsim::msl {
namespace {

constexpr size_t kRecursionStackBytes = size_t{256} << 10;
constexpr uint32_t kTurnsBetweenClockReads = 1U << 16;
// A helper's writes are dropped and a discarded lane runs on, so a loop that ends on a GPU may not end in one.
constexpr uint32_t kMaxHelperTurns = 1U << 20;
constexpr uint64_t kHandleKindMask = kInlineSamplerHandle;

// CMD-10. It limits one threadgroup or batch, not the command buffer, because a CPU is far slower than a GPU.
std::chrono::milliseconds watchdog_limit() {
    const char* chosen = std::getenv("METALSIM_SHADER_TIMEOUT_MS");
    return std::chrono::milliseconds(chosen != nullptr ? std::strtol(chosen, nullptr, 10) : 16000);
}

AddressRange host_range(const void* bytes, size_t size) {
    return {reinterpret_cast<uint64_t>(bytes), reinterpret_cast<uint64_t>(bytes) + size};
}

raster::Sampler decode_sampler(uint64_t handle) {
    const auto field = [&](unsigned start, unsigned bits) {
        return static_cast<uint32_t>(handle >> start) & ((1U << bits) - 1);
    };
    raster::Sampler sampler{.min_filter = static_cast<raster::Filter>(field(kMinFilterField, 1)),
                            .mag_filter = static_cast<raster::Filter>(field(kMagFilterField, 1)),
                            .mip_filter = static_cast<raster::MipFilter>(field(kMipFilterField, 2)),
                            .border = static_cast<raster::BorderColor>(field(kBorderField, 2)),
                            .compare = static_cast<raster::CompareFunction>(field(kCompareField, 3)),
                            .normalized = field(kPixelCoordField, 1) == 0,
                            .max_anisotropy = static_cast<uint8_t>(field(kAnisotropyField, 4) + 1),
                            .lod_min = static_cast<float>(field(kLodMinField, 16)) / 256,
                            .lod_max = static_cast<float>(0xFFFF - field(kLodMaxField, 16)) / 256};
    for (unsigned axis = 0; axis < 3; ++axis)
        sampler.address[axis] = static_cast<raster::AddressMode>(field(kAddressField + 3 * axis, 3));
    return sampler;
}

size_t known_slot(uint64_t handle, size_t count) { return (handle * 0x9E3779B97F4A7C15 >> 40) % count; }

}  // namespace

std::chrono::nanoseconds thread_cpu_time() {
    timespec time{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return std::chrono::seconds(time.tv_sec) + std::chrono::nanoseconds(time.tv_nsec);
}

Run::Run(const Code& code, const Reflection& function, const Bindings& bound, bool checks)
    : reflection(function),
      bindings(bound),
      strict(checks),
      scheduler(code.entry, slots,
                code.traits.stack_bytes + ((code.traits.uses & kUsesRecursion) != 0 ? kRecursionStackBytes : 0)),
      object_range_(host_range(code.object->pages().bytes(), code.object->pages().size())) {
    std::ranges::transform(bindings.buffers, slots.buffers, &BufferBinding::address);
    current_ = this;
}

std::span<uint8_t> Run::allocate_threadgroup_memory() {
    const auto units = [](size_t bytes) { return (bytes + sizeof(Exchange::Value) - 1) / sizeof(Exchange::Value); };
    size_t total = units(reflection.static_threadgroup_bytes);
    for (const uint32_t bytes : bindings.threadgroup_bytes) total += units(bytes);
    threadgroup_storage_.resize(total);
    size_t next = units(reflection.static_threadgroup_bytes);
    for (size_t i = 0; i < bindings.threadgroup_bytes.size(); ++i) {
        slots.threadgroup_memory[i] = reinterpret_cast<uint64_t>(threadgroup_storage_.data() + next);
        next += units(bindings.threadgroup_bytes[i]);
    }
    threadgroup_memory = reinterpret_cast<uint8_t*>(threadgroup_storage_.data());
    threadgroup_range_ = host_range(threadgroup_memory, total * sizeof(Exchange::Value));
    return {threadgroup_memory, total * sizeof(Exchange::Value)};
}

AddressRange Run::find_range(uint64_t address, uint64_t size) {
    if (!strict) return {kGpuAddressTag, kGpuAddressTag + (uint64_t{1} << 47)};
    for (const AddressRange& range : ranges_) {
        if (holds(range, address, size)) return range;
    }
    AddressRange& found = ranges_[next_range_++ % kKnownCount];
    for (const BufferBinding& buffer : bindings.buffers) {
        found = {buffer.address, buffer.address + buffer.size_bytes};
        if (holds(found, address, size)) return found;
    }
    return found = bindings.residency != nullptr ? bindings.residency->find_range(address) : AddressRange{};
}

uint64_t Run::check_access(uint64_t address, uint64_t size, PointerKind kind, bool writes) {
    const char* verb = writes ? "writes" : "reads";
    if (size == 0) return address;
    if (kind == PointerKind::Threadgroup) {
        if (holds(threadgroup_range_, address, size)) return address;
        fail(FaultKind::PageFault, "CMP-4", "%s %lu bytes outside its threadgroup memory", verb, size);
    }
    if (address >> 48 == 0 && address >= 1U << 16 &&
        (kind == PointerKind::Unknown || holds(object_range_, address, size)))
        return address;
    const AddressRange range = find_range(address, size);
    if (!holds(range, address, size)) {
        fail(FaultKind::PageFault, "RES-1", "%s %lu bytes at 0x%lx, which is not resident memory", verb, size, address);
    }
    if (writes && !range.writable)
        fail(FaultKind::PageFault, "RES-3", "writes at 0x%lx, which is resident only for reading", address);
    if (!writes) last_read_ = range;
    return address & ~kGpuAddressTag;
}

uint64_t Run::writable(uint64_t address, uint64_t size, PointerKind kind) {
    if (address >> 48 == 0 || !scheduler.lane().is_helper()) return check_access(address, size, kind, true);
    const bool is_resident = holds(find_range(address, size), address, size);
    return reinterpret_cast<uint64_t>(scratch_copy(is_resident ? host_pointer(address) : nullptr, size));
}

void* Run::scratch_copy(const void* bytes, size_t size) {
    if (scratch_.size() < size) scratch_.resize(size);
    if (bytes != nullptr) std::memcpy(scratch_.data(), bytes, size);
    return scratch_.data();
}

void Run::count_loop_turn() {
    if (Lane& lane = scheduler.lane(); lane.is_helper() && ++lane.helper_turns > kMaxHelperTurns)
        scheduler.finish_lane();
    if (++loop_turns_ % kTurnsBetweenClockReads != 0) return;
    const std::chrono::nanoseconds now = thread_cpu_time();
    if (stalled_since_.count() == 0) stalled_since_ = now;
    if (now - stalled_since_ > watchdog_limit())
        fail(FaultKind::Timeout, "CMD-10", "has looped for more than %ld ms", watchdog_limit().count());
}

const TextureBinding& Run::texture(uint64_t handle) {
    static const TextureBinding nil;
    if (handle == 0) return nil;
    if (handle - kSlotHandle < bindings.textures.size()) return bindings.textures[handle - kSlotHandle];
    Known<TextureBinding>& known = textures_[known_slot(handle, kKnownCount)];
    if (known.handle == handle) return known.value;
    known = {handle, bindings.residency != nullptr ? bindings.residency->find_texture(handle) : nil};
    if (known.value.image == nullptr)
        fail(FaultKind::PageFault, "RES-1", "uses 0x%lx, which is not the id of a resident texture", handle);
    return known.value;
}

const raster::Sampler& Run::sampler(uint64_t handle) {
    if (const uint64_t slot = handle - kSlotHandle; slot < bindings.samplers.size()) {
        if (bindings.samplers[slot] == nullptr)
            fail(FaultKind::BrokenRule, "DRAW-8", "uses sampler %lu, which is not bound", slot);
        return *bindings.samplers[slot];
    }
    Known<raster::Sampler>& known = samplers_[known_slot(handle, kKnownCount)];
    if (known.handle == handle && handle != 0) return known.value;
    if ((handle & kHandleKindMask) == kInlineSamplerHandle) return (known = {handle, decode_sampler(handle)}).value;
    const raster::Sampler* found =
        bindings.residency != nullptr && handle != 0 ? bindings.residency->find_sampler(handle) : nullptr;
    if (found == nullptr)
        fail(FaultKind::PageFault, "ARG-4", "uses 0x%lx, which is not the id of a live sampler", handle);
    return (known = {handle, *found}).value;
}

void Run::fail(FaultKind kind, const char* rule, const char* format, ...) {
    char text[256];
    va_list arguments;
    va_start(arguments, format);
    std::vsnprintf(text, sizeof(text), format, arguments);
    va_end(arguments);
    fault_ = Fault{kind, rule, "function '" + reflection.name + "' " + text};
    scheduler.abandon();
}

}  // namespace metalsim::msl
