// SPIRV-Cross, taught the physical pointers that the passes make.
#include "shader/msl_compiler.hpp"

#include <algorithm>
#include <exception>
#include <spirv_msl.hpp>

#include "shader/spirv/grammar.hpp"

#ifdef __GLIBCXX__
// A SPIRV-Cross built by GCC 14 calls this, and older versions of libstdc++ lack it.
// NOLINTNEXTLINE(bugprone-reserved-identifier)
extern "C" [[gnu::weak]] void __cxa_call_terminate(void* /*exception*/) noexcept { std::terminate(); }
#endif

namespace ingot {

namespace {

namespace cross = SPIRV_CROSS_NAMESPACE;
using cross::join;

// By AddressSpace.
constexpr const char* kAddressSpaceNames[] = {"constant", "device", "coherent device", "volatile device"};
// By TextureAccess.
constexpr const char* kTextureAccessNames[] = {"sample", "read", "write", "read_write"};
// From spv::ScopeDevice on.
constexpr const char* kThreadScopeNames[] = {"device", "threadgroup", "simdgroup", "thread"};
// From spv::OpAtomicLoad on.
constexpr const char* kAtomicNames[] = {
    "load",
    "store",
    "exchange",
    "compare_exchange_weak",
    "compare_exchange_weak",
    "fetch_add",
    "fetch_sub",
    "fetch_add",
    "fetch_sub",
    "fetch_min",
    "fetch_min",
    "fetch_max",
    "fetch_max",
    "fetch_and",
    "fetch_or",
    "fetch_xor",
};

std::string memory_flags(uint32_t semantics) {
    constexpr std::pair<uint32_t, const char*> kFlags[] = {{spv::MemorySemanticsUniformMemoryMask, "mem_device"},
                                                           {spv::MemorySemanticsWorkgroupMemoryMask, "mem_threadgroup"},
                                                           {spv::MemorySemanticsImageMemoryMask, "mem_texture"}};
    std::string flags;
    for (const auto& [bit, name] : kFlags) {
        if ((semantics & bit) != 0) flags += join(flags.empty() ? "" : " | ", "mem_flags::", name);
    }
    return flags.empty() ? "mem_flags::mem_none" : flags;
}

// SPIRV-Cross moves an expression to its use. That may be past a store that it does not know can alias,
// or into one arm of ?: or &&, where only some lanes of the SIMD-group would take part.
bool must_stay_in_place(spv::Op op) {
    const bool samples = op >= spv::OpImageSampleImplicitLod && op <= spv::OpImageSampleProjDrefExplicitLod;
    const bool joins_lanes = (op >= spv::OpDPdx && op <= spv::OpFwidthCoarse) ||
                             (op >= spv::OpGroupNonUniformElect && op <= spv::OpGroupNonUniformQuadSwap);
    return samples || joins_lanes || op == spv::OpImageRead || op == spv::OpFunctionCall;
}

class MslCompiler final : public cross::CompilerMSL {
public:
    MslCompiler(const LoweredShader& shader, const ShaderOptions& shader_options)
        : CompilerMSL(shader.spirv.data(), shader.spirv.size()), pointers_(shader.pointers) {
        msl_options.platform = shader_options.is_mac ? Options::macOS : Options::iOS;
        msl_options.set_msl_version(3, 2);
        msl_options.enable_decoration_binding = true;
        msl_options.texture_buffer_native = true;
        msl_options.use_framebuffer_fetch_subpasses = true;
        msl_options.ios_support_base_vertex_instance = true;
        msl_options.ios_use_simdgroup_functions = true;
        msl_options.fixed_subgroup_size = kSubgroupSize;
        // The passes declare this exactly when the shader must run per sample, even if it never reads SampleId.
        msl_options.force_sample_rate_shading =
            std::ranges::count(get_declared_capabilities(), spv::CapabilitySampleRateShading) != 0;
        // The passes do these.
        msl_options.manual_helper_invocation_updates = false;
        msl_options.enable_clip_distance_user_varying = false;
        if (shader.forbids_contraction) add_pragma_line("#pragma metal fp contract(off)", false);
    }

private:
    struct TexelPointer {
        uint32_t texture_pointer;
        uint32_t coordinate;
    };

    void emit_instruction(const cross::Instruction& instruction) override {
        if (must_stay_in_place(static_cast<spv::Op>(instruction.op))) forced_temporaries.insert(stream(instruction)[1]);
        if (!emit_own_instruction(static_cast<spv::Op>(instruction.op), stream(instruction)))
            CompilerMSL::emit_instruction(instruction);
    }

    bool emit_own_instruction(spv::Op op, const uint32_t* words) {
        switch (op) {
            case spv::OpConvertUToPtr:
            case spv::OpBitcast:
                if (!pointers_.contains(words[0])) return false;
                forward(words, join("reinterpret_cast<", pointer_name(words[0]), ">(", to_expression(words[2]), ")"),
                        {words[2]});
                return true;
            case spv::OpPtrAccessChain:
                if (!pointers_.contains(words[0])) return false;
                forward(words, join(to_expression(words[2]), " + ", to_enclosed_expression(words[3])),
                        {words[2], words[3]});
                return true;
            case spv::OpLoad: return emit_load(words);
            case spv::OpStore:
                if (!pointers_.contains(expression_type_id(words[0]))) return false;
                statement("*", to_enclosed_expression(words[0]), " = ", to_unpacked_expression(words[1]), ";");
                return true;
            case spv::OpImageRead: fence_read_write_texture(words[2]); return false;
            case spv::OpImageTexelPointer: texel_pointers_[words[1]] = {words[2], words[3]}; return true;
            case spv::OpMemoryBarrier:
                statement("atomic_thread_fence(", memory_flags(evaluate_constant_u32(words[1])),
                          ", memory_order_seq_cst, thread_scope_",
                          kThreadScopeNames[evaluate_constant_u32(words[0]) - spv::ScopeDevice], ");");
                end_barrier();
                return true;
            case spv::OpControlBarrier:
                statement(kThreadScopeNames[evaluate_constant_u32(words[0]) - spv::ScopeDevice], "_barrier(",
                          memory_flags(evaluate_constant_u32(words[2])), ");");
                end_barrier();
                return true;
            default: return spirv::is_atomic(op) && emit_texel_atomic(op, words);
        }
    }

    // An expression that never becomes a variable, whose type SPIRV-Cross could not spell.
    void forward(const uint32_t* words, const std::string& text, std::initializer_list<uint32_t> sources) {
        forwarded_temporaries.insert(words[1]);
        suppressed_usage_tracking.insert(words[1]);
        set<cross::SPIRExpression>(words[1], text, words[0], true);
        for (const uint32_t source : sources) inherit_expression_dependencies(words[1], source);
    }

    std::string texture_name(cross::SPIRType type, const PointerTraits& traits) {
        // With this SPIRV-Cross names no access, and the name ends with the component type.
        type.image.sampled = 1;
        std::string name = image_type_glsl(type, 0, false);
        if (traits.access == TextureAccess::kSample) return name;
        name.pop_back();
        return join(name, ", access::", kTextureAccessNames[static_cast<size_t>(traits.access)],
                    traits.coherent_texture ? ", memory_coherence_device>" : ">");
    }

    // Vectors are packed, because a buffer need only align them to their component.
    std::string pointer_name(uint32_t type_id) {
        const PointerTraits& traits = pointers_.at(type_id);
        const cross::SPIRType& pointee = get_pointee_type(type_id);
        const std::string name =
            pointee.basetype == cross::SPIRType::Image ? texture_name(pointee, traits) : type_to_glsl(pointee);
        return join(kAddressSpaceNames[static_cast<size_t>(traits.space)], pointee.vecsize > 1 ? " packed_" : " ", name,
                    "*");
    }

    bool emit_load(const uint32_t* words) {
        const uint32_t pointer = words[2];
        if (expression_type(pointer).storage == spv::StorageClassUniform) {
            // The block that holds a slot's address is, in MSL, the start of the buffer in that slot.
            forward(words, join("reinterpret_cast<ulong>(&", to_expression(pointer), ")"), {pointer});
            return true;
        }
        const auto traits = pointers_.find(expression_type_id(pointer));
        if (traits == pointers_.end()) return false;
        const cross::SPIRType& type = get<cross::SPIRType>(words[0]);
        const std::string value = join("*", to_enclosed_expression(pointer));
        if (type.basetype == cross::SPIRType::Image || type.basetype == cross::SPIRType::Sampler) {
            if (traits->second.access == TextureAccess::kReadWrite) read_write_textures_.insert(words[1]);
            forward(words, join("(", value, ")"), {pointer});
            return true;
        }
        const bool cannot_change = traits->second.space == AddressSpace::kConstant;
        emit_op(words[0], words[1], join(type.vecsize > 1 ? type_to_glsl(type) : "", "(", value, ")"),
                cannot_change && should_forward(pointer));
        inherit_expression_dependencies(words[1], pointer);
        return true;
    }

    void fence_read_write_texture(uint32_t texture) {
        if (!read_write_textures_.contains(texture)) return;
        add_spv_func_and_recompile(SPVFuncImplImageFence);
        statement("spvImageFence(", to_expression(texture), ");");
    }

    void end_barrier() {
        flush_control_dependent_expressions(current_emitting_block->self);
        flush_all_active_variables();
    }

    // The start of a call, up to and with the coordinates.
    std::string texel_atomic_call(spv::Op op, const TexelPointer& texel) {
        const cross::SPIRType& texture = get_pointee_type(expression_type_id(texel.texture_pointer));
        const std::string coordinate = to_enclosed_expression(texel.coordinate);
        return join("(*", to_enclosed_expression(texel.texture_pointer), ").atomic_",
                    kAtomicNames[op - spv::OpAtomicLoad], "(",
                    texture.image.arrayed ? join(coordinate, ".xy, ", coordinate, ".z") : coordinate);
    }

    bool emit_texel_atomic(spv::Op op, const uint32_t* words) {
        const auto texel = texel_pointers_.find(words[op == spv::OpAtomicStore ? 0 : 2]);
        if (texel == texel_pointers_.end()) return false;
        const std::string call = texel_atomic_call(op, texel->second);
        if (op == spv::OpAtomicStore) {
            statement(call, ", ", type_to_glsl(expression_type(words[3])), "4(", to_expression(words[3]), "));");
            return true;
        }
        const std::string vector = type_to_glsl(get<cross::SPIRType>(words[0])) + "4";
        if (op == spv::OpAtomicCompareExchange) {
            const std::string found = to_name(words[1]) + "_found";
            statement(vector, " ", found, ";");
            statement("do");
            begin_scope();
            statement(found, " = ", vector, "(", to_expression(words[7]), ");");
            end_scope_decl(join("while (!", call, ", &", found, ", ", vector, "(", to_expression(words[6]), ")) && ",
                                found, ".x == ", to_enclosed_expression(words[7]), ")"));
            emit_op(words[0], words[1], found + ".x", false);
        } else if (op == spv::OpAtomicLoad) {
            emit_op(words[0], words[1], call + ").x", false);
        } else {
            const bool by_one = op == spv::OpAtomicIIncrement || op == spv::OpAtomicIDecrement;
            emit_op(words[0], words[1], join(call, ", ", vector, "(", by_one ? "1" : to_expression(words[5]), ")).x"),
                    false);
        }
        return true;
    }

    const std::unordered_map<uint32_t, PointerTraits>& pointers_;
    std::unordered_map<uint32_t, TexelPointer> texel_pointers_;
    std::unordered_set<uint32_t> read_write_textures_;
};

}  // namespace

std::string emit_msl(const LoweredShader& shader, const ShaderOptions& options) {
    try {
        return MslCompiler(shader, options).compile();
    } catch (const cross::CompilerError& error) {
        spirv::refuse("SPIRV-Cross says: %s", error.what());
    }
}

}  // namespace ingot
