#include "pipeline/pipeline.hpp"

#include <algorithm>

#include "device/device.hpp"
#include "generated/entry_points.hpp"
#include "util/error.hpp"

namespace ingot {
namespace {

template <class Info>
VkResult create_pipelines(VkDevice device, VkPipelineCache cache, std::span<const Info> infos,
                          const VkAllocationCallbacks* callbacks, VkPipeline* pipelines) {
    std::fill_n(pipelines, infos.size(), VK_NULL_HANDLE);
    VkResult result = VK_SUCCESS;
    for (const Info& info : infos) {
        try {
            from(device)->create<Pipeline>(callbacks, pipelines++, from(cache), info);
        } catch (...) {
            // An error outranks VK_PIPELINE_COMPILE_REQUIRED.
            const VkResult failure = result_of_exception();
            if (result >= VK_SUCCESS) result = failure;
            if ((pipeline_flags(info.flags, info.pNext) & VK_PIPELINE_CREATE_2_EARLY_RETURN_ON_FAILURE_BIT) != 0) break;
        }
    }
    return result;
}

}  // namespace

namespace entry {

VkResult CreateGraphicsPipelines(VkDevice device, VkPipelineCache cache, uint32_t count,
                                 const VkGraphicsPipelineCreateInfo* infos, const VkAllocationCallbacks* callbacks,
                                 VkPipeline* pipelines) {
    return create_pipelines(device, cache, std::span(infos, count), callbacks, pipelines);
}

VkResult CreateComputePipelines(VkDevice device, VkPipelineCache cache, uint32_t count,
                                const VkComputePipelineCreateInfo* infos, const VkAllocationCallbacks* callbacks,
                                VkPipeline* pipelines) {
    return create_pipelines(device, cache, std::span(infos, count), callbacks, pipelines);
}

void DestroyPipeline(VkDevice device, VkPipeline pipeline, const VkAllocationCallbacks* callbacks) {
    from(device)->destroy(from(pipeline), callbacks);
}

}  // namespace entry
}  // namespace ingot
