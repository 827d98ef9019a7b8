// Turns C++ members into Objective-C methods:
//
//     METALSIM_CLASS(Layer, Object, "CALayer") {
//         cls.method<&Layer::add_sublayer>("addSublayer:");
//         cls.property<&Layer::opaque>("isOpaque");
//     }
//
// A parameter that points to a subclass of Object is checked for its class and for use after release. A returned Ref is
// handed over or autoreleased, as the selector's name demands (OWN-1, OWN-2); a returned pointer is neither.
// If the receiver's type has a member `will_receive()`, it runs before each method of that type.
#pragma once

#include <objc/message.h>

#include <cstddef>
#include <type_traits>

#include "objc/object.hpp"
#include "objc/rules.hpp"
#include "objc/runtime.hpp"

namespace metalsim {
namespace thunks {

template <class T>
constexpr bool kIsRef = false;
template <class T>
inline constexpr bool kIsRef<Ref<T>> = true;

template <class T>
T checked(T argument) {
    using Pointee = std::remove_cv_t<std::remove_pointer_t<T>>;
    if constexpr (std::is_pointer_v<T> && requires { Pointee::objc_class(); }) {
        check_argument(argument, Pointee::objc_class());
    }
    return argument;
}

template <class T>
T* hand_out(Ref<T> object, SEL selector) {
    return selector->returns_retained ? object.detach() : autoreleased(std::move(object));
}

template <auto Function, class Receiver, class Result, class... Arguments>
auto call(Object* self, SEL selector, Arguments... arguments) {
    blame(self, selector->name);
    if constexpr (requires(Receiver* receiver) { receiver->will_receive(); })
        static_cast<Receiver*>(self)->will_receive();
    const auto invoke = [&]() -> Result {
        if constexpr (std::is_void_v<Receiver>) {
            return Function(checked(arguments)...);
        } else if constexpr (std::is_member_pointer_v<decltype(Function)>) {
            return (static_cast<Receiver*>(self)->*Function)(checked(arguments)...);
        } else {
            return Function(*static_cast<Receiver*>(static_cast<objc_object*>(self)), checked(arguments)...);
        }
    };
    if constexpr (kIsRef<Result>) {
        return hand_out(invoke(), selector);
    } else {
        return invoke();
    }
}

template <auto Function, class Result, class Receiver, class... Arguments>
auto of(Result (Receiver::*)(Arguments...)) {
    return &call<Function, Receiver, Result, Arguments...>;
}
template <auto Function, class Result, class Receiver, class... Arguments>
auto of(Result (Receiver::*)(Arguments...) const) {
    return &call<Function, Receiver, Result, Arguments...>;
}
template <auto Function, class Result, class Receiver, class... Arguments>
auto of(Result (*)(Receiver&, Arguments...)) {
    return &call<Function, Receiver, Result, Arguments...>;
}
template <auto Function, class Result, class... Arguments>
auto of(Result (*)(Arguments...))
    requires(!std::is_reference_v<Arguments> && ...)
{
    return &call<Function, void, Result, Arguments...>;
}

template <class T, auto Field>
auto get(T* self, SEL /*selector*/) {
    if constexpr (kIsRef<std::remove_cvref_t<decltype(self->*Field)>>) {
        return (self->*Field).get();
    } else {
        return self->*Field;
    }
}

template <class T, auto Field>
void set(T* self, SEL selector, decltype(get<T, Field>(self, selector)) value) {
    if constexpr (std::is_pointer_v<decltype(value)>) blame(self, selector->name);
    self->*Field = checked(value);
}

// Adds "setOpaque:" for "isOpaque" or "opaque".
void add_setter(Class cls, const char* getter, IMP implementation);
// Destroys nothing: keeps the memory for a while as a marker of the dead object, then frees it.
void bury(void* memory, Class cls);

}  // namespace thunks

template <class T>
class ClassBuilder {
public:
    enum class Kind { Class, Protocol };

    static Class build(const char* name, Class superclass, Kind kind) {
        static_assert(!std::is_polymorphic_v<T> && alignof(T) <= alignof(std::max_align_t));
        ClassBuilder builder;
        Class cls = builder.cls_ = allocate_class(name, superclass);
        cls->create = nullptr;
        cls->destroy = [](Object* object) {
            Class dying = object->isa;
            static_cast<T*>(object)->~T();
            thunks::bury(object, dying);
        };
        if constexpr (std::is_default_constructible_v<T>) {
            if (kind == Kind::Class) cls->create = []() -> Object* { return new T(); };
        }
        T::describe(builder);
        kind == Kind::Class ? publish_class(cls) : add_protocol(cls);
        return cls;
    }

    // `Function` is a member function, a function of a reference to the receiver, or one that needs no receiver.
    template <auto Function>
    void method(const char* selector) {
        add_method(cls_, selector, reinterpret_cast<IMP>(thunks::of<Function>(Function)));
    }

    // Likewise; the receiver is an `objc_class&`.
    template <auto Function>
    void class_method(const char* selector) {
        add_method(cls_->isa, selector, reinterpret_cast<IMP>(thunks::of<Function>(Function)));
    }

    template <auto Field>
    void getter(const char* selector) {
        add_method(cls_, selector, reinterpret_cast<IMP>(&thunks::get<T, Field>));
    }

    // A getter and its setter, for a data member. A Ref retains what it is given.
    template <auto Field>
    void property(const char* name) {
        getter<Field>(name);
        thunks::add_setter(cls_, name, reinterpret_cast<IMP>(&thunks::set<T, Field>));
    }

    // Answers `copy` with T's copy constructor.
    void copyable() { method<&copy_of>("copy"); }

    // What abort messages print for an object of this class or a subclass.
    void set_label_reader(const char* (*reader)(const Object*)) { cls_->label = reader; }

private:
    static Ref<T> copy_of(T& self) { return make<T>(self); }

    Class cls_ = nullptr;
};

// Sends a message, for a method that a subclass made at run time may override. The result is at most 16 bytes.
template <class Result, class... Arguments>
Result send(const void* receiver, const char* selector, Arguments... arguments) {
    const auto function = reinterpret_cast<Result (*)(const void*, SEL, Arguments...)>(&objc_msgSend);
    return function(receiver, sel_registerName(selector), arguments...);
}

}  // namespace metalsim

// NOLINTBEGIN(bugprone-macro-parentheses): the parameters are types.
#define METALSIM_DEFINE(Type, superclass, name, kind)                             \
    Class Type::objc_class() {                                                    \
        using Builder = ::metalsim::ClassBuilder<Type>;                           \
        static Class cls = Builder::build(name, superclass, Builder::Kind::kind); \
        return cls;                                                               \
    }                                                                             \
    [[maybe_unused]] static Class registered_##Type = Type::objc_class();         \
    void Type::describe([[maybe_unused]] ::metalsim::ClassBuilder<Type>& cls)
// NOLINTEND(bugprone-macro-parentheses)

// A class that objc_lookUpClass finds. It answers `alloc` if it has a default constructor.
#define METALSIM_CLASS(Type, Super, name) METALSIM_DEFINE(Type, Super::objc_class(), name, Class)
// A private class whose objects conform to the protocol `name`, as Metal's own do.
#define METALSIM_PROTOCOL(Type, Super, name) METALSIM_DEFINE(Type, Super::objc_class(), name, Protocol)
