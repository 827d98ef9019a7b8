#include <algorithm>
#include <catch2/matchers/catch_matchers_string.hpp>
#include <random>

#include "shader/spirv/parser.hpp"
#include "support/harness.hpp"
#include "translation.hpp"

namespace ingot::test {
namespace {

using Catch::Matchers::ContainsSubstring;

Spirv ordinary_kernel() {
    return compile_glsl(VK_SHADER_STAGE_COMPUTE_BIT, R"(
        layout(local_size_x_id = 0) in;
        layout(constant_id = 1) const int kCount = 3;
        layout(binding = 0) buffer Data { mat3 matrix; uint values[]; };
        layout(binding = 1) uniform sampler2D textures[2];
        shared uint sums[kCount * 2];
        float look_up(sampler2D source) { return textureLod(source, vec2(matrix[1]), 1).x; }
        void main() {
            for (int i = 0; i < kCount; ++i) {
                switch (values[i]) { case 1: sums[i] = atomicAdd(values[0], 1); break; default: barrier(); }
            }
            values[1] = sums[1] + uint(look_up(textures[1]));
        })");
}

/// The index of the first instruction with the opcode.
size_t find_opcode(const Spirv& spirv, spv::Op op) {
    size_t at = 5;
    while ((spirv.at(at) & spv::OpCodeMask) != op) at += spirv[at] >> spv::WordCountShift;
    return at;
}

std::string refusal_with(size_t index, uint32_t word) {
    Spirv spirv = ordinary_kernel();
    spirv.at(index) = word;
    return refusal_of(spirv);
}

TEST_CASE("SPIR-V that is cut short anywhere is refused", "[parser]") {
    const Spirv whole = ordinary_kernel();
    CHECK(refusal_of(whole).empty());
    std::vector<size_t> accepted;
    for (size_t size = 0; size < whole.size(); ++size) {
        if (refusal_of({whole.begin(), whole.begin() + size}).empty()) accepted.push_back(size);
    }
    CHECK(accepted.empty());
}

TEST_CASE("A bad header, word count or id is refused with its cause", "[parser]") {
    const Spirv good = ordinary_kernel();
    CHECK_THAT(refusal_with(0, 0x03022307), ContainsSubstring("magic number"));
    CHECK_THAT(refusal_with(1, 0x20000), ContainsSubstring("version"));
    CHECK_THAT(refusal_with(3, 0), ContainsSubstring("id bound"));
    CHECK_THAT(refusal_with(3, spirv::kMaxIdBound + 1), ContainsSubstring("id bound"));
    CHECK_THAT(refusal_with(3, 5), ContainsSubstring("outside the id bound"));

    const size_t load = find_opcode(good, spv::OpLoad);
    CHECK_THAT(refusal_with(load, spv::OpLoad), ContainsSubstring("word count"));
    CHECK_THAT(refusal_with(load, 0xffff0000 | spv::OpLoad), ContainsSubstring("word count"));
    CHECK_THAT(refusal_with(load, 3 << 16 | spv::OpLoad), ContainsSubstring("lacks an operand"));
    CHECK_THAT(refusal_with(load, 4 << 16 | spv::OpReturn), ContainsSubstring("too many words"));
    CHECK_THAT(refusal_with(load, 4 << 16 | 0xfff0), ContainsSubstring("not supported"));
    CHECK_THAT(refusal_with(load + 1, good[load + 3]), ContainsSubstring("not a type"));
    CHECK_THAT(refusal_with(load + 2, good[load + 1]), ContainsSubstring("defined twice"));
    CHECK_THAT(refusal_with(load + 3, 0), ContainsSubstring("outside the id bound"));

    Spirv undefined = good;
    undefined[load + 3] = undefined[3]++;
    CHECK_THAT(refusal_of(undefined), ContainsSubstring("never defined"));
    Spirv huge = good;
    huge.resize(spirv::kMaxModuleBytes / 4 + 1);
    CHECK_THAT(refusal_of(huge), ContainsSubstring("larger than"));
}

TEST_CASE("Types cannot contain themselves or nest without end", "[parser]") {
    const Spirv good = ordinary_kernel();
    const size_t array = find_opcode(good, spv::OpTypeRuntimeArray);
    CHECK_THAT(refusal_with(array + 2, good[array + 1]), ContainsSubstring("is not a type"));

    Spirv deep = good;
    Spirv types;
    for (uint32_t inner = good[array + 2]; types.size() < size_t{3} * 300; inner = deep[3]++) {
        types.insert(types.end(), {3 << 16 | spv::OpTypeStruct, deep[3], inner});
    }
    deep.insert(deep.begin() + array, types.begin(), types.end());
    CHECK_THAT(refusal_of(deep), ContainsSubstring("nest"));
}

TEST_CASE("The passes survive modules with a word changed", "[parser]") {
    const Spirv good = ordinary_kernel();
    std::mt19937 random(1);
    size_t refused = 0;
    constexpr size_t kRounds = 3000;
    for (size_t round = 0; round < kRounds; ++round) {
        Spirv changed = good;
        const size_t index = 5 + random() % (good.size() - 5);
        changed[index] = round % 2 == 0 ? random() % good[3] : changed[index] ^ 1U << random() % 32;
        refused += refusal_of(changed).empty() ? 0 : 1;
    }
    CHECK(refused > kRounds / 4);
    CHECK(refused < kRounds);
}

TEST_CASE("What Metal lacks is refused by name", "[parser]") {
    CHECK_THAT(refusal_of(compile_glsl(VK_SHADER_STAGE_COMPUTE_BIT,
                                       "layout(binding = 0) buffer B { double d; }; void main() { d *= 2; }")),
               ContainsSubstring("Float64"));
    CHECK_THAT(refusal_of(compile_glsl(VK_SHADER_STAGE_VERTEX_BIT, R"(
        out gl_PerVertex { float gl_ClipDistance[5]; float gl_CullDistance[4]; };
        void main() { gl_ClipDistance[0] = gl_CullDistance[0] = 1; })"),
                          VK_SHADER_STAGE_VERTEX_BIT),
               ContainsSubstring("more than 8 clip and cull distances"));
    CHECK_THAT(refusal_with(find_opcode(ordinary_kernel(), spv::OpCapability) + 1, spv::CapabilityPipes),
               ContainsSubstring("capability"));
    CHECK_THAT(refusal_of(ordinary_kernel(), VK_SHADER_STAGE_MESH_BIT_EXT),
               ContainsSubstring("stage is not supported"));
    CHECK_THAT(refusal_of(ordinary_kernel(), VK_SHADER_STAGE_VERTEX_BIT), ContainsSubstring("no such entry point"));
    CHECK_THAT(refusal_of(compile_glsl(VK_SHADER_STAGE_COMPUTE_BIT,
                                       "layout(set = 1, binding = 7) buffer B { int i; }; void main() { i = 2; }")),
               ContainsSubstring("set 1, binding 7"));
}

TEST_CASE("A refused shader fails its pipeline with a message", "[parser]") {
    const LeakCheck leak_check;
    const Context context;
    const Spirv spirv = ordinary_kernel();
    const auto module =
        context.create(VkShaderModuleCreateInfo{.codeSize = (spirv.size() - 1) * 4, .pCode = spirv.data()});
    const auto layout = context.create(VkPipelineLayoutCreateInfo{});
    const VkComputePipelineCreateInfo info{.sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
                                           .stage = {VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, nullptr, 0,
                                                     VK_SHADER_STAGE_COMPUTE_BIT, module, "main"},
                                           .layout = layout};
    VkPipeline pipeline = nullptr;
    const LogCapture log;
    CHECK(vkCreateComputePipelines(context.device(), nullptr, 1, &info, nullptr, &pipeline) ==
          VK_ERROR_INITIALIZATION_FAILED);
    CHECK(pipeline == nullptr);
    CHECK(log.contains("compute shader \"main\""));
    CHECK(log.contains("ends inside a function"));
    CHECK(log.contains("INGOT_DUMP_SHADERS"));
}

TEST_CASE("A module that is empty, too large or not whole words is refused when it is made", "[parser]") {
    const LeakCheck leak_check;
    const Context context;
    const Spirv spirv(spirv::kMaxModuleBytes / 4 + 1);
    for (const size_t size_bytes : {size_t{0}, size_t{22}, spirv.size() * 4}) {
        const VkShaderModuleCreateInfo info{VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, nullptr, 0, size_bytes,
                                            spirv.data()};
        VkShaderModule module = nullptr;
        const LogCapture log;
        CHECK(vkCreateShaderModule(context.device(), &info, nullptr, &module) == VK_ERROR_UNKNOWN);
        CHECK(log.contains("module of " + std::to_string(size_bytes) + " bytes"));
    }
}

TEST_CASE("No name in the SPIR-V reaches the MSL", "[parser]") {
    const auto with_name = [](const std::string& entry_point) {
        std::string name;
        for (const char character : entry_point) name += {'\\', character};
        const Spirv spirv = assemble(R"(
            OpCapability Shader
            OpMemoryModel Logical GLSL450
            OpEntryPoint GLCompute %main ")" +
                                     name + R"(" %shared
            OpExecutionMode %main LocalSize 1 1 1
            %file = OpString ")" + name +
                                     R"("
            OpSource GLSL 460 %file ")" +
                                     name + R"("
            OpName %main ")" + name + R"("
            OpName %shared ")" + name +
                                     R"("
            OpMemberName %pair 0 ")" +
                                     name + R"("
            %void = OpTypeVoid
            %function = OpTypeFunction %void
            %uint = OpTypeInt 32 0
            %pair = OpTypeStruct %uint %uint
            %pointer = OpTypePointer Workgroup %pair
            %shared = OpVariable %pointer Workgroup
            %null = OpConstantNull %pair
            %main = OpFunction %void None %function
            %start = OpLabel
            OpLine %file 1 1
            OpStore %shared %null
            OpReturn
            OpFunctionEnd)");
        return translate({spirv, entry_point}, any_layout(), plain_options(VK_SHADER_STAGE_COMPUTE_BIT)).msl;
    };
    const std::string plain = with_name("main");
    for (const char* name : {"kernel", "device", "x; } #include <y> /*", "größe", "\"'\\\n#error", ""})
        CHECK(with_name(name) == plain);
}

}  // namespace
}  // namespace ingot::test
