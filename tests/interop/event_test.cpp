// MTLSharedEvent as a semaphore or a VkEvent.
#include <thread>

#include "interop/sharing.hpp"

#if __has_include(<metalsim/metalsim.h>)
#include <metalsim/metalsim.h>
#endif

namespace ingot::test {
namespace {

constexpr uint64_t kLongWaitNanoseconds = 60'000'000'000;
constexpr uint64_t kShortWaitNanoseconds = 20'000'000;

uint64_t counter_of(const Context& context, VkSemaphore semaphore) {
    uint64_t value = 0;
    VK_CHECK(vkGetSemaphoreCounterValue(context.device(), semaphore, &value));
    return value;
}

void wait_for_value(const Context& context, VkSemaphore semaphore, uint64_t value) {
    const VkSemaphoreWaitInfo info{VK_STRUCTURE_TYPE_SEMAPHORE_WAIT_INFO, nullptr, 0, 1, &semaphore, &value};
    VK_CHECK(vkWaitSemaphores(context.device(), &info, kLongWaitNanoseconds));
}

bool is_held(const Context& context, VkFence fence) {
    return vkWaitForFences(context.device(), 1, &fence, VK_TRUE, kShortWaitNanoseconds) == VK_TIMEOUT;
}

TEST_CASE_METHOD(Sharing, "A timeline semaphore's counter is its event's value", "[event]") {
    const auto type = timeline_from(5, &kExportsEvent);
    const auto semaphore = context.create(VkSemaphoreCreateInfo{.pNext = &type});
    MTL::SharedEvent* event = export_event(semaphore);
    const long before = references(event);
    CHECK(export_event(semaphore) == event);
    CHECK(references(event) == before);
    CHECK(event->signaledValue() == 5);

    event->setSignaledValue(6);
    CHECK(counter_of(context, semaphore) == 6);
    const VkSemaphoreSignalInfo signal{VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, nullptr, semaphore, 7};
    VK_CHECK(vkSignalSemaphore(context.device(), &signal));
    CHECK(event->signaledValue() == 7);

    std::thread later(
        [&] { finish(native.commit([&](MTL::CommandBuffer* commands) { commands->encodeSignalEvent(event, 20); })); });
    wait_for_value(context, semaphore, 20);
    later.join();
}

TEST_CASE_METHOD(Sharing, "An imported event takes the initial value, if it is higher", "[event]") {
    const auto event = native.event(10);
    const auto import = event_import(event.get());
    const auto lower = timeline_from(3, &import);
    const auto higher = timeline_from(12, &import);
    auto first = context.create(VkSemaphoreCreateInfo{.pNext = &lower});
    CHECK(counter_of(context, first) == event->signaledValue());
    auto second = context.create(VkSemaphoreCreateInfo{.pNext = &higher});
    CHECK((event->signaledValue() == 12 && counter_of(context, first) == 12));
    CHECK(export_event(second) == event.get());
    CHECK(references(event.get()) == 3);
    first.reset();
    second.reset();
    CHECK(references(event.get()) == 1);
}

TEST_CASE_METHOD(Sharing, "F4: a binary semaphore's nth signal is its event's starting value + n", "[event]") {
    const auto semaphore = context.create(VkSemaphoreCreateInfo{.pNext = &kExportsEvent});
    MTL::SharedEvent* event = export_event(semaphore);
    REQUIRE(event != nullptr);
    const auto type = timeline_from(0, &kExportsEvent);
    const auto gate = context.create(VkSemaphoreCreateInfo{.pNext = &type});
    for (uint64_t round = 1; round <= 2; ++round) {
        const auto fence = context.create(VkFenceCreateInfo{});
        submit({gate, round}, nullptr, {semaphore}, 0);
        submit({semaphore}, nullptr, {}, 1, fence);
        CHECK(is_held(context, fence));
        export_event(gate)->setSignaledValue(round);
        wait(context, fence);
        CHECK(event->signaledValue() == round);
    }
    VK_CHECK(vkDeviceWaitIdle(context.device()));
}

TEST_CASE_METHOD(Sharing, "An imported binary semaphore counts from its event's value, whoever signals", "[event]") {
    const auto event = native.event(40);
    const auto import = event_import(event.get());
    const auto semaphore = context.create(VkSemaphoreCreateInfo{.pNext = &import});
    for (const uint64_t value : {41, 42}) {
        const auto fence = context.create(VkFenceCreateInfo{});
        submit({semaphore}, nullptr, {}, 0, fence);
        CHECK(is_held(context, fence));
        event->setSignaledValue(value);
        wait(context, fence);
    }
    submit({}, nullptr, {semaphore});
    VK_CHECK(vkQueueWaitIdle(context.queue()));
    CHECK(event->signaledValue() == 43);
}

TEST_CASE_METHOD(Sharing, "A VkEvent's value is odd while it is set, and each change adds 1", "[event]") {
    const auto event = context.create(VkEventCreateInfo{.pNext = &kExportsEvent});
    MTL::SharedEvent* shared = export_event(nullptr, event);
    REQUIRE(shared != nullptr);
    VK_CHECK(vkSetEvent(context.device(), event));
    VK_CHECK(vkSetEvent(context.device(), event));
    CHECK(shared->signaledValue() == 1);
    shared->setSignaledValue(2);
    CHECK(vkGetEventStatus(context.device(), event) == VK_EVENT_RESET);

    const CommandBuffer pulse(context, [&](VkCommandBuffer commands) {
        vkCmdSetEvent(commands, event, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT);
        vkCmdResetEvent(commands, event, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT);
    });
    for (const uint64_t expected : {4, 6}) {
        pulse.submit_and_wait();
        CHECK(shared->signaledValue() == expected);
    }
}

TEST_CASE_METHOD(Sharing, "Commands wait for native code to set an imported VkEvent", "[event]") {
    const auto shared = native.event(8);
    const auto import = event_import(shared.get());
    auto event = context.create(VkEventCreateInfo{.pNext = &import});
    CHECK(references(shared.get()) == 2);
    const Buffer buffer(context, 4);
    const CommandBuffer fill(context, [&](VkCommandBuffer commands) {
        vkCmdWaitEvents(commands, 1, &event.get(), VK_PIPELINE_STAGE_HOST_BIT, VK_PIPELINE_STAGE_TRANSFER_BIT, 0,
                        nullptr, 0, nullptr, 0, nullptr);
        vkCmdFillBuffer(commands, buffer, 0, 4, 0x11111111);
    });
    const auto fence = context.create(VkFenceCreateInfo{});
    fill.submit(fence);
    CHECK(is_held(context, fence));
    CHECK(*buffer.data<uint32_t>() == 0);
    shared->setSignaledValue(9);
    wait(context, fence);
    CHECK(*buffer.data<uint32_t>() == 0x11111111);
    CHECK(vkGetEventStatus(context.device(), event) == VK_EVENT_SET);
    event.reset();
    CHECK(references(shared.get()) == 1);
}

TEST_CASE_METHOD(Sharing, "A wait inside a pass holds the stages that run as compute", "[event]") {
    const auto shared = native.event(8);
    const auto import = event_import(shared.get());
    auto event = context.create(VkEventCreateInfo{.pNext = &import});
    const Buffer buffer(context, std::vector<uint32_t>{1, 0});
    const DescriptorSet set(context, {storage_buffer(buffer)});
    const Image target(context);
    const Pipeline pipeline = Pipeline::graphics(context, {.vertex = R"(
        layout(binding = 0) buffer Words { uint given, seen; };
        void main() { seen = given; gl_CullDistance[0] = 1; })",
                                                           .sets = {set.layout()}});
    const CommandBuffer draw(context, [&](VkCommandBuffer commands) {
        begin_rendering(commands, {.colors = {&target}});
        vkCmdWaitEvents(commands, 1, &event.get(), VK_PIPELINE_STAGE_ALL_GRAPHICS_BIT,
                        VK_PIPELINE_STAGE_VERTEX_SHADER_BIT, 0, nullptr, 0, nullptr, 0, nullptr);
        pipeline.bind(commands, {set});
        vkCmdDraw(commands, 3, 1, 0, 0);
        vkCmdEndRendering(commands);
    });
    const auto fence = context.create(VkFenceCreateInfo{});
    draw.submit(fence);
    CHECK(is_held(context, fence));
    CHECK(buffer.data<uint32_t>()[1] == 0);
    buffer.data<uint32_t>()[0] = 2;
    shared->setSignaledValue(9);
    wait(context, fence);
    CHECK(buffer.data<uint32_t>()[1] == 2);
}

TEST_CASE_METHOD(Sharing, "Only a shared event can be imported as one", "[event]") {
    const auto plain = NS::TransferPtr(native.device()->newEvent());
    for (const auto& [object, cause] :
         {std::pair<void*, const char*>{nullptr, "is null"}, {plain.get(), "not an MTLSharedEvent"}}) {
        const auto import = event_import(object);
        const VkSemaphoreCreateInfo semaphore_info{VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, &import};
        const VkEventCreateInfo event_info{VK_STRUCTURE_TYPE_EVENT_CREATE_INFO, &import};
        const LogCapture log;
        VkSemaphore semaphore = nullptr;
        VkEvent event = nullptr;
        CHECK(vkCreateSemaphore(context.device(), &semaphore_info, nullptr, &semaphore) ==
              VK_ERROR_VALIDATION_FAILED_EXT);
        CHECK(vkCreateEvent(context.device(), &event_info, nullptr, &event) == VK_ERROR_VALIDATION_FAILED_EXT);
        CHECK(log.contains(cause));
    }
}

/// Only metalsim can tell.
uint64_t bytes_copied() {
#if __has_include(<metalsim/metalsim.h>)
    return metalsim_counter(METALSIM_COUNTER_BLIT_BYTES) + metalsim_counter(METALSIM_COUNTER_CPU_BYTES);
#else
    return 0;
#endif
}

Metal<MTL::ComputePipelineState> native_kernel(MTL::Device* device, const char* source, const char* name) {
    const auto text = [](const char* characters) { return NS::String::string(characters, NS::UTF8StringEncoding); };
    NS::Error* error = nullptr;
    const auto library = NS::TransferPtr(device->newLibrary(text(source), nullptr, &error));
    if (!library) FAIL(error->localizedDescription()->utf8String());
    const auto function = NS::TransferPtr(library->newFunction(text(name)));
    return NS::TransferPtr(device->newComputePipelineState(function.get(), &error));
}

// Each side logs the texels that it finds and replaces them with a function of them, so any turn that is out of order
// or sees stale texels shows in the log.
TEST_CASE_METHOD(Sharing, "Two queues pass a texture back and forth 1,000 times by one event", "[event]") {
    constexpr uint32_t kFrames = 1000;
    const auto texture = native.texture(
        {.format = MTL::PixelFormatR32Uint, .usage = MTL::TextureUsageShaderRead | MTL::TextureUsageShaderWrite});
    std::vector<uint32_t> texels(16);
    for (uint32_t i = 0; i < 16; ++i) texels[i] = i;
    native.write(texture.get(), texels);
    const uint64_t copied_before = bytes_copied();

    const auto import = texture_import(texture.get());
    VkImageCreateInfo info = image_info(&import, VK_FORMAT_R32_UINT);
    info.usage = VK_IMAGE_USAGE_STORAGE_BIT;
    const auto image = context.create(info);
    const auto view = view_of(image, VK_FORMAT_R32_UINT);
    context.submit([&](VkCommandBuffer commands) {
        transition(commands, image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL);
    });
    const auto type = timeline_from(0, &kExportsEvent);
    const auto semaphore = context.create(VkSemaphoreCreateInfo{.pNext = &type});
    MTL::SharedEvent* event = export_event(semaphore);

    const Buffer vulkan_log(context, sizeof(uint32_t) * 16 * (kFrames + 1));
    const DescriptorSet set(context, {storage_image(view), storage_buffer(vulkan_log)});
    const Pipeline pipeline = Pipeline::compute(context, {.source = R"(
        layout(local_size_x = 4, local_size_y = 4) in;
        layout(binding = 0, r32ui) uniform uimage2D frame;
        layout(binding = 1) buffer Log { uint turns[16]; uint found[]; };
        void main() {
            uint texel = imageLoad(frame, ivec2(gl_LocalInvocationID)).x, index = gl_LocalInvocationIndex;
            found[16 * turns[index]++ + index] = texel;
            imageStore(frame, ivec2(gl_LocalInvocationID), uvec4(texel * 3 + 1));
        })",
                                                          .sets = {set.layout()}});
    const CommandBuffer vulkan_turn(context,
                                    [&](VkCommandBuffer commands) {
                                        pipeline.bind(commands, {set});
                                        vkCmdDispatch(commands, 1, 1, 1);
                                    },
                                    {.usage = VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT});
    const auto native_log = native.buffer(sizeof(uint32_t) * 16 * kFrames);
    const auto kernel = native_kernel(native.device(), R"(
        #include <metal_stdlib>
        using namespace metal;
        kernel void turn(texture2d<uint, access::read_write> frame [[texture(0)]], device uint* found [[buffer(0)]],
                         uint2 at [[thread_position_in_grid]]) {
            uint texel = frame.read(at).x;
            found[at.y * 4 + at.x] = texel;
            frame.write(uint4(texel * 5 + 2), at);
        })",
                                      "turn");

    Metal<MTL::CommandBuffer> last;
    for (uint64_t frame = 0; frame < kFrames; ++frame) {
        submit({semaphore, 2 * frame}, vulkan_turn, {semaphore, 2 * frame + 1});
        last = native.commit([&](MTL::CommandBuffer* commands) {
            commands->encodeWait(event, 2 * frame + 1);
            MTL::ComputeCommandEncoder* encoder = commands->computeCommandEncoder();
            encoder->setComputePipelineState(kernel.get());
            encoder->setTexture(texture.get(), 0);
            encoder->setBuffer(native_log.get(), frame * 16 * sizeof(uint32_t), 0);
            encoder->dispatchThreadgroups({1, 1, 1}, {4, 4, 1});
            encoder->endEncoding();
            commands->encodeSignalEvent(event, 2 * frame + 2);
        });
    }
    finish(last);
    VK_CHECK(vkQueueWaitIdle(context.queue()));
    CHECK(bytes_copied() == copied_before);

    uint32_t wrong_texels = 0;
    for (uint32_t i = 0; i < 16 * kFrames; ++i) {
        uint32_t& texel = texels[i % 16];
        wrong_texels += vulkan_log.data<uint32_t>()[16 + i] != texel;
        texel = texel * 3 + 1;
        wrong_texels += static_cast<uint32_t*>(native_log->contents())[i] != texel;
        texel = texel * 5 + 2;
    }
    CHECK(wrong_texels == 0);
    CHECK(native.read<uint32_t>(texture.get()) == texels);
}

}  // namespace
}  // namespace ingot::test
