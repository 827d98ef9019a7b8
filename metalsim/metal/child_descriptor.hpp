// Descriptors inside descriptors, which Metal copies by value.
#pragma once

#include <array>
#include <string>

#include "objc/class_builder.hpp"

namespace metalsim::metal {

// Made when it is first asked for.
template <class T>
class Child {
public:
    using Type = T;

    Child() = default;
    Child(const Child& other) { assign(other.object_.get()); }
    Child& operator=(const Child& other) {  // NOLINT(bugprone-unhandled-self-assignment): it copies first.
        assign(other.object_.get());
        return *this;
    }

    T* get() {
        if (!object_) object_ = make<T>();
        return object_.get();
    }
    // Nil restores the defaults.
    void assign(const T* value) { object_ = value ? make<T>(*value) : nullptr; }

    const T& operator*() const {
        static const T* const defaults = new T;
        return object_ ? *object_ : *defaults;
    }
    const T* operator->() const { return &**this; }

private:
    Ref<T> object_;
};

template <class Owner, auto Field>
struct ChildAccessors {
    using Type = typename std::remove_reference_t<decltype(std::declval<Owner>().*Field)>::Type;

    static Type* get(Owner& self) { return (self.*Field).get(); }
    static void set(Owner& self, Type* value) { (self.*Field).assign(value); }
};

template <auto Field, class Owner>
void add_child(ClassBuilder<Owner>& cls, const char* getter) {
    cls.template method<&ChildAccessors<Owner, Field>::get>(getter);
}

template <auto Field, class Owner>
void add_child(ClassBuilder<Owner>& cls, const char* getter, const char* setter) {
    add_child<Field>(cls, getter);
    cls.template method<&ChildAccessors<Owner, Field>::set>(setter);
}

template <class Element, size_t Count>
class DescriptorArray : public Object {
public:
    static Class objc_class() {
        using Builder = ClassBuilder<DescriptorArray>;
        static Class cls = Builder::build((std::string(Element::objc_class()->name) + "Array").c_str(),
                                          Object::objc_class(), Builder::Kind::Protocol);
        return cls;
    }

    static void describe(ClassBuilder<DescriptorArray>& cls) {
        cls.template method<&DescriptorArray::get>("objectAtIndexedSubscript:");
        cls.template method<&DescriptorArray::set>("setObject:atIndexedSubscript:");
    }

    static constexpr size_t size() { return Count; }
    const Element& operator[](size_t index) const { return *elements_[index]; }

private:
    Child<Element>& at(uint64_t index) {
        RULE("LIM-3", index < Count, "index %lu is not below %zu", index, Count);
        return elements_[index];
    }
    Element* get(uint64_t index) { return at(index).get(); }
    void set(Element* value, uint64_t index) { at(index).assign(value); }

    std::array<Child<Element>, Count> elements_;
};

// For class methods such as `renderPassDescriptor`.
template <class T>
Ref<T> make_descriptor() {
    return make<T>();
}

template <class T>
void reset_descriptor(T& self) {
    self = T();
}

}  // namespace metalsim::metal
