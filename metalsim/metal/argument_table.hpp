// The buffers, textures and samplers that are bound to one stage of an encoder.
#pragma once

#include "metal/buffer.hpp"
#include "metal/command_buffer.hpp"
#include "metal/sampler.hpp"
#include "metal/texture.hpp"
#include "objc/class_builder.hpp"

namespace metalsim::metal {

// MTLAttributeStrideStatic.
inline constexpr uint64_t kStaticStride = UINT64_MAX;

// What one draw or dispatch gives to one function.
struct BoundArguments {
    template <class T>
    using Slots = std::vector<std::pair<uint32_t, T>>;

    Slots<msl::BufferBinding> buffers;
    Slots<msl::TextureBinding> textures;
    Slots<const raster::Sampler*> samplers;
    Slots<uint32_t> threadgroup_bytes;

    msl::Bindings expand(const msl::Residency& residency) const;
};

class ArgumentTable {
public:
    struct BufferSlot {
        Buffer* buffer = nullptr;  // Null for bytes that were copied.
        const uint8_t* bytes = nullptr;
        uint64_t length = 0;
        uint64_t offset = 0;
        uint64_t stride = kStaticStride;
    };

    explicit ArgumentTable(CommandBuffer& commands) : commands_(commands) {}

    // `stage` is what the selectors have after "set": "Vertex", "Fragment" or nothing.
    template <auto Table, class Encoder>
    static void add_methods(ClassBuilder<Encoder>& cls, const std::string& stage);
    template <auto Table, class Encoder>
    static void add_stride_methods(ClassBuilder<Encoder>& cls, const std::string& stage);

    void set_threadgroup_bytes(uint64_t length, uint64_t index);

    // Checks the slots against what the function takes, and notes the accesses.
    BoundArguments capture(const msl::Reflection& function, TrackedAccesses& accesses) const;
    const BufferSlot& buffer(uint32_t index) const { return buffers_[index]; }

private:
    template <class Encoder, auto Table, auto Method>
    struct Forward;
    template <class Encoder, auto Table, class... Arguments, void (ArgumentTable::*Method)(Arguments...)>
    struct Forward<Encoder, Table, Method> {
        static void call(Encoder& encoder, Arguments... arguments) { ((encoder.*Table).*Method)(arguments...); }
    };
    template <auto Table, auto Method, class Encoder>
    static void add(ClassBuilder<Encoder>& cls, const std::string& stage, const char* rest) {
        cls.template method<&Forward<Encoder, Table, Method>::call>(("set" + stage + rest).c_str());
    }

    void set_strided_buffer(Buffer* buffer, uint64_t offset, uint64_t stride, uint64_t index);
    void set_strided_offset(uint64_t offset, uint64_t stride, uint64_t index);
    void set_strided_bytes(const void* bytes, uint64_t length, uint64_t stride, uint64_t index);
    void set_strided_buffers(const id* buffers, const uint64_t* offsets, const uint64_t* strides, NS::Range range);
    void set_buffer(Buffer* buffer, uint64_t offset, uint64_t index) {
        set_strided_buffer(buffer, offset, kStaticStride, index);
    }
    void set_offset(uint64_t offset, uint64_t index) { set_strided_offset(offset, kStaticStride, index); }
    void set_bytes(const void* bytes, uint64_t length, uint64_t index) {
        set_strided_bytes(bytes, length, kStaticStride, index);
    }
    void set_buffers(const id* buffers, const uint64_t* offsets, NS::Range range) {
        set_strided_buffers(buffers, offsets, nullptr, range);
    }
    void set_texture(Texture* texture, uint64_t index);
    void set_textures(const id* textures, NS::Range range);
    void set_sampler(SamplerState* sampler, uint64_t index);
    void set_clamped_sampler(SamplerState* sampler, float lod_min, float lod_max, uint64_t index);
    void set_samplers(const id* samplers, NS::Range range);

    void capture_buffer(const msl::Argument& argument, BoundArguments& bound, TrackedAccesses& accesses) const;
    void capture_texture(const msl::Argument& argument, uint32_t index, BoundArguments& bound,
                         TrackedAccesses& accesses) const;

    CommandBuffer& commands_;
    std::array<BufferSlot, 31> buffers_{};
    std::array<Texture*, 128> textures_{};
    std::array<const raster::Sampler*, 16> samplers_{};
    std::array<uint32_t, 31> threadgroup_bytes_{};
};

template <auto Table, class Encoder>
void ArgumentTable::add_methods(ClassBuilder<Encoder>& cls, const std::string& stage) {
    add<Table, &ArgumentTable::set_buffer>(cls, stage, "Buffer:offset:atIndex:");
    add<Table, &ArgumentTable::set_offset>(cls, stage, "BufferOffset:atIndex:");
    add<Table, &ArgumentTable::set_bytes>(cls, stage, "Bytes:length:atIndex:");
    add<Table, &ArgumentTable::set_buffers>(cls, stage, "Buffers:offsets:withRange:");
    add<Table, &ArgumentTable::set_texture>(cls, stage, "Texture:atIndex:");
    add<Table, &ArgumentTable::set_textures>(cls, stage, "Textures:withRange:");
    add<Table, &ArgumentTable::set_sampler>(cls, stage, "SamplerState:atIndex:");
    add<Table, &ArgumentTable::set_clamped_sampler>(cls, stage, "SamplerState:lodMinClamp:lodMaxClamp:atIndex:");
    add<Table, &ArgumentTable::set_samplers>(cls, stage, "SamplerStates:withRange:");
}

template <auto Table, class Encoder>
void ArgumentTable::add_stride_methods(ClassBuilder<Encoder>& cls, const std::string& stage) {
    add<Table, &ArgumentTable::set_strided_buffer>(cls, stage, "Buffer:offset:attributeStride:atIndex:");
    add<Table, &ArgumentTable::set_strided_offset>(cls, stage, "BufferOffset:attributeStride:atIndex:");
    add<Table, &ArgumentTable::set_strided_bytes>(cls, stage, "Bytes:length:attributeStride:atIndex:");
    add<Table, &ArgumentTable::set_strided_buffers>(cls, stage, "Buffers:offsets:attributeStrides:withRange:");
}

// Checks a buffer that holds the `size` bytes of an indirect command, and returns where they are.
const void* checked_indirect_arguments(CommandBuffer& commands, TrackedAccesses& accesses, Buffer* buffer,
                                       uint64_t offset, uint64_t size, const char* rule);

}  // namespace metalsim::metal
