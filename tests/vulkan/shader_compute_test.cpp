#include <algorithm>

#include "shader_support.hpp"

namespace ingot::test {
namespace {

TEST_CASE("Specialisation constants size workgroups and arrays, and shared memory starts zeroed", "[shader]") {
    const Context context;
    CHECK(run_kernel(context, {}, 3, R"(
        layout(local_size_x_id = 0) in;
        layout(constant_id = 1) const int kLength = 1;
        struct Mixed { bool flag; uint8_t bytes[3]; vec2 rows[kLength * 2][2]; };
        shared Mixed mixed = {};
        shared uint count = {};
        void main() {
            atomicAdd(count, 1);
            barrier();
            if (gl_LocalInvocationIndex != 0) return;
            results[0] = count;
            results[1] = mixed.rows.length();
            results[2] = float(mixed.flag) + uint(mixed.bytes[2]) + mixed.rows[13][1].y;
        })",
                     {5, 7}) == Floats{5, 14, 0});
}

TEST_CASE("A dispatch's base moves the workgroup and invocation ids", "[shader]") {
    const Context context;
    const Buffer buffer(context, 16);
    const DescriptorSet set(context, {storage_buffer(buffer)});
    const Pipeline pipeline = Pipeline::compute(context, {.source = R"(
        layout(local_size_y = 2) in;
        layout(binding = 0) buffer Ids { uvec4 ids; };
        void main() { if (gl_LocalInvocationIndex == 1) ids = uvec4(gl_WorkGroupID.xz, gl_GlobalInvocationID.y, gl_NumWorkGroups.y); })",
                                                          .sets = {set.layout()},
                                                          .adjust = [](VkComputePipelineCreateInfo& info) {
                                                              info.flags = VK_PIPELINE_CREATE_DISPATCH_BASE_BIT;
                                                          }});
    context.submit([&](VkCommandBuffer commands) {
        pipeline.bind(commands, {set});
        vkCmdDispatchBase(commands, 3, 4, 5, 1, 1, 1);
    });
    CHECK(buffer.read<uint32_t>() == std::vector<uint32_t>{3, 5, 9, 1});
}

TEST_CASE("Subgroup operations agree with a loop over the active lanes", "[shader]") {
    const Context context;
    // Each result is a mask of the checks that failed, or -1 for a lane that takes no part.
    const Floats failures = run_kernel(context, {}, 64, R"(
        layout(local_size_x = 64) in;
        int value_of(uint lane) { return int(lane * 37 % 23) - 9; }
        bool takes_part(uint lane) { return lane % 5 != 1 && lane != 2; }
        void main() {
            uint self = gl_SubgroupInvocationID;
            results[gl_LocalInvocationIndex] = -1;
            if (!takes_part(self)) return;
            int lowest = 0x7fffffff, highest_before = -0x7fffffff - 1, cluster_sum = 0;
            uint parity = 0, lanes = 0;
            int64_t wide_sum = 0;
            bool all_before = true;
            for (uint lane = 0; lane < gl_SubgroupSize; ++lane) {
                if (!takes_part(lane)) continue;
                int value = value_of(lane);
                lanes |= 1u << lane;
                wide_sum += int64_t(value) << 30;
                if (lane / 4 == self / 4) cluster_sum += value;
                if (lane <= self) { lowest = min(lowest, value); parity ^= uint(value); }
                if (lane < self) { highest_before = max(highest_before, value); all_before = all_before && value < 9; }
            }
            int own = value_of(self);
            int64_t above = subgroupShuffleDown(int64_t(own) << 33, 5);
            bool checks[] = {
                subgroupInclusiveMin(own) == lowest,
                subgroupExclusiveMax(own) == highest_before,
                subgroupInclusiveMin(vec2(own)).y == lowest,
                subgroupInclusiveXor(uint(own)) == parity,
                subgroupExclusiveAnd(own < 9) == all_before,
                subgroupClusteredAdd(own, 4) == cluster_sum,
                subgroupAdd(i64vec2(own) << 30).y == wide_sum,
                subgroupBallot(true).x == lanes,
                (gl_SubgroupLtMask.x | gl_SubgroupEqMask.x) == gl_SubgroupLeMask.x && gl_SubgroupEqMask.x == 1u << self,
                subgroupAllEqual(wide_sum) && !subgroupAllEqual(own) && subgroupAny(self == 3) && !subgroupAny(self == 2),
                subgroupAll(self != 1) && subgroupBroadcastFirst(own) == value_of(0),
                self + 5 >= gl_SubgroupSize || !takes_part(self + 5) || above == int64_t(value_of(self + 5)) << 33,
            };
            uint failed = 0;
            for (int i = 0; i < checks.length(); ++i) failed |= uint(!checks[i]) << i;
            results[gl_LocalInvocationIndex] = failed;
        })");
    CAPTURE(failures);
    CHECK(*std::ranges::max_element(failures) == 0);
    CHECK(std::ranges::count(failures, 0) >= 32);
}

TEST_CASE("The lanes of a subgroup see each other's shared stores after its memory barrier", "[shader]") {
    const Context context;
    CHECK(run_kernel(context, {}, 4, R"(
        layout(local_size_x = 4) in;
        shared float values[4];
        void main() {
            uint i = gl_LocalInvocationIndex;
            values[i] = i;
            subgroupMemoryBarrierShared();
            results[i] = values[3 - i];
        })") == Floats{3, 2, 1, 0});
}

TEST_CASE("A matrix of halves is inverted", "[shader]") {
    const Context context;
    CHECK(run_kernel(context, {}, 2, R"(
        void main() {
            f16mat2 inverted = inverse(f16mat2(2, results[0], 1, 4));
            results[0] = inverted[0][0];
            results[1] = inverted[1][0];
        })") == Floats{0.5, -0.125});
}

TEST_CASE("With safe math, min, max and clamp put -0 below +0", "[shader]") {
    constexpr uint32_t kMinusZero = 0x80000000;
    const Context context({.driver = Driver::kIngot});
    const Buffer values(context, std::vector<uint32_t>{0, kMinusZero, 1, 1, 1, 1, 1, 1});
    const DescriptorSet set(context, {storage_buffer(values)});
    const Pipeline pipeline = Pipeline::compute(context, {.source = R"(
        layout(binding = 0) buffer Values { vec2 zeros; vec2 least; vec2 most; vec2 clamped; };
        void main() {
            if (isnan(zeros.x)) return;
            least = min(zeros, zeros.yx);
            most = max(zeros, zeros.yx);
            clamped = clamp(zeros, zeros.yx, zeros.yx);
        })",
                                                          .sets = {set.layout()}});
    context.submit([&](VkCommandBuffer commands) {
        pipeline.bind(commands, {set});
        vkCmdDispatch(commands, 1, 1, 1);
    });
    CHECK(values.read<uint32_t>() == std::vector<uint32_t>{0, kMinusZero, kMinusZero, kMinusZero, 0, 0, kMinusZero, 0});
}

TEST_CASE("sinh and cosh overflow where exp does", "[shader]") {
    const Context context({.driver = Driver::kIngot});
    const Buffer values(context, std::vector<float>{-89, 88, 0, 0, 0, 0});
    const DescriptorSet set(context, {storage_buffer(values)});
    const Pipeline pipeline = Pipeline::compute(context, {.source = R"(
        layout(binding = 0) buffer Values { vec2 x; vec2 odd; vec2 even; };
        void main() { odd = sinh(x); even = cosh(x); })",
                                                          .sets = {set.layout()}});
    context.submit([&](VkCommandBuffer commands) {
        pipeline.bind(commands, {set});
        vkCmdDispatch(commands, 1, 1, 1);
    });
    const std::vector<uint32_t> bits = values.read<uint32_t>();
    CHECK((bits[2] == 0xff800000 && bits[4] == 0x7f800000));
    for (const size_t index : {3, 5})
        CHECK((values.data<float>()[index] > 8.2e37F && values.data<float>()[index] < 8.3e37F));
}

TEST_CASE("isnan and isinf see what arithmetic makes", "[shader]") {
    const Context context;
    CHECK(run_kernel(context, {}, 3, R"(
        void main() {
            float zero = results[0], infinity = 1 / zero;
            results[0] = float(isinf(infinity));
            results[1] = float(isnan(infinity * zero));
            results[2] = float(isnan(infinity));
        })") == Floats{1, 1, 0});
}

}  // namespace
}  // namespace ingot::test
