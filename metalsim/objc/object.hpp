// NSObject, and owning pointers to it.
#pragma once

#include <objc/objc.h>

#include <atomic>
#include <concepts>
#include <cstdint>
#include <utility>

// Goes first in each subclass of Object. METALSIM_CLASS or METALSIM_PROTOCOL (objc/class_builder.hpp) defines both.
#define METALSIM_OBJECT(Type)  \
public:                        \
    static Class objc_class(); \
    static void describe(::metalsim::ClassBuilder<Type>& cls)

namespace metalsim {

template <class T>
class ClassBuilder;

// A pointer to any subclass is the object's `id`, so subclasses have one base and no virtual functions.
class Object : public objc_object {
    METALSIM_OBJECT(Object);

    Object() : objc_object{nullptr} {}
    // A copy is a new object: it has references of its own.
    Object(const Object& other) : objc_object(other) {}
    Object& operator=(const Object& /*other*/) { return *this; }  // NOLINT(bugprone-unhandled-self-assignment)

    void retain() const { references_.fetch_add(1, std::memory_order_relaxed); }
    // Fails if the last reference has gone and another thread is destroying the object.
    bool try_retain() const;
    void release() const;
    void autorelease() const;
    uint64_t retain_count() const { return references_.load(); }

    // Gives a new object its class. `make` does this.
    void set_class(Class cls);
    // Leaves the object out of the live counts. The caller then never releases its own reference.
    void keep_for_process() const;

    bool is_kind_of(Class cls) const;
    const char* debug_label() const;
    // Breaks OWN-1 if the object has been destroyed. That is seen until its memory is reused, many objects later.
    void check_alive() const;

private:
    mutable std::atomic<uint64_t> references_{1};
};

template <class T>
class Ref {
public:
    Ref() = default;
    Ref(T* object) : object_(object) {
        if (object_) object_->retain();
    }
    Ref(const Ref& other) : Ref(other.object_) {}
    Ref(Ref&& other) noexcept : object_(other.detach()) {}
    template <std::derived_from<T> Other>
    Ref(Ref<Other> other) : object_(other.detach()) {}
    ~Ref() {
        if (object_) object_->release();
    }
    Ref& operator=(Ref other) noexcept {
        std::swap(object_, other.object_);
        return *this;
    }

    // Takes over a reference that the caller owns.
    static Ref adopt(T* object) {
        Ref result;
        result.object_ = object;
        return result;
    }
    // Hands the reference to the caller.
    T* detach() { return std::exchange(object_, nullptr); }

    T* get() const { return object_; }
    T* operator->() const { return object_; }
    T& operator*() const { return *object_; }
    explicit operator bool() const { return object_ != nullptr; }
    bool operator==(const Ref&) const = default;

private:
    T* object_ = nullptr;
};

template <class T, class... Arguments>
Ref<T> make(Arguments&&... arguments) {
    T* object = new T(std::forward<Arguments>(arguments)...);
    object->set_class(T::objc_class());
    return Ref<T>::adopt(object);
}

// Makes an object that lives as long as the process.
template <class T, class... Arguments>
T* make_permanent(Arguments&&... arguments) {
    T* object = make<T>(std::forward<Arguments>(arguments)...).detach();
    object->keep_for_process();
    return object;
}

template <class T>
T* autoreleased(Ref<T> object) {
    if (object) object->autorelease();
    return object.detach();
}

// Null if the object is null or of another class.
template <class T>
T* cast_if(const void* object) {
    const auto* base = static_cast<const Object*>(object);
    return base && base->is_kind_of(T::objc_class()) ? static_cast<T*>(const_cast<Object*>(base)) : nullptr;
}

// Breaks a rule if the object is destroyed or of another class. Null passes.
void check_argument(const void* object, Class expected);

template <class T>
T* checked_cast(const void* object) {
    check_argument(object, T::objc_class());
    return static_cast<T*>(const_cast<void*>(object));
}

class AutoreleaseScope {
public:
    AutoreleaseScope();
    ~AutoreleaseScope();
    AutoreleaseScope(const AutoreleaseScope&) = delete;
    AutoreleaseScope& operator=(const AutoreleaseScope&) = delete;

private:
    void* token_;
};

}  // namespace metalsim
