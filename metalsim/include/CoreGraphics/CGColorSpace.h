// Stand-in for Apple's header: colour spaces, known by name.
#pragma once

#include <CoreFoundation/CoreFoundation.h>

typedef struct CGColorSpace* CGColorSpaceRef;

CF_EXPORT const CFStringRef kCGColorSpaceSRGB;
CF_EXPORT const CFStringRef kCGColorSpaceLinearSRGB;
CF_EXPORT const CFStringRef kCGColorSpaceExtendedSRGB;
CF_EXPORT const CFStringRef kCGColorSpaceExtendedLinearSRGB;
CF_EXPORT const CFStringRef kCGColorSpaceDisplayP3;
CF_EXPORT const CFStringRef kCGColorSpaceLinearDisplayP3;
CF_EXPORT const CFStringRef kCGColorSpaceExtendedDisplayP3;
CF_EXPORT const CFStringRef kCGColorSpaceExtendedLinearDisplayP3;
CF_EXPORT const CFStringRef kCGColorSpaceDCIP3;
CF_EXPORT const CFStringRef kCGColorSpaceAdobeRGB1998;
CF_EXPORT const CFStringRef kCGColorSpaceITUR_709;
CF_EXPORT const CFStringRef kCGColorSpaceITUR_2020;
CF_EXPORT const CFStringRef kCGColorSpaceLinearITUR_2020;
CF_EXPORT const CFStringRef kCGColorSpaceExtendedLinearITUR_2020;
CF_EXPORT const CFStringRef kCGColorSpaceITUR_2100_PQ;
CF_EXPORT const CFStringRef kCGColorSpaceITUR_2100_HLG;

CF_EXPORT CGColorSpaceRef CGColorSpaceCreateWithName(CFStringRef name);
CF_EXPORT CFStringRef CGColorSpaceGetName(CGColorSpaceRef space);
CF_EXPORT CGColorSpaceRef CGColorSpaceRetain(CGColorSpaceRef space);
CF_EXPORT void CGColorSpaceRelease(CGColorSpaceRef space);
