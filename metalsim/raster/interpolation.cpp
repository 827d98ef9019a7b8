#include "raster/interpolation.hpp"

#include "raster/number_formats.hpp"

namespace metalsim::raster {
namespace {

constexpr SamplePosition kPixelCenter = {0.5F, 0.5F};

const QuadOrigin& origin_of(const msl::FragmentQuad& quad) { return *static_cast<const QuadOrigin*>(quad.primitive); }

}  // namespace

ShapeInterpolator::ShapeInterpolator(const Framebuffer& framebuffer, const Pipeline& pipeline)
    : framebuffer_(framebuffer),
      pipeline_(pipeline),
      inputs_(pipeline.fragment_reflection()),
      gradients_(inputs_.varying_words) {}

void ShapeInterpolator::set_shape(const Shape& shape) {
    shape_ = &shape;
    for (size_t word = 0; word < gradients_.size(); ++word) {
        const auto bits = [&](size_t corner) {
            return shape.corners[corner]->varyings[pipeline_.varying_sources()[word]];
        };
        const double first = std::bit_cast<float>(bits(0));
        const auto step_to = [&](size_t corner) {
            return bits(corner) == bits(0) ? 0 : std::bit_cast<float>(bits(corner)) - first;
        };
        gradients_[word] = {first, step_to(1), step_to(2), bits(0)};
    }
}

SamplePosition ShapeInterpolator::sample_position(uint32_t sample) const {
    return framebuffer_.sample_positions[sample % framebuffer_.samples];
}

SamplePosition ShapeInterpolator::centroid(const msl::FragmentQuad& quad, uint32_t lane) const {
    const uint32_t coverage = quad.lanes[lane].coverage;
    if (coverage == 0 || coverage == low_bits(framebuffer_.samples)) return kPixelCenter;
    return sample_position(std::countr_zero(coverage));
}

ShapeInterpolator::Point ShapeInterpolator::locate(const msl::FragmentQuad& quad, uint32_t lane,
                                                   SamplePosition position) const {
    const double x = origin_of(quad).lane_x(lane) - shape_->origin_x + position[0];
    const double y = origin_of(quad).lane_y(lane) - shape_->origin_y + position[1];
    const auto& planes = shape_->weights_over_w;
    const Weights weights = {planes[0].at(x, y), planes[1].at(x, y), planes[2].at(x, y)};
    return {x, y, weights, weights[0] + weights[1] + weights[2]};
}

Weights ShapeInterpolator::weights_at(const Point& point, bool perspective) const {
    const double w = 1 / point.inverse_w;
    Weights weights = point.weights_over_w;
    for (size_t i = 0; i < weights.size(); ++i) weights[i] *= perspective ? w : shape_->corners[i]->position[3];
    return weights;
}

void ShapeInterpolator::evaluate(const msl::Varying& input, const Weights& weights, void* words) const {
    for (size_t i = 0; i < input.type.width; ++i) {
        const Gradient& gradient = gradients_[input.first_word + i];
        const auto value =
            static_cast<float>(gradient.first + gradient.to_second * weights[1] + gradient.to_third * weights[2]);
        store_unaligned(static_cast<uint8_t*>(words) + i * sizeof value,
                        input.sampling == msl::Sampling::Flat ? gradient.flat_bits : std::bit_cast<uint32_t>(value));
    }
}

void ShapeInterpolator::interpolate(const msl::FragmentQuad& quad, uint32_t lane, const msl::Varying& input,
                                    SamplePosition position, float* values) const {
    evaluate(input, weights_at(locate(quad, lane, position), input.perspective), values);
}

// [[position]] is the pixel's centre even when the function runs for each sample.
void ShapeInterpolator::fill_inputs(msl::FragmentQuad& quad, uint32_t lane, unsigned* words) const {
    msl::Fragment& fragment = quad.lanes[lane];
    const Point center = locate(quad, lane, kPixelCenter);
    fragment.position[0] = static_cast<float>(origin_of(quad).lane_x(lane)) + kPixelCenter[0];
    fragment.position[1] = static_cast<float>(origin_of(quad).lane_y(lane)) + kPixelCenter[1];
    fragment.position[2] = static_cast<float>(shape_->depth.at(center.x, center.y));
    fragment.position[3] = static_cast<float>(center.inverse_w);
    if (inputs_.reads_point_coord) {
        fragment.point_coord[0] = static_cast<float>(0.5 + center.x / shape_->point_size);
        fragment.point_coord[1] = static_cast<float>(0.5 + center.y / shape_->point_size);
    }
    if (inputs_.reads_barycentrics) {
        const Weights weights = weights_at(center, inputs_.perspective_barycentrics);
        for (size_t i = 0; i < weights.size(); ++i) fragment.barycentrics[i] = static_cast<float>(weights[i]);
    }

    fragment.varyings = words;
    if (inputs_.varyings.empty()) return;
    const Weights usual_weights = weights_at(center, true);
    for (const msl::Varying& input : inputs_.varyings) {
        if (input.sampling == msl::Sampling::Flat || (input.sampling == msl::Sampling::Center && input.perspective)) {
            evaluate(input, usual_weights, words + input.first_word);
            continue;
        }
        const SamplePosition position = input.sampling == msl::Sampling::Center   ? kPixelCenter
                                        : input.sampling == msl::Sampling::Sample ? sample_position(quad.sample_id)
                                                                                  : centroid(quad, lane);
        evaluate(input, weights_at(locate(quad, lane, position), input.perspective), words + input.first_word);
    }
}

}  // namespace metalsim::raster
