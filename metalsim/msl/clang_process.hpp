// One run of `clang -cc1` over a row of pipes. Clang opens each input only when it has finished the one before, so
// the process serves many shaders and pays for its start once.
#pragma once

#include <sys/types.h>

#include <deque>
#include <string>
#include <vector>

#include "msl/descriptor.hpp"

namespace metalsim::msl {

class ClangProcess {
public:
    static constexpr std::string_view kHeaderPath = "/dev/fd/3";

    struct Output {
        std::string bytes;
        std::string log;
        bool succeeded = false;
    };

    // `header`, if open, is at kHeaderPath in the child. Throws CompileError if clang cannot be started.
    ClangProcess(const std::string& program, std::vector<std::string> arguments, const Descriptor& header,
                 size_t input_count);
    ClangProcess(const ClangProcess&) = delete;
    ClangProcess& operator=(const ClangProcess&) = delete;
    ~ClangProcess();

    // False once the inputs are used up, or one has had an error, which clang does not forget.
    bool has_inputs() const { return !inputs_.empty(); }

    // Feeds the next input and waits for a whole bitcode file, or else for the process to end.
    Output compile(std::string_view source);

private:
    bool wait_for_exit();

    pid_t process_ = -1;
    std::deque<Descriptor> inputs_;
    Descriptor output_, log_;
};

}  // namespace metalsim::msl
