#include "metal/command_buffer.hpp"

#include <cstdio>
#include <cstring>

#include "metal/blit_encoder.hpp"
#include "metal/compute_encoder.hpp"
#include "metal/event.hpp"
#include "metal/gpu_model.hpp"
#include "metal/render_encoder.hpp"
#include "metal/scheduler.hpp"
#include "objc/counters.hpp"
#include "objc/faults.hpp"

CF_EXPORT const CFStringRef MTLCommandBufferErrorDomain = metalsim::constant_string("MTLCommandBufferErrorDomain");

namespace metalsim::metal {
namespace {

// The alignment of MSL's widest type.
constexpr size_t kStoredBytesAlignment = 32;

constinit std::atomic<uint64_t> next_command_buffer_serial{1};
constinit std::atomic<MTL::CommandBufferError> injected_error{MTL::CommandBufferErrorInternal};

double seconds_now() { return static_cast<double>(timestamp()) * 1e-9; }

}  // namespace

void DebugGroups::push(String* name) {
    RULE("GEN-1", name, "the group's name is nil");
    ++depth_;
}

void DebugGroups::pop() {
    RULE("GEN-1", depth_ > 0, "no debug group is open");
    --depth_;
}

METALSIM_CLASS(CommandBufferDescriptor, Object, "MTLCommandBufferDescriptor") {
    cls.property<&CommandBufferDescriptor::retains_references>("retainedReferences");
    cls.property<&CommandBufferDescriptor::error_options>("errorOptions");
    cls.copyable();
}

METALSIM_PROTOCOL(CommandBuffer, DeviceChild, "MTLCommandBuffer") {
    cls.property<&CommandBuffer::label>("label");
    cls.getter<&CommandBuffer::queue_>("commandQueue");
    cls.getter<&CommandBuffer::retains_references_>("retainedReferences");
    cls.getter<&CommandBuffer::error_options_>("errorOptions");
    cls.getter<&CommandBuffer::error_>("error");
    cls.getter<&CommandBuffer::start_seconds_>("GPUStartTime");
    cls.getter<&CommandBuffer::end_seconds_>("GPUEndTime");
    cls.method<&CommandBuffer::status>("status");

    cls.method<&new_plain_blit_encoder>("blitCommandEncoder");
    cls.method<&new_blit_encoder>("blitCommandEncoderWithDescriptor:");
    cls.method<&new_serial_compute_encoder>("computeCommandEncoder");
    cls.method<&new_plain_compute_encoder>("computeCommandEncoderWithDispatchType:");
    cls.method<&new_compute_encoder>("computeCommandEncoderWithDescriptor:");
    cls.method<&new_render_encoder>("renderCommandEncoderWithDescriptor:");
    cls.method<&CommandBuffer::encode_signal>("encodeSignalEvent:value:");
    cls.method<&CommandBuffer::encode_wait>("encodeWaitForEvent:value:");
    cls.method<&CommandBuffer::present>("presentDrawable:");
    cls.method<&CommandBuffer::present_at>("presentDrawable:atTime:");
    cls.method<&CommandBuffer::present_after>("presentDrawable:afterMinimumDuration:");
    cls.method<&CommandBuffer::use_set>("useResidencySet:");
    cls.method<&CommandBuffer::use_sets>("useResidencySets:count:");
    cls.method<&CommandBuffer::push_debug_group>("pushDebugGroup:");
    cls.method<&CommandBuffer::pop_debug_group>("popDebugGroup");

    cls.method<&CommandBuffer::add_scheduled_handler>("addScheduledHandler:");
    cls.method<&CommandBuffer::add_completed_handler>("addCompletedHandler:");
    cls.method<&CommandBuffer::enqueue>("enqueue");
    cls.method<&CommandBuffer::commit>("commit");
    cls.method<&CommandBuffer::wait_until_scheduled>("waitUntilScheduled");
    cls.method<&CommandBuffer::wait_until_completed>("waitUntilCompleted");
}

CommandBuffer::CommandBuffer(CommandQueue& queue, bool retains_references, MTL::CommandBufferErrorOption error_options)
    : DeviceChild(queue.device),
      queue_(&queue),
      retains_references_(retains_references),
      error_options_(error_options),
      serial_(next_command_buffer_serial++) {
    queue.take_slot();
    submission_.queue = &queue;
}

CommandBuffer::~CommandBuffer() {
    if (!is_committed()) queue_->free_slot(false);
}

void CommandBuffer::check_uncommitted() const { RULE("CMD-5", !is_committed(), "the command buffer is committed"); }

void CommandBuffer::open_encoder() {
    check_uncommitted();
    RULE("CMD-4", !has_open_encoder_, "another encoder is open");
    has_open_encoder_ = true;
}

void CommandBuffer::use(DeviceChild& object) {
    if (object.last_user.load(std::memory_order_relaxed) == serial_) return;
    object.last_user.store(serial_, std::memory_order_relaxed);
    object.check_device(device);
    if (retains_references_) {
        held_.objects.emplace_back(&object);
    } else if (checks_enabled) {
        held_.unretained.push_back({object.lifetime, object.isa->name});
    }
}

void CommandBuffer::use(Texture& texture) {
    use(static_cast<DeviceChild&>(texture));
    const Texture& original = texture.original();
    if (!original.is_drawable) return;
    RULE("WSI-10", !original.is_presented, "the texture's drawable has been presented");
    // The pin tells the display when the texture is ready.
    held_.unretained.push_back({original.lifetime, original.isa->name});
}

const void* CommandBuffer::store(const void* bytes, size_t size) {
    return std::memcpy(storage_.allocate(size, kStoredBytesAlignment), bytes, size);
}

void CommandBuffer::claim_visibility_result(const Buffer& buffer, uint64_t offset) {
    if (gpu().apple_family > 7) return;
    const bool is_new = visibility_offsets_.insert(offset).second;
    RULE("VIS-3", is_new && (!visibility_buffer_ || visibility_buffer_ == &buffer),
         "on Apple7 the passes of a command buffer must share one visibility buffer, at distinct offsets");
    visibility_buffer_ = &buffer;
}

void CommandBuffer::add_event_task(Task::Kind kind, Event* event, uint64_t value) {
    check_uncommitted();
    RULE("EVT-2", !has_open_encoder_, "an encoder is open");
    RULE("GEN-1", event, "the event is nil");
    event->check_device(device);
    held_.objects.emplace_back(event);
    add_task(
        std::make_shared<Task>(Task{.kind = kind, .description = "an event", .event = event, .event_value = value}));
}

void CommandBuffer::add_scheduled_handler(Handler::Pointer handler) {
    check_uncommitted();
    RULE("GEN-1", handler, "the handler is nil");
    held_.scheduled_handlers.emplace_back([this, block = Handler(handler)] { block(this); });
}

void CommandBuffer::add_completed_handler(Handler::Pointer handler) {
    check_uncommitted();
    RULE("GEN-1", handler, "the handler is nil");
    held_.completed_handlers.emplace_back(handler);
}

template <class... Time>
void CommandBuffer::add_present(Object* drawable, const char* selector, Time... time) {
    check_uncommitted();
    RULE("GEN-1", drawable && class_respondsToSelector(drawable->isa, sel_registerName(selector)),
         "that is no drawable");
    held_.scheduled_handlers.emplace_back(
        [=, held = Ref<Object>(drawable)] { send<void>(held.get(), selector, time...); });
}

void CommandBuffer::present(Object* drawable) { add_present(drawable, "present"); }
void CommandBuffer::present_at(Object* drawable, double time) { add_present(drawable, "presentAtTime:", time); }

void CommandBuffer::present_after(Object* drawable, double duration) {
    add_present(drawable, "presentAfterMinimumDuration:", duration);
}

void CommandBuffer::use_set(ResidencySet* set) {
    check_uncommitted();
    held_.own_sets.add(set, device);
}

void CommandBuffer::use_sets(const id* sets, uint64_t count) {
    for (uint64_t index = 0; index < count; ++index) use_set(checked_cast<ResidencySet>(sets[index]));
}

void CommandBuffer::push_debug_group(String* name) {
    check_uncommitted();
    debug_groups_.push(name);
}

void CommandBuffer::pop_debug_group() {
    check_uncommitted();
    debug_groups_.pop();
}

void CommandBuffer::enqueue() {
    RULE("CMD-3", status_ == MTL::CommandBufferStatusNotEnqueued, "the command buffer has its place in the queue");
    status_ = MTL::CommandBufferStatusEnqueued;
    retain();  // Until `finish`.
    scheduler::enqueue(submission_);
}

void CommandBuffer::commit() {
    RULE("CMD-3", !is_committed(), "a command buffer is committed once");
    RULE("CMD-4", !has_open_encoder_, "an encoder is open");
    for (const Unretained& object : held_.unretained) {
        RULE("CMD-7", !object.lifetime->is_over(), "a %s that the commands use has been destroyed", object.class_name);
        object.lifetime->pin();
    }
    held_.committed_sets = queue_->note_commit().all();
    std::ranges::copy(held_.own_sets.all(), std::back_inserter(held_.committed_sets));
    if (take_fault(METALSIM_FAULT_COMMAND_BUFFER)) submission_.failure = {injected_error, "injected fault"};
    count(METALSIM_COUNTER_COMMAND_BUFFERS);

    submission_.on_scheduled = [this] { note_scheduled(); };
    submission_.on_fault = [this](const Task& task, const msl::Fault& fault) { note_fault(task, fault); };
    submission_.on_finished = [this] {
        end_seconds_ = seconds_now();
        queue_->handler_queue->async([this] { finish(); });
    };
    if (status_ == MTL::CommandBufferStatusNotEnqueued) enqueue();
    status_ = MTL::CommandBufferStatusCommitted;
    scheduler::commit(submission_);
}

void CommandBuffer::note_scheduled() {
    status_ = MTL::CommandBufferStatusScheduled;
    start_seconds_ = seconds_now();
    const auto run_handlers = [this] {
        for (const auto& handler : std::exchange(held_.scheduled_handlers, {})) handler();
        const std::lock_guard lock(progress_->mutex);
        progress_->is_scheduled = true;
        progress_->changed.notify_all();
    };
    held_.scheduled_handlers.empty() ? run_handlers() : queue_->handler_queue->async(run_handlers);
}

void CommandBuffer::note_fault(const Task& task, const msl::Fault& fault) {
    blame(this, task.description.c_str());
    if (fault.kind == msl::FaultKind::BrokenRule) break_rule(fault.rule.c_str(), "%s", fault.message.c_str());
    const bool timed_out = fault.kind == msl::FaultKind::Timeout;
    submission_.failure = {timed_out ? MTL::CommandBufferErrorTimeout : MTL::CommandBufferErrorPageFault,
                           fault.rule + ": " + fault.message};
    // Metal logs these too (CMD-9).
    std::fprintf(stderr, "metalsim: %s [GPU fault in command buffer \"%s\", at %s]\n",
                 submission_.failure->description.c_str(), debug_label(), task.description.c_str());
}

void CommandBuffer::finish() {
    if (const std::optional<Failure>& failure = submission_.failure) {
        error_ = make<Error>("MTLCommandBufferErrorDomain", static_cast<long>(failure->code), failure->description);
    }
    submission_.tasks.clear();
    for (const Unretained& object : held_.unretained) object.lifetime->unpin();
    status_ = error_ ? MTL::CommandBufferStatusError : MTL::CommandBufferStatusCompleted;
    queue_->free_slot(true);
    {
        const AutoreleaseScope pool;
        for (const Handler& handler : held_.completed_handlers) handler(this);
        blame(this, "completion");
        held_ = {};
        storage_.release();
    }
    const std::shared_ptr<Progress> progress = progress_;
    const std::lock_guard lock(progress->mutex);
    progress->is_finished = true;
    progress->changed.notify_all();
    release();
}

void CommandBuffer::wait_for(bool Progress::* stage) {
    RULE("CMD-3", status_ != MTL::CommandBufferStatusNotEnqueued, "the command buffer has not been committed");
    if (stage == &Progress::is_finished) scheduler::hurry();
    std::unique_lock lock(progress_->mutex);
    RULE("CMD-8", (*progress_).*stage || !queue_->handler_queue->is_current(),
         "a handler waits for a command buffer of its own queue");
    progress_->changed.wait(lock, [&] { return (*progress_).*stage; });
}

extern "C" void metalsim_set_command_buffer_error(uint32_t code) {
    injected_error = static_cast<MTL::CommandBufferError>(code);
}

}  // namespace metalsim::metal
