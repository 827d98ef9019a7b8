// The GPU: one thread that runs every queue's tasks in the least convenient order that Metal allows.
//
// Each queue's tasks are admitted in order, up to the first wait for an event that has not come (EVT-3). Of those
// admitted, the latest runs first, after only what its fences and tracked resources make it depend on. So work that
// nothing orders runs backwards, within and across command buffers (ORD-1, ORD-3).
#pragma once

#include "metal/task.hpp"

namespace metalsim::metal::scheduler {

// Fixes a submission's place in its queue. It must live until its `on_finished`.
void enqueue(Submission& submission);
void commit(Submission& submission);

// An event's value has risen.
void notice_signal();
// A thread is about to block on the GPU, so no more work is worth waiting for.
void hurry();
// Waits for the GPU, and not for handlers. False if there was nothing to wait for.
bool wait_until_idle();

// How long a wait may last while the GPU idles.
std::chrono::nanoseconds wait_timeout();

}  // namespace metalsim::metal::scheduler
