#include "command/pass_encoder.hpp"

#include <Metal/MTLRenderPass.hpp>
#include <Metal/MTLTypes.hpp>

#include "command/command_buffer.hpp"
#include "command/encoder.hpp"
#include "meta/clear_attachments.hpp"
#include "resource/image_view.hpp"

namespace ingot {
namespace {

struct BeginPass {
    const PassPlan* plan;

    void encode(Encoder& encoder) const {
        if (plan->needs.is_rehearsed) encoder.rehearse(*plan);
        encoder.pass().begin(*plan, encoder.planner().has_later_segments());
        encoder.graphics().forget_encoder();
    }
};

struct SplitPass {
    LaneBarrier barrier;

    void encode(Encoder& encoder) const {
        encoder.pass().split();
        encoder.graphics().forget_encoder();
        encoder.writer().barrier(barrier);
        encoder.planner().run_next_segment();
    }
    void rehearse(Encoder& encoder) const { encoder.planner().begin_segment(); }
};

struct EndPass {
    void encode(Encoder& encoder) const { encoder.pass().end(); }
};

}  // namespace

PassPlan& record_begin_pass(CommandBuffer& commands) {
    auto* plan = new (commands.allocate<PassPlan>(1).data()) PassPlan;
    commands.record(BeginPass{plan});
    plan->first_command = commands.stream().mark();
    commands.state().plan = plan;
    plan->needs.is_split = commands.state().centers_samples;
    commands.state().pass = &plan->needs;
    commands.state().dispatches = nullptr;
    commands.state().rewritten_indices = {};
    return *plan;
}

void record_pass_split(CommandBuffer& commands, LaneBarrier barrier) {
    commands.record(SplitPass{barrier});
    commands.state().pass->is_split = true;
    commands.state().rewritten_indices = {};
}

void record_end_pass(CommandBuffer& commands) {
    commands.state().plan->end_command = commands.stream().mark();
    commands.record(EndPass{});
    commands.state().pass = nullptr;
    for (const PassAttachment& attachment : std::exchange(commands.state().plan, nullptr)->attachments) {
        for (const ImageView* view : {attachment.view, attachment.resolve_view}) {
            if (view != nullptr && view->image().allows_stand_in()) commands.state().depends_on_submit = true;
        }
    }
}

void PassEncoder::begin(const PassPlan& plan, bool is_split) {
    plan_ = &plan;
    has_opened_ = centers_samples_ = false;
    const bool has_too_many_queries = !queries_.begin_pass(plan.needs);
    attachments_.emplace(writer_.device(), plan,
                         is_split || plan.needs.is_split || plan.samples_attachment || has_too_many_queries);
    formats_ = attachments().formats();
    // The texture must hold the clear value before a shader reads it.
    if (plan.samples_attachment) split();
}

void PassEncoder::open(bool has_draws) {
    const bool is_resumed = std::exchange(has_opened_, true);
    const bool draws_clears = !is_resumed && attachments().clears_by_drawing();
    const Ref<MTL::RenderPassDescriptor> descriptor = attachments().describe(is_resumed);
    if (attachments().is_empty()) descriptor->setDefaultRasterSampleCount(formats_.sample_count);
    if (centers_samples_ && formats_.sample_count > 1) {
        const std::vector<MTL::SamplePosition> centers(formats_.sample_count, {0.5F, 0.5F});
        descriptor->setSamplePositions(centers.data(), centers.size());
    }
    if (has_draws) queries_.attach_results(descriptor.get());
    encoder_ = writer_.begin_graphics_pass(descriptor.get(), has_draws || draws_clears);
    has_default_state_ = !draws_clears;
    if (draws_clears) attachments().draw_clears(writer_, encoder_);
}

void PassEncoder::close() {
    if (std::exchange(encoder_, nullptr) != nullptr) writer_.end_encoder();
    queries_.collect_counts();
}

void PassEncoder::split() {
    if (!has_opened_ && attachments().clears()) open(false);
    close();
}

void PassEncoder::end() {
    if (!has_opened_ && attachments().resolves_in_pass()) open(false);
    split();
    attachments().resolve_by_shader(writer_);
    queries_.end_pass();
    plan_ = nullptr;
}

MTL::RenderCommandEncoder* PassEncoder::for_drawing(SamplePattern wanted) {
    if (!attachments().is_empty()) wanted.count = formats_.sample_count;
    const bool changes_samples = wanted != samples();
    formats_.sample_count = wanted.count;
    centers_samples_ = wanted.is_centered;
    if (encoder_ != nullptr && (changes_samples || queries_.is_out_of_room())) close();
    if (encoder_ == nullptr) open(true);
    return encoder_;
}

void PassEncoder::clear(std::span<const VkClearAttachment> clears, std::span<const VkClearRect> rects,
                        const Predicate& predicate) {
    // Clearing an attachment or aspect that the pass does not use does nothing.
    std::vector<VkClearAttachment> used;
    for (VkClearAttachment clear : clears) {
        const auto drop_unless_used = [&](VkImageAspectFlags aspect, uint32_t index) {
            if (index >= kPassAttachmentCount || plan_->attachments[index].view == nullptr) clear.aspectMask &= ~aspect;
        };
        drop_unless_used(VK_IMAGE_ASPECT_COLOR_BIT, clear.colorAttachment);
        drop_unless_used(VK_IMAGE_ASPECT_DEPTH_BIT, kDepthAttachment);
        drop_unless_used(VK_IMAGE_ASPECT_STENCIL_BIT, kStencilAttachment);
        if (clear.aspectMask != 0) used.push_back(clear);
    }
    std::vector<VkClearRect> regions;
    for (const VkClearRect& rect : rects) append_clear_rects(regions, rect, plan_->view_mask);
    if (used.empty() || regions.empty()) return;

    MTL::RenderCommandEncoder* encoder = for_drawing(samples());
    queries_.pause(encoder);
    has_default_state_ = false;
    clear_attachments(writer_, encoder, formats_, extent(), attachments().is_layered(), used, regions, predicate);
}

}  // namespace ingot
