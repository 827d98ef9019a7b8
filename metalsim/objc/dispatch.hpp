// Dispatch queues.
#pragma once

#include <chrono>
#include <functional>
#include <memory>

#include "objc/object.hpp"

namespace metalsim {

class DispatchQueue : public Object {
    METALSIM_OBJECT(DispatchQueue);

    enum class Kind {
        Serial,      // Starts one thread when it first has work.
        Concurrent,  // Starts a thread for each piece of work.
        Main,        // Runs work only in `run_pending`.
    };

    explicit DispatchQueue(Kind kind);
    // Work that is queued still runs.
    ~DispatchQueue();

    static DispatchQueue& main();

    // Whether the calling thread is the one that runs this queue's work.
    bool is_current() const;

    // The work runs inside an autorelease pool.
    void async(std::function<void()> work);
    void sync(const std::function<void()>& work);

    // For the main queue: waits up to `timeout` for work, then runs all there is. Returns how many pieces ran.
    size_t run_pending(std::chrono::nanoseconds timeout = {});

private:
    struct State;
    Kind kind_;
    std::shared_ptr<State> state_;
};

// Returns once no serial queue has work left.
void wait_for_serial_queues();

}  // namespace metalsim
