#pragma once

#include <utility>

#include "metal/fwd.hpp"

namespace ingot {

void retain_object(void* object);
void release_object(void* object);

// Owns one reference to an Objective-C object. Unlike NS::SharedPtr it works on a class that is only declared.
template <class T>
class Ref {
public:
    Ref() = default;
    Ref(const Ref& other) : object_(other.object_) {
        if (object_ != nullptr) retain_object(object_);
    }
    Ref(Ref&& other) noexcept : object_(std::exchange(other.object_, nullptr)) {}
    Ref& operator=(Ref other) noexcept {
        std::swap(object_, other.object_);
        return *this;
    }
    ~Ref() {
        if (object_ != nullptr) release_object(object_);
    }

    T* get() const { return object_; }
    T* operator->() const { return object_; }
    explicit operator bool() const { return object_ != nullptr; }
    // The caller takes the reference over.
    T* detach() { return std::exchange(object_, nullptr); }

private:
    template <class U>
    friend Ref<U> adopt(U* object);

    T* object_ = nullptr;
};

// For the result of alloc, new or copy, which the caller already owns (OWN-1).
template <class T>
Ref<T> adopt(T* object) {
    Ref<T> ref;
    ref.object_ = object;
    return ref;
}

// For any other object.
template <class T>
Ref<T> retain(T* object) {
    if (object != nullptr) retain_object(object);
    return adopt(object);
}

// [[T alloc] init]
template <class T>
Ref<T> make_metal() {
    return adopt(T::alloc()->init());
}

}  // namespace ingot
