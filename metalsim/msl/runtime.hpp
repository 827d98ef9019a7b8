// The functions that compiled shaders call.
#pragma once

#include <string_view>
#include <unordered_map>

namespace metalsim::msl {

using RuntimeTable = std::unordered_map<std::string_view, void*>;

template <typename Result, typename... Parameters>
void* runtime_entry(Result (*function)(Parameters...)) {
    return reinterpret_cast<void*>(function);
}

RuntimeTable lane_functions();
RuntimeTable math_functions();
RuntimeTable texture_functions();

// Null if there is none of that name.
void* find_runtime_function(std::string_view name);

}  // namespace metalsim::msl
