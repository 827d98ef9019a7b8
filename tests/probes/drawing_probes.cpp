// Draws and rasterisation.
#include <cstdio>
#include <string>

#include "probe.hpp"

namespace plain {
namespace {

// A 4 x 4 target that is cleared, and then painted white by whatever is drawn.
struct Canvas {
    explicit Canvas(Gpu& owner) : gpu(owner), target(gpu.texture()), encoder(gpu.painter(describe_pass(target))) {}

    void take_positions(MTL::VertexFormat format, NS::UInteger offset, NS::UInteger stride) {
        MTL::RenderPipelineDescriptor* descriptor = gpu.describe_pipeline("from_attribute");
        add_attribute(descriptor, format, offset, stride);
        encoder->setRenderPipelineState(gpu.pipeline(descriptor));
    }

    // Rows from the top, with # for a painted pixel.
    bool shows(const std::string& expected) {
        gpu.run(encoder);
        std::string picture;
        for (const uint32_t texel : texels(target)) {
            if (picture.size() % 5 == 4) picture += ' ';
            picture += texel == 0 ? '.' : '#';
        }
        if (picture != expected) std::printf("expected %s, and drew %s\n", expected.c_str(), picture.c_str());
        return picture == expected;
    }

    Gpu& gpu;
    MTL::Texture* target;
    MTL::RenderCommandEncoder* encoder;
};

// The upper left half, clockwise. Its long edge runs through pixel centres.
constexpr float kUpperLeft[] = {-1, 1, 1, 1, -1, -1};

bool index_offset_of_two_works(Gpu& gpu) {
    Canvas canvas(gpu);
    canvas.encoder->drawIndexedPrimitives(MTL::PrimitiveTypeTriangle, 3, MTL::IndexTypeUInt16,
                                          gpu.buffer_of({0x00000001, 0x00020001}), 2);
    return canvas.shows("#### #### #### ####");
}

bool byte_aligned_attributes_work(Gpu& gpu) {
    const int8_t vertices[] = {0, -1, 1, 0, 3, 1, 0, -1, -3, 0, 0, 0};
    Canvas canvas(gpu);
    canvas.take_positions(MTL::VertexFormatChar2, 1, 3);
    canvas.encoder->setVertexBytes(vertices, sizeof vertices, 1);
    draw_triangle(canvas.encoder);
    return canvas.shows("#### #### #### ####");
}

bool dynamic_stride_may_be_zero(Gpu& gpu) {
    Canvas canvas(gpu);
    canvas.take_positions(MTL::VertexFormatFloat2, 0, MTL::BufferLayoutStrideDynamic);
    canvas.encoder->setVertexBytes(kUpperLeft, sizeof kUpperLeft, 0, 1);
    draw_triangle(canvas.encoder);
    return canvas.shows(".... .... .... ....");
}

bool lists_do_not_restart(Gpu& gpu) {
    Canvas canvas(gpu);
    canvas.encoder->drawIndexedPrimitives(MTL::PrimitiveTypeTriangle, 3, MTL::IndexTypeUInt16,
                                          gpu.buffer_of({0x00010000, 0xFFFF}), 0);
    return canvas.shows("#### .### ..## ...#");
}

bool fill_is_top_left(Gpu& gpu) {
    Canvas canvas(gpu);
    canvas.take_positions(MTL::VertexFormatFloat2, 0, 8);
    canvas.encoder->setVertexBytes(kUpperLeft, sizeof kUpperLeft, 1);
    canvas.encoder->setCullMode(MTL::CullModeBack);
    draw_triangle(canvas.encoder);
    return canvas.shows("###. ##.. #... ....");
}

bool negative_height_flips(Gpu& gpu) {
    Canvas canvas(gpu);
    canvas.take_positions(MTL::VertexFormatFloat2, 0, 8);
    canvas.encoder->setVertexBytes(kUpperLeft, sizeof kUpperLeft, 1);
    canvas.encoder->setViewport({0, 4, 4, -4, 0, 1});
    canvas.encoder->setCullMode(MTL::CullModeFront);
    draw_triangle(canvas.encoder);
    return canvas.shows(".... #... ##.. ###.");
}

bool empty_scissor_draws_nothing(Gpu& gpu) {
    Canvas canvas(gpu);
    canvas.encoder->setScissorRect({0, 0, 0, 0});
    draw_triangle(canvas.encoder);
    return canvas.shows(".... .... .... ....");
}

bool indirect_counts_may_be_zero(Gpu& gpu) {
    MTL::Buffer* result = gpu.buffer();
    MTL::ComputeCommandEncoder* compute = gpu.compute("copy_word");
    compute->setBuffer(gpu.buffer_of({7}), 0, 0);
    compute->setBuffer(result, 0, 1);
    compute->dispatchThreadgroups(gpu.buffer_of({1, 0, 1}), 0, kOneThread);
    compute->endEncoding();
    Canvas canvas(gpu);
    canvas.encoder->drawPrimitives(MTL::PrimitiveTypeTriangle, gpu.buffer_of({3, 0, 0, 0}), 0);
    return canvas.shows(".... .... .... ....") && *words(result) == 0;
}

bool color_output_needs_no_attachment(Gpu& gpu) {
    MTL::RenderPipelineDescriptor* descriptor = gpu.describe_pipeline("cover", "paint", MTL::PixelFormatInvalid);
    descriptor->setDepthAttachmentPixelFormat(MTL::PixelFormatDepth32Float);
    return gpu.pipeline(descriptor) != nullptr;
}

}  // namespace

std::vector<Probe> drawing_probes() {
    return {
        {"DRAW-3", "16-bit indices may start at an offset of 2", index_offset_of_two_works},
        {"VTX-2", "an attribute's offset and stride need only be whole components", byte_aligned_attributes_work},
        {"VTX-1", "a stride that is given with the buffer may be 0", dynamic_stride_may_be_zero},
        {"DRAW-2", "the all-ones index does not restart a list", lists_do_not_restart},
        {"CRD-9", "fill follows the top-left rule, and winding the image as it appears", fill_is_top_left},
        {"CRD-9", "a negative viewport height flips the image and its winding", negative_height_flips},
        {"DRAW-6", "a scissor may be empty", empty_scissor_draws_nothing},
        {"DRAW-11", "an indirect draw or dispatch of nothing does nothing", indirect_counts_may_be_zero},
        {"PIPE-4", "a colour output needs no attachment", color_output_needs_no_attachment},
    };
}

}  // namespace plain
