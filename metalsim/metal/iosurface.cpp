#include "metal/iosurface.hpp"

#include <IOSurface/IOSurfaceRef.h>

#include <algorithm>
#include <optional>

#include "foundation/collections.hpp"
#include "foundation/core_foundation.hpp"
#include "foundation/string.hpp"
#include "objc/class_builder.hpp"

const CFStringRef kIOSurfaceAllocSize = metalsim::constant_string("IOSurfaceAllocSize");
const CFStringRef kIOSurfaceWidth = metalsim::constant_string("IOSurfaceWidth");
const CFStringRef kIOSurfaceHeight = metalsim::constant_string("IOSurfaceHeight");
const CFStringRef kIOSurfaceBytesPerRow = metalsim::constant_string("IOSurfaceBytesPerRow");
const CFStringRef kIOSurfaceBytesPerElement = metalsim::constant_string("IOSurfaceBytesPerElement");
const CFStringRef kIOSurfaceElementWidth = metalsim::constant_string("IOSurfaceElementWidth");
const CFStringRef kIOSurfaceElementHeight = metalsim::constant_string("IOSurfaceElementHeight");
const CFStringRef kIOSurfaceOffset = metalsim::constant_string("IOSurfaceOffset");
const CFStringRef kIOSurfacePixelFormat = metalsim::constant_string("IOSurfacePixelFormat");
const CFStringRef kIOSurfaceIsGlobal = metalsim::constant_string("IOSurfaceIsGlobal");
const CFStringRef kIOSurfacePlaneInfo = metalsim::constant_string("IOSurfacePlaneInfo");
const CFStringRef kIOSurfacePlaneWidth = metalsim::constant_string("IOSurfacePlaneWidth");
const CFStringRef kIOSurfacePlaneHeight = metalsim::constant_string("IOSurfacePlaneHeight");
const CFStringRef kIOSurfacePlaneBytesPerRow = metalsim::constant_string("IOSurfacePlaneBytesPerRow");
const CFStringRef kIOSurfacePlaneOffset = metalsim::constant_string("IOSurfacePlaneOffset");
const CFStringRef kIOSurfacePlaneSize = metalsim::constant_string("IOSurfacePlaneSize");
const CFStringRef kIOSurfacePlaneBytesPerElement = metalsim::constant_string("IOSurfacePlaneBytesPerElement");
const CFStringRef kIOSurfacePlaneElementWidth = metalsim::constant_string("IOSurfacePlaneElementWidth");
const CFStringRef kIOSurfacePlaneElementHeight = metalsim::constant_string("IOSurfacePlaneElementHeight");

namespace metalsim::metal {
namespace {

constexpr uint64_t kSurfaceAlignment = 64;

struct PlaneKeys {
    CFStringRef width, height, element_bytes, element_width, element_height, row_bytes, offset;
};

uint64_t number_for(const Dictionary& properties, CFStringRef key, uint64_t fallback) {
    const Number* number = cast_if<Number>(properties.find(key));
    return number ? number->as<uint64_t>() : fallback;
}

// Empty if the properties do not describe rows that hold the pixels.
std::optional<SurfacePlane> read_plane(const Dictionary& properties, const PlaneKeys& keys, uint64_t default_offset) {
    SurfacePlane plane{number_for(properties, keys.width, 0), number_for(properties, keys.height, 0),
                       number_for(properties, keys.element_bytes, 1), number_for(properties, keys.element_width, 1),
                       number_for(properties, keys.element_height, 1)};
    for (const uint64_t value :
         {plane.width, plane.height, plane.element_bytes, plane.element_width, plane.element_height}) {
        if (value == 0 || value > INT32_MAX) return std::nullopt;
    }
    const uint64_t tight_bytes = divide_up(plane.width, plane.element_width) * plane.element_bytes;
    plane.row_bytes = number_for(properties, keys.row_bytes, align_up(tight_bytes, kSurfaceAlignment));
    plane.offset = number_for(properties, keys.offset, default_offset);
    if (plane.row_bytes < tight_bytes || plane.row_bytes > INT32_MAX || plane.offset > UINT32_MAX) return std::nullopt;
    return plane;
}

bool read_planes(const Array& plane_info, std::vector<SurfacePlane>& planes) {
    const PlaneKeys keys{kIOSurfacePlaneWidth,        kIOSurfacePlaneHeight,        kIOSurfacePlaneBytesPerElement,
                         kIOSurfacePlaneElementWidth, kIOSurfacePlaneElementHeight, kIOSurfacePlaneBytesPerRow,
                         kIOSurfacePlaneOffset};
    uint64_t end = 0;
    for (const Ref<Object>& item : plane_info.items) {
        const auto* properties = cast_if<Dictionary>(item.get());
        const auto plane = properties ? read_plane(*properties, keys, align_up(end, kSurfaceAlignment)) : std::nullopt;
        if (!plane) return false;
        planes.push_back(*plane);
        end = plane->offset + plane->size();
    }
    return !planes.empty();
}

Ref<Surface> make_surface(const Dictionary& properties) {
    const PlaneKeys keys{kIOSurfaceWidth,        kIOSurfaceHeight,        kIOSurfaceBytesPerElement,
                         kIOSurfaceElementWidth, kIOSurfaceElementHeight, kIOSurfaceBytesPerRow,
                         kIOSurfaceOffset};
    const std::optional<SurfacePlane> whole = read_plane(properties, keys, 0);
    if (!whole) return nullptr;
    Ref<Surface> surface = make<Surface>();
    surface->whole = *whole;
    surface->pixel_format = number_for(properties, kIOSurfacePixelFormat, 0);
    const auto* plane_info = cast_if<Array>(properties.find(kIOSurfacePlaneInfo));
    surface->is_planar = plane_info != nullptr;
    if (!plane_info) surface->planes = {*whole};
    if (plane_info && !read_planes(*plane_info, surface->planes)) return nullptr;

    uint64_t needed = 0;
    for (const SurfacePlane& plane : surface->planes) needed = std::max(needed, plane.offset + plane.size());
    const uint64_t size = number_for(properties, kIOSurfaceAllocSize, align_up(needed, page_bytes()));
    if (size >= needed) surface->memory = Memory::allocate(size, Memory::Fill::Junk, page_bytes());
    static constinit std::atomic<uint32_t> next_id{1};
    surface->id = next_id++;
    return surface->memory ? surface : nullptr;
}

Surface& surface_of(IOSurfaceRef surface, const char* function = __builtin_FUNCTION()) {
    return cf_argument<Surface>(surface, function);
}

// A surface without planes answers for plane 0.
const SurfacePlane& plane_of(IOSurfaceRef surface, size_t plane, const char* function = __builtin_FUNCTION()) {
    const std::vector<SurfacePlane>& planes = surface_of(surface, function).planes;
    RULE("GEN-1", plane < planes.size(), "the surface has no plane %zu", plane);
    return planes[plane];
}

}  // namespace

METALSIM_PROTOCOL(Surface, Object, "IOSurface") {}

extern "C" {

CFTypeID IOSurfaceGetTypeID() { return reinterpret_cast<CFTypeID>(Surface::objc_class()); }

IOSurfaceRef IOSurfaceCreate(CFDictionaryRef properties) {
    return cf_result<IOSurfaceRef>(make_surface(cf_argument<Dictionary>(properties, __func__)));
}

size_t IOSurfaceGetPropertyAlignment(CFStringRef property) {
    for (const CFStringRef aligned : {kIOSurfaceBytesPerRow, kIOSurfaceOffset, kIOSurfacePlaneBytesPerRow,
                                      kIOSurfacePlaneOffset, kIOSurfacePlaneSize, kIOSurfaceAllocSize}) {
        if (CFEqual(property, aligned)) return kSurfaceAlignment;
    }
    return 1;
}

size_t IOSurfaceAlignProperty(CFStringRef property, size_t value) {
    return align_up(value, IOSurfaceGetPropertyAlignment(property));
}

kern_return_t IOSurfaceLock(IOSurfaceRef surface, IOSurfaceLockOptions /*options*/, uint32_t* seed) {
    ++surface_of(surface).locks;
    if (seed) *seed = surface_of(surface).seed;
    return KERN_SUCCESS;
}

kern_return_t IOSurfaceUnlock(IOSurfaceRef surface, IOSurfaceLockOptions options, uint32_t* seed) {
    Surface& locked = surface_of(surface);
    const int locks = locked.locks--;
    RULE("GEN-1", locks > 0, "the surface is not locked");
    if (!(options & kIOSurfaceLockReadOnly)) ++locked.seed;
    if (seed) *seed = locked.seed;
    return KERN_SUCCESS;
}

IOSurfaceID IOSurfaceGetID(IOSurfaceRef surface) { return surface_of(surface).id; }
OSType IOSurfaceGetPixelFormat(IOSurfaceRef surface) { return surface_of(surface).pixel_format; }
size_t IOSurfaceGetAllocSize(IOSurfaceRef surface) { return surface_of(surface).memory->size; }

void* IOSurfaceGetBaseAddress(IOSurfaceRef surface) {
    return surface_of(surface).memory->bytes + surface_of(surface).whole.offset;
}

size_t IOSurfaceGetWidth(IOSurfaceRef surface) { return surface_of(surface).whole.width; }
size_t IOSurfaceGetHeight(IOSurfaceRef surface) { return surface_of(surface).whole.height; }
size_t IOSurfaceGetBytesPerRow(IOSurfaceRef surface) { return surface_of(surface).whole.row_bytes; }
size_t IOSurfaceGetBytesPerElement(IOSurfaceRef surface) { return surface_of(surface).whole.element_bytes; }
size_t IOSurfaceGetElementWidth(IOSurfaceRef surface) { return surface_of(surface).whole.element_width; }
size_t IOSurfaceGetElementHeight(IOSurfaceRef surface) { return surface_of(surface).whole.element_height; }

size_t IOSurfaceGetPlaneCount(IOSurfaceRef surface) {
    return surface_of(surface).is_planar ? surface_of(surface).planes.size() : 0;
}

void* IOSurfaceGetBaseAddressOfPlane(IOSurfaceRef surface, size_t plane) {
    return surface_of(surface).memory->bytes + plane_of(surface, plane).offset;
}

size_t IOSurfaceGetWidthOfPlane(IOSurfaceRef surface, size_t plane) { return plane_of(surface, plane).width; }

size_t IOSurfaceGetHeightOfPlane(IOSurfaceRef surface, size_t plane) { return plane_of(surface, plane).height; }

size_t IOSurfaceGetBytesPerRowOfPlane(IOSurfaceRef surface, size_t plane) { return plane_of(surface, plane).row_bytes; }

size_t IOSurfaceGetBytesPerElementOfPlane(IOSurfaceRef surface, size_t plane) {
    return plane_of(surface, plane).element_bytes;
}

size_t IOSurfaceGetElementWidthOfPlane(IOSurfaceRef surface, size_t plane) {
    return plane_of(surface, plane).element_width;
}

size_t IOSurfaceGetElementHeightOfPlane(IOSurfaceRef surface, size_t plane) {
    return plane_of(surface, plane).element_height;
}

}  // extern "C"
}  // namespace metalsim::metal
