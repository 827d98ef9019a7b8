// Appends instructions to a function.
#pragma once

#include <functional>

#include "shader/spirv/module.hpp"

namespace ingot::spirv {

class Builder {
public:
    // Emits code and gives its value, or 0 if it has none.
    using Body = std::function<Id()>;

    explicit Builder(Module& module) : module_(module) {}

    // Hands each instruction of each function to `replace`, which emits what stands for it and returns true,
    // or returns false to keep it. `begin` can emit at the start of each function.
    void rewrite(const std::function<bool(const Instruction&)>& replace,
                 const std::function<void(const Code& old_body)>& begin = {});
    // Makes a function without parameters the entry point.
    void add_entry_point(const std::function<void()>& body);

    void append(Instruction instruction) { code_.push_back(std::move(instruction)); }
    // A type of 0 is for an instruction without a result.
    Id emit(spv::Op op, Id type, Words operands);
    // Gives the value to the users of a replaced instruction. Does nothing if that has no result.
    void define(const Instruction& replaced, Id value);

    // The result has the first operand's type.
    Id op(spv::Op op, Id first, Id second) { return emit(op, module_.type_of(first), {first, second}); }
    Id glsl(GLSLstd450 op, const Words& arguments, Id type = 0);
    Id compare(spv::Op op, Id first, Id second);
    Id select(Id condition, Id if_true, Id if_false);
    // A condition of 0 stands for true, here and in when().
    Id both(Id first, Id second);
    Id negation(Id condition) { return emit(spv::OpLogicalNot, module_.type_of(condition), {condition}); }
    // Of integers. These two fold constants.
    Id add(Id first, Id second);
    Id multiply(Id first, Id second);

    // These two give the value itself if it has the type.
    Id bitcast(Id type, Id value);
    // Between integers, extending by the value's own sign, or between floats.
    Id convert(Id type, Id value);

    Id extract(Id composite, uint32_t index);
    // The components of a vector, or a scalar alone; and back.
    Words split(Id value);
    Id join(const Words& components);
    // Drops components, or pads with (0, 0, 0, 1).
    Id resize(Id value, uint32_t count);

    Id load(Id pointer) { return emit(spv::OpLoad, module_.pointee_type(module_.type_of(pointer)), {pointer}); }
    void store(Id pointer, Id value) { emit(spv::OpStore, 0, {pointer, value}); }
    Id access(Id pointer, const Words& indices);

    // Control flow goes into a function of its own, which takes the outer values that it uses. So the application's
    // blocks are never split. Bodies must not use outer pointers other than variables.
    Id outline(const Body& body);
    Id choose(Id condition, const Body& if_true, const Body& if_false);
    // Gives zero when the condition is false.
    Id when(Id condition, const Body& body);
    void only_if(Id condition, const std::function<void()>& body);
    // while (condition) body; the condition cannot itself branch.
    void loop(const Body& condition, const std::function<void()>& body);
    // for (index = first; index < end; index += step)
    void repeat(Id first, uint32_t end, uint32_t step, const std::function<void(Id index)>& body);
    // A variable of the outlined function.
    Id local(Id type);

private:
    Id start_block(Id label);
    void branch(Id label) { emit(spv::OpBranch, 0, {label}); }
    Id call_outlined(Code body, Id result_type);

    Module& module_;
    Code code_;
    // Of the function being outlined; the label is 0 outside one.
    Id label_ = 0;
    Code locals_;
    // Functions by their code, with ids in order of appearance.
    std::map<Words, Id> outlined_;
};

}  // namespace ingot::spirv
