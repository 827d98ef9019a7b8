#include "command/job_runner.hpp"

#include <vector>

#include "command/compute_stage.hpp"
#include "meta/helper_kernel.hpp"
#include "pipeline/staged_pipeline.hpp"

namespace ingot {
namespace {

static_assert(kStageGroupSize == kHelperGroupSize, "plan_jobs counts the workgroups of both");

bool has_flag(const PlannedJob& planned, uint32_t flag) { return (planned.job().shape.flags & flag) != 0; }

class JobRunner {
public:
    JobRunner(CommandWriter& writer, std::span<const PlannedJob> jobs) : writer_(writer), jobs_(jobs) {}

    void run(std::span<const CaptureStep> capture_steps) {
        run_on_list(helper_shaders::plan_jobs, kHelperGroupSize, [](const PlannedJob& job) { return !job.restarts; });
        run_on_list(helper_shaders::plan_restarting_jobs, 1, [](const PlannedJob& job) { return job.restarts; });
        end_step();
        run_on_each(helper_shaders::list_indices, offsetof(GeometryJob, progress.vertex_groups),
                    [](const PlannedJob& job) { return has_flag(job, kListsIndices); });
        run_stage(&StagedPipeline::vertex, offsetof(GeometryJob, progress.vertex_groups));
        run_stage(&StagedPipeline::control, offsetof(GeometryJob, progress.control_groups));
        run_on_list(helper_shaders::count_patches, 1,
                    [](const PlannedJob& job) { return has_flag(job, kTessellates); });
        end_step();
        run_stage(&StagedPipeline::evaluation, offsetof(GeometryJob, progress.evaluation_groups));
        run_stage(&StagedPipeline::geometry, offsetof(GeometryJob, progress.geometry_groups));
        run_on_list(helper_shaders::count_emitted, 1, [](const PlannedJob& job) { return has_flag(job, kEmits); });
        end_step();
        if (!capture_steps.empty()) {
            dispatch_list(helper_shaders::reserve_capture, capture_steps, 1);
            end_step();
        }
        run_on_each(helper_shaders::capture_vertices, offsetof(GeometryJob, progress.capture_groups),
                    [](const PlannedJob& job) { return job.job().capture != 0; });
        run_on_list(helper_shaders::count_jobs, kHelperGroupSize,
                    [](const PlannedJob& job) { return job.job().tallies != 0; });
    }

private:
    using Filter = bool (*)(const PlannedJob&);

    // It costs nothing unless more work follows.
    void end_step() { writer_.order_lane(kVertexLane); }

    template <class Item>
    void dispatch_list(const HelperShader& kernel, std::span<const Item> items, uint32_t group_count) {
        const std::array<uint64_t, 2> parameters{writer_.upload(items.data(), items.size_bytes()).address,
                                                 items.size()};
        dispatch_helper_groups(writer_, kVertexLane, kernel, &parameters, sizeof parameters, group_count);
    }

    void run_on_list(const HelperShader& kernel, uint32_t jobs_per_group, Filter takes) {
        std::vector<uint64_t> addresses;
        for (const PlannedJob& job : jobs_) {
            if (takes(job)) addresses.push_back(job.span.address);
        }
        if (addresses.empty()) return;
        dispatch_list<uint64_t>(kernel, addresses, divide_up<size_t>(addresses.size(), jobs_per_group));
    }

    void run_on_each(const HelperShader& kernel, size_t groups_offset, Filter takes) {
        for (const PlannedJob& job : jobs_) {
            if (!takes(job)) continue;
            dispatch_helper_indirect(writer_, kVertexLane, kernel, &job.span.address, sizeof job.span.address,
                                     job.span.after(groups_offset));
        }
    }

    void run_stage(StageKernel StagedPipeline::* stage, size_t groups_offset) {
        MTL::ComputePipelineState* sent_pipeline = nullptr;
        const SlotContents* sent_bindings = nullptr;
        StageSlots slots;
        for (const PlannedJob& job : jobs_) {
            if (job.pipeline == nullptr || !(job.pipeline->*stage).metal) continue;
            const StageKernel& kernel = job.pipeline->*stage;
            MTL::ComputeCommandEncoder* encoder = writer_.compute(kVertexLane);
            if (std::exchange(sent_pipeline, kernel.metal.get()) != kernel.metal.get()) {
                encoder->setComputePipelineState(sent_pipeline);
            }
            job.bindings->system_values = {
                .draw_index = job.draw_index, .view_index = job.view, .job = job.span.address};
            slots.invalidate(std::exchange(sent_bindings, job.bindings) != job.bindings ? ~0U : 1U << kSystemValueSlot);
            slots.use_function(kernel.stage.reflection);
            slots.flush(*job.bindings, ComputeStage{encoder});
            encoder->dispatchThreadgroups(job.span.buffer, job.span.offset_bytes + groups_offset,
                                          metal_size(kernel.stage.reflection.workgroup_size));
        }
        end_step();
    }

    CommandWriter& writer_;
    std::span<const PlannedJob> jobs_;
};

}  // namespace

void run_jobs(CommandWriter& writer, std::span<const PlannedJob> jobs, std::span<const CaptureStep> capture_steps) {
    JobRunner(writer, jobs).run(capture_steps);
}

}  // namespace ingot
