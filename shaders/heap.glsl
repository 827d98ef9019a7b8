// ScratchHeap in command/assisted_draw.hpp: where draws take room, of which only the GPU knows the size.
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer Heap {
    uint64_t address;
    uint capacity_words;
    uint used_words;
    uint dropped_draws;
};

const uint kNoRoom = 0xffffffffu;

// The first of so many words.
uint take_words(Heap heap, uint64_t count) {
    const uint capacity = heap.capacity_words;
    // Looking first keeps draws that cannot fit from taking the room of those that can.
    if (count + atomicAdd(heap.used_words, 0) <= capacity) {
        const uint first = atomicAdd(heap.used_words, uint(count));
        if (first + count <= capacity) return first;
    }
    atomicAdd(heap.dropped_draws, 1);
    return kNoRoom;
}
