#include <numeric>

#include "support/harness.hpp"

namespace ingot::test {
namespace {

constexpr uint32_t kScanGroupSize = 128;
constexpr uint32_t kScanGroups = 24;

/// Sums within each group in shared memory. Then, in a second dispatch, adds the totals of the groups before.
std::vector<uint32_t> prefix_sum(Driver driver, const std::vector<uint32_t>& input) {
    const Context context({.driver = driver});
    const Buffer values(context, input);
    const Buffer totals(context, kScanGroups * sizeof(uint32_t));
    const DescriptorSet set(context, {storage_buffer(values), storage_buffer(totals)});
    const Pipeline pipeline = Pipeline::compute(context, {.source = R"(
        layout(local_size_x_id = 0) in;
        layout(binding = 0) buffer Values { uint values[]; };
        layout(binding = 1) buffer Totals { uint totals[]; };
        layout(push_constant) uniform Push { uint second_pass; };
        shared uint sums[gl_WorkGroupSize.x];
        void main() {
            uint local = gl_LocalInvocationIndex, global = gl_GlobalInvocationID.x;
            if (second_pass != 0) {
                for (uint group = 0; group < gl_WorkGroupID.x; ++group) values[global] += totals[group];
                return;
            }
            sums[local] = values[global];
            for (uint step = 1; step < gl_WorkGroupSize.x; step *= 2) {
                barrier();
                uint before = local >= step ? sums[local - step] : 0;
                barrier();
                sums[local] += before;
            }
            values[global] = sums[local];
            if (local == gl_WorkGroupSize.x - 1) totals[gl_WorkGroupID.x] = sums[local];
        })",
                                                          .sets = {set.layout()},
                                                          .constants = {kScanGroupSize}});
    context.submit([&](VkCommandBuffer commands) {
        pipeline.bind(commands, {set});
        for (const uint32_t second_pass : {0u, 1u}) {
            pipeline.push(commands, second_pass);
            vkCmdDispatch(commands, kScanGroups, 1, 1);
            barrier(commands, VK_PIPELINE_STAGE_2_COMPUTE_SHADER_BIT, VK_PIPELINE_STAGE_2_COMPUTE_SHADER_BIT);
        }
    });
    return values.read<uint32_t>();
}

TEST_CASE("A prefix sum with shared memory and barriers is exact", "[compute][oracle]") {
    const LeakCheck leak_check;
    std::vector<uint32_t> input(size_t{kScanGroups} * kScanGroupSize);
    for (uint32_t index = 0; index < input.size(); ++index) input[index] = index * 2654435761u >> 9;
    std::vector<uint32_t> expected(input.size());
    std::inclusive_scan(input.begin(), input.end(), expected.begin());

    const std::vector<uint32_t> sums = prefix_sum(default_driver(), input);
    CHECK(sums == expected);
    if (has_lavapipe()) CHECK(sums == prefix_sum(Driver::kLavapipe, input));
}

}  // namespace
}  // namespace ingot::test
