// The state of one call of a Function, which the runtime finds through the thread.
#pragma once

#include <array>
#include <chrono>
#include <span>
#include <vector>

#include "msl/lanes.hpp"
#include "msl/loaded_object.hpp"
#include "msl/program.hpp"
#include "msl/traits.hpp"

namespace metalsim::msl {

std::chrono::nanoseconds thread_cpu_time();

// An entry point in memory.
struct Code {
    std::shared_ptr<const LoadedObject> object;
    EntryFunction entry = nullptr;
    Traits traits;
};

class Run {
public:
    Run(const Code& code, const Reflection& function, const Bindings& bound, bool checks);
    Run(const Run&) = delete;
    Run& operator=(const Run&) = delete;
    ~Run() { current_ = nullptr; }

    static Run& current() { return *current_; }

    // Lays out the static variables and then each argument, and returns the bytes.
    std::span<uint8_t> allocate_threadgroup_memory();
    // Starts the watchdog afresh.
    void note_progress() { stalled_since_ = {}; }
    Outcome take_outcome() { return std::move(fault_); }

    // The rest is for the running lane. A function that finds a fault does not return.
    uint64_t readable(uint64_t address, uint64_t size, PointerKind kind) {
        return holds(last_read_, address, size) ? address & ~kGpuAddressTag : check_access(address, size, kind, false);
    }
    uint64_t writable(uint64_t address, uint64_t size, PointerKind kind);
    // A helper lane's writes go to a copy.
    void* scratch_copy(const void* bytes, size_t size);
    void count_loop_turn();

    const TextureBinding& texture(uint64_t handle);
    const raster::Sampler& sampler(uint64_t handle);

    [[noreturn, gnu::format(printf, 4, 5)]] void fail(FaultKind kind, const char* rule, const char* format, ...);

    const Reflection& reflection;
    const Bindings& bindings;
    const bool strict;
    Slots slots{};
    LaneScheduler scheduler;
    const Interpolator* interpolator = nullptr;
    std::span<const ConstantValue> constants;
    uint8_t* threadgroup_memory = nullptr;

private:
    template <typename T>
    struct Known {
        uint64_t handle = 0;
        T value{};
    };
    static constexpr size_t kKnownCount = 8;

    static bool holds(const AddressRange& range, uint64_t address, uint64_t size) {
        return address >= range.begin && address < range.end && size <= range.end - address;
    }
    uint64_t check_access(uint64_t address, uint64_t size, PointerKind kind, bool writes);
    AddressRange find_range(uint64_t address, uint64_t size);

    static inline thread_local Run* current_ = nullptr;

    AddressRange last_read_, object_range_, threadgroup_range_;
    std::array<AddressRange, kKnownCount> ranges_{};
    size_t next_range_ = 0;
    std::array<Known<TextureBinding>, kKnownCount> textures_{};
    std::array<Known<raster::Sampler>, kKnownCount> samplers_{};
    std::vector<Exchange::Value> threadgroup_storage_;
    std::vector<uint8_t> scratch_;
    uint32_t loop_turns_ = 0;
    std::chrono::nanoseconds stalled_since_{};
    Outcome fault_;
};

}  // namespace metalsim::msl
