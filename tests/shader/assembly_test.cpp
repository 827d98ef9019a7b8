// SPIR-V that GLSL cannot express, validated after the passes and run through the driver.
#include <bit>

#include "support/harness.hpp"
#include "translation.hpp"

namespace ingot::test {
namespace {

struct Assembly {
    std::string capabilities;
    std::string annotations;
    std::string declarations;
    /// `%pN` points to word N of the buffer `%data`, `%wN` is its value at the start, and `%cN` is the constant N.
    std::string body;
    std::string functions;
    /// Global variables among the declarations.
    std::string variables;
};

constexpr int kAssemblyWords = 6;

Spirv assemble_kernel(const Assembly& assembly) {
    std::string constants;
    std::string words;
    for (int index = 0; index < kAssemblyWords; ++index) {
        const std::string n = std::to_string(index);
        constants.append("%c").append(n).append(" = OpConstant %uint ").append(n).append("\n");
        words.append("%p").append(n).append(" = OpAccessChain %word_pointer %data %c0 %c").append(n);
        words.append("\n%w").append(n).append(" = OpLoad %uint %p").append(n).append("\n");
    }
    return assemble("OpCapability Shader\n" + assembly.capabilities + R"(
        OpMemoryModel Logical GLSL450
        OpEntryPoint GLCompute %main "main" %data %image )" +
                    assembly.variables + R"(
        OpExecutionMode %main LocalSize 1 1 1
        OpDecorate %words ArrayStride 4
        OpDecorate %word_pointer ArrayStride 4
        OpDecorate %block Block
        OpMemberDecorate %block 0 Offset 0
        OpDecorate %data DescriptorSet 0
        OpDecorate %data Binding 0
        OpDecorate %image DescriptorSet 0
        OpDecorate %image Binding 1
        )" + assembly.annotations +
                    R"(
        %void = OpTypeVoid
        %bool = OpTypeBool
        %uint = OpTypeInt 32 0
        %int = OpTypeInt 32 1
        %float = OpTypeFloat 32
        %uvec2 = OpTypeVector %uint 2
        %words = OpTypeRuntimeArray %uint
        %block = OpTypeStruct %words
        %block_pointer = OpTypePointer StorageBuffer %block
        %word_pointer = OpTypePointer StorageBuffer %uint
        %data = OpVariable %block_pointer StorageBuffer
        %image_type = OpTypeImage %uint 2D 0 0 0 2 R32ui
        %image_pointer = OpTypePointer UniformConstant %image_type
        %image = OpVariable %image_pointer UniformConstant
        %main_type = OpTypeFunction %void
        )" + constants +
                    assembly.declarations + R"(
        %main = OpFunction %void None %main_type
        %start = OpLabel
        )" + words + assembly.body +
                    "\nOpReturn\nOpFunctionEnd\n" + assembly.functions);
}

using Words = std::vector<uint32_t>;

Words run_assembly(const Assembly& assembly, Words words, const Words& constants = {}) {
    const Spirv spirv = assemble_kernel(assembly);
    translate_checked(spirv, plain_options(VK_SHADER_STAGE_COMPUTE_BIT));
    const Context context;
    words.resize(kAssemblyWords);
    const Buffer buffer(context, words);
    const Image image(context, {.format = VK_FORMAT_R32_UINT});
    const DescriptorSet set(context, {storage_buffer(buffer), storage_image(image.view())});
    const auto module = context.create(VkShaderModuleCreateInfo{.codeSize = spirv.size() * 4, .pCode = spirv.data()});
    const Pipeline pipeline =
        Pipeline::compute(context, {.source = "void main() {}",
                                    .sets = {set.layout()},
                                    .constants = constants,
                                    .adjust = [&](VkComputePipelineCreateInfo& info) { info.stage.module = module; }});
    context.submit([&](VkCommandBuffer commands) {
        pipeline.bind(commands, {set});
        vkCmdDispatch(commands, 1, 1, 1);
    });
    return buffer.read<uint32_t>();
}

TEST_CASE("Variable pointers are selected, passed, moved and compared", "[assembly]") {
    const Assembly assembly{.capabilities = "OpCapability VariablePointers",
                            .declarations = "%next_type = OpTypeFunction %word_pointer %word_pointer",
                            .body = R"(
        %is_zero = OpIEqual %bool %w0 %c0
        %chosen = OpSelect %word_pointer %is_zero %p1 %p3
        %moved = OpFunctionCall %word_pointer %next %chosen
        OpCopyMemory %moved %p5
        %distance = OpPtrDiff %uint %moved %p0
        OpStore %p0 %distance
        %same = OpPtrEqual %bool %moved %p2
        %flag = OpSelect %uint %same %c1 %c0
        OpStore %p5 %flag)",
                            .functions = R"(
        %next = OpFunction %word_pointer None %next_type
        %given = OpFunctionParameter %word_pointer
        %next_start = OpLabel
        %after = OpPtrAccessChain %word_pointer %given %c1
        OpReturnValue %after
        OpFunctionEnd)"};
    CHECK(run_assembly(assembly, {0, 0, 0, 0, 0, 77}) == Words{2, 0, 77, 0, 0, 1});
    CHECK(run_assembly(assembly, {1, 0, 0, 0, 0, 77}) == Words{4, 0, 0, 0, 77, 0});
}

TEST_CASE("A variable can start as a pointer to another", "[assembly]") {
    const Assembly assembly{.capabilities = "OpCapability VariablePointers",
                            .declarations = R"(
        %shared_pointer = OpTypePointer Workgroup %uint
        %shared = OpVariable %shared_pointer Workgroup
        %holder_pointer = OpTypePointer Private %shared_pointer
        %holder = OpVariable %holder_pointer Private %shared)",
                            .body = R"(
        OpStore %shared %w0
        %held = OpLoad %shared_pointer %holder
        %value = OpLoad %uint %held
        OpStore %p1 %value)",
                            .variables = "%shared %holder"};
    CHECK(run_assembly(assembly, {9})[1] == 9);
}

TEST_CASE("Operations on specialisation constants are folded", "[assembly]") {
    const Assembly assembly{.annotations = "OpDecorate %a SpecId 0\nOpDecorate %b SpecId 1",
                            .declarations = R"(
        %a = OpSpecConstant %uint 1
        %b = OpSpecConstant %uint 1
        %pair = OpSpecConstantComposite %uvec2 %a %b
        %swapped = OpSpecConstantOp %uvec2 VectorShuffle %pair %pair 3 0
        %changed = OpSpecConstantOp %uvec2 CompositeInsert %c5 %swapped 1
        %product = OpSpecConstantOp %uvec2 IMul %changed %swapped
        %less = OpSpecConstantOp %bool SLessThan %a %b
        %r0 = OpSpecConstantOp %uint SMod %a %b
        %r1 = OpSpecConstantOp %uint SRem %a %b
        %r2 = OpSpecConstantOp %uint ShiftRightArithmetic %a %c1
        %r3 = OpSpecConstantOp %uint Select %less %c4 %c2
        %r4 = OpSpecConstantOp %uint CompositeExtract %product 0
        %r5 = OpSpecConstantOp %uint CompositeExtract %product 1)",
                            .body =
                                "OpStore %p0 %r0\nOpStore %p1 %r1\nOpStore %p2 %r2\n"
                                "OpStore %p3 %r3\nOpStore %p4 %r4\nOpStore %p5 %r5"};
    CHECK(run_assembly(assembly, {}, {-7U, 3}) == Words{2, -1U, -4U, 4, 9, -35U});
}

TEST_CASE("Integer dot products extend each side by its own sign, and saturate", "[assembly]") {
    const Assembly assembly{.capabilities = "OpCapability DotProduct\nOpCapability DotProductInput4x8BitPacked",
                            .body = R"(
        %r0 = OpSDot %uint %w0 %w1 PackedVectorFormat4x8Bit
        %r1 = OpUDot %uint %w0 %w1 PackedVectorFormat4x8Bit
        %r2 = OpSUDot %uint %w0 %w1 PackedVectorFormat4x8Bit
        %r3 = OpSUDotAccSat %uint %w0 %w1 %w3 PackedVectorFormat4x8Bit
        %r4 = OpUDotAccSat %uint %w0 %w1 %w4 PackedVectorFormat4x8Bit
        %r5 = OpSDotAccSat %uint %w0 %w1 %w5 PackedVectorFormat4x8Bit
        OpStore %p0 %r0
        OpStore %p1 %r1
        OpStore %p2 %r2
        OpStore %p3 %r3
        OpStore %p4 %r4
        OpStore %p5 %r5)"};
    CHECK(run_assembly(assembly, {0x02ff, 0x03fe, 0, 0x80000001, -2U, 10}) ==
          Words{8, 255 * 254 + 6, -248U, 0x80000000, -1U, 18});
}

TEST_CASE("Expectations, assumptions and non-semantic instructions change nothing", "[assembly]") {
    const Assembly assembly{.capabilities = R"(
        OpCapability ExpectAssumeKHR
        OpExtension "SPV_KHR_expect_assume"
        %notes = OpExtInstImport "NonSemantic.Notes")",
                            .declarations = "%note = OpExtInst %void %notes 7 %c1",
                            .body = R"(
        %small = OpULessThan %bool %w0 %c5
        OpAssumeTrueKHR %small
        %another = OpExtInst %void %notes 1 %note %w0
        %expected = OpExpectKHR %uint %w0 %c1
        OpStore %p1 %expected)"};
    CHECK(run_assembly(assembly, {3})[1] == 3);
}

TEST_CASE("With NaN kept, an ordered comparison is false for it", "[assembly]") {
    const Assembly assembly{.capabilities = R"(
        
        OpCapability FloatControls2
        OpExtension "SPV_KHR_float_controls2")",
                            .annotations = "OpDecorate %differ FPFastMathMode None",

                            .body = R"(
        %first = OpBitcast %float %w0
        %second = OpBitcast %float %w1
        %differ = OpFOrdNotEqual %bool %first %second
        %flag = OpSelect %uint %differ %c1 %c0
        OpStore %p2 %flag)"};
    const uint32_t one = std::bit_cast<uint32_t>(1.0F);
    CHECK(run_assembly(assembly, {one, 0x7fc00000, 9})[2] == 0);
    CHECK(run_assembly(assembly, {one, 0, 9})[2] == 1);
}

TEST_CASE("A float can be stored as a half rounded toward zero", "[assembly]") {
    const Assembly assembly{.capabilities = "OpCapability StorageBuffer16BitAccess",
                            .annotations = R"(
        OpDecorate %narrowed FPRoundingMode RTZ
        OpDecorate %half_block Block
        OpMemberDecorate %half_block 0 Offset 8
        OpDecorate %alias DescriptorSet 0
        OpDecorate %alias Binding 0)",
                            .declarations = R"(
        %half = OpTypeFloat 16
        %half2 = OpTypeVector %half 2
        %vec2 = OpTypeVector %float 2
        %half_block = OpTypeStruct %half2
        %half_block_pointer = OpTypePointer StorageBuffer %half_block
        %half2_pointer = OpTypePointer StorageBuffer %half2
        %alias = OpVariable %half_block_pointer StorageBuffer)",
                            .body = R"(
        %bits = OpCompositeConstruct %uvec2 %w0 %w1
        %floats = OpBitcast %vec2 %bits
        %narrowed = OpFConvert %half2 %floats
        %target = OpAccessChain %half2_pointer %alias %c0
        OpStore %target %narrowed)",
                            .variables = "%alias"};
    CHECK(run_assembly(assembly, {std::bit_cast<uint32_t>(1.9999F), std::bit_cast<uint32_t>(-1e9F)})[2] == 0xfbff3fff);
}

TEST_CASE("A texel atomic can compare with the other sign", "[assembly]") {
    const Assembly assembly{
        .declarations = "%texel_pointer = OpTypePointer Image %uint\n%origin = OpConstantNull %uvec2", .body = R"(
        %texel = OpImageTexelPointer %texel_pointer %image %origin %c0
        OpAtomicStore %texel %c1 %c0 %c3
        %r1 = OpAtomicSMin %uint %texel %c1 %c0 %w0
        %r2 = OpAtomicUMin %uint %texel %c1 %c0 %c5
        %r3 = OpAtomicLoad %uint %texel %c1 %c0
        OpStore %p1 %r1
        OpStore %p2 %r2
        OpStore %p3 %r3)"};
    CHECK(run_assembly(assembly, {-4U}) == Words{-4U, 3, -4U, 5, 0, 0});
}

}  // namespace
}  // namespace ingot::test
