#include "raster/pipeline.hpp"

#include <algorithm>
#include <numeric>

namespace metalsim::raster {

Pipeline::Pipeline(const PipelineState& state, std::shared_ptr<const msl::Function> vertex,
                   std::shared_ptr<const msl::Function> fragment)
    : state_(state), vertex_(std::move(vertex)), fragment_(std::move(fragment)) {
    const std::vector<msl::Varying>& outputs = vertex_->reflection().varyings;
    varying_sources_.resize(fragment_reflection().varying_words);
    for (const msl::Varying& input : fragment_reflection().varyings) {
        const auto output = std::find_if(outputs.begin(), outputs.end(),
                                         [&](const msl::Varying& candidate) { return candidate.name == input.name; });
        if (output == outputs.end()) continue;
        const auto first = varying_sources_.begin() + input.first_word;
        std::iota(first, first + input.type.width, output->first_word);
    }
}

const msl::Reflection& Pipeline::fragment_reflection() const {
    static const msl::Reflection empty;
    return fragment_ ? fragment_->reflection() : empty;
}

}  // namespace metalsim::raster
