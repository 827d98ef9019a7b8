#include "objc/dispatch.hpp"

#include <dispatch/dispatch.h>
#include <unistd.h>

#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "objc/block.hpp"
#include "objc/class_builder.hpp"

namespace metalsim {
namespace {

using DispatchClock = std::chrono::steady_clock;

constinit std::atomic<uint32_t> serial_work_left{0};

class Semaphore : public Object {
    METALSIM_OBJECT(Semaphore);

    explicit Semaphore(intptr_t value) : value_(value) {}

    bool signal() {
        const std::lock_guard lock(mutex_);
        ++value_;
        raised_.notify_one();
        return waiters_ > 0;
    }

    bool wait(dispatch_time_t deadline) {
        std::unique_lock lock(mutex_);
        const auto available = [this] { return value_ > 0; };
        const std::chrono::nanoseconds since_epoch(std::min<uint64_t>(deadline, INT64_MAX));
        ++waiters_;
        const bool passed = raised_.wait_until(lock, DispatchClock::time_point(since_epoch), available);
        --waiters_;
        if (passed) --value_;
        return passed;
    }

private:
    std::mutex mutex_;
    std::condition_variable raised_;
    intptr_t value_;
    int waiters_ = 0;
};

METALSIM_PROTOCOL(Semaphore, Object, "OS_dispatch_semaphore") {}

void run_in_pool(std::function<void()> work) {
    const AutoreleaseScope pool;
    std::exchange(work, nullptr)();
}

template <class T>
T& dispatch_argument(const void* object, const char* function) {
    blame(nullptr, function);
    RULE("GEN-1", object, "the dispatch object is null");
    return *checked_cast<T>(object);
}

}  // namespace

struct DispatchQueue::State {
    std::mutex mutex;
    std::condition_variable changed;
    std::deque<std::function<void()>> work;
    std::thread::id thread;
    bool closed = false;

    void run_next(std::unique_lock<std::mutex>& lock) {
        std::function<void()> next = std::move(work.front());
        work.pop_front();
        lock.unlock();
        run_in_pool(std::move(next));
        lock.lock();
    }

    void serve() {
        std::unique_lock lock(mutex);
        while (true) {
            changed.wait(lock, [this] { return closed || !work.empty(); });
            if (work.empty()) return;
            run_next(lock);
            if (--serial_work_left == 0) serial_work_left.notify_all();
        }
    }
};

METALSIM_PROTOCOL(DispatchQueue, Object, "OS_dispatch_queue") {}

DispatchQueue::DispatchQueue(Kind kind) : kind_(kind), state_(std::make_shared<State>()) {}

DispatchQueue::~DispatchQueue() {
    const std::lock_guard lock(state_->mutex);
    state_->closed = true;
    state_->changed.notify_all();
}

DispatchQueue& DispatchQueue::main() {
    static auto* const queue = make_permanent<DispatchQueue>(Kind::Main);
    return *queue;
}

void DispatchQueue::async(std::function<void()> work) {
    if (kind_ == Kind::Concurrent) {
        std::thread(run_in_pool, std::move(work)).detach();
        return;
    }
    // The work may release this queue before the lock is given up.
    const std::shared_ptr<State> state = state_;
    const std::lock_guard lock(state->mutex);
    state->work.push_back(std::move(work));
    state->changed.notify_all();
    if (kind_ != Kind::Serial) return;
    ++serial_work_left;
    if (state->thread == std::thread::id()) {
        std::thread thread([state] { state->serve(); });
        state->thread = thread.get_id();
        thread.detach();
    }
}

bool DispatchQueue::is_current() const {
    const std::lock_guard lock(state_->mutex);
    return kind_ == Kind::Main ? gettid() == getpid() : state_->thread == std::this_thread::get_id();
}

void DispatchQueue::sync(const std::function<void()>& work) {
    RULE("GEN-1", !is_current(), "a queue waits for itself");
    const Ref<Semaphore> done = make<Semaphore>(0);
    async([&work, done] {
        work();
        done->signal();
    });
    done->wait(DISPATCH_TIME_FOREVER);
}

size_t DispatchQueue::run_pending(std::chrono::nanoseconds timeout) {
    std::unique_lock lock(state_->mutex);
    state_->changed.wait_for(lock, timeout, [this] { return !state_->work.empty(); });
    size_t count = 0;
    for (; !state_->work.empty(); ++count) state_->run_next(lock);
    return count;
}

void wait_for_serial_queues() {
    while (const uint32_t left = serial_work_left) serial_work_left.wait(left);
}

}  // namespace metalsim

using metalsim::dispatch_argument;
using metalsim::DispatchQueue;

void dispatch_retain(dispatch_object_t object) { dispatch_argument<metalsim::Object>(object, __func__).retain(); }

void dispatch_release(dispatch_object_t object) {
    // The main and global queues are not counted.
    if (object == dispatch_get_main_queue() || object == dispatch_get_global_queue(0, 0)) return;
    dispatch_argument<metalsim::Object>(object, __func__).release();
}

dispatch_queue_t dispatch_queue_create(const char* /*label*/, dispatch_queue_attr_t /*attributes*/) {
    return reinterpret_cast<dispatch_queue_t>(metalsim::make<DispatchQueue>(DispatchQueue::Kind::Serial).detach());
}

dispatch_queue_t dispatch_get_main_queue() { return reinterpret_cast<dispatch_queue_t>(&DispatchQueue::main()); }

dispatch_queue_t dispatch_get_global_queue(intptr_t /*priority*/, uintptr_t /*flags*/) {
    static auto* const queue = metalsim::make_permanent<DispatchQueue>(DispatchQueue::Kind::Concurrent);
    return reinterpret_cast<dispatch_queue_t>(queue);
}

void dispatch_async(dispatch_queue_t queue, dispatch_block_t block) {
    dispatch_argument<DispatchQueue>(queue, __func__).async(metalsim::Block<>(block));
}

void dispatch_async_f(dispatch_queue_t queue, void* context, dispatch_function_t work) {
    dispatch_argument<DispatchQueue>(queue, __func__).async([=] { work(context); });
}

void dispatch_sync(dispatch_queue_t queue, dispatch_block_t block) {
    dispatch_argument<DispatchQueue>(queue, __func__).sync([=] { block(); });
}

void dispatch_sync_f(dispatch_queue_t queue, void* context, dispatch_function_t work) {
    dispatch_argument<DispatchQueue>(queue, __func__).sync([=] { work(context); });
}

dispatch_time_t dispatch_time(dispatch_time_t when, int64_t delta_nanoseconds) {
    if (when == DISPATCH_TIME_FOREVER) return when;
    if (when == DISPATCH_TIME_NOW) when = metalsim::DispatchClock::now().time_since_epoch().count();
    return when + delta_nanoseconds;
}

dispatch_semaphore_t dispatch_semaphore_create(intptr_t value) {
    if (value < 0) return nullptr;
    return reinterpret_cast<dispatch_semaphore_t>(metalsim::make<metalsim::Semaphore>(value).detach());
}

intptr_t dispatch_semaphore_signal(dispatch_semaphore_t semaphore) {
    return dispatch_argument<metalsim::Semaphore>(semaphore, __func__).signal();
}

intptr_t dispatch_semaphore_wait(dispatch_semaphore_t semaphore, dispatch_time_t timeout) {
    return !dispatch_argument<metalsim::Semaphore>(semaphore, __func__).wait(timeout);
}
