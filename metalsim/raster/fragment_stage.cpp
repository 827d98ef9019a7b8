#include "raster/fragment_stage.hpp"

namespace metalsim::raster {
namespace {

uint32_t count_samples(uint32_t mask) {
    constexpr uint8_t kBitCounts[1U << kMaxSamples] = {0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4};
    return kBitCounts[mask];
}

}  // namespace

FragmentStage::FragmentStage(const Framebuffer& framebuffer, const Geometry& geometry, const msl::Bindings& bindings)
    : framebuffer_(framebuffer),
      pipeline_(*geometry.pipeline),
      shader_(pipeline_.fragment_reflection()),
      bindings_(bindings),
      depth_stencil_(framebuffer, geometry.state),
      interpolator_(framebuffer, pipeline_),
      per_sample_(shader_.per_sample || !shader_.color_inputs.empty()),
      varyings_(kQuadsPerCall * kQuadLanes * shader_.varying_words) {
    for (const msl::ColorBinding& output : shader_.color_outputs) {
        if (output.source != 0) continue;
        const bool is_float = output.type.is_float();
        if (output.index == 0 && is_float && output.type.width == 4)
            alpha_to_coverage_ = pipeline_.state().alpha_to_coverage;
        const Tile& tile = framebuffer.colors[output.index];
        const ColorTargetState& state = pipeline_.state().colors[output.index];
        if (tile && state.write_mask != 0)
            outputs_.push_back({output.index, is_float, {tile, state, geometry.state.blend_color}});
    }
    const bool order_shows = shader_.has_side_effects || shader_.may_discard || shader_.writes_depth ||
                             shader_.writes_stencil || shader_.writes_sample_mask || alpha_to_coverage_;
    tests_early_ = shader_.early_fragment_tests || !order_shows;
}

void FragmentStage::draw(const Shape& shape) {
    if (outcome_) return;
    shape_ = &shape;
    interpolator_.set_shape(shape);
    for_each_covered_quad(shape, framebuffer_,
                          [this](QuadOrigin origin, const QuadCoverage& coverage) { cover(origin, coverage); });
    flush();
}

void FragmentStage::cover(QuadOrigin origin, const QuadCoverage& coverage) {
    QuadCoverage survivors = coverage;
    for (uint32_t lane = 0; lane < kQuadLanes && tests_early_; ++lane) {
        if (depth_stencil_.is_active()) {
            survivors[lane] = depth_stencil_.test(*shape_, origin.lane_x(lane), origin.lane_y(lane), coverage[lane]);
        }
        visible_samples_ += count_samples(survivors[lane]);
    }
    if (!pipeline_.fragment()) return;
    const QuadCoverage& mask_input = shader_.post_depth_coverage ? survivors : coverage;
    if (!per_sample_) return enqueue({origin, survivors}, mask_input, 0);
    for (uint32_t sample = 0; sample < framebuffer_.samples; ++sample) {
        QuadTarget target = {origin, survivors};
        for (uint8_t& mask : target.samples) mask &= 1U << sample;
        enqueue(target, mask_input, sample);
    }
}

void FragmentStage::enqueue(const QuadTarget& target, const QuadCoverage& mask_input, uint32_t sample_id) {
    if (target.samples == QuadCoverage{}) return;
    targets_[queued_] = target;
    msl::FragmentQuad& quad = quads_[queued_];
    quad.live_mask = 0;
    quad.primitive_id = shape_->primitive_id;
    quad.layer = shape_->layer;
    quad.viewport = shape_->viewport;
    quad.sample_id = sample_id;
    quad.front_facing = shape_->front_facing;
    quad.primitive = &targets_[queued_].origin;
    for (uint32_t lane = 0; lane < kQuadLanes; ++lane) {
        const bool live = target.samples[lane] != 0;
        if (!live && !shader_.needs_helpers) continue;
        quad.live_mask |= (live ? 1U : 0U) << lane;
        quad.lanes[lane].coverage = mask_input[lane];
        interpolator_.fill_inputs(quad, lane, varyings_.data() + (queued_ * kQuadLanes + lane) * shader_.varying_words);
        for (const msl::ColorBinding& input : shader_.color_inputs) {
            const Tile& tile = framebuffer_.colors[input.index];
            const uint32_t x = std::min(target.origin.lane_x(lane), framebuffer_.width - 1);
            const uint32_t y = std::min(target.origin.lane_y(lane), framebuffer_.height - 1);
            quad.lanes[lane].colors[input.index] =
                tile ? tile.format().decode(tile.sample(x, y, shape_->layer, sample_id)) : kJunkTexel;
        }
    }
    if (++queued_ == kQuadsPerCall) flush();
}

void FragmentStage::flush() {
    const std::span quads(quads_.data(), queued_);
    queued_ = 0;
    if (quads.empty() || outcome_) return;
    outcome_ = pipeline_.fragment()->run_fragments(bindings_, interpolator_, quads);
    for (size_t index = 0; index < quads.size() && !outcome_; ++index) {
        const auto& [origin, samples] = targets_[index];
        for (uint32_t live = quads[index].live_mask; live != 0; live &= live - 1) {
            const uint32_t lane = std::countr_zero(live);
            merge(quads[index].lanes[lane], origin.lane_x(lane), origin.lane_y(lane), samples[lane]);
        }
    }
}

void FragmentStage::merge(msl::Fragment& fragment, uint32_t x, uint32_t y, uint32_t mask) {
    if (shader_.writes_sample_mask) mask &= fragment.sample_mask;
    if (alpha_to_coverage_)
        mask &= low_bits(round_to_int(saturate<double>(fragment.colors[0].f[3]) * framebuffer_.samples));
    if (!tests_early_) {
        mask = depth_stencil_.test(*shape_, x, y, mask, shader_.writes_depth ? &fragment.depth : nullptr,
                                   shader_.writes_stencil ? &fragment.stencil : nullptr);
        visible_samples_ += count_samples(mask);
    }
    for (const ColorOutput& output : outputs_) {
        Texel& color = fragment.colors[output.index];
        if (output.is_float && pipeline_.state().alpha_to_one) color.f[3] = fragment.second_source.f[3] = 1;
        output.writer.write(x, y, shape_->layer, mask, color, fragment.second_source);
    }
}

}  // namespace metalsim::raster
