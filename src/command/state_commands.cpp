// The vkCmdSet functions.
#include <cstddef>

#include "command/command_buffer.hpp"
#include "command/encoder.hpp"
#include "generated/entry_points.hpp"
#include "pipeline/graphics_pipeline.hpp"

namespace ingot {
namespace {

template <class Change>
struct ChangeState {
    Change change;

    void encode(Encoder& encoder) const { change(encoder.graphics().edit_state()); }
};

// `change` takes the DrawState when the command is encoded.
template <class Change>
void record_change(VkCommandBuffer commands, Change change) {
    from(commands)->record(ChangeState<Change>{change});
}

template <class Change>
void record_face_change(VkCommandBuffer commands, VkStencilFaceFlags faces, Change change) {
    record_change(commands, [=](DrawState& state) {
        for (const uint32_t face : SetBits(faces & VK_STENCIL_FACE_FRONT_AND_BACK)) change(state, face);
    });
}

struct SetViewports {
    std::span<const VkViewport> viewports;
    uint32_t first;

    void encode(Encoder& encoder) const { encoder.graphics().set_viewports(first, viewports); }
};

struct SetScissors {
    std::span<const VkRect2D> scissors;
    uint32_t first;

    void encode(Encoder& encoder) const { encoder.graphics().set_scissors(first, scissors); }
};

}  // namespace

namespace entry {

void CmdSetViewport(VkCommandBuffer commands, uint32_t first, uint32_t count, const VkViewport* viewports) {
    from(commands)->record(SetViewports{from(commands)->copy(viewports, count), first});
}

void CmdSetViewportWithCount(VkCommandBuffer commands, uint32_t count, const VkViewport* viewports) {
    CmdSetViewport(commands, 0, count, viewports);
    record_change(commands, [=](DrawState& state) { state.viewport_count = count; });
}

void CmdSetScissor(VkCommandBuffer commands, uint32_t first, uint32_t count, const VkRect2D* scissors) {
    from(commands)->record(SetScissors{from(commands)->copy(scissors, count), first});
}

// There are always as many scissors as viewports.
void CmdSetScissorWithCount(VkCommandBuffer commands, uint32_t count, const VkRect2D* scissors) {
    CmdSetScissor(commands, 0, count, scissors);
}

void CmdSetPrimitiveTopology(VkCommandBuffer commands, VkPrimitiveTopology topology) {
    from(commands)->state().assembly.topology = topology;
    from(commands)->state().assembly.classify();
    record_change(commands, [=](DrawState& state) { state.topology = topology; });
}

void CmdSetPrimitiveRestartEnable(VkCommandBuffer commands, VkBool32 enable) {
    from(commands)->state().assembly.primitive_restart = enable != VK_FALSE;
    from(commands)->state().assembly.classify();
}

void CmdSetPatchControlPointsEXT(VkCommandBuffer commands, uint32_t count) {
    from(commands)->state().assembly.patch_size = count;
}

void CmdSetLineWidth(VkCommandBuffer commands, float width) {
    InputAssembly& assembly = from(commands)->state().assembly;
    assembly.line_width = width;
    if (assembly.pipeline != nullptr) assembly.staged = assembly.pipeline->staged_for(width);
    assembly.classify();
}

void CmdSetRasterizerDiscardEnable(VkCommandBuffer commands, VkBool32 enable) {
    record_change(commands, [=](DrawState& state) { state.discards = enable; });
}

void CmdSetCullMode(VkCommandBuffer commands, VkCullModeFlags mode) {
    record_change(commands, [=](DrawState& state) { state.cull_mode = mode; });
}

void CmdSetFrontFace(VkCommandBuffer commands, VkFrontFace face) {
    record_change(commands, [=](DrawState& state) { state.front_face = face; });
}

void CmdSetDepthBiasEnable(VkCommandBuffer commands, VkBool32 enable) {
    record_change(commands, [=](DrawState& state) { state.depth_bias_enable = enable; });
}

void CmdSetDepthBias(VkCommandBuffer commands, float constant, float clamp, float slope) {
    record_change(commands, [=](DrawState& state) { state.depth_bias = {constant, slope, clamp}; });
}

void CmdSetBlendConstants(VkCommandBuffer commands, const float constants[4]) {
    const std::array color{constants[0], constants[1], constants[2], constants[3]};
    record_change(commands, [=](DrawState& state) { state.blend_constants = color; });
}

void CmdSetDepthTestEnable(VkCommandBuffer commands, VkBool32 enable) {
    record_change(commands, [=](DrawState& state) { state.depth_stencil.depth_test = enable; });
}

void CmdSetDepthWriteEnable(VkCommandBuffer commands, VkBool32 enable) {
    record_change(commands, [=](DrawState& state) { state.depth_stencil.depth_write = enable; });
}

void CmdSetDepthCompareOp(VkCommandBuffer commands, VkCompareOp compare) {
    record_change(commands, [=](DrawState& state) { state.depth_stencil.depth_compare = compare; });
}

void CmdSetStencilTestEnable(VkCommandBuffer commands, VkBool32 enable) {
    record_change(commands, [=](DrawState& state) { state.depth_stencil.stencil_test = enable; });
}

void CmdSetStencilOp(VkCommandBuffer commands, VkStencilFaceFlags faces, VkStencilOp fail, VkStencilOp pass,
                     VkStencilOp depth_fail, VkCompareOp compare) {
    const StencilOperations operations = stencil_operations(fail, pass, depth_fail, compare);
    record_face_change(commands, faces,
                       [=](DrawState& state, uint32_t face) { state.depth_stencil.operations[face] = operations; });
}

void CmdSetStencilCompareMask(VkCommandBuffer commands, VkStencilFaceFlags faces, uint32_t mask) {
    record_face_change(commands, faces,
                       [=](DrawState& state, uint32_t face) { state.depth_stencil.compare_masks[face] = mask; });
}

void CmdSetStencilWriteMask(VkCommandBuffer commands, VkStencilFaceFlags faces, uint32_t mask) {
    record_face_change(commands, faces,
                       [=](DrawState& state, uint32_t face) { state.depth_stencil.write_masks[face] = mask; });
}

void CmdSetStencilReference(VkCommandBuffer commands, VkStencilFaceFlags faces, uint32_t reference) {
    record_face_change(commands, faces,
                       [=](DrawState& state, uint32_t face) { state.stencil_references[face] = reference; });
}

}  // namespace entry
}  // namespace ingot
