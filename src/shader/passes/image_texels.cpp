// Reads, writes and atomics of single texels.
#include <algorithm>

#include "shader/passes/image_use.hpp"

namespace ingot::spirv {

namespace {

// The formats that Metal can both read and write through one texture (FMT-1, FMT-5, FMT-11, FMT-12, FMT-15, FMT-16).
constexpr uint32_t kReadWriteFormats[] = {
    spv::ImageFormatR8,       spv::ImageFormatR16f,     spv::ImageFormatR32f,    spv::ImageFormatRgba8,
    spv::ImageFormatRgba16f,  spv::ImageFormatRgba32f,  spv::ImageFormatR8i,     spv::ImageFormatR16i,
    spv::ImageFormatR32i,     spv::ImageFormatRgba8i,   spv::ImageFormatRgba16i, spv::ImageFormatRgba32i,
    spv::ImageFormatR8ui,     spv::ImageFormatR16ui,    spv::ImageFormatR32ui,   spv::ImageFormatRgba8ui,
    spv::ImageFormatRgba16ui, spv::ImageFormatRgba32ui,
};

// MSL defines a read at coordinates outside a texture as Vulkan does, and drops such a write. So a texel that is out of
// range in any other way is given a coordinate that is outside.
class TexelLocation {
public:
    TexelLocation(Lowering& lowering, const ImageUse& use, Id coordinate, ImageOperands operands)
        : lowering_(lowering),
          module_(lowering.module),
          builder_(lowering.builder),
          use_(use),
          shape_(metal_shape(use.shape)) {
        const uint32_t count = use.shape.dim == spv::DimCube ? 3 : use.shape.dimensions() + (use.shape.arrayed ? 1 : 0);
        components_ = builder_.split(as_unsigned(builder_.resize(coordinate, count)));
        if (operands.offset != 0) {
            const Words offsets = builder_.split(as_unsigned(operands.offset));
            for (size_t axis = 0; axis < std::min(offsets.size(), components_.size()); ++axis) {
                components_[axis] = builder_.add(components_[axis], offsets[axis]);
            }
        }
        if (use.shape.dim == spv::Dim1D) components_.insert(components_.begin() + 1, module_.u32(0));
        if (operands.lod != 0 && shape_.has_levels()) operands_.lod = as_unsigned(operands.lod);
        if (operands.sample != 0) operands_.sample = as_unsigned(operands.sample);
    }

    // 0 when the access need not be checked.
    Id is_inside() {
        const ShaderOptions& options = lowering_.options;
        if (shape_.dim == spv::DimBuffer) {
            if ((shape_.storage ? options.storage_buffers : options.uniform_buffers) == Robustness::kNone) return 0;
            return below(components_[0], descriptor_field(offsetof(TexelBufferDescriptor, texel_count)));
        }
        if (options.images == Robustness::kNone) return 0;
        Id inside = 0;
        Id level = 0;
        if (operands_.lod != 0) {
            inside = below(operands_.lod, query(spv::OpImageQueryLevels));
            level = builder_.select(inside, operands_.lod, module_.u32(0));
        }
        if (operands_.sample != 0) inside = below(operands_.sample, query(spv::OpImageQuerySamples));
        const Words size = texture_size(lowering_, use_, level);
        for (size_t axis = 0; axis < std::min(size.size(), components_.size()); ++axis)
            inside = builder_.both(inside, below(components_[axis], size[axis]));
        return inside;
    }

    // Appends the coordinate, then `texel` if it is not 0, then the image operands.
    void append_to(Words& operands, Id inside, Id texel) {
        if (shape_.dim == spv::DimBuffer)
            components_[0] =
                builder_.add(components_[0], descriptor_field(offsetof(TexelBufferDescriptor, first_texel)));
        if (inside != 0) {
            components_[0] = builder_.select(inside, components_[0],
                                             module_.u32(shape_.dim == spv::DimBuffer ? INT32_MAX : kMaxImageSize));
            const auto zero_if_outside = [&](Id& value) {
                value = value != 0 ? builder_.select(inside, value, module_.u32(0)) : 0;
            };
            std::for_each(components_.begin() + 1, components_.end(), zero_if_outside);
            zero_if_outside(operands_.lod);
            zero_if_outside(operands_.sample);
        }
        operands.push_back(builder_.join(components_));
        if (texel != 0) operands.push_back(texel);
        operands_.append_to(module_, operands);
    }

private:
    Id as_unsigned(Id value) {
        return builder_.convert(module_.uint_type(module_.component_count(module_.type_of(value))), value);
    }
    Id below(Id value, Id limit) { return builder_.compare(spv::OpULessThan, value, limit); }
    Id descriptor_field(uint32_t offset) {
        return lowering_.read(module_.uint_type(), lowering_.advance(use_.image, offset));
    }
    Id query(spv::Op op) {
        return builder_.emit(op, module_.uint_type(), {load_texture(lowering_, use_, TextureAccess::kRead)});
    }

    Lowering& lowering_;
    Module& module_;
    Builder& builder_;
    const ImageUse& use_;
    ImageShape shape_;
    Words components_;
    ImageOperands operands_;
};

bool is_read_write(const ImageUse& use) {
    return use.shape.storage && use.is_read && use.is_written &&
           std::ranges::count(kReadWriteFormats, use.shape.format) != 0;
}

void apply_texel_operands(Module& module, ImageUse& use, const ImageOperands& operands) {
    apply_sign_operands(module, use.shape, operands);
    use.coherent |=
        (operands.mask & (spv::ImageOperandsNonPrivateTexelMask | spv::ImageOperandsVolatileTexelMask)) != 0;
}

// A Metal texture compares with the sign of its format.
bool compares_with_other_sign(const Module& module, const Instruction& atomic) {
    if (atomic.op < spv::OpAtomicSMin || atomic.op > spv::OpAtomicUMax) return false;
    return module.is_signed(atomic.type) != (atomic.op == spv::OpAtomicSMin || atomic.op == spv::OpAtomicSMax);
}

Id min_or_max_by_exchange(Lowering& lowering, const Instruction& instruction,
                          const std::function<Id(spv::Op, const Words&)>& atomic) {
    // From OpAtomicSMin on.
    constexpr GLSLstd450 kFunctions[] = {GLSLstd450SMin, GLSLstd450UMin, GLSLstd450SMax, GLSLstd450UMax};
    Module& module = lowering.module;
    Builder& builder = lowering.builder;
    const Id scope = instruction[1];
    const Id relaxed = instruction[2];
    return builder.outline([&] {
        const Id seen = builder.local(instruction.type);
        const Id again = builder.local(module.bool_type());
        builder.store(seen, atomic(spv::OpAtomicLoad, {scope, relaxed}));
        builder.store(again, module.constant(module.bool_type(), 1));
        builder.loop([&] { return builder.load(again); },
                     [&] {
                         const Id expected = builder.load(seen);
                         const Id desired =
                             builder.glsl(kFunctions[instruction.op - spv::OpAtomicSMin], {expected, instruction[3]});
                         const Id found =
                             atomic(spv::OpAtomicCompareExchange, {scope, relaxed, relaxed, desired, expected});
                         builder.store(again, builder.compare(spv::OpINotEqual, found, expected));
                         builder.store(seen, found);
                     });
        return builder.load(seen);
    });
}

}  // namespace

Id read_texel(Lowering& lowering, ImageUse use, const Instruction& instruction) {
    Module& module = lowering.module;
    Builder& builder = lowering.builder;
    const ImageOperands operands(instruction, 2);
    apply_texel_operands(module, use, operands);
    const Id texel = builder.when(is_bound(lowering, use), [&] {
        // A read_write texture has a fence of its own for seeing the thread's earlier writes.
        if (use.shape.storage && use.is_written && !is_read_write(use))
            lowering.fence(spv::ScopeInvocation, spv::MemorySemanticsImageMemoryMask);
        TexelLocation location(lowering, use, instruction[1], operands);
        Words arguments{0};
        location.append_to(arguments, location.is_inside(), 0);
        arguments[0] =
            load_texture(lowering, use, is_read_write(use) ? TextureAccess::kReadWrite : TextureAccess::kRead);
        return builder.emit(use.shape.storage ? spv::OpImageRead : spv::OpImageFetch,
                            module.vector_type(use.shape.scalar, 4), arguments);
    });
    return builder.convert(instruction.type, builder.resize(texel, module.component_count(instruction.type)));
}

void write_texel(Lowering& lowering, ImageUse use, const Instruction& instruction) {
    Module& module = lowering.module;
    Builder& builder = lowering.builder;
    if (use.shape.multisampled) refuse("Metal cannot write a multisampled image (MSL-15)");
    const ImageOperands operands(instruction, 3);
    apply_texel_operands(module, use, operands);
    const Id allowed = lowering.may_write();
    builder.when(builder.both(allowed, is_bound(lowering, use)), [&] {
        const Id texel = builder.convert(module.vector_type(use.shape.scalar, 4), builder.resize(instruction[2], 4));
        TexelLocation location(lowering, use, instruction[1], operands);
        Words arguments{0};
        location.append_to(arguments, location.is_inside(), texel);
        arguments[0] =
            load_texture(lowering, use, is_read_write(use) ? TextureAccess::kReadWrite : TextureAccess::kWrite);
        return builder.emit(spv::OpImageWrite, 0, arguments);
    });
}

Id texel_atomic(Lowering& lowering, const ImageUse& use, Id coordinate, const Instruction& instruction) {
    Module& module = lowering.module;
    Builder& builder = lowering.builder;
    if (use.shape.multisampled || module.is_float(use.shape.scalar))
        refuse("Metal has atomics only on single-sampled integer images");
    const Id allowed = instruction.op != spv::OpAtomicLoad ? lowering.may_write() : 0;
    return builder.when(builder.both(allowed, is_bound(lowering, use)), [&] {
        TexelLocation location(lowering, use, coordinate, {});
        const Id inside = location.is_inside();
        return builder.when(inside, [&] {
            Words place;
            location.append_to(place, 0, 0);
            const auto atomic = [&](spv::Op op, const Words& operands) {
                const Id texture = texture_pointer(lowering, use, TextureAccess::kReadWrite);
                const Id pointer_type = module.pointer_type(spv::StorageClassImage, use.shape.scalar);
                Words all{builder.emit(spv::OpImageTexelPointer, pointer_type, {texture, place[0], module.u32(0)})};
                all.insert(all.end(), operands.begin(), operands.end());
                return builder.emit(op, instruction.type, std::move(all));
            };
            if (!compares_with_other_sign(module, instruction))
                return atomic(instruction.op, instruction.operands_from(1));
            return min_or_max_by_exchange(lowering, instruction, atomic);
        });
    });
}

}  // namespace ingot::spirv
