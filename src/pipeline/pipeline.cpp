#include "pipeline/pipeline.hpp"

#include <algorithm>

#include "device/device.hpp"
#include "generated/entry_points.hpp"
#include "pipeline/library_feedback.hpp"
#include "pipeline/linked_state.hpp"
#include "util/chain.hpp"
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

// Empty for a pipeline that links nothing.
std::vector<const PipelineLibrary*> libraries_of(const VkGraphicsPipelineCreateInfo& info) {
    const auto* given = find_in_chain<VkPipelineLibraryCreateInfoKHR>(info.pNext);
    std::vector<const PipelineLibrary*> libraries;
    for (uint32_t i = 0; given != nullptr && i < given->libraryCount; ++i) {
        const Pipeline* pipeline = from(given->pLibraries[i]);
        if (pipeline == nullptr || pipeline->library() == nullptr) {
            fail(VK_ERROR_UNKNOWN, "pLibraries[%u] is not a pipeline library", i);
        }
        libraries.push_back(pipeline->library());
    }
    return libraries;
}

}  // namespace

Pipeline::Pipeline(Device& device, PipelineCache* cache, const VkGraphicsPipelineCreateInfo& info) {
    const std::vector<const PipelineLibrary*> libraries = libraries_of(info);
    const bool is_library = (pipeline_flags(info.flags, info.pNext) & VK_PIPELINE_CREATE_2_LIBRARY_BIT_KHR) != 0;
    if (!is_library && libraries.empty()) {
        kind_.emplace<GraphicsPipeline>(device, cache, info);
        return;
    }
    const LibraryFeedback feedback(info);
    PipelineLibrary parts(device, info, libraries);
    if (is_library) {
        kind_.emplace<PipelineLibrary>(std::move(parts));
        feedback.write_for_library();
    } else {
        LinkedState linked(device, parts, info);
        kind_.emplace<GraphicsPipeline>(device, cache, linked.info());
        feedback.write_for_link(linked, cache != nullptr);
    }
}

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
