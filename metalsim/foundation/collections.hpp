// NSNumber, NSData, NSArray and NSDictionary, which are also their Core Foundation forms.
#pragma once

#include <cstdint>
#include <vector>

#include "objc/object.hpp"

namespace metalsim {

class Number : public Object {
    METALSIM_OBJECT(Number);

    Number() = default;
    template <class T>
    explicit Number(T value) : value_(value) {}

    template <class T>
    T as() const {
        if constexpr (std::is_floating_point_v<T> || std::is_same_v<T, bool>) return static_cast<T>(value_);
        return value_ < 0 ? static_cast<T>(static_cast<int64_t>(value_))
                          : static_cast<T>(static_cast<uint64_t>(value_));
    }

private:
    long double value_ = 0;  // Holds every 64-bit integer exactly.
};

class Data : public Object {
    METALSIM_OBJECT(Data);

    std::vector<uint8_t> bytes;
};

class Array : public Object {
    METALSIM_OBJECT(Array);

    std::vector<Ref<Object>> items;
};

class Dictionary : public Object {
    METALSIM_OBJECT(Dictionary);

    using Entry = std::pair<Ref<Object>, Ref<Object>>;

    const std::vector<Entry>& entries() const { return entries_; }
    size_t size() const { return entries_.size(); }
    Object* find(const void* key) const;
    void set(Object* key, Object* value);

private:
    std::vector<Entry> entries_;
};

// isEqual:, without a message.
bool objects_equal(const Object* first, const Object* second);

}  // namespace metalsim
