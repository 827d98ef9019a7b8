#pragma once

// What clang emits for @autoreleasepool: cheaper than three messages to an NSAutoreleasePool.
extern "C" void* objc_autoreleasePoolPush();
extern "C" void objc_autoreleasePoolPop(void* pool);

namespace ingot {

// Entry points have one from their generated wrapper; the driver's own threads make theirs (OWN-3).
class AutoreleasePool {
public:
    AutoreleasePool() : pool_(objc_autoreleasePoolPush()) {}
    AutoreleasePool(const AutoreleasePool&) = delete;
    AutoreleasePool& operator=(const AutoreleasePool&) = delete;
    ~AutoreleasePool() { objc_autoreleasePoolPop(pool_); }

private:
    void* pool_;
};

}  // namespace ingot
