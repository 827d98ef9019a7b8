#pragma once

#include <mutex>
#include <optional>
#include <unordered_map>

#include "util/hash.hpp"

namespace ingot {

// Makes each value once and keeps it. Only the threads that want the same value wait while it is made.
template <class Value>
class OnceCache {
public:
    template <class Make>
    const Value& get(const Digest& key, Make make) {
        Entry& entry = find(key);
        const std::lock_guard lock(entry.mutex);
        if (!entry.value) entry.value = make();
        return *entry.value;
    }

private:
    struct Entry {
        std::mutex mutex;
        std::optional<Value> value;
    };

    Entry& find(const Digest& key) {
        const std::lock_guard lock(mutex_);
        return entries_[key];
    }

    std::mutex mutex_;
    std::unordered_map<Digest, Entry, DigestHash> entries_;
};

}  // namespace ingot
