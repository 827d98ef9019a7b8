// Metal cannot draw a triangle as its corners (PIPE-7). So each corner is drawn as a point, whose vertex function
// runs the application's shader for all three, to find the triangle's facing, slope and flat outputs.
#include "shader/passes/stage.hpp"

namespace ingot::spirv {

namespace {

class PointFill {
public:
    PointFill(Lowering& lowering, const std::function<void()>& run_application)
        : lowering_(lowering),
          module_(lowering.module),
          builder_(lowering.builder),
          run_application_(run_application) {}

    TriangleCorner emit() {
        const Id point = lowering_.metal_input(spv::BuiltInVertexIndex);
        const Id corner = builder_.op(spv::OpUMod, point, module_.u32(3));
        const Id table = lowering_.read(module_.address_type(), field(offsetof(SystemValues, triangle_table)));
        triangle_ = {table, builder_.multiply(builder_.op(spv::OpUDiv, point, module_.u32(3)), module_.u32(16))};
        const Id exists = builder_.compare(spv::OpINotEqual, triangle_word(module_.u32(0)), module_.u32(~0U));
        const Id base_vertex = lowering_.replaced_inputs[spv::BuiltInBaseVertex] = triangle_word(module_.u32(3));

        // Taken in turn from the next corner, so that the winding holds and this one's outputs are left in place.
        for (uint32_t step = 1; step <= 3; ++step) {
            const Id at = builder_.op(spv::OpUMod, builder_.add(corner, module_.u32(step)), module_.u32(3));
            const Id index = builder_.select(exists, triangle_word(at), module_.u32(0));
            lowering_.replaced_inputs[spv::BuiltInVertexIndex] = builder_.add(index, base_vertex);
            run_corner(builder_.compare(spv::OpIEqual, at, module_.u32(0)));
        }
        for (const auto& [output, value] : flat_values_) lowering_.store(*output, value);

        const Id area = determinant(0, 1);
        const Id is_front =
            builder_.compare(spv::OpFOrdGreaterThan,
                             builder_.op(spv::OpFMul, area, real(offsetof(SystemValues, front_sign))), module_.f32(0));
        const Id face =
            builder_.select(is_front, module_.u32(VK_CULL_MODE_FRONT_BIT), module_.u32(VK_CULL_MODE_BACK_BIT));
        const Id culled =
            builder_.op(spv::OpBitwiseAnd, face, lowering_.system_value(offsetof(SystemValues, cull_mode)));
        const Id is_drawn = builder_.both(exists, builder_.compare(spv::OpIEqual, culled, module_.u32(0)));

        Words position{axes_[0][2], axes_[1][2], biased_depth(area),
                       builder_.select(is_drawn, axes_[3][2], module_.f32(-1))};
        return {builder_.join(position), builder_.select(is_front, module_.u32(1), module_.u32(0))};
    }

private:
    Address field(uint32_t offset) {
        return lowering_.advance(lowering_.slot(kSystemValueSlot, sizeof(SystemValues)), offset);
    }
    Id real(uint32_t offset) { return lowering_.read(module_.float_type(), field(offset)); }
    Id times(Id first, Id second) { return builder_.op(spv::OpFMul, first, second); }
    Id over(Id first, Id second) { return builder_.op(spv::OpFDiv, first, second); }
    Id magnitude(Id value) { return builder_.glsl(GLSLstd450FAbs, {value}); }

    Id triangle_word(Id index) {
        const Id offset = builder_.add(triangle_.offset, builder_.multiply(index, module_.u32(4)));
        return lowering_.read(module_.uint_type(), {triangle_.base, offset}, AddressSpace::kDevice);
    }

    bool is_flat(const InterfacePart& output) const {
        if (output.is_builtin())
            return output.builtin == spv::BuiltInLayer || output.builtin == spv::BuiltInViewportIndex;
        return is_flat_varying(lowering_.options.vertex.varyings, first_component(output));
    }

    void run_corner(Id is_provoking) {
        for (const Id id : module_.declared) {
            const Instruction* variable = module_.find_global(id);
            const bool is_initialized =
                variable != nullptr && variable->op == spv::OpVariable && variable->operands.size() > 1;
            if (is_initialized && (*variable)[0] == spv::StorageClassPrivate) builder_.store(id, (*variable)[1]);
        }
        run_application_();
        const Words position = builder_.split(application_position(lowering_));
        for (size_t axis = 0; axis < 4; ++axis) axes_[axis].push_back(position[axis]);
        for (const InterfacePart& output : lowering_.outputs) {
            if (!is_flat(output)) continue;
            const Id value = lowering_.load(output);
            Id& kept = flat_values_[&output];
            kept = kept != 0 ? builder_.select(is_provoking, value, kept) : value;
        }
    }

    // Of the corners' two given coordinates and w. For x and y it has the sign of the triangle's area.
    Id determinant(size_t first, size_t second) {
        const Id normal = builder_.glsl(GLSLstd450Cross, {builder_.join(axes_[second]), builder_.join(axes_[3])});
        return builder_.emit(spv::OpDot, module_.float_type(), {builder_.join(axes_[first]), normal});
    }

    // Metal biases triangles only (CRD-6).
    Id biased_depth(Id area) {
        const Id range = real(offsetof(SystemValues, depth_range));
        const Id per_x = over(determinant(2, 1), real(offsetof(SystemValues, viewport_half_width)));
        const Id per_y = over(determinant(0, 2), real(offsetof(SystemValues, viewport_half_height)));
        const Id steepest = builder_.glsl(GLSLstd450FMax, {magnitude(per_x), magnitude(per_y)});
        const Id has_area = builder_.compare(spv::OpFOrdNotEqual, area, module_.f32(0));
        const Id slope = builder_.select(has_area, magnitude(over(times(steepest, range), area)), module_.f32(0));

        const Id depth = over(axes_[2][2], axes_[3][2]);
        const Id fixed_unit = real(offsetof(SystemValues, depth_unit));
        const Id exponent =
            builder_.op(spv::OpBitwiseAnd, builder_.bitcast(module_.uint_type(), depth), module_.u32(0x7f800000));
        const Id unit =
            builder_.select(builder_.compare(spv::OpFOrdEqual, fixed_unit, module_.f32(0)),
                            times(builder_.bitcast(module_.float_type(), exponent), module_.f32(0x1p-23F)), fixed_unit);
        const Id sum = builder_.op(spv::OpFAdd, times(slope, real(offsetof(SystemValues, bias_slope))),
                                   times(unit, real(offsetof(SystemValues, bias_constant))));
        const Id bias = builder_.glsl(
            GLSLstd450FClamp, {sum, real(offsetof(SystemValues, bias_least)), real(offsetof(SystemValues, bias_most))});

        // The bias comes after clipping, so it must neither clip a corner nor save one.
        const auto saturated = [&](Id value) {
            return builder_.glsl(GLSLstd450FClamp, {value, module_.f32(0), module_.f32(1)});
        };
        const Id applies = builder_.both(builder_.compare(spv::OpFOrdEqual, depth, saturated(depth)),
                                         builder_.compare(spv::OpFOrdNotEqual, times(bias, range), module_.f32(0)));
        const Id moved = times(saturated(builder_.op(spv::OpFAdd, depth, over(bias, range))), axes_[3][2]);
        return builder_.select(applies, moved, axes_[2][2]);
    }

    Lowering& lowering_;
    Module& module_;
    Builder& builder_;
    const std::function<void()>& run_application_;
    Address triangle_;
    // x, y, z and w of the three corners, this one last.
    std::array<Words, 4> axes_;
    std::map<const InterfacePart*, Id> flat_values_;
};

}  // namespace

TriangleCorner run_as_triangle_corner(Lowering& lowering, const std::function<void()>& run_application) {
    return PointFill(lowering, run_application).emit();
}

}  // namespace ingot::spirv
