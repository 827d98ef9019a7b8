// An owned file descriptor.
#pragma once

#include <unistd.h>

#include <cerrno>
#include <string>
#include <string_view>
#include <utility>

namespace metalsim::msl {

class Descriptor {
public:
    Descriptor() = default;
    explicit Descriptor(int number) : number_(number) {}
    Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
    Descriptor& operator=(Descriptor other) noexcept {
        std::swap(number_, other.number_);
        return *this;
    }
    ~Descriptor() {
        if (number_ >= 0) close(number_);
    }

    int number() const { return number_; }
    explicit operator bool() const { return number_ >= 0; }

    // Appends what one read gives. False at the end of the file.
    bool read_some(std::string& text) const {
        char buffer[16384];
        const ssize_t count = TEMP_FAILURE_RETRY(read(number_, buffer, sizeof(buffer)));
        if (count > 0) text.append(buffer, count);
        return count > 0;
    }

    // Drops from `bytes` what one write takes. False if it took nothing.
    bool write_some(std::string_view& bytes) const {
        const ssize_t count = TEMP_FAILURE_RETRY(write(number_, bytes.data(), bytes.size()));
        if (count > 0) bytes.remove_prefix(count);
        return count > 0;
    }

    bool write_all(std::string_view bytes) const {
        while (!bytes.empty() && write_some(bytes)) {
        }
        return bytes.empty();
    }

private:
    int number_ = -1;
};

}  // namespace metalsim::msl
