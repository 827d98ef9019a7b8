// Divides a dispatch, or a batch of vertices or fragments, among lanes.
#include <algorithm>
#include <atomic>

#include "msl/compiled_library.hpp"
#include "msl/run.hpp"

namespace metalsim::msl {
namespace {

using Clock = std::chrono::steady_clock;

// About what optimising costs. A function is optimised once it has run for as long.
constexpr std::chrono::milliseconds kOptimiseFixedCost{40};
constexpr std::chrono::microseconds kOptimiseCostPerInstruction{40};
// A dispatch looks this often for better code.
constexpr uint64_t kThreadsPerSlice = 4096;

uint32_t groups_of(uint64_t count, uint32_t size) { return static_cast<uint32_t>((count + size - 1) / size); }
uint32_t volume(const unsigned (&size)[3]) { return size[0] * size[1] * size[2]; }

struct VertexWork final : Work {
    VertexWork(std::span<const VertexInput> in, std::span<VertexOutput> out) : inputs(in), outputs(out) {}
    bool prepare(size_t invocation, Lane& lane) override {
        lane.outer = &inputs[invocation];
        lane.own = &outputs[invocation];
        return true;
    }
    std::span<const VertexInput> inputs;
    std::span<VertexOutput> outputs;
};

struct FragmentWork final : Work {
    FragmentWork(std::span<FragmentQuad> all, bool helpers) : quads(all), runs_helpers(helpers) {}
    bool prepare(size_t invocation, Lane& lane) override {
        lane.outer = lane.quad = &quads[invocation / 4];
        lane.own = &lane.quad->lanes[invocation % 4];
        return runs_helpers ? lane.quad->live_mask != 0 : !lane.is_helper();
    }
    std::span<FragmentQuad> quads;
    bool runs_helpers;
};

class ThreadgroupWork final : public Work {
public:
    explicit ThreadgroupWork(const Grid& grid) {
        for (size_t axis = 0; axis < 3; ++axis) {
            const uint32_t size = grid.threads_per_threadgroup[axis];
            ids_.dispatch_threads_per_threadgroup[axis] = size;
            ids_.threadgroups_per_grid[axis] =
                grid.threads ? groups_of((*grid.threads)[axis], size) : grid.threadgroups[axis];
            ids_.threads_per_grid[axis] = grid.threads ? (*grid.threads)[axis] : grid.threadgroups[axis] * size;
        }
        ids_.dispatch_simdgroups_per_threadgroup = groups_of(volume(ids_.dispatch_threads_per_threadgroup), kSimdWidth);
        ids_.dispatch_quadgroups_per_threadgroup = groups_of(volume(ids_.dispatch_threads_per_threadgroup), 4);
    }

    uint64_t group_count() const {
        return uint64_t{ids_.threadgroups_per_grid[0]} * ids_.threadgroups_per_grid[1] * ids_.threadgroups_per_grid[2];
    }

    // Returns the group's number of threads.
    uint32_t select_group(uint64_t group) {
        for (size_t axis = 0; axis < 3; ++axis) {
            const uint32_t position = group % ids_.threadgroups_per_grid[axis],
                           size = ids_.dispatch_threads_per_threadgroup[axis];
            group /= ids_.threadgroups_per_grid[axis];
            ids_.threadgroup_position_in_grid[axis] = position;
            ids_.threads_per_threadgroup[axis] = std::min(size, ids_.threads_per_grid[axis] - position * size);
        }
        const uint32_t threads = volume(ids_.threads_per_threadgroup);
        ids_.simdgroups_per_threadgroup = groups_of(threads, kSimdWidth);
        ids_.quadgroups_per_threadgroup = groups_of(threads, 4);
        return threads;
    }

    bool prepare(size_t invocation, Lane& lane) override {
        uint32_t rest = lane.ids.thread_index_in_threadgroup = invocation;
        for (size_t axis = 0; axis < 3; ++axis) {
            const uint32_t position = rest % ids_.threads_per_threadgroup[axis];
            rest /= ids_.threads_per_threadgroup[axis];
            lane.ids.thread_position_in_threadgroup[axis] = position;
            lane.ids.thread_position_in_grid[axis] =
                ids_.threadgroup_position_in_grid[axis] * ids_.dispatch_threads_per_threadgroup[axis] + position;
        }
        lane.outer = &ids_;
        lane.own = &lane.ids;
        return true;
    }

private:
    GroupIds ids_{};
};

Code find_code(std::shared_ptr<const LoadedObject> object, size_t entry) {
    const auto function = reinterpret_cast<EntryFunction>(object->find(symbol_name(kEntrySymbol, entry)));
    const Traits traits = *static_cast<const Traits*>(object->find(symbol_name(kTraitsSymbol, entry)));
    return {std::move(object), function, traits};
}

class CompiledFunction final : public Function {
public:
    CompiledFunction(std::shared_ptr<const CompiledLibrary> library, size_t entry,
                     std::shared_ptr<const LoadedObject> object, std::vector<ConstantValue> values)
        : library_(std::move(library)),
          entry_(entry),
          values_(std::move(values)),
          reflection_(library_->reflect(*object, entry)),
          quick_(find_code(std::move(object), entry)) {}

    const Reflection& reflection() const override { return reflection_; }

    Outcome dispatch(const Bindings& bindings, const Grid& grid) const override {
        if (!reflection_.attributes.empty())
            return Fault{FaultKind::BrokenRule, "MSL-12", "metalsim does not run a kernel that has [[stage_in]]"};
        ThreadgroupWork work(grid);
        Outcome outcome;
        for (uint64_t group = 0; group < work.group_count() && !outcome;) {
            outcome = with_run(bindings, [&](Run& run) {
                const std::span<uint8_t> memory = run.allocate_threadgroup_memory();
                for (uint64_t threads_run = 0; group < work.group_count() && threads_run < kThreadsPerSlice; ++group) {
                    const uint32_t threads = work.select_group(group);
                    if (!memory.empty()) raster::fill_junk(memory.data(), memory.size());
                    if (!run_lanes(run, work, threads)) return;
                    threads_run += threads;
                }
            });
        }
        return outcome;
    }

    Outcome run_vertices(const Bindings& bindings, std::span<const VertexInput> inputs,
                         std::span<VertexOutput> outputs) const override {
        VertexWork work(inputs, outputs);
        return with_run(bindings, [&](Run& run) { run_lanes(run, work, inputs.size()); });
    }

    Outcome run_fragments(const Bindings& bindings, const Interpolator& interpolator,
                          std::span<FragmentQuad> quads) const override {
        FragmentWork work(quads, reflection_.needs_helpers);
        return with_run(bindings, [&](Run& run) {
            run.interpolator = &interpolator;
            run_lanes(run, work, quads.size() * 4);
        });
    }

private:
    // Runs together as few lanes as must meet.
    bool run_lanes(Run& run, Work& work, size_t count) const {
        const uint32_t uses = quick_.traits.uses;
        const size_t together = (uses & kUsesBarrier) != 0  ? count
                                : (uses & kUsesSimd) != 0   ? kSimdWidth
                                : reflection_.needs_helpers ? 4
                                                            : 0;
        run.note_progress();
        if (together == 0) return run.scheduler.run_alone(work, 0, count);
        for (size_t first = 0; first < count; first += together) {
            if (!run.scheduler.run_together(work, first, std::min(together, count - first))) return false;
        }
        return true;
    }

    template <typename Body>
    Outcome with_run(const Bindings& bindings, Body body) const {
        const Code& code = best_code();
        const Clock::time_point start = Clock::now();
        Run run(code, reflection_, bindings, library_->options().check_accesses);
        body(run);
        time_run_ += (Clock::now() - start).count();
        return run.take_outcome();
    }

    const Code& best_code() const {
        const Clock::duration cost = kOptimiseFixedCost + kOptimiseCostPerInstruction * quick_.traits.instructions;
        if (!library_->options().optimise_at_once && Clock::duration(time_run_) < cost) return quick_;
        std::call_once(optimise_once_, [&] {
            try {
                optimised_ = find_code(library_->load(Tier::Optimised, values_), entry_);
            } catch (const CompileError&) {
                optimised_ = quick_;  // clang has gone away, and the code that we have is as right
            }
        });
        return optimised_;
    }

    std::shared_ptr<const CompiledLibrary> library_;
    size_t entry_;
    std::vector<ConstantValue> values_;
    Reflection reflection_;
    Code quick_;
    mutable Code optimised_;
    mutable std::once_flag optimise_once_;
    mutable std::atomic<Clock::rep> time_run_ = 0;
};

}  // namespace

std::shared_ptr<const Function> make_compiled_function(std::shared_ptr<const CompiledLibrary> library, size_t entry,
                                                       std::shared_ptr<const LoadedObject> object,
                                                       std::vector<ConstantValue> values) {
    return std::make_shared<CompiledFunction>(std::move(library), entry, std::move(object), std::move(values));
}

}  // namespace metalsim::msl
