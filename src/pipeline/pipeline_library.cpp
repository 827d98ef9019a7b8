#include "pipeline/pipeline_library.hpp"

#include <algorithm>
#include <cstring>

#include "pipeline/stage_compiler.hpp"
#include "util/chain.hpp"
#include "util/error.hpp"

namespace ingot {
namespace {

static_assert(1U << kFragmentOutputPart == VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_OUTPUT_INTERFACE_BIT_EXT);

constexpr VkDynamicState kVertexInputStates[] = {
    VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY,
    VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE,
    VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE,
};
constexpr VkDynamicState kPreRasterizationStates[] = {
    VK_DYNAMIC_STATE_VIEWPORT,
    VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT,
    VK_DYNAMIC_STATE_SCISSOR,
    VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT,
    VK_DYNAMIC_STATE_LINE_WIDTH,
    VK_DYNAMIC_STATE_LINE_STIPPLE,
    VK_DYNAMIC_STATE_DEPTH_BIAS,
    VK_DYNAMIC_STATE_DEPTH_BIAS_ENABLE,
    VK_DYNAMIC_STATE_CULL_MODE,
    VK_DYNAMIC_STATE_FRONT_FACE,
    VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE,
    VK_DYNAMIC_STATE_PATCH_CONTROL_POINTS_EXT,
};
constexpr VkDynamicState kFragmentShaderStates[] = {
    VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE, VK_DYNAMIC_STATE_DEPTH_WRITE_ENABLE,       VK_DYNAMIC_STATE_DEPTH_COMPARE_OP,
    VK_DYNAMIC_STATE_DEPTH_BOUNDS,      VK_DYNAMIC_STATE_DEPTH_BOUNDS_TEST_ENABLE, VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE,
    VK_DYNAMIC_STATE_STENCIL_OP,        VK_DYNAMIC_STATE_STENCIL_COMPARE_MASK,     VK_DYNAMIC_STATE_STENCIL_WRITE_MASK,
    VK_DYNAMIC_STATE_STENCIL_REFERENCE,
};
constexpr VkDynamicState kFragmentOutputStates[] = {
    VK_DYNAMIC_STATE_BLEND_CONSTANTS,
    VK_DYNAMIC_STATE_LOGIC_OP_EXT,
};

bool has_dynamic_state(const LibraryPart& part, VkDynamicState state) {
    return std::ranges::count(part.dynamic_states, state) != 0;
}

bool discards_everything(const LibraryPart& pre_rasterization) {
    return pre_rasterization.state.pRasterizationState->rasterizerDiscardEnable != VK_FALSE &&
           !has_dynamic_state(pre_rasterization, VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE);
}

VkGraphicsPipelineLibraryFlagsEXT own_parts(const VkGraphicsPipelineCreateInfo& info) {
    const auto* given = find_in_chain<VkGraphicsPipelineLibraryCreateInfoEXT>(info.pNext);
    return given != nullptr ? given->flags : 0;
}

// Copies one part from a create info. It follows no pointer that Vulkan ignores for that part, as those may dangle.
class PartReader {
public:
    // `others` has the parts that are known so far.
    PartReader(Device& device, const VkGraphicsPipelineCreateInfo& info, const PipelineLibrary& others,
               LibraryPart& part)
        : device_(device), info_(info), others_(others), part_(part) {}

    void read(uint32_t kind);

    void read_vertex_input() {
        state_.pInputAssemblyState = required(info_.pInputAssemblyState, "pInputAssemblyState");
        auto* input = copies_.with_chain(info_.pVertexInputState);
        state_.pVertexInputState = input;
        if (input == nullptr) return;
        own_array(input->pVertexBindingDescriptions, input->vertexBindingDescriptionCount);
        own_array(input->pVertexAttributeDescriptions, input->vertexAttributeDescriptionCount);
    }

    void read_pre_rasterization() {
        read_shaders(VK_SHADER_STAGE_ALL_GRAPHICS & ~VK_SHADER_STAGE_FRAGMENT_BIT);
        if (const VkPipelineRenderingCreateInfo* rendering = read_pass())
            part_.rendering.viewMask = rendering->viewMask;
        state_.pRasterizationState = required(info_.pRasterizationState, "pRasterizationState");
        if (std::ranges::count(part_.stages, VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT,
                               &VkPipelineShaderStageCreateInfo::stage) != 0) {
            state_.pTessellationState = copies_.with_chain(info_.pTessellationState);
        }
        if (!discards_everything(part_)) read_viewports();
    }

    // Its multisample state is left out: where it matters, Vulkan makes it equal to that of the fragment output.
    void read_fragment_shader() {
        read_shaders(VK_SHADER_STAGE_FRAGMENT_BIT);
        if (may_have_depth_stencil()) state_.pDepthStencilState = copies_.with_chain(info_.pDepthStencilState);
        if (info_.renderPass == VK_NULL_HANDLE && read_chained(info_.pNext, part_.input_indices)) {
            own_array(part_.input_indices.pColorAttachmentInputIndices, part_.input_indices.colorAttachmentCount);
            own_array(part_.input_indices.pDepthInputAttachmentIndex, 1);
            own_array(part_.input_indices.pStencilInputAttachmentIndex, 1);
        }
    }

    void read_fragment_output() {
        if (read_pass() != nullptr) {
            read_chained(info_.pNext, part_.rendering);
            own_array(part_.rendering.pColorAttachmentFormats, part_.rendering.colorAttachmentCount);
            read_chained(info_.pNext, part_.locations);
            own_array(part_.locations.pColorAttachmentLocations, part_.locations.colorAttachmentCount);
        }
        if (auto* multisample = copies_.with_chain(info_.pMultisampleState)) {
            // No format has more than 32 samples.
            own_array(multisample->pSampleMask, 1);
            state_.pMultisampleState = multisample;
        }
        if (auto* blend = has_color() ? copies_.with_chain(info_.pColorBlendState) : nullptr) {
            own_array(blend->pAttachments, blend->attachmentCount);
            state_.pColorBlendState = blend;
        }
    }

private:
    template <class T>
    void own_array(const T*& array, size_t count) {
        array = copies_.array(array, count);
    }

    template <class T>
    const T* required(const T* given, const char* name) {
        if (given == nullptr) fail(VK_ERROR_UNKNOWN, "a pipeline library lacks its %s", name);
        return copies_.with_chain(given);
    }

    template <class T>
    static bool read_chained(const void* chain, T& to) {
        const T* given = find_in_chain<T>(chain);
        if (given == nullptr) return false;
        to = *given;
        to.pNext = nullptr;
        return true;
    }

    // Returns what stands for the render pass in dynamic rendering.
    const VkPipelineRenderingCreateInfo* read_pass() {
        if (info_.renderPass == VK_NULL_HANDLE) return find_in_chain<VkPipelineRenderingCreateInfo>(info_.pNext);
        state_.renderPass = handle_of(&part_.render_pass.emplace(*from(info_.renderPass)));
        state_.subpass = info_.subpass;
        return nullptr;
    }

    const Subpass& subpass() const { return from(info_.renderPass)->subpasses()[info_.subpass]; }

    bool has_color() const {
        if (info_.renderPass != VK_NULL_HANDLE) return subpass().colors != kNoColorAttachments;
        const std::span formats(part_.rendering.pColorAttachmentFormats, part_.rendering.colorAttachmentCount);
        return std::ranges::any_of(formats, [](VkFormat format) { return format != VK_FORMAT_UNDEFINED; });
    }

    bool may_have_depth_stencil() const {
        if (info_.renderPass != VK_NULL_HANDLE) return subpass().depth_stencil != VK_ATTACHMENT_UNUSED;
        const LibraryPart* output = others_.part(kFragmentOutputPart);
        return output == nullptr || output->rendering.depthAttachmentFormat != VK_FORMAT_UNDEFINED ||
               output->rendering.stencilAttachmentFormat != VK_FORMAT_UNDEFINED;
    }

    void read_viewports() {
        auto* viewports = copies_.with_chain(info_.pViewportState);
        state_.pViewportState = viewports;
        if (viewports == nullptr) return;
        const auto static_count = [&](uint32_t count, VkDynamicState values, VkDynamicState values_and_count) {
            return has_dynamic_state(part_, values) || has_dynamic_state(part_, values_and_count) ? 0 : count;
        };
        own_array(viewports->pViewports, static_count(viewports->viewportCount, VK_DYNAMIC_STATE_VIEWPORT,
                                                      VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT));
        own_array(viewports->pScissors,
                  static_count(viewports->scissorCount, VK_DYNAMIC_STATE_SCISSOR, VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT));
    }

    void read_shaders(VkShaderStageFlags stages) {
        if (info_.layout != VK_NULL_HANDLE) part_.layout = from(info_.layout)->sets();
        for (const VkPipelineShaderStageCreateInfo& stage : own_stages(info_)) {
            if ((stage.stage & stages) != 0) read_stage(stage);
        }
    }

    void read_stage(VkPipelineShaderStageCreateInfo stage) {
        ShaderModule& shader = part_.modules.emplace_back(device_, stage);
        // A link goes on to translate the shader, which checks it.
        if ((part_.flags.flags & VK_PIPELINE_CREATE_2_LIBRARY_BIT_KHR) != 0) {
            check_for_device(device_, {shader.spirv(), stage.pName}, stage.stage);
        }
        stage.module = handle_of(&shader);
        own_array(stage.pName, std::strlen(stage.pName) + 1);
        VkPipelineRobustnessCreateInfo robustness = part_.robustness;
        read_chained(stage.pNext, robustness);
        robustness.pNext = &part_.flags;
        stage.pNext = copies_.array(&robustness, 1);
        if (VkSpecializationInfo* constants = copies_.array(stage.pSpecializationInfo, 1)) {
            own_array(constants->pMapEntries, constants->mapEntryCount);
            constants->pData = copies_.bytes(constants->pData, constants->dataSize);
            stage.pSpecializationInfo = constants;
        }
        part_.stages.push_back(stage);
    }

    Device& device_;
    const VkGraphicsPipelineCreateInfo& info_;
    const PipelineLibrary& others_;
    LibraryPart& part_;
    VkGraphicsPipelineCreateInfo& state_ = part_.state;
    StateCopies& copies_ = part_.copies;
};

struct PartRow {
    const char* name;
    // A create info's other dynamic states have no effect on this part.
    std::span<const VkDynamicState> dynamic_states;
    void (PartReader::*read)();
};

constexpr PartRow kPartRows[kLibraryPartCount] = {
    {"vertex input", kVertexInputStates, &PartReader::read_vertex_input},
    {"pre-rasterisation", kPreRasterizationStates, &PartReader::read_pre_rasterization},
    {"fragment shader", kFragmentShaderStates, &PartReader::read_fragment_shader},
    {"fragment output", kFragmentOutputStates, &PartReader::read_fragment_output},
};

void PartReader::read(uint32_t kind) {
    const PartRow& row = kPartRows[kind];
    part_.flags.flags = pipeline_flags(info_.flags, info_.pNext);
    read_chained(info_.pNext, part_.robustness);
    if (const VkPipelineDynamicStateCreateInfo* dynamic = info_.pDynamicState) {
        for (const VkDynamicState state : std::span(dynamic->pDynamicStates, dynamic->dynamicStateCount)) {
            if (std::ranges::count(row.dynamic_states, state) != 0) part_.dynamic_states.push_back(state);
        }
    }
    (this->*row.read)();
}

}  // namespace

PipelineLibrary::PipelineLibrary(Device& device, const VkGraphicsPipelineCreateInfo& info,
                                 std::span<const PipelineLibrary* const> libraries) {
    for (const PipelineLibrary* library : libraries) {
        for (uint32_t kind = 0; kind < kLibraryPartCount; ++kind) {
            if (library->parts_[kind]) add(kind, library->parts_[kind]);
        }
    }
    // Each part tells which pointers of those after it count.
    for (const uint32_t kind : {kVertexInputPart, kPreRasterizationPart, kFragmentOutputPart, kFragmentShaderPart}) {
        if ((own_parts(info) & 1U << kind) == 0 || (kind > kPreRasterizationPart && always_discards())) continue;
        auto part = std::make_shared<LibraryPart>();
        PartReader(device, info, *this, *part).read(kind);
        add(kind, std::move(part));
    }
}

void PipelineLibrary::add(uint32_t kind, std::shared_ptr<const LibraryPart> part) {
    if (parts_[kind]) fail(VK_ERROR_UNKNOWN, "a pipeline is given its %s state twice", library_part_name(kind));
    parts_[kind] = std::move(part);
}

bool PipelineLibrary::always_discards() const {
    return parts_[kPreRasterizationPart] && discards_everything(*parts_[kPreRasterizationPart]);
}

std::span<const VkPipelineShaderStageCreateInfo> own_stages(const VkGraphicsPipelineCreateInfo& info) {
    if ((own_parts(info) & (1U << kPreRasterizationPart | 1U << kFragmentShaderPart)) == 0) return {};
    return {info.pStages, info.stageCount};
}

const char* library_part_name(uint32_t kind) { return kPartRows[kind].name; }

}  // namespace ingot
