// Grids, barriers, SIMD-groups and atomics.
#include <catch2/generators/catch_generators.hpp>

#include "shader.hpp"

namespace msl_test {
namespace {

template <typename Rule>
Words words_by(uint32_t count, Rule rule) {
    Words words(count);
    for (uint32_t i = 0; i < count; ++i) words[i] = rule(i);
    return words;
}

// `active` gives the lanes that reach it together.
Words run_divergent(const std::string& body, const std::string& functions = "") {
    const std::string active = "uint active() { return uint(simd_vote::vote_t(simd_active_threads_mask())); }\n";
    const Words quick = run_kernel(*build(active + functions + kernel_of("uint", body)), Words(32), 32);
    CHECK(run_kernel(*build(active + functions + kernel_of("uint", body), {.optimise_at_once = true}), Words(32), 32) ==
          quick);
    return quick;
}

}  // namespace

TEST_CASE("A grid of threads may end in partial threadgroups") {
    const auto function = build(R"(
        kernel void f(device uint* out [[buffer(0)]], uint2 p [[thread_position_in_grid]], ushort2 size [[threads_per_threadgroup]],
                      uint2 group [[threadgroup_position_in_grid]], uint index [[thread_index_in_threadgroup]]) {
            out[p.y * 3 + p.x] = group.y * 10000 + group.x * 1000 + size.y * 100 + size.x * 10 + index;
        })");
    Words out(9);
    Bindings bindings;
    bindings.buffers[0] = buffer_of(out);
    REQUIRE_FALSE(function->dispatch(bindings, {.threads_per_threadgroup = {2, 2, 1}, .threads = Size3{3, 3, 1}}));
    CHECK(out == Words{220, 221, 1210, 222, 223, 1211, 10120, 10121, 11110});
}

TEST_CASE("A prefix sum over 1024 threads waits at its barriers") {
    const auto function = build(R"(
        kernel void f(device uint* out [[buffer(0)]], threadgroup uint* other [[threadgroup(2)]], uint i [[thread_position_in_grid]]) {
            threadgroup uint sums[1024];
            sums[i] = out[i];
            for (uint step = 1; step < 1024; step *= 2) {
                threadgroup_barrier(mem_flags::mem_threadgroup);
                other[i] = i >= step ? sums[i - step] : 0;
                threadgroup_barrier(mem_flags::mem_threadgroup);
                sums[i] += other[i];
            }
            out[i] = sums[i];
        })",
                                {.optimise_at_once = GENERATE(false, true)});
    Bindings bindings;
    bindings.threadgroup_bytes[2] = 4096;
    const Words values = words_by(1024, [](uint32_t i) { return i; });
    CHECK(run_kernel(*function, values, 1024, bindings) == words_by(1024, [](uint32_t i) { return i * (i + 1) / 2; }));
}

TEST_CASE("SIMD and quad operations work within their own group") {
    const auto function = build(kernel_of("uint", R"(
        out += i * 6;
        out[0] = simd_sum(i);
        out[1] = simd_prefix_exclusive_sum(uint2(1, 2)).y;
        out[2] = simd_shuffle_up(i, 3);
        out[3] = quad_shuffle_rotate_down(i, 1) + 100 * uint(quad_max(half(i)));
        out[4] = simd_vote::vote_t(simd_ballot(i % 4 == 1));
        out[5] = simd_broadcast_first(i) + simd_all(i < 39) + 2 * simd_is_first();)"));
    const Words out = run_kernel(*function, Words(size_t{40} * 6), 40);
    CHECK(Words(out.begin() + 42, out.begin() + 48) == Words{496, 14, 4, 704, 0x22222222, 1});
    CHECK(Words(out.begin() + 192, out.begin() + 198) == Words{284, 0, 32, 3533, 0x22, 34});
}

TEST_CASE("A SIMD-group multiplies matrices in place") {
    const auto function = build(kernel_of("float", R"(
        simdgroup_float8x8 a, b;
        simdgroup_load(a, out);
        simdgroup_load(b, out, 8, ulong2(0), true);
        simdgroup_multiply_accumulate(a, a, b, simdgroup_float8x8(1));
        simdgroup_store(a, out);)"));
    std::vector<float> matrix(64);
    matrix[2] = 3;
    matrix[10] = 5;
    matrix = run_kernel(*function, matrix, 32);
    CHECK(std::vector{matrix[0], matrix[1], matrix[2], matrix[9], matrix[63]} == std::vector<float>{10, 15, 0, 26, 1});
}

TEST_CASE("Branches diverge and reconverge") {
    CHECK(run_divergent("if (i & 1) out[i] = active(); else out[i] = active();") ==
          words_by(32, [](uint32_t i) { return 0x55555555U << (i & 1); }));
    CHECK(run_divergent("if (i < 8) { if (i < 2) active(); active(); } out[i] = active();") == Words(32, ~0U));
    CHECK(run_divergent("if (i >= 16) return; switch (i / 4) { case 0: active(); break; case 1: return; default: "
                        "active(); } out[i] = active();") ==
          words_by(32, [](uint32_t i) { return i < 16 && i / 4 != 1 ? 0xFF0FU : 0; }));
    CHECK(
        run_divergent("out[i] = g(i) & active();", "uint g(uint i) { if (i < 4) return active(); return active(); }") ==
        words_by(32, [](uint32_t i) { return i < 4 ? 0xFU : ~0xFU; }));
}

TEST_CASE("The lanes of a loop keep in step") {
    CHECK(run_divergent("for (uint n = 0; n < i; ++n) out[i] = active(); if (active() != ~0u) out[i] = 1;") ==
          words_by(32, [](uint32_t i) { return i == 0 ? 0 : ~0U << i; }));
    CHECK(run_divergent("uint n = 0; while (n < 4) { out[i] += popcount(active()); if (i % 4 != n++) continue; out[i] "
                        "+= 1000 * popcount(active()); }") == Words(32, 8128));
    CHECK(run_divergent("for (uint n = 0;; ++n) { if (simd_is_first()) { out[i] = n; break; } }") ==
          words_by(32, [](uint32_t i) { return i; }));
    CHECK(run_divergent("for (uint a = 0; a < 2; ++a) { uint b = 0; do { active(); } while (++b < i % 3); out[i] += "
                        "popcount(active()); }") == Words(32, 64));
}

TEST_CASE("Atomics of each kind act on device and threadgroup memory") {
    const auto function = build(R"(
        struct Counters { atomic_ulong most; atomic_int least; atomic_uint bits; atomic_float sum; atomic_uint swapped; uint shared; };
        kernel void f(device Counters& c [[buffer(0)]], uint i [[thread_position_in_grid]]) {
            threadgroup atomic_uint count;
            if (i == 0) atomic_store_explicit(&count, 0, memory_order_relaxed);
            threadgroup_barrier(mem_flags::mem_threadgroup);
            atomic_max_explicit(&c.most, ulong(i) << 32, memory_order_relaxed);
            atomic_fetch_min_explicit(&c.least, -int(i), memory_order_relaxed);
            atomic_fetch_xor_explicit(&c.bits, 1u << i, memory_order_relaxed);
            atomic_fetch_add_explicit(&c.sum, 0.25, memory_order_relaxed);
            uint seen = 0;
            while (!atomic_compare_exchange_weak_explicit(&c.swapped, &seen, seen + 3, memory_order_relaxed, memory_order_relaxed)) {}
            atomic_thread_fence(mem_flags::mem_device, memory_order_seq_cst, thread_scope_device);
            c.shared = atomic_fetch_add_explicit(&count, 2, memory_order_relaxed);
        })");
    CHECK(run_kernel(*function, Words(8), 8) == Words{0, 7, ~6U, 0xFF, 0x40000000, 24, 14, 0});
}

TEST_CASE("A kernel may recurse and hold large arrays") {
    const auto function = build("uint fibonacci(uint n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }" +
                                kernel_of("uint", R"(
        uint large[100000];
        for (uint n = 0; n < 100000; ++n) large[n] = n + i;
        simdgroup_barrier(mem_flags::mem_none);
        out[i] = fibonacci(10) + large[out[i]];)"));
    CHECK(run_kernel(*function, Words{0, 99999}, 2) == Words{55, 100055});
}

}  // namespace msl_test
