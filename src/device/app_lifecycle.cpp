#include "device/app_lifecycle.hpp"

#include <Foundation/NSNotification.hpp>
#include <mutex>

#include "device/device.hpp"
#include "metal/strings.hpp"

namespace ingot {
namespace {

struct LifecycleEvent {
    // Spelled out, so that the driver need not link to UIKit.
    const char* notification;
    bool suspends;
};

constexpr LifecycleEvent kLifecycleEvents[] = {
    {"UIApplicationDidEnterBackgroundNotification", true},
    {"UIApplicationWillEnterForegroundNotification", false},
    {"UIApplicationDidBecomeActiveNotification", false},
};

}  // namespace

// An observer can still be running on the main thread after another thread has removed it.
struct AppLifecycle::Target {
    std::mutex mutex;
    Device* device = nullptr;
};

AppLifecycle::AppLifecycle(Device& device) : target_(std::make_shared<Target>()) {
    target_->device = &device;
    observers_.reserve(std::size(kLifecycleEvents));
    for (const LifecycleEvent& event : kLifecycleEvents) {
        const std::shared_ptr<Target> target = target_;
        const bool suspends = event.suspends;
        // With no queue the block runs as the notification is posted, so the app stays awake until Metal is done.
        NS::Object* observer = NS::NotificationCenter::defaultCenter()->addObserver(
            make_string(event.notification).get(), nullptr, nullptr, ^(NS::Notification*) {
              const std::scoped_lock lock(target->mutex);
              if (target->device != nullptr) target->device->set_suspended(suspends);
            });
        observers_.push_back(retain(observer));
    }
}

AppLifecycle::~AppLifecycle() {
    for (const Ref<NS::Object>& observer : observers_) {
        NS::NotificationCenter::defaultCenter()->removeObserver(observer.get());
    }
    const std::scoped_lock lock(target_->mutex);
    target_->device = nullptr;
}

}  // namespace ingot
