#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "msl/program.hpp"
#include "raster/draw_state.hpp"

namespace metalsim::raster {

// A render pipeline whose functions and state the caller has already checked against each other.
class Pipeline {
public:
    // `fragment` may be null (PIPE-5).
    Pipeline(const PipelineState& state, std::shared_ptr<const msl::Function> vertex,
             std::shared_ptr<const msl::Function> fragment);

    const PipelineState& state() const { return state_; }
    const msl::Function& vertex() const { return *vertex_; }
    const msl::Function* fragment() const { return fragment_.get(); }
    // Describes an empty function if there is none.
    const msl::Reflection& fragment_reflection() const;
    // For each word of the fragment function's inputs, the word of the vertex function's outputs that feeds it.
    const std::vector<uint32_t>& varying_sources() const { return varying_sources_; }

private:
    PipelineState state_;
    std::shared_ptr<const msl::Function> vertex_;
    std::shared_ptr<const msl::Function> fragment_;
    std::vector<uint32_t> varying_sources_;
};

}  // namespace metalsim::raster
