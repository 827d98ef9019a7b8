#include "objc/rules.hpp"

#include <cstdarg>
#include <cstdio>
#include <cstdlib>

#include "objc/object.hpp"
#include "objc/runtime.hpp"
#include "objc/settings.hpp"

namespace metalsim {
namespace {

struct BlamedCall {
    const Object* receiver;
    const char* selector;
};
thread_local BlamedCall blamed_call{nullptr, "no call"};

}  // namespace

const bool checks_enabled = settings().mode != Mode::Null;

void blame(const Object* receiver, const char* selector) { blamed_call = {receiver, selector}; }

void break_rule(const char* rule, const char* format, ...) {
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    std::vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);

    const auto [receiver, selector] = blamed_call;
    if (receiver) {
        std::fprintf(stderr, "metalsim: %s: %s [%s \"%s\" %s]\n", rule, text, receiver->isa->name,
                     receiver->debug_label(), selector);
    } else {
        std::fprintf(stderr, "metalsim: %s: %s [%s]\n", rule, text, selector);
    }
    std::abort();
}

}  // namespace metalsim
