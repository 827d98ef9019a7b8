// What the Vulkan workloads share.
#pragma once

#include <deque>
#include <span>

#include "common/scene.hpp"
#include "common/workload.hpp"
#include "support/commands.hpp"
#include "support/descriptor_set.hpp"
#include "support/image.hpp"
#include "support/pipeline.hpp"

namespace bench::vulkan {

using namespace ingot::test;

/// A one-time command buffer, and a target for it to draw to.
class Frame : public Workload {
public:
    Frame(const Context& context, uint32_t count);

    void record() override;
    void end() override;
    void submit() override;
    void wait() override;
    std::vector<uint32_t> pixels() override { return target_.read<uint32_t>(); }

protected:
    /// By default, draw() in a pass on the target.
    virtual void encode();
    virtual void draw() {}

    void bind_vertices(const Buffer& buffer) const;
    Image make_target(VkFormat format, VkImageUsageFlags usage) const;

    const Context& context_;
    const uint32_t count_;
    const Buffer triangles_{context_, pixel_triangles()};
    const Image target_ =
        make_target(VK_FORMAT_R8G8B8A8_UNORM, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT);
    VkCommandBufferUsageFlags usage_ = VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT;
    const CommandBuffer commands_{context_, [](VkCommandBuffer) {}};

private:
    const Owned<VkFence> fence_ = context_.create(VkFenceCreateInfo{});
};

/// Meshes that each have their own push constants, and a set with a uniform buffer and a texture.
class Meshes {
public:
    Meshes(const Context& context, uint32_t count);

    /// Its fragment shader has `body`, which may call material().
    GraphicsOptions options(const std::string& body = kPaintMaterial) const;
    void draw(VkCommandBuffer commands, VkPipelineLayout layout, bool with_materials = true) const;
    /// Gives a set the descriptors of any material.
    void write(uint32_t set, uint32_t material) const;

private:
    static constexpr const char* kPaintMaterial =
        "layout(location = 0) out vec4 color; void main() { color = material(); }";

    VkDevice device_;
    std::vector<Placement> placements_;
    Buffer uniforms_;
    Owned<VkSampler> sampler_;
    std::deque<Image> textures_;
    Owned<VkDescriptorSetLayout> layout_;
    Owned<VkDescriptorPool> pool_;
    std::array<VkDescriptorSet, kMaterialCount> sets_{};
};

/// For the vertices of pixel_triangles(), as they are.
GraphicsOptions triangle_options(const std::string& fragment);
void allocate_sets(VkDevice device, VkDescriptorPool pool, VkDescriptorSetLayout layout,
                   std::span<VkDescriptorSet> sets);

// Each returns null for a name that is not its own.
std::unique_ptr<Workload> make_draws(const Context& context, std::string_view name, uint32_t count);
std::unique_ptr<Workload> make_passes(const Context& context, std::string_view name, uint32_t count);
std::unique_ptr<Workload> make_objects(const Context& context, std::string_view name, uint32_t count);

}  // namespace bench::vulkan
