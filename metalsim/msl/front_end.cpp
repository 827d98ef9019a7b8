#include "msl/front_end.hpp"

#include <pthread.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include <algorithm>
#include <condition_variable>
#include <cstdlib>
#include <iterator>
#include <list>
#include <mutex>
#include <sstream>

#include "msl/clang_process.hpp"
#include "msl/diagnostics.hpp"
#include "msl/disk_cache.hpp"
#include "msl/embedded.hpp"
#include "msl/token.hpp"

namespace metalsim::msl {
namespace {

constexpr size_t kInputsPerProcess = 48;
constexpr size_t kMaxProcesses = 4;

// The SPIR target keeps address spaces apart in the IR. -O1 with no passes only stops clang from forbidding inlining.
constexpr std::string_view kLanguageArguments =
    "-cc1 -triple spir64 -x clcpp -cl-std=clc++2021 -cl-single-precision-constant -fdeclspec -fnative-half-type "
    "-fnative-half-arguments-and-returns -fno-rtti -fno-threadsafe-statics -fwrapv -ffp-contract=off "
    "-O1 -disable-llvm-passes -disable-llvm-verifier -disable-lifetime-markers -relaxed-aliasing -discard-value-names "
    "-no-enable-noundef-analysis -fno-strict-return -fno-finite-loops -fno-strict-float-cast-overflow "
    "-nostdsysteminc -nobuiltininc -fno-caret-diagnostics -fno-diagnostics-fixit-info -fno-spell-checking "
    "-fshow-overloads=best -Wno-everything -Werror=c++11-narrowing -Werror=return-mismatch "
    "-Werror=user-defined-warnings "
    "-Werror=pre-c++17-compat -o -";

std::vector<std::string> clang_arguments(const std::string& more) {
    std::istringstream words(std::string(kLanguageArguments) + " " + more);
    return {std::istream_iterator<std::string>(words), {}};
}

std::string find_clang() {
    const char* chosen = std::getenv("METALSIM_CLANG");
    std::string name = chosen != nullptr && *chosen != '\0' ? chosen : "clang-19";
    if (name.find('/') != std::string::npos) {
        if (access(name.c_str(), X_OK) == 0) return name;
    } else {
        const char* search_path = std::getenv("PATH");
        std::istringstream folders(std::string(search_path != nullptr ? search_path : "") + ":/usr/bin");
        for (std::string path; std::getline(folders, path, ':');) {
            if (path.starts_with('/') && access(path.append("/").append(name).c_str(), X_OK) == 0) return path;
        }
    }
    throw CompileError("metalsim compiles shaders with clang 19, and cannot find " + name +
                       ". Install the package clang-19, or set METALSIM_CLANG to the program's path.\n");
}

Descriptor precompiled_header(const std::string& clang) {
    struct stat status{};
    stat(clang.c_str(), &status);
    const std::string key =
        cache_key({kStdlibText, kLanguageArguments, std::to_string(status.st_size), std::to_string(status.st_mtime)});
    // A power cut can leave an empty file.
    Descriptor cached = DiskCache::shared().open_header(key);
    if (std::string start; cached && cached.read_some(start) && start.starts_with("CPCH")) return cached;

    const ClangProcess::Output header =
        ClangProcess(clang, clang_arguments("-emit-pch -fpch-instantiate-templates"), {}, 1).compile(kStdlibText);
    if (!header.succeeded)
        throw CompileError("metalsim: " + clang + " cannot compile metal_stdlib; is it clang 19?\n" + header.log);
    DiskCache::shared().store_header(key, header.bytes);
    Descriptor in_memory(memfd_create("metal_stdlib", MFD_CLOEXEC));
    if (!in_memory.write_all(header.bytes))
        throw CompileError("metalsim: no memory for the precompiled metal_stdlib\n");
    return in_memory;
}

class ProcessPool {
public:
    // It is never destroyed: at exit the pipes close, and each clang ends by itself.
    static ProcessPool& shared() {
        static ProcessPool* pool = [] {
            pthread_atfork([] { pool->mutex_.lock(); }, [] { pool->mutex_.unlock(); }, [] { pool->forget_parent(); });
            return new ProcessPool;
        }();
        return *pool;
    }

    ClangProcess::Output compile(std::string_view text) {
        const auto worker = take_worker();
        ClangProcess::Output output = worker->process.compile(text);
        const std::lock_guard lock(mutex_);
        worker->busy = false;
        if (!worker->process.has_inputs()) workers_.erase(worker);
        worker_freed_->notify_one();
        return output;
    }

private:
    struct Worker {
        Worker(const std::string& clang, const Descriptor& header)
            : process(clang,
                      clang_arguments("-emit-llvm-bc -fno-validate-pch -include-pch " +
                                      std::string(ClangProcess::kHeaderPath)),
                      header, kInputsPerProcess) {}
        ClangProcess process;
        bool busy = false;
    };

    std::list<Worker>::iterator take_worker() {
        std::unique_lock lock(mutex_);
        const auto idle = [&] { return std::ranges::find(workers_, false, &Worker::busy); };
        worker_freed_->wait(lock, [&] { return workers_.size() < kMaxProcesses || idle() != workers_.end(); });
        if (!header_) prepare();
        if (idle() == workers_.end()) workers_.emplace_back(clang_, header_);
        const auto worker = idle();
        worker->busy = true;
        return worker;
    }

    // A failure is final, because each try costs a second.
    void prepare() {
        if (failure_) std::rethrow_exception(failure_);
        try {
            clang_ = find_clang();
            header_ = precompiled_header(clang_);
        } catch (const CompileError&) {
            failure_ = std::current_exception();
            throw;
        }
    }

    // A forked child must not hold its parent's pipes open, nor count on threads that it does not have.
    void forget_parent() {
        workers_.clear();
        worker_freed_ = new std::condition_variable;
        mutex_.unlock();
    }

    std::mutex mutex_;
    std::condition_variable* worker_freed_ = new std::condition_variable;
    std::list<Worker> workers_;
    std::string clang_;
    Descriptor header_;
    std::exception_ptr failure_;
};

}  // namespace

std::string compile_to_bitcode(std::string_view text) {
    ClangProcess::Output output = ProcessPool::shared().compile(text);
    if (!output.succeeded) throw CompileError(explain_log(output.log));
    return std::move(output.bytes);
}

std::string front_end_settings() { return std::string(kLanguageArguments); }

}  // namespace metalsim::msl
