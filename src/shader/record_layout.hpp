// How a stage's outputs are numbered, and how they lie in memory when the stage runs as a kernel.
#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "device/limits.hpp"

namespace ingot {

// Between stages all data is 32-bit words. Those of locations come first, four to each.
enum RecordWord : uint32_t {
    // Clip distances count up from the first of these, and cull distances down from the last.
    kDistanceWords = kMaxVaryingLocations * 4,
    // A patch has four outer and two inner levels in their place.
    kLevelWords = kDistanceWords,
    kLayerWord = kDistanceWords + kMaxDistances,
    kViewportWord,
    kFacingWord,
    kPrimitiveIdWord,
    // A fragment function can be given the words before these.
    kPositionWords,
    kPointSizeWord = kPositionWords + 4,
    kRecordWordCount = kPointSizeWord + 4,
};

constexpr uint32_t cull_distance_word(uint32_t index) { return kLayerWord - 1 - index; }

// A record holds just the words that are written, in order.
struct RecordLayout {
    std::array<uint32_t, kRecordWordCount / 32 + 1> mask{};
    uint16_t clip_count = 0;
    uint16_t cull_count = 0;

    void add(uint32_t word) { mask.at(word / 32) |= 1U << word % 32; }
    bool has(uint32_t word) const { return (mask.at(word / 32) >> word % 32 & 1) != 0; }
    uint32_t offset_bytes(uint32_t word) const {
        uint32_t before = std::popcount(mask.at(word / 32) & ((1U << word % 32) - 1));
        for (uint32_t i = 0; i < word / 32; ++i) before += std::popcount(mask[i]);
        return 4 * before;
    }
    uint32_t size_bytes() const { return offset_bytes(kRecordWordCount); }
};

}  // namespace ingot
