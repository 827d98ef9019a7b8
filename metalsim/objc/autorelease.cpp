// Each thread's stack of autorelease pools, and NSAutoreleasePool.
#include <thread>
#include <vector>

#include "objc/class_builder.hpp"

namespace metalsim {
namespace {

// Has no destructor, because static destructors may still use a pool after those of the main thread's locals have run.
struct PoolStack {
    std::vector<const Object*>* objects;
    uintptr_t depth;
};
thread_local PoolStack pool_stack{};

// A token holds the pool's depth, and above it the number of objects in the pools around it.
constexpr int kDepthBits = 20;

class AutoreleasePool : public Object {
    METALSIM_OBJECT(AutoreleasePool);

    AutoreleasePool() = default;
    ~AutoreleasePool() {
        RULE("OWN-3", thread_ == std::this_thread::get_id(), "a pool is drained on a thread that did not make it");
    }

private:
    AutoreleaseScope scope_;
    std::thread::id thread_ = std::this_thread::get_id();
};

void add_to_pool(Object* object) { object->autorelease(); }

METALSIM_CLASS(AutoreleasePool, Object, "NSAutoreleasePool") {
    cls.method<&Object::release>("drain");
    cls.method<&add_to_pool>("addObject:");
}

}  // namespace

void Object::autorelease() const {
    PoolStack& stack = pool_stack;
    RULE("OWN-3", stack.depth > 0, "a %s is autoreleased on a thread with no pool", isa->name);
    if (!stack.objects) stack.objects = new std::vector<const Object*>;
    stack.objects->push_back(this);
}

AutoreleaseScope::AutoreleaseScope() : token_(objc_autoreleasePoolPush()) {}
AutoreleaseScope::~AutoreleaseScope() { objc_autoreleasePoolPop(token_); }

}  // namespace metalsim

void* objc_autoreleasePoolPush() {
    metalsim::PoolStack& stack = metalsim::pool_stack;
    const uintptr_t count = stack.objects ? stack.objects->size() : 0;
    return reinterpret_cast<void*>(count << metalsim::kDepthBits | ++stack.depth);
}

void objc_autoreleasePoolPop(void* token) {
    metalsim::PoolStack& stack = metalsim::pool_stack;
    const uintptr_t count = reinterpret_cast<uintptr_t>(token) >> metalsim::kDepthBits;
    const uintptr_t depth = reinterpret_cast<uintptr_t>(token) - (count << metalsim::kDepthBits);
    metalsim::blame(nullptr, __func__);
    RULE("OWN-3", depth > 0 && depth <= stack.depth, "the pool is not on this thread's stack of pools");
    while (stack.objects && stack.objects->size() > count) {
        const metalsim::Object* object = stack.objects->back();
        stack.objects->pop_back();
        metalsim::blame(object, "release, by an autorelease pool");
        object->release();
    }
    stack.depth = depth - 1;
    if (stack.depth == 0) delete std::exchange(stack.objects, nullptr);
}
