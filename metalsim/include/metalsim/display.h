// metalsim's window system: the display and its clock, the main thread, the app's life cycle and X11 windows.
#pragma once

#include <metalsim/export.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// At first the clock runs free: a frame is shown as soon as the GPU has finished it. A stepped clock stands still
// between calls of metalsim_refresh_display, and nextDrawable's one second is then 60 of those.
METALSIM_EXPORT void metalsim_set_display_stepped(bool stepped);
// One refresh at 60 Hz: each layer shows its oldest waiting frame, if the GPU has finished it.
METALSIM_EXPORT void metalsim_refresh_display(void);

typedef struct MetalsimLayerState {
    uint64_t frames_finished;  // Presented, and finished by the GPU.
    uint64_t frames_shown;
    // The frame on the display, or zeros.
    uint32_t pixel_format;
    uint32_t width;
    uint32_t height;
} MetalsimLayerState;

// `layer` is a CAMetalLayer, here and below.
METALSIM_EXPORT MetalsimLayerState metalsim_layer_state(const void* layer);
// Waits until frames_finished reaches `count`. False after a minute, which means a hang.
METALSIM_EXPORT bool metalsim_wait_for_frames(const void* layer, uint64_t count);
// Copies the frame on the display, in its own format and top row first. False if there is none or the size differs.
METALSIM_EXPORT bool metalsim_read_layer(const void* layer, void* texels, size_t size_bytes);

// The main thread is the process's first. It runs the main dispatch queue only here: this waits up to the timeout for
// work, runs all there is and returns how many pieces that was.
METALSIM_EXPORT size_t metalsim_run_main_queue(uint32_t timeout_milliseconds);

// As iOS does, on the main thread: these post UIApplication's notifications and take the GPU away or give it back.
METALSIM_EXPORT void metalsim_enter_background(void);
METALSIM_EXPORT void metalsim_enter_foreground(void);

// The CAMetalLayer of an X11 window, with a reference for the caller; null if there is no libxcb, or no such window of
// depth 24 or 32.
// Its bounds follow the window, and are empty once the window is gone.
METALSIM_EXPORT void* metalsim_copy_xcb_layer(void* connection, uint32_t window);
