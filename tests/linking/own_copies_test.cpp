// An application that links its own SPIRV-Cross and its own metal-cpp beside libingot.
#include <Foundation/NSAutoreleasePool.hpp>
#include <Metal/MTLDevice.hpp>
#include <spirv_msl.hpp>

#include "support/harness.hpp"

#ifdef __GLIBCXX__
// The application's SPIRV-Cross needs this as the driver's does, and cannot see the driver's.
// NOLINTNEXTLINE(bugprone-reserved-identifier)
extern "C" [[gnu::weak]] void __cxa_call_terminate(void* /*exception*/) noexcept { std::terminate(); }
#endif

namespace ingot::test {
namespace {

TEST_CASE("An application's SPIRV-Cross and metal-cpp work beside the driver's", "[linking]") {
    const char* source = R"(
        layout(binding = 0) buffer Values { uint values[]; };
        void main() { values[gl_WorkGroupID.x] *= 3; })";
    spirv_cross::CompilerMSL own_compiler(compile_glsl(VK_SHADER_STAGE_COMPUTE_BIT, source));
    CHECK(own_compiler.compile().find("kernel void main0") != std::string::npos);

    const Context context;
    const auto pool = NS::TransferPtr(NS::AutoreleasePool::alloc()->init());
    const auto own_device = NS::TransferPtr(MTL::CreateSystemDefaultDevice());
    CHECK(std::string(context.properties().deviceName).find(own_device->name()->utf8String()) != std::string::npos);

    const Buffer values(context, std::vector<uint32_t>{1, 2, 3});
    const DescriptorSet set(context, {storage_buffer(values)});
    const Pipeline pipeline = Pipeline::compute(context, {.source = source, .sets = {set.layout()}});
    context.submit([&](VkCommandBuffer commands) {
        pipeline.bind(commands, {set});
        vkCmdDispatch(commands, 3, 1, 1);
    });
    CHECK(values.read<uint32_t>() == std::vector<uint32_t>{3, 6, 9});
}

}  // namespace
}  // namespace ingot::test
