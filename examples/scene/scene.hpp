#pragma once

#include "scene/assets.hpp"
#include "scene/gpu.hpp"

namespace example {

/// Gold bars on polished stone: a shadow pass, then one multisampled pass for the bars, their mirror image and the
/// floor.
class Scene {
public:
    /// `format` must be an sRGB one.
    Scene(const Gpu& gpu, VkFormat format, VkExtent2D extent);

    /// Overwrites the target, and leaves it in VK_IMAGE_LAYOUT_ATTACHMENT_OPTIMAL. The camera circles as the seconds
    /// pass.
    void record(VkCommandBuffer commands, const Image& target, float seconds) const;

private:
    enum class Material { kShadow, kGold, kFloor };

    VkImageView make_texture(VkFormat format, const Texels& texels);
    void make_descriptors();
    VkPipeline make_pipeline(Material material);
    void draw_bars(VkCommandBuffer commands, VkPipeline pipeline, uint32_t view, float seconds) const;

    const Gpu& gpu_;
    VkFormat format_;
    VkExtent2D extent_;
    Lifetime lifetime_;
    Buffer vertices_{}, indices_{};
    uint32_t index_count_ = 0;
    Image color_{}, depth_{}, shadow_map_{};
    VkDescriptorSet set_ = nullptr;
    VkPipelineLayout layout_ = nullptr;
    VkPipeline shadow_ = nullptr, gold_ = nullptr, floor_ = nullptr;
};

}  // namespace example
