// Runs a case that may abort.
#pragma once

#include <functional>
#include <string>

namespace plain {

struct ChildResult {
    bool succeeded;  // It exited with 0.
    bool aborted;
    std::string output;
};

// Forks, so the caller must have no other thread. `body` returns the exit status, and has a minute to do so.
ChildResult run_in_child(const std::function<int()>& body);

}  // namespace plain
