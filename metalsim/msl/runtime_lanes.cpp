// Memory, control flow and the state of a fragment.
#include <algorithm>
#include <cstring>

#include "msl/run.hpp"
#include "msl/runtime.hpp"

namespace metalsim::msl {
namespace {

constexpr size_t kStackReserveBytes = size_t{64} << 10;

LaneScheduler& running_lanes() { return Run::current().scheduler; }

uint64_t on_read(uint64_t address, uint64_t size, PointerKind kind) {
    return Run::current().readable(address, size, kind);
}
uint64_t on_write(uint64_t address, uint64_t size, PointerKind kind) {
    return Run::current().writable(address, size, kind);
}
void* on_threadgroup_variable(uint32_t offset) { return Run::current().threadgroup_memory + offset; }

uint32_t on_constant(uint32_t index, void* value, uint32_t size) {
    const std::span<const ConstantValue> constants = Run::current().constants;
    const auto found = std::ranges::find(constants, index, &ConstantValue::index);
    if (found == constants.end()) return 0;
    if (size != 0) std::memcpy(value, found->bytes.data(), size);
    return 1;
}

const Exchange* on_exchange(uint32_t place, const void* value, uint32_t size) {
    return &running_lanes().meet(place, value, size);
}
void on_barrier(uint32_t place) { running_lanes().wait_at_barrier(place); }
uint32_t on_lane() { return running_lanes().lane().index; }
uint32_t on_is_helper() { return running_lanes().lane().is_helper() ? 1 : 0; }

void on_loop(uint32_t place) {
    Run& run = Run::current();
    run.count_loop_turn();
    if (place != 0 && run.scheduler.lanes_meet()) run.scheduler.meet(place, nullptr, 0);
}

void on_unreachable() {
    Run::current().fail(FaultKind::PageFault, "CMD-9", "runs into code that it declared unreachable");
}

void on_check_stack(uint32_t frame_bytes) {
    Run& run = Run::current();
    const size_t room = static_cast<uint8_t*>(__builtin_frame_address(0)) - run.scheduler.lane().stack;
    if (room < frame_bytes + kStackReserveBytes) run.fail(FaultKind::PageFault, "MSL-3", "recurses too deeply");
}

// The lane goes on as a helper for as long as its quad needs one.
void on_discard() {
    LaneScheduler& lanes = running_lanes();
    const Lane& lane = lanes.lane();
    lane.quad->live_mask &= ~(1U << lane.index % 4);
    if (!lanes.lanes_meet() || lane.quad->live_mask == 0) lanes.finish_quad();
}

uint32_t on_sample_count() { return Run::current().interpolator->sample_count(); }

void on_sample_position(uint32_t sample, float* position) {
    std::ranges::copy(Run::current().interpolator->sample_position(sample % on_sample_count()), position);
}

void on_interpolate(uint32_t input, InterpolationPoint point, uint32_t sample, float x, float y, float* values) {
    Run& run = Run::current();
    const Lane& lane = run.scheduler.lane();
    std::array<float, 2> position = {0.5F, 0.5F};
    if (point == kAtCentroid) position = run.interpolator->centroid(*lane.quad, lane.index % 4);
    if (point == kAtSample) on_sample_position(sample, position.data());
    if (point == kAtOffset) position = {x, y};
    if (input >= run.reflection.varyings.size())
        run.fail(FaultKind::BrokenRule, "MSL-12", "uses an interpolant that is no input");
    run.interpolator->interpolate(*lane.quad, lane.index % 4, run.reflection.varyings[input], position, values);
}

}  // namespace

RuntimeTable lane_functions() {
    return {
        {"__msl_read", runtime_entry(on_read)},
        {"__msl_write", runtime_entry(on_write)},
        {"__msl_threadgroup_variable", runtime_entry(on_threadgroup_variable)},
        {"__msl_constant", runtime_entry(on_constant)},
        {"__msl_simd_exchange", runtime_entry(on_exchange)},
        {"__msl_quad_exchange", runtime_entry(on_exchange)},
        {"__msl_barrier", runtime_entry(on_barrier)},
        {"__msl_lane", runtime_entry(on_lane)},
        {"__msl_is_helper", runtime_entry(on_is_helper)},
        {"__msl_loop", runtime_entry(on_loop)},
        {"__msl_unreachable", runtime_entry(on_unreachable)},
        {"__msl_check_stack", runtime_entry(on_check_stack)},
        {"__msl_discard", runtime_entry(on_discard)},
        {"__msl_sample_count", runtime_entry(on_sample_count)},
        {"__msl_sample_position", runtime_entry(on_sample_position)},
        {"__msl_interpolate", runtime_entry(on_interpolate)},
    };
}

void* find_runtime_function(std::string_view name) {
    static const RuntimeTable* table = [] {
        auto* all = new RuntimeTable(lane_functions());  // outlives threads at exit
        all->merge(math_functions());
        all->merge(texture_functions());
        return all;
    }();
    const auto found = table->find(name);
    return found == table->end() ? nullptr : found->second;
}

}  // namespace metalsim::msl
