#include "util/log.hpp"

#include <algorithm>
#include <atomic>
#include <cstdio>
#include <mutex>
#include <vector>

namespace ingot {
namespace {

std::atomic<LogLevel> log_level = LogLevel::kWarn;

struct Listeners {
    std::recursive_mutex mutex;
    std::vector<const LogListener::Callback*> callbacks;
};

Listeners& listeners() {
    static Listeners instance;
    return instance;
}

}  // namespace

std::string format_text_list(const char* format, va_list arguments) {
    va_list measuring;
    va_copy(measuring, arguments);
    const int length = std::vsnprintf(nullptr, 0, format, measuring);
    va_end(measuring);
    std::string text(std::max(length, 0), '\0');
    std::vsnprintf(text.data(), text.size() + 1, format, arguments);
    return text;
}

std::string format_text(const char* format, ...) {
    va_list arguments;
    va_start(arguments, format);
    std::string text = format_text_list(format, arguments);
    va_end(arguments);
    return text;
}

void log(LogLevel level, const char* format, ...) noexcept {
    static constexpr const char* kNames[] = {"error", "warning", "info", "debug"};
    va_list arguments;
    va_start(arguments, format);
    try {
        const std::string line = format_text_list(format, arguments);
        if (level <= log_level) std::fprintf(stderr, "ingot %s: %s\n", kNames[static_cast<int>(level)], line.c_str());
        const std::scoped_lock lock(listeners().mutex);
        for (const LogListener::Callback* callback : listeners().callbacks) (*callback)(level, line.c_str());
    } catch (...) {
        std::fputs("ingot error: out of host memory\n", stderr);
    }
    va_end(arguments);
}

void set_log_level(LogLevel level) { log_level = level; }

LogListener::LogListener(Callback callback) : callback_(std::move(callback)) {
    const std::scoped_lock lock(listeners().mutex);
    listeners().callbacks.push_back(&callback_);
}

LogListener::~LogListener() {
    const std::scoped_lock lock(listeners().mutex);
    std::erase(listeners().callbacks, &callback_);
}

}  // namespace ingot
