// The workloads that make and destroy objects.
#include "metal/frame.hpp"

namespace bench::metal {
namespace {

// Textures that are bound directly need no residency set: `draw` shows that the GPU can use them as they are made.
class VideoImport : public Frame {
public:
    explicit VideoImport(Device& gpu) : Frame(gpu, 1) {
        target_ = gpu.texture(kRgba8);
        pass_ = describe_pass(target_);
    }

    void record() override {
        for (size_t plane = 0; plane < planes_.size(); ++plane) import(plane)->release();
    }
    void submit() override {}
    void wait() override {}
    std::vector<uint32_t> pixels() override { return draw_and_read(); }

private:
    static MTL::TextureDescriptor* describe_plane(MTL::PixelFormat format, uint32_t divisor) {
        MTL::TextureDescriptor* descriptor =
            describe_texture(format, MTL::TextureUsageShaderRead, kVideoWidth / divisor);
        descriptor->setHeight(kVideoHeight / divisor);
        return descriptor;
    }

    MTL::Texture* import(size_t plane) const { return gpu_.device->newTexture(planes_[plane], frame_.get(), plane); }

    void draw(MTL::RenderCommandEncoder* encoder) override {
        encoder->setRenderPipelineState(pipeline("cover", "video"));
        for (size_t plane = 0; plane < planes_.size(); ++plane)
            encoder->setFragmentTexture(pooled(import(plane)), plane);
        draw_triangle(encoder);
    }

    const VideoFrame frame_ = make_video_frame();
    const std::array<MTL::TextureDescriptor*, 2> planes_{describe_plane(MTL::PixelFormatR8Unorm, 1),
                                                         describe_plane(MTL::PixelFormatRG8Unorm, 2)};
};

// Metal has a cache of its own, so the calls are the same cold and cached.
class PipelineCreation : public Frame {
public:
    explicit PipelineCreation(Device& gpu) : Frame(gpu, kMaterialCount) {}

    void prepare() override { pipeline_.reset(); }
    void record() override {
        const auto library = NS::TransferPtr(gpu_.compile());
        const auto descriptor = NS::TransferPtr(MTL::RenderPipelineDescriptor::alloc()->init());
        descriptor->setVertexFunction(NS::TransferPtr(library->newFunction(vertex_name_)).get());
        descriptor->setFragmentFunction(NS::TransferPtr(library->newFunction(fragment_name_)).get());
        descriptor->colorAttachments()->object(0)->setPixelFormat(kRgba8);
        pipeline_ = NS::TransferPtr(gpu_.device->newRenderPipelineState(descriptor.get(), &gpu_.error));
    }
    void submit() override {}
    void wait() override {}
    std::vector<uint32_t> pixels() override { return draw_and_read(); }

private:
    void draw(MTL::RenderCommandEncoder* encoder) override {
        encoder->setRenderPipelineState(pipeline_.get());
        meshes_.draw(encoder);
    }

    const Meshes meshes_{gpu_, count_};
    NS::String* vertex_name_ = text("mesh");
    NS::String* fragment_name_ = text("paint_material");
    NS::SharedPtr<MTL::RenderPipelineState> pipeline_;
};

}  // namespace

std::unique_ptr<Workload> make_objects(Device& gpu, std::string_view name, uint32_t /*count*/) {
    if (name == "video") return std::make_unique<VideoImport>(gpu);
    if (name == "cold" || name == "cached") return std::make_unique<PipelineCreation>(gpu);
    return nullptr;
}

}  // namespace bench::metal

bench::VideoFrame bench::make_video_frame() {
    constexpr size_t kBlockBytes = 64;
    const auto pool = NS::TransferPtr(NS::AutoreleasePool::alloc()->init());
    IOSurfaceRef surface =
        plain::make_surface({{kVideoWidth, kVideoHeight, 1}, {kVideoWidth / 2, kVideoHeight / 2, 2}});
    IOSurfaceLock(surface, 0, nullptr);
    for (size_t plane = 0; plane < 2; ++plane) {
        auto* row = static_cast<uint8_t*>(IOSurfaceGetBaseAddressOfPlane(surface, plane));
        for (size_t y = 0; y < kVideoHeight >> plane; ++y, row += IOSurfaceGetBytesPerRowOfPlane(surface, plane)) {
            for (size_t x = 0; x < kVideoWidth; ++x)
                row[x] = x / kBlockBytes * 5 + y / kBlockBytes + plane * (x % 2 + 1) * 40;
        }
    }
    IOSurfaceUnlock(surface, 0, nullptr);
    CFRetain(surface);
    return {surface, CFRelease};
}
