// An input attachment is fetched from the tile if the pass has it as a colour attachment, or else read as a texture.
#include "shader/passes/image_use.hpp"
#include "shader/passes/stage.hpp"

namespace ingot::spirv {

Id fetch_from_tile(Lowering& lowering, uint32_t slot) {
    Module& module = lowering.module;
    const NumericKind kind = lowering.options.fragment.slot_kinds[slot];
    const Id texel_type = color_type(module, kind);
    if (kind == NumericKind::kNone) return module.null(texel_type);
    Id& variable = lowering.tile_inputs[slot];
    if (variable == 0) {
        const Id type =
            module.intern(spv::OpTypeImage, 0,
                          {module.scalar_type(texel_type), spv::DimSubpassData, 0, 0, 0, 2, spv::ImageFormatUnknown});
        variable = lowering.add_interface(spv::StorageClassUniformConstant, type,
                                          {{spv::DecorationDescriptorSet, 1},
                                           {spv::DecorationBinding, slot},
                                           {spv::DecorationInputAttachmentIndex, slot}});
    }
    return lowering.builder.emit(spv::OpImageRead, texel_type,
                                 {lowering.builder.load(variable), module.null(module.int_type(2))});
}

Id InputAttachments::read(uint32_t index, const ImageShape& shape, const Instruction& instruction) {
    Module& module = lowering_.module;
    if (index >= kMaxInputAttachments) refuse("input attachment index %u is out of range", index);
    const uint32_t slot = lowering_.options.fragment.input_slots[index];
    const Id texel =
        slot < kMaxColorAttachments ? fetch_from_tile(lowering_, slot) : read_texture(index, shape, instruction);
    const Id typed = lowering_.builder.bitcast(module.vector_type(shape.scalar, 4), texel);
    return lowering_.builder.convert(instruction.type,
                                     lowering_.builder.resize(typed, module.component_count(instruction.type)));
}

Id InputAttachments::read_texture(uint32_t index, ImageShape shape, const Instruction& instruction) {
    Module& module = lowering_.module;
    Builder& builder = lowering_.builder;
    shape.dim = spv::Dim2D;
    shape.arrayed = true;
    shape.storage = false;
    constexpr uint32_t kStride = sizeof(InputAttachmentDescriptor);
    ImageUse use{shape,
                 lowering_.advance(lowering_.slot(kInputAttachmentSlot, (index + 1) * kStride), index * kStride)};
    if (!module.is_float(shape.scalar)) {
        const Address stencil = lowering_.advance(use.image, offsetof(InputAttachmentDescriptor, stencil_texture_id));
        const Id has_stencil = builder.compare(spv::OpINotEqual, lowering_.read(module.address_type(), stencil),
                                               module.constant(module.address_type(), 0));
        use.image.offset = builder.select(has_stencil, stencil.offset, use.image.offset);
    }
    const Id position = builder.resize(lowering_.metal_input(spv::BuiltInFragCoord), 2);
    const Id pixel = builder.emit(spv::OpConvertFToU, module.uint_type(2), {position});
    const Id layer = lowering_.options.multiview ? lowering_.view_index() : load_flat_varying(lowering_, kLayerWord);
    const Id coordinate = builder.emit(spv::OpCompositeConstruct, module.uint_type(3), {pixel, layer});

    ImageOperands operands;
    operands.sample = ImageOperands(instruction, 2).sample;
    Words arguments{load_texture(lowering_, use, TextureAccess::kRead), coordinate};
    operands.append_to(module, arguments);
    return builder.emit(spv::OpImageFetch, module.vector_type(shape.scalar, 4), arguments);
}

}  // namespace ingot::spirv
