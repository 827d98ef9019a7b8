// The job that a draw makes, and how it is cut to fit the scratch memory.
#pragma once

#include <functional>

#include "command/assisted_draw.hpp"

namespace ingot {

// For the whole of one of its draws, with no addresses yet.
GeometryJob describe_job(const AssistedDraw& draw);

// Cuts a direct draw's job into parts that each need at most `budget_bytes`, whatever the shaders do, unless one
// primitive needs more. `add` takes each part, and the bytes that it needs.
void for_each_part(const AssistedDraw& draw, GeometryJob job, uint64_t budget_bytes,
                   const std::function<void(const GeometryJob&, uint64_t)>& add);

}  // namespace ingot
