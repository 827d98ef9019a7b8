// One use of an image descriptor. Metal reads a texture's type from the shader, so each use gives the type that it
// needs.
#pragma once

#include "shader/passes/lowering.hpp"

namespace ingot::spirv {

struct ImageOperands {
    ImageOperands() = default;
    ImageOperands(const Instruction& instruction, size_t mask_index);

    // The mask, and the operands that Metal takes.
    void append_to(const Module& module, Words& operands) const;

    uint32_t mask = 0;
    Id bias = 0;
    Id lod = 0;
    Id gradient_x = 0;
    Id gradient_y = 0;
    Id offset = 0;
    Id gather_offsets = 0;
    Id sample = 0;
    Id min_lod = 0;
};

// An OpTypeImage.
struct ImageShape {
    ImageShape(const Module& module, Id image_type);

    // Without the layer.
    uint32_t dimensions() const {
        return dim == spv::Dim1D || dim == spv::DimBuffer ? 1 : dim == spv::Dim3D || dim == spv::DimCube ? 3 : 2;
    }
    bool has_levels() const { return !storage && !multisampled && dim != spv::DimBuffer; }

    Id scalar;
    spv::Dim dim;
    bool arrayed;
    bool multisampled;
    bool storage;
    uint32_t format;
    // Whether this use compares.
    bool depth = false;
};

struct ImageUse {
    // As the application declares it.
    ImageShape shape;
    Address image;
    Address sampler;
    // What the whole shader does with the image.
    bool is_read = true;
    bool is_written = true;
    bool coherent = false;
};

// A 1D image is a 2D texture, and a storage cube an array of faces.
ImageShape metal_shape(const ImageShape& shape);
// Follows SignExtend and ZeroExtend, which tell the format's kind (DRAW-9).
void apply_sign_operands(Module& module, ImageShape& shape, const ImageOperands& operands);
Id texture_pointer(Lowering& lowering, const ImageUse& use, TextureAccess access);
Id load_texture(Lowering& lowering, const ImageUse& use, TextureAccess access);
// In the Metal texture's own terms, with its layers last. The level may be 0 for none.
Words texture_size(Lowering& lowering, const ImageUse& use, Id level);
// False for a null descriptor, or 0 if there can be none.
Id is_bound(Lowering& lowering, const ImageUse& use);

// Each takes the application's instruction and gives its value.
Id sample_image(Lowering& lowering, const ImageUse& use, const Instruction& instruction, const YcbcrSampling* ycbcr);
Id query_lod(Lowering& lowering, const ImageUse& use, const Instruction& instruction);
Id query_image(Lowering& lowering, const ImageUse& use, const Instruction& instruction);
Id read_texel(Lowering& lowering, ImageUse use, const Instruction& instruction);
void write_texel(Lowering& lowering, ImageUse use, const Instruction& instruction);
Id texel_atomic(Lowering& lowering, const ImageUse& use, Id coordinate, const Instruction& instruction);

// `sample_plane` samples one plane's texture at normalised coordinates.
Id sample_ycbcr(Lowering& lowering, const ImageUse& use, const YcbcrSampling& ycbcr, Id coordinate,
                const std::function<Id(const ImageUse& plane, Id coordinate)>& sample_plane);

// Samples with the Metal sampler at that address, and with that depth to compare with, if the use compares.
using BorderSampling = std::function<Id(Address sampler, Id reference)>;
// Adds the sampler's custom border colour, if it has one. `operand` is the depth to compare with, the component to
// gather, or 0.
Id sample_with_border(Lowering& lowering, const ImageUse& use, Id operand, const BorderSampling& sample);
// Where the Metal sampler is, for a use that no border can affect.
Address borderless_sampler(Lowering& lowering, const ImageUse& use);

// The four components that a colour slot holds for this sample.
Id fetch_from_tile(Lowering& lowering, uint32_t slot);

class InputAttachments {
public:
    explicit InputAttachments(Lowering& lowering) : lowering_(lowering) {}

    Id read(uint32_t index, const ImageShape& shape, const Instruction& instruction);

private:
    Id read_texture(uint32_t index, ImageShape shape, const Instruction& instruction);

    Lowering& lowering_;
};

}  // namespace ingot::spirv
