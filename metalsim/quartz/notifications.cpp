// NSNotificationCenter, and the notifications of an iOS app's way to the background and back.
#include <metalsim/display.h>
#include <metalsim/metalsim.h>

#include <mutex>
#include <vector>

#include "foundation/string.hpp"
#include "objc/block.hpp"
#include "objc/class_builder.hpp"
#include "objc/settings.hpp"
#include "quartz/main_thread.hpp"

#define NOTIFICATION(name) METALSIM_EXPORT const CFStringRef name = metalsim::constant_string(#name)
NOTIFICATION(UIApplicationWillResignActiveNotification);
NOTIFICATION(UIApplicationDidEnterBackgroundNotification);
NOTIFICATION(UIApplicationWillEnterForegroundNotification);
NOTIFICATION(UIApplicationDidBecomeActiveNotification);
#undef NOTIFICATION

namespace metalsim::quartz {
namespace {

class Notification : public Object {
    METALSIM_OBJECT(Notification);

    Ref<String> name;
    Ref<Object> sender;
};

METALSIM_CLASS(Notification, Object, "NSNotification") {
    cls.getter<&Notification::name>("name");
    cls.getter<&Notification::sender>("object");
}

class Observer : public Object {
    METALSIM_OBJECT(Observer);

    // Each is null to match all.
    Ref<String> name;
    const Object* sender = nullptr;
    Block<Object*> block;
};

METALSIM_PROTOCOL(Observer, Object, "NSNotificationObserver") {}

class NotificationCenter : public Object {
    METALSIM_OBJECT(NotificationCenter);

    static NotificationCenter* default_center() {
        static auto* const center = make_permanent<NotificationCenter>();
        return center;
    }

    void post(String* name, Object* sender) {
        RULE("GEN-1", name, "the name is nil");
        const AutoreleaseScope pool;
        const Ref<Notification> notification = make<Notification>();
        notification->name = name;
        notification->sender = sender;
        std::unique_lock lock(mutex_);
        const std::vector<Ref<Observer>> observers = observers_;
        lock.unlock();
        for (const Ref<Observer>& observer : observers) {
            if (observer->name && observer->name->view() != name->view()) continue;
            if (!observer->sender || observer->sender == sender) observer->block(notification.get());
        }
    }

private:
    Ref<Observer> add_observer(String* name, Object* sender, Object* queue, Block<Object*>::Pointer block) {
        RULE("GEN-2", !queue, "metalsim has no NSOperationQueue");
        RULE("GEN-1", block, "the block is nil");
        Ref<Observer> observer = make<Observer>();
        observer->name = name;
        observer->sender = sender;
        observer->block = block;
        const std::lock_guard lock(mutex_);
        observers_.push_back(observer);
        return observer;
    }

    void remove_observer(Observer* observer) {
        const Ref<Observer> removed = observer;
        const std::lock_guard lock(mutex_);
        std::erase(observers_, removed);
    }

    std::mutex mutex_;
    std::vector<Ref<Observer>> observers_;
};

METALSIM_CLASS(NotificationCenter, Object, "NSNotificationCenter") {
    cls.class_method<&NotificationCenter::default_center>("defaultCenter");
    cls.method<&NotificationCenter::add_observer>("addObserverForName:object:queue:usingBlock:");
    cls.method<&NotificationCenter::remove_observer>("removeObserver:");
    cls.method<&NotificationCenter::post>("postNotificationName:object:");
}

void post_app_notification(CFStringRef name) {
    blame(nullptr, "UIApplication");
    RULE("GEN-2", settings().is_ios, "only an iOS app goes to the background");
    RULE("WSI-8", is_main_thread(), "an app changes state on the main thread");
    NotificationCenter::default_center()->post(checked_cast<String>(name), nullptr);
}

}  // namespace
}  // namespace metalsim::quartz

void metalsim_enter_background() {
    metalsim::quartz::post_app_notification(UIApplicationWillResignActiveNotification);
    metalsim::quartz::post_app_notification(UIApplicationDidEnterBackgroundNotification);
    metalsim_set_background(true);
}

void metalsim_enter_foreground() {
    metalsim_set_background(false);
    metalsim::quartz::post_app_notification(UIApplicationWillEnterForegroundNotification);
    metalsim::quartz::post_app_notification(UIApplicationDidBecomeActiveNotification);
}
