// A graphics pipeline library is a copy of its parts' state. Nothing is compiled before the link, because each Metal
// function depends on other parts: a vertex function fetches the attributes, and a fragment function knows the formats.
#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "descriptor/pipeline_layout.hpp"
#include "pipeline/render_pass.hpp"
#include "pipeline/shader_module.hpp"
#include "pipeline/state_copies.hpp"

namespace ingot {

// In the order of VkGraphicsPipelineLibraryFlagBitsEXT.
enum LibraryPartKind : uint32_t { kVertexInputPart, kPreRasterizationPart, kFragmentShaderPart, kFragmentOutputPart };
constexpr uint32_t kLibraryPartCount = 4;

// One of the four subsets of a graphics pipeline's state. It owns all that it points to, and the rest is null.
struct LibraryPart {
    // Only the pointers to states, the render pass and the subpass.
    VkGraphicsPipelineCreateInfo state{};
    VkPipelineCreateFlags2CreateInfo flags{VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO};
    std::vector<VkDynamicState> dynamic_states;
    // The chain of each is a VkPipelineRobustnessCreateInfo, its own or else its part's, and then `flags`.
    std::vector<VkPipelineShaderStageCreateInfo> stages;
    LayoutSets layout;
    VkPipelineRobustnessCreateInfo robustness{VK_STRUCTURE_TYPE_PIPELINE_ROBUSTNESS_CREATE_INFO};
    // The view mask of the pre-rasterisation part, and the formats of the fragment output.
    VkPipelineRenderingCreateInfo rendering{VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO};
    VkRenderingInputAttachmentIndexInfo input_indices{VK_STRUCTURE_TYPE_RENDERING_INPUT_ATTACHMENT_INDEX_INFO};
    VkRenderingAttachmentLocationInfo locations{VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_LOCATION_INFO};

    StateCopies copies;
    std::deque<ShaderModule> modules;
    std::optional<RenderPass> render_pass;
};

class PipelineLibrary {
public:
    PipelineLibrary() = default;
    // The parts that `info` itself describes, and those of the libraries, which it shares.
    PipelineLibrary(Device& device, const VkGraphicsPipelineCreateInfo& info,
                    std::span<const PipelineLibrary* const> libraries);

    // Null if it lacks that part.
    const LibraryPart* part(uint32_t kind) const { return parts_[kind].get(); }
    // Whether its pre-rasterisation part makes Vulkan ignore both fragment parts.
    bool always_discards() const;

private:
    void add(uint32_t kind, std::shared_ptr<const LibraryPart> part);

    std::array<std::shared_ptr<const LibraryPart>, kLibraryPartCount> parts_;
};

// The stages that `info` itself describes. Without them, Vulkan lets pStages dangle.
std::span<const VkPipelineShaderStageCreateInfo> own_stages(const VkGraphicsPipelineCreateInfo& info);
const char* library_part_name(uint32_t kind);

}  // namespace ingot
