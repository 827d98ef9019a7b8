// Dispatches with no barrier between them: which are put in order all the same, and which still overlap.
#include "vulkan/painting.hpp"

namespace ingot::test::painting {
namespace {

struct FilterPasses {
    Pipeline pass(const std::string& statement) const {
        return Pipeline::compute(context, {.source = R"(
            layout(binding = 0, r32ui) uniform uimage2D image;
            layout(binding = 1) uniform usampler2D sampled;
            layout(binding = 2) buffer Words { uint words[]; };
            const ivec2 at = ivec2(0);
            void main() {)" + statement + "}",
                                           .sets = {set.layout()}});
    }

    /// A null pipeline stands for a barrier.
    void run(const std::vector<const Pipeline*>& passes) const {
        context.submit([&](VkCommandBuffer commands) {
            for (const Pipeline* pipeline : passes) {
                if (pipeline == nullptr) {
                    barrier(commands, VK_PIPELINE_STAGE_2_COMPUTE_SHADER_BIT, VK_PIPELINE_STAGE_2_COMPUTE_SHADER_BIT);
                    continue;
                }
                pipeline->bind(commands, {set});
                vkCmdDispatch(commands, 1, 1, 1);
            }
        });
    }

    const Context context{{.driver = Driver::kIngot}};
    const Image image{context, {.format = VK_FORMAT_R32_UINT, .width = 1, .height = 1}};
    const Owned<VkSampler> sampler = make_sampler(context);
    const Buffer words{context, std::vector<uint32_t>(2)};
    const DescriptorSet set{
        context, {storage_image(image.view()), combined_image_sampler(image.view(), sampler), storage_buffer(words)}};

    const Pipeline store = pass("imageStore(image, at, imageLoad(image, at) * 10 + 1);");
    const Pipeline add = pass("imageAtomicAdd(image, at, 2);");
    const Pipeline sample = pass("words[0] = textureLod(sampled, vec2(0.5), 0).x;");
    const Pipeline count = pass("atomicAdd(words[1], 1);");
};

TEST_CASE_METHOD(FilterPasses, "The passes of an image filter keep their order without barriers") {
    image.upload(std::vector<uint32_t>{0});
    run({&store, &add, &count, &store, &count, &add, &store, &add, &sample});
    CHECK(words.read<uint32_t>() == std::vector<uint32_t>{333, 2});
}

#if __has_include(<metalsim/metalsim.h>)
TEST_CASE_METHOD(FilterPasses, "Other dispatches get no barrier that the application did not ask for") {
    const auto barriers_in = [&](const std::vector<const Pipeline*>& passes) {
        const uint64_t before = metalsim_counter(METALSIM_COUNTER_BARRIERS);
        run(passes);
        return metalsim_counter(METALSIM_COUNTER_BARRIERS) - before;
    };
    CHECK(barriers_in({&add, &add, &add}) == 0);
    CHECK(barriers_in({&count, &sample, &count, &add, &count}) == 0);
    CHECK(barriers_in({&add, &add, &sample, &sample}) == 1);
    CHECK(barriers_in({&add, nullptr, &count, &sample}) == 1);
}
#endif

}  // namespace
}  // namespace ingot::test::painting
