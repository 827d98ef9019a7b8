// The stages that run as kernels, and the function that draws their records.
#include <catch2/catch_test_macros.hpp>
#include <catch2/matchers/catch_matchers_string.hpp>

#include "generated/helper_shaders.hpp"
#include "support/glsl.hpp"
#include "translation.hpp"

namespace ingot::test {
namespace {

using Catch::Matchers::ContainsSubstring;

TranslatedShader translate_staged(VkShaderStageFlagBits stage, const std::string& glsl, const StagedOptions& staged) {
    ShaderOptions options = plain_options(stage);
    options.staged = staged;
    return translate_checked(compile_glsl(stage, glsl), options);
}

TEST_CASE("Each stage of a whole geometry pipeline is valid SPIR-V, and stores only what it writes", "[passes]") {
    const StagedReflection vertex = translate_staged(VK_SHADER_STAGE_VERTEX_BIT, R"(
        layout(location = 0) in vec4 given;
        layout(location = 3, component = 1) out vec2 pair;
        void main() { gl_Position = given * gl_InstanceIndex; pair = vec2(gl_BaseVertex, gl_DrawID); })",
                                                     {.form = StageForm::kKernel})
                                        .reflection.staged;
    CHECK(vertex.outputs.size_bytes() == 6 * 4);

    const TranslatedShader control = translate_staged(VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, R"(
        layout(vertices = 5) out;
        layout(location = 3, component = 1) in vec2 pair[];
        layout(location = 0) out Block { mat2 turn; float list[2]; } vertices[];
        layout(location = 9) patch out ivec2 whole;
        void main() {
            vertices[gl_InvocationID].list[gl_PrimitiveID] = pair[gl_InvocationID][gl_PatchVerticesIn];
            barrier();
            whole = ivec2(vertices[2].list[0]);
            gl_TessLevelOuter[0] = 3.5;
            gl_TessLevelInner[1] = min(gl_in[1].gl_Position.x, 6);
        })",
                                                      {.inputs = vertex.outputs, .form = StageForm::kKernel});
    const StagedReflection& patch = control.reflection.staged;
    CHECK(control.reflection.workgroup_size[0] == 5);
    CHECK(patch.patch_outputs.size_bytes() == (6 + 2) * 4);
    CHECK(patch.tessellation.max_level == 6);
    CHECK_THAT(control.msl, ContainsSubstring("threadgroup_barrier(mem_flags::mem_threadgroup)"));

    StagedReflection evaluated;
    for (const StageForm form : {StageForm::kMetalStage, StageForm::kKernel}) {
        const TranslatedShader shader = translate_staged(VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, R"(
            layout(isolines, fractional_odd_spacing) in;
            layout(location = 0) in Block { mat2 turn; float list[2]; } vertices[];
            layout(location = 9) patch in ivec2 whole;
            void main() {
                gl_Position = vec4(vertices[whole.x].turn * gl_TessCoord.xy, vertices[1].list[whole.y], gl_TessLevelInner[1]);
                gl_ClipDistance[1] = gl_PrimitiveID;
            })",
                                                         {patch.outputs, patch.patch_outputs, 5, form});
        CHECK_THAT(shader.msl, ContainsSubstring(form == StageForm::kKernel ? "\nkernel void" : "\nvertex main0_out"));
        evaluated = shader.reflection.staged;
    }
    CHECK(evaluated.tessellation.domain == TessellationDomain::kIsolines);

    const StagedReflection emitted = translate_staged(VK_SHADER_STAGE_GEOMETRY_BIT, R"(
        layout(lines, invocations = 3) in;
        layout(points, max_vertices = 2) out;
        layout(location = 0, stream = 2, xfb_buffer = 1, xfb_offset = 8, xfb_stride = 20) out uvec2 side;
        void main() {
            side = uvec2(gl_in[gl_InvocationID].gl_ClipDistance[1], gl_PrimitiveIDIn);
            EmitStreamVertex(2);
            gl_Layer = gl_ViewportIndex = gl_PrimitiveID = 1;
            gl_CullDistance[0] = 1;
            EmitStreamVertex(0);
            EndStreamPrimitive(0);
        })",
                                                      {.inputs = evaluated.outputs, .form = StageForm::kKernel})
                                         .reflection.staged;
    CHECK(emitted.geometry.stream_count == 3);
    CHECK(emitted.capture.strides_bytes == std::array<uint32_t, 4>{0, 20, 0, 0});
    CHECK(emitted.capture.streams[1] == 2);

    const Spirv library(helper_shaders::stage_library.spirv.begin(), helper_shaders::stage_library.spirv.end());
    for (const PrimitiveFill fill :
         {PrimitiveFill::kAsItIs, PrimitiveFill::kCorners, PrimitiveFill::kWideLine, PrimitiveFill::kWideEdges}) {
        ShaderOptions options = plain_options(VK_SHADER_STAGE_VERTEX_BIT);
        options.staged = {.inputs = emitted.outputs, .form = StageForm::kRecordReader, .fill = fill};
        // Coherent loads would pass the GPU's caches by.
        CHECK_THAT(translate_checked(library, options).msl,
                   ContainsSubstring("render_target_array_index") && !ContainsSubstring("coherent"));
    }
}

TEST_CASE("The tessellation coordinate is no patch's value, though compilers of HLSL mark it so", "[passes]") {
    const auto msl_with = [](const std::string& decoration) {
        ShaderOptions options = plain_options(VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT);
        options.staged.patch_vertices = 1;
        return translate_checked(assemble(R"(
            OpCapability Tessellation
            OpMemoryModel Logical GLSL450
            OpEntryPoint TessellationEvaluation %main "main" %coordinate %out
            OpDecorate %out Location 0
            OpDecorate %coordinate BuiltIn TessCoord
            )" + decoration + R"(
            %void = OpTypeVoid
            %function = OpTypeFunction %void
            %float = OpTypeFloat 32
            %vec3 = OpTypeVector %float 3
            %input = OpTypePointer Input %vec3
            %output = OpTypePointer Output %vec3
            %coordinate = OpVariable %input Input
            %out = OpVariable %output Output
            %main = OpFunction %void None %function
            %label = OpLabel
            %value = OpLoad %vec3 %coordinate
            OpStore %out %value
            OpReturn
            OpFunctionEnd)"),
                                 options)
            .msl;
    };
    CHECK(msl_with("OpDecorate %coordinate Patch") == msl_with(""));
}

TEST_CASE("A level that a shader computes may be the largest", "[passes]") {
    const TranslatedShader shader = translate_staged(VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, R"(
        layout(vertices = 1) out;
        void main() { gl_TessLevelOuter[0] = 2; gl_TessLevelOuter[1] = max(gl_PrimitiveID, 2); })",
                                                     {.form = StageForm::kKernel});
    CHECK(shader.reflection.staged.tessellation.max_level == kMaxTessellationLevel);
}

}  // namespace
}  // namespace ingot::test
