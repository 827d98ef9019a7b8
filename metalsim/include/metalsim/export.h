// Marks what libmetalsim exports, in the stand-ins for Apple's headers.
#pragma once

#ifdef __cplusplus
#define METALSIM_EXPORT extern "C" __attribute__((visibility("default")))
#else
#define METALSIM_EXPORT extern __attribute__((visibility("default")))
#endif
