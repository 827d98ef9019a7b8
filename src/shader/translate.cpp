#include "shader/translate.hpp"

#include <spirv_cross_c.h>

#include "shader/msl_compiler.hpp"
#include "shader/spirv/instruction.hpp"
#include "util/error.hpp"

namespace ingot {

namespace {

// Raise this when a pass changes what it emits.
constexpr uint32_t kPassesVersion = 2;

}  // namespace

const char* stage_name(VkShaderStageFlagBits stage) {
    switch (stage) {
        case VK_SHADER_STAGE_VERTEX_BIT: return "vertex";
        case VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT: return "tessellation control";
        case VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT: return "tessellation evaluation";
        case VK_SHADER_STAGE_GEOMETRY_BIT: return "geometry";
        case VK_SHADER_STAGE_FRAGMENT_BIT: return "fragment";
        case VK_SHADER_STAGE_COMPUTE_BIT: return "compute";
        default: return "unknown";
    }
}

void fail_shader(VkShaderStageFlagBits stage, std::string_view entry_point, const std::string& cause) {
    fail(VK_ERROR_INITIALIZATION_FAILED,
         "the %s shader \"%.*s\" cannot be used: %s (set INGOT_DUMP_SHADERS to a folder to get its code)",
         stage_name(stage), static_cast<int>(entry_point.size()), entry_point.data(), cause.c_str());
}

TranslatedShader translate(const ShaderSource& source, const ResourceLayout& layout, const ShaderOptions& options) {
    try {
        const LoweredShader lowered = lower(source, layout, options);
        return {emit_msl(lowered, options), lowered.reflection};
    } catch (const spirv::Refusal& refusal) {
        fail_shader(options.stage, source.entry_point, refusal.cause);
    }
}

std::string_view translator_version() {
    static const std::string version =
        format_text("passes %u, SPIRV-Cross %d.%d.%d", kPassesVersion, SPVC_C_API_VERSION_MAJOR,
                    SPVC_C_API_VERSION_MINOR, SPVC_C_API_VERSION_PATCH);
    return version;
}

}  // namespace ingot
