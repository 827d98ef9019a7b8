#include "util/temporary_file.hpp"

#include <dirent.h>
#include <ftw.h>
#include <unistd.h>

#include <cerrno>
#include <charconv>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <memory>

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

// These two use the C library. std::filesystem's walks allocate where they may not throw, as a destructor may not.
bool remove_folder(const char* folder) {
    constexpr int kMaxOpenFolders = 4;
    const auto remove_one = [](const char* path, const struct stat*, int, FTW*) { return std::remove(path); };
    return nftw(folder, remove_one, kMaxOpenFolders, FTW_DEPTH | FTW_PHYS) == 0 || errno == ENOENT;
}

// iOS ends an application without running its destructors, so each run would leave its files behind.
void remove_abandoned_folders(const fs::path& parent) {
    const std::unique_ptr<DIR, int (*)(DIR*)> folder(opendir(parent.c_str()), closedir);
    if (!folder) return;
    while (const dirent* entry = readdir(folder.get())) {
        if (owner_has_ended(entry->d_name)) remove_folder((parent / entry->d_name).c_str());
    }
}

}  // namespace

TemporaryFile::TemporaryFile(const char* name) {
    std::error_code failure;
    const fs::path parent = fs::temp_directory_path(failure);
    if (!failure) {
        remove_abandoned_folders(parent);
        std::string folder = parent / (std::string(kFolderPrefix) + std::to_string(getpid()) + "-XXXXXX");
        // First, so that nothing can fail between making the folder and owning it.
        path_.reserve(folder.size() + 1 + std::strlen(name));
        if (mkdtemp(folder.data()) != nullptr) {
            folder_ = std::move(folder);
            path_.append(folder_).append("/").append(name);
            return;
        }
        failure.assign(errno, std::generic_category());
    }
    log(LogLevel::kWarn, "cannot make a temporary folder for %s (TMPDIR names the place): %s", name,
        failure.message().c_str());
}

TemporaryFile::~TemporaryFile() {
    if (folder_.empty() || remove_folder(folder_.c_str())) return;
    log(LogLevel::kWarn, "cannot remove the temporary folder %s", folder_.c_str());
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
