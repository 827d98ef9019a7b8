#pragma once

#include <cstdint>
#include <vector>

#include "raster/coverage.hpp"

namespace metalsim::raster {

// Computes a fragment function's inputs from a shape. FragmentQuad::primitive must point at the quad's QuadOrigin.
class ShapeInterpolator final : public msl::Interpolator {
public:
    ShapeInterpolator(const Framebuffer& framebuffer, const Pipeline& pipeline);

    void set_shape(const Shape& shape);
    // Sets the lane's built-ins, and writes its varyings to `words`. The lane's coverage must be set.
    void fill_inputs(msl::FragmentQuad& quad, uint32_t lane, unsigned* words) const;

    uint32_t sample_count() const override { return framebuffer_.samples; }
    SamplePosition sample_position(uint32_t sample) const override;
    SamplePosition centroid(const msl::FragmentQuad& quad, uint32_t lane) const override;
    void interpolate(const msl::FragmentQuad& quad, uint32_t lane, const msl::Varying& input, SamplePosition position,
                     float* values) const override;

private:
    // One word of a varying. Working from the first corner keeps a constant exact.
    struct Gradient {
        double first, to_second, to_third;
    };

    struct Point {
        double x, y;  // from the shape's origin
        Weights weights_over_w;
        double inverse_w;
    };

    Point locate(const msl::FragmentQuad& quad, uint32_t lane, SamplePosition position) const;
    Weights weights_at(const Point& point, bool perspective) const;
    void evaluate(size_t first_word, size_t count, const Weights& weights, void* words) const;
    void write_input(const msl::FragmentQuad& quad, uint32_t lane, const msl::Varying& input, SamplePosition position,
                     void* words) const;

    const Framebuffer& framebuffer_;
    const Pipeline& pipeline_;
    const msl::Reflection& inputs_;
    const Shape* shape_ = nullptr;
    std::vector<Gradient> gradients_;
    std::vector<const msl::Varying*> unusual_inputs_;  // all but those with perspective at the centre
};

}  // namespace metalsim::raster
