#include "meta/helper_kernel.hpp"

#include <Metal/Metal.hpp>

#include "device/device.hpp"
#include "meta/helper_function.hpp"
#include "meta/once_cache.hpp"
#include "metal/strings.hpp"
#include "util/bits.hpp"
#include "util/error.hpp"

namespace ingot {
namespace {

struct HelperKernel {
    Ref<MTL::ComputePipelineState> pipeline;
    const HelperFunction* function;
};

struct HelperKernels : OnceCache<HelperKernel> {
    explicit HelperKernels(Device& /*device*/) {}
};

HelperKernel make_kernel(Device& device, const HelperShader& shader) {
    const HelperFunction& function =
        helper_function(device, shader, device_shader_options(device, VK_SHADER_STAGE_COMPUTE_BIT));
    NS::Error* error = nullptr;
    auto pipeline = adopt(device.metal()->newComputePipelineState(function.metal(), &error));
    if (!pipeline)
        fail(VK_ERROR_UNKNOWN, "Metal refused the helper kernel %s: %s", shader.name, describe(error).c_str());
    return {std::move(pipeline), &function};
}

// Gives the encoder, and the size of a workgroup.
std::pair<MTL::ComputeCommandEncoder*, MTL::Size> bind_kernel(CommandWriter& writer, Lane lane,
                                                              const HelperShader& shader, const void* push_constants,
                                                              size_t size_bytes) {
    Device& device = writer.device();
    const HelperKernel& kernel = device.service<HelperKernels>().get(Hasher().add_text(shader.name).digest(),
                                                                     [&] { return make_kernel(device, shader); });
    const HelperConstants constants(kernel.function->reflection,
                                    {static_cast<const std::byte*>(push_constants), size_bytes});
    MTL::ComputeCommandEncoder* encoder = writer.compute(lane);
    encoder->setComputePipelineState(kernel.pipeline.get());
    encoder->setBytes(constants.data(), constants.size_bytes(), kPushConstantSlot);
    return {encoder, MTL::Size(kernel.function->reflection.workgroup_size[0], 1, 1)};
}

}  // namespace

void dispatch_helper(CommandWriter& writer, Lane lane, HelperShader kernel, const void* push_constants,
                     size_t size_bytes, uint32_t thread_count) {
    dispatch_helper_groups(writer, lane, kernel, push_constants, size_bytes,
                           divide_up<uint64_t>(thread_count, kHelperGroupSize));
}

void dispatch_helper_groups(CommandWriter& writer, Lane lane, HelperShader kernel, const void* push_constants,
                            size_t size_bytes, uint32_t group_count) {
    if (group_count == 0) return;
    const auto [encoder, group_size] = bind_kernel(writer, lane, kernel, push_constants, size_bytes);
    encoder->dispatchThreadgroups(MTL::Size(group_count, 1, 1), group_size);
}

void dispatch_helper_indirect(CommandWriter& writer, Lane lane, HelperShader kernel, const void* push_constants,
                              size_t size_bytes, const TransientSpan& group_counts) {
    const auto [encoder, group_size] = bind_kernel(writer, lane, kernel, push_constants, size_bytes);
    encoder->dispatchThreadgroups(group_counts.buffer, group_counts.offset_bytes, group_size);
}

}  // namespace ingot
