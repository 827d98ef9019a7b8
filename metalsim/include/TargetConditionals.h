// Stand-in for Apple's header. METALSIM_DEVICE picks the system at run time, so no TARGET_OS_ choice is made here.
#pragma once

#define TARGET_OS_OSX 0
#define TARGET_OS_IPHONE 0
#define TARGET_OS_IOS 0
#define TARGET_OS_SIMULATOR 0

// Both simulated systems have MTLCopyAllDevices, which metal-cpp calls only if this says so.
#ifndef __MAC_OS_X_VERSION_MIN_REQUIRED
#define __MAC_OS_X_VERSION_MIN_REQUIRED 150000  // NOLINT(bugprone-reserved-identifier)
#endif
