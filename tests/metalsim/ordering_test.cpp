// Work that Metal orders runs in order, and work that it does not order runs backwards.
#include <metalsim/metalsim.h>

#include <atomic>
#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>
#include <thread>

#include "plain/gpu.hpp"

namespace plain {
namespace {

constexpr uint32_t kNew = 0x01010101;

// A producer fills `first`, and a consumer copies it to `second`.
struct Handover : Gpu {
    MTL::Buffer* first = buffer(4, kUntracked);
    MTL::Buffer* second = buffer(4, kUntracked);
    MTL::Fence* fence = pooled(device->newFence());
    MTL::SharedEvent* event = pooled(device->newSharedEvent());

    void produce(MTL::Buffer* target = nullptr) {
        MTL::BlitCommandEncoder* encoder = blit();
        encoder->fillBuffer(target ? target : first, {0, 4}, 1);
        encoder->updateFence(fence);
        encoder->endEncoding();
    }

    void consume(bool waits) {
        MTL::BlitCommandEncoder* encoder = blit();
        if (waits) encoder->waitForFence(fence);
        encoder->copyFromBuffer(first, 0, second, 0, 4);
        encoder->endEncoding();
    }

    // Holds the queue until `release`, so that what is committed meanwhile starts together.
    void hold() {
        gate = queue->commandBuffer();
        gate->enqueue();
    }

    void release() {
        gate->commit();
        metalsim_wait_until_idle();
    }

    bool arrived() { return *words(second) == kNew; }

    MTL::CommandBuffer* gate = nullptr;
};

// A seed puts some dependent encoders off, so an order that a fence only half fixes is sometimes the right one.
constexpr int kRounds = 64;

int arrivals(const std::function<void(Handover&)>& encode) {
    int count = 0;
    for (int round = 0; round < kRounds; ++round) {
        Handover gpu;
        encode(gpu);
        gpu.run();
        count += gpu.arrived();
    }
    return count;
}

TEST_CASE_METHOD(Handover, "Only a fence orders encoders of untracked resources") {
    const bool waits = GENERATE(false, true);
    const bool two_command_buffers = GENERATE(false, true);
    hold();
    produce();
    if (two_command_buffers) commit();
    consume(waits);
    commit();
    release();
    CHECK(arrived() == waits);
}

TEST_CASE_METHOD(Handover, "Tracked resources order encoders and blits by themselves") {
    first = buffer(4);
    SECTION("encoders") {
        hold();
        produce();
        commit();
        consume(false);
        commit();
        release();
    }
    SECTION("blits") {
        MTL::BlitCommandEncoder* encoder = blit();
        encoder->fillBuffer(first, {0, 4}, 1);
        encoder->copyFromBuffer(first, 0, second, 0, 4);
        run(encoder);
    }
    CHECK(arrived());
}

TEST_CASE_METHOD(Handover, "Nothing orders the untracked blits of one encoder") {
    MTL::BlitCommandEncoder* encoder = blit();
    encoder->fillBuffer(first, {0, 4}, 1);
    encoder->copyFromBuffer(first, 0, second, 0, 4);
    run(encoder);
    CHECK(!arrived());
}

TEST_CASE_METHOD(Handover, "Concurrent dispatches need a barrier, and serial ones do not") {
    const MTL::DispatchType type = GENERATE(MTL::DispatchTypeSerial, MTL::DispatchTypeConcurrent);
    const bool barrier = GENERATE(false, true);
    MTL::ComputeCommandEncoder* encoder = compute("copy_word", type);
    dispatch_one(encoder, {buffer_of({kNew}), first});
    if (barrier) encoder->memoryBarrier(MTL::BarrierScopeBuffers);
    dispatch_one(encoder, {first, second});
    run(encoder);
    CHECK(arrived() == (barrier || type == MTL::DispatchTypeSerial));
}

TEST_CASE("A wait sees only the latest update of a fence") {
    CHECK(arrivals([](Handover& gpu) {
              gpu.produce();
              gpu.produce(gpu.buffer(4, kUntracked));
              gpu.consume(true);
          }) < kRounds / 2);
}

TEST_CASE_METHOD(Handover, "An empty encoder is dropped with its fences") {
    produce();
    MTL::Fence* relayed = pooled(device->newFence());
    MTL::BlitCommandEncoder* relay = blit();
    relay->waitForFence(fence);
    relay->updateFence(relayed);
    relay->endEncoding();
    fence = relayed;
    consume(true);
    run();
    CHECK(!arrived());
}

TEST_CASE_METHOD(Handover, "A wait before the fragment stage leaves the vertex stage free") {
    const MTL::RenderStages stage = GENERATE(MTL::RenderStageVertex, MTL::RenderStageFragment);
    produce();
    MTL::RenderCommandEncoder* encoder = painter(describe_pass(texture()));
    encoder->setRenderPipelineState(pipeline(describe_pipeline("cover_and_copy")));
    encoder->setVertexBuffer(first, 0, 0);
    encoder->setVertexBuffer(second, 0, 1);
    encoder->waitForFence(fence, stage);
    draw_triangle(encoder);
    run(encoder);
    CHECK(arrived() == (stage == MTL::RenderStageVertex));
}

TEST_CASE("An update after the vertex stage does not cover the attachments") {
    const auto arrivals_after = [](MTL::RenderStages stage) {
        return arrivals([=](Handover& gpu) {
            MTL::Texture* target = pooled(gpu.heap(1 << 14)->newTexture(describe_texture(), 0));
            MTL::RenderPassDescriptor* pass = describe_pass(target);
            pass->colorAttachments()->object(0)->setClearColor({1 / 255.0, 1 / 255.0, 1 / 255.0, 1 / 255.0});
            MTL::RenderCommandEncoder* encoder = gpu.render(pass);
            encoder->updateFence(gpu.fence, stage);
            encoder->endEncoding();
            MTL::BlitCommandEncoder* reader = gpu.blit();
            reader->waitForFence(gpu.fence);
            reader->copyFromTexture(target, 0, 0, {0, 0, 0}, kOneThread, gpu.second, 0, 4, 0);
            reader->endEncoding();
        });
    };
    CHECK(arrivals_after(MTL::RenderStageVertex) < kRounds / 2);
    CHECK(arrivals_after(MTL::RenderStageFragment) == kRounds);
}

TEST_CASE_METHOD(Handover, "A signal covers its own command buffer alone") {
    const bool same_command_buffer = GENERATE(false, true);
    hold();
    produce();
    if (!same_command_buffer) commit();
    commands()->encodeSignalEvent(event, 1);
    commit();
    queue = pooled(device->newCommandQueue());
    commands()->encodeWait(event, 1);
    consume(false);
    commit();
    release();
    CHECK(arrived() == same_command_buffer);
}

TEST_CASE_METHOD(Handover, "A fence orders work across queues") {
    commands()->encodeWait(event, 1);
    produce();
    commit();
    queue = pooled(device->newCommandQueue());
    consume(true);
    MTL::CommandBuffer* consumer = commit();
    metalsim_wait_until_idle();
    event->setSignaledValue(1);
    consumer->waitUntilCompleted();
    CHECK(arrived());
}

TEST_CASE_METHOD(Handover, "A wait holds the queue until the event's value rises to it") {
    commands()->encodeWait(event, 5);
    MTL::CommandBuffer* waiting = commit();
    MTL::CommandBuffer* behind = commit();
    event->setSignaledValue(4);
    event->setSignaledValue(2);
    metalsim_wait_until_idle();
    CHECK(event->signaledValue() == 4);
    CHECK(!event->waitUntilSignaledValue(5, 0));
    CHECK(waiting->status() == MTL::CommandBufferStatusCommitted);
    CHECK(behind->status() == MTL::CommandBufferStatusCommitted);

    uint64_t heard = 0;
    event->notifyListener(fresh<MTL::SharedEventListener>(), 5,
                          [&](MTL::SharedEvent*, uint64_t value) { heard = value; });
    event->setSignaledValue(6);
    metalsim_wait_until_idle();
    CHECK(heard == 6);
    CHECK(behind->status() == MTL::CommandBufferStatusCompleted);
}

TEST_CASE_METHOD(Handover, "A long chain of fenced encoders runs in order while more is committed") {
    constexpr NS::UInteger kSteps = 2000;
    MTL::Buffer* chain = buffer((kSteps + 1) * 4, kUntracked);
    *words(chain) = kNew;
    for (NS::UInteger step = 0; step < kSteps; ++step) {
        MTL::BlitCommandEncoder* encoder = blit();
        encoder->waitForFence(fence);
        encoder->copyFromBuffer(chain, step * 4, chain, step * 4 + 4, 4);
        encoder->updateFence(fence);
        encoder->endEncoding();
        if (step % 7 == 0) commit();
    }
    run();
    CHECK(words(chain)[kSteps] == kNew);
}

TEST_CASE_METHOD(Handover, "A full queue blocks until a command buffer completes") {
    queue = pooled(device->newCommandQueue(1));
    commands()->encodeWait(event, 1);
    MTL::CommandBuffer* occupant = commit();
    std::thread signaller([this] { event->setSignaledValue(1); });
    commands();
    CHECK(occupant->status() == MTL::CommandBufferStatusCompleted);
    signaller.join();
}

TEST_CASE_METHOD(Gpu, "Handlers run in order on another thread before waitUntilCompleted returns") {
    std::vector<int> order;
    const auto handler = [&, caller = std::this_thread::get_id()](int step) {
        return MTL::HandlerFunction([&, caller, step](MTL::CommandBuffer*) {
            order.push_back(std::this_thread::get_id() == caller ? 0 : step);
        });
    };
    commands()->addCompletedHandler(handler(2));
    commands()->addScheduledHandler(handler(1));
    commands()->addCompletedHandler(handler(3));
    run();
    CHECK(order == std::vector{1, 2, 3});
}

}  // namespace
}  // namespace plain
