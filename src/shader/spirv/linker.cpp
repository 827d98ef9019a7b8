#include "shader/spirv/linker.hpp"

#include <algorithm>

#include "shader/spirv/grammar.hpp"
#include "shader/spirv/parser.hpp"

namespace ingot::spirv {
namespace {

// glslang names a function as NAME(PARAMETERS.
Id find_named_function(std::span<const uint32_t> words, std::string_view name) {
    for (size_t at = kHeaderWords; at < words.size(); at += words[at] >> spv::WordCountShift) {
        if ((words[at] & spv::OpCodeMask) != spv::OpName) continue;
        const std::string_view text = reinterpret_cast<const char*>(&words[at + 2]);
        if (text.starts_with(name) && text.substr(name.size()).starts_with('(')) return words[at + 1];
    }
    refuse("the stage library lacks the function %s", std::string(name).c_str());
}

class Linker {
public:
    Linker(Module& module, std::span<const uint32_t> library)
        : module_(module), library_(parse(library, spv::ExecutionModelVertex, "main")), ids_(library_.id_bound()) {
        ids_[library_.glsl_instructions] = module_.glsl_instructions;
    }

    Id copy(Id id) {
        if (ids_[id] != 0) return ids_[id];
        if (const Instruction* global = library_.find_global(id)) return ids_[id] = copy_global(*global);
        ids_[id] = module_.new_id(library_.has_type(id) ? copy(library_.type_of(id)) : 0);
        const auto function = std::ranges::find(library_.functions, id, &Function::id);
        if (function != library_.functions.end()) copy_function(*function);
        return ids_[id];
    }

private:
    Instruction renumbered(Instruction instruction) {
        for_each_id(library_, instruction, [&](Id& id) { id = copy(id); });
        return instruction;
    }

    Id copy_global(const Instruction& original) {
        const Instruction global = renumbered(original);
        const bool is_plain_type = global.op >= spv::OpTypeVoid && global.op <= spv::OpTypeMatrix;
        if (is_plain_type || is_constant(global.op)) return module_.intern(global.op, global.type, global.operands);
        const Id id = module_.add_global(global.op, global.type, global.operands);
        module_.declared.push_back(id);
        for (const Decoration& decoration : library_.decorations.of(original.result)) {
            module_.decorations.add(id, decoration);
        }
        return id;
    }

    void copy_function(const Function& original) {
        Function function{ids_[original.id], copy(original.result_type), {}};
        for (const Instruction& instruction : original.body) {
            function.body.push_back(renumbered(instruction));
            if (instruction.result != 0) function.body.back().result = copy(instruction.result);
        }
        module_.functions.push_back(std::move(function));
    }

    Module& module_;
    Module library_;
    // In `module_`, by the library's.
    Words ids_;
};

}  // namespace

Words link_functions(Module& module, std::span<const uint32_t> library, std::span<const std::string_view> names) {
    Linker linker(module, library);
    Words ids;
    for (const std::string_view name : names) ids.push_back(linker.copy(find_named_function(library, name)));
    return ids;
}

}  // namespace ingot::spirv
