// What running shaders need from the Metal objects and from the rasteriser.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>

#include "msl/reflection.hpp"
#include "msl/stage_io.hpp"
#include "raster/texture_unit.hpp"

namespace metalsim::msl {

// A gpuAddress is the host pointer with a tag in its top bits, which compiled shaders strip at each access. So it
// differs from `contents` for every kind of buffer (BUF-6), and neither can stand for the other.
inline constexpr uint64_t kGpuAddressTag = uint64_t{0x47} << 48;

inline uint64_t gpu_address(const void* bytes) { return reinterpret_cast<uint64_t>(bytes) | kGpuAddressTag; }
inline void* host_pointer(uint64_t address) { return reinterpret_cast<void*>(address & ~kGpuAddressTag); }

// GPU addresses; empty if begin == end.
struct AddressRange {
    uint64_t begin = 0;
    uint64_t end = 0;
    bool writable = true;
};

// The bits of MTLTextureUsage that shaders need.
inline constexpr uint32_t kUsageRead = 0x1, kUsageWrite = 0x2, kUsageAtomic = 0x20;

struct TextureBinding {
    const raster::Image* image = nullptr;
    uint32_t usage = 0;           // MTLTextureUsage, where 0 permits everything (TEX-7)
    uint32_t capabilities = ~0U;  // raster::Capability of its format on this device
};

// Answers for what is reached by address or by gpuResourceID (RES-1). It is called on the thread that runs the
// shader, and answers are kept for the length of one call of Function. Ids must be below 2^63, and 0 is nil.
class Residency {
public:
    virtual ~Residency() = default;
    // The resident range that holds the address, or an empty one. Ranges in Bindings are never asked for.
    virtual AddressRange find_range(uint64_t address) const = 0;
    // A null image or sampler, if the id is unknown, dead or not resident, is a fault.
    virtual TextureBinding find_texture(uint64_t id) const = 0;
    virtual const raster::Sampler* find_sampler(uint64_t id) const = 0;
};

struct BufferBinding {
    uint64_t address = 0;     // gpu_address(contents) + offset
    uint64_t size_bytes = 0;  // from there to the buffer's end
};

// One stage's slots (LIM-1).
struct Bindings {
    std::array<BufferBinding, 31> buffers{};
    std::array<TextureBinding, 128> textures{};
    std::array<const raster::Sampler*, 16> samplers{};
    std::array<uint32_t, 31> threadgroup_bytes{};
    const Residency* residency = nullptr;
};

enum class FaultKind : uint8_t {
    PageFault,   // MTLCommandBufferErrorPageFault
    Timeout,     // MTLCommandBufferErrorTimeout
    BrokenRule,  // a programming error, such as a texture of the wrong type in an argument buffer: abort
};

struct Fault {
    FaultKind kind = FaultKind::PageFault;
    std::string rule;     // "RES-1"
    std::string message;  // names the function and the address or id
};

// Empty if the work ran to its end.
using Outcome = std::optional<Fault>;

using Size3 = std::array<uint32_t, 3>;

struct Grid {
    Size3 threads_per_threadgroup{1, 1, 1};
    Size3 threadgroups{1, 1, 1};
    // For dispatchThreads, where the last groups may be partial; `threadgroups` is then ignored.
    std::optional<Size3> threads;
};

// The rasteriser's side of a fragment function.
class Interpolator {
public:
    virtual ~Interpolator() = default;
    virtual uint32_t sample_count() const = 0;
    // Positions are in pixels from the pixel's top left corner, so its centre is (0.5, 0.5).
    virtual std::array<float, 2> sample_position(uint32_t sample) const = 0;
    virtual std::array<float, 2> centroid(const FragmentQuad& quad, uint32_t lane) const = 0;
    // Writes input.type.width values of one of the fragment function's inputs.
    virtual void interpolate(const FragmentQuad& quad, uint32_t lane, const Varying& input,
                             std::array<float, 2> position, float* values) const = 0;
};

}  // namespace metalsim::msl
