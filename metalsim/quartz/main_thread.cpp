#include "quartz/main_thread.hpp"

#include <metalsim/display.h>
#include <unistd.h>

#include <vector>

#include "objc/class_builder.hpp"
#include "objc/dispatch.hpp"

namespace metalsim::quartz {
namespace {

// For each of this thread's open transactions, whether it disables actions.
thread_local std::vector<bool> open_transactions;

class Thread : public Object {
    METALSIM_OBJECT(Thread);
};

METALSIM_CLASS(Thread, Object, "NSThread") { cls.class_method<&is_main_thread>("isMainThread"); }

class Transaction : public Object {
    METALSIM_OBJECT(Transaction);

    static void begin() { open_transactions.push_back(actions_disabled()); }

    static void commit() {
        RULE("GEN-1", !open_transactions.empty(), "no transaction has begun on this thread");
        if (!open_transactions.empty()) open_transactions.pop_back();
    }

    static void set_disable_actions(bool disabled) {
        RULE("WSI-8", commits_changes(), "this begins an implicit transaction, which only the main thread commits");
        if (!open_transactions.empty()) open_transactions.back() = disabled;
    }
};

METALSIM_CLASS(Transaction, Object, "CATransaction") {
    cls.class_method<&Transaction::begin>("begin");
    cls.class_method<&Transaction::commit>("commit");
    cls.class_method<&Transaction::set_disable_actions>("setDisableActions:");
    cls.class_method<&actions_disabled>("disableActions");
}

}  // namespace

bool is_main_thread() { return gettid() == getpid(); }

bool commits_changes() { return !open_transactions.empty() || is_main_thread(); }

bool actions_disabled() { return !open_transactions.empty() && open_transactions.back(); }

}  // namespace metalsim::quartz

size_t metalsim_run_main_queue(uint32_t timeout_milliseconds) {
    metalsim::blame(nullptr, __func__);
    RULE("WSI-8", metalsim::quartz::is_main_thread(), "only the main thread runs the main queue");
    return metalsim::DispatchQueue::main().run_pending(std::chrono::milliseconds(timeout_milliseconds));
}
