#pragma once

#include <cstdio>
#include <string>
#include <string_view>

namespace ingot::test {

/// Collects what is written to standard error, which is where the driver logs, while it lives.
/// Keep its scope short: the message of an abort within it is lost.
class LogCapture {
public:
    LogCapture();
    LogCapture(const LogCapture&) = delete;
    LogCapture& operator=(const LogCapture&) = delete;
    ~LogCapture();

    std::string text() const;
    /// When the words are missing, the next failed assertion shows the log.
    bool contains(std::string_view words) const;

private:
    std::FILE* file_;
    int real_stderr_;
};

}  // namespace ingot::test
