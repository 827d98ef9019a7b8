// MTLHeap.
#pragma once

#include <Metal/MTLHeap.hpp>
#include <map>
#include <optional>

#include "metal/resource.hpp"

namespace metalsim::metal {

class HeapDescriptor : public ModesDescriptor {
    METALSIM_OBJECT(HeapDescriptor);

    HeapDescriptor() { modes.storage = MTL::StorageModePrivate; }

    uint64_t size = 0;
    MTL::HeapType type = MTL::HeapTypeAutomatic;
};

class Heap : public Allocation {
    METALSIM_OBJECT(Heap);

    Heap(Device* owner, Backing where, MTL::HeapType type) : Allocation(owner, std::move(where)), type_(type) {}

    bool is_placement() const { return type_ == MTL::HeapTypePlacement; }

    // Room for a resource: at `offset` in a placement heap, and anywhere in an automatic one. Empty if there is none.
    std::optional<Backing> take(ResourceModes modes, uint64_t size, uint64_t alignment, std::optional<uint64_t> offset);
    void give_back(const Backing& room);

private:
    // Calls `visit(offset, size)` for each free range of an automatic heap, until it returns true.
    template <class Visit>
    void visit_gaps(uint64_t alignment, Visit visit) const;
    uint64_t max_available_size(uint64_t alignment);
    uint64_t used_size();

    const MTL::HeapType type_;
    std::mutex mutex_;
    std::map<uint64_t, uint64_t> taken_;  // Offset to size, in an automatic heap.
    uint64_t used_bytes_ = 0;
};

Ref<Heap> new_heap(Device& device, HeapDescriptor* descriptor);

}  // namespace metalsim::metal
