// Shaders that between them reach every rewrite, whose result must be valid SPIR-V under any options.
#include <catch2/catch_test_macros.hpp>

#include "support/glsl.hpp"
#include "translation.hpp"

namespace ingot::test {
namespace {

void check_under_all_options(VkShaderStageFlagBits stage, const std::string& glsl) {
    const Spirv spirv = compile_glsl(stage, R"(#version 460
        #extension GL_EXT_shader_explicit_arithmetic_types : require
        #extension GL_EXT_shader_subgroup_extended_types_int64 : require
        #extension GL_KHR_shader_subgroup_arithmetic : require
        #extension GL_KHR_shader_subgroup_clustered : require
        #extension GL_KHR_shader_subgroup_ballot : require
        #extension GL_KHR_shader_subgroup_vote : require
        #extension GL_KHR_shader_subgroup_quad : require
        #extension GL_EXT_buffer_reference2 : require
        #extension GL_EXT_nonuniform_qualifier : require
        #extension GL_EXT_null_initializer : require
        #extension GL_EXT_multiview : enable
        #extension GL_EXT_terminate_invocation : enable
        #extension GL_ARB_shader_viewport_layer_array : enable
    )" + glsl);
    ShaderOptions options = plain_options(stage);
    const std::string plain = translate_checked(spirv, options).msl;

    options.uniform_buffers = options.vertex_buffers = options.images = Robustness::kRobust;
    options.storage_buffers = Robustness::kRobust2;
    options.null_descriptors = options.multiview = options.dispatch_base = true;
    options.workarounds = {};
    options.custom_borders = VK_TRUE;
    options.vertex.attributes[0] = {VK_FORMAT_A2R10G10B10_SNORM_PACK32, 4, 1, VK_TRUE, 3};
    options.vertex.attributes[1] = {VK_FORMAT_B10G11R11_UFLOAT_PACK32};
    options.vertex.varyings.components = {4, 0, 0, 0, 1, 0x82};
    options.vertex.draws_points = VK_TRUE;
    options.fragment.input_slots[1] = 2;
    options.fragment.slot_kinds[1] = NumericKind::kUint;
    options.fragment.logic_op = VK_LOGIC_OP_NAND;
    options.fragment.logic_targets = {{{{8, 8, 0, 0}, true}, {{10, 10, 10, 2}}, {{5, 6, 5, 0}}}};
    options.fragment.sample_count = 4;
    options.fragment.has_depth = options.fragment.per_sample = options.fragment.alpha_to_coverage =
        options.fragment.dual_source = true;
    CHECK(translate_checked(spirv, options).msl != plain);
}

TEST_CASE("A lowered kernel is valid SPIR-V", "[passes]") {
    check_under_all_options(VK_SHADER_STAGE_COMPUTE_BIT, R"(
        layout(local_size_x = 32) in;
        layout(buffer_reference) buffer Node;
        layout(buffer_reference) buffer Node { Node next; int16_t values[]; };
        struct Big { mat3x2 matrices[20]; float rest; };
        layout(binding = 0, row_major) buffer Data { Node head; Big big[2]; i64vec3 wide; vec4 v; uint n[]; } data[];
        layout(binding = 1, r32i) uniform iimageCubeArray cubes;
        layout(binding = 2, rgba8) uniform image1D line;
        layout(binding = 3, r32ui) uniform uimageBuffer texels;
        shared Big zeroed = {};
        void main() {
            uint i = gl_GlobalInvocationID.x;
            data[nonuniformEXT(i)].big[i] = data[0].big[int(zeroed.rest)];
            for (Node node = data[1].head; uint64_t(node) != 0; node = node.next) node.values[i] += int16_t(data[i].n.length());
            data[0].wide = subgroupExclusiveMax(data[0].wide) + subgroupClusteredAdd(data[1].wide, 4);
            data[0].n[0] = uint(subgroupAllEqual(data[0].v) && subgroupInclusiveXor(i > 1) && subgroupQuadSwapDiagonal(i > 2)) + gl_SubgroupLtMask.x;
            data[0].v.x = modf(data[0].v.y, data[0].v.z) + imageAtomicMin(cubes, ivec3(i), 2) + imageSize(cubes).z;
            imageStore(line, int(i), imageLoad(line, 0) + imageAtomicCompSwap(texels, 1, 2, 3) + imageSize(texels));
        })");
}

TEST_CASE("A lowered vertex shader is valid SPIR-V", "[passes]") {
    check_under_all_options(VK_SHADER_STAGE_VERTEX_BIT, R"(
        layout(location = 0) in mat2 matrix;
        layout(location = 2, component = 1) in f16vec2 halves;
        layout(location = 0) out Block { vec4 a; flat i64vec3 b; float c[2]; } block;
        void main() {
            gl_Position = vec4(matrix * halves, gl_DrawID, gl_BaseInstance + gl_ViewIndex);
            gl_ClipDistance[1] = block.c[gl_VertexIndex];
            gl_Layer = gl_ViewportIndex = gl_InstanceIndex;
        })");
}

TEST_CASE("A lowered fragment shader is valid SPIR-V", "[passes]") {
    check_under_all_options(VK_SHADER_STAGE_FRAGMENT_BIT, R"(
        layout(location = 0) in vec3 smoothed[2];
        layout(location = 2) flat in i64vec3 wide;
        layout(location = 0) out vec2 color;
        layout(location = 1, component = 1) out int16_t narrow;
        layout(binding = 0) uniform sampler1DArrayShadow shadow;
        layout(binding = 1) uniform samplerCube cube;
        layout(binding = 2) uniform texture2D images[4];
        layout(binding = 3) uniform sampler filtering;
        layout(binding = 4) uniform isampler2DMS samples;
        layout(binding = 5, input_attachment_index = 0) uniform usubpassInput attachments[2];
        layout(binding = 6) buffer Count { uint count; };
        const ivec2 kOffsets[4] = {ivec2(0), ivec2(1), ivec2(2), ivec2(3)};
        vec4 look_up(texture2D image, vec3 at) {
            if (at.x < 0) terminateInvocation;
            return textureProj(sampler2D(image, filtering), at, 1) + textureGatherOffsets(sampler2D(image, filtering), at.xy, kOffsets);
        }
        void main() {
            vec3 at = interpolateAtOffset(smoothed[int(wide.z)], vec2(0.25));
            vec4 sum = at.y > 0 && look_up(images[int(wide.x)], at).x > 0 ? textureGrad(cube, at, at, at) : vec4(textureQueryLod(cube, at), 0, 1);
            color = sum.xy + textureGradOffset(shadow, at, 1, 2, 3) + texelFetch(samples, ivec2(1), gl_SampleID).x + gl_ClipDistance[0];
            narrow = int16_t(subpassLoad(attachments[int(wide.y)]).x + gl_SampleMaskIn[0] + gl_Layer + atomicAdd(count, 1));
            gl_FragDepth = float(gl_HelperInvocation);
        })");
}

}  // namespace
}  // namespace ingot::test
