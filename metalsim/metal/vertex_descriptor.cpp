#include "metal/vertex_descriptor.hpp"

#include <algorithm>

#include "metal/gpu_model.hpp"

namespace metalsim::metal {
namespace {

bool can_feed(const raster::VertexFormatInfo& format, msl::DataType input) {
    return input.is_float() || (format.kind == input.kind() && format.component_bytes <= input.scalar_bytes());
}

void read_layout(const VertexLayoutDescriptor& descriptor, VertexLayout& layout) {
    const bool is_named = layout.extent > 0;
    RULE("VTX-1", is_named == (descriptor.stride != 0), "layout %u has %s", layout.slot,
         is_named ? "attributes and no stride" : "a stride and no attribute");
    if (!is_named) return;
    layout.stride = descriptor.stride;
    layout.step_function = to_raster(descriptor.step_function, raster::StepFunction::PerInstance, "step function");
    layout.step_rate = static_cast<uint32_t>(std::min<uint64_t>(descriptor.step_rate, UINT32_MAX));
    const bool per_instance = layout.step_function == raster::StepFunction::PerInstance;
    const uint32_t fixed_rate = layout.step_function == raster::StepFunction::PerVertex ? 1 : 0;
    RULE("VTX-4", per_instance ? layout.step_rate >= 1 : layout.step_rate == fixed_rate,
         "layout %u cannot have a step rate of %u with its step function", layout.slot, layout.step_rate);
    if (!layout.is_dynamic()) layout.check_stride(layout.stride);
}

}  // namespace

METALSIM_CLASS(VertexAttributeDescriptor, Object, "MTLVertexAttributeDescriptor") {
    cls.property<&VertexAttributeDescriptor::format>("format");
    cls.property<&VertexAttributeDescriptor::offset>("offset");
    cls.property<&VertexAttributeDescriptor::buffer>("bufferIndex");
    cls.copyable();
}

METALSIM_CLASS(VertexLayoutDescriptor, Object, "MTLVertexBufferLayoutDescriptor") {
    cls.property<&VertexLayoutDescriptor::stride>("stride");
    cls.property<&VertexLayoutDescriptor::step_function>("stepFunction");
    cls.property<&VertexLayoutDescriptor::step_rate>("stepRate");
    cls.copyable();
}

METALSIM_CLASS(VertexDescriptor, Object, "MTLVertexDescriptor") {
    cls.class_method<&make_descriptor<VertexDescriptor>>("vertexDescriptor");
    add_child<&VertexDescriptor::attributes>(cls, "attributes");
    add_child<&VertexDescriptor::layouts>(cls, "layouts");
    cls.method<&reset_descriptor<VertexDescriptor>>("reset");
    cls.copyable();
}

void VertexLayout::check_stride(uint64_t actual) const {
    RULE("VTX-2", actual % alignment == 0, "layout %u has stride %lu and components of %lu bytes", slot, actual,
         alignment);
    RULE("VTX-3", actual == 0 || extent <= actual, "layout %u has stride %lu and an attribute that ends at %lu", slot,
         actual, extent);
}

VertexInputs checked_vertex_inputs(const VertexDescriptor& descriptor, const msl::Reflection& function) {
    VertexInputs inputs;
    std::array<VertexLayout, raster::kMaxVertexBuffers> layouts;
    for (uint32_t index = 0; index < raster::kMaxVertexAttributes; ++index) {
        const VertexAttributeDescriptor& attribute = (*descriptor.attributes)[index];
        if (attribute.format == MTL::VertexFormatInvalid) continue;
        const raster::VertexFormatInfo* format =
            raster::find_vertex_format(to_raster(attribute.format, raster::VertexFormat::FloatRGB9E5, "vertex format"));
        RULE("GEN-2", format, "%lu is no vertex format", attribute.format);
        RULE("VTX-6", attribute.buffer < layouts.size(), "attribute %u names buffer %lu", index, attribute.buffer);
        RULE("VTX-2", attribute.offset % format->component_bytes == 0 && attribute.offset <= INT32_MAX,
             "attribute %u has offset %lu and components of %u bytes", index, attribute.offset,
             format->component_bytes);
        VertexLayout& layout = layouts[attribute.buffer];
        layout.extent = std::max(layout.extent, attribute.offset + format->bytes);
        layout.alignment = std::max<uint64_t>(layout.alignment, format->component_bytes);
        inputs.attributes[index] = {format->format, static_cast<uint32_t>(attribute.offset),
                                    static_cast<uint32_t>(attribute.buffer)};
    }
    for (const msl::Attribute& input : function.attributes) {
        const raster::VertexAttribute& attribute = inputs.attributes[input.index];
        const raster::VertexFormatInfo* format = raster::find_vertex_format(attribute.format);
        if (!format || !can_feed(*format, input.type)) {
            inputs.failure = "VTX-5: attribute " + std::to_string(input.index) + " of the vertex descriptor " +
                             (format ? "cannot feed " : "is missing for ") + msl::type_name(input.type) + " " +
                             input.name;
        }
        layouts[attribute.buffer].is_read = true;
    }
    for (uint32_t slot = 0; slot < layouts.size(); ++slot) {
        layouts[slot].slot = slot;
        read_layout((*descriptor.layouts)[slot], layouts[slot]);
        if (layouts[slot].is_read) inputs.layouts.push_back(layouts[slot]);
    }
    return inputs;
}

}  // namespace metalsim::metal
