// The counters of metalsim/metalsim.h.
#pragma once

#include <metalsim/metalsim.h>

#include <cstdint>

namespace metalsim {

void count(MetalsimCounter counter, uint64_t amount = 1);

}  // namespace metalsim
