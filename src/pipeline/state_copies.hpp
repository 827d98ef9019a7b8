#pragma once

#include <vulkan/vulkan_core.h>

#include <cstddef>
#include <memory>
#include <vector>

namespace ingot {

// Owns copies of the application's structs and arrays, which never move. Null or empty gives null.
class StateCopies {
public:
    void* bytes(const void* given, size_t size_bytes);

    template <class T>
    T* array(const T* given, size_t count) {
        return static_cast<T*>(bytes(given, count * sizeof(T)));
    }

    // With the structs of its chain that the driver reads. Its other pointers are still the application's.
    template <class T>
    T* with_chain(const T* given) {
        T* copy = array(given, 1);
        if (copy != nullptr) copy->pNext = chain(given->pNext);
        return copy;
    }

private:
    const void* chain(const void* given);

    std::vector<std::unique_ptr<std::byte[]>> blocks_;
};

}  // namespace ingot
