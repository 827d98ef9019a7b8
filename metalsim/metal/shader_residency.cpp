#include "metal/shader_residency.hpp"

#include "metal/buffer.hpp"
#include "metal/heap.hpp"
#include "metal/sampler.hpp"
#include "metal/texture.hpp"

namespace metalsim::metal {
namespace {

msl::AddressRange range_of(const uint8_t* bytes, uint64_t size, bool writable) {
    return {msl::gpu_address(bytes), msl::gpu_address(bytes) + size, writable};
}

}  // namespace

void DeclaredResources::add_resource(Resource& resource, bool writable) {
    Resource& root = resource.root();
    Declaration& declaration = declarations_[&root];
    const auto* buffer = cast_if<Buffer>(&root);
    writable |= declaration.lifetime == root.lifetime && declaration.range.writable;
    declaration = {root.lifetime, root.backing.memory,
                   range_of(root.backing.bytes(), buffer ? buffer->length : 0, writable)};
}

void DeclaredResources::add_heap(Heap& heap) {
    declarations_[&heap] = {heap.lifetime, heap.backing.memory,
                            range_of(heap.backing.bytes(), heap.backing.size, false)};
    for (auto& entry : declarations_) {
        if (entry.second.memory == heap.backing.memory) entry.second.range.writable = false;  // RES-3
    }
}

const DeclaredResources::Declaration* DeclaredResources::find(uint64_t address) const {
    const Declaration* found = nullptr;
    for (const auto& entry : declarations_) {
        const msl::AddressRange& range = entry.second.range;
        if (address < range.begin || address >= range.end || entry.second.lifetime->is_over()) continue;
        found = &entry.second;
        if (range.writable) break;
    }
    return found;
}

const DeclaredResources::Declaration* DeclaredResources::find(Texture& texture) const {
    const bool heap_covers =
        !texture.allows(MTL::TextureUsageRenderTarget) && !texture.allows(MTL::TextureUsageShaderWrite);
    const Allocation* const candidates[] = {&texture.root(), heap_covers ? texture.heap() : nullptr};  // RES-3
    for (const Allocation* candidate : candidates) {
        const auto found = declarations_.find(candidate);
        if (found != declarations_.end() && !found->second.lifetime->is_over()) return &found->second;
    }
    return nullptr;
}

msl::AddressRange ShaderResidency::find_range(uint64_t address) const {
    const void* pointer = msl::host_pointer(address);
    if (msl::gpu_address(pointer) != address) return {};
    for (const Ref<ResidencySet>& set : sets_) {
        if (const std::shared_ptr<Memory> memory = set->resident_at(pointer)) {
            found_memory_.try_emplace(memory.get(), memory);
            return range_of(memory->bytes, memory->size, true);
        }
    }
    const DeclaredResources::Declaration* declaration = declared_.find(address);
    return declaration ? declaration->range : msl::AddressRange();
}

Object* ShaderResidency::find_object(uint64_t id) const {
    Ref<Object>& object = found_objects_[id];
    if (!object) object = ResourceId::find(id);
    return object.get();
}

msl::TextureBinding ShaderResidency::find_texture(uint64_t id) const {
    auto* texture = cast_if<Texture>(find_object(id));
    if (!texture || texture->is_memoryless()) return {};
    msl::TextureBinding binding = texture->binding();
    for (const Ref<ResidencySet>& set : sets_) {
        if (set->is_resident(*texture->backing.memory)) return binding;
    }
    const DeclaredResources::Declaration* declaration = declared_.find(*texture);
    if (!declaration) return {};
    if (!declaration->range.writable) binding.usage &= ~(msl::kUsageWrite | msl::kUsageAtomic);
    return binding;
}

const raster::Sampler* ShaderResidency::find_sampler(uint64_t id) const {
    const auto* state = cast_if<SamplerState>(find_object(id));
    return state ? &state->sampler : nullptr;
}

}  // namespace metalsim::metal
