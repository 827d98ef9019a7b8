#include "metal/memory.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <cstring>
#include <vector>

#include "metal/gpu_model.hpp"
#include "metal/ranges.hpp"
#include "objc/faults.hpp"
#include "raster/image.hpp"

namespace metalsim::metal {
namespace {

constexpr uint64_t kSmallestMapping = uint64_t{256} << 10;
constexpr uint64_t kJunkFileBytes = uint64_t{2} << 20;

constinit std::atomic<uint64_t> total_allocated{0};

int make_junk_file() {
    const int file = memfd_create("metalsim junk", MFD_CLOEXEC);
    std::vector<uint8_t> junk(kJunkFileBytes / 32);
    raster::fill_junk(junk.data(), junk.size());
    for (uint64_t written = 0; written < kJunkFileBytes; written += junk.size()) {
        if (write(file, junk.data(), junk.size()) != static_cast<ssize_t>(junk.size())) {
            close(file);
            return -1;
        }
    }
    return file;
}

// Junk comes from private mappings of one file, so the kernel copies a page only when it is first written.
void* map_block(uint64_t size, Memory::Fill fill) {
    constexpr int kAccess = PROT_READ | PROT_WRITE;
    constexpr int kFlags = MAP_PRIVATE | MAP_NORESERVE;
    void* block = mmap(nullptr, size, kAccess, kFlags | MAP_ANONYMOUS, -1, 0);
    if (block == MAP_FAILED) return nullptr;
    if (fill == Memory::Fill::Zero) return block;

    static const int junk_file = make_junk_file();
    for (uint64_t offset = 0; offset < size; offset += kJunkFileBytes) {
        void* piece = static_cast<uint8_t*>(block) + offset;
        if (mmap(piece, std::min(kJunkFileBytes, size - offset), kAccess, kFlags | MAP_FIXED, junk_file, 0) != piece) {
            munmap(block, size);
            return nullptr;
        }
    }
    return block;
}

void* allocate_small_block(uint64_t size, Memory::Fill fill, uint64_t alignment) {
    void* block = std::aligned_alloc(alignment, align_up(size, alignment));
    if (!block) return nullptr;
    if (fill == Memory::Fill::Zero) return std::memset(block, 0, size);
    raster::fill_junk(block, size);
    return block;
}

}  // namespace

std::shared_ptr<Memory> Memory::allocate(uint64_t size_bytes, Fill fill, uint64_t alignment) {
    if (take_fault(METALSIM_FAULT_ALLOCATION) || !fits(total_allocated, size_bytes, gpu().memory_bytes)) return nullptr;
    const bool mapped = size_bytes >= kSmallestMapping;
    void* block = mapped ? map_block(size_bytes, fill) : allocate_small_block(size_bytes, fill, alignment);
    if (!block) return nullptr;
    total_allocated += size_bytes;
    return std::make_shared<Memory>(block, size_bytes, [=] {
        total_allocated -= size_bytes;
        mapped ? static_cast<void>(munmap(block, size_bytes)) : std::free(block);
    });
}

uint64_t Memory::allocated_bytes() { return total_allocated; }

uint64_t page_bytes() { return sysconf(_SC_PAGESIZE); }

}  // namespace metalsim::metal
