// What heaps, buffers and textures have in common.
#pragma once

#include <Metal/MTLResource.hpp>

#include "metal/device.hpp"
#include "metal/memory.hpp"

namespace metalsim::metal {

struct ResourceModes {
    MTL::StorageMode storage = MTL::StorageModeShared;
    MTL::CPUCacheMode cache = MTL::CPUCacheModeDefaultCache;
    MTL::HazardTrackingMode hazards = MTL::HazardTrackingModeDefault;

    static ResourceModes from_options(MTL::ResourceOptions options);
    MTL::ResourceOptions options() const;
    // Checks the modes, and puts `fallback` in place of default hazard tracking.
    ResourceModes resolved(MTL::HazardTrackingMode fallback = MTL::HazardTrackingModeTracked) const;
    bool is_cpu_visible() const { return storage == MTL::StorageModeShared || storage == MTL::StorageModeManaged; }
    bool operator==(const ResourceModes&) const = default;
};

// The base of heap and texture descriptors.
class ModesDescriptor : public Object {
    METALSIM_OBJECT(ModesDescriptor);

    ResourceModes modes;
};

// Where an allocation's bytes are.
struct Backing {
    ResourceModes modes;
    std::shared_ptr<Memory> memory;  // Null for a memoryless texture.
    uint64_t offset = 0;
    uint64_t size = 0;

    uint8_t* bytes() const { return memory ? memory->bytes + offset : nullptr; }
};

class Allocation : public DeviceChild {
    METALSIM_OBJECT(Allocation);

    Allocation(Device* owner, Backing where) : DeviceChild(owner), backing(std::move(where)) {}

    // Equal for allocations that Metal tracks as one (ORD-2, HEAP-3), and null if it does not track this one.
    const void* hazard_key() const {
        return backing.modes.hazards == MTL::HazardTrackingModeTracked && backing.memory ? backing.memory->bytes
                                                                                         : nullptr;
    }

    const Backing backing;
    MTL::PurgeableState purgeable_state = MTL::PurgeableStateNonVolatile;
};

class Heap;

class Resource : public Allocation {
    METALSIM_OBJECT(Resource);

    Resource(Device* owner, Backing where, Heap* source);
    // A texture view, or a texture over a buffer.
    explicit Resource(Resource& viewed);
    ~Resource();

    Resource& root() { return parent ? parent->root() : *this; }
    void make_aliasable();
    bool is_aliasable();

    Heap* heap() const;

    const Ref<Resource> parent;

private:
    const Ref<Allocation> heap_;
    bool aliasable_ = false;
};

}  // namespace metalsim::metal
