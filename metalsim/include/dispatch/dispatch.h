// Stand-in for Apple's header: queues and semaphores.
#pragma once

#include <metalsim/export.h>
#include <stddef.h>
#include <stdint.h>

struct dispatch_object_s {};
struct dispatch_queue_s : dispatch_object_s {};
struct dispatch_semaphore_s : dispatch_object_s {};
struct dispatch_data_s : dispatch_object_s {};
typedef struct dispatch_object_s* dispatch_object_t;
typedef struct dispatch_queue_s* dispatch_queue_t;
typedef struct dispatch_semaphore_s* dispatch_semaphore_t;
typedef struct dispatch_data_s* dispatch_data_t;
typedef struct dispatch_queue_attr_s* dispatch_queue_attr_t;
typedef uint64_t dispatch_time_t;
typedef void (^dispatch_block_t)(void);
typedef void (*dispatch_function_t)(void*);

#define DISPATCH_QUEUE_SERIAL NULL
#define DISPATCH_QUEUE_PRIORITY_HIGH 2
#define DISPATCH_QUEUE_PRIORITY_DEFAULT 0
#define DISPATCH_TIME_NOW (0ull)
#define DISPATCH_TIME_FOREVER (~0ull)
#define NSEC_PER_SEC 1000000000ull
#define NSEC_PER_MSEC 1000000ull

METALSIM_EXPORT void dispatch_retain(dispatch_object_t object);
METALSIM_EXPORT void dispatch_release(dispatch_object_t object);

METALSIM_EXPORT dispatch_queue_t dispatch_queue_create(const char* label, dispatch_queue_attr_t attributes);
METALSIM_EXPORT dispatch_queue_t dispatch_get_main_queue(void);
METALSIM_EXPORT dispatch_queue_t dispatch_get_global_queue(intptr_t priority, uintptr_t flags);
METALSIM_EXPORT void dispatch_async(dispatch_queue_t queue, dispatch_block_t block);
METALSIM_EXPORT void dispatch_async_f(dispatch_queue_t queue, void* context, dispatch_function_t work);
METALSIM_EXPORT void dispatch_sync(dispatch_queue_t queue, dispatch_block_t block);
METALSIM_EXPORT void dispatch_sync_f(dispatch_queue_t queue, void* context, dispatch_function_t work);

METALSIM_EXPORT dispatch_time_t dispatch_time(dispatch_time_t when, int64_t delta_nanoseconds);
METALSIM_EXPORT dispatch_semaphore_t dispatch_semaphore_create(intptr_t value);
METALSIM_EXPORT intptr_t dispatch_semaphore_signal(dispatch_semaphore_t semaphore);
METALSIM_EXPORT intptr_t dispatch_semaphore_wait(dispatch_semaphore_t semaphore, dispatch_time_t timeout);
