// The Metal messages that an import takes, which only metalsim can count. docs/performance.md lists them.
#if __has_include(<metalsim/metalsim.h>)
#include <metalsim/metalsim.h>

#include "interop/sharing.hpp"

namespace ingot::test {
namespace {

uint64_t messages_sent_by(const std::function<void()>& work) {
    metalsim_wait_until_idle();
    const uint64_t before = metalsim_counter(METALSIM_COUNTER_MESSAGES);
    work();
    metalsim_wait_until_idle();
    return metalsim_counter(METALSIM_COUNTER_MESSAGES) - before;
}

TEST_CASE_METHOD(Sharing, "Importing, viewing and destroying a texture asks Metal each thing once", "[cost]") {
    const auto texture = native.texture({.usage = MTL::TextureUsageShaderRead});
    const auto import = texture_import(texture.get());
    CHECK(messages_sent_by([&] { view_of(context.create(image_info(&import))); }) == 22);
}

TEST_CASE_METHOD(Sharing, "The next submit commits any number of imports with one message", "[cost]") {
    const Surface surface = make_surface({{4, 4, 1}, {2, 2, 2}});
    const auto import = surface_import(surface.get());
    const Buffer buffer(context, 4);
    const auto commits_of_a_submit = [&] {
        const uint64_t before = metalsim_messages("commit");
        context.submit([&](VkCommandBuffer commands) { vkCmdFillBuffer(commands, buffer, 0, 4, 0); });
        return metalsim_messages("commit") - before;
    };
    commits_of_a_submit();
    const uint64_t without_imports = commits_of_a_submit();
    const auto first = context.create(image_info(&import, kNv12));
    const auto second = context.create(image_info(&import, kNv12));
    CHECK(commits_of_a_submit() == without_imports + 1);
}

}  // namespace
}  // namespace ingot::test
#endif
