#pragma once

#include <variant>

#include "device/object.hpp"
#include "pipeline/compute_pipeline.hpp"
#include "pipeline/graphics_pipeline.hpp"
#include "pipeline/pipeline_library.hpp"

namespace ingot {

class Pipeline : public Object {
public:
    Pipeline(Device& device, PipelineCache* cache, const VkGraphicsPipelineCreateInfo& info);
    Pipeline(Device& device, PipelineCache* cache, const VkComputePipelineCreateInfo& info)
        : kind_(std::in_place_type<ComputePipeline>, device, cache, info) {}

    // Each is null for the other kinds.
    const GraphicsPipeline* graphics() const { return std::get_if<GraphicsPipeline>(&kind_); }
    const ComputePipeline* compute() const { return std::get_if<ComputePipeline>(&kind_); }
    const PipelineLibrary* library() const { return std::get_if<PipelineLibrary>(&kind_); }

private:
    std::variant<PipelineLibrary, ComputePipeline, GraphicsPipeline> kind_;
};

}  // namespace ingot
