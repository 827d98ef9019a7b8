#include "shader/metal_function.hpp"

#include <Metal/MTLDevice.hpp>
#include <Metal/MTLLibrary.hpp>
#include <bit>
#include <cinttypes>
#include <filesystem>
#include <fstream>
#include <mutex>
#include <unordered_map>

#include "device/device.hpp"
#include "metal/strings.hpp"
#include "shader/spirv/parser.hpp"
#include "util/hash.hpp"

namespace ingot {

namespace {

// The functions that are still in use, by their source.
class LiveFunctions {
public:
    explicit LiveFunctions(Device& /*device*/) {}

    std::shared_ptr<const MetalFunction> find(const Digest& key) {
        const std::lock_guard lock(mutex_);
        const auto found = functions_.find(key);
        return found == functions_.end() ? nullptr : found->second.lock();
    }

    void add(const Digest& key, const std::shared_ptr<const MetalFunction>& function) {
        const std::lock_guard lock(mutex_);
        if (functions_.size() >= sweep_size_) {
            std::erase_if(functions_, [](const auto& entry) { return entry.second.expired(); });
            sweep_size_ = 2 * functions_.size() + kFirstSweepSize;
        }
        functions_[key] = function;
    }

private:
    static constexpr size_t kFirstSweepSize = 64;

    std::mutex mutex_;
    std::unordered_map<Digest, std::weak_ptr<const MetalFunction>, DigestHash> functions_;
    size_t sweep_size_ = kFirstSweepSize;
};

Ref<MTL::CompileOptions> compile_options(const Reflection& reflection) {
    auto options = make_metal<MTL::CompileOptions>();
    options->setLanguageVersion(MTL::LanguageVersion3_2);
    // Relaxed mode reorders as fast mode does, but keeps the infinities that applications rely on.
    options->setMathMode(reflection.needs_safe_math ? MTL::MathModeSafe : MTL::MathModeRelaxed);
    options->setMathFloatingPointFunctions(reflection.needs_safe_math ? MTL::MathFloatingPointFunctionsPrecise
                                                                      : MTL::MathFloatingPointFunctionsFast);
    options->setPreserveInvariance(reflection.has_invariant_position);
    return options;
}

void dump_file(const std::string& path, const void* data, size_t size_bytes) {
    std::error_code reported_below;
    std::filesystem::create_directories(std::filesystem::path(path).parent_path(), reported_below);
    std::ofstream file(path, std::ios::binary);
    if (!file.write(static_cast<const char*>(data), static_cast<std::streamsize>(size_bytes)).flush()) {
        log(LogLevel::kWarn, "cannot write the shader dump %s", path.c_str());
    }
}

// Returns the path without its ending, or nothing if the setting asks for no dump.
std::string dump_spirv(const Device& device, const ShaderSource& source) {
    const std::string& folder = device.settings().shader_dump_folder;
    if (folder.empty()) return {};
    const Digest code = Hasher().add_bytes(source.spirv.data(), source.spirv.size_bytes()).digest();
    std::string stem = format_text("%s/%016" PRIx64, folder.c_str(), code.low);
    dump_file(stem + ".spv", source.spirv.data(), source.spirv.size_bytes());
    return stem;
}

}  // namespace

std::shared_ptr<const MetalFunction> compile_function(Device& device, const TranslatedShader& shader,
                                                      VkShaderStageFlagBits stage, std::string_view entry_point) {
    const Reflection& reflection = shader.reflection;
    const Digest key =
        Hasher().add_text(shader.msl).add(reflection.needs_safe_math).add(reflection.has_invariant_position).digest();
    auto& live = device.service<LiveFunctions>();
    if (auto shared = live.find(key)) return shared;

    NS::Error* error = nullptr;
    const Ref<MTL::Library> library = adopt(
        device.metal()->newLibrary(make_string(shader.msl.c_str()).get(), compile_options(reflection).get(), &error));
    if (!library) fail_shader(stage, entry_point, "Metal's compiler says: " + describe(error));
    auto function = std::make_shared<const MetalFunction>(
        MetalFunction{adopt(library->newFunction(make_string(kMslEntryPoint).get())), key});
    if (!function->function) fail_shader(stage, entry_point, "Metal cannot make a function of it");
    live.add(key, function);
    return function;
}

ShaderOptions device_shader_options(const Device& device, VkShaderStageFlagBits stage) {
    ShaderOptions options;
    options.stage = stage;
    options.is_mac = device.capabilities().is_mac;
    options.workarounds = device.workarounds();
    return options;
}

TranslatedShader translate_for_device(const Device& device, const ShaderSource& source, const ResourceLayout& layout,
                                      const ShaderOptions& options) {
    // First, so that it is there when translation fails.
    const std::string stem = dump_spirv(device, source);
    TranslatedShader shader = translate(source, layout, options);
    if (stem.empty()) return shader;
    const auto variant = static_cast<uint32_t>(Hasher().add_text(shader.msl).digest().low);
    dump_file(format_text("%s-%s-%08x.metal", stem.c_str(), stage_name(options.stage), variant), shader.msl.data(),
              shader.msl.size());
    return shader;
}

void check_for_device(const Device& device, const ShaderSource& source, VkShaderStageFlagBits stage) {
    dump_spirv(device, source);
    // Vulkan's stage bits are in the order of SPIR-V's execution models.
    const auto model = static_cast<spv::ExecutionModel>(std::countr_zero<uint32_t>(stage));
    try {
        spirv::parse(source.spirv, model, source.entry_point);
    } catch (const spirv::Refusal& refusal) {
        fail_shader(stage, source.entry_point, refusal.cause);
    }
}

}  // namespace ingot
