#include "util/error.hpp"

#include <exception>
#include <new>
#include <system_error>

namespace ingot {

void fail(VkResult result, const char* format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const std::string cause = format_text_list(format, arguments);
    va_end(arguments);
    log(LogLevel::kError, "%s", cause.c_str());
    throw Error{result};
}

VkResult result_of_exception() noexcept {
    try {
        throw;
    } catch (const Error& error) {
        return error.result;
    } catch (const std::bad_alloc&) {
        log(LogLevel::kError, "out of host memory");
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    } catch (const std::system_error& error) {
        log(LogLevel::kError, "the system refused: %s", error.what());
        // This is how a thread fails to start when there is no room for its stack.
        if (error.code() == std::errc::resource_unavailable_try_again) return VK_ERROR_OUT_OF_HOST_MEMORY;
    } catch (const std::exception& error) {
        log(LogLevel::kError, "unexpected failure: %s", error.what());
    } catch (...) {
        log(LogLevel::kError, "unexpected exception from Metal or the system");
    }
    return VK_ERROR_UNKNOWN;
}

}  // namespace ingot
