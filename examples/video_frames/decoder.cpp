#include "video_frames/decoder.hpp"

#include <initializer_list>
#include <stdexcept>
#include <utility>

namespace example {
namespace {

CFMutableDictionaryRef dictionary_of(std::initializer_list<std::pair<CFStringRef, size_t>> numbers) {
    CFMutableDictionaryRef dictionary =
        CFDictionaryCreateMutable(nullptr, 0, &kCFTypeDictionaryKeyCallBacks, &kCFTypeDictionaryValueCallBacks);
    for (const auto& [key, value] : numbers) {
        CFNumberRef number = CFNumberCreate(nullptr, kCFNumberLongType, &value);
        CFDictionarySetValue(dictionary, key, number);
        CFRelease(number);
    }
    return dictionary;
}

}  // namespace

IOSurfaceRef decode_frame(uint32_t width, uint32_t height, uint8_t luma, uint8_t blue, uint8_t red) {
    const size_t pitch = IOSurfaceAlignProperty(kIOSurfacePlaneBytesPerRow, width);
    const size_t chroma_offset = IOSurfaceAlignProperty(kIOSurfacePlaneOffset, pitch * height);
    const auto plane = [&](size_t scale, size_t offset) {
        return dictionary_of({{kIOSurfacePlaneWidth, width / scale},
                              {kIOSurfacePlaneHeight, height / scale},
                              {kIOSurfacePlaneBytesPerElement, scale},
                              {kIOSurfacePlaneBytesPerRow, pitch},
                              {kIOSurfacePlaneOffset, offset},
                              {kIOSurfacePlaneSize, pitch * height / scale}});
    };
    CFTypeRef planes[] = {plane(1, 0), plane(2, chroma_offset)};
    CFArrayRef list = CFArrayCreate(nullptr, planes, 2, &kCFTypeArrayCallBacks);
    CFMutableDictionaryRef properties = dictionary_of(
        {{kIOSurfaceWidth, width}, {kIOSurfaceHeight, height}, {kIOSurfaceAllocSize, chroma_offset + pitch * height}});
    CFDictionarySetValue(properties, kIOSurfacePlaneInfo, list);
    IOSurfaceRef surface = IOSurfaceCreate(properties);
    for (CFTypeRef made : {planes[0], planes[1], CFTypeRef(list), CFTypeRef(properties)}) CFRelease(made);
    if (surface == nullptr) throw std::runtime_error("IOSurfaceCreate failed");

    IOSurfaceLock(surface, 0, nullptr);
    auto* lumas = static_cast<uint8_t*>(IOSurfaceGetBaseAddressOfPlane(surface, 0));
    auto* chromas = static_cast<uint8_t*>(IOSurfaceGetBaseAddressOfPlane(surface, 1));
    for (size_t i = 0; i < pitch * height; ++i) lumas[i] = luma;
    for (size_t i = 0; i < pitch * height / 2; ++i) chromas[i] = i % 2 == 0 ? blue : red;
    IOSurfaceUnlock(surface, 0, nullptr);
    return surface;
}

}  // namespace example
