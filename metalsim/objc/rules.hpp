// Ends the process when a caller breaks a rule of docs/metalsim.md.
#pragma once

namespace metalsim {

class Object;

// False only with METALSIM_MODE=null.
extern const bool checks_enabled;

// Names the call that a later breach on this thread is blamed on. Each message does this by itself.
void blame(const Object* receiver, const char* selector);

// Prints the rule's id, the selector, the receiver's class and label, and the text; then aborts.
[[noreturn, gnu::cold, gnu::format(printf, 2, 3)]] void break_rule(const char* rule, const char* format, ...);

}  // namespace metalsim

// RULE("BUF-1", length > 0, "the length is %lu", length). The condition must have no side effects.
#define RULE(id, condition, ...)                                     \
    do {                                                             \
        if (::metalsim::checks_enabled && !(condition)) [[unlikely]] \
            ::metalsim::break_rule(id, __VA_ARGS__);                 \
    } while (false)
