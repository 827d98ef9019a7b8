#include "metal/resource_ids.hpp"

#include <mutex>
#include <unordered_map>

namespace metalsim::metal {
namespace {

struct IdTable {
    std::mutex mutex;
    std::unordered_map<uint64_t, Object*> owners;
    // Far from the small numbers that a stray index would be, and too wide for 32 bits.
    uint64_t next = uint64_t{0x1D} << 40;
};

IdTable& id_table() {
    static auto* const table = new IdTable;
    return *table;
}

}  // namespace

ResourceId::~ResourceId() {
    if (value_ == 0) return;
    const std::lock_guard lock(id_table().mutex);
    id_table().owners.erase(value_);
}

uint64_t ResourceId::get(Object& owner) {
    if (const uint64_t value = value_) return value;
    IdTable& table = id_table();
    const std::lock_guard lock(table.mutex);
    if (value_ == 0) {
        value_ = table.next++;
        table.owners.emplace(value_, &owner);
    }
    return value_;
}

Ref<Object> ResourceId::find(uint64_t id) {
    IdTable& table = id_table();
    const std::lock_guard lock(table.mutex);
    const auto found = table.owners.find(id);
    return found != table.owners.end() && found->second->try_retain() ? Ref<Object>::adopt(found->second) : nullptr;
}

}  // namespace metalsim::metal
