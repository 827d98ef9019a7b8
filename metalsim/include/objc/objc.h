// Stand-in for Apple's header: the basic Objective-C types.
#pragma once

#include <metalsim/export.h>
#include <stdbool.h>

typedef struct objc_class* Class;
struct objc_object {
    Class isa;
};
typedef struct objc_object* id;
typedef struct objc_selector* SEL;
typedef void (*IMP)(void);
typedef bool BOOL;

#define YES true
#define NO false
#ifdef __cplusplus
#define nil nullptr
#define Nil nullptr
#else
#define nil ((id)0)
#define Nil ((Class)0)
#endif

METALSIM_EXPORT SEL sel_registerName(const char* name);
METALSIM_EXPORT const char* sel_getName(SEL selector);
METALSIM_EXPORT const char* object_getClassName(id object);
