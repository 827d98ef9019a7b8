// INGOT_TEST_SAMPLING=1 refuses every allocation in the translation of the program's shaders, and not only a sample.
#include <algorithm>
#include <catch2/generators/catch_generators.hpp>
#include <cstdlib>

#include "faults/driver_heap.hpp"
#include "faults/every_object.hpp"
#include "support/environment.hpp"

namespace ingot::test {
namespace {

/// Allocation callbacks that count, and refuse one chosen allocation.
struct FailingAllocator {
    static FailingAllocator& of(void* self) { return *static_cast<FailingAllocator*>(self); }

    int64_t until_failure = -1;
    int64_t live = 0;
    VkAllocationCallbacks callbacks{
        .pUserData = this,
        .pfnAllocation = [](void* self, size_t size, size_t, VkSystemAllocationScope) -> void* {
            if (of(self).until_failure-- == 0) return nullptr;
            ++of(self).live;
            return std::malloc(size);
        },
        .pfnReallocation = [](void*, void* memory, size_t size, size_t,
                              VkSystemAllocationScope) { return std::realloc(memory, size); },
        .pfnFree =
            [](void* self, void* memory) {
                of(self).live -= memory != nullptr ? 1 : 0;
                std::free(memory);
            }};
};

constexpr uint32_t kNoSample = UINT32_MAX;

/// Refuses the first operator new of a call, then the second, and so on until the call needs no more and works.
class HeapSweep : public Caller {
public:
    HeapSweep(uint32_t sampling, bool lasts) : sampling_(sampling), lasts_(lasts) {}

    // The driver's helper shaders are not sampled. They use atomics, for which SPIRV-Cross copies a string in a
    // noexcept function, and so ends the process.
    void attempt(const std::function<VkResult()>& call, uint32_t line) override { sweep(call, line, kNoSample); }
    void attempt_pipeline(const std::function<VkResult()>& call, uint32_t line) override {
        sweep(call, line, sampling_);
    }

    void call_infallible(const std::function<void()>& call, uint32_t line) override {
        const HeapFault fault;
        call();
        CAPTURE(line);
        CHECK_FALSE(fault.refused());
    }

    uint32_t failures = 0;

private:
    void sweep(const std::function<VkResult()>& call, uint32_t line, uint32_t sampling) {
        // A failed call may have filled a cache, but only so often.
        constexpr int kMaxRestarts = 40;
        int restarts = 0;
        int64_t kept = 0;
        int64_t most_kept = 0;
        for (uint32_t skip = 0;; ++failures) {
            const HeapFault fault({skip, sampling, lasts_});
            const VkResult result = call();
            const std::optional<uint32_t> refused = fault.refused();
            if (!refused && result == VK_SUCCESS) return;
            kept += fault.kept();
            const bool has_kept = kept > most_kept;
            most_kept = std::max(most_kept, kept);
            restarts += has_kept ? 1 : 0;
            CAPTURE(line, skip, refused.value_or(skip));
            REQUIRE(result == VK_ERROR_OUT_OF_HOST_MEMORY);
            REQUIRE(restarts < kMaxRestarts);
            // What the driver has kept it will not allocate again, so the later allocations have moved up.
            skip = has_kept ? 0 : refused.value_or(0) + 1;
        }
    }

    uint32_t sampling_;
    bool lasts_;
};

TEST_CASE("Each operator new of the driver fails in turn with its error, and leaks nothing", "[host-memory]") {
    const LogCapture quiet;
    const LeakCheck leaks;
    // Nothing that a completion handler or the presenting thread does may need memory.
    const HeapFault elsewhere({.on_other_threads = true});
    // In this run memory stays short until the call returns. It also fills the driver's static tables, which stay.
    HeapSweep first(kNoSample, true);
    EveryObject(first).run();
    const int64_t live = live_driver_allocations();

    HeapSweep sweep(count_from_environment("INGOT_TEST_SAMPLING", 50), false);
    {
        EveryObject program(sweep);
        program.run();
        program.record_at_every_offset();
    }
    CHECK(live_driver_allocations() == live);
    CHECK_FALSE(elsewhere.refused());
    CAPTURE(first.failures, sweep.failures);
    CHECK(first.failures > 500);
    CHECK(sweep.failures > first.failures);
}

TEST_CASE("A surface whose view has to be released on the main thread is destroyed with no memory") {
    const LeakCheck leaks;
    const Instance instance({.extensions = {"VK_KHR_surface", "VK_MVK_ios_surface"}});
    const NativeObject view = make_view(1, 1);
    const VkIOSSurfaceCreateInfoMVK info{VK_STRUCTURE_TYPE_IOS_SURFACE_CREATE_INFO_MVK, nullptr, 0, view.get()};
    const uint64_t references = retain_count(view.get());
    with_main_thread_blocked([&] {
        VkSurfaceKHR surface = nullptr;
        VK_CHECK(vkCreateIOSSurfaceMVK(instance, &info, nullptr, &surface));
        const HeapFault fault;
        vkDestroySurfaceKHR(instance, surface, nullptr);
    });
    CHECK(retain_count(view.get()) == references + 1);
    metalsim_run_main_queue(0);
    CHECK(retain_count(view.get()) == references);
}

TEST_CASE("Each call of the allocation callbacks fails in turn with its error, and leaks nothing", "[host-memory]") {
    const LogCapture quiet;
    int64_t failing = 0;
    for (;; ++failing) {
        const LeakCheck leaks;
        FailingAllocator allocator{.until_failure = failing};
        RetryingCaller caller;
        EveryObject(caller, &allocator.callbacks).run();
        REQUIRE(allocator.live == 0);
        if (allocator.until_failure >= 0) break;
        REQUIRE(caller.errors == std::vector{VK_ERROR_OUT_OF_HOST_MEMORY});
    }
    CHECK(failing > 40);
}

TEST_CASE("Each Metal allocation fails in turn with its error, and leaks nothing") {
    const MetalsimFault kind = GENERATE(METALSIM_FAULT_ALLOCATION, METALSIM_FAULT_OBJECT);
    const LogCapture quiet;
    uint32_t failing = 0;
    uint32_t unreported = 0;
    for (;; ++failing) {
        CAPTURE(kind, failing);
        const LeakCheck leaks;
        metalsim_inject_fault(kind, failing, 1);
        RetryingCaller caller;
        EveryObject(caller).run();
        if (metalsim_pending_faults(kind) != 0) break;
        if (caller.errors.empty()) {
            ++unreported;
        } else {
            REQUIRE(caller.errors == std::vector{VK_ERROR_OUT_OF_DEVICE_MEMORY});
        }
    }
    metalsim_inject_fault(kind, 0, 0);
    CHECK(failing > 10);
    // The layer allocates its drawables after the present has returned, and the driver just asks it again.
    CHECK(unreported <= (kind == METALSIM_FAULT_ALLOCATION ? EveryObject::kFrameCount : 0));
}

}  // namespace
}  // namespace ingot::test
