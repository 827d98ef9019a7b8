// What matters on a GPU and cannot show in the simulator's results.
#include <catch2/catch_test_macros.hpp>
#include <catch2/matchers/catch_matchers_string.hpp>

#include "support/glsl.hpp"
#include "translation.hpp"

namespace ingot::test {
namespace {

using Catch::Matchers::ContainsSubstring;

std::string kernel_msl(const std::string& glsl) { return translate_glsl(VK_SHADER_STAGE_COMPUTE_BIT, glsl).msl; }

bool appear_in_order(const std::string& text, std::initializer_list<const char*> pieces) {
    UNSCOPED_INFO(text);
    size_t at = 0;
    for (const char* piece : pieces) {
        at = text.find(piece, at);
        if (at++ == std::string::npos) return false;
    }
    return true;
}

constexpr const char* kMemoryModel = R"(#version 460
    #pragma use_vulkan_memory_model
    #extension GL_KHR_memory_scope_semantics : require
)";

TEST_CASE("Custom border colours cost a sample one branch, and only on a device that enabled them", "[msl]") {
    const Spirv spirv = compile_glsl(VK_SHADER_STAGE_FRAGMENT_BIT, R"(
        layout(binding = 0) uniform sampler2D source;
        layout(location = 0) out vec4 result;
        void main() { result = texture(source, gl_FragCoord.xy); })");
    ShaderOptions options = plain_options(VK_SHADER_STAGE_FRAGMENT_BIT);
    const std::string plain = translate_checked(spirv, options).msl;
    CHECK_FALSE(appear_in_order(plain, {"if ("}));
    CHECK_FALSE(appear_in_order(plain, {".sample(", ".sample("}));

    options.custom_borders = VK_TRUE;
    const std::string custom = translate_checked(spirv, options).msl;
    CHECK(appear_in_order(custom, {"if (", ".sample(", ".sample(", "else", ".sample("}));
    CHECK_FALSE(appear_in_order(custom, {"if (", "if ("}));
}

TEST_CASE("A logic operation fetches from the tile only if it needs the destination", "[msl]") {
    const Spirv spirv = compile_glsl(VK_SHADER_STAGE_FRAGMENT_BIT,
                                     "layout(location = 0) out vec4 result; void main() { result = gl_FragCoord; }");
    ShaderOptions options = plain_options(VK_SHADER_STAGE_FRAGMENT_BIT);
    options.fragment.logic_targets[0] = {{8, 8, 8, 8}};
    for (const VkLogicOp op : {VK_LOGIC_OP_CLEAR, VK_LOGIC_OP_COPY_INVERTED, VK_LOGIC_OP_SET, VK_LOGIC_OP_INVERT}) {
        options.fragment.logic_op = op;
        CHECK(appear_in_order(translate_checked(spirv, options).msl, {"[[color(0)]]", "[[color(0)]]"}) ==
              (op == VK_LOGIC_OP_INVERT));
    }
}

TEST_CASE("Uniform data is read through constant pointers, from slots of at most 16 bytes", "[msl]") {
    const TranslatedShader shader = translate_glsl(VK_SHADER_STAGE_FRAGMENT_BIT, R"(
        layout(binding = 3) uniform Block { vec4 color; };
        layout(push_constant) uniform Push { layout(offset = 32) float scale; };
        layout(location = 0) out vec4 result;
        void main() { result = color * scale; })");
    CHECK_THAT(shader.msl, ContainsSubstring("constant packed_float4*") && !ContainsSubstring("device"));
    CHECK_THAT(shader.msl, ContainsSubstring("{\n    ulong _m0;\n};"));
    CHECK(shader.reflection.used_slots == (1U | 1U << kPushConstantSlot));
    CHECK(shader.reflection.slot_bytes[kPushConstantSlot] == 48);
    CHECK_FALSE(shader.reflection.writes_memory);
}

TEST_CASE("To name the sample index is enough to run per sample", "[msl]") {
    const auto with = [](const std::string& body) {
        return translate_glsl(VK_SHADER_STAGE_FRAGMENT_BIT, "void main() {" + body + "}").msl;
    };
    CHECK_THAT(with("gl_SampleID;"), ContainsSubstring("[[sample_id]]"));
    CHECK_THAT(with(""), !ContainsSubstring("[[sample_id]]"));
}

TEST_CASE("Sample shading moves inputs to the sample, but not centroid ones", "[msl]") {
    ShaderOptions options = plain_options(VK_SHADER_STAGE_FRAGMENT_BIT);
    options.fragment.per_sample = true;
    const Spirv spirv = compile_glsl(VK_SHADER_STAGE_FRAGMENT_BIT, R"(#version 460
        layout(location = 0) in vec4 plain;
        layout(location = 1) centroid in vec4 inside;
        layout(location = 0) out vec4 result;
        void main() { result = plain + inside; })");
    CHECK(appear_in_order(translate_checked(spirv, options).msl, {"sample_perspective", "centroid_perspective"}));
}

TEST_CASE("Coherent buffers and images are coherent in MSL, and others are not", "[msl]") {
    const auto with = [](const std::string& qualifier) {
        return kernel_msl("layout(binding = 0) " + qualifier + " buffer B { uint word; };" +
                          "layout(binding = 1, r32ui) uniform " + qualifier + " uimage2D image;" +
                          "void main() { word = imageLoad(image, ivec2(0)).x; }");
    };
    CHECK_THAT(with("coherent"),
               ContainsSubstring("coherent device uint*") && ContainsSubstring("memory_coherence_device"));
    CHECK_THAT(with(""), !ContainsSubstring("coheren"));
    CHECK_THAT(with("volatile"), !ContainsSubstring("volatile"));
}

TEST_CASE("Release and acquire become fences around relaxed atomics, in any stage", "[msl]") {
    for (const VkShaderStageFlagBits stage :
         {VK_SHADER_STAGE_COMPUTE_BIT, VK_SHADER_STAGE_VERTEX_BIT, VK_SHADER_STAGE_FRAGMENT_BIT}) {
        const std::string msl = translate_glsl(stage, kMemoryModel + std::string(R"(
            layout(binding = 0) buffer B { nonprivate uint payload; uint flag; uint seen; };
            void main() {
                payload = 1;
                atomicStore(flag, 1u, gl_ScopeQueueFamily, gl_StorageSemanticsBuffer, gl_SemanticsRelease | gl_SemanticsMakeAvailable);
                atomicLoad(flag, gl_ScopeQueueFamily, gl_StorageSemanticsBuffer, gl_SemanticsAcquire | gl_SemanticsMakeVisible);
                seen = payload;
            })"))
                                    .msl;
        const char* fence = "atomic_thread_fence(mem_flags::mem_device, memory_order_seq_cst, thread_scope_device)";
        CHECK(appear_in_order(msl, {"coherent device uint*", fence, "atomic_store_explicit", "atomic_load_explicit",
                                    fence, "coherent device uint*"}));
    }
}

TEST_CASE("A barrier joins only its own threads, and fences memory that is wider", "[msl]") {
    CHECK(appear_in_order(kernel_msl(kMemoryModel + std::string(R"(
        void main() { controlBarrier(gl_ScopeSubgroup, gl_ScopeDevice, gl_StorageSemanticsImage, gl_SemanticsAcquireRelease); })")),
                          {"thread_scope_device", "simdgroup_barrier(mem_flags::mem_texture)", "thread_scope_device"}));
    CHECK_THAT(kernel_msl("void main() { memoryBarrierBuffer(); barrier(); }"),
               ContainsSubstring("threadgroup_barrier(mem_flags::mem_device | mem_flags::mem_threadgroup)"));
}

TEST_CASE("An image is read_write only if it must be and Metal allows it, and is fenced before reads", "[msl]") {
    const auto copy = [](const std::string& format, const std::string& target) {
        return kernel_msl("layout(binding = 0, " + format + ") uniform image2D a; layout(binding = 1, " + format +
                          ") uniform image2D b; void main() { imageStore(" + target +
                          ", ivec2(1), imageLoad(a, ivec2(0))); }");
    };
    CHECK_THAT(copy("rgba8", "b"), !ContainsSubstring("read_write") && !ContainsSubstring("fence"));
    CHECK(appear_in_order(copy("rgba8", "a"), {"    spvImageFence(", "access::read_write", ".read("}));
    CHECK_THAT(copy("rg32f", "a"), !ContainsSubstring("read_write"));
    CHECK(appear_in_order(copy("rg32f", "a"), {"mem_texture, memory_order_seq_cst, thread_scope_thread", ".read("}));
}

TEST_CASE("Math is safe only for a shader that asks", "[msl]") {
    const auto with = [](const std::string& body) {
        return translate_glsl(VK_SHADER_STAGE_COMPUTE_BIT,
                              "layout(binding = 0) buffer B { float x, y; }; void main() {" + body + "}");
    };
    CHECK_FALSE(with("x = x * y + max(x, 1);").reflection.needs_safe_math);
    for (const char* body :
         {"x = float(isnan(y));", "x = float(isinf(y));", "float z = y; x = float(isnan(z) || z != z);"}) {
        CHECK(with(body).reflection.needs_safe_math);
        CHECK_THAT(with(body).msl, !ContainsSubstring("contract"));
    }
    const TranslatedShader precise = with("precise float z = x * y + y; x = z;");
    CHECK(precise.reflection.needs_safe_math);
    CHECK_THAT(precise.msl, ContainsSubstring("#pragma metal fp contract(off)"));
}

TEST_CASE("Signed integers are added as unsigned ones, which may wrap", "[msl]") {
    CHECK_THAT(kernel_msl("layout(binding = 0) buffer B { int x; }; void main() { x = x + 7; }"),
               ContainsSubstring(" + 7u)"));
}

TEST_CASE("An output that has only its initialiser is written", "[msl]") {
    const Spirv spirv = assemble(R"(
        OpCapability Shader
        OpMemoryModel Logical GLSL450
        OpEntryPoint Fragment %main "main" %output
        OpExecutionMode %main OriginUpperLeft
        OpDecorate %output Location 2
        %void = OpTypeVoid
        %function = OpTypeFunction %void
        %float = OpTypeFloat 32
        %pointer = OpTypePointer Output %float
        %value = OpConstant %float 0.75
        %output = OpVariable %pointer Output %value
        %main = OpFunction %void None %function
        %start = OpLabel
        OpReturn
        OpFunctionEnd)");
    const TranslatedShader shader = translate_checked(spirv, plain_options(VK_SHADER_STAGE_FRAGMENT_BIT));
    CHECK(shader.reflection.written_color_slots == 4);
    CHECK_THAT(shader.msl, ContainsSubstring("0.75"));
}

TEST_CASE("An invariant position is marked for the compiler", "[msl]") {
    const TranslatedShader shader =
        translate_glsl(VK_SHADER_STAGE_VERTEX_BIT, "invariant gl_Position; void main() { gl_Position = vec4(1); }");
    CHECK(shader.reflection.has_invariant_position);
    CHECK_THAT(shader.msl, ContainsSubstring("[[position, invariant]]"));
}

TEST_CASE("Each shader workaround changes the MSL, and can be switched off", "[msl]") {
    const Spirv spirv = compile_glsl(VK_SHADER_STAGE_FRAGMENT_BIT, R"(#version 460
        #extension GL_KHR_shader_subgroup_ballot : require
        layout(binding = 0) buffer B { uint words[]; };
        layout(binding = 1) uniform samplerCube cube;
        void main() {
            for (uint i = 0; i < words[0]; ++i) words[1] += subgroupBallot(i > 2).x;
            gl_SampleMask[0] = int(textureGrad(cube, gl_FragCoord.xyz, vec3(1), vec3(2)).x);
            if (words[2] == 0) discard;
        })");
    const std::pair<Workaround, const char*> marks[] = {{Workaround::kCubeGradientsAsLevel, "level("},
                                                        {Workaround::kVotesByReduction, "simd_or("},
                                                        {Workaround::kCoherentBuffersInLoops, "coherent"},
                                                        {Workaround::kDiscardUncoveredFragments, "gl_SampleMaskIn"}};
    ShaderOptions options = plain_options(VK_SHADER_STAGE_FRAGMENT_BIT);
    options.fragment.sample_count = 4;
    options.fragment.has_stencil = true;
    options.workarounds = {};
    const std::string without = translate_checked(spirv, options).msl;
    for (const auto& [workaround, mark] : marks) {
        options.workarounds = {1U << static_cast<uint32_t>(workaround)};
        CHECK_THAT(translate_checked(spirv, options).msl, ContainsSubstring(mark));
        CHECK_THAT(without, !ContainsSubstring(mark));
    }
    options.workarounds = {1U << static_cast<uint32_t>(Workaround::kConditionalDiscard)};
    CHECK(translate_checked(spirv, options).msl != without);
}

}  // namespace
}  // namespace ingot::test
