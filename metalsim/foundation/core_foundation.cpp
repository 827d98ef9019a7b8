#include "foundation/core_foundation.hpp"

#include <CoreFoundation/CoreFoundation.h>

#include "foundation/collections.hpp"
#include "foundation/string.hpp"

// Inside a namespace these constants would have internal linkage.
const CFAllocatorRef kCFAllocatorDefault = nullptr;
const CFBooleanRef kCFBooleanTrue = reinterpret_cast<CFBooleanRef>(metalsim::make_permanent<metalsim::Number>(true));
const CFBooleanRef kCFBooleanFalse = reinterpret_cast<CFBooleanRef>(metalsim::make_permanent<metalsim::Number>(false));
const CFArrayCallBacks kCFTypeArrayCallBacks{};
const CFDictionaryKeyCallBacks kCFTypeDictionaryKeyCallBacks{};
const CFDictionaryValueCallBacks kCFTypeDictionaryValueCallBacks{};

namespace metalsim {
namespace {

// Calls `visit` with a null pointer to the C type that `type` names.
template <class Visit>
void visit_number_type(CFNumberType type, Visit visit) {
    switch (type) {
        case kCFNumberSInt32Type:
        case kCFNumberIntType: return visit(static_cast<int32_t*>(nullptr));
        case kCFNumberFloat32Type:
        case kCFNumberFloatType: return visit(static_cast<float*>(nullptr));
        case kCFNumberFloat64Type:
        case kCFNumberDoubleType: return visit(static_cast<double*>(nullptr));
        case kCFNumberSInt64Type:
        case kCFNumberLongType:
        case kCFNumberLongLongType:
        case kCFNumberCFIndexType:
        case kCFNumberNSIntegerType: return visit(static_cast<int64_t*>(nullptr));
        default: break_rule("GEN-2", "metalsim has no CFNumberType %ld", type);
    }
}

void check_callbacks(bool are_cf_type, const char* function) {
    blame(nullptr, function);
    RULE("GEN-2", are_cf_type, "metalsim's collections take only the kCFType callbacks");
}

}  // namespace

extern "C" {

CFTypeRef CFRetain(CFTypeRef object) {
    cf_argument<Object>(object, __func__).retain();
    return object;
}

void CFRelease(CFTypeRef object) { cf_argument<Object>(object, __func__).release(); }
CFIndex CFGetRetainCount(CFTypeRef object) { return cf_argument<Object>(object, __func__).retain_count(); }
CFTypeID CFGetTypeID(CFTypeRef object) { return reinterpret_cast<CFTypeID>(cf_argument<Object>(object, __func__).isa); }

Boolean CFEqual(CFTypeRef first, CFTypeRef second) {
    return objects_equal(&cf_argument<Object>(first, __func__), &cf_argument<Object>(second, __func__));
}

// NOLINTNEXTLINE(bugprone-reserved-identifier)
CFStringRef __CFStringMakeConstantString(const char* text) { return constant_string(text); }

CFStringRef CFStringCreateWithCString(CFAllocatorRef /*allocator*/, const char* text, CFStringEncoding /*encoding*/) {
    return cf_result<CFStringRef>(make<String>(text));
}

Boolean CFStringGetCString(CFStringRef string, char* buffer, CFIndex size, CFStringEncoding /*encoding*/) {
    const std::string_view text = cf_argument<String>(string, __func__).view();
    if (static_cast<CFIndex>(text.size()) >= size) return false;
    buffer[text.copy(buffer, text.size())] = '\0';
    return true;
}

CFNumberRef CFNumberCreate(CFAllocatorRef /*allocator*/, CFNumberType type, const void* value) {
    blame(nullptr, __func__);
    Ref<Number> number;
    visit_number_type(type, [&]<class T>(T*) { number = make<Number>(*static_cast<const T*>(value)); });
    return cf_result<CFNumberRef>(std::move(number));
}

Boolean CFNumberGetValue(CFNumberRef number, CFNumberType type, void* value) {
    const Number& source = cf_argument<Number>(number, __func__);
    bool exact = false;
    visit_number_type(type, [&]<class T>(T*) {
        *static_cast<T*>(value) = source.as<T>();
        exact = source.as<T>() == source.as<long double>();
    });
    return exact;
}

CFMutableArrayRef CFArrayCreateMutable(CFAllocatorRef /*allocator*/, CFIndex /*capacity*/,
                                       const CFArrayCallBacks* callbacks) {
    check_callbacks(callbacks == &kCFTypeArrayCallBacks, __func__);
    return cf_result<CFMutableArrayRef>(make<Array>());
}

CFArrayRef CFArrayCreate(CFAllocatorRef allocator, const void** values, CFIndex count,
                         const CFArrayCallBacks* callbacks) {
    CFMutableArrayRef array = CFArrayCreateMutable(allocator, count, callbacks);
    for (CFIndex index = 0; index < count; ++index) CFArrayAppendValue(array, values[index]);
    return array;
}

void CFArrayAppendValue(CFMutableArrayRef array, const void* value) {
    cf_argument<Array>(array, __func__).items.emplace_back(&cf_argument<Object>(value, __func__));
}

CFIndex CFArrayGetCount(CFArrayRef array) { return cf_argument<Array>(array, __func__).items.size(); }

const void* CFArrayGetValueAtIndex(CFArrayRef array, CFIndex index) {
    const auto& items = cf_argument<Array>(array, __func__).items;
    RULE("GEN-1", static_cast<size_t>(index) < items.size(), "index %ld is beyond %zu items", index, items.size());
    return items[index].get();
}

CFMutableDictionaryRef CFDictionaryCreateMutable(CFAllocatorRef /*allocator*/, CFIndex /*capacity*/,
                                                 const CFDictionaryKeyCallBacks* key_callbacks,
                                                 const CFDictionaryValueCallBacks* value_callbacks) {
    check_callbacks(
        key_callbacks == &kCFTypeDictionaryKeyCallBacks && value_callbacks == &kCFTypeDictionaryValueCallBacks,
        __func__);
    return cf_result<CFMutableDictionaryRef>(make<Dictionary>());
}

CFDictionaryRef CFDictionaryCreate(CFAllocatorRef allocator, const void** keys, const void** values, CFIndex count,
                                   const CFDictionaryKeyCallBacks* key_callbacks,
                                   const CFDictionaryValueCallBacks* value_callbacks) {
    CFMutableDictionaryRef dictionary = CFDictionaryCreateMutable(allocator, count, key_callbacks, value_callbacks);
    for (CFIndex index = 0; index < count; ++index) CFDictionarySetValue(dictionary, keys[index], values[index]);
    return dictionary;
}

void CFDictionarySetValue(CFMutableDictionaryRef dictionary, const void* key, const void* value) {
    cf_argument<Dictionary>(dictionary, __func__)
        .set(&cf_argument<Object>(key, __func__), &cf_argument<Object>(value, __func__));
}

const void* CFDictionaryGetValue(CFDictionaryRef dictionary, const void* key) {
    return cf_argument<Dictionary>(dictionary, __func__).find(key);
}

CFIndex CFDictionaryGetCount(CFDictionaryRef dictionary) {
    return cf_argument<Dictionary>(dictionary, __func__).size();
}

}  // extern "C"
}  // namespace metalsim
