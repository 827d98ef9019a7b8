#pragma once

#include <cstdint>

#include "device/object.hpp"
#include "metal/ref.hpp"

namespace ingot {

// A zeroed, untracked buffer for the driver's own data, which the CPU can reach. `purpose` goes into the error.
Ref<MTL::Buffer> make_shared_buffer(const Device& device, uint64_t size_bytes, const char* purpose);

}  // namespace ingot
