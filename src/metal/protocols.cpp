#include "metal/protocols.hpp"

#include <objc/runtime.h>

#include <Foundation/NSObject.hpp>

namespace ingot {
namespace {

// metal-cpp lacks the selector, and sends messages only for classes derived from its own.
struct ProtocolQuery : NS::Object {
    static bool ask(const void* object, const void* protocol) {
        return sendMessage<bool>(object, sel_registerName("conformsToProtocol:"), protocol);
    }
};

}  // namespace

bool conforms_to(const void* object, const char* protocol) {
    return object != nullptr && ProtocolQuery::ask(object, objc_getProtocol(protocol));
}

}  // namespace ingot
