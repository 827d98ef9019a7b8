#include "vulkan/frame.hpp"

namespace bench::vulkan {

Frame::Frame(const Context& context, uint32_t count) : context_(context), count_(count) {}

void Frame::record() {
    const VkCommandBufferBeginInfo begin{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO, .flags = usage_};
    VK_CHECK(vkBeginCommandBuffer(commands_, &begin));
    encode();
}

void Frame::end() { VK_CHECK(vkEndCommandBuffer(commands_)); }

void Frame::submit() { commands_.submit(fence_); }

void Frame::wait() {
    ingot::test::wait(context_, fence_);
    VK_CHECK(vkResetFences(context_.device(), 1, &fence_.get()));
}

void Frame::encode() {
    begin_rendering(commands_, {.colors = {&target_}});
    bind_vertices(triangles_);
    draw();
    vkCmdEndRendering(commands_);
}

void Frame::bind_vertices(const Buffer& buffer) const {
    const VkDeviceSize offset = 0;
    vkCmdBindVertexBuffers(commands_, 0, 1, &buffer.get(), &offset);
}

Image Frame::make_target(VkFormat format, VkImageUsageFlags usage) const {
    return Image(context_, {.format = format, .width = kTargetSize, .height = kTargetSize, .usage = usage});
}

Meshes::Meshes(const Context& context, uint32_t count)
    : device_(context.device()),
      placements_(placements(count)),
      uniforms_(context, material_uniforms()),
      sampler_(make_sampler(context)) {
    const VkDescriptorSetLayoutBinding bindings[] = {
        {0, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, 1, VK_SHADER_STAGE_FRAGMENT_BIT},
        {1, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, 1, VK_SHADER_STAGE_FRAGMENT_BIT}};
    const VkDescriptorPoolSize sizes[] = {{bindings[0].descriptorType, kMaterialCount},
                                          {bindings[1].descriptorType, kMaterialCount}};
    layout_ = context.create(VkDescriptorSetLayoutCreateInfo{.bindingCount = 2, .pBindings = bindings});
    pool_ =
        context.create(VkDescriptorPoolCreateInfo{.maxSets = kMaterialCount, .poolSizeCount = 2, .pPoolSizes = sizes});
    allocate_sets(device_, pool_, layout_, sets_);
    for (uint32_t material = 0; material < kMaterialCount; ++material) {
        const ImageOptions texel{
            .width = 1, .height = 1, .usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT};
        textures_.emplace_back(context, texel).upload(std::vector{material_texel(material)});
        write(material, material);
    }
}

GraphicsOptions Meshes::options(const std::string& body) const {
    GraphicsOptions options = triangle_options(R"(
        layout(binding = 0) uniform Uniforms { float red; };
        layout(binding = 1) uniform sampler2D image;
        layout(location = 0) flat in float blue;
        vec4 material() { return vec4(red, texture(image, vec2(0.5)).g, blue, 1); }
    )" + body);
    options.vertex = R"(
        layout(push_constant) uniform Placement { vec2 offset; float depth; float shade; };
        layout(location = 0) in vec2 position;
        layout(location = 0) flat out float blue;
        void main() {
            gl_Position = vec4(position + offset, depth, 1);
            blue = shade;
        })";
    options.sets = {layout_};
    return options;
}

void Meshes::draw(VkCommandBuffer commands, VkPipelineLayout layout, bool with_materials) const {
    for (size_t mesh = 0; mesh < placements_.size(); ++mesh) {
        if (with_materials) {
            vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, layout, 0, 1,
                                    &sets_[mesh % kMaterialCount], 0, nullptr);
        }
        vkCmdPushConstants(commands, layout, VK_SHADER_STAGE_ALL, 0, sizeof(Placement), &placements_[mesh]);
        vkCmdDraw(commands, 3, 1, 0, 0);
    }
}

void Meshes::write(uint32_t set, uint32_t material) const {
    const VkDescriptorBufferInfo buffer{uniforms_, VkDeviceSize{material} * kUniformStrideBytes, sizeof(float)};
    const VkDescriptorImageInfo image{sampler_, textures_[material].view(), VK_IMAGE_LAYOUT_GENERAL};
    const VkWriteDescriptorSet writes[] = {{VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, nullptr, sets_[set], 0, 0, 1,
                                            VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, nullptr, &buffer},
                                           {VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, nullptr, sets_[set], 1, 0, 1,
                                            VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, &image}};
    vkUpdateDescriptorSets(device_, 2, writes, 0, nullptr);
}

GraphicsOptions triangle_options(const std::string& fragment) {
    return {.vertex = "layout(location = 0) in vec2 position; void main() { gl_Position = vec4(position, 0, 1); }",
            .fragment = fragment,
            .vertex_bindings = {{0, sizeof(Point)}},
            .vertex_attributes = {{0, 0, VK_FORMAT_R32G32_SFLOAT}}};
}

void allocate_sets(VkDevice device, VkDescriptorPool pool, VkDescriptorSetLayout layout,
                   std::span<VkDescriptorSet> sets) {
    const VkDescriptorSetAllocateInfo info{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, nullptr, pool, 1, &layout};
    for (VkDescriptorSet& set : sets) VK_CHECK(vkAllocateDescriptorSets(device, &info, &set));
}

namespace {

class VulkanApi : public Api {
public:
    std::unique_ptr<Workload> make(std::string_view name, uint32_t count) override {
        for (const auto make_one : {make_draws, make_passes, make_objects}) {
            if (std::unique_ptr<Workload> workload = make_one(context_, name, count)) return workload;
        }
        return nullptr;
    }

private:
    static ContextOptions options() {
        ContextOptions options;
        // Without this the loader hides MoltenVK.
        options.instance_extensions = {VK_KHR_PORTABILITY_ENUMERATION_EXTENSION_NAME};
        const Instance instance({.extensions = options.instance_extensions});
        for (const char* name : {VK_EXT_METAL_OBJECTS_EXTENSION_NAME, "VK_KHR_portability_subset"}) {
            if (instance.has_device_extension(name)) options.device_extensions.push_back(name);
        }
        return options;
    }

    Context context_{options()};
};

}  // namespace
}  // namespace bench::vulkan

std::unique_ptr<bench::Api> bench::open_vulkan() { return std::make_unique<vulkan::VulkanApi>(); }
