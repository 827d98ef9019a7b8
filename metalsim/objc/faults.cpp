#include "objc/faults.hpp"

#include <atomic>

namespace metalsim {
namespace {

struct alignas(8) FaultPlan {
    uint32_t skip;
    uint32_t count;
};

constinit std::atomic<FaultPlan> fault_plans[METALSIM_FAULT_COUNT]{};
constinit std::atomic<bool> app_in_background{false};

}  // namespace

bool take_fault(MetalsimFault fault) {
    FaultPlan plan = fault_plans[fault];
    while (plan.count > 0) {
        const FaultPlan next = plan.skip > 0 ? FaultPlan{plan.skip - 1, plan.count} : FaultPlan{0, plan.count - 1};
        if (fault_plans[fault].compare_exchange_weak(plan, next)) return plan.skip == 0;
    }
    return false;
}

}  // namespace metalsim

void metalsim_inject_fault(MetalsimFault fault, uint32_t skip, uint32_t count) {
    metalsim::fault_plans[fault] = {skip, count};
}

uint32_t metalsim_pending_faults(MetalsimFault fault) { return metalsim::fault_plans[fault].load().count; }
void metalsim_set_background(bool in_background) { metalsim::app_in_background = in_background; }
bool metalsim_is_background() { return metalsim::app_in_background; }
