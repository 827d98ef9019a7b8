#include "pipeline/draw_state.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "util/chain.hpp"

namespace ingot {
namespace {

class StaticStateReader {
public:
    explicit StaticStateReader(const VkGraphicsPipelineCreateInfo& info) : info_(info) {}

    StaticState read(UsedState used, MetalShape shape) {
        fix(values_.shape, shape);
        read_input();
        read_rasterization();
        if (used.rasterizes) read_viewports();
        if (used.rasterizes && (used.has_depth || used.has_stencil) && info_.pDepthStencilState != nullptr) {
            read_depth_stencil(*info_.pDepthStencilState);
        }
        if (used.rasterizes && used.has_color && info_.pColorBlendState != nullptr) {
            set(VK_DYNAMIC_STATE_BLEND_CONSTANTS, values_.blend_constants,
                std::to_array(info_.pColorBlendState->blendConstants));
        }
        return std::move(state_);
    }

private:
    template <class Field, class Value>
    void fix(Field& field, const Value& value) {
        field = static_cast<Field>(value);
        const ptrdiff_t offset = reinterpret_cast<std::byte*>(&field) - reinterpret_cast<std::byte*>(&values_);
        std::memset(reinterpret_cast<std::byte*>(state_.mask.data()) + offset, 0xff, sizeof field);
    }

    template <class Field, class Value>
    void set(VkDynamicState unless_dynamic, Field& field, const Value& value) {
        if (!is_dynamic(info_, unless_dynamic)) fix(field, value);
    }

    void read_input() {
        const VkPipelineInputAssemblyStateCreateInfo& assembly = *info_.pInputAssemblyState;
        set(VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY, values_.topology, assembly.topology);
        state_.has_topology = !is_dynamic(info_, VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY);
        state_.has_primitive_restart = !is_dynamic(info_, VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE);
        state_.primitive_restart = assembly.primitiveRestartEnable != VK_FALSE;
        const std::span stages(info_.pStages, info_.stageCount);
        if (std::ranges::count(stages, VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT,
                               &VkPipelineShaderStageCreateInfo::stage) != 0 &&
            !is_dynamic(info_, VK_DYNAMIC_STATE_PATCH_CONTROL_POINTS_EXT) && info_.pTessellationState != nullptr) {
            state_.patch_size = info_.pTessellationState->patchControlPoints;
        }
        const VkPipelineVertexInputStateCreateInfo* input = info_.pVertexInputState;
        if (input == nullptr || is_dynamic(info_, VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE)) return;
        for (const auto& binding : std::span(input->pVertexBindingDescriptions, input->vertexBindingDescriptionCount)) {
            state_.strides.at(binding.binding) = binding.stride;
            state_.stride_bindings |= 1U << binding.binding;
        }
    }

    void read_rasterization() {
        const VkPipelineRasterizationStateCreateInfo& raster = *info_.pRasterizationState;
        set(VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE, values_.discards, raster.rasterizerDiscardEnable);
        set(VK_DYNAMIC_STATE_CULL_MODE, values_.cull_mode, raster.cullMode);
        set(VK_DYNAMIC_STATE_FRONT_FACE, values_.front_face, raster.frontFace);
        set(VK_DYNAMIC_STATE_DEPTH_BIAS_ENABLE, values_.depth_bias_enable, raster.depthBiasEnable);
        set(VK_DYNAMIC_STATE_DEPTH_BIAS, values_.depth_bias,
            DepthBias{raster.depthBiasConstantFactor, raster.depthBiasSlopeFactor, raster.depthBiasClamp});
        if (!is_dynamic(info_, VK_DYNAMIC_STATE_LINE_WIDTH)) state_.line_width = std::fmax(raster.lineWidth, 1.0F);
        const auto* clip = find_in_chain<VkPipelineRasterizationDepthClipStateCreateInfoEXT>(raster.pNext);
        fix(values_.clamps_depth,
            clip != nullptr ? clip->depthClipEnable == VK_FALSE : raster.depthClampEnable != VK_FALSE);
    }

    void read_viewports() {
        const VkPipelineViewportStateCreateInfo* given = info_.pViewportState;
        if (given == nullptr) return;
        if (!is_dynamic(info_, VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT)) {
            fix(values_.viewport_count, std::min(given->viewportCount, kMaxViewports));
            if (!is_dynamic(info_, VK_DYNAMIC_STATE_VIEWPORT)) {
                state_.viewports.assign(given->pViewports, given->pViewports + values_.viewport_count);
            }
        }
        if (!is_dynamic(info_, VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT) && !is_dynamic(info_, VK_DYNAMIC_STATE_SCISSOR)) {
            state_.scissors.assign(given->pScissors, given->pScissors + std::min(given->scissorCount, kMaxViewports));
        }
    }

    void read_depth_stencil(const VkPipelineDepthStencilStateCreateInfo& given) {
        DepthStencilState& to = values_.depth_stencil;
        set(VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE, to.depth_test, given.depthTestEnable);
        set(VK_DYNAMIC_STATE_DEPTH_WRITE_ENABLE, to.depth_write, given.depthWriteEnable);
        set(VK_DYNAMIC_STATE_DEPTH_COMPARE_OP, to.depth_compare, given.depthCompareOp);
        set(VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE, to.stencil_test, given.stencilTestEnable);
        for (const size_t face : {0, 1}) {
            const VkStencilOpState& stencil = face == 0 ? given.front : given.back;
            set(VK_DYNAMIC_STATE_STENCIL_OP, to.operations[face],
                stencil_operations(stencil.failOp, stencil.passOp, stencil.depthFailOp, stencil.compareOp));
            set(VK_DYNAMIC_STATE_STENCIL_COMPARE_MASK, to.compare_masks[face], stencil.compareMask);
            set(VK_DYNAMIC_STATE_STENCIL_WRITE_MASK, to.write_masks[face], stencil.writeMask);
            set(VK_DYNAMIC_STATE_STENCIL_REFERENCE, values_.stencil_references[face], stencil.reference);
        }
    }

    const VkGraphicsPipelineCreateInfo& info_;
    StaticState state_;
    DrawState& values_ = state_.values;
};

}  // namespace

bool is_dynamic(const VkGraphicsPipelineCreateInfo& info, VkDynamicState state) {
    if (info.pDynamicState == nullptr) return false;
    const std::span states(info.pDynamicState->pDynamicStates, info.pDynamicState->dynamicStateCount);
    return std::ranges::find(states, state) != states.end();
}

StaticState read_static_state(const VkGraphicsPipelineCreateInfo& info, UsedState used, MetalShape shape) {
    return StaticStateReader(info).read(used, shape);
}

}  // namespace ingot
