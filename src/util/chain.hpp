// Reading pNext chains, and filling Vulkan's two-call arrays.
#pragma once

#include <algorithm>
#include <cstdint>
#include <iterator>

#include "generated/structure_types.hpp"

namespace ingot {

// The first struct of type T in a chain, or null. Call it again on that struct's pNext for the next one.
template <class T>
const T* find_in_chain(const void* chain) {
    for (auto* link = static_cast<const VkBaseInStructure*>(chain); link != nullptr; link = link->pNext) {
        if (link->sType == kStructureType<T>) return reinterpret_cast<const T*>(link);
    }
    return nullptr;
}

// The same, for a struct that the driver fills in.
template <class T>
T* find_output(const void* chain) {
    return const_cast<T*>(find_in_chain<T>(chain));
}

// Gives the count if `out` is null, and otherwise calls store(out[i], items[i]) for as many as fit.
template <class Items, class Out, class Store>
VkResult enumerate(const Items& items, uint32_t* count, Out* out, Store store) {
    const auto available = static_cast<uint32_t>(std::size(items));
    *count = out == nullptr ? available : std::min(*count, available);
    for (uint32_t i = 0; out != nullptr && i < *count; ++i) store(out[i], items[i]);
    return *count < available ? VK_INCOMPLETE : VK_SUCCESS;
}

template <class Items, class Out>
VkResult enumerate(const Items& items, uint32_t* count, Out* out) {
    return enumerate(items, count, out, [](Out& to, const auto& from) { to = from; });
}

}  // namespace ingot
