// The two places where a stage before the rasteriser can run: as Metal's vertex function, or as a kernel.
#pragma once

#include "shader/passes/records.hpp"

namespace ingot::spirv {

// Each makes `body` the entry point.
void add_vertex_function(Lowering& lowering, const std::function<void()>& body);
void add_kernel(Lowering& lowering, uint32_t group_size, const std::function<void()>& body);

// Returns these words from the vertex function.
void write_vertex_outputs(Lowering& lowering, const RecordLayout& layout, const Record& record);
// Fills in the reflection's record layout, and what transform feedback takes from it.
const RecordLayout& describe_outputs(Lowering& lowering);

// Of SystemValues::job.
Id job_address(Lowering& lowering);
// The kernel's thread, or the vertex function's vertex.
Id work_index(Lowering& lowering);

}  // namespace ingot::spirv
