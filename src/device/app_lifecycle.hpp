#pragma once

#include <memory>
#include <vector>

#include "device/object.hpp"
#include "metal/ref.hpp"

namespace ingot {

// Suspends a device while its iOS app is in the background, where Metal refuses all work (WSI-9).
// On a Mac the notifications never come.
class AppLifecycle {
public:
    explicit AppLifecycle(Device& device);
    AppLifecycle(const AppLifecycle&) = delete;
    AppLifecycle& operator=(const AppLifecycle&) = delete;
    ~AppLifecycle();

private:
    struct Target;

    std::shared_ptr<Target> target_;
    std::vector<Ref<NS::Object>> observers_;
};

}  // namespace ingot
