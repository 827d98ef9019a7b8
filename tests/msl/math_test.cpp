#include <catch2/generators/catch_generators.hpp>
#include <cmath>

#include "shader.hpp"

namespace msl_test {
namespace {

// Checks each expression against its value. `zero` is unknown to the compiler.
void check_expressions(const std::vector<std::pair<std::string, int64_t>>& cases, const CompileOptions& options) {
    std::string body = "int zero = out[0];\n";
    for (size_t i = 0; i < cases.size(); ++i) body += "out[" + std::to_string(i) + "] = " + cases[i].first + ";\n";
    const std::vector<int64_t> results =
        run_kernel(*build(kernel_of("long", body), options), std::vector<int64_t>(cases.size()));
    for (size_t i = 0; i < cases.size(); ++i) {
        INFO(cases[i].first);
        CHECK(results[i] == cases[i].second);
    }
}

}  // namespace

TEST_CASE("Integer, half and packing functions are exact, optimised or not") {
    check_expressions({{"clz(ushort(1 + zero))", 15},
                       {"ctz(uint2(zero)).y", 32},
                       {"popcount(char(zero - 1))", 8},
                       {"reverse_bits(6u + zero)", 0x60000000},
                       {"rotate(uchar(0x81 + zero), uchar(1))", 3},
                       {"extract_bits(0xF0 + zero, 4, 4)", -1},
                       {"extract_bits(uint3(~zero), 0, 32).z", 0xFFFFFFFF},
                       {"extract_bits(~zero, 5, 0)", 0},
                       {"insert_bits(0xFFFFu + zero, 0x15u, 4, 4)", 0xFF5F},
                       {"mulhi(-2 + zero, 0x7FFFFFFF)", -1},
                       {"mulhi(~0UL + zero, ~0UL)", -2},
                       {"mulhi(-3L + zero, 1L << 62)", -1},
                       {"addsat(char(100 + zero), char(100))", 127},
                       {"subsat(1u + zero, 2u)", 0},
                       {"madsat(-65536 + zero, 65536, 5)", INT32_MIN},
                       {"madsat(-3 + zero, 4, 5)", -7},
                       {"absdiff(INT_MIN + zero, INT_MAX)", 0xFFFFFFFF},
                       {"rhadd(~0u + zero, ~0u)", 0xFFFFFFFF},
                       {"median3(3 + zero, 9, 5)", 5},
                       {"select(int2(1), int2(2), int2(zero, 1) > 0).y", 2},
                       {"int2(float2(zero, 1) == 1).y", 1},
                       {"as_type<ushort>(half(2049.0 + zero))", 0x6800},
                       {"as_type<ushort>(half(2051.0 + zero))", 0x6802},
                       {"as_type<ushort>(half(65520.0 + zero))", 0x7C00},
                       {"as_type<ushort>(half(2048 + zero) + 1.0h + 1.0h)", 0x6800},
                       {"as_type<ushort>(fma(half(3 + zero), 683.0h, 0x1p-24h))", 0x6801},
                       {"as_type<uint>(fract(-1e-20 + zero))", 0x3F7FFFFF},
                       {"rint(2.5 + zero) + 10 * round(2.5 + zero)", 32},
                       {"int(1e20 + zero)", INT32_MAX},
                       {"signbit(max(float(zero), -0.0)) + 2 * signbit(min(-0.0, float(zero)))", 2},
                       {"max(NAN, 3.0 + zero) + min(4.0 + zero, NAN)", 7},
                       {"pack_float_to_unorm4x8(float4(zero, 0.5, 2, -1))", 0x00FF8000},
                       {"unpack_snorm2x16_to_float(0x8000 + zero).x", -1},
                       {"ldexp(float2(3), int2(4 + zero)).y", 48}},
                      {.math_mode = MathMode::Safe, .optimise_at_once = GENERATE(false, true)});
}

TEST_CASE("Fast math assumes that there is no NaN or infinity (MSL-18)") {
    const MathMode mode = GENERATE(MathMode::Safe, MathMode::Relaxed, MathMode::Fast);
    const int64_t kept = mode != MathMode::Fast ? 1 : 0;
    check_expressions({{"isnan(as_type<float>(0x7FC00000 + zero))", kept},
                       {"any(isinf(as_type<float2>(int2(0x7F800000 + zero))))", kept},
                       {"as_type<int>(as_type<float>(0x7FC00000 + zero) * 0.0) != 0", mode == MathMode::Safe ? 1 : 0}},
                      {.math_mode = mode});
}

TEST_CASE("A pragma overrides the math mode") {
    const auto function =
        build("#pragma metal fp math_mode(safe)\n" + kernel_of("uint", "*out = isnan(as_type<float>(*out));"));
    CHECK(run_kernel(*function, Words{0x7FC00000}) == Words{1});
}

TEST_CASE("Float functions are within MSL's bounds on error") {
    struct Bound {
        const char* expression;
        double (*exact)(double);
        double ulps;
    };
    const Bound bounds[] = {{"sin(x)", std::sin, 4},
                            {"precise::tan(x)", std::tan, 6},
                            {"exp2(float2(x)).y", std::exp2, 4},
                            {"fast::log(x)", std::log, 4},
                            {"asinh(x)", std::asinh, 4},
                            {"sqrt(x)", std::sqrt, 0.5},
                            {"rsqrt(x)", [](double x) { return 1 / std::sqrt(x); }, 0.5},
                            {"powr(x, 2.5)", [](double x) { return std::pow(x, 2.5); }, 16},
                            {"cospi(x)", [](double x) { return std::cos(x * M_PI); }, 4}};
    constexpr size_t kCount = std::size(bounds), kInputs = 200;
    std::string body = "out += i * " + std::to_string(kCount) + "; float x = out[0];";
    for (const Bound& bound : bounds) body += std::string("*out++ = ") + bound.expression + ";";
    std::vector<float> inputs(kCount * kInputs);
    for (size_t i = 0; i < kInputs; ++i) inputs[i * kCount] = 0.0131F + 0.317F * static_cast<float>(i);

    const std::vector<float> results = run_kernel(*build(kernel_of("float", body)), inputs, kInputs);
    for (size_t column = 0; column < kCount; ++column) {
        double worst = 0;
        for (size_t i = 0; i < kInputs; ++i) {
            const double exact = bounds[column].exact(inputs[i * kCount]);
            const double error =
                std::abs(results[i * kCount + column] - exact) / std::ldexp(1.0, std::ilogb(exact) - 23);
            if (!(error <= worst)) worst = std::isnan(error) ? INFINITY : error;
        }
        INFO(bounds[column].expression);
        CHECK(worst <= bounds[column].ulps);
    }
}

}  // namespace msl_test
