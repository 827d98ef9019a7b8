#include "shader/passes/image_use.hpp"

namespace ingot::spirv {

ImageOperands::ImageOperands(const Instruction& instruction, size_t mask_index) {
    if (mask_index >= instruction.operands.size()) return;
    mask = instruction[mask_index];
    size_t next = mask_index + 1;
    const auto take = [&](uint32_t bits) { return (mask & bits) != 0 ? instruction[next++] : 0; };
    bias = take(spv::ImageOperandsBiasMask);
    lod = take(spv::ImageOperandsLodMask);
    gradient_x = take(spv::ImageOperandsGradMask);
    gradient_y = take(spv::ImageOperandsGradMask);
    offset = take(spv::ImageOperandsConstOffsetMask | spv::ImageOperandsOffsetMask);
    gather_offsets = take(spv::ImageOperandsConstOffsetsMask);
    sample = take(spv::ImageOperandsSampleMask);
    min_lod = take(spv::ImageOperandsMinLodMask);
}

void ImageOperands::append_to(const Module& module, Words& operands) const {
    const std::pair<Id, uint32_t> in_order[] = {
        {bias, spv::ImageOperandsBiasMask},
        {lod, spv::ImageOperandsLodMask},
        {gradient_x, spv::ImageOperandsGradMask},
        {gradient_y, spv::ImageOperandsGradMask},
        {offset,
         module.find_global(offset) != nullptr ? spv::ImageOperandsConstOffsetMask : spv::ImageOperandsOffsetMask},
        {sample, spv::ImageOperandsSampleMask},
        {min_lod, spv::ImageOperandsMinLodMask},
    };
    const size_t mask_index = operands.size();
    operands.push_back(0);
    for (const auto& [id, bit] : in_order) {
        if (id == 0) continue;
        operands[mask_index] |= bit;
        operands.push_back(id);
    }
    if (operands[mask_index] == 0) operands.pop_back();
}

ImageShape::ImageShape(const Module& module, Id image_type) {
    if (module.kind(image_type) == spv::OpTypeSampledImage) image_type = module.global(image_type)[0];
    const Instruction& type = module.global(image_type);
    if (type.op != spv::OpTypeImage) refuse("type %u is not an image", image_type);
    if (type[1] > spv::DimSubpassData || type[1] == spv::DimRect || module.bit_width(type[0]) != 32) {
        refuse("image type %u is not supported", image_type);
    }
    scalar = type[0];
    dim = static_cast<spv::Dim>(type[1]);
    arrayed = type[3] != 0;
    multisampled = type[4] != 0;
    storage = type[5] == 2;
    format = type[6];
}

ImageShape metal_shape(const ImageShape& shape) {
    ImageShape metal = shape;
    const bool is_faces = shape.dim == spv::DimCube && shape.storage;
    if (shape.dim == spv::Dim1D || is_faces) metal.dim = spv::Dim2D;
    metal.arrayed |= is_faces;
    return metal;
}

void apply_sign_operands(Module& module, ImageShape& shape, const ImageOperands& operands) {
    if ((operands.mask & spv::ImageOperandsSignExtendMask) != 0) shape.scalar = module.int_type();
    if ((operands.mask & spv::ImageOperandsZeroExtendMask) != 0) shape.scalar = module.uint_type();
}

Id texture_pointer(Lowering& lowering, const ImageUse& use, TextureAccess access) {
    const ImageShape shape = metal_shape(use.shape);
    // SPIR-V wants a format for atomics; MSL names none.
    const uint32_t format = access == TextureAccess::kReadWrite ? shape.format : spv::ImageFormatUnknown;
    const Id type = lowering.module.intern(
        spv::OpTypeImage, 0,
        {shape.scalar, shape.dim, shape.depth, shape.arrayed, shape.multisampled, shape.storage ? 2U : 1U, format});
    const uint32_t offset =
        shape.dim != use.shape.dim && use.shape.dim == spv::DimCube ? offsetof(ImageDescriptor, layered_texture_id) : 0;
    if (!shape.storage) access = TextureAccess::kSample;
    return lowering.pointer_to(type, lowering.advance(use.image, offset),
                               {AddressSpace::kConstant, access, use.coherent && shape.storage});
}

Id load_texture(Lowering& lowering, const ImageUse& use, TextureAccess access) {
    const Id pointer = texture_pointer(lowering, use, access);
    const Id type = lowering.module.pointee_type(lowering.module.type_of(pointer));
    return lowering.builder.emit(spv::OpLoad, type, {pointer, spv::MemoryAccessAlignedMask, sizeof(uint64_t)});
}

Words texture_size(Lowering& lowering, const ImageUse& use, Id level) {
    Module& module = lowering.module;
    const ImageShape shape = metal_shape(use.shape);
    const Id type = module.uint_type((shape.dim == spv::DimCube ? 2 : shape.dimensions()) + (shape.arrayed ? 1 : 0));
    const Id texture = load_texture(lowering, use, TextureAccess::kRead);
    if (!shape.has_levels())
        return lowering.builder.split(lowering.builder.emit(spv::OpImageQuerySize, type, {texture}));
    return lowering.builder.split(
        lowering.builder.emit(spv::OpImageQuerySizeLod, type, {texture, level != 0 ? level : module.u32(0)}));
}

Id is_bound(Lowering& lowering, const ImageUse& use) {
    if (!lowering.options.null_descriptors) return 0;
    const Id type = lowering.module.address_type();
    return lowering.builder.compare(spv::OpINotEqual, lowering.read(type, use.image),
                                    lowering.module.constant(type, 0));
}

Id query_image(Lowering& lowering, const ImageUse& use, const Instruction& instruction) {
    Module& module = lowering.module;
    Builder& builder = lowering.builder;
    if (use.shape.dim == spv::DimBuffer) {
        const Address count = lowering.advance(use.image, offsetof(TexelBufferDescriptor, texel_count));
        return builder.convert(instruction.type, lowering.read(module.uint_type(), count));
    }
    return builder.convert(instruction.type, builder.when(is_bound(lowering, use), [&] {
        if (instruction.op == spv::OpImageQueryLevels || instruction.op == spv::OpImageQuerySamples) {
            return builder.emit(instruction.op, module.uint_type(),
                                {load_texture(lowering, use, TextureAccess::kRead)});
        }
        const bool has_level = instruction.op == spv::OpImageQuerySizeLod;
        Words size = texture_size(lowering, use, has_level ? builder.convert(module.uint_type(), instruction[1]) : 0);
        if (use.shape.dim == spv::Dim1D) size.erase(size.begin() + 1);
        if (use.shape.dim == spv::DimCube && use.shape.storage) {
            size.back() = builder.op(spv::OpUDiv, size.back(), module.u32(6));
            if (!use.shape.arrayed) size.pop_back();
        }
        return builder.join(size);
    }));
}

}  // namespace ingot::spirv
