#include "msl/clang_process.hpp"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>

#include <algorithm>
#include <csignal>
#include <cstring>

#include "msl/token.hpp"

namespace metalsim::msl {
namespace {

constexpr int kHeaderNumber = 3;
// Fed to the next input after an error, to learn where the log of this one ends.
constexpr std::string_view kEndOfLogSource = "#line 1 \"end_of_log\"\n#error\n";
constexpr std::string_view kEndOfLog = "end_of_log:1:";

[[noreturn]] void fail_to_start(const std::string& what, int error) {
    throw CompileError("metalsim: cannot start the shader compiler (" + what + "): " + std::strerror(error) + "\n");
}

// Returns the ends for reading and for writing.
std::pair<Descriptor, Descriptor> make_pipe() {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) fail_to_start("pipe", errno);
    return {Descriptor(ends[0]), Descriptor(ends[1])};
}

// A descriptor that reads too can be written without SIGPIPE, whatever becomes of the child.
Descriptor reopen_both_ways(const Descriptor& end) {
    const std::string path = "/proc/self/fd/" + std::to_string(end.number());
    Descriptor both(open(path.c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC));
    if (!both) fail_to_start(path, errno);
    return both;
}

// Bitcode is a magic word and then blocks, each with its length in its second word. The string table is the last.
bool is_whole_bitcode(std::string_view bytes) {
    constexpr uint32_t kStringTableBlock = 23;
    if (!bytes.starts_with("BC")) return false;
    uint32_t header[2];
    for (size_t offset = 4; offset + sizeof(header) <= bytes.size();) {
        std::memcpy(header, bytes.data() + offset, sizeof(header));
        offset += sizeof(header) + size_t{header[1]} * 4;
        if ((header[0] >> 2 & 0xFF) == kStringTableBlock) return offset <= bytes.size();
    }
    return false;
}

class ChildFiles {
public:
    explicit ChildFiles(int count) : count_(count) { posix_spawn_file_actions_init(&actions_); }
    ChildFiles(const ChildFiles&) = delete;
    ChildFiles& operator=(const ChildFiles&) = delete;
    ~ChildFiles() { posix_spawn_file_actions_destroy(&actions_); }

    // The copy lies above the child's numbers, so that placing one file cannot overwrite another.
    void place(const Descriptor& file, int number) {
        copies_.emplace_back(fcntl(file.number(), F_DUPFD_CLOEXEC, count_));
        if (!copies_.back()) fail_to_start("dup", errno);
        posix_spawn_file_actions_adddup2(&actions_, copies_.back().number(), number);
    }

    const posix_spawn_file_actions_t* finish() {
        posix_spawn_file_actions_addclosefrom_np(&actions_, count_);
        return &actions_;
    }

private:
    int count_;
    posix_spawn_file_actions_t actions_{};
    std::vector<Descriptor> copies_;
};

}  // namespace

ClangProcess::ClangProcess(const std::string& program, std::vector<std::string> arguments, const Descriptor& header,
                           size_t input_count) {
    ChildFiles files(kHeaderNumber + static_cast<int>(input_count));
    if (header) files.place(header, kHeaderNumber);
    for (size_t i = 0; i < input_count; ++i) {
        const auto [child_end, own_end] = make_pipe();
        const int number = i == 0 ? STDIN_FILENO : kHeaderNumber + static_cast<int>(i);
        files.place(child_end, number);
        inputs_.push_back(reopen_both_ways(own_end));
        arguments.push_back(i == 0 ? "-" : "/dev/fd/" + std::to_string(number));
    }
    for (const int number : {STDOUT_FILENO, STDERR_FILENO}) {
        auto [own_end, child_end] = make_pipe();
        files.place(child_end, number);
        (number == STDOUT_FILENO ? output_ : log_) = std::move(own_end);
    }

    arguments.insert(arguments.begin(), program);
    std::vector<char*> pointers(arguments.size() + 1);
    std::ranges::transform(arguments, pointers.begin(), [](std::string& argument) { return argument.data(); });
    char* no_environment[] = {nullptr};
    const int error = posix_spawn(&process_, program.c_str(), files.finish(), nullptr, pointers.data(), no_environment);
    if (error != 0) fail_to_start(program, error);
}

ClangProcess::~ClangProcess() {
    // A forked copy of the parent has no such child, and leaves the process alone.
    if (process_ < 0 || waitpid(process_, nullptr, WNOHANG) != 0) return;
    kill(process_, SIGKILL);
    wait_for_exit();
}

bool ClangProcess::wait_for_exit() {
    int status = 0;  // stays so if the application reaps its children itself
    TEMP_FAILURE_RETRY(waitpid(std::exchange(process_, -1), &status, 0));
    return WIFEXITED(status) && WEXITSTATUS(status) == 0;
}

ClangProcess::Output ClangProcess::compile(std::string_view source) {
    Descriptor input = std::move(inputs_.front());
    inputs_.pop_front();
    Output result;
    while (output_ || log_) {
        pollfd files[] = {{input.number(), POLLOUT, 0}, {output_.number(), POLLIN, 0}, {log_.number(), POLLIN, 0}};
        if (poll(files, std::size(files), -1) < 0) continue;
        if (files[0].revents != 0) input.write_some(source);
        if (source.empty()) input = {};
        if (files[1].revents != 0 && !output_.read_some(result.bytes)) output_ = {};
        if (files[2].revents != 0 && !log_.read_some(result.log)) log_ = {};

        if (result.log.empty()) {
            result.succeeded = is_whole_bitcode(result.bytes);
            if (result.succeeded) return result;
        } else if (has_inputs()) {
            inputs_.front().write_all(kEndOfLogSource);
            inputs_.clear();
        } else if (const size_t end = result.log.find(kEndOfLog); end != std::string::npos) {
            result.log.resize(end);
            return result;
        }
    }
    inputs_.clear();
    result.succeeded = wait_for_exit() && result.log.empty() && !result.bytes.empty();
    if (!result.succeeded && result.log.empty()) result.log = "metalsim: the shader compiler ended with no message\n";
    return result;
}

}  // namespace metalsim::msl
