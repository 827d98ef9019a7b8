#include "metal/scheduler.hpp"

#include <metalsim/metalsim.h>

#include <algorithm>
#include <cfenv>
#include <condition_variable>
#include <cstdio>
#include <deque>
#include <mutex>
#include <random>
#include <thread>
#include <unordered_map>

#include "metal/event.hpp"
#include "metal/gpu_model.hpp"
#include "objc/dispatch.hpp"
#include "objc/settings.hpp"

namespace metalsim::metal::scheduler {
namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;
using TaskPointer = std::shared_ptr<Task>;

// With a seed other than 0, an idle GPU holds new work back this long, so that the next commit can overtake it.
constexpr auto kGatherTime = 1ms;
// How often new work may overtake old before the old must finish.
constexpr int kMaxOvertakes = 8;
// With a seed other than 0, one dependent task in this many is put off, which lets other pairs change places.
constexpr int kPutOffOneIn = 8;

constinit std::atomic<uint32_t> timeout_milliseconds{5000};

struct Hazard {
    TaskPointer writer;
    std::vector<TaskPointer> readers;
};

// A command queue, while it has unfinished submissions.
struct Stream {
    std::deque<Submission*> waiting;
    size_t unfinished = 0;
    std::unordered_map<const void*, Hazard> hazards;
};

void forget_done(std::vector<TaskPointer>& tasks) {
    std::erase_if(tasks, [](const TaskPointer& task) { return task->is_done; });
}

void depend(Task& task, const TaskPointer& earlier) {
    if (earlier && !earlier->is_done) task.dependencies.push_back(earlier);
}

void link_accesses(const TaskPointer& task, Stream& stream) {
    for (const auto& [key, writes] : task->accesses.all()) {
        Hazard& hazard = stream.hazards[key];
        depend(*task, hazard.writer);
        if (!writes) {
            if (!hazard.readers.empty() && hazard.readers.back()->is_done) forget_done(hazard.readers);
            hazard.readers.push_back(task);
            continue;
        }
        for (const TaskPointer& reader : hazard.readers) depend(*task, reader);
        hazard = {task, {}};
    }
}

// A wait for a fence sees its latest update alone (FEN-3). A signal covers its own command buffer alone (EVT-8).
void link(Submission& submission, Stream& stream) {
    std::vector<TaskPointer> unsignalled;
    for (const TaskPointer& task : submission.tasks) {
        task->submission = &submission;
        if (task->kind == Task::Kind::Wait) continue;
        if (task->kind == Task::Kind::Signal) task->dependencies = std::exchange(unsignalled, {});
        for (const Fence* fence : task->waits) depend(*task, fence->last_update);
        for (Fence* fence : task->updates) fence->last_update = task;
        link_accesses(task, stream);
        unsignalled.push_back(task);
    }
    submission.is_linked = true;
}

class Gpu {
public:
    void enqueue(Submission& submission) {
        const std::lock_guard lock(mutex_);
        Stream& stream = streams_[submission.queue];
        stream.waiting.push_back(&submission);
        ++stream.unfinished;
    }

    void commit(Submission& submission) {
        std::unique_lock lock(mutex_);
        if (!std::exchange(has_thread_, true)) std::thread(&Gpu::serve, this).detach();
        submission.is_committed = true;
        Stream& stream = streams_.at(submission.queue);
        for (Submission* next : stream.waiting) {
            if (!next->is_committed) break;  // CMD-6
            if (!next->is_linked) link(*next, stream);
        }
        if (gathers_ && !has_work()) gather_until_ = Clock::now() + kGatherTime;
        admit();
        lock.unlock();
        wake_.notify_one();
    }

    void notice_signal() {
        const std::lock_guard lock(mutex_);
        if (admit()) wake_.notify_one();
    }

    void hurry() {
        if (!gathers_) return;
        const std::lock_guard lock(mutex_);
        gather_until_ = {};
        wake_.notify_one();
    }

    // False if there was nothing to wait for.
    bool wait_until_idle() {
        hurry();
        std::unique_lock lock(mutex_);
        if (!has_work()) return false;
        idle_.wait(lock, [this] { return !has_work(); });
        return true;
    }

private:
    bool has_work() const { return !admitted_.empty() || !agenda_.empty(); }

    // The simulator is slow, so only the time in which it runs nothing counts toward a wait's timeout.
    std::chrono::nanoseconds idle_time() const {
        return past_idle_time_ + (is_running_ ? 0ns : Clock::now() - idle_since_);
    }

    bool passes(Task& wait, Submission& submission) {
        if (submission.failure || wait.event->value() >= wait.event_value) return true;
        if (!wait.wait_deadline) wait.wait_deadline = idle_time() + wait_timeout();
        if (idle_time() < *wait.wait_deadline) {
            next_deadline_ = std::min(next_deadline_, *wait.wait_deadline);
            return false;
        }
        const std::string text = "event \"" + std::string(wait.event->debug_label()) + "\" did not reach " +
                                 std::to_string(wait.event_value) + " in time";
        submission.on_fault(wait, {msl::FaultKind::Timeout, "EVT-7", text});
        return true;
    }

    // False if the task must wait for an event, or for a fence whose update another queue holds back.
    bool admit(const TaskPointer& task, Submission& submission) {
        if (task->kind == Task::Kind::Wait) return passes(*task, submission);
        if (!std::ranges::all_of(task->dependencies, &Task::is_admitted)) return false;
        const bool put_off = settings().seed != 0 && !task->dependencies.empty() && random_() % kPutOffOneIn == 0;
        task->priority = ++sequence_ - (put_off ? INT64_MAX : 0);
        task->is_admitted = true;
        ++submission.unfinished_tasks;
        admitted_.push_back(task);
        return true;
    }

    bool admit(Stream& stream) {
        bool progressed = false;
        while (!stream.waiting.empty() && stream.waiting.front()->is_linked) {
            Submission& submission = *stream.waiting.front();
            for (; submission.admitted_tasks < submission.tasks.size(); ++submission.admitted_tasks) {
                if (!admit(submission.tasks[submission.admitted_tasks], submission)) return progressed;
                progressed = true;
            }
            progressed = true;
            stream.waiting.pop_front();
            if (gpu().is_ios && metalsim_is_background() && !submission.failure) {
                submission.failure = {MTL::CommandBufferErrorNotPermitted,
                                      "WSI-9: the application is in the background"};
            }
            submission.is_scheduled = true;
            submission.on_scheduled();
            finish_if_done(submission, stream);
        }
        return progressed;
    }

    // Admits all that can be. Returns whether there was anything.
    bool admit() {
        bool progressed = false;
        for (bool again = true; again; progressed |= again) {
            again = false;
            next_deadline_ = std::chrono::nanoseconds::max();
            for (auto& entry : streams_) again |= admit(entry.second);
        }
        std::erase_if(streams_, [](const auto& entry) { return entry.second.unfinished == 0; });
        return progressed;
    }

    static void finish_if_done(Submission& submission, Stream& stream) {
        if (!submission.is_scheduled || submission.unfinished_tasks > 0) return;
        --stream.unfinished;
        std::exchange(submission.on_finished, nullptr)();
    }

    // The agenda is a stack. Returns its top once nothing unfinished is left for that to depend on.
    TaskPointer pick() {
        if (agenda_.empty()) overtakes_ = 0;
        if (!admitted_.empty() && overtakes_ <= kMaxOvertakes) {
            ++overtakes_;
            push_by_priority(std::exchange(admitted_, {}));
        }
        while (true) {
            std::vector<TaskPointer>& dependencies = agenda_.back()->dependencies;
            forget_done(dependencies);
            if (dependencies.empty()) return agenda_.back();
            push_by_priority(dependencies);
        }
    }

    void push_by_priority(std::vector<TaskPointer> tasks) {
        std::ranges::sort(tasks, {}, &Task::priority);
        std::ranges::move(tasks, std::back_inserter(agenda_));
    }

    void run(Task& task, std::unique_lock<std::mutex>& lock) {
        Submission& submission = *task.submission;
        if (!submission.failure) {
            past_idle_time_ = idle_time();
            is_running_ = true;
            lock.unlock();
            const msl::Outcome fault = task.run();
            lock.lock();
            is_running_ = false;
            idle_since_ = Clock::now();
            if (fault) submission.on_fault(task, *fault);
        }
        task.is_done = true;
        task.work = nullptr;
        --submission.unfinished_tasks;
        finish_if_done(submission, streams_.at(submission.queue));
    }

    void serve() {
        std::fesetenv(FE_DFL_ENV);
        std::unique_lock lock(mutex_);
        while (true) {
            if (!has_work()) admit();
            if (!has_work()) {
                idle_.notify_all();
                const bool has_deadline = next_deadline_ != std::chrono::nanoseconds::max();
                has_deadline ? static_cast<void>(wake_.wait_for(lock, next_deadline_ - idle_time())) : wake_.wait(lock);
            } else if (gathers_ && Clock::now() < gather_until_) {
                wake_.wait_until(lock, Clock::time_point(gather_until_));
            } else {
                if (const TaskPointer task = pick(); !task->is_done) run(*task, lock);
                agenda_.pop_back();
            }
        }
    }

    const bool gathers_ = settings().seed != 0 && settings().mode != Mode::Null;
    std::mutex mutex_;
    std::condition_variable wake_;
    std::condition_variable idle_;
    bool has_thread_ = false;
    std::unordered_map<const void*, Stream> streams_;

    std::vector<TaskPointer> admitted_;  // Not yet on the agenda.
    std::vector<TaskPointer> agenda_;
    int overtakes_ = 0;
    int64_t sequence_ = 0;
    std::mt19937_64 random_{settings().seed};
    Clock::time_point gather_until_;

    bool is_running_ = false;
    Clock::time_point idle_since_ = Clock::now();
    std::chrono::nanoseconds past_idle_time_{};
    std::chrono::nanoseconds next_deadline_ = std::chrono::nanoseconds::max();
};

Gpu& the_gpu() {
    static auto* const instance = new Gpu;
    return *instance;
}

}  // namespace

void enqueue(Submission& submission) { the_gpu().enqueue(submission); }
void commit(Submission& submission) { the_gpu().commit(submission); }
void notice_signal() { the_gpu().notice_signal(); }
void hurry() { the_gpu().hurry(); }
bool wait_until_idle() { return the_gpu().wait_until_idle(); }
std::chrono::nanoseconds wait_timeout() { return std::chrono::milliseconds(timeout_milliseconds); }

extern "C" {

void metalsim_set_event_timeout(uint32_t milliseconds) { timeout_milliseconds = milliseconds; }

void metalsim_wait_until_idle() {
    // A handler may commit more work.
    the_gpu().wait_until_idle();
    do {
        wait_for_serial_queues();
    } while (the_gpu().wait_until_idle());
}

}  // extern "C"
}  // namespace metalsim::metal::scheduler
