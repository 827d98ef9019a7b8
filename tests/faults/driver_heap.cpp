#include "faults/driver_heap.hpp"

#include <dlfcn.h>
#include <metalsim/metalsim.h>
#include <unwind.h>
#include <vulkan/vulkan_core.h>

#include <cstdlib>
#include <exception>
#include <mutex>
#include <new>
#include <utility>

namespace ingot::test {

struct HeapFault::Watch {
    /// Whether to refuse the next allocation.
    bool refuses() {
        // A row of allocations ends when the driver makes an Objective-C object, as it does for a finished shader.
        constexpr uint32_t kUnsampledRowLength = 100;
        const uint64_t objects = metalsim_messages("alloc");
        row_length = std::exchange(objects_seen, objects) == objects ? row_length + 1 : 0;
        const uint32_t index = count++;
        const uint32_t mixed = (index * uint64_t{0x9e3779b97f4a7c15}) >> 32;
        if (refused) return options.lasts;
        if (index < options.skip) return false;
        if (row_length > kUnsampledRowLength && mixed % options.sampling != 0) return false;
        refused = index;
        return true;
    }

    HeapFaultOptions options;
    bool is_on = false;
    uint32_t count = 0;
    uint32_t row_length = 0;
    uint64_t objects_seen = 0;
    std::optional<uint32_t> refused;
    int64_t kept = 0;
};

namespace {

struct alignas(std::max_align_t) BlockHeader {
    bool is_drivers = false;
};

// Guards all of these.
constinit std::mutex heap_mutex;
constinit HeapFault::Watch this_thread_watch;
constinit HeapFault::Watch other_threads_watch;
constinit int64_t live_blocks = 0;
constinit thread_local bool is_test_thread = false;

HeapFault::Watch& current_watch() { return is_test_thread ? this_thread_watch : other_threads_watch; }

template <class Function>
bool shares_library(uintptr_t address, Function* function) {
    const auto library_of = [](void* code) {
        dl_find_object found{};
        return _dl_find_object(code, &found) == 0 ? found.dlfo_link_map : nullptr;
    };
    static const auto library = library_of(reinterpret_cast<void*>(function));
    return library_of(reinterpret_cast<void*>(address)) == library;
}

bool is_in_cxx_library(uintptr_t address) { return shares_library(address, &std::get_terminate); }

// The C++ library allocates for others too, as it does for a string.
uintptr_t caller_of_cxx_library() {
    struct Search {
        bool has_entered = false;
        uintptr_t address = 0;
    } search;
    _Unwind_Backtrace(
        [](_Unwind_Context* frame, void* state) {
            auto& [has_entered, address] = *static_cast<Search*>(state);
            address = _Unwind_GetIP(frame);
            const bool is_inside = is_in_cxx_library(address);
            has_entered |= is_inside;
            return has_entered && !is_inside ? _URC_END_OF_STACK : _URC_NO_REASON;
        },
        &search);
    return search.address;
}

bool is_called_by_driver(void* return_address) {
    const auto address = reinterpret_cast<uintptr_t>(return_address);
    return shares_library(is_in_cxx_library(address) ? caller_of_cxx_library() : address, &vkCreateInstance);
}

void* allocate_block(size_t size_bytes, bool is_drivers) {
    if (is_drivers) {
        const std::scoped_lock lock(heap_mutex);
        if (current_watch().is_on && current_watch().refuses()) throw std::bad_alloc();
        ++current_watch().kept;
        ++live_blocks;
    }
    void* block = std::malloc(sizeof(BlockHeader) + size_bytes);
    if (block == nullptr) throw std::bad_alloc();
    return new (block) BlockHeader{is_drivers} + 1;
}

void free_block(void* memory) {
    if (memory == nullptr) return;
    BlockHeader* header = static_cast<BlockHeader*>(memory) - 1;
    if (header->is_drivers) {
        const std::scoped_lock lock(heap_mutex);
        --current_watch().kept;
        --live_blocks;
    }
    std::free(header);
}

}  // namespace

int64_t live_driver_allocations() {
    metalsim_wait_until_idle();
    const std::scoped_lock lock(heap_mutex);
    return live_blocks;
}

HeapFault::HeapFault(const HeapFaultOptions& options)
    : watch_(options.on_other_threads ? other_threads_watch : this_thread_watch) {
    is_test_thread = true;
    const std::scoped_lock lock(heap_mutex);
    watch_ = {options, true};
}

HeapFault::~HeapFault() {
    const std::scoped_lock lock(heap_mutex);
    watch_ = {};
}

std::optional<uint32_t> HeapFault::refused() const {
    const std::scoped_lock lock(heap_mutex);
    return watch_.refused;
}

int64_t HeapFault::kept() const {
    const std::scoped_lock lock(heap_mutex);
    return watch_.kept;
}

}  // namespace ingot::test

// A program's own definitions take the place of every library's. Each form is here, because a sanitizer has its own.
#pragma GCC visibility push(default)
using ingot::test::allocate_block, ingot::test::free_block, ingot::test::is_called_by_driver;

void* operator new(size_t size) { return allocate_block(size, is_called_by_driver(__builtin_return_address(0))); }
void* operator new[](size_t size) { return allocate_block(size, is_called_by_driver(__builtin_return_address(0))); }
// Whoever calls these can do without the memory, so refusing it would give no error to check.
void* operator new(size_t size, const std::nothrow_t& /*tag*/) noexcept { return allocate_block(size, false); }
void* operator new[](size_t size, const std::nothrow_t& /*tag*/) noexcept { return allocate_block(size, false); }
void operator delete(void* memory) noexcept { free_block(memory); }
void operator delete[](void* memory) noexcept { free_block(memory); }
void operator delete(void* memory, size_t /*size*/) noexcept { free_block(memory); }
void operator delete[](void* memory, size_t /*size*/) noexcept { free_block(memory); }
void operator delete(void* memory, const std::nothrow_t& /*tag*/) noexcept { free_block(memory); }
void operator delete[](void* memory, const std::nothrow_t& /*tag*/) noexcept { free_block(memory); }

#pragma GCC visibility pop
