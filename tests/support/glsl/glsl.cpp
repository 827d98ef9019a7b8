#include "support/glsl.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <stdexcept>
#include <string>

extern char** environ;

namespace ingot::test {
namespace {

const char* stage_suffix(VkShaderStageFlagBits stage) {
    switch (stage) {
        case VK_SHADER_STAGE_VERTEX_BIT: return ".vert";
        case VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT: return ".tesc";
        case VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT: return ".tese";
        case VK_SHADER_STAGE_GEOMETRY_BIT: return ".geom";
        case VK_SHADER_STAGE_FRAGMENT_BIT: return ".frag";
        case VK_SHADER_STAGE_COMPUTE_BIT: return ".comp";
        default: throw std::invalid_argument("not a stage that compile_glsl knows");
    }
}

std::string read_file(const std::string& path) {
    std::ifstream file(path, std::ios::binary);
    return {std::istreambuf_iterator<char>(file), {}};
}

/// Test processes share the cache, so each works under its own names and renames the result into place.
void run_glslang(const std::string& text, const char* suffix, const std::string& target, const std::string& output) {
    static std::atomic<int> runs = 0;
    const std::string scratch = output + "." + std::to_string(getpid()) + "." + std::to_string(runs++);
    const std::string input = scratch + suffix;
    const std::string log = scratch + ".log";
    std::ofstream(input) << text;

    const char* arguments[] = {INGOT_GLSLANG,   "--target-env", target.c_str(), "-o",
                               scratch.c_str(), input.c_str(),  nullptr};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, log.c_str(), O_WRONLY | O_CREAT | O_TRUNC, 0644);
    pid_t child = 0;
    const int error = posix_spawn(&child, INGOT_GLSLANG, &actions, nullptr, const_cast<char**>(arguments), environ);
    posix_spawn_file_actions_destroy(&actions);
    int status = -1;
    if (error == 0) waitpid(child, &status, 0);

    const std::string message = error ? std::strerror(error) : read_file(log);
    std::filesystem::remove(input);
    std::filesystem::remove(log);
    if (status != 0) throw std::runtime_error(INGOT_GLSLANG " failed: " + message + "\n" + text);
    std::filesystem::rename(scratch, output);
}

}  // namespace

std::vector<uint32_t> compile_glsl(VkShaderStageFlagBits stage, std::string_view source,
                                   std::string_view target_environment) {
    const size_t start = source.find_first_not_of(" \n");
    const bool has_version = start != std::string_view::npos && source.substr(start).starts_with("#version");
    const std::string text = (has_version ? "" : "#version 460\n#line 1\n") + std::string(source);
    const std::string target(target_environment);
    const char* suffix = stage_suffix(stage);
    const std::string path =
        INGOT_SPIRV_CACHE "/" + std::to_string(std::hash<std::string>{}(target + suffix + text)) + ".spv";
    if (!std::filesystem::exists(path)) {
        std::filesystem::create_directories(INGOT_SPIRV_CACHE);
        run_glslang(text, suffix, target, path);
    }
    const std::string bytes = read_file(path);
    std::vector<uint32_t> words(bytes.size() / sizeof(uint32_t));
    std::memcpy(words.data(), bytes.data(), words.size() * sizeof(uint32_t));
    return words;
}

}  // namespace ingot::test
