// A program that makes, uses and destroys every kind of object, and checks what it computes, draws and presents.
#pragma once

#include <source_location>

#include "support/harness.hpp"
#include "surface/native.hpp"

namespace ingot::test {

/// How the program's calls are made, and so which of them meet a fault.
class Caller {
public:
    virtual ~Caller() = default;
    /// Repeats the call until it works. `line` is the program's.
    virtual void attempt(const std::function<VkResult()>& call, uint32_t line) = 0;
    /// For the calls that translate the program's own shaders.
    virtual void attempt_pipeline(const std::function<VkResult()>& call, uint32_t line) { attempt(call, line); }
    /// For calls that have no way to report a failure.
    virtual void call_infallible(const std::function<void()>& call, uint32_t /*line*/) { call(); }
};

/// Makes a call that fails once more. It must then work.
class RetryingCaller : public Caller {
public:
    void attempt(const std::function<VkResult()>& call, uint32_t line) override;

    std::vector<VkResult> errors;
};

class EveryObject {
public:
    static constexpr uint32_t kFrameCount = 4;

    explicit EveryObject(Caller& caller, const VkAllocationCallbacks* allocator = nullptr);
    ~EveryObject();

    void run();
    /// Records each command at the end of a block of the command buffer's memory, where it has to allocate.
    void record_at_every_offset();

private:
    using Where = std::source_location;

    void attempt(const std::function<VkResult()>& call, Where where = Where::current()) {
        caller_.attempt(call, where.line());
    }
    void attempt_pipeline(const std::function<VkResult()>& call, Where where = Where::current()) {
        caller_.attempt_pipeline(call, where.line());
    }
    void infallibly(const std::function<void()>& call, Where where = Where::current()) {
        caller_.call_infallible(call, where.line());
    }
    void clean_up_with(std::function<void()> call, Where where = Where::current()) {
        cleanups_.emplace_back([call = std::move(call), where, this] { infallibly(call, where); });
    }

    template <class Parent, class Info, class Handle>
    Handle make(VkResult (*create)(Parent, const Info*, const VkAllocationCallbacks*, Handle*),
                void (*destroy)(Parent, Handle, const VkAllocationCallbacks*), const std::type_identity_t<Info>& info,
                Where where = Where::current()) {
        Parent parent = std::get<Parent>(std::tuple(instance_, device_));
        Handle handle = nullptr;
        attempt([&] { return create(parent, &info, allocator_, &handle); }, where);
        clean_up_with([=, this] { destroy(parent, handle, allocator_); }, where);
        return handle;
    }

    void make_instance();
    void make_device();
    void make_resources();
    void ask_about(const VkImageCreateInfo& image);
    void make_descriptors();
    VkPipelineShaderStageCreateInfo make_stage(VkShaderStageFlagBits stage, const char* glsl);
    void make_pipelines();
    VkPipelineCache copy_cache(VkPipelineCache cache);
    void make_the_rest();
    void make_command_buffers();
    VkResult record(VkCommandBufferUsageFlags usage, uint32_t padding = 0) const;
    void submit(VkSemaphore wait, VkSemaphore signal);
    void compute_and_draw();
    void present();
    void present_frame(VkSwapchainKHR swapchain, uint8_t number);

    Caller& caller_;
    const VkAllocationCallbacks* allocator_;
    NativeObject layer_ = make_layer(1, 1);
    std::vector<std::function<void()>> cleanups_;
    VkInstance instance_ = nullptr;
    VkPhysicalDevice physical_device_ = nullptr;
    VkDevice device_ = nullptr;
    VkQueue queue_ = nullptr;
    uint32_t* words_ = nullptr;
    VkBuffer buffer_ = nullptr;
    VkImage image_ = nullptr;
    VkImageView view_ = nullptr;
    VkRenderPass pass_ = nullptr;
    VkFramebuffer framebuffer_ = nullptr;
    VkPipelineLayout layout_ = nullptr;
    VkDescriptorSet set_ = nullptr;
    VkPipeline compute_ = nullptr;
    VkPipeline graphics_ = nullptr;
    VkPipeline staged_ = nullptr;
    VkQueryPool statistics_ = nullptr;
    VkQueryPool queries_ = nullptr;
    VkEvent event_ = nullptr;
    VkCommandBuffer commands_ = nullptr;
    VkCommandBuffer secondary_ = nullptr;
};

}  // namespace ingot::test
