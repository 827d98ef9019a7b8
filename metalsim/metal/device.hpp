// MTLDevice, and the base of all that it makes.
#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <mutex>
#include <vector>

#include "foundation/string.hpp"

namespace metalsim::metal {

class Device : public Object {
    METALSIM_OBJECT(Device);

    explicit Device(uint64_t id) : registry_id(id) {}

    const uint64_t registry_id;
    bool maximizes_compilation = false;
};

// Outlives its object, for those that refer to the object without retaining it.
class Lifetime {
public:
    bool is_over() const { return over_; }
    bool is_pinned() const { return pins_ > 0; }
    void end() { over_ = true; }

    // A committed command buffer pins what it needs and does not retain.
    void pin() { ++pins_; }
    void unpin();
    void when_unpinned(std::function<void()> callback);

private:
    std::atomic<bool> over_ = false;
    std::atomic<uint32_t> pins_ = 0;
    std::mutex mutex_;
    std::vector<std::function<void()>> callbacks_;
};

class DeviceChild : public Object {
    METALSIM_OBJECT(DeviceChild);

    explicit DeviceChild(Device* owner, String* name = nullptr) : device(owner), label(name) {}
    ~DeviceChild();

    // Breaks DEV-1 unless `owner` made this object.
    void check_device(const Device* owner) const;

    Device* const device;  // Devices are permanent. A shared event has none.
    Ref<String> label;
    const std::shared_ptr<Lifetime> lifetime = std::make_shared<Lifetime>();
    // The last command buffer to take note of this object, which need not do so again.
    std::atomic<uint64_t> last_user = 0;
};

}  // namespace metalsim::metal
