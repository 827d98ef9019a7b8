#pragma once

#include <array>
#include <span>

#include "command/pass_encoder.hpp"
#include "command/slot_bindings.hpp"
#include "pipeline/draw_state.hpp"

namespace ingot {

class GraphicsPipeline;

struct IndexSource {
    // Null for a draw without indices.
    MTL::Buffer* buffer = nullptr;
    uint64_t offset_bytes = 0;
    bool is_32_bit = false;
};

struct IndirectDraws {
    MTL::Buffer* buffer = nullptr;
    uint64_t offset_bytes = 0;
    uint32_t stride_bytes = 0;
    uint32_t count = 0;
};

// The graphics bind point while a command buffer is encoded. State reaches Metal at the next draw, if it has changed.
class DrawEncoder {
public:
    DrawEncoder(Device& device, PassEncoder& pass, QueryEncoder& queries)
        : device_(&device), pass_(&pass), queries_(&queries) {}

    void bind_pipeline(const GraphicsPipeline& pipeline);
    // For changing the given slots, or the state.
    SlotContents& edit(uint32_t slots) {
        vertex_slots_.invalidate(slots);
        fragment_slots_.invalidate(slots);
        stale_ |= kSlotsStale;
        return contents_;
    }
    DrawState& edit_state() {
        stale_ |= kStateStale;
        return state_;
    }
    void set_viewports(uint32_t first, std::span<const VkViewport> viewports);
    void set_scissors(uint32_t first, std::span<const VkRect2D> scissors);
    // By input attachment index; null where there is none.
    void set_input_attachments(std::span<ImageView* const> views);
    // For the draws of one vkCmdDrawMulti, which are recorded one by one.
    void set_first_draw_index(uint32_t index) { first_draw_index_ = index; }
    uint32_t first_draw_index() const { return first_draw_index_; }
    const SlotContents& contents() const { return contents_; }
    // For a rehearsal, which sends nothing: whether they may have changed since the last call.
    bool take_slot_changes() { return (std::exchange(stale_, stale_ & ~kSlotsStale) & kSlotsStale) != 0; }
    RasterState raster_state(float line_width) const;
    void bind_indices(const IndexSource& indices) { indices_ = indices; }
    const IndexSource& indices() const { return indices_; }

    void note_query_change() { stale_ |= kEncoderStale; }
    // The Metal pass has changed, or the driver has drawn in it.
    void forget_encoder() { stale_ |= kEncoderStale | kEverythingLost; }

    void draw(const VkDrawIndirectCommand& arguments);
    void draw_indexed(const VkDrawIndexedIndirectCommand& arguments, const IndexSource& indices);
    // One Metal call makes one draw (DRAW-4).
    void draw_indirect(const IndirectDraws& draws, uint32_t index, const IndexSource& indices);
    // Draws what a job has made, in one view. `pipeline` is the bound one, or its wide form.
    void draw_job(const GraphicsPipeline& pipeline, const TransientSpan& job, uint32_t view);

private:
    enum Stale : uint32_t {
        kEncoderStale = 1U << 0,
        kEverythingLost = 1U << 1,
        kPipelineStale = 1U << 2,
        kStateStale = 1U << 3,
        kViewportsStale = 1U << 4,
        kScissorsStale = 1U << 5,
        kInputsStale = 1U << 6,
        kSlotsStale = 1U << 7,
    };

    // What the open encoder has been told. The defaults are Metal's.
    struct SentState {
        MTL::RenderPipelineState* pipeline = nullptr;
        DepthStencilState depth_stencil;
        std::array<float, 4> blend_constants{};
        DepthBias depth_bias;
        std::array<uint8_t, 2> stencil_references{};
        uint8_t cull_mode = VK_CULL_MODE_NONE;
        uint8_t front_face = VK_FRONT_FACE_CLOCKWISE;
        uint8_t clamps_depth = 0;
        bool fills_with_lines = false;
        uint8_t viewport_count = 0;
        bool drops_fragments = false;
    };

    template <class Draw>
    void for_each_view(uint32_t draw_index, Draw draw);
    void flush();
    void flush_encoder();
    void flush_all_but_slots();
    void flush_state(bool send_all);
    void flush_viewports();
    void flush_scissors();
    void flush_inputs();

    Device* device_;
    PassEncoder* pass_;
    QueryEncoder* queries_;
    MTL::RenderCommandEncoder* encoder_ = nullptr;
    uint32_t encoder_serial_ = 0;
    uint32_t stale_ = ~0U;
    uint32_t view_mask_ = 0;
    uint32_t first_draw_index_ = 0;
    // An MTL::PrimitiveType.
    uint32_t primitive_ = 0;
    IndexSource indices_;

    const GraphicsPipeline* pipeline_ = nullptr;
    DrawState state_;
    SentState sent_;
    std::array<VkViewport, kMaxViewports> viewports_{};
    std::array<VkRect2D, kMaxViewports> scissors_{};
    std::span<ImageView* const> input_views_;
    SlotContents contents_;
    StageSlots vertex_slots_;
    StageSlots fragment_slots_;
};

}  // namespace ingot
