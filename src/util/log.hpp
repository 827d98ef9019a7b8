#pragma once

#include <cstdarg>
#include <functional>
#include <string>

#define INGOT_PRINTF(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

namespace ingot {

enum class LogLevel { kError, kWarn, kInfo, kDebug };

std::string format_text(const char* format, ...) INGOT_PRINTF(1);
std::string format_text_list(const char* format, va_list arguments);

// Writes one line to standard error if the level allows, and gives it to every listener.
void log(LogLevel level, const char* format, ...) noexcept INGOT_PRINTF(2);
void set_log_level(LogLevel level);

// Hears every log line for as long as it lives.
class LogListener {
public:
    using Callback = std::function<void(LogLevel, const char*)>;

    explicit LogListener(Callback callback);
    LogListener(const LogListener&) = delete;
    LogListener& operator=(const LogListener&) = delete;
    ~LogListener();

private:
    Callback callback_;
};

}  // namespace ingot
