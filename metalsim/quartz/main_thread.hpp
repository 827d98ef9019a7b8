// The main thread, and the transactions that let other threads change layers.
#pragma once

namespace metalsim::quartz {

bool is_main_thread();

// Whether this thread's layer changes get committed: by the main run loop, or by an explicit CATransaction.
bool commits_changes();
bool actions_disabled();

}  // namespace metalsim::quartz
