#include "metal/ref.hpp"

#include <Foundation/NSObject.hpp>

namespace ingot {

void retain_object(void* object) { static_cast<NS::Object*>(object)->retain(); }

void release_object(void* object) { static_cast<NS::Object*>(object)->release(); }

}  // namespace ingot
