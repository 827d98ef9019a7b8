// What metal-cpp lacks of Core Animation, UIKit and AppKit.
#pragma once

#include <functional>

#include "metal/ref.hpp"

namespace CA {
class MetalLayer;
}  // namespace CA

namespace ingot {

bool is_main_thread();
// Returns at once. The work runs inside an autorelease pool.
void post_to_main_thread(std::function<void()> work);
// It never throws, so a destructor may call it.
void release_on_main_thread(Ref<NS::Object> object);

// False if this process has no class of that name.
bool is_kind_of(const void* object, const char* class_name);

// Of a UIView or NSView, on the main thread only (WSI-8).
NS::Object* view_layer(NS::Object* view);

// Any thread may read a layer, and change it inside a LayerTransaction.
NS::Object* layer_delegate(CA::MetalLayer* layer);

struct PixelSize {
    double width;
    double height;
};
// The bounds times the contents scale, not rounded.
PixelSize layer_pixel_size(CA::MetalLayer* layer);

enum class Gravity { kCenter, kResize, kResizeAspect };
NS::String* gravity_name(Gravity gravity);
NS::String* layer_gravity(CA::MetalLayer* layer);
void set_layer_gravity(CA::MetalLayer* layer, NS::String* gravity);

void set_layer_opaque(CA::MetalLayer* layer, bool opaque);
void set_layer_extended_range(CA::MetalLayer* layer, bool extended);
void set_layer_presents_with_transaction(CA::MetalLayer* layer, bool with_transaction);

// Only the main thread's run loop commits an implicit transaction. Actions are off, so nothing is animated and the
// layer does not call its view (WSI-8).
class LayerTransaction {
public:
    LayerTransaction();
    LayerTransaction(const LayerTransaction&) = delete;
    LayerTransaction& operator=(const LayerTransaction&) = delete;
    ~LayerTransaction();
};

}  // namespace ingot
