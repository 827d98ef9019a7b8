#include "metal/device.hpp"
#include "objc/class_builder.hpp"

namespace metalsim::metal {

void Lifetime::unpin() {
    std::unique_lock lock(mutex_);
    if (--pins_ > 0) return;
    const auto callbacks = std::exchange(callbacks_, {});
    lock.unlock();
    for (const auto& callback : callbacks) callback();
}

void Lifetime::when_unpinned(std::function<void()> callback) {
    std::unique_lock lock(mutex_);
    if (is_pinned()) {
        callbacks_.push_back(std::move(callback));
        return;
    }
    lock.unlock();
    callback();
}

METALSIM_PROTOCOL(DeviceChild, Object, "MTLDeviceChild") {
    cls.getter<&DeviceChild::device>("device");
    cls.getter<&DeviceChild::label>("label");
    cls.set_label_reader([](const Object* object) {
        const Ref<String>& text = static_cast<const DeviceChild*>(object)->label;
        return text ? text->c_str() : "";
    });
}

DeviceChild::~DeviceChild() {
    lifetime->end();
    RULE("CMD-7", !lifetime->is_pinned(), "%s \"%s\" is destroyed while an unfinished command buffer needs it",
         isa->name, debug_label());
}

void DeviceChild::check_device(const Device* owner) const {
    RULE("DEV-1", !device || device == owner, "%s \"%s\" belongs to another device", isa->name, debug_label());
}

}  // namespace metalsim::metal
