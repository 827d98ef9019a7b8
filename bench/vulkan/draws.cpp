// The workloads that are one pass of many draws.
#include "vulkan/frame.hpp"

namespace bench::vulkan {
namespace {

GraphicsOptions flat_options(const std::string& color,
                             VkPrimitiveTopology topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST) {
    GraphicsOptions options =
        triangle_options("layout(location = 0) out vec4 color; void main() { color = vec4(" + color + ", 1); }");
    options.topology = topology;
    return options;
}

class PlainDraws : public Frame {
public:
    PlainDraws(const Context& context, uint32_t count, const GraphicsOptions& options = flat_options("1, 0, 0"))
        : Frame(context, count), red_(Pipeline::graphics(context, options)) {}

protected:
    void draw() override {
        red_.bind(commands_);
        for (uint32_t i = 0; i < count_; ++i) vkCmdDraw(commands_, 3, 1, first_vertex(i), 0);
    }

    const Pipeline red_;
};

// These two put each triangle through more stages, which leave its outline as it is.
GraphicsOptions tessellated() {
    GraphicsOptions options = flat_options("1, 0, 0", VK_PRIMITIVE_TOPOLOGY_PATCH_LIST);
    options.control = R"(
        layout(vertices = 3) out;
        void main() {
            gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;
            gl_TessLevelOuter[gl_InvocationID] = gl_TessLevelInner[0] = 4 + gl_PrimitiveID;
        })";
    options.evaluation = R"(
        layout(triangles) in;
        void main() {
            gl_Position = mat3x4(gl_in[0].gl_Position, gl_in[1].gl_Position, gl_in[2].gl_Position) * gl_TessCoord;
        })";
    return options;
}

GraphicsOptions with_geometry() {
    GraphicsOptions options = flat_options("1, 0, 0");
    options.geometry = R"(
        layout(triangles) in;
        layout(triangle_strip, max_vertices = 4) out;
        void main() {
            for (int i = 0; i < 4; ++i) {
                gl_Position = i == 2 ? mix(gl_in[0].gl_Position, gl_in[2].gl_Position, 0.5) : gl_in[min(i, 2)].gl_Position;
                EmitVertex();
            }
        })";
    return options;
}

class ReusedDraws : public PlainDraws {
public:
    ReusedDraws(const Context& context, uint32_t count) : PlainDraws(context, count) {
        usage_ = 0;
        PlainDraws::record();
        PlainDraws::end();
    }

    void record() override {}
    void end() override {}
};

class DrawsAmongAllocations : public PlainDraws {
public:
    DrawsAmongAllocations(const Context& context, uint32_t count) : PlainDraws(context, kBindlessDraws) {
        for (uint32_t i = 0; i < count; ++i) bystanders_.emplace_back(context, 16);
    }

private:
    std::deque<Buffer> bystanders_;
};

class PipelineDraws : public PlainDraws {
public:
    using PlainDraws::PlainDraws;

private:
    void draw() override {
        for (uint32_t i = 0; i < count_; ++i) {
            const bool is_odd = i % 2 != 0;
            vkCmdBindPipeline(commands_, VK_PIPELINE_BIND_POINT_GRAPHICS, is_odd ? green_ : red_);
            bind_vertices(is_odd ? next_row_ : triangles_);
            vkCmdDraw(commands_, 3, 1, first_vertex(i), 0);
        }
    }

    const Pipeline green_ = Pipeline::graphics(context_, flat_options("0, 1, 0"));
    const Buffer next_row_{context_, pixel_triangles(kTargetSize)};
};

class IndirectDraws : public PlainDraws {
public:
    using PlainDraws::PlainDraws;

protected:
    static constexpr uint32_t kStrideBytes = sizeof(VkDrawIndirectCommand);

    void draw() override {
        red_.bind(commands_);
        vkCmdDrawIndirect(commands_, arguments_, 0, count_, kStrideBytes);
    }

    const Buffer arguments_{context_, indirect_draws(count_)};
};

class CountedDraws : public IndirectDraws {
public:
    using IndirectDraws::IndirectDraws;

private:
    void draw() override {
        red_.bind(commands_);
        for (VkDeviceSize i = 0; i < count_; ++i) {
            vkCmdDrawIndirectCount(commands_, arguments_, i * kStrideBytes, one_, 0, 1, kStrideBytes);
        }
    }

    const Buffer one_{context_, std::vector{1U}};
};

class MeshDraws : public Frame {
public:
    using Frame::Frame;

protected:
    void draw() override {
        pipeline_.bind(commands_);
        meshes_.draw(commands_, pipeline_.layout());
    }

    const Meshes meshes_{context_, count_};
    const Pipeline pipeline_ = Pipeline::graphics(context_, meshes_.options());
};

class DescriptorWrites : public MeshDraws {
public:
    using MeshDraws::MeshDraws;

    void record() override {
        for (uint32_t i = 0; i < count_; ++i) meshes_.write(i % kMaterialCount, (i + 1) % kMaterialCount);
    }
    void end() override {}
    void submit() override {}
    void wait() override {}

    std::vector<uint32_t> pixels() override {
        MeshDraws::record();
        MeshDraws::end();
        commands_.submit_and_wait();
        return MeshDraws::pixels();
    }
};

class BindlessDraws : public Frame {
public:
    BindlessDraws(const Context& context, uint32_t count) : Frame(context, count) {
        make_textures();
        const VkDescriptorPoolSize size{VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, count_};
        pool_ = context.create(VkDescriptorPoolCreateInfo{.flags = VK_DESCRIPTOR_POOL_CREATE_UPDATE_AFTER_BIND_BIT,
                                                          .maxSets = 1,
                                                          .poolSizeCount = 1,
                                                          .pPoolSizes = &size});
        allocate_sets(context.device(), pool_, layout_, {&set_, 1});
        std::vector<VkDescriptorImageInfo> infos;
        infos.reserve(count_);
        for (const Owned<VkImageView>& view : views_) infos.push_back({nullptr, view, VK_IMAGE_LAYOUT_GENERAL});
        const VkWriteDescriptorSet write{
            VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, nullptr, set_, 0, 0, count_, size.type, infos.data()};
        vkUpdateDescriptorSets(context.device(), 1, &write, 0, nullptr);
    }

private:
    void draw() override {
        pipeline_.bind(commands_, {set_});
        for (uint32_t i = 0; i < kBindlessDraws; ++i) {
            pipeline_.push(commands_, bindless_index(i, count_));
            vkCmdDraw(commands_, 3, 1, first_vertex(i), 0);
        }
    }

    Owned<VkDescriptorSetLayout> make_layout() const {
        const VkDescriptorSetLayoutBinding binding{0, VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, count_,
                                                   VK_SHADER_STAGE_FRAGMENT_BIT};
        const VkDescriptorBindingFlags flags =
            VK_DESCRIPTOR_BINDING_UPDATE_AFTER_BIND_BIT | VK_DESCRIPTOR_BINDING_PARTIALLY_BOUND_BIT;
        const VkDescriptorSetLayoutBindingFlagsCreateInfo chain{
            VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_BINDING_FLAGS_CREATE_INFO, nullptr, 1, &flags};
        return context_.create(
            VkDescriptorSetLayoutCreateInfo{.pNext = &chain,
                                            .flags = VK_DESCRIPTOR_SET_LAYOUT_CREATE_UPDATE_AFTER_BIND_POOL_BIT,
                                            .bindingCount = 1,
                                            .pBindings = &binding});
    }

    Pipeline make_pipeline() const {
        GraphicsOptions options = triangle_options(R"(
            #extension GL_EXT_nonuniform_qualifier : require
            #extension GL_EXT_samplerless_texture_functions : require
            layout(binding = 0) uniform texture2D textures[];
            layout(push_constant) uniform Push { uint index; };
            layout(location = 0) out vec4 color;
            void main() { color = texelFetch(textures[index], ivec2(0), 0); })");
        options.sets = {layout_};
        return Pipeline::graphics(context_, options);
    }

    void make_textures() {
        const VkImageCreateInfo info{.imageType = VK_IMAGE_TYPE_2D,
                                     .format = VK_FORMAT_R8G8B8A8_UNORM,
                                     .extent = {1, 1, 1},
                                     .mipLevels = 1,
                                     .arrayLayers = 1,
                                     .samples = VK_SAMPLE_COUNT_1_BIT,
                                     .usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT};
        for (uint32_t i = 0; i < count_; ++i) images_.push_back(context_.create(info));
        VkMemoryRequirements needs;
        vkGetImageMemoryRequirements(context_.device(), images_.front(), &needs);
        const VkDeviceSize stride = (needs.size + needs.alignment - 1) / needs.alignment * needs.alignment;
        needs.size = stride * count_;
        memory_ = context_.allocate(needs, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT);
        VkImageViewCreateInfo view = target_.view_info();
        for (uint32_t i = 0; i < count_; ++i) {
            view.image = images_[i];
            VK_CHECK(vkBindImageMemory(context_.device(), view.image, memory_, i * stride));
            views_.push_back(context_.create(view));
        }
        context_.submit([&](VkCommandBuffer commands) {
            for (uint32_t material = 0; material < kMaterialCount; ++material) {
                VkImage image = images_[bindless_index(material, count_)];
                texels_.data<uint32_t>()[material] = material_texel(material);
                const VkBufferImageCopy copy{.bufferOffset = material * sizeof(uint32_t),
                                             .imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                                             .imageExtent = info.extent};
                transition(commands, image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL);
                vkCmdCopyBufferToImage(commands, texels_, image, VK_IMAGE_LAYOUT_GENERAL, 1, &copy);
            }
        });
    }

    const Owned<VkDescriptorSetLayout> layout_ = make_layout();
    const Pipeline pipeline_ = make_pipeline();
    const Buffer texels_{context_, kMaterialCount * sizeof(uint32_t)};
    Owned<VkDeviceMemory> memory_;
    std::vector<Owned<VkImage>> images_;
    std::vector<Owned<VkImageView>> views_;
    Owned<VkDescriptorPool> pool_;
    VkDescriptorSet set_ = nullptr;
};

}  // namespace

std::unique_ptr<Workload> make_draws(const Context& context, std::string_view name, uint32_t count) {
    if (name == "draws") return std::make_unique<PlainDraws>(context, count);
    if (name == "fans")
        return std::make_unique<PlainDraws>(context, count,
                                            flat_options("1, 0, 0", VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN));
    if (name == "tessellation") return std::make_unique<PlainDraws>(context, count, tessellated());
    if (name == "geometry") return std::make_unique<PlainDraws>(context, count, with_geometry());
    if (name == "reused") return std::make_unique<ReusedDraws>(context, count);
    if (name == "allocations") return std::make_unique<DrawsAmongAllocations>(context, count);
    if (name == "pipelines") return std::make_unique<PipelineDraws>(context, count);
    if (name == "indirect") return std::make_unique<IndirectDraws>(context, count);
    if (name == "counted") return std::make_unique<CountedDraws>(context, count);
    if (name == "sets") return std::make_unique<MeshDraws>(context, count);
    if (name == "writes") return std::make_unique<DescriptorWrites>(context, count);
    if (name == "bindless") return std::make_unique<BindlessDraws>(context, count);
    return nullptr;
}

}  // namespace bench::vulkan
