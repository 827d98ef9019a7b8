#include "raster/depth_stencil.hpp"

#include <algorithm>

namespace metalsim::raster {
namespace {

bool has_effect(const StencilState& face) {
    return face.compare != CompareFunction::Always || face.depth_failure != StencilOperation::Keep ||
           face.pass != StencilOperation::Keep;
}

uint8_t apply(StencilOperation operation, uint8_t stored, uint8_t reference) {
    switch (operation) {
        case StencilOperation::Keep: return stored;
        case StencilOperation::Zero: return 0;
        case StencilOperation::Replace: return reference;
        case StencilOperation::IncrementClamp: return std::min(stored + 1, 0xFF);
        case StencilOperation::DecrementClamp: return std::max(stored - 1, 0);
        case StencilOperation::Invert: return ~stored;
        case StencilOperation::IncrementWrap: return stored + 1;
        case StencilOperation::DecrementWrap: return stored - 1;
    }
    return stored;
}

template <typename T>
bool compare_and_write(const DepthStencilState& state, T incoming, uint8_t* stored) {
    if (!passes(state.depth_compare, incoming, load_unaligned<T>(stored))) return false;
    if (state.depth_write) store_unaligned(stored, incoming);
    return true;
}

}  // namespace

DepthStencilUnit::DepthStencilUnit(const Framebuffer& framebuffer, const EncoderState& state)
    : framebuffer_(framebuffer),
      state_(state),
      uses_depth_(framebuffer.depth &&
                  (state.depth_stencil.depth_compare != CompareFunction::Always || state.depth_stencil.depth_write)),
      uses_stencil_(framebuffer.stencil &&
                    (has_effect(state.depth_stencil.front) || has_effect(state.depth_stencil.back))) {}

bool DepthStencilUnit::test_depth(float depth, uint8_t* stored) const {
    if (framebuffer_.depth.format().format == PixelFormat::Depth16Unorm) {
        return compare_and_write<uint16_t>(state_.depth_stencil, to_unorm(depth, 16), stored);
    }
    return compare_and_write(state_.depth_stencil, depth, stored);
}

uint32_t DepthStencilUnit::test(const Shape& shape, uint32_t x, uint32_t y, uint32_t mask, const float* depth,
                                const uint32_t* reference) const {
    const auto passes_depth = [&](uint32_t sample) {
        if (!uses_depth_) return true;
        const SamplePosition& position = framebuffer_.sample_positions[sample];
        const float value = depth ? *depth
                                  : static_cast<float>(shape.depth.at(x - shape.origin_x + position[0],
                                                                      y - shape.origin_y + position[1]));
        return test_depth(saturate(value, shape.depth_min, shape.depth_max),
                          framebuffer_.depth.sample(x, y, shape.layer, sample));
    };
    const auto passes_both = [&](uint32_t sample) {
        const StencilState& face = shape.front_facing ? state_.depth_stencil.front : state_.depth_stencil.back;
        const uint8_t incoming = reference            ? *reference
                                 : shape.front_facing ? state_.front_stencil_reference
                                                      : state_.back_stencil_reference;
        uint8_t& stored = *framebuffer_.stencil.sample(x, y, shape.layer, sample);
        const bool stencil_passed = passes(face.compare, incoming & face.read_mask, stored & face.read_mask);
        const bool passed = stencil_passed && passes_depth(sample);
        const StencilOperation operation = passed           ? face.pass
                                           : stencil_passed ? face.depth_failure
                                                            : face.stencil_failure;
        stored = (stored & ~face.write_mask) | (apply(operation, stored, incoming) & face.write_mask);
        return passed;
    };
    uint32_t survivors = 0;
    for (; mask != 0; mask &= mask - 1) {
        const uint32_t sample = std::countr_zero(mask);
        if (uses_stencil_ ? passes_both(sample) : passes_depth(sample)) survivors |= 1U << sample;
    }
    return survivors;
}

}  // namespace metalsim::raster
