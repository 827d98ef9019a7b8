#include "metal/frame.hpp"

#include <fstream>
#include <sstream>
#include <stdexcept>

// What @autoreleasepool calls. It sends no message, as NSAutoreleasePool would.
extern "C" void* objc_autoreleasePoolPush();
extern "C" void objc_autoreleasePoolPop(void* pool);

namespace bench::metal {

Device::Device() {
    std::ostringstream source;
    source << std::ifstream(BENCH_SHADERS).rdbuf();
    source_ = text(source.str().c_str());
    shaders_ = pooled(compile());
}

MTL::Library* Device::compile() {
    MTL::Library* compiled = device->newLibrary(source_, nullptr, &error);
    if (compiled == nullptr) throw std::runtime_error(error->localizedDescription()->utf8String());
    return compiled;
}

MTL::RenderPipelineDescriptor* Device::describe(const char* vertex, const char* fragment) {
    auto* descriptor = fresh<MTL::RenderPipelineDescriptor>();
    descriptor->setVertexFunction(find(vertex));
    if (fragment == nullptr) return descriptor;
    descriptor->setFragmentFunction(find(fragment));
    descriptor->colorAttachments()->object(0)->setPixelFormat(kRgba8);
    return descriptor;
}

MTL::Texture* Device::target(MTL::PixelFormat format, MTL::StorageMode storage) const {
    const bool is_memoryless = storage == MTL::StorageModeMemoryless;
    MTL::TextureDescriptor* descriptor =
        describe_texture(format, is_memoryless ? MTL::TextureUsageRenderTarget : kTargetUsage, kTargetSize);
    descriptor->setStorageMode(storage);
    return texture(descriptor);
}

MTL::TextureDescriptor* Device::describe_texel() {
    MTL::TextureDescriptor* descriptor = describe_texture(kRgba8, MTL::TextureUsageShaderRead, 1);
    descriptor->setHazardTrackingMode(MTL::HazardTrackingModeUntracked);
    return descriptor;
}

void Frame::record() {
    pool_ = objc_autoreleasePoolPush();
    commands_ = gpu_.queue->commandBufferWithUnretainedReferences();
    encode();
}

void Frame::wait() {
    commands_->waitUntilCompleted();
    discard();
}

void Frame::discard() { objc_autoreleasePoolPop(pool_); }

void Frame::encode() {
    MTL::RenderCommandEncoder* encoder = commands_->renderCommandEncoder(pass_);
    encoder->setVertexBuffer(triangles_, 0, 0);
    draw(encoder);
    encoder->endEncoding();
}

std::vector<uint32_t> Frame::draw_and_read() {
    Frame::record();
    Frame::submit();
    Frame::wait();
    return Frame::pixels();
}

Meshes::Meshes(Device& gpu, uint32_t count)
    : placements_(placements(count)),
      arguments_(gpu.buffer(sizeof materials_, kUntracked)),
      sets_(static_cast<Material*>(arguments_->contents())) {
    MTL::Buffer* uniforms = gpu.upload(material_uniforms());
    MTL::SamplerState* sampler = gpu.sampler(true);
    MTL::ResidencySet* residents = gpu.resident({uniforms});
    for (uint32_t material = 0; material < kMaterialCount; ++material) {
        MTL::Texture* texture = gpu.texture(Device::describe_texel());
        fill_texel(texture, material);
        residents->addAllocation(texture);
        materials_[material] = {uniforms->gpuAddress() + uint64_t{material} * kUniformStrideBytes,
                                texture->gpuResourceID(), sampler->gpuResourceID()};
        write(material, material);
    }
    residents->commit();
}

void Meshes::draw(MTL::RenderCommandEncoder* encoder, bool with_materials) const {
    if (with_materials) encoder->setFragmentBuffer(arguments_, 0, 0);
    for (size_t mesh = 0; mesh < placements_.size(); ++mesh) {
        if (with_materials) encoder->setFragmentBufferOffset(mesh % kMaterialCount * sizeof(Material), 0);
        encoder->setVertexBytes(&placements_[mesh], sizeof(Placement), 1);
        draw_triangle(encoder);
    }
}

void fill_texel(MTL::Texture* texture, uint32_t material) {
    const uint32_t texel = material_texel(material);
    texture->replaceRegion({0, 0, 1, 1}, 0, &texel, sizeof texel);
}

namespace {

class MetalApi : public Api {
public:
    std::unique_ptr<Workload> make(std::string_view name, uint32_t count) override {
        for (const auto make_one : {make_draws, make_passes, make_objects}) {
            if (std::unique_ptr<Workload> workload = make_one(gpu_, name, count)) return workload;
        }
        return nullptr;
    }

private:
    Device gpu_;
};

}  // namespace
}  // namespace bench::metal

std::unique_ptr<bench::Api> bench::open_metal() { return std::make_unique<metal::MetalApi>(); }
