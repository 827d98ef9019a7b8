// A render pass's attachments, once they have been checked.
#pragma once

#include "metal/command_buffer.hpp"
#include "metal/render_pass_descriptor.hpp"
#include "metal/render_pipeline.hpp"
#include "raster/pass.hpp"

namespace metalsim::metal {

class RenderTargets {
public:
    RenderTargets(const RenderPassDescriptor& descriptor, CommandBuffer& commands, TrackedAccesses& accesses);

    const TargetFormats& formats() const { return formats_; }
    uint64_t width() const { return width_; }
    uint64_t height() const { return height_; }

    // `index` is as in TargetFormats. Only an action that was Unknown can be set (PASS-6).
    void set_store_action(size_t index, MTL::StoreAction action);
    // Checks the store actions, which are now final.
    const raster::PassDescription& finish();
    // Whether the load and store actions do anything if nothing is drawn.
    bool changes_attachments() const;

private:
    struct Slot {
        const Texture* texture = nullptr;
        const Texture* resolve_texture = nullptr;
        MTL::LoadAction load = MTL::LoadActionDontCare;
        MTL::StoreAction store = MTL::StoreActionDontCare;
        bool store_was_unknown = false;
    };

    raster::Attachment& attachment(size_t index);
    raster::AttachmentTarget checked_target(size_t index, const Texture& texture, uint64_t level, uint64_t slice,
                                            uint64_t plane);
    void add_attachment(size_t index, const AttachmentDescriptor& descriptor, const std::array<double, 4>& clear);
    void check_store_action(size_t index) const;
    void set_size(const RenderPassDescriptor& descriptor);
    void set_sample_positions(const std::vector<MTL::SamplePosition>& positions);

    std::array<Slot, TargetFormats::kCount> slots_;
    TargetFormats formats_;
    raster::PassDescription pass_;
    const Texture* first_texture_ = nullptr;
    uint64_t width_ = UINT64_MAX;
    uint64_t height_ = UINT64_MAX;
};

}  // namespace metalsim::metal
