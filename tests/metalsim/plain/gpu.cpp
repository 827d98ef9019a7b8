#include "plain/gpu.hpp"

#include <fstream>
#include <sstream>
#include <stdexcept>
#include <utility>

namespace plain {
namespace {

NS::Dictionary* dictionary_of(const std::vector<CFStringRef>& keys, const std::vector<NS::Object*>& values) {
    return NS::Dictionary::dictionary(values.data(), reinterpret_cast<const NS::Object* const*>(keys.data()),
                                      keys.size());
}

std::vector<NS::Object*> numbers_of(PlaneSize size) {
    return {NS::Number::number(size.width), NS::Number::number(size.height), NS::Number::number(size.element_bytes)};
}

}  // namespace

MTL::TextureDescriptor* describe_texture(MTL::PixelFormat format, MTL::TextureUsage usage, NS::UInteger size) {
    MTL::TextureDescriptor* descriptor = MTL::TextureDescriptor::texture2DDescriptor(format, size, size, false);
    descriptor->setStorageMode(MTL::StorageModeShared);
    descriptor->setUsage(usage);
    return descriptor;
}

MTL::RenderPassDescriptor* describe_pass(MTL::Texture* color) {
    MTL::RenderPassDescriptor* pass = MTL::RenderPassDescriptor::renderPassDescriptor();
    MTL::RenderPassColorAttachmentDescriptor* attachment = pass->colorAttachments()->object(0);
    attachment->setTexture(color);
    attachment->setLoadAction(MTL::LoadActionClear);
    attachment->setClearColor({0, 0, 0, 0});
    attachment->setStoreAction(MTL::StoreActionStore);
    return pass;
}

std::vector<uint32_t> texels(MTL::Texture* texture) {
    std::vector<uint32_t> result(texture->width() * texture->height());
    texture->getBytes(result.data(), texture->width() * 4, {0, 0, texture->width(), texture->height()}, 0);
    return result;
}

IOSurfaceRef make_surface(std::initializer_list<PlaneSize> planes) {
    std::vector<CFStringRef> keys{kIOSurfaceWidth, kIOSurfaceHeight, kIOSurfaceBytesPerElement};
    std::vector<NS::Object*> values = numbers_of(*planes.begin());
    if (planes.size() > 1) {
        std::vector<NS::Object*> plane_info;
        for (const PlaneSize plane : planes) {
            plane_info.push_back(dictionary_of(
                {kIOSurfacePlaneWidth, kIOSurfacePlaneHeight, kIOSurfacePlaneBytesPerElement}, numbers_of(plane)));
        }
        keys.push_back(kIOSurfacePlaneInfo);
        values.push_back(NS::Array::array(plane_info.data(), plane_info.size()));
    }
    IOSurfaceRef surface = IOSurfaceCreate(reinterpret_cast<CFDictionaryRef>(dictionary_of(keys, values)));
    pooled(reinterpret_cast<NS::Object*>(surface));
    return surface;
}

MTL::Buffer* Gpu::buffer(NS::UInteger length, MTL::ResourceOptions options) const {
    return pooled(device->newBuffer(length, options));
}

MTL::Buffer* Gpu::buffer_of(std::initializer_list<uint32_t> values) const {
    return pooled(device->newBuffer(values.begin(), values.size() * sizeof(uint32_t), 0));
}

MTL::Texture* Gpu::texture(MTL::TextureDescriptor* descriptor) const { return pooled(device->newTexture(descriptor)); }

MTL::Texture* Gpu::texture(MTL::PixelFormat format, MTL::TextureUsage usage) const {
    return texture(describe_texture(format, usage));
}

MTL::Texture* Gpu::multisampled(MTL::PixelFormat format) const {
    MTL::TextureDescriptor* descriptor = describe_texture(format);
    descriptor->setTextureType(MTL::TextureType2DMultisample);
    descriptor->setSampleCount(4);
    return texture(descriptor);
}

MTL::Heap* Gpu::heap(NS::UInteger size) const {
    auto* descriptor = fresh<MTL::HeapDescriptor>();
    descriptor->setType(MTL::HeapTypePlacement);
    descriptor->setStorageMode(MTL::StorageModeShared);
    descriptor->setSize(size);
    return pooled(device->newHeap(descriptor));
}

MTL::SamplerState* Gpu::sampler(bool for_argument_buffers) const {
    auto* descriptor = fresh<MTL::SamplerDescriptor>();
    descriptor->setSupportArgumentBuffers(for_argument_buffers);
    return pooled(device->newSamplerState(descriptor));
}

MTL::CounterSampleBuffer* Gpu::timestamps(NS::UInteger count, MTL::StorageMode storage) {
    auto* descriptor = fresh<MTL::CounterSampleBufferDescriptor>();
    for (NS::UInteger index = 0; index < device->counterSets()->count(); ++index) {
        auto* set = device->counterSets()->object<MTL::CounterSet>(index);
        if (set->name()->isEqualToString(MTL::CommonCounterSetTimestamp)) descriptor->setCounterSet(set);
    }
    descriptor->setSampleCount(count);
    descriptor->setStorageMode(storage);
    return pooled(device->newCounterSampleBuffer(descriptor, &error));
}

MTL::ResidencySet* Gpu::resident(std::initializer_list<MTL::Allocation*> allocations) const {
    MTL::ResidencySet* set = pooled(device->newResidencySet(fresh<MTL::ResidencySetDescriptor>(), nullptr));
    for (MTL::Allocation* allocation : allocations) set->addAllocation(allocation);
    set->commit();
    queue->addResidencySet(set);
    return set;
}

MTL::Library* Gpu::library() {
    if (library_) return library_;
    std::ostringstream source;
    source << std::ifstream(PLAIN_SHADERS).rdbuf();
    library_ = pooled(device->newLibrary(text(source.str().c_str()), nullptr, &error));
    if (!library_) throw std::runtime_error(error->localizedDescription()->utf8String());
    return library_;
}

MTL::Function* Gpu::function(const char* name) { return pooled(library()->newFunction(text(name))); }

MTL::ComputePipelineState* Gpu::kernel(const char* name) {
    return pooled(device->newComputePipelineState(function(name), &error));
}

MTL::RenderPipelineDescriptor* Gpu::describe_pipeline(const char* vertex, const char* fragment,
                                                      MTL::PixelFormat format) {
    auto* descriptor = fresh<MTL::RenderPipelineDescriptor>();
    descriptor->setVertexFunction(function(vertex));
    descriptor->setFragmentFunction(function(fragment));
    descriptor->colorAttachments()->object(0)->setPixelFormat(format);
    return descriptor;
}

MTL::RenderPipelineState* Gpu::pipeline(MTL::RenderPipelineDescriptor* descriptor) {
    return pooled(device->newRenderPipelineState(descriptor, &error));
}

MTL::CommandBuffer* Gpu::commands() {
    if (!commands_) commands_ = queue->commandBuffer();
    return commands_;
}

MTL::ComputeCommandEncoder* Gpu::compute(const char* kernel_name, MTL::DispatchType type) {
    MTL::ComputeCommandEncoder* encoder = commands()->computeCommandEncoder(type);
    encoder->setComputePipelineState(kernel(kernel_name));
    return encoder;
}

MTL::RenderCommandEncoder* Gpu::painter(MTL::RenderPassDescriptor* pass, Color color) {
    MTL::Texture* target = pass->colorAttachments()->object(0)->texture();
    MTL::RenderPipelineDescriptor* descriptor = describe_pipeline("cover", "paint", target->pixelFormat());
    descriptor->setRasterSampleCount(target->sampleCount());
    MTL::RenderCommandEncoder* encoder = render(pass);
    encoder->setRenderPipelineState(pipeline(descriptor));
    encoder->setFragmentBytes(color.data(), sizeof color, 0);
    return encoder;
}

MTL::CommandBuffer* Gpu::commit() {
    commands()->commit();
    return std::exchange(commands_, nullptr);
}

MTL::CommandBuffer* Gpu::run(MTL::CommandEncoder* encoder) {
    if (encoder) encoder->endEncoding();
    MTL::CommandBuffer* committed = commit();
    committed->waitUntilCompleted();
    if (committed->error()) error = committed->error();
    return committed;
}

void dispatch_one(MTL::ComputeCommandEncoder* encoder, std::initializer_list<MTL::Buffer*> buffers) {
    NS::UInteger index = 0;
    for (MTL::Buffer* buffer : buffers) encoder->setBuffer(buffer, 0, index++);
    encoder->dispatchThreadgroups(kOneThread, kOneThread);
}

MTL::VertexBufferLayoutDescriptor* add_attribute(MTL::RenderPipelineDescriptor* pipeline, MTL::VertexFormat format,
                                                 NS::UInteger offset, NS::UInteger stride) {
    pipeline->setVertexDescriptor(MTL::VertexDescriptor::vertexDescriptor());
    MTL::VertexAttributeDescriptor* attribute = pipeline->vertexDescriptor()->attributes()->object(0);
    attribute->setFormat(format);
    attribute->setOffset(offset);
    attribute->setBufferIndex(1);
    MTL::VertexBufferLayoutDescriptor* layout = pipeline->vertexDescriptor()->layouts()->object(1);
    layout->setStride(stride);
    return layout;
}

}  // namespace plain
