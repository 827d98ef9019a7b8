// Classes and selectors. Neither is ever freed.
#pragma once

#include <objc/runtime.h>

#include <atomic>
#include <cstdint>
#include <vector>

namespace metalsim {
class Object;
}

struct objc_selector {
    std::atomic<uint64_t> slot{0};  // Its place in each class's cache. Slot 0 is always empty.
    std::atomic<uint64_t> times_sent{0};
    const char* name = nullptr;
    bool returns_retained = false;  // OWN-1
};

struct objc_class : objc_object {
    static constexpr size_t kCacheSlots = 768;

    struct Method {
        SEL selector;
        IMP implementation;
        Method* next;
    };

    std::atomic<IMP> cache[kCacheSlots];
    const char* name;
    Class superclass;
    Method* methods;
    Protocol* protocol;  // Set for a class that Metal keeps private and names by its protocol alone.
    bool is_metaclass;
    std::atomic<int64_t> live_objects;

    // A subclass inherits these three. `create` is null if the class does not answer alloc.
    metalsim::Object* (*create)();
    void (*destroy)(metalsim::Object*);
    const char* (*label)(const metalsim::Object*);
};

namespace metalsim {

// Sets a class up in `storage`, which must be zeroed, or in new memory. No lookup finds it before `publish_class`.
Class allocate_class(const char* name, Class superclass, objc_class* storage = nullptr);
void publish_class(Class cls);
void add_protocol(Class cls);
void add_method(Class cls, const char* selector, IMP implementation);

bool is_subclass(Class cls, Class ancestor);
bool conforms(Class cls, const Protocol* protocol);

std::vector<Class> all_classes();
std::vector<SEL> all_selectors();

}  // namespace metalsim
