// The faults that tests inject through metalsim/metalsim.h.
#pragma once

#include <metalsim/metalsim.h>

namespace metalsim {

// Call once for each operation of the kind: true if this one must fail.
bool take_fault(MetalsimFault fault);

}  // namespace metalsim
