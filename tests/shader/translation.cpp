#include "translation.hpp"

#include <catch2/catch_test_macros.hpp>
#include <cstdlib>
#include <spirv-tools/libspirv.hpp>

#include "generated/helper_shaders.hpp"
#include "shader/lowered_shader.hpp"
#include "shader/spirv/instruction.hpp"
#include "support/glsl.hpp"

#if defined(__GLIBC__) && __GLIBC__ == 2 && __GLIBC_MINOR__ < 38
// SPIRV-Tools is built against a later glibc, which gives these functions new names.
// NOLINTBEGIN(bugprone-reserved-identifier)
extern "C" {
long __isoc23_strtol(const char* text, char** end, int base) { return std::strtol(text, end, base); }
long long __isoc23_strtoll(const char* text, char** end, int base) { return std::strtoll(text, end, base); }
unsigned long __isoc23_strtoul(const char* text, char** end, int base) { return std::strtoul(text, end, base); }
unsigned long long __isoc23_strtoull(const char* text, char** end, int base) { return std::strtoull(text, end, base); }
}
// NOLINTEND(bugprone-reserved-identifier)
#endif

namespace ingot::test {
namespace {

struct Tools : spvtools::SpirvTools {
    Tools() : SpirvTools(SPV_ENV_VULKAN_1_3) {
        SetMessageConsumer([](spv_message_level_t level, const char*, const spv_position_t&, const char* message) {
            if (level <= SPV_MSG_ERROR) FAIL_CHECK(message);
        });
    }
};

ShaderSource source_of(const Spirv& spirv) { return {.spirv = spirv, .library = helper_shaders::stage_library.spirv}; }

}  // namespace

Spirv assemble(const std::string& text) {
    const Tools tools;
    Spirv spirv;
    REQUIRE(tools.Assemble(text, &spirv));

    return spirv;
}

const ResourceLayout& any_layout() {
    static const std::vector<BindingLayout> bindings = [] {
        std::vector<BindingLayout> made(16);
        for (uint32_t index = 0; index < made.size(); ++index) {
            made[index] = {index, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, 4, index * 128, 32};
        }
        return made;
    }();
    static const ResourceLayout layout{SetLayoutView{bindings}};
    return layout;
}

ShaderOptions plain_options(VkShaderStageFlagBits stage) {
    ShaderOptions options{.stage = stage, .workarounds = {~0U}};
    options.vertex.attributes.fill({VK_FORMAT_R32G32B32A32_SFLOAT});
    options.fragment.slot_kinds.fill(NumericKind::kFloat);
    options.fragment.output_slots = {0, 1, 2, 3, 4, 5, 6, 7};
    options.fragment.input_slots.fill(kNoColorSlot);
    return options;
}

TranslatedShader translate_checked(const Spirv& spirv, const ShaderOptions& options) {
    spvtools::ValidatorOptions any_layout_rule;
    any_layout_rule.SetScalarBlockLayout(true);
    REQUIRE(Tools().Validate(spirv.data(), spirv.size(), any_layout_rule));
    const TranslatedShader shader = translate(source_of(spirv), any_layout(), options);
    CHECK(Tools().Validate(lower(source_of(spirv), any_layout(), options).spirv));
    return shader;
}

TranslatedShader translate_glsl(VkShaderStageFlagBits stage, const std::string& glsl) {
    return translate_checked(compile_glsl(stage, glsl), plain_options(stage));
}

std::string refusal_of(const Spirv& spirv, VkShaderStageFlagBits stage) {
    try {
        lower(source_of(spirv), any_layout(), plain_options(stage));
        return {};
    } catch (const spirv::Refusal& refusal) {
        return refusal.cause;
    }
}

}  // namespace ingot::test
