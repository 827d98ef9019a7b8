#include "metal/residency_set.hpp"

#include <algorithm>
#include <bit>

#include "metal/texture.hpp"
#include "objc/class_builder.hpp"
#include "objc/faults.hpp"

namespace metalsim::metal {
namespace {

constexpr size_t kMaxResidencySets = 32;

int cell_size_of(const Memory& memory) { return std::bit_width(memory.size - 1); }

uint64_t cell_key(const void* address, int cell_size) {
    return (reinterpret_cast<uint64_t>(address) >> cell_size) * 64 + cell_size;
}

std::array<uint64_t, 2> cell_keys(const Memory& memory) {
    return {cell_key(memory.bytes, cell_size_of(memory)),
            cell_key(memory.bytes + memory.size - 1, cell_size_of(memory))};
}

// A texture with memory of its own has no GPU address.
bool has_addresses(Allocation& allocation) {
    auto* texture = cast_if<Texture>(&allocation);
    return !texture || texture->heap() || !cast_if<Texture>(&texture->root());
}

// Residency is never withdrawn here while a set is attached, so there is nothing to ask for ahead of time.
void residency_hint() {}

}  // namespace

void MemoryIndex::add(const std::shared_ptr<Memory>& memory, bool has_addresses) {
    Block& block = blocks_[memory.get()];
    block.memory = memory;
    if (++block.count > 1 || !has_addresses) return;
    cell_sizes_ |= uint64_t{1} << cell_size_of(*memory);
    for (const uint64_t key : cell_keys(*memory)) cells_.emplace(key, memory.get());
}

void MemoryIndex::remove(const Memory& memory) {
    if (--blocks_.at(&memory).count > 0) return;
    for (const uint64_t key : cell_keys(memory)) {
        for (auto [cell, end] = cells_.equal_range(key); cell != end;) {
            cell = cell->second == &memory ? cells_.erase(cell) : std::next(cell);
        }
    }
    blocks_.erase(&memory);
}

std::shared_ptr<Memory> MemoryIndex::find(const void* address) const {
    // Largest first, because buffers over the caller's memory may lie inside one another.
    for (uint64_t sizes = cell_sizes_; sizes != 0; sizes ^= std::bit_floor(sizes)) {
        for (auto [cell, end] = cells_.equal_range(cell_key(address, std::bit_width(sizes) - 1)); cell != end; ++cell) {
            const Memory& memory = *cell->second;
            const uint64_t offset = reinterpret_cast<uint64_t>(address) - reinterpret_cast<uint64_t>(memory.bytes);
            if (offset < memory.size) return blocks_.at(&memory).memory;
        }
    }
    return nullptr;
}

class ResidencySet::Exclusive {
public:
    explicit Exclusive(ResidencySet& set) : busy_(set.busy_) {
        const bool was_busy = busy_.exchange(true);
        RULE("RES-6", !was_busy, "two threads use the set at once");
    }
    ~Exclusive() { busy_ = false; }

private:
    std::atomic<bool>& busy_;
};

METALSIM_CLASS(ResidencySetDescriptor, Object, "MTLResidencySetDescriptor") {
    cls.property<&ResidencySetDescriptor::label>("label");
    cls.property<&ResidencySetDescriptor::initial_capacity>("initialCapacity");
    cls.copyable();
}

METALSIM_PROTOCOL(ResidencySet, DeviceChild, "MTLResidencySet") {
    cls.method<&ResidencySet::add>("addAllocation:");
    cls.method<&ResidencySet::add_each>("addAllocations:count:");
    cls.method<&ResidencySet::remove>("removeAllocation:");
    cls.method<&ResidencySet::remove_each>("removeAllocations:count:");
    cls.method<&ResidencySet::remove_all>("removeAllAllocations");
    cls.method<&ResidencySet::commit>("commit");
    cls.method<&ResidencySet::contains>("containsAllocation:");
    cls.method<&ResidencySet::allocations>("allAllocations");
    cls.method<&ResidencySet::allocation_count>("allocationCount");
    cls.method<&ResidencySet::allocated_size>("allocatedSize");
    cls.method<&residency_hint>("requestResidency");
    cls.method<&residency_hint>("endResidency");
}

bool ResidencySet::is_resident(const Memory& memory) const {
    const std::lock_guard lock(resident_mutex_);
    return resident_.contains(memory);
}

std::shared_ptr<Memory> ResidencySet::resident_at(const void* address) const {
    const std::lock_guard lock(resident_mutex_);
    return resident_.find(address);
}

void ResidencySet::change(Allocation* allocation, bool wanted) {
    const Exclusive exclusive(*this);
    if (!allocation) break_rule("GEN-1", "the allocation is nil");
    allocation->check_device(device);
    if (!allocation->backing.memory) break_rule("STO-5", "a memoryless texture cannot be in a residency set");
    if (!wanted && !members_.contains(allocation)) return;
    Member& member = members_[allocation];
    member.allocation = allocation;
    member.wanted = wanted;
    changed_.push_back(allocation);
}

void ResidencySet::add_each(const id* allocations, uint64_t count) {
    for (uint64_t index = 0; index < count; ++index) add(checked_cast<Allocation>(allocations[index]));
}

void ResidencySet::remove_each(const id* allocations, uint64_t count) {
    for (uint64_t index = 0; index < count; ++index) remove(checked_cast<Allocation>(allocations[index]));
}

void ResidencySet::remove_all() {
    const Ref<Array> all = allocations();
    for (const Ref<Object>& allocation : all->items) remove(static_cast<Allocation*>(allocation.get()));
}

void ResidencySet::commit() {
    std::vector<Ref<Allocation>> removed;  // Released last: a buffer's deallocator may do anything.
    const Exclusive exclusive(*this);
    const std::lock_guard lock(resident_mutex_);
    for (const Allocation* allocation : std::exchange(changed_, {})) {
        const auto found = members_.find(allocation);
        if (found == members_.end()) continue;
        Member& member = found->second;
        const std::shared_ptr<Memory>& memory = allocation->backing.memory;
        if (member.wanted && !member.resident) resident_.add(memory, has_addresses(*member.allocation));
        if (!member.wanted && member.resident) resident_.remove(*memory);
        member.resident = member.wanted;
        if (member.wanted) continue;
        removed.push_back(std::move(member.allocation));
        members_.erase(found);
    }
}

bool ResidencySet::contains(Allocation* allocation) {
    const Exclusive exclusive(*this);
    const auto found = members_.find(allocation);
    return found != members_.end() && found->second.wanted;
}

Ref<Array> ResidencySet::allocations() {
    const Exclusive exclusive(*this);
    Ref<Array> all = make<Array>();
    for (const auto& entry : members_) {
        if (entry.second.wanted) all->items.emplace_back(entry.second.allocation);
    }
    return all;
}

uint64_t ResidencySet::allocated_size() {
    const Exclusive exclusive(*this);
    uint64_t total = 0;
    for (const auto& [allocation, member] : members_) total += member.resident ? allocation->backing.size : 0;
    return total;
}

Ref<ResidencySet> new_residency_set(Device& device, ResidencySetDescriptor* descriptor, Error** error) {
    RULE("GEN-1", descriptor, "the descriptor is nil");
    if (take_fault(METALSIM_FAULT_OBJECT))
        return report_error(error, "MTLResidencySetErrorDomain", 1, "injected fault");
    return make<ResidencySet>(&device, descriptor->label.get());
}

void ResidencySets::add(ResidencySet* set, const Device* device) {
    RULE("GEN-1", set, "the residency set is nil");
    set->check_device(device);
    if (std::ranges::find(sets_, set, &Ref<ResidencySet>::get) == sets_.end()) sets_.emplace_back(set);
    RULE("RES-4", sets_.size() <= kMaxResidencySets, "more than %zu residency sets are attached", kMaxResidencySets);
}

}  // namespace metalsim::metal
