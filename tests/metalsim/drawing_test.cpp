// A plain metal-cpp program draws and computes.
#include <algorithm>
#include <catch2/catch_test_macros.hpp>
#include <numeric>
#include <string>
#include <utility>

#include "plain/gpu.hpp"

namespace plain {
namespace {

constexpr uint32_t kRed = 0xFF0000FF, kGreen = 0xFF00FF00, kWhite = 0xFFFFFFFF;

std::vector<uint32_t> filled(uint32_t value) { return std::vector<uint32_t>(16, value); }

TEST_CASE_METHOD(Gpu, "A texture is drawn the right way up") {
    std::vector<uint32_t> picture(16);
    std::iota(picture.begin(), picture.end(), 0x80402000);
    MTL::Texture* source = texture();
    source->replaceRegion({0, 0, 4, 4}, 0, picture.data(), 16);
    MTL::Texture* target = texture();

    MTL::RenderCommandEncoder* encoder = render(describe_pass(target));
    encoder->setRenderPipelineState(pipeline(describe_pipeline("cover", "show_texture")));
    encoder->setFragmentTexture(source, 0);
    encoder->setFragmentSamplerState(sampler(), 0);
    draw_triangle(encoder);
    CHECK(run(encoder)->status() == MTL::CommandBufferStatusCompleted);
    CHECK(texels(target) == picture);
}

TEST_CASE_METHOD(Gpu, "Each draw keeps the state, bytes and scissor that it was encoded with") {
    MTL::Texture* target = texture();
    MTL::RenderCommandEncoder* encoder = painter(describe_pass(target), {1, 0, 0, 1});
    draw_triangle(encoder);
    const Color green{0, 1, 0, 1};
    encoder->setFragmentBytes(green.data(), sizeof green, 0);
    encoder->setScissorRect({0, 0, 4, 1});
    draw_triangle(encoder);
    encoder->setScissorRect({0, 0, 4, 4});
    encoder->setCullMode(MTL::CullModeFront);
    draw_triangle(encoder);
    run(encoder);

    std::vector<uint32_t> expected = filled(kRed);
    std::fill_n(expected.begin(), 4, kGreen);
    CHECK(texels(target) == expected);
}

TEST_CASE_METHOD(Gpu, "An indirect indexed draw reads its arguments, indices and attributes when it runs") {
    MTL::RenderPipelineDescriptor* descriptor = describe_pipeline("from_attribute");
    add_attribute(descriptor, MTL::VertexFormatFloat2, 0, MTL::BufferLayoutStrideDynamic);
    const float left_half[] = {9, 9, 0, 0, -9, 0, 0, 9, 0, -9, 0, 0};
    MTL::Buffer* arguments = buffer();
    MTL::Texture* target = texture();

    MTL::RenderCommandEncoder* encoder = painter(describe_pass(target));
    encoder->setRenderPipelineState(pipeline(descriptor));
    encoder->setVertexBytes(left_half, sizeof left_half, 12, 1);
    encoder->drawIndexedPrimitives(MTL::PrimitiveTypeTriangle, MTL::IndexTypeUInt32, buffer_of({7, 7, 0, 1, 2}), 4,
                                   arguments, 0);
    *static_cast<MTL::DrawIndexedPrimitivesIndirectArguments*>(arguments->contents()) = {3, 1, 1, 1, 0};
    run(encoder);

    const std::vector<uint32_t> result = texels(target);
    for (size_t index = 0; index < result.size(); ++index) CHECK(result[index] == (index % 4 < 2 ? kWhite : 0));
}

TEST_CASE_METHOD(Gpu, "The depth test decides what is drawn and what is counted") {
    MTL::Texture* target = texture();
    MTL::Buffer* counts = buffer_of({7, 7, 7, 7, 7, 7});
    MTL::RenderPassDescriptor* pass = describe_pass(target);
    pass->setVisibilityResultBuffer(counts);
    pass->depthAttachment()->setTexture(texture(MTL::PixelFormatDepth32Float));
    pass->depthAttachment()->setLoadAction(MTL::LoadActionClear);
    MTL::RenderPipelineDescriptor* descriptor = describe_pipeline();
    descriptor->setDepthAttachmentPixelFormat(MTL::PixelFormatDepth32Float);
    auto* less = fresh<MTL::DepthStencilDescriptor>();
    less->setDepthCompareFunction(MTL::CompareFunctionLess);
    less->setDepthWriteEnabled(true);

    MTL::RenderCommandEncoder* encoder = render(pass);
    encoder->setRenderPipelineState(pipeline(descriptor));
    encoder->setDepthStencilState(pooled(device->newDepthStencilState(less)));
    NS::UInteger offset = 0;
    for (const Color& color : {Color{1, 0, 0, 1}, Color{0, 1, 0, 1}}) {
        encoder->setFragmentBytes(color.data(), sizeof color, 0);
        encoder->setVisibilityResultMode(MTL::VisibilityResultModeCounting, std::exchange(offset, offset + 8));
        draw_triangle(encoder);
    }
    encoder->setVisibilityResultMode(MTL::VisibilityResultModeCounting, offset);
    run(encoder);

    CHECK(texels(target) == filled(kRed));
    // The query with no draws is not zeroed (VIS-3).
    CHECK(std::vector(words(counts), words(counts) + 6) == std::vector<uint32_t>{16, 0, 0, 0, 7, 7});
}

TEST_CASE_METHOD(Gpu, "Samples are resolved with a store action that is chosen late") {
    MTL::Texture* resolved = texture();
    MTL::RenderPassDescriptor* pass = describe_pass(multisampled());
    pass->colorAttachments()->object(0)->setResolveTexture(resolved);
    pass->colorAttachments()->object(0)->setStoreAction(MTL::StoreActionUnknown);
    MTL::RenderCommandEncoder* encoder = painter(pass, {0, 1, 0, 1});
    draw_triangle(encoder);
    encoder->setColorStoreAction(MTL::StoreActionMultisampleResolve, 0);
    run(encoder);
    CHECK(texels(resolved) == filled(kGreen));
}

TEST_CASE_METHOD(Gpu, "Threadgroups sum with shared memory and barriers") {
    MTL::Buffer* values = buffer(192 * sizeof(uint32_t));
    std::iota(words(values), words(values) + 192, 0);
    MTL::Buffer* sums = buffer();
    MTL::ComputeCommandEncoder* encoder = compute("sum_groups");
    encoder->setBuffer(values, 0, 0);
    encoder->setBuffer(sums, 0, 1);
    encoder->setThreadgroupMemoryLength(256, 0);
    encoder->dispatchThreadgroups(buffer_of({0, 3, 1, 1}), 4, {64, 1, 1});
    run(encoder);
    CHECK(std::vector(words(sums), words(sums) + 4) == std::vector<uint32_t>{2016, 6112, 10208, 0});
}

TEST_CASE_METHOD(Gpu, "A function constant takes its value, and only one of its own type") {
    auto* constants = fresh<MTL::FunctionConstantValues>();
    const uint32_t value = 42;
    constants->setConstantValue(&value, MTL::DataTypeUInt, 3);
    MTL::Function* chosen = pooled(library()->newFunction(text("write_chosen"), constants, &error));
    MTL::Buffer* result = buffer();
    MTL::ComputeCommandEncoder* encoder = commands()->computeCommandEncoder();
    encoder->setComputePipelineState(pooled(device->newComputePipelineState(chosen, &error)));
    dispatch_one(encoder, {result});
    run(encoder);
    CHECK(*words(result) == 42);

    constants->setConstantValue(&value, MTL::DataTypeFloat, 3);
    CHECK(library()->newFunction(text("write_chosen"), constants, &error) == nullptr);
    CHECK(error != nullptr);
    CHECK(function("no_such_function") == nullptr);
}

TEST_CASE_METHOD(Gpu, "Broken MSL gives an error with the compiler's message") {
    const char* source = "kernel void broken(device int* to [[buffer(0)]]) { *to = never_declared; }";
    CHECK(device->newLibrary(text(source), nullptr, &error) == nullptr);
    REQUIRE(error != nullptr);
    CHECK(error->domain()->isEqualToString(text("MTLLibraryErrorDomain")));
    CHECK(error->code() == MTL::LibraryErrorCompileFailure);
    CHECK(std::string(error->localizedDescription()->utf8String()).find("never_declared") != std::string::npos);
}

TEST_CASE_METHOD(Gpu, "A pass's timestamps lie in order between the CPU's") {
    MTL::CounterSampleBuffer* samples = timestamps(5);
    MTL::RenderPassDescriptor* pass = describe_pass(texture());
    MTL::RenderPassSampleBufferAttachmentDescriptor* attachment = pass->sampleBufferAttachments()->object(0);
    attachment->setSampleBuffer(samples);
    attachment->setStartOfVertexSampleIndex(0);
    attachment->setEndOfVertexSampleIndex(1);
    attachment->setStartOfFragmentSampleIndex(2);
    attachment->setEndOfFragmentSampleIndex(3);
    MTL::Timestamp cpu = 0, before = 0, after = 0;
    device->sampleTimestamps(&cpu, &before);
    MTL::RenderCommandEncoder* encoder = painter(pass);
    draw_triangle(encoder);
    run(encoder);
    device->sampleTimestamps(&cpu, &after);

    const auto* times = static_cast<const uint64_t*>(samples->resolveCounterRange({0, 5})->mutableBytes());
    CHECK(std::ranges::is_sorted(std::vector<uint64_t>{before, times[0], times[1], times[2], times[3], after}));
    CHECK(times[4] == MTL::CounterErrorValue);
}

}  // namespace
}  // namespace plain
