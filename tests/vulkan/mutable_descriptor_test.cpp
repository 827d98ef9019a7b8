#include "support/harness.hpp"

namespace ingot::test::mutable_descriptors {
namespace {

using Types = std::vector<VkDescriptorType>;

constexpr VkDescriptorType kMutable = VK_DESCRIPTOR_TYPE_MUTABLE_EXT;
constexpr VkDescriptorType kCombined = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;

Types single_types() {
    return {VK_DESCRIPTOR_TYPE_SAMPLER, VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER,
            VK_DESCRIPTOR_TYPE_STORAGE_BUFFER};
}

Types all_types() {
    Types types = single_types();
    types.push_back(kCombined);
    return types;
}

/// One binding or pool size of mutable descriptors.
struct TypeList {
    explicit TypeList(Types given) : types(std::move(given)) {}
    TypeList(const TypeList&) = delete;

    Types types;
    VkMutableDescriptorTypeListEXT list{static_cast<uint32_t>(types.size()), types.data()};
    VkMutableDescriptorTypeCreateInfoEXT info{VK_STRUCTURE_TYPE_MUTABLE_DESCRIPTOR_TYPE_CREATE_INFO_EXT, nullptr, 1,
                                              &list};
};

struct MutableDevice {
    VkPhysicalDeviceMutableDescriptorTypeFeaturesEXT features{
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MUTABLE_DESCRIPTOR_TYPE_FEATURES_EXT};
    LeakCheck leak_check;
    Context context{{.device_extensions = {VK_EXT_MUTABLE_DESCRIPTOR_TYPE_EXTENSION_NAME}, .features = &features}};
};

/// A set of one mutable array, in a pool that is just large enough.
struct MutableSet {
    MutableSet(const Context& context, const Types& types, uint32_t count, bool pool_knows_types = true) {
        const TypeList list(types);
        const VkDescriptorSetLayoutBinding binding{0, kMutable, count, VK_SHADER_STAGE_ALL};
        layout = context.create(
            VkDescriptorSetLayoutCreateInfo{.pNext = &list.info, .bindingCount = 1, .pBindings = &binding});
        const VkDescriptorPoolSize size{kMutable, count};
        pool = context.create(VkDescriptorPoolCreateInfo{
            .pNext = pool_knows_types ? &list.info : nullptr, .maxSets = 1, .poolSizeCount = 1, .pPoolSizes = &size});
        const VkDescriptorSetAllocateInfo info{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, nullptr, pool, 1,
                                               &layout.get()};
        result = vkAllocateDescriptorSets(context.device(), &info, &handle);
    }

    Owned<VkDescriptorSetLayout> layout;
    Owned<VkDescriptorPool> pool;
    VkDescriptorSet handle = nullptr;
    VkResult result;
};

struct Place {
    VkDescriptorSet set;
    uint32_t binding;
    uint32_t element;
};

void write(const Context& context, Place to, const Descriptor& descriptor) {
    const VkWriteDescriptorSet info{.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                    .dstSet = to.set,
                                    .dstBinding = to.binding,
                                    .dstArrayElement = to.element,
                                    .descriptorCount = 1,
                                    .descriptorType = descriptor.type,
                                    .pImageInfo = &descriptor.image,
                                    .pBufferInfo = &descriptor.buffer,
                                    .pTexelBufferView = &descriptor.texel_buffer};
    vkUpdateDescriptorSets(context.device(), 1, &info, 0, nullptr);
}

void copy(const Context& context, Place from, Place to, uint32_t count = 1) {
    const VkCopyDescriptorSet info{VK_STRUCTURE_TYPE_COPY_DESCRIPTOR_SET,
                                   nullptr,
                                   from.set,
                                   from.binding,
                                   from.element,
                                   to.set,
                                   to.binding,
                                   to.element,
                                   count};
    vkUpdateDescriptorSets(context.device(), 0, nullptr, 1, &info);
}

/// One descriptor of each type, in the order of all_types(), whose resources hold `first`, `first` + 1 and so on.
struct Resources {
    Resources(const Context& context, uint32_t first)
        : sampler(make_sampler(context)),
          image(context, {.format = VK_FORMAT_R32_UINT, .width = 1, .height = 1}),
          texels(context, std::vector{first + 1}),
          view(context.create(
              VkBufferViewCreateInfo{.buffer = texels, .format = VK_FORMAT_R32_UINT, .range = VK_WHOLE_SIZE})),
          words(context, std::vector{first + 2}),
          combined(context, image.options()) {
        image.upload(std::vector{first});
        combined.upload(std::vector{first + 3});
    }

    Owned<VkSampler> sampler;
    Image image;
    Buffer texels;
    Owned<VkBufferView> view;
    Buffer words;
    Image combined;
    std::vector<Descriptor> descriptors{image_descriptor(VK_DESCRIPTOR_TYPE_SAMPLER, nullptr, sampler),
                                        image_descriptor(VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, image.view()),
                                        {.type = VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER, .texel_buffer = view},
                                        storage_buffer(words),
                                        combined_image_sampler(combined.view(), sampler)};
};

/// What a shader reads through the elements of a set that holds Resources::descriptors, or all but the last.
std::vector<uint32_t> read_through(const Context& context, const MutableSet& set, bool has_combined) {
    const Buffer results(context, has_combined ? 16 : 12);
    const DescriptorSet output(context, {storage_buffer(results)});
    const Pipeline pipeline =
        Pipeline::compute(context, {.source = std::string(has_combined ? "#define COMBINED" : "") + R"(
        layout(binding = 0) uniform sampler samplers[4];
        layout(binding = 0) uniform utexture2D images[4];
        layout(binding = 0) uniform utextureBuffer texels[4];
        layout(binding = 0) buffer Words { uint word; } words[4];
        layout(binding = 0) uniform usampler2D combined[5];
        layout(set = 1, binding = 0) buffer Results { uint results[]; };
        void main() {
            results[0] = textureLod(usampler2D(images[1], samplers[0]), vec2(0), 0).r;
            results[1] = texelFetch(texels[2], 0).r;
            results[2] = words[3].word;
        #ifdef COMBINED
            results[3] = textureLod(combined[4], vec2(0), 0).r;
        #endif
        })",
                                    .sets = {set.layout, output.layout()}});
    context.submit([&](VkCommandBuffer commands) {
        pipeline.bind(commands, {set.handle, output});
        vkCmdDispatch(commands, 1, 1, 1);
    });
    return results.read<uint32_t>();
}

}  // namespace

TEST_CASE_METHOD(MutableDevice, "A mutable descriptor is whatever was last written to it", "[mutable]") {
    const Resources resources(context, 10);
    for (const bool has_combined : {false, true}) {
        const uint32_t count = has_combined ? 5 : 4;
        const MutableSet set(context, has_combined ? all_types() : single_types(), count);
        for (const uint32_t shift : {1, 0}) {
            for (uint32_t i = 0; i < count; ++i) {
                write(context, {set.handle, 0, i}, resources.descriptors[(i + shift) % count]);
            }
        }
        std::vector<uint32_t> expected{10, 11, 12, 13};
        expected.resize(count - 1);
        CHECK(read_through(context, set, has_combined) == expected);
    }
}

TEST_CASE_METHOD(MutableDevice, "Descriptors are copied between plain bindings and mutable ones of any size",
                 "[mutable]") {
    const Resources old_resources(context, 10);
    const Resources resources(context, 20);
    const DescriptorSet source(context, {resources.descriptors.begin(), resources.descriptors.end()});
    const DescriptorSet plain(context, {old_resources.descriptors.begin(), old_resources.descriptors.end()});
    const MutableSet wide(context, all_types(), 5);
    const MutableSet narrow(context, single_types(), 4);
    const MutableSet wide_again(context, all_types(), 5);

    for (uint32_t i = 0; i < 5; ++i) copy(context, {source, i, 0}, {wide.handle, 0, i});
    CHECK(read_through(context, wide, true) == std::vector<uint32_t>{20, 21, 22, 23});
    copy(context, {wide.handle, 0, 0}, {narrow.handle, 0, 0}, 4);
    CHECK(read_through(context, narrow, false) == std::vector<uint32_t>{20, 21, 22});
    copy(context, {narrow.handle, 0, 0}, {wide_again.handle, 0, 0}, 4);
    copy(context, {wide.handle, 0, 4}, {wide_again.handle, 0, 4});
    CHECK(read_through(context, wide_again, true) == std::vector<uint32_t>{20, 21, 22, 23});

    const MutableSet last(context, all_types(), 5);
    for (uint32_t i = 0; i < 5; ++i) {
        copy(context, {wide_again.handle, 0, i}, {plain, i, 0});
        copy(context, {plain, i, 0}, {last.handle, 0, i});
    }
    CHECK(read_through(context, last, true) == std::vector<uint32_t>{20, 21, 22, 23});
}

TEST_CASE_METHOD(MutableDevice, "A pool has room for the mutable types that it names, or else for any", "[mutable]") {
    CHECK(MutableSet(context, single_types(), 1000).result == VK_SUCCESS);
    CHECK(MutableSet(context, all_types(), 1000).result == VK_SUCCESS);
    CHECK(MutableSet(context, all_types(), 1000, false).result == VK_SUCCESS);
}

TEST_CASE_METHOD(MutableDevice, "A layout's support tells which types a mutable descriptor can take", "[mutable]") {
    if (default_driver() != Driver::kIngot) SKIP("the types are each driver's own choice");
    const auto is_supported = [&](const Types& types) {
        const TypeList list(types);
        const VkDescriptorSetLayoutBinding binding{0, kMutable, 1'000'000, VK_SHADER_STAGE_ALL};
        const VkDescriptorSetLayoutCreateInfo info{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, &list.info, 0,
                                                   1, &binding};
        VkDescriptorSetLayoutSupport support{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_SUPPORT};
        vkGetDescriptorSetLayoutSupport(context.device(), &info, &support);

        const LogCapture log;
        VkDescriptorSetLayout layout = nullptr;
        const VkResult result = vkCreateDescriptorSetLayout(context.device(), &info, nullptr, &layout);
        vkDestroyDescriptorSetLayout(context.device(), layout, nullptr);
        CHECK(result == (support.supported ? VK_SUCCESS : VK_ERROR_UNKNOWN));
        if (!support.supported) CHECK(log.contains("a mutable descriptor takes only"));
        return support.supported == VK_TRUE;
    };
    CHECK(is_supported(all_types()));
    CHECK(is_supported({VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER,
                        VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT}));
    CHECK(!is_supported({kCombined, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC}));
    CHECK(!is_supported({VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR}));
}

}  // namespace ingot::test::mutable_descriptors
