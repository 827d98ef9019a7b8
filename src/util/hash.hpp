#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <type_traits>

namespace ingot {

// 128 bits: wide enough to stand for the hashed bytes in a cache.
struct Digest {
    uint64_t low = 0;
    uint64_t high = 0;

    bool operator==(const Digest&) const = default;
};

struct DigestHash {
    size_t operator()(const Digest& digest) const { return digest.low; }
};

class Hasher {
public:
    Hasher& add_bytes(const void* data, size_t size_bytes);
    Hasher& add_text(std::string_view text) { return add_bytes(text.data(), text.size()); }

    template <class T>
    Hasher& add(const T& value) {
        static_assert(std::has_unique_object_representations_v<T>, "padding would enter the hash");
        return add_bytes(&value, sizeof value);
    }

    Digest digest() const { return digest_; }

private:
    Digest digest_;
};

}  // namespace ingot
