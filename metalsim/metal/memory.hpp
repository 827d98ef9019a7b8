// The bytes behind a heap, an IOSurface or a resource that has its own. It is the unit of residency.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>

namespace metalsim::metal {

class Memory {
public:
    enum class Fill { Zero, Junk };

    static constexpr uint64_t kAlignment = 256;

    // Null if the device's memory is used up or a fault is injected. Large blocks cost nothing until they are touched.
    static std::shared_ptr<Memory> allocate(uint64_t size_bytes, Fill fill, uint64_t alignment = kAlignment);
    static uint64_t allocated_bytes();

    // Bytes that another owns.
    Memory(void* start, uint64_t size_bytes, std::function<void()> on_release = nullptr)
        : bytes(static_cast<uint8_t*>(start)), size(size_bytes), on_release_(std::move(on_release)) {}
    Memory(const Memory&) = delete;
    Memory& operator=(const Memory&) = delete;
    ~Memory() {
        if (on_release_) on_release_();
    }

    uint8_t* const bytes;
    const uint64_t size;

private:
    std::function<void()> on_release_;
};

uint64_t page_bytes();

}  // namespace metalsim::metal
