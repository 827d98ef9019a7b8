// What an encoder's shaders can reach by address or by id (RES-1).
#pragma once

#include <span>
#include <unordered_map>

#include "metal/residency_set.hpp"
#include "msl/execution.hpp"

namespace metalsim::metal {

class Texture;

// What useResource and useHeap have named. It is not retained (RES-2).
class DeclaredResources {
public:
    struct Declaration {
        std::shared_ptr<Lifetime> lifetime;
        std::shared_ptr<Memory> memory;
        msl::AddressRange range;  // Empty for a texture, but `writable` still counts.
    };

    void add_resource(Resource& resource, bool writable);
    void add_heap(Heap& heap);

    // Null if nothing that still lives has been declared for it.
    const Declaration* find(uint64_t address) const;
    const Declaration* find(Texture& texture) const;

private:
    std::unordered_map<const Allocation*, Declaration> declarations_;
};

// Keeps all that it finds alive until the work that asked has run.
class ShaderResidency final : public msl::Residency {
public:
    ShaderResidency(std::span<const Ref<ResidencySet>> sets, const DeclaredResources& declared)
        : sets_(sets), declared_(declared) {}

    msl::AddressRange find_range(uint64_t address) const override;
    msl::TextureBinding find_texture(uint64_t id) const override;
    const raster::Sampler* find_sampler(uint64_t id) const override;

private:
    Object* find_object(uint64_t id) const;

    std::span<const Ref<ResidencySet>> sets_;
    const DeclaredResources& declared_;
    mutable std::unordered_map<const Memory*, std::shared_ptr<Memory>> found_memory_;
    mutable std::unordered_map<uint64_t, Ref<Object>> found_objects_;
};

}  // namespace metalsim::metal
