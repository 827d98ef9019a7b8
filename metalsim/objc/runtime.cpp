#include "objc/runtime.hpp"

#include <cctype>
#include <cstdlib>
#include <cstring>
#include <mutex>
#include <string_view>
#include <unordered_map>

#include "objc/object.hpp"
#include "objc/rules.hpp"

namespace metalsim {
namespace {

struct Registry {
    std::mutex mutex;
    std::unordered_map<std::string_view, SEL> selectors{4096};
    std::unordered_map<std::string_view, Class> named_classes;
    std::unordered_map<std::string_view, Protocol*> protocols;
    std::vector<Class> classes;
    uint64_t next_slot = 1;
};

Registry& registry() {
    static auto* const instance = new Registry;
    return *instance;
}

bool names_owning_family(std::string_view name) {
    for (const std::string_view family : {"alloc", "new", "copy", "mutableCopy"}) {
        if (name.starts_with(family) && (name.size() == family.size() || !std::islower(name[family.size()])))
            return true;
    }
    return false;
}

Class zeroed_class() { return static_cast<Class>(std::calloc(1, sizeof(objc_class))); }

// The caller holds the registry's mutex.
IMP find_method(Class cls, SEL selector) {
    for (; cls; cls = cls->superclass) {
        for (const objc_class::Method* method = cls->methods; method; method = method->next) {
            if (method->selector == selector) return method->implementation;
        }
    }
    return nullptr;
}

IMP find_and_cache(Class cls, SEL selector) {
    if (IMP cached = cls->cache[selector->slot]) return cached;
    Registry& all = registry();
    const std::lock_guard lock(all.mutex);
    IMP implementation = find_method(cls, selector);
    if (!implementation) return nullptr;
    if (selector->slot == 0 && all.next_slot < objc_class::kCacheSlots) selector->slot = all.next_slot++;
    if (selector->slot != 0) cls->cache[selector->slot] = implementation;
    return implementation;
}

template <class Value>
Value find_named(const std::unordered_map<std::string_view, Value>& values, const char* name) {
    const std::lock_guard lock(registry().mutex);
    const auto found = values.find(name);
    return found == values.end() ? nullptr : found->second;
}

}  // namespace

Class allocate_class(const char* name, Class superclass, objc_class* storage) {
    Class cls = storage ? storage : zeroed_class();
    Class metaclass = zeroed_class();
    cls->name = metaclass->name = strdup(name);
    cls->isa = metaclass;
    metaclass->is_metaclass = true;
    metaclass->isa = superclass ? superclass->isa->isa : metaclass;
    if (superclass) {
        cls->superclass = superclass;
        metaclass->superclass = superclass->isa;
        cls->create = superclass->create;
        cls->destroy = superclass->destroy;
        cls->label = superclass->label;
    }
    const std::lock_guard lock(registry().mutex);
    registry().classes.push_back(cls);
    return cls;
}

void publish_class(Class cls) {
    const std::lock_guard lock(registry().mutex);
    registry().named_classes.emplace(cls->name, cls);
}

void add_protocol(Class cls) {
    cls->protocol = new Protocol{cls->isa};
    const std::lock_guard lock(registry().mutex);
    registry().protocols.emplace(cls->name, cls->protocol);
}

void add_method(Class cls, const char* selector, IMP implementation) {
    SEL name = sel_registerName(selector);
    const std::lock_guard lock(registry().mutex);
    cls->methods = new objc_class::Method{name, implementation, cls->methods};
    if (name->slot == 0) return;
    for (Class cached : registry().classes) {
        cached->cache[name->slot] = nullptr;
        cached->isa->cache[name->slot] = nullptr;
    }
}

bool is_subclass(Class cls, Class ancestor) {
    while (cls && cls != ancestor) cls = cls->superclass;
    return cls != nullptr;
}

bool conforms(Class cls, const Protocol* protocol) {
    while (cls && cls->protocol != protocol) cls = cls->superclass;
    return cls && protocol;
}

std::vector<Class> all_classes() {
    const std::lock_guard lock(registry().mutex);
    return registry().classes;
}

std::vector<SEL> all_selectors() {
    const std::lock_guard lock(registry().mutex);
    std::vector<SEL> selectors;
    selectors.reserve(registry().selectors.size());
    for (const auto& entry : registry().selectors) selectors.push_back(entry.second);
    return selectors;
}

// objc_msgSend calls this when the cache has no entry.
extern "C" [[gnu::used]] IMP resolve_message(id receiver, SEL selector) {
    if (IMP implementation = find_and_cache(receiver->isa, selector)) return implementation;
    const auto* object = static_cast<const Object*>(receiver);
    blame(object, selector->name);
    object->check_alive();
    break_rule("GEN-2", "unrecognised selector: the simulated system lacks it, or metalsim does not implement it");
}

}  // namespace metalsim

SEL sel_registerName(const char* name) {
    metalsim::Registry& all = metalsim::registry();
    const std::lock_guard lock(all.mutex);
    if (const auto found = all.selectors.find(name); found != all.selectors.end()) return found->second;
    auto* selector = new objc_selector{.name = strdup(name), .returns_retained = metalsim::names_owning_family(name)};
    all.selectors.emplace(selector->name, selector);
    return selector;
}

const char* sel_getName(SEL selector) { return selector->name; }
const char* object_getClassName(id object) { return class_getName(object_getClass(object)); }
Class object_getClass(id object) { return object ? object->isa : nullptr; }
Class objc_lookUpClass(const char* name) { return metalsim::find_named(metalsim::registry().named_classes, name); }
Class objc_getClass(const char* name) { return objc_lookUpClass(name); }
Protocol* objc_getProtocol(const char* name) { return metalsim::find_named(metalsim::registry().protocols, name); }
const char* class_getName(Class cls) { return cls ? cls->name : "nil"; }
Class class_getSuperclass(Class cls) { return cls ? cls->superclass : nullptr; }
BOOL class_respondsToSelector(Class cls, SEL selector) { return class_getMethodImplementation(cls, selector); }

IMP class_getMethodImplementation(Class cls, SEL selector) {
    return cls && selector ? metalsim::find_and_cache(cls, selector) : nullptr;
}

Class objc_allocateClassPair(Class superclass, const char* name, size_t extra_bytes) {
    metalsim::blame(nullptr, __func__);
    RULE("GEN-2", superclass && extra_bytes == 0, "metalsim has no new root classes and no extra class storage");
    return objc_lookUpClass(name) ? nullptr : metalsim::allocate_class(name, superclass);
}

BOOL class_addMethod(Class cls, SEL selector, IMP implementation, const char* /*types*/) {
    for (const objc_class::Method* method = cls->methods; method; method = method->next) {
        if (method->selector == selector) return false;
    }
    metalsim::add_method(cls, selector->name, implementation);
    return true;
}

void objc_registerClassPair(Class cls) { metalsim::publish_class(cls); }
