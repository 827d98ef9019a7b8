// Stand-in for Apple's header. Cast each of these to the method's own type before calling it.
#pragma once

#include <objc/runtime.h>

METALSIM_EXPORT void objc_msgSend(void);
METALSIM_EXPORT void objc_msgSend_stret(void);
METALSIM_EXPORT void objc_msgSend_fpret(void);
