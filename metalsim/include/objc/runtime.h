// Stand-in for Apple's header: the part of the Objective-C runtime that metalsim has.
#pragma once

#include <TargetConditionals.h>
#include <objc/objc.h>
#include <stddef.h>
#include <stdint.h>

typedef struct objc_object Protocol;

METALSIM_EXPORT Class objc_lookUpClass(const char* name);
METALSIM_EXPORT Class objc_getClass(const char* name);
METALSIM_EXPORT Protocol* objc_getProtocol(const char* name);
METALSIM_EXPORT Class object_getClass(id object);

METALSIM_EXPORT const char* class_getName(Class cls);
METALSIM_EXPORT Class class_getSuperclass(Class cls);
METALSIM_EXPORT BOOL class_respondsToSelector(Class cls, SEL selector);
METALSIM_EXPORT IMP class_getMethodImplementation(Class cls, SEL selector);

METALSIM_EXPORT Class objc_allocateClassPair(Class superclass, const char* name, size_t extra_bytes);
METALSIM_EXPORT BOOL class_addMethod(Class cls, SEL selector, IMP implementation, const char* types);
METALSIM_EXPORT void objc_registerClassPair(Class cls);

// Apple's runtime exports these four for compiled code, and its public headers do not declare them.
METALSIM_EXPORT void* objc_autoreleasePoolPush(void);
METALSIM_EXPORT void objc_autoreleasePoolPop(void* token);
METALSIM_EXPORT id objc_retain(id object);
METALSIM_EXPORT void objc_release(id object);
