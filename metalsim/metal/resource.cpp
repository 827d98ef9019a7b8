#include "metal/resource.hpp"

#include "metal/gpu_model.hpp"
#include "metal/heap.hpp"
#include "objc/class_builder.hpp"

namespace metalsim::metal {
namespace {

constexpr int kStorageShift = 4;
constexpr int kHazardShift = 8;

const ResourceModes& modes_of(const ModesDescriptor& descriptor) { return descriptor.modes; }
const ResourceModes& modes_of(const Allocation& allocation) { return allocation.backing.modes; }

template <class T, auto Mode>
auto get_mode(T& self) {
    return std::invoke(Mode, modes_of(self));
}

template <class T>
void add_mode_getters(ClassBuilder<T>& cls) {
    cls.template method<&get_mode<T, &ResourceModes::storage>>("storageMode");
    cls.template method<&get_mode<T, &ResourceModes::cache>>("cpuCacheMode");
    cls.template method<&get_mode<T, &ResourceModes::hazards>>("hazardTrackingMode");
    cls.template method<&get_mode<T, &ResourceModes::options>>("resourceOptions");
}

void set_storage_mode(ModesDescriptor& self, MTL::StorageMode mode) { self.modes.storage = mode; }
void set_cache_mode(ModesDescriptor& self, MTL::CPUCacheMode mode) { self.modes.cache = mode; }
void set_hazard_mode(ModesDescriptor& self, MTL::HazardTrackingMode mode) { self.modes.hazards = mode; }
void set_options(ModesDescriptor& self, MTL::ResourceOptions options) {
    self.modes = ResourceModes::from_options(options);
}

uint64_t allocated_size(Allocation& self) { return self.backing.size; }
uint64_t heap_offset(Resource& self) { return self.heap() && self.heap()->is_placement() ? self.backing.offset : 0; }

// Volatile memory may be emptied at any time, so it is emptied at once.
MTL::PurgeableState set_purgeable_state(Allocation& self, MTL::PurgeableState state) {
    if (state == MTL::PurgeableStateKeepCurrent) return self.purgeable_state;
    const bool keeps = state == MTL::PurgeableStateNonVolatile;
    if (!keeps && self.backing.memory) raster::fill_junk(self.backing.bytes(), self.backing.size);
    return std::exchange(self.purgeable_state, keeps ? state : MTL::PurgeableStateEmpty);
}

}  // namespace

ResourceModes ResourceModes::from_options(MTL::ResourceOptions options) {
    return {static_cast<MTL::StorageMode>(options >> kStorageShift & 0xF),
            static_cast<MTL::CPUCacheMode>(options & 0xF),
            static_cast<MTL::HazardTrackingMode>(options >> kHazardShift)};
}

MTL::ResourceOptions ResourceModes::options() const {
    return cache | storage << kStorageShift | hazards << kHazardShift;
}

ResourceModes ResourceModes::resolved(MTL::HazardTrackingMode fallback) const {
    RULE("GEN-1",
         storage <= MTL::StorageModeMemoryless && cache <= MTL::CPUCacheModeWriteCombined &&
             hazards <= MTL::HazardTrackingModeTracked,
         "0x%lx is not a set of resource options", options());
    RULE("STO-3", storage != MTL::StorageModeManaged || !gpu().is_ios, "iOS has no managed storage");
    return {storage, cache, hazards == MTL::HazardTrackingModeDefault ? fallback : hazards};
}

METALSIM_PROTOCOL(ModesDescriptor, Object, "MTLModesDescriptor") {
    add_mode_getters(cls);
    cls.method<&set_storage_mode>("setStorageMode:");
    cls.method<&set_cache_mode>("setCpuCacheMode:");
    cls.method<&set_hazard_mode>("setHazardTrackingMode:");
    cls.method<&set_options>("setResourceOptions:");
}

METALSIM_PROTOCOL(Allocation, DeviceChild, "MTLAllocation") {
    add_mode_getters(cls);
    cls.property<&Allocation::label>("label");
    cls.method<&allocated_size>("allocatedSize");
    cls.method<&set_purgeable_state>("setPurgeableState:");
}

METALSIM_PROTOCOL(Resource, Allocation, "MTLResource") {
    cls.method<&Resource::heap>("heap");
    cls.method<&heap_offset>("heapOffset");
    cls.method<&Resource::make_aliasable>("makeAliasable");
    cls.method<&Resource::is_aliasable>("isAliasable");
}

Resource::Resource(Device* owner, Backing where, Heap* source) : Allocation(owner, std::move(where)), heap_(source) {}

Resource::Resource(Resource& viewed) : Allocation(viewed.device, viewed.backing), parent(&viewed) {}

Resource::~Resource() {
    if (heap_ && !aliasable_) heap()->give_back(backing);
}

Heap* Resource::heap() const { return parent ? parent->heap() : static_cast<Heap*>(heap_.get()); }

void Resource::make_aliasable() {
    RULE("HEAP-5", heap_ && !heap()->is_placement(),
         "only a resource of an automatic heap, and no view, is made aliasable");
    if (heap_ && !std::exchange(aliasable_, true)) heap()->give_back(backing);
}

bool Resource::is_aliasable() { return heap() && (heap()->is_placement() || root().aliasable_); }

}  // namespace metalsim::metal
