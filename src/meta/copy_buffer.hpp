// Copies and fills of buffers, in the transfer lane.
#pragma once

#include "sync/command_writer.hpp"

namespace ingot {

// One byte of a Metal buffer, as blits and as shaders find it.
struct BufferPlace {
    MTL::Buffer* buffer = nullptr;
    uint64_t offset_bytes = 0;
    uint64_t address = 0;

    BufferPlace operator+(uint64_t bytes) const { return {buffer, offset_bytes + bytes, address + bytes}; }
};

BufferPlace place_in(const Buffer& buffer, uint64_t offset_bytes);
inline BufferPlace place_in(const TransientSpan& span) { return {span.buffer, span.offset_bytes, span.address}; }

// Any alignment and size.
void copy_buffer(CommandWriter& writer, BufferPlace source, BufferPlace destination, uint64_t size_bytes);

void fill_buffer(CommandWriter& writer, BufferPlace destination, uint64_t word_count, uint32_t value);

}  // namespace ingot
