#include "util/log.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdio>
#include <memory>
#include <mutex>
#include <new>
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
    // Memory may have run out, so only a long line asks for any, and is cut short if there is none.
    std::array<char, 1024> short_line;
    va_list arguments;
    va_start(arguments, format);
    const size_t size =
        std::max(std::vsnprintf(short_line.data(), short_line.size(), format, arguments), 0) + size_t{1};
    va_end(arguments);
    const std::unique_ptr<char[]> long_line(size > short_line.size() ? new (std::nothrow) char[size] : nullptr);
    if (long_line) {
        va_start(arguments, format);
        std::vsnprintf(long_line.get(), size, format, arguments);
        va_end(arguments);
    }
    const char* line = long_line ? long_line.get() : short_line.data();
    if (level <= log_level) std::fprintf(stderr, "ingot %s: %s\n", kNames[static_cast<int>(level)], line);
    try {
        const std::scoped_lock lock(listeners().mutex);
        for (const LogListener::Callback* callback : listeners().callbacks) (*callback)(level, line);
    } catch (...) {
        std::fputs("ingot error: a debug messenger's callback threw an exception\n", stderr);
    }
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
