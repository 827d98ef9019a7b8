#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace ingot {

// A place for one file, in a new folder that only the user can enter. The folder is under TMPDIR, which a sandbox
// points into the application's container, and goes with this object. Each failure logs a warning.
class TemporaryFile {
public:
    explicit TemporaryFile(const char* name);
    TemporaryFile(const TemporaryFile&) = delete;
    TemporaryFile& operator=(const TemporaryFile&) = delete;
    ~TemporaryFile();

    // False if the folder could not be made.
    explicit operator bool() const { return !folder_.empty(); }
    const char* path() const { return path_.c_str(); }

    bool write(std::string_view bytes) const;
    std::optional<std::string> read() const;

private:
    std::string folder_;
    std::string path_;
};

}  // namespace ingot
