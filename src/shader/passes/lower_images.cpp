// Every image and sampler, and every pointer to one, becomes the address of its descriptor, so it can be indexed,
// aliased and passed on like any value. Each operation then loads the Metal object that it needs from there.
#include "shader/passes/image_use.hpp"
#include "shader/passes/passes.hpp"
#include "shader/spirv/grammar.hpp"

namespace ingot::spirv {

namespace {

struct ImageHandle {
    Address image;
    Address sampler;
    // Between the elements of an array.
    Id stride = 0;
    // Counted from 1: the input attachment, or the Y'CbCr conversion. 0 for neither.
    Id tag = 0;
    // The variable, or 0 if it is not known.
    Id origin = 0;
};

struct TexelPointer {
    Id image = 0;
    Id coordinate = 0;
};

class ImageLowering {
public:
    explicit ImageLowering(Lowering& lowering)
        : lowering_(lowering),
          module_(lowering.module),
          builder_(lowering.builder),
          attachments_(lowering),
          value_type_(module_.add_global(
              spv::OpTypeStruct, 0,
              {module_.address_type(), module_.address_type(), module_.uint_type(), module_.uint_type()})),
          any_coherent_(module_.decorations.has_anywhere(spv::DecorationCoherent) ||
                        module_.decorations.has_anywhere(spv::DecorationVolatile)) {}

    void run() {
        for (const Id id : module_.declared) {
            const spv::Op kind = module_.kind(id);
            if ((kind >= spv::OpTypeImage && kind <= spv::OpTypeSampledImage) ||
                module_.storage_class(id) == spv::StorageClassUniformConstant) {
                handle_types_.insert(id);
                lowering_.erased_types[id] = value_type_;
            }
        }
        if (handle_types_.empty()) return;
        for (Function& function : module_.functions) survey(function.body);
        builder_.rewrite([&](const Instruction& instruction) { return lower(instruction); },
                         [&](const Code& body) { bind_variables(body); });
    }

private:
    bool is_handle(Id id) const { return module_.has_type(id) && handle_types_.contains(module_.type_of(id)); }
    bool is_descriptor_variable(Id id) const {
        return is_handle(id) && module_.find_global(id) != nullptr && module_.kind(id) == spv::OpVariable;
    }
    bool is_array(Id type) const {
        return module_.kind(type) == spv::OpTypeArray || module_.kind(type) == spv::OpTypeRuntimeArray;
    }

    Id element_type(Id variable) const {
        const Id type = module_.pointee_type(module_.type_of(variable));
        return is_array(type) ? module_.member_type(type, 0) : type;
    }

    // Finds which variables are read and written, and gives tags to those that need them.
    void survey(Code& body) {
        std::unordered_map<Id, Id> origins;
        for (Instruction& instruction : body) {
            for_each_id(module_, instruction, [&](Id& id) {
                if (!is_descriptor_variable(id)) return;
                origins[id] = id;
                if (!first_tags_.contains(id)) first_tags_[id] = assign_tags(id);
            });
            const spv::Op op = instruction.op;
            if (op == spv::OpLoad || is_access_chain(op)) {
                if (is_handle(instruction[0])) origins[instruction.result] = Id{origins[instruction[0]]};
            }
            if (op == spv::OpImageRead || op == spv::OpImageTexelPointer) read_.insert(origins[instruction[0]]);
            if (op == spv::OpImageWrite || op == spv::OpImageTexelPointer) written_.insert(origins[instruction[0]]);
        }
    }

    bool is_attachment(Id variable) const {
        const Instruction& type = module_.global(element_type(variable));
        return type.op == spv::OpTypeImage && type[1] == spv::DimSubpassData;
    }

    uint32_t assign_tags(Id variable) {
        if (is_attachment(variable)) {
            const Id type = module_.pointee_type(module_.type_of(variable));
            const uint32_t first = module_.decorations.find(variable, spv::DecorationInputAttachmentIndex)
                                       .value_or(kUnindexedInputAttachment);
            uint32_t count = 1;
            if (is_array(type))
                count = module_.kind(type) == spv::OpTypeArray ? module_.member_count(type)
                                                               : lowering_.binding_of(variable).layout.count;
            for (uint32_t index = first; index < kMaxInputAttachments && index - first < count; ++index)
                attachment_tags_.insert(index + 1);
            return first + 1;
        }
        const auto [set, binding] = lowering_.binding_of(variable);
        if (binding.ycbcr_index == BindingLayout::kNoYcbcr) return 0;
        const uint32_t first_tag = conversions_.size() + 1;
        for (const YcbcrSampling& ycbcr : lowering_.layout[set].ycbcr.subspan(binding.ycbcr_index, binding.count)) {
            conversions_.push_back(&ycbcr);
        }
        return first_tag;
    }

    void bind_variables(const Code& body) {
        handles_.clear();
        variable_values_.clear();
        for (Instruction instruction : body) {
            for_each_id(module_, instruction, [&](Id& id) {
                if (!is_descriptor_variable(id) || handles_.contains(id)) return;
                const ImageHandle& handle = handles_[id] = bind(id);
                variable_values_[id] = builder_.emit(spv::OpCopyObject, module_.type_of(id), {pack(handle)});
            });
        }
    }

    ImageHandle bind(Id variable) {
        const Id tag = module_.u32(first_tags_[variable]);
        if (is_attachment(variable)) {
            const Address nowhere{module_.constant(module_.address_type(), 0), module_.u32(0)};
            return {nowhere, nowhere, module_.u32(0), tag, variable};
        }
        const auto [set, binding] = lowering_.binding_of(variable);
        const Address start = lowering_.advance(lowering_.slot(set), binding.offset_bytes);
        // A combined image sampler, or a mutable descriptor that can be one.
        const bool combined = binding.stride_bytes > kDescriptorBytes;
        return {lowering_.advance(start, combined ? sizeof(SamplerDescriptor) : 0), start,
                module_.u32(binding.stride_bytes), tag, variable};
    }

    Id pack(const ImageHandle& handle) {
        const auto full = [&](Address address) {
            return builder_.add(address.base, builder_.convert(module_.address_type(), address.offset));
        };
        return builder_.emit(spv::OpCompositeConstruct, value_type_,
                             {full(handle.image), full(handle.sampler), handle.stride, handle.tag});
    }

    ImageHandle handle_of(Id id) {
        if (const auto known = handles_.find(id); known != handles_.end()) return known->second;
        if (!is_handle(id)) refuse("id %u is not an image or a sampler", id);
        const Id value = builder_.emit(spv::OpCopyObject, value_type_, {id});
        const Id zero = module_.u32(0);
        return {{builder_.extract(value, 0), zero},
                {builder_.extract(value, 1), zero},
                builder_.extract(value, 2),
                builder_.extract(value, 3)};
    }

    ImageHandle element(ImageHandle handle, Id index) {
        index = builder_.convert(module_.uint_type(), index);
        const Id bytes = builder_.multiply(index, handle.stride);
        handle.image.offset = builder_.add(handle.image.offset, bytes);
        handle.sampler.offset = builder_.add(handle.sampler.offset, bytes);
        if (const std::optional<uint64_t> tag = module_.constant_bits(handle.tag)) {
            if (*tag != 0) handle.tag = builder_.add(handle.tag, index);
        } else {
            const Id tagged = builder_.compare(spv::OpINotEqual, handle.tag, module_.u32(0));
            handle.tag = builder_.select(tagged, builder_.add(handle.tag, index), handle.tag);
        }
        return handle;
    }

    void define_handle(const Instruction& instruction, const ImageHandle& handle) {
        handles_[instruction.result] = handle;
        builder_.define(instruction, pack(handle));
    }

    void load(const Instruction& instruction) {
        const ImageHandle handle = handle_of(instruction[0]);
        if (!is_array(instruction.type)) {
            define_handle(instruction, handle);
            return;
        }
        Words elements;
        for (uint32_t index = 0; index < module_.member_count(instruction.type); ++index)
            elements.push_back(pack(element(handle, module_.u32(index))));
        builder_.append({spv::OpCompositeConstruct, instruction.type, instruction.result, elements});
    }

    ImageUse use_of(const ImageHandle& handle, Id image_type) const {
        const auto includes = [&](const std::set<Id>& variables) {
            return handle.origin == 0 ? !variables.empty() : variables.contains(handle.origin) || variables.contains(0);
        };
        const auto has = [&](spv::Decoration decoration) { return module_.decorations.has(handle.origin, decoration); };
        // An aliased image may be the one that another variable writes.
        const bool written =
            has(spv::DecorationAliased) ? !written_.empty() : includes(written_) && !has(spv::DecorationNonWritable);
        const bool coherent =
            handle.origin == 0 ? any_coherent_ : has(spv::DecorationCoherent) || has(spv::DecorationVolatile);
        return {ImageShape(module_, image_type),
                handle.image,
                handle.sampler,
                includes(read_) && !has(spv::DecorationNonReadable),
                written,
                coherent};
    }

    // Emits `body` for the tag's value, or for each value that it may have. The last is taken if no other is.
    Id for_tag(Id tag, std::span<const uint32_t> candidates, const std::function<Id(uint32_t)>& body) {
        if (const std::optional<uint64_t> known = module_.constant_bits(tag)) return body(*known);
        if (candidates.empty()) refuse("an input attachment has no variable");
        if (candidates.size() == 1) return body(candidates[0]);
        const size_t half = candidates.size() / 2;
        return builder_.choose(
            builder_.compare(spv::OpULessThan, tag, module_.u32(candidates[half])),
            [&] { return for_tag(tag, candidates.first(half), body); },
            [&] { return for_tag(tag, candidates.subspan(half), body); });
    }

    Id sample(const Instruction& instruction, const ImageHandle& handle, const ImageUse& use) {
        Words tags{0};
        const bool compares =
            instruction.op >= spv::OpImageGather || ((instruction.op - spv::OpImageSampleImplicitLod) & 2) != 0;
        if (compares || use.shape.dim != spv::Dim2D || !module_.is_float(use.shape.scalar))
            return sample_image(lowering_, use, instruction, nullptr);
        while (tags.size() <= conversions_.size()) tags.push_back(tags.size());
        return for_tag(handle.tag, tags, [&](uint32_t tag) {
            const YcbcrSampling* ycbcr = tag - 1 < conversions_.size() ? conversions_[tag - 1] : nullptr;
            return sample_image(lowering_, use, instruction,
                                ycbcr != nullptr && ycbcr->format != VK_FORMAT_UNDEFINED ? ycbcr : nullptr);
        });
    }

    void reflect(const ImageUse& use, bool writes) {
        if (use.shape.dim == spv::DimBuffer) return;
        lowering_.reflection.uses_images = true;
        lowering_.reflection.writes_images |= writes;
    }

    Id operate(const Instruction& instruction) {
        const ImageHandle handle = handle_of(instruction[0]);
        const ImageUse use = use_of(handle, module_.type_of(instruction[0]));
        reflect(use, instruction.op == spv::OpImageWrite);
        if (use.shape.dim == spv::DimSubpassData) {
            const Words tags(attachment_tags_.begin(), attachment_tags_.end());
            return for_tag(handle.tag, tags,
                           [&](uint32_t tag) { return attachments_.read(tag - 1, use.shape, instruction); });
        }
        switch (instruction.op) {
            case spv::OpImageFetch:
            case spv::OpImageRead: return read_texel(lowering_, use, instruction);
            case spv::OpImageWrite: write_texel(lowering_, use, instruction); return 0;
            case spv::OpImageQueryLod: return query_lod(lowering_, use, instruction);
            default:
                return instruction.op > spv::OpImage ? query_image(lowering_, use, instruction)
                                                     : sample(instruction, handle, use);
        }
    }

    Id atomic(const Instruction& instruction) {
        const TexelPointer texel = texel_pointers_[instruction[0]];
        const Id image_type = module_.pointee_type(module_.type_of(texel.image));
        const bool is_descriptor = is_handle(texel.image);
        const ImageHandle handle = handle_of(is_descriptor ? texel.image : builder_.load(texel.image));
        const ImageUse use = use_of(handle, image_type);
        reflect(use, instruction.op != spv::OpAtomicLoad);
        return texel_atomic(lowering_, use, texel.coordinate, instruction);
    }

    bool lower(const Instruction& instruction) {
        const spv::Op op = instruction.op;
        if (op == spv::OpImageTexelPointer) {
            texel_pointers_[instruction.result] = {instruction[0], instruction[1]};
        } else if (is_atomic(op) && texel_pointers_.contains(instruction[0])) {
            builder_.define(instruction, atomic(instruction));
        } else if (op == spv::OpSampledImage) {
            ImageHandle handle = handle_of(instruction[0]);
            handle.sampler = handle_of(instruction[1]).sampler;
            define_handle(instruction, handle);
        } else if (op == spv::OpImage) {
            define_handle(instruction, handle_of(instruction[0]));
        } else if (op >= spv::OpImageSampleImplicitLod && op <= spv::OpImageQuerySamples) {
            builder_.define(instruction, operate(instruction));
        } else if (op == spv::OpLoad && is_handle(instruction[0])) {
            load(instruction);
        } else if (op == spv::OpAccessChain && is_handle(instruction[0])) {
            if (instruction.operands.size() > 2) refuse("an array of descriptors has one dimension");
            const ImageHandle array = handle_of(instruction[0]);
            define_handle(instruction, instruction.operands.size() == 2 ? element(array, instruction[1]) : array);
        } else {
            Instruction kept = instruction;
            for_each_id(module_, kept, [&](Id& id) { id = variable_values_.contains(id) ? variable_values_[id] : id; });
            builder_.append(std::move(kept));
        }
        return true;
    }

    Lowering& lowering_;
    Module& module_;
    Builder& builder_;
    InputAttachments attachments_;
    // A handle as a value: the image's address, the sampler's, the stride and the tag.
    const Id value_type_;
    const bool any_coherent_;
    std::set<Id> handle_types_;
    // Variables, and 0 for an image whose variable is not known.
    std::set<Id> read_;
    std::set<Id> written_;
    std::unordered_map<Id, uint32_t> first_tags_;
    std::set<uint32_t> attachment_tags_;
    std::vector<const YcbcrSampling*> conversions_;
    std::unordered_map<Id, TexelPointer> texel_pointers_;
    // Of the current function.
    std::unordered_map<Id, ImageHandle> handles_;
    std::unordered_map<Id, Id> variable_values_;
};

}  // namespace

void lower_images(Lowering& lowering) { ImageLowering(lowering).run(); }

}  // namespace ingot::spirv
