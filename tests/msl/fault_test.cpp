// Accesses by address and by id, and the faults that they can end in.
#include <cstdlib>

#include "shader.hpp"

namespace msl_test {
namespace {

using Addresses = std::vector<uint64_t>;

std::string fault_of(const Function& function, Addresses values, const Residency* residency = nullptr) {
    Bindings bindings{.residency = residency};
    bindings.buffers[0] = buffer_of(values);
    const Outcome outcome = function.dispatch(bindings, {});
    return outcome ? outcome->rule : "none";
}

}  // namespace

TEST_CASE("Only resident memory can be reached by address") {
    const auto copy = build("struct S { uint words[8]; };" +
                            kernel_of("ulong", "*(device S*)out[0] = *reinterpret_cast<constant S*>(out[1]);"));
    Words memory(16, 1);
    memory[8] = 7;
    const uint64_t address = gpu_address(memory.data());
    Resident resident;
    resident.range = {address, address + 64};

    CHECK(fault_of(*copy, {address, address + 32}, &resident) == "none");
    CHECK(memory[0] == 7);
    CHECK(fault_of(*copy, {address, address + 32}) == "RES-1");
    CHECK(fault_of(*copy, {address, address + 36}, &resident) == "RES-1");
    CHECK(fault_of(*copy, {address - 4, address}, &resident) == "RES-1");
    CHECK(fault_of(*copy, {address, 0}, &resident) == "RES-1");
    CHECK(fault_of(*copy, {address, reinterpret_cast<uint64_t>(memory.data())}, &resident) == "RES-1");
    resident.range.writable = false;
    CHECK(fault_of(*copy, {address, address + 32}, &resident) == "RES-3");
}

TEST_CASE("Without strict mode an address is not looked up") {
    Words memory(1);
    const auto store = build(kernel_of("ulong", "*(device uint*)out[0] = 5;"), {.check_accesses = false});
    CHECK(fault_of(*store, {gpu_address(memory.data())}) == "none");
    CHECK(memory[0] == 5);
}

TEST_CASE("Running off a buffer, threadgroup memory or the stack is a fault") {
    CHECK(fault_of(*build(kernel_of("ulong", "out[1] = 0;")), {0}) == "RES-1");
    CHECK(fault_of(*build(kernel_of("atomic_uint", "atomic_fetch_or_explicit(out + 2, 1, memory_order_relaxed);")),
                   {0}) == "RES-1");
    CHECK(fault_of(*build(kernel_of("ulong", "threadgroup uint a[4]; a[out[0]] = 1;")), {4}) == "CMP-4");
    CHECK(fault_of(
              *build("ulong g(ulong n) { return n ? g(n - 1) ^ n : 0; }" + kernel_of("ulong", "out[0] = g(out[0]);")),
              {1 << 30}) == "MSL-3");
}

TEST_CASE("An endless loop times out") {
    setenv("METALSIM_SHADER_TIMEOUT_MS", "1", 1);
    CHECK(fault_of(*build(kernel_of("ulong", "while (true) {}"), {.optimise_at_once = true}), {0}) == "CMD-10");
    CHECK(fault_of(*build(kernel_of("ulong", "while (simd_any(out[0] == 0)) {}")), {0}) == "CMD-10");
    unsetenv("METALSIM_SHADER_TIMEOUT_MS");
}

TEST_CASE("A texture reached by id must be resident and fit its use") {
    const Texture floats({.format = raster::PixelFormat::RGBA8Unorm});
    const Texture integers({.format = raster::PixelFormat::R32Uint});
    const Texture volume({.type = raster::TextureType::Type3D, .format = raster::PixelFormat::RGBA8Unorm});
    Resident resident;
    resident.textures = {{1, {&floats.image, kUsageRead}},
                         {2, {&integers.image}},
                         {3, {&volume.image}},
                         {4, {&floats.image, kUsageWrite}}};
    resident.samplers[9] = {};
    const auto sample = build(R"(
        struct Set { texture3d<float> any; sampler s; };
        kernel void f(constant Set& set [[buffer(0)]]) {
            reinterpret_cast<constant texture2d<float>&>(set.any).sample(set.s, float2(0.5));
        })");
    CHECK(fault_of(*sample, {1, 9}, &resident) == "none");
    CHECK(fault_of(*sample, {0, 9}, &resident) == "none");
    CHECK(fault_of(*sample, {5, 9}, &resident) == "RES-1");
    CHECK(fault_of(*sample, {1, 8}, &resident) == "ARG-4");
    CHECK(fault_of(*sample, {2, 9}, &resident) == "DRAW-9");
    CHECK(fault_of(*sample, {3, 9}, &resident) == "DRAW-11");
    CHECK(fault_of(*sample, {4, 9}, &resident) == "TEX-7");
}

}  // namespace msl_test
