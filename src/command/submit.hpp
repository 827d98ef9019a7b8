#pragma once

#include "device/object.hpp"

namespace ingot {

// Submits the batch at `index` of one call. The fence may be null.
void submit_one_of(Queue& queue, uint32_t index, const VkSubmitInfo2& submit, const Fence* fence);
// What that call then returns.
VkResult submit_result(const Queue& queue);

}  // namespace ingot
