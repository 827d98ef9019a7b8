#include "vulkan/painting.hpp"

namespace ingot::test::painting {
namespace {

constexpr const char* kSumTwoShader = R"(
    layout(binding = 0) uniform First { uint first; };
    layout(binding = 1) buffer Sum { uint sum; };
    void main() { sum += first; })";

VkResult allocate_set(const Context& context, VkDescriptorPool pool, VkDescriptorSetLayout layout, VkDescriptorSet* set,
                      const void* next = nullptr) {
    const VkDescriptorSetAllocateInfo info{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, next, pool, 1, &layout};
    return vkAllocateDescriptorSets(context.device(), &info, set);
}

TEST_CASE("Each bind of a set takes its own dynamic offsets") {
    const Context context;
    std::vector<uint32_t> words(128);
    words[0] = 3;
    words[64] = 40;
    const Buffer inputs(context, words);
    const Buffer sums(context, 512);
    const DescriptorSet set(context, {Descriptor{VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC, {inputs, 0, 4}},
                                      Descriptor{VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC, {sums, 0, 4}}});
    const Pipeline pipeline = Pipeline::compute(context, {.source = kSumTwoShader, .sets = {set.layout()}});
    context.submit([&](VkCommandBuffer commands) {
        for (const uint32_t offset : {0, 256}) {
            pipeline.bind(commands, {set}, {offset, 256 - offset});
            vkCmdDispatch(commands, 1, 1, 1);
        }
    });
    CHECK(sums.data<uint32_t>()[0] == 40);
    CHECK(sums.data<uint32_t>()[64] == 3);
}

TEST_CASE("A push to one binding keeps the others, and leaves earlier dispatches alone") {
    const Context context;
    const Buffer three(context, std::vector<uint32_t>{3});
    const Buffer forty(context, std::vector<uint32_t>{40});
    const Buffer sum(context, 4);
    const std::array<VkDescriptorSetLayoutBinding, 2> bindings{
        {{0, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, 1, VK_SHADER_STAGE_ALL},
         {1, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, VK_SHADER_STAGE_ALL}}};
    const Owned<VkDescriptorSetLayout> layout = context.create(VkDescriptorSetLayoutCreateInfo{
        .flags = VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT, .bindingCount = 2, .pBindings = bindings.data()});
    const Pipeline pipeline = Pipeline::compute(context, {.source = kSumTwoShader, .sets = {layout}});
    context.submit([&](VkCommandBuffer commands) {
        const auto push = [&](uint32_t binding, VkBuffer buffer) {
            const VkDescriptorBufferInfo info{buffer, 0, VK_WHOLE_SIZE};
            const VkWriteDescriptorSet write{.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                             .dstBinding = binding,
                                             .descriptorCount = 1,
                                             .descriptorType = bindings[binding].descriptorType,
                                             .pBufferInfo = &info};
            VK_FUNCTION(context, vkCmdPushDescriptorSet)(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline.layout(), 0,
                                                         1, &write);
        };
        pipeline.bind(commands);
        push(1, sum);
        for (VkBuffer input : {three.get(), forty.get()}) {
            push(0, input);
            vkCmdDispatch(commands, 1, 1, 1);
            barrier(commands);
        }
    });
    CHECK(*sum.data<uint32_t>() == 43);
}

TEST_CASE("F21: the last of 1,000 combined image samplers is written after binding, and sampled") {
    constexpr uint32_t kCount = 1000;
    const Context context;
    VkPhysicalDeviceVulkan12Properties limits{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_PROPERTIES};
    VkPhysicalDeviceProperties2 properties{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &limits};
    vkGetPhysicalDeviceProperties2(context.physical_device(), &properties);
    CHECK(limits.maxPerStageDescriptorUpdateAfterBindSamplers >= 500'000);

    const VkDescriptorSetLayoutBinding binding{0, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, 500'000,
                                               VK_SHADER_STAGE_ALL};
    const VkDescriptorBindingFlags flags = VK_DESCRIPTOR_BINDING_UPDATE_AFTER_BIND_BIT |
                                           VK_DESCRIPTOR_BINDING_PARTIALLY_BOUND_BIT |
                                           VK_DESCRIPTOR_BINDING_VARIABLE_DESCRIPTOR_COUNT_BIT;
    const VkDescriptorSetLayoutBindingFlagsCreateInfo flag_list{
        VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_BINDING_FLAGS_CREATE_INFO, nullptr, 1, &flags};
    const Owned<VkDescriptorSetLayout> layout = context.create(
        VkDescriptorSetLayoutCreateInfo{.pNext = &flag_list,
                                        .flags = VK_DESCRIPTOR_SET_LAYOUT_CREATE_UPDATE_AFTER_BIND_POOL_BIT,
                                        .bindingCount = 1,
                                        .pBindings = &binding});
    const VkDescriptorPoolSize size{binding.descriptorType, kCount};
    const Owned<VkDescriptorPool> pool =
        context.create(VkDescriptorPoolCreateInfo{.flags = VK_DESCRIPTOR_POOL_CREATE_UPDATE_AFTER_BIND_BIT,
                                                  .maxSets = 1,
                                                  .poolSizeCount = 1,
                                                  .pPoolSizes = &size});
    const VkDescriptorSetVariableDescriptorCountAllocateInfo count{
        VK_STRUCTURE_TYPE_DESCRIPTOR_SET_VARIABLE_DESCRIPTOR_COUNT_ALLOCATE_INFO, nullptr, 1, &kCount};
    VkDescriptorSet set = nullptr;
    VK_CHECK(allocate_set(context, pool, layout, &set, &count));

    const Image texture(context);
    const Image target(context);
    texture.upload(std::vector(16, kGreen));
    const Owned<VkSampler> sampler = make_sampler(context);
    const Pipeline pipeline = Pipeline::graphics(context, {.fragment = R"(
        #extension GL_EXT_nonuniform_qualifier : require
        layout(binding = 0) uniform sampler2D textures[];
        layout(push_constant) uniform Push { uint index; };
        layout(location = 0) out vec4 color;
        void main() { color = texture(textures[index], vec2(0.5)); })",
                                                           .sets = {layout}});
    context.submit([&](VkCommandBuffer commands) {
        pipeline.bind(commands, {set});
        pipeline.push(commands, kCount - 1);
        paint(commands, target, [&] { vkCmdDraw(commands, 3, 1, 0, 0); });
        const VkDescriptorImageInfo image{sampler, texture.view(), VK_IMAGE_LAYOUT_GENERAL};
        const VkWriteDescriptorSet write{
            VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, nullptr, set, 0, kCount - 1, 1, binding.descriptorType, &image};
        vkUpdateDescriptorSets(context.device(), 1, &write, 0, nullptr);
    });
    CHECK(count_of(target, kGreen) == 16);
}

TEST_CASE("F22: maxVariableDescriptorCount is the largest count that is supported") {
    const Context context;
    const auto support_for = [&](uint32_t count) {
        const std::array<VkDescriptorSetLayoutBinding, 2> bindings{
            {{0, VK_DESCRIPTOR_TYPE_SAMPLER, 1, VK_SHADER_STAGE_ALL},
             {1, VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, count, VK_SHADER_STAGE_ALL}}};
        const std::array<VkDescriptorBindingFlags, 2> flags{0, VK_DESCRIPTOR_BINDING_VARIABLE_DESCRIPTOR_COUNT_BIT};
        const VkDescriptorSetLayoutBindingFlagsCreateInfo flag_list{
            VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_BINDING_FLAGS_CREATE_INFO, nullptr, 2, flags.data()};
        const VkDescriptorSetLayoutCreateInfo info{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, &flag_list, 0,
                                                   2, bindings.data()};
        VkDescriptorSetVariableDescriptorCountLayoutSupport variable{
            VK_STRUCTURE_TYPE_DESCRIPTOR_SET_VARIABLE_DESCRIPTOR_COUNT_LAYOUT_SUPPORT};
        VkDescriptorSetLayoutSupport support{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_SUPPORT, &variable};
        vkGetDescriptorSetLayoutSupport(context.device(), &info, &support);
        return std::pair(support.supported, variable.maxVariableDescriptorCount);
    };
    const uint32_t largest = support_for(0).second;
    CHECK(largest >= 500'000);
    CHECK(support_for(largest).first == VK_TRUE);
    CHECK(support_for(largest + 1).first == VK_FALSE);
}

TEST_CASE("A full descriptor pool says so, and has room again after a free or a reset") {
    const Context context;
    const VkDescriptorSetLayoutBinding binding{0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 5, VK_SHADER_STAGE_ALL};
    const Owned<VkDescriptorSetLayout> layout =
        context.create(VkDescriptorSetLayoutCreateInfo{.bindingCount = 1, .pBindings = &binding});
    const VkDescriptorPoolSize size{binding.descriptorType, 15};
    const Owned<VkDescriptorPool> pool =
        context.create(VkDescriptorPoolCreateInfo{.flags = VK_DESCRIPTOR_POOL_CREATE_FREE_DESCRIPTOR_SET_BIT,
                                                  .maxSets = 3,
                                                  .poolSizeCount = 1,
                                                  .pPoolSizes = &size});
    std::array<VkDescriptorSet, 3> sets{};
    for (int round = 0; round < 2; ++round) {
        for (VkDescriptorSet& set : sets) VK_CHECK(allocate_set(context, pool, layout, &set));
        VkDescriptorSet extra = sets[0];
        CHECK(allocate_set(context, pool, layout, &extra) == VK_ERROR_OUT_OF_POOL_MEMORY);
        CHECK(extra == nullptr);
        for (size_t i = 0; i < 10; ++i) {
            VK_CHECK(vkFreeDescriptorSets(context.device(), pool, 1, &sets[i % 3]));
            VK_CHECK(allocate_set(context, pool, layout, &sets[i % 3]));
        }
        VK_CHECK(vkResetDescriptorPool(context.device(), pool, 0));
    }
}

}  // namespace
}  // namespace ingot::test::painting
