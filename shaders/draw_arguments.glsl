// Draws as an application gave them.
#include "predicate.glsl"

layout(buffer_reference, scalar, buffer_reference_align = 4) buffer Words { uint at[]; };
layout(buffer_reference, scalar, buffer_reference_align = 1) readonly buffer Indices8 { uint8_t at[]; };
layout(buffer_reference, scalar, buffer_reference_align = 2) readonly buffer Indices16 { uint16_t at[]; };

// DrawSource in command/assisted_draw.cpp.
layout(buffer_reference, scalar, buffer_reference_align = 8) readonly buffer DrawSource {
    Predicate predicate;
    uint64_t arguments;
    // 0 if every draw counts.
    uint64_t count;
    // Unless it is 0, this transform feedback counter gives the number of vertices.
    uint64_t byte_counter;
    uint64_t indices;
    uint stride;
    uint draw_count;
    // 0 for draws without indices.
    uint index_bytes;
    uint index_capacity;
    uint restarts;
    uint skipped_bytes;
    uint vertex_bytes;
};

// VkDrawIndexedIndirectCommand. A draw without indices starts at `vertex_offset`, from index 0.
struct Draw {
    uint count;
    uint instance_count;
    uint first_index;
    uint vertex_offset;
    uint first_instance;
};

const uint kRestartIndex = 0xffffffffu;

// A draw that is past the count, or that its predicate stops, is empty.
Draw read_draw(DrawSource source, uint index) {
    if (!passes(source.predicate)) return Draw(0, 0, 0, 0, 0);
    if (source.count != 0 && index >= Words(source.count).at[0]) return Draw(0, 0, 0, 0, 0);
    Words words = Words(source.arguments + uint64_t(index) * source.stride);
    if (source.index_bytes != 0) return Draw(words.at[0], words.at[1], words.at[2], words.at[3], words.at[4]);
    uint count = words.at[0];
    if (source.byte_counter != 0) {
        count = (max(Words(source.byte_counter).at[0], source.skipped_bytes) - source.skipped_bytes) / source.vertex_bytes;
    }
    return Draw(count, words.at[1], 0, words.at[2], words.at[3]);
}

void write_draw(uint64_t arguments, uint index, Draw draw, bool indexed) {
    Words words = Words(arguments + uint64_t(index) * 20);
    words.at[0] = draw.count;
    words.at[1] = draw.instance_count;
    words.at[2] = indexed ? draw.first_index : draw.vertex_offset;
    words.at[3] = indexed ? draw.vertex_offset : draw.first_instance;
    words.at[4] = draw.first_instance;
}

bool leaves_index_buffer(DrawSource source, Draw draw) {
    return source.index_bytes != 0 && uint64_t(draw.first_index) + draw.count > source.index_capacity;
}

// Indices past the end read as 0.
uint read_index(DrawSource source, uint first_index, uint position) {
    const uint bytes = source.index_bytes;
    if (bytes == 0) return position;
    if (uint64_t(first_index) + position >= source.index_capacity) return 0;
    const uint at = first_index + position;
    if (bytes == 4) return Words(source.indices).at[at];
    const uint index = bytes == 2 ? uint(Indices16(source.indices).at[at]) : uint(Indices8(source.indices).at[at]);
    return source.restarts != 0 && index == (1u << (8 * bytes)) - 1 ? kRestartIndex : index;
}
