#include "metal/strings.hpp"

#include <Foundation/NSError.hpp>
#include <Foundation/NSString.hpp>
#include <Metal/MTLResource.hpp>

namespace ingot {

Ref<NS::String> make_string(const char* text) {
    Ref<NS::String> string = adopt(NS::String::alloc()->init(text != nullptr ? text : "", NS::UTF8StringEncoding));
    return string ? string : adopt(NS::String::alloc()->init("(not UTF-8)", NS::UTF8StringEncoding));
}

const char* reason_of(NS::Error* error) {
    const char* text = error != nullptr ? error->localizedDescription()->utf8String() : nullptr;
    return text != nullptr ? text : "Metal gave no reason";
}

void set_metal_label(void* object, const char* label) {
    // Every class with a label has the same selector for it.
    if (object != nullptr) static_cast<MTL::Resource*>(object)->setLabel(make_string(label).get());
}

}  // namespace ingot
