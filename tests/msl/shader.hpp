// Compiles and runs small shaders for the tests.
#pragma once

#include <algorithm>
#include <catch2/catch_test_macros.hpp>
#include <catch2/matchers/catch_matchers_string.hpp>
#include <map>
#include <string>
#include <vector>

#include "msl/program.hpp"

namespace msl_test {

using namespace metalsim;
using namespace metalsim::msl;
using Catch::Matchers::ContainsSubstring;
using Words = std::vector<uint32_t>;

inline CompileResult compile_source(const std::string& source, const CompileOptions& options = {}) {
    return compile("#include <metal_stdlib>\nusing namespace metal;\n" + source, options);
}

// The source's entry point is called `f`.
inline std::shared_ptr<const Function> build(const std::string& source, const CompileOptions& options = {},
                                             const std::vector<ConstantValue>& constants = {}) {
    const CompileResult result = compile_source(source, options);
    INFO(result.diagnostics);
    REQUIRE(result.library);
    std::string error;
    auto function = result.library->make_function("f", constants, error);
    INFO(error);
    REQUIRE(function);
    return function;
}

template <typename T>
BufferBinding buffer_of(std::vector<T>& values) {
    return {gpu_address(values.data()), values.size() * sizeof(T)};
}

// Runs one threadgroup with `values` as buffer 0, and returns them.
template <typename T>
std::vector<T> run_kernel(const Function& function, std::vector<T> values, uint32_t threads = 1,
                          Bindings bindings = {}) {
    bindings.buffers[0] = buffer_of(values);
    const Outcome outcome = function.dispatch(bindings, {.threads_per_threadgroup = {threads, 1, 1}});
    INFO((outcome ? outcome->message : ""));
    REQUIRE_FALSE(outcome);
    return values;
}

// `out` is buffer 0, and `i` the thread's index.
inline std::string kernel_of(const std::string& type, const std::string& body) {
    return "kernel void f(device " + type + "* out [[buffer(0)]], uint i [[thread_position_in_grid]]) {\n" + body +
           "\n}";
}

struct Resident final : Residency {
    AddressRange find_range(uint64_t address) const override {
        return address >= range.begin && address < range.end ? range : AddressRange{};
    }
    TextureBinding find_texture(uint64_t id) const override {
        return textures.contains(id) ? textures.at(id) : TextureBinding{};
    }
    const raster::Sampler* find_sampler(uint64_t id) const override {
        return samplers.contains(id) ? &samplers.at(id) : nullptr;
    }

    AddressRange range;
    std::map<uint64_t, TextureBinding> textures;
    std::map<uint64_t, raster::Sampler> samplers;
};

struct Texture {
    explicit Texture(const raster::ImageDescription& description)
        : bytes(raster::Image::storage_bytes(description)), image(description, bytes.data()) {}

    std::vector<uint8_t> bytes;
    raster::Image image;
};

}  // namespace msl_test
