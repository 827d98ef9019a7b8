#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "raster/color_writer.hpp"
#include "raster/depth_stencil.hpp"
#include "raster/interpolation.hpp"

namespace metalsim::raster {

// Takes the shapes of one draw from coverage to written pixels.
class FragmentStage {
public:
    FragmentStage(const Framebuffer& framebuffer, const Geometry& geometry, const msl::Bindings& bindings);

    // Finishes the shape before it returns, which keeps primitives in order. Does nothing after a fault.
    void draw(const Shape& shape);

    const msl::Outcome& outcome() const { return outcome_; }
    uint64_t visible_samples() const { return visible_samples_; }

private:
    static constexpr size_t kQuadsPerCall = 32;

    struct ColorOutput {
        uint32_t index;
        bool is_float;
        ColorWriter writer;
    };

    // What an invocation's results are for.
    struct QuadTarget {
        QuadOrigin origin;
        QuadCoverage samples;
    };

    void cover(QuadOrigin origin, const QuadCoverage& coverage);
    void enqueue(const QuadTarget& target, const QuadCoverage& mask_input, uint32_t sample_id);
    void flush();
    void merge(msl::Fragment& fragment, uint32_t x, uint32_t y, uint32_t mask);

    const Framebuffer& framebuffer_;
    const Pipeline& pipeline_;
    const msl::Reflection& shader_;
    const msl::Bindings& bindings_;
    DepthStencilUnit depth_stencil_;
    ShapeInterpolator interpolator_;
    std::vector<ColorOutput> outputs_;
    bool alpha_to_coverage_ = false;
    bool tests_early_;
    bool per_sample_;

    const Shape* shape_ = nullptr;
    size_t queued_ = 0;
    std::array<msl::FragmentQuad, kQuadsPerCall> quads_ = {};
    std::array<QuadTarget, kQuadsPerCall> targets_;
    std::vector<unsigned> varyings_;

    msl::Outcome outcome_;
    uint64_t visible_samples_ = 0;
};

}  // namespace metalsim::raster
