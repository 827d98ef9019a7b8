// MTLVertexDescriptor.
#pragma once

#include <Metal/MTLVertexDescriptor.hpp>
#include <vector>

#include "metal/child_descriptor.hpp"
#include "msl/reflection.hpp"
#include "raster/draw_state.hpp"

namespace metalsim::metal {

class VertexAttributeDescriptor : public Object {
    METALSIM_OBJECT(VertexAttributeDescriptor);

    MTL::VertexFormat format = MTL::VertexFormatInvalid;
    uint64_t offset = 0;
    uint64_t buffer = 0;
};

class VertexLayoutDescriptor : public Object {
    METALSIM_OBJECT(VertexLayoutDescriptor);

    uint64_t stride = 0;
    MTL::VertexStepFunction step_function = MTL::VertexStepFunctionPerVertex;
    uint64_t step_rate = 1;
};

class VertexDescriptor : public Object {
    METALSIM_OBJECT(VertexDescriptor);

    Child<DescriptorArray<VertexAttributeDescriptor, raster::kMaxVertexAttributes>> attributes;
    Child<DescriptorArray<VertexLayoutDescriptor, raster::kMaxVertexBuffers>> layouts;
};

// A buffer that a vertex function's attributes come from.
struct VertexLayout {
    uint32_t slot = 0;
    uint64_t stride = 0;
    raster::StepFunction step_function = raster::StepFunction::PerVertex;
    uint32_t step_rate = 1;
    uint64_t extent = 0;     // Where its last attribute ends.
    uint64_t alignment = 1;  // Its largest component.
    bool is_read = false;

    bool is_dynamic() const { return stride == MTL::BufferLayoutStrideDynamic; }
    // VTX-2 and VTX-3, for the descriptor's stride or one that is given with the buffer.
    void check_stride(uint64_t actual) const;
};

struct VertexInputs {
    std::array<raster::VertexAttribute, raster::kMaxVertexAttributes> attributes;
    std::vector<VertexLayout> layouts;
    std::string failure;  // Why the descriptor cannot feed the function, if it cannot.
};

VertexInputs checked_vertex_inputs(const VertexDescriptor& descriptor, const msl::Reflection& function);

}  // namespace metalsim::metal
