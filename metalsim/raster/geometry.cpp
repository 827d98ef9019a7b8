// The vertex stage: primitive assembly, attribute fetch and the vertex function.
#include "raster/geometry.hpp"

#include <algorithm>
#include <string>

#include "raster/number_formats.hpp"

namespace metalsim::raster {
namespace {

// A draw this large would take minutes here, and usually comes from junk indirect arguments.
constexpr uint64_t kMaxVerticesPerDraw = uint64_t{1} << 25;
constexpr size_t kVerticesPerCall = 256;
constexpr uint32_t kRestart = ~0U;

// One instance's vertices.
struct VertexStream {
    std::vector<uint32_t> ids;    // the vertex ids to shade
    std::vector<uint32_t> slots;  // for each element of the draw, its place in `ids`, or kRestart
};

bool is_strip(PrimitiveType type) { return type == PrimitiveType::LineStrip || type == PrimitiveType::TriangleStrip; }

VertexStream read_indices(const DrawCall& draw) {
    VertexStream stream;
    stream.slots.reserve(draw.count);
    const auto* bytes = static_cast<const uint8_t*>(draw.indices);
    const bool wide = draw.index_type == IndexType::UInt32;
    std::array<uint32_t, 256> recent_slots = {};
    for (size_t element = 0; element < draw.count; ++element) {
        const uint32_t index = !bytes ? element
                               : wide ? load_unaligned<uint32_t>(bytes + 4 * element)
                                      : load_unaligned<uint16_t>(bytes + 2 * element);
        if (bytes && is_strip(draw.primitive) && index == low_bits(wide ? 32 : 16)) {  // DRAW-2
            stream.slots.push_back(kRestart);
            continue;
        }
        const uint32_t id = index + draw.base_vertex;
        uint32_t& slot = recent_slots[id % recent_slots.size()];
        if (slot >= stream.ids.size() || stream.ids[slot] != id) {
            slot = stream.ids.size();
            stream.ids.push_back(id);
        }
        stream.slots.push_back(slot);
    }
    return stream;
}

void assemble(const VertexStream& stream, bool strip, uint32_t first_vertex, Geometry& result) {
    const uint32_t corners = result.vertices_per_primitive;
    uint32_t run = 0, id = 0;
    for (size_t element = 0; element < stream.slots.size(); ++element) {
        run = stream.slots[element] == kRestart ? 0 : run + 1;
        if (run < corners) continue;
        Primitive primitive = {.id = id++};
        for (uint32_t corner = 0; corner < 3; ++corner) {
            primitive.vertices[corner] =
                first_vertex + stream.slots[element + 1 - corners + std::min(corner, corners - 1)];
        }
        // Every other triangle of a strip turns the other way; the swap keeps the provoking vertex first.
        if (strip && run % 2 == 0) std::swap(primitive.vertices[1], primitive.vertices[2]);
        result.primitives.push_back(primitive);
        if (!strip) run = 0;
    }
}

uint64_t element_index(const VertexBuffer& buffer, const msl::VertexInput& vertex) {
    switch (buffer.step_function) {
        case StepFunction::PerVertex: return vertex.vertex_id;
        case StepFunction::PerInstance:
            return uint64_t{vertex.base_instance} +
                   (vertex.instance_id - vertex.base_instance) / std::max(buffer.step_rate, 1U);
        default: return 0;
    }
}

// An integer format may feed a float input (VTX-5).
Texel integers_to_float(Texel texel, ComponentKind kind) {
    for (int c = 0; c < 4; ++c)
        texel.f[c] = kind == ComponentKind::Uint ? static_cast<float>(texel.u[c]) : static_cast<float>(texel.i[c]);
    return texel;
}

// Writes each vertex's attributes side by side.
msl::Outcome fetch_attributes(const Pipeline& pipeline, const DrawCall& draw,
                              std::span<const msl::VertexInput> vertices, Texel* values) {
    const std::vector<msl::Attribute>& inputs = pipeline.vertex().reflection().attributes;
    for (size_t input = 0; input < inputs.size(); ++input) {
        const VertexAttribute& attribute = pipeline.state().attributes[inputs[input].index];
        const VertexFormatInfo* format = find_vertex_format(attribute.format);
        if (!format) continue;
        const VertexBuffer& buffer = draw.vertex_buffers[attribute.buffer];
        const bool converts = inputs[input].type.is_float() && format->kind != ComponentKind::Float;
        for (size_t vertex = 0; vertex < vertices.size(); ++vertex) {
            const uint64_t offset = element_index(buffer, vertices[vertex]) * buffer.stride + attribute.offset;
            if (offset + format->bytes > buffer.size) {
                return msl::Fault{msl::FaultKind::PageFault, "RES-1",
                                  "attribute " + std::to_string(inputs[input].index) + " of vertex " +
                                      std::to_string(vertices[vertex].vertex_id) +
                                      " lies past the end of vertex buffer " + std::to_string(attribute.buffer)};
            }
            const Texel value = format->decode(buffer.bytes + offset);
            values[vertex * inputs.size() + input] = converts ? integers_to_float(value, format->kind) : value;
        }
    }
    return {};
}

msl::Outcome shade_vertices(const DrawCall& draw, const VertexStream& stream, const msl::Bindings& bindings,
                            Geometry& result) {
    const msl::Function& function = result.pipeline->vertex();
    const size_t attribute_count = function.reflection().attributes.size();
    const size_t words = function.reflection().varying_words;
    const size_t total = stream.ids.size() * draw.instance_count;
    result.vertices.resize(total);
    result.varyings.resize(total * words);

    std::vector<msl::VertexInput> inputs;
    std::vector<Texel> attributes(std::min(total, kVerticesPerCall) * attribute_count);
    for (size_t first = 0; first < total; first += kVerticesPerCall) {
        inputs.resize(std::min(total - first, kVerticesPerCall));
        for (size_t i = 0; i < inputs.size(); ++i) {
            const auto instance = static_cast<uint32_t>((first + i) / stream.ids.size());
            inputs[i] = {stream.ids[(first + i) % stream.ids.size()], draw.base_instance + instance, draw.base_vertex,
                         draw.base_instance, attributes.data() + i * attribute_count};
            result.vertices[first + i].varyings = result.varyings.data() + (first + i) * words;
        }
        if (auto fault = fetch_attributes(*result.pipeline, draw, inputs, attributes.data())) return fault;
        if (auto fault = function.run_vertices(bindings, inputs, {result.vertices.data() + first, inputs.size()}))
            return fault;
    }
    return {};
}

}  // namespace

msl::Outcome run_geometry(const Pipeline& pipeline, const EncoderState& state, const DrawCall& draw,
                          const msl::Bindings& vertex_bindings, Geometry& result) {
    result = {};
    result.pipeline = &pipeline;
    result.state = state;
    result.vertices_per_primitive = draw.primitive == PrimitiveType::Point       ? 1
                                    : draw.primitive <= PrimitiveType::LineStrip ? 2
                                                                                 : 3;
    const uint64_t vertex_count = uint64_t{draw.count} * draw.instance_count;
    if (vertex_count == 0) return {};
    if (vertex_count > kMaxVerticesPerDraw) {
        return msl::Fault{msl::FaultKind::Timeout, "CMD-10", "a draw of " + std::to_string(vertex_count) + " vertices"};
    }

    const VertexStream stream = read_indices(draw);
    if (auto fault = shade_vertices(draw, stream, vertex_bindings, result)) return fault;
    if (pipeline.vertex().reflection().returns_void) return {};  // PIPE-5
    for (uint32_t instance = 0; instance < draw.instance_count; ++instance) {
        assemble(stream, is_strip(draw.primitive), instance * stream.ids.size(), result);
    }
    return {};
}

}  // namespace metalsim::raster
