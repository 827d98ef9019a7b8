// Breaks each rule in a child process, and looks for its id. With an argument, only that rule.
#include <cstdio>
#include <string>
#include <string_view>

#include "plain/child_process.hpp"
#include "rules/breach.hpp"

namespace plain {
namespace {

Devices current_device() {
    const std::string_view name = metalsim_device_name();
    return name == "apple7-ios" ? kIos7 : name == "apple7-mac" ? kMac7 : kMac9;
}

ChildResult attempt(Gpu& gpu, void (*commit)(Gpu&)) {
    return run_in_child([&] {
        commit(gpu);
        if (gpu.error) std::printf("error: %s\n", gpu.error->localizedDescription()->utf8String());
        return gpu.error ? 1 : 0;
    });
}

bool is_judged_right(Gpu& gpu, const Breach& breach) {
    const ChildResult result = attempt(gpu, breach.commit);
    const std::string start = std::string(result.aborted ? "metalsim: " : "error: ") + breach.rule + ": ";
    const bool applies = breach.devices & current_device();
    if (applies ? result.output.find(start) != std::string::npos : result.succeeded) return true;
    std::printf("%s %s, and the output was: %s\n", breach.rule, applies ? "was expected" : "does not apply",
                result.output.c_str());
    return false;
}

bool message_is_whole(Gpu& gpu) {
    const ChildResult result = attempt(gpu, [](Gpu& child) {
        MTL::BlitCommandEncoder* blit = child.blit();
        blit->setLabel(MTLSTR("uploads"));
        blit->fillBuffer(child.buffer(16), {8, 16}, 0);
    });
    const std::string expected =
        "metalsim: BLIT-2: 16 bytes at offset 8 are none, or outside the buffer's 16 "
        "[MTLBlitCommandEncoder \"uploads\" fillBuffer:range:value:]\n";
    if (result.output != expected) std::printf("the message was: %s\n", result.output.c_str());
    return result.output == expected;
}

int judge(std::string_view only_rule) {
    Gpu gpu;
    gpu.library();  // Once, for all the children.
    int count = 0;
    int failures = message_is_whole(gpu) ? 0 : 1;
    for (const auto list :
         {object_breaches, texture_breaches, pipeline_breaches, archive_breaches, command_breaches, render_breaches}) {
        for (const Breach& breach : list()) {
            if (!only_rule.empty() && only_rule != breach.rule) continue;
            ++count;
            failures += !is_judged_right(gpu, breach);
        }
    }
    std::printf("%d breaches on %s, %d judged wrongly\n", count, metalsim_device_name(), failures);
    return failures == 0 && count > 0 ? 0 : 1;
}

}  // namespace
}  // namespace plain

int main(int argc, char** argv) { return plain::judge(argc > 1 ? argv[1] : ""); }  // NOLINT(bugprone-exception-escape)
