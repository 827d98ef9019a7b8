#pragma once

#include <cstdint>
#include <memory>
#include <string_view>
#include <vector>

namespace bench {

/// One job, in one API. A frame of it is these steps in order. The middle three are timed.
class Workload {
public:
    virtual ~Workload() = default;

    virtual void prepare() {}
    virtual void record() {}
    virtual void end() {}
    virtual void submit() {}
    virtual void wait() {}

    /// In place of submit() and wait().
    virtual void discard() {}
    /// What the last frame made, which is the same in every API.
    virtual std::vector<uint32_t> pixels() = 0;
};

/// A device of one API, which must outlive its workloads.
class Api {
public:
    virtual ~Api() = default;

    /// Null if the job has no such version. `count` is of draws, or of whatever else the job is named for.
    virtual std::unique_ptr<Workload> make(std::string_view name, uint32_t count) = 0;
};

/// The driver that test::manifest_path names.
std::unique_ptr<Api> open_vulkan();
/// Each holds an autorelease pool, so close them in reverse order.
std::unique_ptr<Api> open_metal();

}  // namespace bench
