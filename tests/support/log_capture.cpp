#include "support/log_capture.hpp"

#include <unistd.h>

#include <catch2/catch_test_macros.hpp>

namespace ingot::test {

LogCapture::LogCapture() : file_(std::tmpfile()) {
    if (!file_) FAIL("cannot create a temporary file");
    std::fflush(stderr);
    real_stderr_ = dup(STDERR_FILENO);
    dup2(fileno(file_), STDERR_FILENO);
}

LogCapture::~LogCapture() {
    std::fflush(stderr);
    dup2(real_stderr_, STDERR_FILENO);
    close(real_stderr_);
    std::fclose(file_);
}

std::string LogCapture::text() const {
    std::fflush(stderr);
    std::string log;
    char chunk[4096];
    ssize_t size = 0;
    while ((size = pread(fileno(file_), chunk, sizeof(chunk), static_cast<off_t>(log.size()))) > 0) {
        log.append(chunk, static_cast<size_t>(size));
    }
    return log;
}

bool LogCapture::contains(std::string_view words) const {
    const std::string log = text();
    if (log.find(words) != std::string::npos) return true;
    UNSCOPED_INFO("the log holds: " << log);
    return false;
}

}  // namespace ingot::test
