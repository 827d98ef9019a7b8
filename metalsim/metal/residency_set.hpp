// MTLResidencySet.
#pragma once

#include <unordered_map>

#include "foundation/collections.hpp"
#include "foundation/error.hpp"
#include "metal/resource.hpp"

namespace metalsim::metal {

// Counted blocks of memory, found by identity or by address in a time that does not depend on their number.
class MemoryIndex {
public:
    void add(const std::shared_ptr<Memory>& memory, bool has_addresses);
    void remove(const Memory& memory);

    bool contains(const Memory& memory) const { return blocks_.contains(&memory); }
    std::shared_ptr<Memory> find(const void* address) const;

private:
    struct Block {
        std::shared_ptr<Memory> memory;
        uint64_t count = 0;
    };

    std::unordered_map<const Memory*, Block> blocks_;
    // A block of up to 2^n bytes is filed under the one or two cells of that size that it touches.
    std::unordered_multimap<uint64_t, const Memory*> cells_;
    uint64_t cell_sizes_ = 0;  // Bit n is set if there have been cells of 2^n bytes.
};

class ResidencySetDescriptor : public Object {
    METALSIM_OBJECT(ResidencySetDescriptor);

    Ref<String> label;
    uint64_t initial_capacity = 0;
};

class ResidencySet : public DeviceChild {
    METALSIM_OBJECT(ResidencySet);

    using DeviceChild::DeviceChild;

    // The state at the last `commit` (RES-5). The GPU's thread asks.
    bool is_resident(const Memory& memory) const;
    std::shared_ptr<Memory> resident_at(const void* address) const;

private:
    struct Member {
        Ref<Allocation> allocation;
        bool wanted = false;
        bool resident = false;
    };
    class Exclusive;

    void change(Allocation* allocation, bool wanted);
    void add(Allocation* allocation) { change(allocation, true); }
    void remove(Allocation* allocation) { change(allocation, false); }
    void add_each(const id* allocations, uint64_t count);
    void remove_each(const id* allocations, uint64_t count);
    void remove_all();
    void commit();
    bool contains(Allocation* allocation);
    Ref<Array> allocations();
    uint64_t allocation_count() { return allocations()->items.size(); }
    uint64_t allocated_size();

    std::atomic<bool> busy_ = false;
    std::unordered_map<const Allocation*, Member> members_;
    std::vector<const Allocation*> changed_;

    mutable std::mutex resident_mutex_;
    MemoryIndex resident_;
};

Ref<ResidencySet> new_residency_set(Device& device, ResidencySetDescriptor* descriptor, Error** error);

// The sets of a queue or a command buffer.
class ResidencySets {
public:
    void add(ResidencySet* set, const Device* device);
    void remove(ResidencySet* set) { std::erase(sets_, set); }
    const std::vector<Ref<ResidencySet>>& all() const { return sets_; }

private:
    std::vector<Ref<ResidencySet>> sets_;
};

}  // namespace metalsim::metal
