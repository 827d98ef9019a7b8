// Stand-in for Apple's header.
#pragma once

#include <CoreFoundation/CoreFoundation.h>
#include <mach/mach.h>

typedef struct __IOSurface* IOSurfaceRef;  // NOLINT(bugprone-reserved-identifier): Apple's own name.
typedef uint32_t IOSurfaceID;
typedef uint32_t IOSurfaceLockOptions;

enum : IOSurfaceLockOptions { kIOSurfaceLockReadOnly = 1, kIOSurfaceLockAvoidSync = 2 };

CF_EXPORT const CFStringRef kIOSurfaceAllocSize;
CF_EXPORT const CFStringRef kIOSurfaceWidth;
CF_EXPORT const CFStringRef kIOSurfaceHeight;
CF_EXPORT const CFStringRef kIOSurfaceBytesPerRow;
CF_EXPORT const CFStringRef kIOSurfaceBytesPerElement;
CF_EXPORT const CFStringRef kIOSurfaceElementWidth;
CF_EXPORT const CFStringRef kIOSurfaceElementHeight;
CF_EXPORT const CFStringRef kIOSurfaceOffset;
CF_EXPORT const CFStringRef kIOSurfacePixelFormat;
CF_EXPORT const CFStringRef kIOSurfaceIsGlobal;
CF_EXPORT const CFStringRef kIOSurfacePlaneInfo;
CF_EXPORT const CFStringRef kIOSurfacePlaneWidth;
CF_EXPORT const CFStringRef kIOSurfacePlaneHeight;
CF_EXPORT const CFStringRef kIOSurfacePlaneBytesPerRow;
CF_EXPORT const CFStringRef kIOSurfacePlaneOffset;
CF_EXPORT const CFStringRef kIOSurfacePlaneSize;
CF_EXPORT const CFStringRef kIOSurfacePlaneBytesPerElement;
CF_EXPORT const CFStringRef kIOSurfacePlaneElementWidth;
CF_EXPORT const CFStringRef kIOSurfacePlaneElementHeight;

CF_EXPORT CFTypeID IOSurfaceGetTypeID(void);
CF_EXPORT IOSurfaceRef IOSurfaceCreate(CFDictionaryRef properties);
CF_EXPORT size_t IOSurfaceAlignProperty(CFStringRef property, size_t value);
CF_EXPORT size_t IOSurfaceGetPropertyAlignment(CFStringRef property);
CF_EXPORT IOSurfaceID IOSurfaceGetID(IOSurfaceRef surface);
CF_EXPORT kern_return_t IOSurfaceLock(IOSurfaceRef surface, IOSurfaceLockOptions options, uint32_t* seed);
CF_EXPORT kern_return_t IOSurfaceUnlock(IOSurfaceRef surface, IOSurfaceLockOptions options, uint32_t* seed);

CF_EXPORT OSType IOSurfaceGetPixelFormat(IOSurfaceRef surface);
CF_EXPORT size_t IOSurfaceGetAllocSize(IOSurfaceRef surface);
CF_EXPORT void* IOSurfaceGetBaseAddress(IOSurfaceRef surface);
CF_EXPORT size_t IOSurfaceGetWidth(IOSurfaceRef surface);
CF_EXPORT size_t IOSurfaceGetHeight(IOSurfaceRef surface);
CF_EXPORT size_t IOSurfaceGetBytesPerRow(IOSurfaceRef surface);
CF_EXPORT size_t IOSurfaceGetBytesPerElement(IOSurfaceRef surface);
CF_EXPORT size_t IOSurfaceGetElementWidth(IOSurfaceRef surface);
CF_EXPORT size_t IOSurfaceGetElementHeight(IOSurfaceRef surface);

CF_EXPORT size_t IOSurfaceGetPlaneCount(IOSurfaceRef surface);
CF_EXPORT void* IOSurfaceGetBaseAddressOfPlane(IOSurfaceRef surface, size_t plane);
CF_EXPORT size_t IOSurfaceGetWidthOfPlane(IOSurfaceRef surface, size_t plane);
CF_EXPORT size_t IOSurfaceGetHeightOfPlane(IOSurfaceRef surface, size_t plane);
CF_EXPORT size_t IOSurfaceGetBytesPerRowOfPlane(IOSurfaceRef surface, size_t plane);
CF_EXPORT size_t IOSurfaceGetBytesPerElementOfPlane(IOSurfaceRef surface, size_t plane);
CF_EXPORT size_t IOSurfaceGetElementWidthOfPlane(IOSurfaceRef surface, size_t plane);
CF_EXPORT size_t IOSurfaceGetElementHeightOfPlane(IOSurfaceRef surface, size_t plane);
