// What is bound to each Metal buffer slot, and which stages have yet to be told.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "metal/fwd.hpp"
#include "shader/translate.hpp"
#include "util/bits.hpp"

namespace ingot {

// A range of a descriptor pool's buffer, or else the bytes of a pushed set.
struct SetBinding {
    MTL::Buffer* buffer = nullptr;
    uint64_t offset_bytes = 0;
    const std::byte* bytes = nullptr;
    uint32_t size_bytes = 0;
};

// The contents of the slots for one bind point.
struct SlotContents {
    std::array<SetBinding, kMaxDescriptorSets> sets{};
    std::array<std::byte, kMaxPushConstantBytes> push_constants{};
    std::array<BufferDescriptor, kDynamicBufferTableSize> dynamic_buffers{};
    SystemValues system_values{};
    std::array<VertexBufferDescriptor, kMaxVertexBindings> vertex_buffers{};
    std::array<InputAttachmentDescriptor, kMaxInputAttachments> input_attachments{};

    const void* bytes_of(uint32_t slot) const {
        switch (slot) {
            case kPushConstantSlot: return push_constants.data();
            case kDynamicBufferSlot: return dynamic_buffers.data();
            case kSystemValueSlot: return &system_values;
            case kVertexBufferSlot: return vertex_buffers.data();
            default: return input_attachments.data();
        }
    }
};

// What one stage of the open encoder has been sent.
class StageSlots {
public:
    void invalidate(uint32_t slots) { stale_ |= slots; }

    // A slot that was sent for another function may be too short for this one (DRAW-8).
    void use_function(const Reflection& function) {
        function_ = &function;
        used_ = function.used_slots;
        for (const uint32_t slot : SetBits(used_ & ~stale_ & ~bit_range(0, kMaxDescriptorSets))) {
            if (sent_bytes_[slot] < function.slot_bytes[slot]) stale_ |= 1U << slot;
        }
    }

    void forget_encoder() {
        stale_ = ~0U;
        buffers_ = {};
    }

    // `Stage` has the encoder's set_buffer, set_offset and set_bytes for this stage.
    template <class Stage>
    void flush(const SlotContents& contents, Stage stage) {
        const uint32_t needed = stale_ & used_;
        stale_ &= ~needed;
        for (const uint32_t slot : SetBits(needed)) {
            if (slot >= kMaxDescriptorSets) {
                sent_bytes_[slot] = function_->slot_bytes[slot];
                stage.set_bytes(contents.bytes_of(slot), sent_bytes_[slot], slot);
                continue;
            }
            const SetBinding& set = contents.sets[slot];
            if (set.buffer == nullptr) {
                // A set that was never bound is the application's fault, but need not be Metal's abort.
                stage.set_bytes(set.bytes != nullptr ? set.bytes : kNullSet.data(),
                                set.bytes != nullptr ? set.size_bytes : kNullSet.size(), slot);
            } else if (set.buffer == buffers_[slot]) {
                stage.set_offset(set.offset_bytes, slot);
            } else {
                stage.set_buffer(set.buffer, set.offset_bytes, slot);
            }
            buffers_[slot] = set.buffer;
        }
    }

private:
    static constexpr std::array<std::byte, kBufferAlignment> kNullSet{};

    const Reflection* function_ = nullptr;
    uint32_t used_ = 0;
    uint32_t stale_ = ~0U;
    std::array<MTL::Buffer*, kMaxDescriptorSets> buffers_{};
    std::array<uint32_t, kBufferSlotCount> sent_bytes_{};
};

}  // namespace ingot
