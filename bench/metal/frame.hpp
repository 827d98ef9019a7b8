// What the hand-written workloads share. Whatever Metal lets an application do once, they do before the first frame.
#pragma once

#include <string>

#include "common/scene.hpp"
#include "common/workload.hpp"
#include "plain/gpu.hpp"

namespace bench::metal {

using namespace plain;

/// A device and the functions of shaders.metal.
class Device : public Gpu {
public:
    Device();

    MTL::Library* compile();
    /// `fragment` may be null. The pipeline has one colour attachment.
    MTL::RenderPipelineDescriptor* describe(const char* vertex, const char* fragment);
    MTL::Function* find(const char* name) const { return pooled(shaders_->newFunction(text(name))); }

    template <class T>
    MTL::Buffer* upload(const std::vector<T>& items) const {
        return pooled(device->newBuffer(items.data(), items.size() * sizeof(T), kUntracked));
    }
    MTL::Texture* target(MTL::PixelFormat format, MTL::StorageMode storage) const;
    /// Of one texel, and untracked.
    static MTL::TextureDescriptor* describe_texel();

private:
    NS::String* source_;
    MTL::Library* shaders_;
};

/// A command buffer, and a target for it to draw to.
class Frame : public Workload {
public:
    Frame(Device& gpu, uint32_t count) : gpu_(gpu), count_(count) {}

    void record() override;
    void submit() override { commands_->commit(); }
    void wait() override;
    void discard() override;
    std::vector<uint32_t> pixels() override { return texels(target_); }

protected:
    /// By default, draw() in a pass on the target.
    virtual void encode();
    virtual void draw(MTL::RenderCommandEncoder* /*encoder*/) {}

    /// For the workloads whose own frame draws nothing.
    std::vector<uint32_t> draw_and_read();
    MTL::RenderPipelineState* pipeline(const char* vertex, const char* fragment) {
        return gpu_.pipeline(gpu_.describe(vertex, fragment));
    }

    Device& gpu_;
    const uint32_t count_;
    MTL::Buffer* triangles_ = gpu_.upload(pixel_triangles());
    MTL::Texture* target_ = gpu_.target(kRgba8, MTL::StorageModeShared);
    MTL::RenderPassDescriptor* pass_ = describe_pass(target_);
    MTL::CommandBuffer* commands_ = nullptr;

private:
    void* pool_ = nullptr;
};

/// Meshes that each have their own bytes, and their own place in one argument buffer.
class Meshes {
public:
    Meshes(Device& gpu, uint32_t count);

    void draw(MTL::RenderCommandEncoder* encoder, bool with_materials = true) const;
    void write(uint32_t set, uint32_t material) const { sets_[set] = materials_[material]; }

private:
    struct Material {
        uint64_t uniforms;
        MTL::ResourceID texture;
        MTL::ResourceID sampler;
    };

    std::vector<Placement> placements_;
    std::array<Material, kMaterialCount> materials_{};
    MTL::Buffer* arguments_;
    Material* sets_;
};

inline void draw_triangle_at(MTL::RenderCommandEncoder* encoder, uint32_t draw) {
    encoder->drawPrimitives(MTL::PrimitiveTypeTriangle, first_vertex(draw), 3);
}

void fill_texel(MTL::Texture* texture, uint32_t material);

// Each returns null for a name that is not its own.
std::unique_ptr<Workload> make_draws(Device& gpu, std::string_view name, uint32_t count);
std::unique_ptr<Workload> make_passes(Device& gpu, std::string_view name, uint32_t count);
std::unique_ptr<Workload> make_objects(Device& gpu, std::string_view name, uint32_t count);

}  // namespace bench::metal
