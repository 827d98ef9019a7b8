// The shader fetches its own vertices, so strides, offsets and formats are free of Metal's VTX rules.
#include "shader/passes/stage.hpp"
#include "shader/vertex_format.hpp"

namespace ingot::spirv {

namespace {

class AttributeFetch {
public:
    AttributeFetch(Lowering& lowering, const VertexAttribute& attribute, const VertexFormat& format)
        : lowering_(lowering),
          module_(lowering.module),
          builder_(lowering.builder),
          attribute_(attribute),
          format_(format) {}

    Id run() {
        Id value = decode(read_element());
        if (format_.blue_first) {
            Words components = builder_.split(value);
            std::swap(components[0], components[2]);
            value = builder_.join(components);
        }
        return builder_.resize(value, 4);
    }

private:
    bool is_signed() const {
        return format_.numeric == VertexNumeric::kSnorm || format_.numeric == VertexNumeric::kSscaled ||
               format_.numeric == VertexNumeric::kSint;
    }

    Id integer_type(uint32_t count, uint32_t bits = 32) {
        return is_signed() ? module_.int_type(count, bits) : module_.uint_type(count, bits);
    }

    Id element_index() {
        if (attribute_.per_instance == VK_FALSE) return lowering_.metal_input(spv::BuiltInVertexIndex);
        if (attribute_.divisor == 1) return lowering_.metal_input(spv::BuiltInInstanceIndex);
        const Id first = lowering_.metal_input(spv::BuiltInBaseInstance);
        if (attribute_.divisor == 0) return first;
        const Id instance = builder_.op(spv::OpISub, lowering_.metal_input(spv::BuiltInInstanceIndex), first);
        return builder_.add(first, builder_.op(spv::OpUDiv, instance, module_.u32(attribute_.divisor)));
    }

    Id read_element() {
        constexpr uint32_t kStride = sizeof(VertexBufferDescriptor);
        const Address descriptor = lowering_.advance(
            lowering_.slot(kVertexBufferSlot, (attribute_.binding + 1) * kStride), attribute_.binding * kStride);
        const auto field = [&](uint32_t offset) {
            return lowering_.read(module_.uint_type(), lowering_.advance(descriptor, offset));
        };
        const Id index = element_index();
        const Id stride = field(offsetof(VertexBufferDescriptor, stride_bytes));
        const Address address =
            lowering_.advance({lowering_.read(module_.address_type(), descriptor), builder_.multiply(index, stride)},
                              attribute_.offset_bytes);

        Id inside = 0;
        if (lowering_.options.vertex_buffers != Robustness::kNone || lowering_.options.null_descriptors) {
            const auto wide = [&](Id value) { return builder_.convert(module_.address_type(), value); };
            const Id wide_index = wide(index);
            const Id end = builder_.add(builder_.multiply(wide_index, wide(stride)),
                                        wide(module_.u32(attribute_.offset_bytes + format_.size_bytes())));
            inside =
                builder_.compare(spv::OpULessThanEqual, end, wide(field(offsetof(VertexBufferDescriptor, size_bytes))));
        }
        Id type = integer_type(format_.component_count, format_.element_bits);
        if (format_.numeric == VertexNumeric::kFloat)
            type = module_.float_type(format_.component_count, format_.element_bits);
        if (format_.packing != VertexPacking::kNone) type = integer_type(1);
        return builder_.when(inside, [&] { return lowering_.read(type, address, AddressSpace::kDevice); });
    }

    Id bit_field(Id word, uint32_t first, uint32_t count) {
        return builder_.emit(is_signed() ? spv::OpBitFieldSExtract : spv::OpBitFieldUExtract, integer_type(1),
                             {word, module_.u32(first), module_.u32(count)});
    }

    // An 11- or 10-bit float is the top of a half, after its sign.
    Id small_floats(Id word) {
        const auto to_half = [&](uint32_t first, uint32_t count) {
            return builder_.op(spv::OpShiftLeftLogical, bit_field(word, first, count), module_.u32(15 - count));
        };
        const Id halves = builder_.convert(module_.uint_type(3, 16),
                                           builder_.join({to_half(0, 11), to_half(11, 11), to_half(22, 10)}));
        return builder_.bitcast(module_.float_type(3, 16), halves);
    }

    Id decode(Id element) {
        const uint32_t count = format_.component_count;
        const Id floats = module_.float_type(count);
        if (format_.packing == VertexPacking::k11x2And10) element = small_floats(element);
        if (format_.numeric == VertexNumeric::kFloat) return builder_.convert(floats, element);

        Words bits(count, format_.element_bits);
        if (format_.packing == VertexPacking::k10x3And2) {
            bits = {10, 10, 10, 2};
            element = builder_.join({bit_field(element, 0, 10), bit_field(element, 10, 10), bit_field(element, 20, 10),
                                     bit_field(element, 30, 2)});
        }
        if (format_.numeric >= VertexNumeric::kUint) return builder_.convert(integer_type(count), element);
        const Id scaled = builder_.emit(is_signed() ? spv::OpConvertSToF : spv::OpConvertUToF, floats, {element});
        if (format_.numeric >= VertexNumeric::kUscaled) return scaled;

        Words largest;
        for (const uint32_t width : bits)
            largest.push_back(module_.f32(static_cast<float>((1U << (width - (is_signed() ? 1 : 0))) - 1)));
        const Id normalized = builder_.op(spv::OpFDiv, scaled, builder_.join(largest));
        return is_signed() ? builder_.glsl(GLSLstd450FMax, {normalized, module_.f32(-1, count)}) : normalized;
    }

    Lowering& lowering_;
    Module& module_;
    Builder& builder_;
    const VertexAttribute& attribute_;
    const VertexFormat& format_;
};

}  // namespace

Id fetch_vertex_attribute(Lowering& lowering, const VertexAttribute& attribute) {
    const std::optional<VertexFormat> format = find_vertex_format(attribute.format);
    if (!format) refuse("VkFormat %d is not a vertex format", attribute.format);
    return AttributeFetch(lowering, attribute, *format).run();
}

}  // namespace ingot::spirv
