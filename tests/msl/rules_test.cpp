// What C++ would accept and MSL does not.
#include "shader.hpp"

namespace msl_test {
namespace {

struct Breach {
    const char* rule;
    std::string source;
};

std::string in_kernel(const char* body) { return kernel_of("float4", body); }
std::string with_arguments(const char* arguments) { return std::string("kernel void f(") + arguments + ") {}"; }
std::string fragment_input(const char* members) {
    return std::string("struct In {") + members + "}; fragment float4 f(In in [[stage_in]]) { return 0; }";
}
std::string vertex_input(const char* members) {
    return std::string("struct In {") + members + "}; vertex float4 f(In in [[stage_in]]) { return 0; }";
}
std::string output_of(const char* stage, const char* members) {
    return std::string("struct Out {") + members + "}; " + stage + " Out f() { return {}; }";
}

}  // namespace

TEST_CASE("Each broken rule fails the compile with its id") {
    const Breach breaches[] = {
        {"MSL-1", in_kernel("double d = 1;")},
        {"MSL-1", in_kernel("long long n = 1;")},
        {"MSL-1", in_kernel("if constexpr (true) out[0] = 1;")},
        {"MSL-2", in_kernel("goto end; end:;")},
        {"MSL-2", in_kernel("new int;")},
        {"MSL-2", "struct A {}; struct B : A {};"},
        {"MSL-2", "struct A { virtual void g(); };"},
        {"MSL-2", "kernel void main() {}"},
        {"MSL-3",
         "int g(int n) { return n > 0 ? g(n - 1) + g(n - 2) : 1; } vertex float4 f(uint i [[vertex_id]]) { return "
         "g(i); }"},
        {"MSL-4", "void g(float* p) {}"},
        {"MSL-4", "struct S {}; void g(const S& s) {}"},
        {"MSL-4", "void g(float (&a)[2]) {}"},
        {"MSL-4", "struct S { device int n; };"},
        {"MSL-4", with_arguments("thread float* p [[buffer(0)]]")},
        {"MSL-4", in_kernel("thread float4* p = out;")},
        {"MSL-4", in_kernel("threadgroup float4& p = out[0];")},
        {"MSL-4", "kernel void f(constant float* c) { const device float* p = c; }"},
        {"MSL-4", "float g(constant float& c) { return c; } kernel void f(device float* p) { p[0] = g(p[1]); }"},
        {"MSL-5", "float g = 1;"},
        {"MSL-5", "constant float g;"},
        {"MSL-5", in_kernel("static int n;")},
        {"MSL-5", "void g() { threadgroup int n; }"},
        {"MSL-6", "void g(thread float& x) {} " + in_kernel("float4 v; g(v.x);")},
        {"MSL-6", in_kernel("float4 v; thread float* p = &v.y;")},
        {"MSL-6", "kernel void f(device packed_float3* v) { device float& r = v->z; }"},
        {"MSL-6", in_kernel("float4 v; thread float2& r = v.xy;")},
        {"MSL-7", in_kernel("int4 v = out[0];")},
        {"MSL-7", in_kernel("float x = out[0];")},
        {"MSL-7", in_kernel("out[0] = half4(1);")},
        {"MSL-7", in_kernel("float2x2 m = 1.0;")},
        {"MSL-7", in_kernel("as_type<int2>(out[0]);")},
        {"MSL-8", in_kernel("float2 v; v.z = 1;")},
        {"MSL-8", in_kernel("out[0].xg;")},
        {"MSL-8", in_kernel("out[0].xx = float2(1);")},
        {"MSL-8", in_kernel("out[0] = float4(1, 2, 3);")},
        {"MSL-8", in_kernel("out[0] = float4(float2(1), 2);")},
        {"MSL-8", in_kernel("out[0] = out[1] > 0 ? out[1] : out[2];")},
        {"MSL-10", with_arguments("device int* a [[buffer(1)]], device int* b [[buffer(1)]]")},
        {"MSL-10", with_arguments("array<texture2d<float>, 2> a [[texture(0)]], texture2d<float> b [[texture(1)]]")},
        {"MSL-10", with_arguments("device int* a [[buffer(31)]]")},
        {"MSL-10", with_arguments("sampler s [[sampler(16)]]")},
        {"MSL-11", "kernel void f() {} kernel void f(device int* p) {}"},
        {"MSL-11", "kernel void g() {} kernel void f() { g(); }"},
        {"MSL-11", with_arguments("constant size_t& n [[buffer(0)]]")},
        {"MSL-11", "kernel int f() { return 0; }"},
        {"MSL-12", "struct In { float a; }; fragment void f(In a [[stage_in]], In b [[stage_in]]) {}"},
        {"MSL-12", fragment_input("float2x2 m;")},
        {"MSL-12", fragment_input("float a[2];")},
        {"MSL-12", fragment_input("packed_float3 a;")},
        {"MSL-12", fragment_input("device float* p;")},
        {"MSL-12", fragment_input("int n [[centroid_perspective]];")},
        {"MSL-12", vertex_input("float4 p;")},
        {"MSL-14", with_arguments("float3 p [[thread_position_in_grid]]")},
        {"MSL-14", with_arguments("uint3 p [[thread_position_in_grid]], uint2 q [[threads_per_grid]]")},
        {"MSL-14", with_arguments("uint p [[vertex_id]]")},
        {"MSL-14", output_of("vertex", "float3 p [[position]];")},
        {"MSL-14", output_of("vertex", "float4 p;")},
        {"MSL-14", output_of("[[early_fragment_tests]] fragment", "float d [[depth(any)]];")},
        {"MSL-15", with_arguments("texture2d_ms<float, access::write> t")},
        {"MSL-15", with_arguments("depth2d<half> t")},
        {"MSL-15", with_arguments("depth2d<float, access::write> t")},
        {"MSL-15", "kernel void f(texture2d<float> t) { t.write(float4(0), uint2(0)); }"},
        {"MSL-15", in_kernel("sampler s(filter::linear);")},
        {"MSL-16", "kernel void f(device atomic_int* a) { atomic_store_explicit(a, 1, memory_order_seq_cst); }"},
        {"MSL-16", "kernel void f(device atomic_int* a) { atomic_load_explicit(a, memory_order_acquire); }"},
        {"MSL-20", vertex_input("float a [[attribute(1)]]; float b [[attribute(1)]];")},
        {"MSL-20", vertex_input("float a [[attribute(31)]];")},
        {"MSL-20", fragment_input("float a [[user(n)]]; float b [[user(n)]];")},
        {"MSL-20", output_of("fragment", "float a [[color(2)]]; float b [[color(2)]];")},
        {"MSL-20", output_of("fragment", "float a [[color(8)]];")},
        {"MSL-20", in_kernel("*(threadgroup float4*)out = 1;")},
        {"MSL-20", "kernel void f(constant float* c) { *(device float*)c = 1; }"},
        {"MSL-20", "fragment float4 f(texture2d<float> t, sampler s) { return t.sample(s, float2(0), int2(8, 0)); }"},
        {"PIPE-7", output_of("vertex", "float4 p [[position]]; float d [[clip_distance]] [9];")},
        {"PIPE-8", "constant float2x2 m [[function_constant(0)]];"},
        {"PIPE-8", "constant int n [[function_constant(65536)]];"},
        {"TEX-5", "kernel void f(texture1d<float> t) { t.read(0u, 1u); }"},
    };
    for (const Breach& breach : breaches) {
        INFO(breach.source);
        const CompileResult result = compile_source(breach.source);
        CHECK_FALSE(result.library);
        CHECK_THAT(result.diagnostics, ContainsSubstring(breach.rule + std::string(":")) ||
                                           ContainsSubstring(breach.rule + std::string(",")));
    }
}

TEST_CASE("What arrived with MSL 3.2 needs that version") {
    const Breach breaches[] = {{"MSL-3", in_kernel("auto g = [](float x) { return x; }; out[0] = g(1);")},
                               {"MSL-16", with_arguments("coherent(device) device int* p")}};
    for (const Breach& breach : breaches) {
        CHECK(compile_source(breach.source).library);
        CHECK_THAT(compile_source(breach.source, {.language_version = kLanguageVersion32 - 1}).diagnostics,
                   ContainsSubstring(breach.rule));
    }
}

TEST_CASE("The library lacks what MSL 3.2 lacks") {
    for (const char* body :
         {"simd_shuffle(1L, 0);", "simd_sum(true);", "length(1.0);", "inverse(float2x2(1));", "out[0] = dfdx(out[1]);",
          "threadgroup atomic_float a; atomic_fetch_add_explicit(&a, 1, memory_order_relaxed);",
          "atomic_fetch_add_explicit((device atomic_ulong*)out, 1, memory_order_relaxed);",
          "texture3d<float> t; t.gather(sampler(), float3(0));",
          "texture1d<float> t; t.sample(sampler(), 0.5, level(1));"}) {
        INFO(body);
        CHECK_FALSE(compile_source(in_kernel(body)).library);
    }
}

TEST_CASE("A broken source gives the compiler's message with its line, and the next one compiles") {
    CHECK_THAT(compile_source(in_kernel("out[0] = missing;")).diagnostics,
               ContainsSubstring("program_source:4:10: error: use of undeclared identifier 'missing'"));
    for (const char* source : {"kernel void f( {", "}", "/*", "#if 1", "#endif", "#if (", "#include \"/etc/passwd\"",
                               "#error stop", "[[a", "kernel", "template <", "struct", "kernel void f(,) {}",
                               "operator", "float g(); kernel void f(device float* p) { *p = g(); }"}) {
        INFO(source);
        const CompileResult result = compile_source(source);
        CHECK_FALSE(result.library);
        CHECK_THAT(result.diagnostics, ContainsSubstring("error"));
    }
    CHECK(compile_source("").library);
}

}  // namespace msl_test
