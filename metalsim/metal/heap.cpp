#include "metal/heap.hpp"

#include "metal/buffer.hpp"
#include "metal/gpu_model.hpp"
#include "metal/ranges.hpp"
#include "metal/texture.hpp"
#include "objc/class_builder.hpp"
#include "objc/faults.hpp"

namespace metalsim::metal {
namespace {

constexpr uint64_t kHeapGranuleBytes = 16384;

Ref<Buffer> automatic_buffer(Heap& heap, uint64_t length, MTL::ResourceOptions options) {
    return new_heap_buffer(heap, length, options, std::nullopt);
}

Ref<Buffer> placed_buffer(Heap& heap, uint64_t length, MTL::ResourceOptions options, uint64_t offset) {
    return new_heap_buffer(heap, length, options, offset);
}

Ref<Texture> automatic_texture(Heap& heap, TextureDescriptor* descriptor) {
    return new_heap_texture(heap, descriptor, std::nullopt);
}

Ref<Texture> placed_texture(Heap& heap, TextureDescriptor* descriptor, uint64_t offset) {
    return new_heap_texture(heap, descriptor, offset);
}

uint64_t heap_size(Heap& heap) { return heap.backing.size; }

}  // namespace

METALSIM_CLASS(HeapDescriptor, ModesDescriptor, "MTLHeapDescriptor") {
    cls.property<&HeapDescriptor::size>("size");
    cls.property<&HeapDescriptor::type>("type");
    cls.copyable();
}

METALSIM_PROTOCOL(Heap, Allocation, "MTLHeap") {
    cls.getter<&Heap::type_>("type");
    cls.method<&heap_size>("size");
    cls.method<&heap_size>("currentAllocatedSize");
    cls.method<&Heap::used_size>("usedSize");
    cls.method<&Heap::max_available_size>("maxAvailableSizeWithAlignment:");
    cls.method<&automatic_buffer>("newBufferWithLength:options:");
    cls.method<&placed_buffer>("newBufferWithLength:options:offset:");
    cls.method<&automatic_texture>("newTextureWithDescriptor:");
    cls.method<&placed_texture>("newTextureWithDescriptor:offset:");
}

Ref<Heap> new_heap(Device& device, HeapDescriptor* descriptor) {
    RULE("GEN-1", descriptor && descriptor->size > 0, "a heap needs a descriptor with a size");
    RULE("GEN-2", descriptor->type == MTL::HeapTypeAutomatic || descriptor->type == MTL::HeapTypePlacement,
         "metalsim has no sparse heaps");
    const MTL::StorageMode storage = descriptor->modes.storage;
    RULE("HEAP-1", storage == MTL::StorageModePrivate || storage == MTL::StorageModeShared,
         "a heap's storage must be private or shared");
    const ResourceModes modes = descriptor->modes.resolved(MTL::HazardTrackingModeUntracked);
    if (descriptor->size > gpu().memory_bytes) return nullptr;
    const uint64_t size = align_up(descriptor->size, kHeapGranuleBytes);
    std::shared_ptr<Memory> memory = Memory::allocate(size, Memory::Fill::Junk, page_bytes());
    if (!memory) return nullptr;
    return make<Heap>(&device, Backing{modes, std::move(memory), 0, size}, descriptor->type);
}

template <class Visit>
void Heap::visit_gaps(uint64_t alignment, Visit visit) const {
    uint64_t start = 0;
    const auto visit_up_to = [&](uint64_t end) {
        const uint64_t aligned = align_up(start, alignment);
        return aligned < end && visit(aligned, end - aligned);
    };
    for (const auto& [offset, size] : taken_) {
        if (visit_up_to(offset)) return;
        start = offset + size;
    }
    visit_up_to(backing.size);
}

std::optional<Backing> Heap::take(ResourceModes modes, uint64_t size, uint64_t alignment,
                                  std::optional<uint64_t> offset) {
    modes = modes.resolved(backing.modes.hazards);
    RULE("HEAP-2", modes.storage == backing.modes.storage && modes.cache == backing.modes.cache,
         "the resource's options are 0x%lx and the heap's 0x%lx", modes.options(), backing.modes.options());
    RULE("HEAP-3", modes.hazards == backing.modes.hazards || modes.hazards == MTL::HazardTrackingModeUntracked,
         "a resource of an untracked heap cannot be tracked");
    if (offset.has_value() != is_placement() || take_fault(METALSIM_FAULT_ALLOCATION)) return std::nullopt;

    const std::lock_guard lock(mutex_);
    if (offset) {
        RULE("HEAP-4", *offset % alignment == 0, "offset %lu is not a multiple of %lu", *offset, alignment);
        RULE("HEAP-4", fits(*offset, size, backing.size), "%lu bytes at offset %lu do not fit in a heap of %lu", size,
             *offset, backing.size);
    } else {
        visit_gaps(alignment, [&](uint64_t start, uint64_t room) {
            if (room >= size) offset = start;
            return room >= size;
        });
        if (!offset) return std::nullopt;
        taken_.emplace(*offset, size);
    }
    used_bytes_ += size;
    return Backing{backing.modes, backing.memory, *offset, size};
}

void Heap::give_back(const Backing& room) {
    const std::lock_guard lock(mutex_);
    taken_.erase(room.offset);
    used_bytes_ -= room.size;
}

uint64_t Heap::max_available_size(uint64_t alignment) {
    const std::lock_guard lock(mutex_);
    uint64_t largest = 0;
    visit_gaps(std::max<uint64_t>(alignment, 1), [&](uint64_t /*start*/, uint64_t room) {
        largest = std::max(largest, room);
        return false;
    });
    return largest;
}

uint64_t Heap::used_size() {
    const std::lock_guard lock(mutex_);
    return used_bytes_;
}

}  // namespace metalsim::metal
