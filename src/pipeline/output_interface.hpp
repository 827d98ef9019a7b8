#pragma once

#include <array>

#include "pipeline/pass_formats.hpp"
#include "shader/translate.hpp"

namespace ingot {

// How a pipeline meets its Metal pass, read from a render pass or from the structs of dynamic rendering.
struct OutputInterface {
    PassFormats formats;
    uint32_t view_mask = 0;
    // The subpass may use less than the Metal pass has.
    bool has_color = false;
    bool has_depth = false;
    bool has_stencil = false;
    // Metal colour slots: by the blend state's attachment index, by output location and by input attachment index.
    std::array<uint8_t, kMaxColorAttachments> attachment_slots{};
    std::array<uint8_t, kMaxColorAttachments> output_slots{};
    std::array<uint8_t, kMaxInputAttachments> input_slots{};
};

// A pipeline that never rasterises has only a view mask.
OutputInterface read_output_interface(const VkGraphicsPipelineCreateInfo& info, bool rasterizes);

}  // namespace ingot
