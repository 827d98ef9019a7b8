// Types, operators, address spaces, macros and function constants.
#include <cstring>

#include "shader.hpp"

namespace msl_test {
namespace {

ConstantValue uint_constant(uint32_t index, uint32_t value, Scalar scalar = Scalar::UInt) {
    ConstantValue constant{.index = index, .type = {scalar}};
    std::memcpy(constant.bytes.data(), &value, sizeof(value));
    return constant;
}

}  // namespace

TEST_CASE("Types have MSL's sizes (MSL-9)") {
    const auto function = build(
        "struct S { char c; packed_float3 p; bool b; half3 h; texture2d<float> t; sampler s; };" + kernel_of("uint", R"(
        out[0] = sizeof(float3); out[1] = alignof(float3); out[2] = alignof(packed_half4);
        out[3] = sizeof(bool3); out[4] = sizeof(float4x3); out[5] = sizeof(S); out[6] = sizeof(long2);)"));
    CHECK(run_kernel(*function, Words(7)) == Words{16, 16, 2, 4, 64, 48, 16});
}

TEST_CASE("Swizzles and constructors move the right components") {
    const auto function = build(kernel_of("float4", R"(
        float4 v = out[0];
        out[1] = v.wzyx;
        out[2] = float4(v.bg, 9, v.r);
        v.zx += float2(10, 20);
        v[1] = -v[3];
        out[3] = v;
        out[0].yw = packed_float3(v.xyz).zx * 2;)"));
    const std::vector<float> expected = {1, 26, 3, 42, 4, 3, 2, 1, 3, 2, 9, 1, 21, -4, 13, 4};
    std::vector<float> values = {1, 2, 3, 4};
    values.resize(16);
    CHECK(run_kernel(*function, values) == expected);
}

TEST_CASE("A conditional takes a constructed vector beside a computed one") {
    const auto function = build(kernel_of("uint2", "out[0] = out[0].x != 0 ? uint2(1, 2) : out[0] + uint2(3, 4).yx;"));
    CHECK(run_kernel(*function, Words(2)) == Words{4, 3});
}

TEST_CASE("Matrices are columns") {
    const auto function = build(kernel_of("float2", R"(
        float3x2 m(float2(1, 2), float2(3, 4), float2(5, 6));
        out[0] = m * float3(1, 10, 100);
        out[1] = (float2(1, 10) * m).yz;
        out[1] *= float2x2(0, 1, 1, 0);
        out[2] = (m * transpose(m))[1];
        out[3] = float2(determinant(float2x2(1, 2, 3, 4)), determinant(float4x4(2)));)"));
    CHECK(run_kernel(*function, std::vector<float>(8)) == std::vector<float>{531, 642, 65, 43, 44, 56, -2, 16});
}

TEST_CASE("Shifts are masked and no division traps (MSL-17)") {
    const auto function = build(kernel_of("int", R"(
        int zero = out[0], lowest = out[1], minus_one = out[2];
        out[0] = 1 << (33 + zero);
        out[1] = (char2(1) << char2(9 + zero)).x;
        out[2] = (7 / zero + lowest / minus_one + lowest % minus_one + (uint2(1) % uint(zero)).y) * zero;)"));
    CHECK(run_kernel(*function, std::vector<int32_t>{0, INT32_MIN, -1}) == std::vector<int32_t>{2, 2, 0});
}

TEST_CASE("Methods overload on the address space, and ?: joins two spaces") {
    const auto function = build(R"(
        template <typename T> struct Box {
            T held;
            thread T& get() thread { return held; }
            const thread T& get() const thread { return held; }
            device T& get() device { return held; }
            const device T& get() const device { return held; }
            constexpr const constant T& get() const constant { return held; }
            threadgroup T& get() threadgroup { return held; }
        };
        constant Box<uint2> fixed = {uint2(5, 6)};
        uint from(constant uint2& v) { return v.y; }
        void bump(device uint2& v) { v += 1; }
        uint copy(const thread uint& v) { return v; }
        kernel void f(device Box<uint2>* out [[buffer(0)]]) {
            threadgroup Box<uint2> shared;
            shared.get() = Box<uint2>{uint2(7, 8)}.get();
            Box<uint2> own = fixed;
            own.get().x = from(fixed.get()) + copy(own.held.y);
            bump(out[0].get());
            out[1] = out[0].held.x > 0 ? own : shared;
            out[2] = out[0].held.x > 1 ? fixed : shared;
        })");
    CHECK(run_kernel(*function, Words(6)) == Words{1, 1, 12, 6, 7, 8});
}

TEST_CASE("A vector's width deduces as an unsigned number") {
    const auto function = build(
        "template <typename T> uint width(T) { return 1; }"
        "template <uint N> uint width(vec<bool, N>) { return N; }" +
        kernel_of("uint", "out[0] = width(bool3(true));"));
    CHECK(run_kernel(*function, Words(1)) == Words{3});
}

TEST_CASE("Swizzles are operands in templates too") {
    const auto function =
        build("template <typename V> V g(V v) { v.xy *= -v.zw + v.ga * v.xx; v.ba = 2 * v.xy; return v; }" +
              kernel_of("int4", "out[0] = g(out[0]);"));
    CHECK(run_kernel(*function, std::vector<int32_t>{2, 3, 4, 5}) == std::vector<int32_t>{4, 15, 8, 30});
}

TEST_CASE("Macros expand before the translator looks") {
    const auto function = build(R"(
        #define BUFFER(name, n) device uint* name [[buffer(n)]]
        #define JOIN(a, b) a##b
        #define SUM(first, ...) (first + max(__VA_ARGS__))
        #if defined(GIVEN) && GIVEN * 2 == 6 && __METAL_VERSION__ >= 320
        kernel void f(BUFFER(local, 0)) { JOIN(lo, cal)[0] = SUM(GIVEN, 4, 5); }
        #elif 1
        kernel void f(double d) {}
        #endif)",
                                {.macros = {{"GIVEN", "3"}}});
    CHECK(run_kernel(*function, Words(1)) == Words{8});
}

TEST_CASE("Function constants specialise one library many times") {
    const CompileResult result = compile_source(R"(
        constant uint given [[function_constant(7)]];
        constant bool has_given = is_function_constant_defined(given);
        constant uint2 derived = uint2(has_given ? given : 5, 1) * 2;
        kernel void f(device uint* out [[buffer(0)]], device uint* a [[buffer(1), function_constant(has_given)]]) {
            out[0] = derived.x;
        })");
    INFO(result.diagnostics);
    REQUIRE(result.library);
    REQUIRE(result.library->function_constants().size() == 1);
    CHECK(result.library->function_constants()[0].index == 7);
    CHECK_FALSE(result.library->function_constants()[0].required);

    std::string error;
    const auto plain = result.library->make_function("f", {}, error);
    const auto special = result.library->make_function("f", std::vector{uint_constant(7, 21)}, error);
    CHECK(run_kernel(*special, Words(1)) == Words{42});
    CHECK(run_kernel(*plain, Words(1)) == Words{10});
    CHECK(plain->reflection().arguments.size() == 1);
    CHECK(special->reflection().arguments.size() == 2);

    CHECK_FALSE(result.library->make_function("f", std::vector{uint_constant(7, 21, Scalar::Int)}, error));
    CHECK_THAT(error, ContainsSubstring("PIPE-8"));
    CHECK_FALSE(result.library->make_function("g", {}, error));
}

TEST_CASE("Reflection gives each argument's slot and type") {
    const auto function = build(R"(
        struct Block { float4 a; int b; };
        [[max_total_threads_per_threadgroup(64)]]
        kernel void f(constant Block& block [[buffer(3)]], device short* free, threadgroup int* scratch [[threadgroup(1)]],
                      array<texturecube<half, access::read>, 2> cubes [[texture(4)]], depth2d<float> shadow) {
            threadgroup char small; threadgroup float4 large[2];
            free[0] = block.b + small + large[1].x;
        })");
    const Reflection& reflection = function->reflection();
    REQUIRE(reflection.arguments.size() == 5);
    const auto& arguments = reflection.arguments;
    CHECK(
        (arguments[0].index == 3 && arguments[0].size_bytes == 32 && arguments[0].constant_space && arguments[0].used));
    CHECK((arguments[1].index == 0 && arguments[1].size_bytes == 2 && arguments[1].access == Access::ReadWrite));
    CHECK((arguments[2].kind == ArgumentKind::Threadgroup && !arguments[2].used));
    CHECK((arguments[3].count == 2 && arguments[3].texture_type == raster::TextureType::Cube &&
           arguments[3].component == Scalar::Half));
    CHECK((arguments[4].depth && arguments[4].access == Access::Sample));
    CHECK(reflection.max_total_threads == 64);
    CHECK(reflection.static_threadgroup_bytes == 48);
    CHECK(reflection.has_side_effects);
}

}  // namespace msl_test
