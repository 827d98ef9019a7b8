// CALayer.
#pragma once

#include <CoreGraphics/CGGeometry.h>

#include <functional>
#include <mutex>

#include "foundation/string.hpp"

namespace metalsim::quartz {

class Layer : public Object {
    METALSIM_OBJECT(Layer);

    CGRect bounds() const;
    void set_bounds(CGRect bounds);
    double contents_scale() const;
    void set_contents_scale(double scale) { change_appearance<&Layer::contents_scale_>(scale); }

    // The view that this layer backs, which it does not retain.
    void set_view(Object* view);
    // For a layer whose size is a foreign window's.
    void follow_size(std::function<CGSize()> size) { foreign_size_ = std::move(size); }

protected:
    // Any thread may use a layer. A property is read and changed through these.
    template <auto Field, class Self = Layer>
    auto read() const {
        const std::lock_guard lock(mutex_);
        return static_cast<const Self*>(this)->*Field;
    }

    template <class T>
    void change(T& field, T value) {
        const std::lock_guard lock(mutex_);
        check_view_thread();
        std::swap(field, value);
    }

    mutable std::mutex mutex_;

private:
    template <auto Field, class T>
    void change_appearance(T value) {
        check_committed();
        change(this->*Field, std::move(value));
    }

    static void check_committed();
    void check_view_thread() const;
    Ref<Object> delegate() const;
    void set_frame(CGRect frame);
    void set_gravity(String* gravity);

    CGRect bounds_{};
    double contents_scale_ = 1;
    bool opaque_ = false;
    Ref<String> gravity_ = String::constant("resize");
    Object* view_ = nullptr;
    std::function<CGSize()> foreign_size_;

    friend class MetalLayer;
};

}  // namespace metalsim::quartz
