#include "metal/buffer.hpp"

#include <cstring>

#include "metal/gpu_model.hpp"
#include "metal/heap.hpp"
#include "metal/ranges.hpp"
#include "metal/texture.hpp"
#include "msl/execution.hpp"
#include "objc/class_builder.hpp"
#include "objc/counters.hpp"
#include "objc/faults.hpp"

namespace metalsim::metal {
namespace {

ResourceModes checked_buffer_modes(uint64_t length, MTL::ResourceOptions options) {
    RULE("BUF-1", length > 0 && length <= gpu().max_buffer_bytes, "length %lu is not from 1 to %lu", length,
         gpu().max_buffer_bytes);
    const ResourceModes modes = ResourceModes::from_options(options);
    RULE("STO-5", modes.storage != MTL::StorageModeMemoryless, "a buffer cannot be memoryless");
    return modes;
}

void check_source_bytes(const void* bytes, MTL::ResourceOptions options) {
    RULE("GEN-1", bytes, "the pointer is null");
    RULE("BUF-6", ResourceModes::from_options(options).storage != MTL::StorageModePrivate,
         "a buffer that is made from bytes cannot be private");
}

void* buffer_contents(Buffer& self) { return self.backing.modes.is_cpu_visible() ? self.bytes() : nullptr; }

// An Apple GPU keeps one copy of a managed buffer, so there is nothing to send.
void did_modify_range(Buffer& self, NS::Range range) {
    RULE("STO-3", self.backing.modes.storage == MTL::StorageModeManaged, "the buffer is not managed");
    RULE("STO-3", fits(range.location, range.length, self.length), "the range is outside the buffer");
}

}  // namespace

METALSIM_PROTOCOL(Buffer, Resource, "MTLBuffer") {
    cls.getter<&Buffer::length>("length");
    cls.method<&buffer_contents>("contents");
    cls.method<&Buffer::gpu_address>("gpuAddress");
    cls.method<&new_buffer_texture>("newTextureWithDescriptor:offset:bytesPerRow:");
    if (!gpu().is_ios) cls.method<&did_modify_range>("didModifyRange:");
}

uint64_t Buffer::gpu_address() const { return msl::gpu_address(bytes()); }

uint64_t heap_buffer_bytes(uint64_t length) { return align_up(length, Memory::kAlignment); }

Ref<Buffer> new_buffer(Device& device, uint64_t length, MTL::ResourceOptions options) {
    const ResourceModes modes = checked_buffer_modes(length, options).resolved();
    std::shared_ptr<Memory> memory = Memory::allocate(length, Memory::Fill::Zero);
    if (!memory) return nullptr;
    return make<Buffer>(&device, Backing{modes, std::move(memory), 0, length}, length);
}

Ref<Buffer> new_buffer_with_bytes(Device& device, const void* bytes, uint64_t length, MTL::ResourceOptions options) {
    check_source_bytes(bytes, options);
    Ref<Buffer> buffer = new_buffer(device, length, options);
    if (!buffer) return nullptr;
    std::memcpy(buffer->bytes(), bytes, length);
    count(METALSIM_COUNTER_CPU_BYTES, length);
    return buffer;
}

Ref<Buffer> new_buffer_over_bytes(Device& device, void* bytes, uint64_t length, MTL::ResourceOptions options,
                                  void (^deallocator)(void*, uint64_t)) {
    check_source_bytes(bytes, options);
    const ResourceModes modes = checked_buffer_modes(length, options).resolved();
    RULE("BUF-3", reinterpret_cast<uintptr_t>(bytes) % page_bytes() == 0 && length % page_bytes() == 0,
         "%lu bytes at %p are not whole pages", length, bytes);
    if (take_fault(METALSIM_FAULT_ALLOCATION)) return nullptr;
    Ref<Buffer> buffer =
        make<Buffer>(&device, Backing{modes, std::make_shared<Memory>(bytes, length), 0, length}, length);
    buffer->deallocator = deallocator;
    return buffer;
}

Ref<Buffer> new_heap_buffer(Heap& heap, uint64_t length, MTL::ResourceOptions options, std::optional<uint64_t> offset) {
    const ResourceModes modes = checked_buffer_modes(length, options);
    std::optional<Backing> room = heap.take(modes, heap_buffer_bytes(length), Memory::kAlignment, offset);
    return room ? make<Buffer>(heap.device, std::move(*room), length, &heap) : nullptr;
}

}  // namespace metalsim::metal
