#include "util/hash.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

namespace ingot {

Hasher& Hasher::add_bytes(const void* data, size_t size_bytes) {
    // Each piece is hashed alone and then chained, so that the boundaries between pieces count too.
    const XXH128_hash_t piece = XXH3_128bits(data, size_bytes);
    const uint64_t chain[] = {digest_.low, digest_.high, piece.low64, piece.high64};
    const XXH128_hash_t next = XXH3_128bits(chain, sizeof chain);
    digest_ = {next.low64, next.high64};
    return *this;
}

}  // namespace ingot
