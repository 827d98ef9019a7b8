#include <metalsim/metalsim.h>

#include "objc/dispatch.hpp"

void metalsim_wait_until_idle() { metalsim::wait_for_serial_queues(); }
