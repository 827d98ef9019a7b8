// Indirect draws as an application gave them: DrawSource in command/draw_rewriter.cpp.
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer Words { uint at[]; };

struct DrawSource {
    uint64_t arguments;
    // 0 if every draw counts.
    uint64_t count;
    uint stride;
    uint draw_count;
    // 0 for draws without indices.
    uint index_bytes;
    uint index_capacity;
};

// VkDrawIndexedIndirectCommand. A draw without indices starts at `vertex_offset`, from index 0.
struct Draw {
    uint count;
    uint instance_count;
    uint first_index;
    uint vertex_offset;
    uint first_instance;
};

// A draw past the count is empty.
Draw read_draw(DrawSource source, uint index) {
    if (source.count != 0 && index >= Words(source.count).at[0]) return Draw(0, 0, 0, 0, 0);
    Words words = Words(source.arguments + uint64_t(index) * source.stride);
    if (source.index_bytes == 0) return Draw(words.at[0], words.at[1], 0, words.at[2], words.at[3]);
    return Draw(words.at[0], words.at[1], words.at[2], words.at[3], words.at[4]);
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
