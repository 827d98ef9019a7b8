#include "meta/copy_buffer.hpp"

#include <Metal/Metal.hpp>
#include <algorithm>

#include "device/device.hpp"
#include "meta/helper_kernel.hpp"
#include "resource/buffer.hpp"
#include "util/bits.hpp"

namespace ingot {
namespace {

constexpr uint64_t kWordBytes = 4;
constexpr uint32_t kCopiedBytesPerThread = 16;
// Kernels count in 32 bits.
constexpr uint64_t kMostItemsPerDispatch = uint64_t{1} << 28;

// The push constants of copy_bytes.comp.
struct CopyBytesConstants {
    uint64_t source;
    uint64_t destination;
    uint32_t count;
    uint32_t bytes_per_thread;
};
static_assert(sizeof(CopyBytesConstants) == 24);

// The push constants of fill_words.comp.
struct FillWordsConstants {
    uint64_t destination;
    uint32_t count;
    uint32_t value;
};
static_assert(sizeof(FillWordsConstants) == 16);

void copy_by_blit(CommandWriter& writer, BufferPlace source, BufferPlace destination, uint64_t size_bytes) {
    if (size_bytes == 0) return;
    writer.blit()->copyFromBuffer(source.buffer, source.offset_bytes, destination.buffer, destination.offset_bytes,
                                  size_bytes);
}

void copy_by_kernel(CommandWriter& writer, BufferPlace source, BufferPlace destination, uint64_t size_bytes) {
    for (uint64_t done = 0; done < size_bytes; done += kMostItemsPerDispatch) {
        const auto count = static_cast<uint32_t>(std::min(size_bytes - done, kMostItemsPerDispatch));
        const CopyBytesConstants constants{source.address + done, destination.address + done, count,
                                           kCopiedBytesPerThread};
        dispatch_helper(writer, kTransferLane, helper_shaders::copy_bytes, &constants, sizeof constants,
                        divide_up(count, kCopiedBytesPerThread));
    }
}

}  // namespace

BufferPlace place_in(const Buffer& buffer, uint64_t offset_bytes) {
    return BufferPlace{buffer.metal(), buffer.offset_bytes(), buffer.address()} + offset_bytes;
}

void copy_buffer(CommandWriter& writer, BufferPlace source, BufferPlace destination, uint64_t size_bytes) {
    if (!writer.device().capabilities().is_mac) return copy_by_blit(writer, source, destination, size_bytes);

    // A Mac blits whole words only (BLIT-1). A kernel copies the bytes around them.
    const bool words_line_up = source.offset_bytes % kWordBytes == destination.offset_bytes % kWordBytes;
    const uint64_t to_first_word = align_up(source.offset_bytes, kWordBytes) - source.offset_bytes;
    const uint64_t head_bytes = words_line_up ? std::min(size_bytes, to_first_word) : size_bytes;
    const uint64_t tail_bytes = (size_bytes - head_bytes) % kWordBytes;
    const uint64_t tail_start = size_bytes - tail_bytes;
    copy_by_blit(writer, source + head_bytes, destination + head_bytes, tail_start - head_bytes);
    copy_by_kernel(writer, source, destination, head_bytes);
    copy_by_kernel(writer, source + tail_start, destination + tail_start, tail_bytes);
}

void fill_buffer(CommandWriter& writer, BufferPlace destination, uint64_t word_count, uint32_t value) {
    if (word_count == 0) return;
    if (value == std::rotl(value, 8)) {
        writer.blit()->fillBuffer(destination.buffer, NS::Range(destination.offset_bytes, word_count * kWordBytes),
                                  static_cast<uint8_t>(value));
        return;
    }
    for (uint64_t done = 0; done < word_count; done += kMostItemsPerDispatch) {
        const auto count = static_cast<uint32_t>(std::min(word_count - done, kMostItemsPerDispatch));
        const FillWordsConstants constants{destination.address + done * kWordBytes, count, value};
        dispatch_helper(writer, kTransferLane, helper_shaders::fill_words, &constants, sizeof constants, count);
    }
}

}  // namespace ingot
