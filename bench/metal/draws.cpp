// The workloads that are one pass of many draws.
#include "metal/frame.hpp"

namespace bench::metal {
namespace {

class PlainDraws : public Frame {
public:
    using Frame::Frame;

protected:
    void draw(MTL::RenderCommandEncoder* encoder) override {
        encoder->setRenderPipelineState(red_);
        for (uint32_t i = 0; i < count_; ++i) draw_triangle_at(encoder, i);
    }

    MTL::RenderPipelineState* red_ = pipeline("triangle", "red");
};

class PipelineDraws : public PlainDraws {
public:
    using PlainDraws::PlainDraws;

private:
    void draw(MTL::RenderCommandEncoder* encoder) override {
        for (uint32_t i = 0; i < count_; ++i) {
            const bool is_odd = i % 2 != 0;
            encoder->setRenderPipelineState(is_odd ? green_ : red_);
            encoder->setVertexBuffer(is_odd ? next_row_ : triangles_, 0, 0);
            draw_triangle_at(encoder, i);
        }
    }

    MTL::RenderPipelineState* green_ = pipeline("triangle", "green");
    MTL::Buffer* next_row_ = gpu_.upload(pixel_triangles(kTargetSize));
};

class IndirectDraws : public PlainDraws {
public:
    using PlainDraws::PlainDraws;

private:
    void draw(MTL::RenderCommandEncoder* encoder) override {
        encoder->setRenderPipelineState(red_);
        for (uint32_t i = 0; i < count_; ++i) {
            encoder->drawPrimitives(MTL::PrimitiveTypeTriangle, arguments_,
                                    i * sizeof(MTL::DrawPrimitivesIndirectArguments));
        }
    }

    MTL::Buffer* arguments_ = gpu_.upload(indirect_draws(count_));
};

class MeshDraws : public Frame {
public:
    using Frame::Frame;

protected:
    void draw(MTL::RenderCommandEncoder* encoder) override {
        encoder->setRenderPipelineState(pipeline_);
        meshes_.draw(encoder);
    }

    const Meshes meshes_{gpu_, count_};
    MTL::RenderPipelineState* pipeline_ = pipeline("mesh", "paint_material");
};

class DescriptorWrites : public MeshDraws {
public:
    using MeshDraws::MeshDraws;

    void record() override {
        for (uint32_t i = 0; i < count_; ++i) meshes_.write(i % kMaterialCount, (i + 1) % kMaterialCount);
    }
    void submit() override {}
    void wait() override {}
    std::vector<uint32_t> pixels() override { return draw_and_read(); }
};

class BindlessDraws : public Frame {
public:
    BindlessDraws(Device& gpu, uint32_t count) : Frame(gpu, count) {
        MTL::TextureDescriptor* descriptor = Device::describe_texel();
        const auto [size, alignment] = gpu.device->heapTextureSizeAndAlign(descriptor);
        const NS::UInteger stride = (size + alignment - 1) / alignment * alignment;
        MTL::Heap* heap = gpu.heap(stride * count);
        gpu.resident({heap});
        std::vector<MTL::Texture*> textures(count);
        std::vector<MTL::ResourceID> ids(count);
        for (uint32_t i = 0; i < count; ++i) {
            textures[i] = pooled(heap->newTexture(descriptor, i * stride));
            ids[i] = textures[i]->gpuResourceID();
        }
        for (uint32_t material = 0; material < kMaterialCount; ++material) {
            fill_texel(textures[bindless_index(material, count)], material);
        }
        table_ = gpu.upload(ids);
    }

private:
    void draw(MTL::RenderCommandEncoder* encoder) override {
        encoder->setRenderPipelineState(pipeline_);
        encoder->setFragmentBuffer(table_, 0, 0);
        for (uint32_t i = 0; i < kBindlessDraws; ++i) {
            const uint32_t index = bindless_index(i, count_);
            encoder->setFragmentBytes(&index, sizeof index, 1);
            draw_triangle_at(encoder, i);
        }
    }

    MTL::RenderPipelineState* pipeline_ = pipeline("triangle", "bindless");
    MTL::Buffer* table_;
};

}  // namespace

std::unique_ptr<Workload> make_draws(Device& gpu, std::string_view name, uint32_t count) {
    // Metal runs a command buffer once, and a fan of three vertices is a triangle.
    if (name == "draws" || name == "reused" || name == "fans") return std::make_unique<PlainDraws>(gpu, count);
    // By hand, these stages would be left out.
    if (name == "tessellation" || name == "geometry") return std::make_unique<PlainDraws>(gpu, count);
    if (name == "pipelines") return std::make_unique<PipelineDraws>(gpu, count);
    if (name == "indirect" || name == "counted") return std::make_unique<IndirectDraws>(gpu, count);
    if (name == "sets") return std::make_unique<MeshDraws>(gpu, count);
    if (name == "writes") return std::make_unique<DescriptorWrites>(gpu, count);
    if (name == "bindless") return std::make_unique<BindlessDraws>(gpu, count);
    return nullptr;
}

}  // namespace bench::metal
