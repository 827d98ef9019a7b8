#include "shader/spirv/writer.hpp"

#include <string_view>

#include "shader/spirv/capabilities.hpp"
#include "shader/spirv/grammar.hpp"

namespace ingot::spirv {

namespace {

Words string_words(std::string_view text) {
    Words words(text.size() / 4 + 1);
    for (size_t byte = 0; byte < text.size(); ++byte)
        words[byte / 4] |= static_cast<uint32_t>(text[byte]) << (byte % 4 * 8);
    return words;
}

void append_words(Words& words, const Words& more) { words.insert(words.end(), more.begin(), more.end()); }

void encode(Words& section, const Instruction& instruction) {
    const size_t count = 1 + (instruction.type != 0) + (instruction.result != 0) + instruction.operands.size();
    if (count > UINT16_MAX) refuse("an instruction with opcode %u grows too long in translation", instruction.op);
    section.push_back(count << spv::WordCountShift | instruction.op);
    if (instruction.type != 0) section.push_back(instruction.type);
    if (instruction.result != 0) section.push_back(instruction.result);
    append_words(section, instruction.operands);
}

class Writer {
public:
    explicit Writer(Module& module) : module_(module) {}

    WrittenModule run(const char* entry_point_name) {
        for (const Function& function : module_.functions) write_function(function);
        Words words = preamble(entry_point_name);
        for (const Words* section : {&annotations_, &globals_, &functions_}) append_words(words, *section);
        new_ids_.resize(module_.id_bound());
        return {std::move(words), std::move(new_ids_)};
    }

private:
    Words preamble(const char* entry_point_name) {
        const Id glsl_instructions = renumber(module_.glsl_instructions);
        Words entry_point{module_.model, renumber(module_.entry_point)};
        append_words(entry_point, string_words(entry_point_name));
        append_words(entry_point, variables_);

        Words words{spv::MagicNumber, 0x10600, 0, next_id_, 0};
        for (const spv::Capability capability : lowered_capabilities())
            encode(words, {spv::OpCapability, 0, 0, {capability}});
        // SPIRV-Cross takes this one as a request to run once for each sample.
        if (module_.capabilities.contains(spv::CapabilitySampleRateShading)) {
            encode(words, {spv::OpCapability, 0, 0, {spv::CapabilitySampleRateShading}});
        }
        encode(words, {spv::OpExtension, 0, 0, string_words("SPV_EXT_shader_stencil_export")});
        encode(words, {spv::OpExtInstImport, 0, glsl_instructions, string_words("GLSL.std.450")});
        encode(words,
               {spv::OpMemoryModel, 0, 0, {spv::AddressingModelPhysicalStorageBuffer64, spv::MemoryModelGLSL450}});
        encode(words, {spv::OpEntryPoint, 0, 0, entry_point});
        for (const auto& [mode, values] : module_.execution_modes) {
            Words operands{entry_point[1], mode};
            append_words(operands, values);
            encode(words, {spv::OpExecutionMode, 0, 0, operands});
        }
        return words;
    }

    void write_function(const Function& function) {
        Words signature{function.result_type};
        for (const Instruction& parameter : function.body) {
            if (parameter.op != spv::OpFunctionParameter) break;
            signature.push_back(parameter.type);
        }
        const Id type = module_.intern(spv::OpTypeFunction, 0, signature);
        write_instruction(functions_, {spv::OpFunction, function.result_type, function.id, {0, type}});
        for (const Instruction& instruction : function.body) write_instruction(functions_, instruction);
        encode(functions_, {spv::OpFunctionEnd});
    }

    void write_instruction(Words& section, Instruction instruction) {
        for_each_id(module_, instruction, [&](Id& id) { id = renumber(id); });
        if (instruction.result != 0) instruction.result = renumber(instruction.result);
        encode(section, instruction);
    }

    // The first use of a global writes it, after the globals that it uses.
    Id renumber(Id id) {
        if (id >= new_ids_.size()) new_ids_.resize(module_.id_bound());
        if (new_ids_[id] != 0) return new_ids_[id];
        const Id new_id = new_ids_[id] = next_id_++;
        if (const Instruction* global = module_.find_global(id)) {
            write_instruction(globals_, *global);
            if (global->op == spv::OpVariable) variables_.push_back(new_id);
        }
        for (const Decoration& decoration : module_.output_decorations.of(id)) {
            Instruction annotation{spv::OpDecorate, 0, 0, {new_id}};
            if (decoration.member != kWholeTarget) {
                annotation.op = spv::OpMemberDecorate;
                annotation.operands.push_back(decoration.member);
            }
            annotation.operands.push_back(decoration.kind);
            if (decoration.value) annotation.operands.push_back(*decoration.value);
            encode(annotations_, annotation);
        }
        return new_id;
    }

    Module& module_;
    std::vector<Id> new_ids_;
    Id next_id_ = 1;
    Words variables_;
    Words annotations_;
    Words globals_;
    Words functions_;
};

}  // namespace

WrittenModule write(Module& module, const char* entry_point_name) { return Writer(module).run(entry_point_name); }

}  // namespace ingot::spirv
