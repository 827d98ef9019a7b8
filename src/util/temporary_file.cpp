#include "util/temporary_file.hpp"

#include <unistd.h>

#include <cerrno>
#include <charconv>
#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "util/log.hpp"

namespace ingot {
namespace {

namespace fs = std::filesystem;

// Then come the owner's process id, a dash and six random characters.
constexpr std::string_view kFolderPrefix = "ingot-temporary-";

bool owner_has_ended(std::string_view name) {
    if (!name.starts_with(kFolderPrefix)) return false;
    name.remove_prefix(kFolderPrefix.size());
    pid_t owner = 0;
    std::from_chars(name.data(), name.data() + name.size(), owner);
    // Signal 0 only asks whether the process exists.
    return owner > 0 && kill(owner, 0) != 0 && errno == ESRCH;
}

// iOS ends an application without running its destructors, so each run would leave its files behind.
void remove_abandoned_folders(const fs::path& parent) {
    std::error_code failure;
    for (fs::directory_iterator entry(parent, failure); !failure && entry != fs::directory_iterator();
         entry.increment(failure)) {
        std::error_code not_ours;
        if (owner_has_ended(entry->path().filename().native())) fs::remove_all(entry->path(), not_ours);
    }
}

}  // namespace

TemporaryFile::TemporaryFile(const char* name) {
    std::error_code failure;
    const fs::path parent = fs::temp_directory_path(failure);
    if (!failure) {
        remove_abandoned_folders(parent);
        std::string folder = parent / (std::string(kFolderPrefix) + std::to_string(getpid()) + "-XXXXXX");
        if (mkdtemp(folder.data()) != nullptr) {
            folder_ = std::move(folder);
            path_ = folder_ + "/" + name;
            return;
        }
        failure.assign(errno, std::generic_category());
    }
    log(LogLevel::kWarn, "cannot make a temporary folder for %s (TMPDIR names the place): %s", name,
        failure.message().c_str());
}

TemporaryFile::~TemporaryFile() {
    if (folder_.empty()) return;
    std::error_code failure;
    fs::remove_all(folder_, failure);
    if (failure) log(LogLevel::kWarn, "cannot remove the temporary folder %s", folder_.c_str());
}

bool TemporaryFile::write(std::string_view bytes) const {
    std::ofstream file(path_, std::ios::binary);
    if (file.write(bytes.data(), static_cast<std::streamsize>(bytes.size())).flush()) return true;
    log(LogLevel::kWarn, "cannot write the temporary file %s", path());
    return false;
}

std::optional<std::string> TemporaryFile::read() const {
    std::error_code failure;
    const uintmax_t size_bytes = fs::file_size(path_, failure);
    std::string bytes(failure ? 0 : size_bytes, '\0');
    std::ifstream file(path_, std::ios::binary);
    if (!failure && file.read(bytes.data(), static_cast<std::streamsize>(bytes.size()))) return bytes;
    log(LogLevel::kWarn, "cannot read the temporary file %s", path());
    return std::nullopt;
}

}  // namespace ingot
