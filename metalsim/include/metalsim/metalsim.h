// What metalsim offers to tests beyond Apple's API: counters, live objects and injected faults.
#pragma once

#include <metalsim/export.h>
#include <stdbool.h>
#include <stdint.h>

// Each counts for the whole process and only rises, but for METALSIM_COUNTER_LIVE_OBJECTS.
// Encoders and their commands count when they are encoded, bytes when they are copied.
typedef enum MetalsimCounter {
    METALSIM_COUNTER_MESSAGES,
    METALSIM_COUNTER_RENDER_PASSES,
    METALSIM_COUNTER_DRAWS,
    METALSIM_COUNTER_DISPATCHES,
    METALSIM_COUNTER_LIBRARIES_COMPILED,
    METALSIM_COUNTER_PRESENTS,
    METALSIM_COUNTER_LIVE_OBJECTS,  // Leaves out what lives as long as the process: the device, constant strings.
    METALSIM_COUNTER_COMMAND_BUFFERS,
    METALSIM_COUNTER_COMPUTE_PASSES,
    METALSIM_COUNTER_BLIT_PASSES,
    METALSIM_COUNTER_BLIT_BYTES,        // Copied by blit encoders.
    METALSIM_COUNTER_CPU_BYTES,         // Copied by replaceRegion, getBytes and newBufferWithBytes.
    METALSIM_COUNTER_ATTACHMENT_LOADS,  // Attachments with the Load action.
    METALSIM_COUNTER_ATTACHMENT_STORES,
    METALSIM_COUNTER_FENCE_WAITS,
    METALSIM_COUNTER_BARRIERS,
    METALSIM_COUNTER_PIPELINES_COMPILED,  // Pipeline states that no archive had, and additions to archives.
    METALSIM_COUNTER_ARCHIVE_HITS,        // Pipeline states that an archive had.
    METALSIM_COUNTER_COUNT
} MetalsimCounter;

METALSIM_EXPORT uint64_t metalsim_counter(MetalsimCounter counter);
// The counter's key in the METALSIM_STATS file, such as "render_passes".
METALSIM_EXPORT const char* metalsim_counter_name(MetalsimCounter counter);

typedef void (*MetalsimCountVisitor)(void* context, const char* name, uint64_t count);

// How often a selector, such as "newBufferWithLength:options:", has been sent.
METALSIM_EXPORT uint64_t metalsim_messages(const char* selector);
// Visits each selector that has been sent, the most frequent first.
METALSIM_EXPORT void metalsim_visit_messages(MetalsimCountVisitor visitor, void* context);

// How many objects of a class are alive. Metal's objects go by their protocol's name, such as "MTLBuffer".
METALSIM_EXPORT uint64_t metalsim_live_objects(const char* class_name);
METALSIM_EXPORT void metalsim_visit_live_objects(MetalsimCountVisitor visitor, void* context);

// Returns once no committed command buffer can make progress, and those that have finished have let go of their
// objects. Metal releases them a little after it signals, so call this before counting references.
METALSIM_EXPORT void metalsim_wait_until_idle(void);

typedef enum MetalsimFault {
    METALSIM_FAULT_ALLOCATION,      // A heap, buffer, texture or IOSurface comes back nil.
    METALSIM_FAULT_OBJECT,          // So does a queue, event, fence, sampler, depth-stencil state or residency set.
    METALSIM_FAULT_COMPILE,         // A library fails to compile.
    METALSIM_FAULT_PIPELINE,        // A pipeline fails to build.
    METALSIM_FAULT_COMMAND_BUFFER,  // A committed command buffer runs nothing, signals nothing and ends in an error.
    METALSIM_FAULT_DRAWABLE,        // nextDrawable returns nil.
    METALSIM_FAULT_ARCHIVE,         // Making, opening, adding to or writing a binary archive fails.
    METALSIM_FAULT_COUNT
} MetalsimFault;

// Lets `skip` calls of the kind succeed, then fails `count` of them. A count of 0 ends the fault.
METALSIM_EXPORT void metalsim_inject_fault(MetalsimFault fault, uint32_t skip, uint32_t count);
// How many of the injected failures have not happened yet.
METALSIM_EXPORT uint32_t metalsim_pending_faults(MetalsimFault fault);
// The MTLCommandBufferError that METALSIM_FAULT_COMMAND_BUFFER gives; at first, MTLCommandBufferErrorInternal.
METALSIM_EXPORT void metalsim_set_command_buffer_error(uint32_t code);

// On apple7-ios, command buffers committed in the background end in MTLCommandBufferErrorNotPermitted (WSI-9).
METALSIM_EXPORT void metalsim_set_background(bool in_background);
METALSIM_EXPORT bool metalsim_is_background(void);

// How long a command buffer may wait for an event while the GPU idles; at first, 5000 (EVT-8).
METALSIM_EXPORT void metalsim_set_event_timeout(uint32_t milliseconds);

// As an update of the system may, makes every binary archive so far outdated: it still opens, but has no pipeline.
METALSIM_EXPORT void metalsim_update_system(void);

// A second MTLDevice, for tests of objects that belong to another device. It is not to be released.
METALSIM_EXPORT void* metalsim_other_device(void);

// The value of METALSIM_DEVICE that is in force.
METALSIM_EXPORT const char* metalsim_device_name(void);
