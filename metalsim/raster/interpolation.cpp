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
      gradients_(inputs_.varying_words) {
    for (const msl::Varying& input : inputs_.varyings) {
        if (!input.pulled && (input.sampling != msl::Sampling::Center || !input.perspective))
            unusual_inputs_.push_back(&input);
    }
}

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
        gradients_[word] = {first, step_to(1), step_to(2)};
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
    const auto weight = [&](size_t i) {
        return point.weights_over_w[i] * (perspective ? w : shape_->corners[i]->position[3]);
    };
    return {weight(0), weight(1), weight(2)};
}

void ShapeInterpolator::evaluate(size_t first_word, size_t count, const Weights& weights, void* words) const {
    const double second = weights[1], third = weights[2];
    const Gradient* gradient = gradients_.data() + first_word;
    for (size_t i = 0; i < count; ++i, ++gradient) {
        store_unaligned(
            static_cast<uint8_t*>(words) + i * sizeof(float),
            static_cast<float>(gradient->first + gradient->to_second * second + gradient->to_third * third));
    }
}

void ShapeInterpolator::write_input(const msl::FragmentQuad& quad, uint32_t lane, const msl::Varying& input,
                                    SamplePosition position, void* words) const {
    if (input.sampling == msl::Sampling::Flat) {
        std::memcpy(words, shape_->corners[0]->varyings + pipeline_.varying_sources()[input.first_word],
                    input.type.width * sizeof(unsigned));
    } else {
        evaluate(input.first_word, input.type.width, weights_at(locate(quad, lane, position), input.perspective),
                 words);
    }
}

void ShapeInterpolator::interpolate(const msl::FragmentQuad& quad, uint32_t lane, const msl::Varying& input,
                                    SamplePosition position, float* values) const {
    write_input(quad, lane, input, position, values);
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
    evaluate(0, gradients_.size(), weights_at(center, true), words);
    for (const msl::Varying* unusual : unusual_inputs_) {
        const msl::Varying& input = *unusual;
        const SamplePosition position = input.sampling == msl::Sampling::Center   ? kPixelCenter
                                        : input.sampling == msl::Sampling::Sample ? sample_position(quad.sample_id)
                                                                                  : centroid(quad, lane);
        write_input(quad, lane, input, position, words + input.first_word);
    }
}

}  // namespace metalsim::raster
