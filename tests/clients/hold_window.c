// Preloaded into a client, this stops it where it would close its window, so that its last frame can be looked at.
#include <signal.h>
#include <stdlib.h>
#include <xcb/xcb.h>

xcb_void_cookie_t xcb_destroy_window(xcb_connection_t* connection, xcb_window_t window) {
    // After a round trip, the server has drawn all that was sent.
    free(xcb_get_input_focus_reply(connection, xcb_get_input_focus(connection), NULL));
    raise(SIGSTOP);
    return xcb_unmap_window(connection, window);
}
