#include "plain/child_process.hpp"

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <system_error>

namespace plain {

ChildResult run_in_child(const std::function<int()>& body) {
    int ends[2];
    std::fflush(nullptr);
    const pid_t child = pipe(ends) == 0 ? fork() : -1;
    if (child < 0) throw std::system_error(errno, std::generic_category(), "cannot start a child process");
    if (child == 0) {
        dup2(ends[1], STDOUT_FILENO);
        dup2(ends[1], STDERR_FILENO);
        const rlimit no_core_file{0, 0};
        setrlimit(RLIMIT_CORE, &no_core_file);
        alarm(60);
        const int status = body();
        std::fflush(nullptr);
        _exit(status);
    }
    close(ends[1]);
    std::string output;
    char chunk[1024];
    for (ssize_t size = 0; (size = read(ends[0], chunk, sizeof chunk)) > 0;) output.append(chunk, size);
    close(ends[0]);
    int status = 0;
    waitpid(child, &status, 0);
    return {WIFEXITED(status) && WEXITSTATUS(status) == 0, WIFSIGNALED(status) && WTERMSIG(status) == SIGABRT, output};
}

}  // namespace plain
