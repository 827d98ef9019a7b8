#include "objc/object.hpp"

#include <array>
#include <cctype>
#include <new>
#include <string>

#include "objc/class_builder.hpp"

namespace metalsim {
namespace {

// What takes a destroyed object's place. Its class has no methods, so each message reaches `check_alive`.
struct Grave : objc_object {
    Class former_class;
};
static_assert(sizeof(Grave) <= sizeof(Object));

Class grave_class() {
    static Class cls = allocate_class("released object", nullptr);
    return cls;
}

constinit std::array<std::atomic<void*>, 8192> graveyard{};
constinit std::atomic<size_t> next_grave{0};

Ref<Object> allocate_instance(objc_class& cls) {
    if (!cls.create) break_rule("GEN-2", "the class cannot be allocated");
    Object* object = cls.create();
    object->set_class(&cls);
    return Ref<Object>::adopt(object);
}

Object* allocate_and_init(objc_class& cls) { return send<Object*>(allocate_instance(cls).detach(), "init"); }

id itself(objc_object& self) { return &self; }
void do_nothing() {}
Class class_of(objc_object& self) { return self.isa; }
Class superclass_of(objc_object& self) { return self.isa->superclass; }
Class superclass_of_class(objc_class& self) { return self.superclass; }
bool is_member(objc_object& self, Class cls) { return self.isa == cls; }
bool is_same(objc_object& self, id other) { return &self == other; }
uintptr_t address_hash(objc_object& self) { return reinterpret_cast<uintptr_t>(&self); }
bool responds(objc_object& self, SEL selector) { return class_respondsToSelector(self.isa, selector); }
bool instances_respond(objc_class& self, SEL selector) { return class_respondsToSelector(&self, selector); }
bool object_conforms(objc_object& self, Protocol* protocol) { return conforms(self.isa, protocol); }
bool class_descends(objc_class& self, Class ancestor) { return is_subclass(&self, ancestor); }
bool class_is_kind(objc_class& /*self*/, Class cls) { return cls == Object::objc_class(); }

// metal-cpp asks for a signature only after respondsToSelector: has said no, and no class here forwards messages.
id no_forwarding(SEL /*selector*/) { return nullptr; }

id retain_object(Object& self) {
    self.retain();
    return &self;
}

id autorelease_object(Object& self) {
    self.autorelease();
    return &self;
}

}  // namespace

METALSIM_DEFINE(Object, nullptr, "NSObject", Class) {
    cls.class_method<&allocate_instance>("alloc");
    cls.class_method<&allocate_and_init>("new");
    cls.class_method<&itself>("class");
    cls.class_method<&itself>("retain");
    cls.class_method<&do_nothing>("release");
    cls.class_method<&superclass_of_class>("superclass");
    cls.class_method<&responds>("respondsToSelector:");
    cls.class_method<&instances_respond>("instancesRespondToSelector:");
    cls.class_method<&class_descends>("isSubclassOfClass:");
    cls.class_method<&class_is_kind>("isKindOfClass:");
    cls.class_method<&no_forwarding>("methodSignatureForSelector:");

    cls.method<&itself>("init");
    cls.method<&itself>("self");
    cls.method<&retain_object>("retain");
    cls.method<&Object::release>("release");
    cls.method<&autorelease_object>("autorelease");
    cls.method<&Object::retain_count>("retainCount");
    cls.method<&class_of>("class");
    cls.method<&superclass_of>("superclass");
    cls.method<&Object::is_kind_of>("isKindOfClass:");
    cls.method<&is_member>("isMemberOfClass:");
    cls.method<&object_conforms>("conformsToProtocol:");
    cls.method<&responds>("respondsToSelector:");
    cls.method<&no_forwarding>("methodSignatureForSelector:");
    cls.method<&is_same>("isEqual:");
    cls.method<&address_hash>("hash");
}

bool Object::try_retain() const {
    uint64_t count = references_.load();
    while (count != 0 && !references_.compare_exchange_weak(count, count + 1)) {
    }
    return count != 0;
}

void Object::release() const {
    check_alive();
    if (references_.fetch_sub(1, std::memory_order_acq_rel) == 1) isa->destroy(const_cast<Object*>(this));
}

void Object::set_class(Class cls) {
    isa = cls;
    ++cls->live_objects;
}

void Object::keep_for_process() const { --isa->live_objects; }

bool Object::is_kind_of(Class cls) const { return is_subclass(isa, cls); }

const char* Object::debug_label() const { return isa->label ? isa->label(this) : ""; }

void Object::check_alive() const {
    if (isa != grave_class()) return;
    const auto* grave = static_cast<const Grave*>(static_cast<const objc_object*>(this));
    break_rule("OWN-1", "use of a %s after its last release", grave->former_class->name);
}

void check_argument(const void* object, Class expected) {
    const auto* argument = static_cast<const Object*>(object);
    if (!checks_enabled || !argument || argument->is_kind_of(expected)) return;
    argument->check_alive();
    break_rule("GEN-1", "a %s was given in place of a %s", argument->isa->name, expected->name);
}

void thunks::add_setter(Class cls, const char* getter, IMP implementation) {
    std::string name = getter;
    if (name.starts_with("is") && std::isupper(name[2])) name.erase(0, 2);
    name[0] = static_cast<char>(std::toupper(name[0]));
    add_method(cls, ("set" + name + ":").c_str(), implementation);
}

void thunks::bury(void* memory, Class cls) {
    new (memory) Grave{{grave_class()}, cls};
    ::operator delete(graveyard[next_grave++ % graveyard.size()].exchange(memory));
    --cls->live_objects;
}

}  // namespace metalsim

id objc_retain(id object) {
    static SEL selector = sel_registerName("retain");
    return reinterpret_cast<id (*)(id, SEL)>(&objc_msgSend)(object, selector);
}

void objc_release(id object) {
    static SEL selector = sel_registerName("release");
    reinterpret_cast<void (*)(id, SEL)>(&objc_msgSend)(object, selector);
}
