#include "metal/argument_table.hpp"

#include <algorithm>

#include "metal/gpu_model.hpp"

namespace metalsim::metal {
namespace {

constexpr uint64_t kMaxInlineBytes = 4096;        // DRAW-7
constexpr uint32_t kConstantOffsetAlignment = 4;  // LIM-4

template <class Slots>
auto& slot_at(Slots& slots, uint64_t index) {
    RULE("LIM-1", index < slots.size(), "index %lu is not below %zu", index, slots.size());
    return slots[index];
}

bool argument_writes(const msl::Argument& argument) { return argument.access >= msl::Access::Write; }

void check_texture_argument(const msl::Argument& argument, const Texture& texture) {
    const char* name = argument.name.c_str();
    const raster::FormatInfo& format = texture.format();
    const uint32_t allowed = texture.binding().usage;
    RULE("DRAW-11", texture.description().type == argument.texture_type, "%s is a %s texture, and \"%s\" is %s", name,
         shape_of(argument.texture_type).name, texture.debug_label(), texture.shape().name);
    RULE("DRAW-9", format.kind == msl::DataType{argument.component}.kind() && (!argument.depth || format.has_depth()),
         "the component type of %s does not suit %s", name, format.name);
    RULE("TEX-7", argument.access == msl::Access::Write || (allowed & msl::kUsageRead),
         "%s is read, and texture \"%s\" lacks ShaderRead usage", name, texture.debug_label());
    if (!argument_writes(argument)) return;
    RULE("TEX-4", !texture.image.is_swizzled(), "%s is written, and texture \"%s\" is swizzled", name,
         texture.debug_label());
    RULE("TEX-7", (allowed & msl::kUsageWrite) && can(format, raster::kWrite),
         "%s is written, and texture \"%s\" lacks ShaderWrite usage or a format for it", name, texture.debug_label());
    RULE("PIX-1",
         argument.access != msl::Access::ReadWrite || format.read_write_tier != 0 || can(format, raster::kAtomic),
         "%s is read_write, which %s does not allow (%s)", name, format.name, format.rule);
}

}  // namespace

msl::Bindings BoundArguments::expand(const msl::Residency& residency) const {
    msl::Bindings bindings{.residency = &residency};
    for (const auto& [index, value] : buffers) bindings.buffers[index] = value;
    for (const auto& [index, value] : textures) bindings.textures[index] = value;
    for (const auto& [index, value] : samplers) bindings.samplers[index] = value;
    for (const auto& [index, value] : threadgroup_bytes) bindings.threadgroup_bytes[index] = value;
    return bindings;
}

void ArgumentTable::set_strided_buffer(Buffer* buffer, uint64_t offset, uint64_t stride, uint64_t index) {
    BufferSlot& slot = slot_at(buffers_, index);
    slot = {};
    if (!buffer) return;
    commands_.use(*buffer);
    slot = {buffer, buffer->bytes(), buffer->length};
    set_strided_offset(offset, stride, index);
}

void ArgumentTable::set_strided_offset(uint64_t offset, uint64_t stride, uint64_t index) {
    BufferSlot& slot = slot_at(buffers_, index);
    RULE("DRAW-11", slot.buffer, "slot %lu has no buffer", index);
    RULE("BUF-6", offset < slot.length, "offset %lu is not below the buffer's length of %lu", offset, slot.length);
    slot.offset = offset;
    slot.stride = stride;
}

void ArgumentTable::set_strided_bytes(const void* bytes, uint64_t length, uint64_t stride, uint64_t index) {
    RULE("DRAW-7", bytes && length > 0 && length <= kMaxInlineBytes,
         "the pointer is null, or %lu bytes are not from 1 to %lu", length, kMaxInlineBytes);
    if (!checks_enabled) return;
    slot_at(buffers_, index) = {nullptr, static_cast<const uint8_t*>(commands_.store(bytes, length)), length, 0,
                                stride};
}

void ArgumentTable::set_strided_buffers(const id* buffers, const uint64_t* offsets, const uint64_t* strides,
                                        NS::Range range) {
    for (uint64_t item = 0; item < range.length; ++item) {
        set_strided_buffer(checked_cast<Buffer>(buffers[item]), offsets[item], strides ? strides[item] : kStaticStride,
                           range.location + item);
    }
}

void ArgumentTable::set_texture(Texture* texture, uint64_t index) {
    slot_at(textures_, index) = texture;
    if (!texture) return;
    RULE("STO-5", !texture->is_memoryless(), "memoryless texture \"%s\" cannot be bound", texture->debug_label());
    RULE("WSI-5", !texture->is_framebuffer_only, "a framebuffer-only texture cannot be bound");
    commands_.use(*texture);
}

void ArgumentTable::set_textures(const id* textures, NS::Range range) {
    for (uint64_t item = 0; item < range.length; ++item)
        set_texture(checked_cast<Texture>(textures[item]), range.location + item);
}

void ArgumentTable::set_sampler(SamplerState* sampler, uint64_t index) {
    slot_at(samplers_, index) = sampler ? &sampler->sampler : nullptr;
    if (sampler) commands_.use(*sampler);
}

void ArgumentTable::set_clamped_sampler(SamplerState* sampler, float lod_min, float lod_max, uint64_t index) {
    set_sampler(sampler, index);
    if (!sampler) return;
    raster::Sampler clamped = sampler->sampler;
    clamped.lod_min = lod_min;
    clamped.lod_max = lod_max;
    samplers_[index] = static_cast<const raster::Sampler*>(commands_.store(&clamped, sizeof clamped));
}

void ArgumentTable::set_samplers(const id* samplers, NS::Range range) {
    for (uint64_t item = 0; item < range.length; ++item)
        set_sampler(checked_cast<SamplerState>(samplers[item]), range.location + item);
}

void ArgumentTable::set_threadgroup_bytes(uint64_t length, uint64_t index) {
    RULE("CMP-4", length % 16 == 0 && length <= kMaxThreadgroupBytes, "length %lu is not a multiple of 16 up to %lu",
         length, kMaxThreadgroupBytes);
    slot_at(threadgroup_bytes_, index) = length;
}

void ArgumentTable::capture_buffer(const msl::Argument& argument, BoundArguments& bound,
                                   TrackedAccesses& accesses) const {
    const BufferSlot& slot = buffers_[argument.index];
    const uint64_t room = slot.length - slot.offset;
    if (argument.used) {
        const char* name = argument.name.c_str();
        RULE("DRAW-8", slot.bytes, "no buffer is bound at index %u for %s", argument.index, name);
        RULE("DRAW-8", room >= argument.size_bytes, "%s needs %u bytes, and its buffer has %lu after the offset", name,
             argument.size_bytes, room);
        const uint32_t alignment =
            std::max(argument.alignment_bytes, argument.constant_space ? kConstantOffsetAlignment : 1);
        RULE("LIM-4", slot.offset % alignment == 0, "%s is bound at offset %lu, and needs a multiple of %u", name,
             slot.offset, alignment);
    }
    if (!slot.bytes) return;
    if (slot.buffer) {
        slot.buffer->check_alive();
        accesses.add(*slot.buffer, argument_writes(argument));
    }
    bound.buffers.push_back({argument.index, {msl::gpu_address(slot.bytes + slot.offset), room}});
}

void ArgumentTable::capture_texture(const msl::Argument& argument, uint32_t index, BoundArguments& bound,
                                    TrackedAccesses& accesses) const {
    const Texture* texture = textures_[index];
    if (!texture) return;
    texture->check_alive();
    if (argument.used) check_texture_argument(argument, *texture);
    accesses.add(*texture, argument_writes(argument));
    bound.textures.emplace_back(index, texture->binding());
}

BoundArguments ArgumentTable::capture(const msl::Reflection& function, TrackedAccesses& accesses) const {
    BoundArguments bound;
    for (const msl::Argument& argument : function.arguments) {
        for (uint32_t index = argument.index; index < argument.index + argument.count; ++index) {
            switch (argument.kind) {
                case msl::ArgumentKind::Buffer: capture_buffer(argument, bound, accesses); break;
                case msl::ArgumentKind::Texture: capture_texture(argument, index, bound, accesses); break;
                case msl::ArgumentKind::Sampler:
                    RULE("DRAW-8", !argument.used || samplers_[index], "no sampler is bound at index %u for %s", index,
                         argument.name.c_str());
                    bound.samplers.emplace_back(index, samplers_[index]);
                    break;
                case msl::ArgumentKind::Threadgroup:
                    RULE("CMP-4", !argument.used || threadgroup_bytes_[index] >= argument.size_bytes,
                         "%s needs %u bytes of threadgroup memory", argument.name.c_str(), argument.size_bytes);
                    bound.threadgroup_bytes.emplace_back(index, threadgroup_bytes_[index]);
                    break;
            }
        }
    }
    return bound;
}

const void* checked_indirect_arguments(CommandBuffer& commands, TrackedAccesses& accesses, Buffer* buffer,
                                       uint64_t offset, uint64_t size, const char* rule) {
    RULE("GEN-1", buffer, "the indirect buffer is nil");
    RULE(rule, offset % 4 == 0 && fits(offset, size, buffer->length),
         "indirect offset %lu is not a multiple of 4, or leaves no room for %lu bytes", offset, size);
    commands.use(*buffer);
    accesses.add(*buffer, false);
    return buffer->bytes() + offset;
}

}  // namespace metalsim::metal
