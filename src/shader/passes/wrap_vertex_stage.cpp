#include "shader/passes/passes.hpp"
#include "shader/passes/stage.hpp"

namespace ingot::spirv {

namespace {

class VertexWrapper {
public:
    explicit VertexWrapper(Lowering& lowering)
        : lowering_(lowering),
          module_(lowering.module),
          builder_(lowering.builder),
          options_(lowering.options.vertex) {}

    void emit() {
        if (options_.fills_with_points != VK_FALSE) {
            const TriangleCorner corner = run_as_triangle_corner(lowering_, [this] { run_application(); });
            varyings_[kFacingVarying] = corner.is_front;
            write_position(corner.position);
        } else {
            run_application();
            if (options_.discards_primitives != VK_FALSE) return;
            write_position(application_position(lowering_));
        }
        write_point_size();
        write_clip_distances();
        write_layer_and_viewport();
        for (const InterfacePart& output : lowering_.outputs) {
            if (output.is_builtin()) continue;
            uint32_t component = first_component(output);
            for (const Id word : to_words(lowering_, lowering_.load(output))) {
                if (component < kClipDistanceVarying) varyings_[component++] = word;
            }
        }
        write_varyings(lowering_, options_.varyings, varyings_);
    }

private:
    void run_application() {
        fetched_ = {};
        for (const InterfacePart& input : lowering_.inputs)
            lowering_.store(input, input.is_builtin() ? builtin(input.builtin) : attribute(input));
        call_application(lowering_);
    }

    Id builtin(spv::BuiltIn which) {
        if (which != spv::BuiltInDrawIndex) return common_builtin(lowering_, which);
        lowering_.reflection.reads_draw_index = true;
        return lowering_.system_value(offsetof(SystemValues, draw_index));
    }

    Id attribute(const InterfacePart& input) {
        const uint32_t count = word_count(module_, input.type);
        if (input.location >= kMaxVertexAttributes || input.component + count > 4)
            refuse("vertex input location %u is out of range", input.location);
        const VertexAttribute& source = options_.attributes[input.location];
        if (source.format == VK_FORMAT_UNDEFINED) return module_.null(input.type);
        Id& fetched = fetched_[input.location];
        if (fetched == 0) fetched = fetch_vertex_attribute(lowering_, source);
        if (module_.type_of(fetched) == input.type) return fetched;
        const Words words = builder_.split(fetched);
        return from_words(lowering_, input.type,
                          Words(words.begin() + input.component, words.begin() + input.component + count));
    }

    // Metal's y points up (CRD-1).
    void write_position(Id value) {
        const InterfacePart* position = lowering_.find_output(spv::BuiltInPosition);
        const Id type = module_.float_type(4);
        Words components = builder_.split(value);
        components[1] = builder_.emit(spv::OpFNegate, module_.float_type(), {components[1]});
        const Id variable =
            lowering_.add_interface(spv::StorageClassOutput, type, {{spv::DecorationBuiltIn, spv::BuiltInPosition}});
        lowering_.reflection.has_invariant_position = position != nullptr && position->invariant;
        if (lowering_.reflection.has_invariant_position)
            module_.output_decorations.add(variable, {spv::DecorationInvariant});
        builder_.store(variable, builder_.join(components));
    }

    void write_point_size() {
        if (options_.draws_points == VK_FALSE) return;
        const InterfacePart* size = lowering_.find_output(spv::BuiltInPointSize);
        write_builtin(lowering_, spv::BuiltInPointSize, size != nullptr ? lowering_.load(*size) : module_.f32(1));
    }

    void write_clip_distances() {
        if (lowering_.find_output(spv::BuiltInCullDistance) != nullptr) refuse("Metal has no cull distances (PIPE-7)");
        const InterfacePart* distances = lowering_.find_output(spv::BuiltInClipDistance);
        if (distances == nullptr) return;
        const uint32_t count = module_.member_count(distances->type);
        if (count > kMaxClipDistances) refuse("Metal has at most %u clip distances (PIPE-7)", kMaxClipDistances);
        const Id values = lowering_.load(*distances);
        const Id variable =
            lowering_.add_interface(spv::StorageClassOutput, module_.array_type(module_.float_type(), count),
                                    {{spv::DecorationBuiltIn, spv::BuiltInClipDistance}});
        for (uint32_t index = 0; index < count; ++index) {
            const Id distance = varyings_[kClipDistanceVarying + index] = builder_.extract(values, index);
            builder_.store(builder_.access(variable, {module_.u32(index)}), distance);
        }
    }

    Id index_output(spv::BuiltIn which) {
        const InterfacePart* output = lowering_.find_output(which);
        return output != nullptr ? builder_.bitcast(module_.uint_type(), lowering_.load(*output)) : 0;
    }

    void write_layer_and_viewport() {
        const Id layer = varyings_[kLayerVarying] =
            lowering_.options.multiview ? lowering_.view_index() : index_output(spv::BuiltInLayer);
        const Id viewport = varyings_[kViewportVarying] = index_output(spv::BuiltInViewportIndex);
        lowering_.reflection.writes_layer = layer != 0;
        if (layer != 0) write_builtin(lowering_, spv::BuiltInLayer, layer);
        if (viewport != 0) write_builtin(lowering_, spv::BuiltInViewportIndex, viewport);
    }

    Lowering& lowering_;
    Module& module_;
    Builder& builder_;
    const VertexOptions& options_;
    std::array<Id, kMaxVertexAttributes> fetched_{};
    Words varyings_ = Words(kVaryingComponents);
};

}  // namespace

void wrap_vertex_stage(Lowering& lowering) {
    lowering.module.execution_modes.clear();
    lowering.module.capabilities.clear();
    lowering.builder.add_entry_point([&] { VertexWrapper(lowering).emit(); });
}

}  // namespace ingot::spirv
