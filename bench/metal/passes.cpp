// The workloads with barriers or several passes, and the one with nothing at all.
#include "metal/frame.hpp"

namespace bench::metal {
namespace {

class EmptySubmit : public Frame {
public:
    using Frame::Frame;

    std::vector<uint32_t> pixels() override { return {}; }

private:
    void encode() override {}
};

class Dispatches : public Frame {
public:
    using Frame::Frame;

    std::vector<uint32_t> pixels() override { return {words(values_), words(values_) + kThreads}; }

private:
    static constexpr uint32_t kThreads = 32;

    // A serial encoder needs no barriers.
    void encode() override {
        MTL::ComputeCommandEncoder* encoder = commands_->computeCommandEncoder();
        encoder->setComputePipelineState(kernel_);
        encoder->setBuffer(values_, 0, 0);
        for (uint32_t i = 0; i < count_; ++i) {
            encoder->setBytes(&i, sizeof i, 1);
            encoder->dispatchThreadgroups(kOneThread, {kThreads, 1, 1});
        }
        encoder->endEncoding();
    }

    MTL::Buffer* values_ = gpu_.upload(std::vector<uint32_t>(kThreads));
    MTL::ComputePipelineState* kernel_ = pooled(gpu_.device->newComputePipelineState(gpu_.find("mix_in"), &gpu_.error));
};

// The G-buffer never leaves the tile. Metal tracks the other targets, so there are no fences.
class DeferredFrame : public Frame {
public:
    DeferredFrame(Device& gpu, uint32_t count) : Frame(gpu, count) {
        clear(shadow_pass_->depthAttachment(), shadow_, MTL::StoreActionStore);
        clear(scene_pass_->depthAttachment(), gpu.target(kDepth, MTL::StorageModeMemoryless));
        scene_pass_->colorAttachments()->object(0)->setLoadAction(MTL::LoadActionDontCare);
        pass_->colorAttachments()->object(0)->setLoadAction(MTL::LoadActionDontCare);
        for (const uint32_t slot : kGBufferSlots) {
            scene_pass_->colorAttachments()->object(slot)->setClearColor({0, 0, 0, 0});
            clear(scene_pass_->colorAttachments()->object(slot), gpu.target(kRgba8, MTL::StorageModeMemoryless));
        }
        auto* depth = fresh<MTL::DepthStencilDescriptor>();
        no_depth_test_ = pooled(gpu.device->newDepthStencilState(depth));
        depth->setDepthCompareFunction(MTL::CompareFunctionLess);
        depth->setDepthWriteEnabled(true);
        depth_test_ = pooled(gpu.device->newDepthStencilState(depth));
    }

private:
    static constexpr MTL::PixelFormat kDepth = MTL::PixelFormatDepth32Float;
    static constexpr uint32_t kGBufferSlots[] = {1, 2};

    static void clear(MTL::RenderPassAttachmentDescriptor* attachment, MTL::Texture* texture,
                      MTL::StoreAction store = MTL::StoreActionDontCare) {
        attachment->setTexture(texture);
        attachment->setLoadAction(MTL::LoadActionClear);
        attachment->setStoreAction(store);
    }

    MTL::RenderPipelineState* depth_pipeline(const char* vertex, const char* fragment, bool writes_g_buffer) {
        MTL::RenderPipelineDescriptor* descriptor = gpu_.describe(vertex, fragment);
        descriptor->setDepthAttachmentPixelFormat(kDepth);
        for (uint32_t slot = 0; fragment != nullptr && slot <= std::size(kGBufferSlots); ++slot) {
            MTL::RenderPipelineColorAttachmentDescriptor* color = descriptor->colorAttachments()->object(slot);
            color->setPixelFormat(kRgba8);
            if ((slot != 0) != writes_g_buffer) color->setWriteMask(MTL::ColorWriteMaskNone);
        }
        return gpu_.pipeline(descriptor);
    }

    MTL::RenderCommandEncoder* begin_meshes(MTL::RenderPassDescriptor* pass, MTL::RenderPipelineState* state) {
        MTL::RenderCommandEncoder* encoder = commands_->renderCommandEncoder(pass);
        encoder->setRenderPipelineState(state);
        encoder->setDepthStencilState(depth_test_);
        encoder->setVertexBuffer(triangles_, 0, 0);
        return encoder;
    }

    static void cover_and_end(MTL::RenderCommandEncoder* encoder, MTL::RenderPipelineState* state,
                              MTL::Texture* input) {
        encoder->setRenderPipelineState(state);
        encoder->setFragmentTexture(input, 0);
        draw_triangle(encoder);
        encoder->endEncoding();
    }

    void encode() override {
        MTL::RenderCommandEncoder* encoder = begin_meshes(shadow_pass_, cast_shadows_);
        meshes_.draw(encoder, false);
        encoder->endEncoding();

        encoder = begin_meshes(scene_pass_, fill_g_buffer_);
        meshes_.draw(encoder);
        encoder->setDepthStencilState(no_depth_test_);
        cover_and_end(encoder, light_, shadow_);

        cover_and_end(commands_->renderCommandEncoder(pass_), post_process_, lit_);
    }

    const Meshes meshes_{gpu_, count_};
    MTL::Texture* shadow_ = gpu_.target(kDepth, MTL::StorageModePrivate);
    MTL::Texture* lit_ = gpu_.target(kRgba8, MTL::StorageModePrivate);
    MTL::RenderPassDescriptor* shadow_pass_ = MTL::RenderPassDescriptor::renderPassDescriptor();
    MTL::RenderPassDescriptor* scene_pass_ = describe_pass(lit_);
    MTL::RenderPipelineState* cast_shadows_ = depth_pipeline("mesh", nullptr, false);
    MTL::RenderPipelineState* fill_g_buffer_ = depth_pipeline("mesh", "fill_g_buffer", true);
    MTL::RenderPipelineState* light_ = depth_pipeline("cover", "light", false);
    MTL::RenderPipelineState* post_process_ = pipeline("cover", "post_process");
    MTL::DepthStencilState* depth_test_;
    MTL::DepthStencilState* no_depth_test_;
};

}  // namespace

std::unique_ptr<Workload> make_passes(Device& gpu, std::string_view name, uint32_t count) {
    if (name == "empty") return std::make_unique<EmptySubmit>(gpu, count);
    if (name == "dispatches") return std::make_unique<Dispatches>(gpu, count);
    if (name == "deferred") return std::make_unique<DeferredFrame>(gpu, count);
    return nullptr;
}

}  // namespace bench::metal
