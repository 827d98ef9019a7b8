// Reference counts, classes, and what metalsim/metalsim.h offers to tests.
#include <metalsim/metalsim.h>

#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>
#include <string_view>

#include "plain/gpu.hpp"

namespace plain {
namespace {

uint64_t live_objects() {
    metalsim_wait_until_idle();
    return metalsim_counter(METALSIM_COUNTER_LIVE_OBJECTS);
}

TEST_CASE("Nothing outlives its pool, and a command buffer retains only until it finishes") {
    const uint64_t before = live_objects();
    {
        Gpu gpu;
        MTL::Texture* target = gpu.texture();
        MTL::RenderPassDescriptor* pass = describe_pass(target);
        MTL::RenderCommandEncoder* encoder = gpu.painter(pass);
        pass->colorAttachments()->setObject(nullptr, 0);
        CHECK(target->retainCount() == 2);
        CHECK(metalsim_live_objects("MTLTexture") == 1);
        draw_triangle(encoder);
        gpu.run(encoder);
        CHECK(target->retainCount() == 1);
        CHECK(live_objects() > before);
    }
    CHECK(live_objects() == before);
}

TEST_CASE_METHOD(Gpu, "Objects know their protocols and classes, and nil answers zero") {
    const auto conforms = [](const void* object, const char* protocol) {
        return send<bool>(object, "conformsToProtocol:", objc_getProtocol(protocol));
    };
    CHECK(conforms(buffer(), "MTLBuffer"));
    CHECK(conforms(buffer(), "MTLResource"));
    CHECK(!conforms(buffer(), "MTLTexture"));
    CHECK(!conforms(heap(), "MTLResource"));
    CHECK(!conforms(pooled(device->newEvent()), "MTLSharedEvent"));
    CHECK(objc_lookUpClass("MTLBuffer") == nullptr);
    CHECK(send<bool>(MTLSTR("constant"), "isKindOfClass:", objc_lookUpClass("NSString")));
    CHECK(text("constant")->isEqualToString(MTLSTR("constant")));
    CHECK(send<double>(nullptr, "GPUEndTime") == 0);
    CHECK(device->maxThreadsPerThreadgroup().depth == 1024);
}

TEST_CASE_METHOD(Gpu, "A subclass that is made at run time overrides and inherits") {
    Class subclass = objc_allocateClassPair(objc_lookUpClass("MTLHeapDescriptor"), "FixedHeapDescriptor", 0);
    NS::UInteger (*fixed_size)(id, SEL) = [](id, SEL) -> NS::UInteger { return 77; };
    CHECK(class_addMethod(subclass, sel_registerName("size"), reinterpret_cast<IMP>(fixed_size), "Q@:"));
    objc_registerClassPair(subclass);
    auto* descriptor = pooled(send<MTL::HeapDescriptor*>(objc_lookUpClass("FixedHeapDescriptor"), "new"));
    CHECK(descriptor->size() == 77);
    CHECK(descriptor->storageMode() == MTL::StorageModePrivate);
    CHECK(fresh<MTL::HeapDescriptor>()->size() == 0);
}

TEST_CASE_METHOD(Gpu, "A descriptor copies the descriptors inside it") {
    MTL::RenderPassDescriptor* original = describe_pass(texture());
    MTL::RenderPassDescriptor* copy = pooled(original->copy());
    original->colorAttachments()->object(0)->setClearColor({1, 2, 3, 4});
    CHECK(original->colorAttachments()->object(0)->clearColor().blue == 3);
    CHECK(copy->colorAttachments()->object(0)->clearColor().blue == 0);
    CHECK(copy->colorAttachments()->object(0)->loadAction() == MTL::LoadActionClear);
}

TEST_CASE_METHOD(Gpu, "The device is the one that METALSIM_DEVICE names") {
    const std::string_view name = metalsim_device_name();
    CHECK(device->supportsFamily(MTL::GPUFamilyApple7));
    CHECK(device->supportsFamily(MTL::GPUFamilyApple9) == name.starts_with("apple9"));
    CHECK(device->supportsFamily(MTL::GPUFamilyMac2) == name.ends_with("mac"));
    CHECK(!device->supportsFamily(MTL::GPUFamilyMetal4));
    CHECK(NS::ProcessInfo::processInfo()->operatingSystemVersion().majorVersion == (name.ends_with("ios") ? 18 : 15));
}

TEST_CASE_METHOD(Gpu, "Counters count messages and bytes") {
    const uint64_t blit_bytes = metalsim_counter(METALSIM_COUNTER_BLIT_BYTES);
    const uint64_t cpu_bytes = metalsim_counter(METALSIM_COUNTER_CPU_BYTES);
    const uint64_t commits = metalsim_messages("commit");
    MTL::Texture* copy = texture();
    MTL::BlitCommandEncoder* encoder = blit();
    encoder->copyFromTexture(texture(), copy);
    run(encoder);
    texels(copy);
    texels(copy);
    CHECK(metalsim_counter(METALSIM_COUNTER_BLIT_BYTES) - blit_bytes == 64);
    CHECK(metalsim_counter(METALSIM_COUNTER_CPU_BYTES) - cpu_bytes == 128);
    CHECK(metalsim_messages("commit") - commits == 1);
}

TEST_CASE_METHOD(Gpu, "An injected fault fails just the calls that it names") {
    metalsim_inject_fault(METALSIM_FAULT_ALLOCATION, 1, 2);
    CHECK(buffer() != nullptr);
    CHECK(heap() == nullptr);
    CHECK(metalsim_pending_faults(METALSIM_FAULT_ALLOCATION) == 1);
    CHECK(texture() == nullptr);
    CHECK(texture() != nullptr);

    metalsim_inject_fault(METALSIM_FAULT_OBJECT, 0, 1);
    CHECK(device->newSharedEvent() == nullptr);
    metalsim_inject_fault(METALSIM_FAULT_PIPELINE, 0, 1);
    CHECK(kernel("copy_word") == nullptr);
    metalsim_inject_fault(METALSIM_FAULT_COMPILE, 0, 1);
    CHECK(device->newLibrary(text(""), nullptr, &error) == nullptr);
    CHECK(error->code() == MTL::LibraryErrorCompileFailure);
}

TEST_CASE_METHOD(Gpu, "A failed command buffer runs and signals nothing, and still calls its handlers") {
    const MTL::CommandBufferError code = GENERATE(MTL::CommandBufferErrorTimeout, MTL::CommandBufferErrorOutOfMemory);
    metalsim_set_command_buffer_error(code);
    metalsim_inject_fault(METALSIM_FAULT_COMMAND_BUFFER, 0, 1);
    MTL::Buffer* target = buffer();
    MTL::SharedEvent* event = pooled(device->newSharedEvent());
    MTL::BlitCommandEncoder* encoder = blit();
    encoder->fillBuffer(target, {0, 4}, 1);
    encoder->endEncoding();
    commands()->encodeSignalEvent(event, 1);
    MTL::CommandBufferStatus seen = MTL::CommandBufferStatusNotEnqueued;
    commands()->addCompletedHandler([&](MTL::CommandBuffer* finished) { seen = finished->status(); });
    run();
    CHECK(seen == MTL::CommandBufferStatusError);
    CHECK(error->code() == static_cast<NS::Integer>(code));
    CHECK(*words(target) == 0);
    CHECK(event->signaledValue() == 0);
    CHECK(run()->status() == MTL::CommandBufferStatusCompleted);
}

TEST_CASE_METHOD(Gpu, "A semaphore hears from a serial dispatch queue") {
    dispatch_queue_t serial = dispatch_queue_create("test", DISPATCH_QUEUE_SERIAL);
    dispatch_semaphore_t semaphore = dispatch_semaphore_create(0);
    CHECK(dispatch_semaphore_wait(semaphore, DISPATCH_TIME_NOW) != 0);
    dispatch_async(serial, ^{
      dispatch_semaphore_signal(semaphore);
    });
    CHECK(dispatch_semaphore_wait(semaphore, DISPATCH_TIME_FOREVER) == 0);
    metalsim_wait_until_idle();
    dispatch_release(semaphore);
    dispatch_release(serial);
}

}  // namespace
}  // namespace plain
