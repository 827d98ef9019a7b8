#pragma once

#include <array>
#include <vector>

#include "command/pass_plan.hpp"
#include "pipeline/pass_formats.hpp"
#include "sync/command_writer.hpp"

namespace ingot {

// Decides how each attachment of a plan is loaded, stored and resolved. Metal's own actions cover whole attachments
// only (PASS-3), so draws and shaders do what they cannot.
class PassAttachments {
public:
    // A pass that may be split stores everything each time that it ends.
    PassAttachments(const Device& device, const PassPlan& plan, bool may_split);

    const PassFormats& formats() const { return formats_; }
    bool is_empty() const { return used_ == 0; }
    VkExtent2D extent() const { return extent_; }
    bool is_layered() const { return layer_count_ != 0; }
    // Whether a Metal pass is needed even if nothing is drawn.
    bool clears() const { return (cleared_by_load_ | cleared_by_draw_) != 0; }
    bool clears_by_drawing() const { return cleared_by_draw_ != 0; }
    bool resolves_in_pass() const { return resolved_in_pass_ != 0; }

    Ref<MTL::RenderPassDescriptor> describe(bool is_resumed) const;
    void draw_clears(CommandWriter& writer, MTL::RenderCommandEncoder* encoder) const;
    void resolve_by_shader(CommandWriter& writer) const;

private:
    bool covers(const ImageView& view) const;
    bool can_resolve_in_pass(const Device& device, uint32_t index) const;
    bool stays_memoryless(uint32_t index, bool may_split) const;
    void choose_actions(uint32_t index, bool may_split);

    const PassPlan& plan_;
    // The plan's, but with both aspects of a combined format (PASS-11).
    std::array<PassAttachment, kPassAttachmentCount> attachments_;
    PassFormats formats_;
    VkExtent2D extent_{};
    // Metal's renderTargetArrayLength.
    uint32_t layer_count_ = 0;
    // Masks by attachment index.
    uint32_t used_ = 0;
    uint32_t loaded_ = 0;
    uint32_t stored_ = 0;
    uint32_t cleared_by_load_ = 0;
    uint32_t cleared_by_draw_ = 0;
    uint32_t resolved_in_pass_ = 0;
    uint32_t resolved_by_shader_ = 0;
};

// `rect` for each view of the mask, or just `rect` without multiview.
void append_clear_rects(std::vector<VkClearRect>& rects, VkClearRect rect, uint32_t view_mask);

}  // namespace ingot
