// What BC6H and BC7 share: the bit stream, the partitions and the interpolation weights.
#pragma once

#include <array>
#include <cstdint>

#include "raster/number_formats.hpp"

namespace metalsim::raster::bptc {

inline constexpr uint32_t kTexels = 16;

class BitReader {
public:
    explicit BitReader(const uint8_t* block) : bits_(load_unaligned<unsigned __int128>(block)) {}

    uint32_t read(uint32_t count) {
        const uint32_t value = static_cast<uint32_t>(bits_) & low_bits(count);
        bits_ >>= count;
        return value;
    }

private:
    unsigned __int128 bits_;
};

// One way to split a block's texels among one, two or three pairs of endpoints.
struct Partition {
    uint32_t subsets = 1;
    uint32_t shape = 0;

    uint32_t subset_of(uint32_t texel) const;
    // Reads an index for each texel. One texel of each subset stores one bit fewer.
    std::array<uint8_t, kTexels> read_indices(BitReader& reader, uint32_t bits) const;
};

int interpolate(int from, int to, uint32_t index, uint32_t index_bits);

}  // namespace metalsim::raster::bptc
