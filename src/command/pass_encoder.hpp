#pragma once

#include <optional>
#include <span>

#include "command/pass_attachments.hpp"
#include "command/query_encoder.hpp"
#include "meta/predicate.hpp"

namespace ingot {

// Carries a planned pass through one Metal pass, or several if it is split. Each opens only when it has work.
class PassEncoder {
public:
    PassEncoder(CommandWriter& writer, QueryEncoder& queries) : writer_(writer), queries_(queries) {}

    // `is_split` is for a reason that the plan does not know.
    void begin(const PassPlan& plan, bool is_split);
    // Stores all that has been drawn. The next draw resumes the pass.
    void split();
    void end();

    bool is_active() const { return plan_ != nullptr; }
    const PassPlan& plan() const { return *plan_; }
    const PassFormats& formats() const { return formats_; }
    SamplePattern samples() const { return {formats_.sample_count, centers_samples_}; }
    VkExtent2D extent() const { return attachments().extent(); }

    // The open Metal pass. One with no attachments takes its sample count from the pipeline (PASS-9).
    MTL::RenderCommandEncoder* for_drawing(SamplePattern wanted);
    void clear(std::span<const VkClearAttachment> clears, std::span<const VkClearRect> rects,
               const Predicate& predicate);
    uint32_t encoder_serial() const { return writer_.encoder_serial(); }
    // False once the driver has drawn in the open Metal pass.
    bool has_default_state() const { return has_default_state_; }

private:
    // NOLINTNEXTLINE(bugprone-unchecked-optional-access): there is one from begin() on
    const PassAttachments& attachments() const { return *attachments_; }
    void open(bool has_draws);
    void close();

    CommandWriter& writer_;
    QueryEncoder& queries_;
    const PassPlan* plan_ = nullptr;
    std::optional<PassAttachments> attachments_;
    PassFormats formats_;
    MTL::RenderCommandEncoder* encoder_ = nullptr;
    bool has_opened_ = false;
    bool centers_samples_ = false;
    bool has_default_state_ = true;
};

}  // namespace ingot
